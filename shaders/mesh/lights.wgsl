// Directional, point and spot lights.

//#include mesh/light_falloff.wgsl
//#include mesh/shading_point.wgsl
//#include mesh/shadows.wgsl

// A light as it arrives at a surface.
struct IncidentLight {
    direction: vec3f,
    colour: vec3f,
    n_dot_l: f32,
}

fn incident_light(light: Light, point: ShadingPoint) -> IncidentLight {
    let arriving = arriving_light(light, point.position);
    let direction = arriving.direction;
    var colour = arriving.colour;
    let n_dot_l = max(dot(point.normal, direction), 0.0);
    //#if SHADOWS
    // A surface that is turned from the light needs no lookup.
    var visibility = 0.0;
    if max(n_dot_l, dot(point.receiver.normal, direction)) > 0.0 && any(colour > vec3f(0.0)) {
        visibility = receiver_visibility(light, point.position, point.receiver);
    }
    colour *= visibility;
    //#endif
    return IncidentLight(direction, colour, n_dot_l);
}
