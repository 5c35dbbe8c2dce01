// Directional, point and spot lights.

//#include mesh/shading_point.wgsl

// A light as it arrives at a surface.
struct IncidentLight {
    direction: vec3f,
    colour: vec3f,
    n_dot_l: f32,
}

fn incident_light(light: Light, point: ShadingPoint) -> IncidentLight {
    var direction = light.position.xyz;
    var colour = light.colour;
    //#if POINT_LIGHTS
    direction -= point.position * light.position.w;
    let falloff = light.reference_distance_squared / max(dot(direction, direction), 1e-12);
    colour *= mix(1.0, falloff, light.position.w);
    direction = safe_normalize(direction);
    //#endif
    return IncidentLight(direction, colour, max(dot(point.normal, direction), 0.0));
}
