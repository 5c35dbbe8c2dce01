// The world-space normal of each surface, as the bits of three f32s, and the number of its part.

//#include mesh/discard.wgsl
//#include mesh/shading_point.wgsl

@fragment
fn fragment_main(given: Fragment) -> @location(0) vec4u {
    let in = interpolated(given);
    let normal = shading_point(in).normal;
    discard_if_removed(in, base_colour(in).a);
    return vec4u(bitcast<vec3u>(normal), instance.part_id);
}
