// Lighting at a vertex, for Gouraud shading.

//#include mesh/light_falloff.wgsl

// A vertex cannot tell which side of its faces is seen. The columns are the diffuse light and the highlights on the
// normal's side, and then those on the other.
fn light_on_both_sides(position: vec3f, normal: vec3f) -> mat4x3f {
    let to_eye = safe_normalize(frame.eye.xyz - position * frame.eye.w);
    var sum = mat4x3f();
    for (var index = 0u; index < frame.light_count; index++) {
        let light = arriving_light(frame.lights[index], position);
        let front = max(dot(normal, light.direction), 0.0);
        let back = max(-dot(normal, light.direction), 0.0);
        sum[0] += light.colour * front;
        sum[2] += light.colour * back;
        //#if SPECULAR
        let glint = light.colour * frame.lights[index].specular.x;
        sum[1] += glint * highlight_strength(normal, light.direction, to_eye, front);
        sum[3] += glint * highlight_strength(-normal, light.direction, to_eye, back);
        //#endif
    }
    return sum;
}

// Lights are in the space that is being looked at.
fn vertex_light(position: vec3f, normal: vec3f) -> mat4x3f {
    //#if OBSERVER
    let staged = frame.stage_from_world * vec4f(position, 1.0);
    let plane = frame.stage_plane_from_world * vec4f(normal, -dot(normal, position));
    return light_on_both_sides(staged.xyz / staged.w, safe_normalize(plane.xyz));
    //#else
    return light_on_both_sides(position, normal);
    //#endif
}
