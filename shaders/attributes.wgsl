// All the arrays in one texel: a surface's normal in the world, its distance, and the id of its part.

//#include mesh/discard.wgsl
//#include mesh/shading_point.wgsl

// The octahedral mapping (Meyer et al., 2010). With two f32s, it loses nothing to speak of.
fn pack_normal(normal: vec3f) -> vec2f {
    let on_octahedron = normal / max(dot(abs(normal), vec3f(1.0)), 1e-30);
    let outward = select(vec2f(-1.0), vec2f(1.0), on_octahedron.xy >= vec2f(0.0));
    return on_octahedron.xy - outward * min(on_octahedron.z, 0.0);
}

@fragment
fn fragment_main(given: Fragment, @builtin(front_facing) front: bool) -> @location(0) vec4u {
    is_back_face = !front;
    let in = interpolated(given);
    let floats = vec3f(pack_normal(shading_point(in).normal), view_distance(in.position) * frame.unit);
    discard_if_removed(in, base_colour(in).a);
    return vec4u(bitcast<vec3u>(floats), part_id(in));
}
