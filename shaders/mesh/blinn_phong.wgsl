// Blinn-Phong lighting, with a hemisphere of ambient light.

//#include mesh/environment.wgsl
//#include mesh/lights.wgsl

// It fades near the terminator, where it would otherwise end in a hard edge.
fn highlight(light: IncidentLight, point: ShadingPoint) -> vec3f {
    let halfway = safe_normalize(light.direction + point.to_eye);
    let lobe = pow(max(dot(point.normal, halfway), 1e-6), material.shininess);
    return light.colour * (lobe * min(light.n_dot_l * 4.0, 1.0));
}

fn fill_light(light: Light, albedo: vec3f, specular: vec3f, point: ShadingPoint) -> vec3f {
    let incident = incident_light(light, point);
    var colour = albedo * incident.colour * incident.n_dot_l;
    //#if FILL_SPECULAR
    colour += specular * highlight(incident, point) * light.specular.x;
    //#endif
    return colour;
}

fn blinn_phong(albedo: vec3f, ambient_albedo: vec3f, specular: vec3f, point: ShadingPoint) -> vec3f {
    let ambient = phong_ambient(point.normal);
    let key = incident_light(frame.lights[0], point);
    var colour = albedo * key.colour * key.n_dot_l;
    //#if SPECULAR
    colour += specular * highlight(key, point) * frame.lights[0].specular.x;
    //#endif
    // Written out, so that the usual three lights need no loop.
    //#if SECOND_LIGHT
    colour += fill_light(frame.lights[1], albedo, specular, point);
    //#endif
    //#if THIRD_LIGHT
    colour += fill_light(frame.lights[2], albedo, specular, point);
    //#endif
    //#if MORE_LIGHTS
    for (var index = 3u; index < frame.light_count; index++) {
        colour += fill_light(frame.lights[index], albedo, specular, point);
    }
    //#endif
    return ambient_albedo * ambient + colour * phong_gain();
}
