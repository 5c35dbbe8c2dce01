// Blinn-Phong lighting, with a hemisphere of ambient light.

//#include mesh/environment.wgsl
//#include mesh/lights.wgsl

fn highlight(light: IncidentLight, point: ShadingPoint) -> vec3f {
    return light.colour * highlight_strength(point.normal, light.direction, point.to_eye, light.n_dot_l);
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

//#if GOURAUD
// The same, from the light that was worked out at the vertices.
fn gouraud(in: Fragment, albedo: vec3f, ambient_albedo: vec3f, specular: vec3f, point: ShadingPoint) -> vec3f {
    var light = transpose(mat3x4f(in.red_light, in.green_light, in.blue_light));
    var normal = point.normal;
    //#if NORMALS
    normal = in.normal;
    //#endif
    //#if OBSERVER
    normal = safe_normalize((frame.stage_plane_from_world * vec4f(normal, -dot(normal, in.position))).xyz);
    //#endif
    if all(normal == vec3f(0.0)) {
        // A faceted mesh has no normals at its vertices.
        normal = point.normal;
        light = light_on_both_sides(point.position, normal);
    }
    let is_behind = dot(normal, point.normal) < 0.0;
    let diffuse = select(light[0], light[2], is_behind);
    let highlights = select(light[1], light[3], is_behind);
    //#if PHONG_ENVIRONMENT
    let ambient = phong_ambient(point.normal);
    //#else
    // It is linear in the normal, so this is what interpolating it would give.
    let ambient = flat_ambient(select(normal, -normal, is_behind));
    //#endif
    return ambient_albedo * ambient + (albedo * diffuse + specular * highlights) * phong_gain();
}
//#endif
