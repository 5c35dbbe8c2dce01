// How much of a light reaches a place, with nothing in its way.

//#include common/maths.wgsl
//#include mesh/uniforms.wgsl

struct ArrivingLight {
    direction: vec3f,
    colour: vec3f,
}

// What its range and cone leave of a light, by the curves of KHR_lights_punctual.
fn reach(light: Light, to_light: vec3f) -> f32 {
    let share_of_range = min(dot(to_light, to_light) * light.inverse_range_squared, 1.0);
    let in_cone = saturate(dot(light.cone_axis, -safe_normalize(to_light)) * light.cone_scale + light.cone_offset);
    return (1.0 - share_of_range * share_of_range) * in_cone * in_cone;
}

fn arriving_light(light: Light, position: vec3f) -> ArrivingLight {
    var direction = light.position.xyz;
    var colour = light.colour;
    //#if POINT_LIGHTS
    direction -= position * light.position.w;
    let falloff = light.reference_distance_squared / max(dot(direction, direction), 1e-12);
    colour *= mix(1.0, falloff, light.position.w);
    //#if BOUNDED_LIGHTS
    colour *= reach(light, direction);
    //#endif
    direction = safe_normalize(direction);
    //#endif
    return ArrivingLight(direction, colour);
}

// Blinn-Phong's. It fades near the terminator, where it would otherwise end in a hard edge.
fn highlight_strength(normal: vec3f, to_light: vec3f, to_eye: vec3f, n_dot_l: f32) -> f32 {
    let halfway = safe_normalize(to_light + to_eye);
    let lobe = pow(max(dot(normal, halfway), 1e-6), material.shininess);
    return lobe * min(n_dot_l * 4.0, 1.0);
}
