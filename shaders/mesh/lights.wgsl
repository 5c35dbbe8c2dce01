// Directional, point and spot lights.

//#include mesh/shading_point.wgsl
//#include mesh/shadows.wgsl

// A light as it arrives at a surface.
struct IncidentLight {
    direction: vec3f,
    colour: vec3f,
    n_dot_l: f32,
}

// What its range and cone leave of a light, by the curves of KHR_lights_punctual.
fn reach(light: Light, to_light: vec3f) -> f32 {
    let share_of_range = min(dot(to_light, to_light) * light.inverse_range_squared, 1.0);
    let in_cone = saturate(dot(light.cone_axis, -safe_normalize(to_light)) * light.cone_scale + light.cone_offset);
    return (1.0 - share_of_range * share_of_range) * in_cone * in_cone;
}

fn incident_light(light: Light, point: ShadingPoint) -> IncidentLight {
    var direction = light.position.xyz;
    var colour = light.colour;
    //#if POINT_LIGHTS
    direction -= point.position * light.position.w;
    let falloff = light.reference_distance_squared / max(dot(direction, direction), 1e-12);
    colour *= mix(1.0, falloff, light.position.w);
    //#if BOUNDED_LIGHTS
    colour *= reach(light, direction);
    //#endif
    direction = safe_normalize(direction);
    //#endif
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
