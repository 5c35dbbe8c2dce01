// The distance of each surface along the view direction, in the file's units, as the bits of an f32.

//#include mesh/discard.wgsl
//#include mesh/material.wgsl

@fragment
fn fragment_main(given: Fragment) -> @location(0) u32 {
    let in = interpolated(given);
    discard_if_removed(in, base_colour(in).a);
    return bitcast<u32>(view_distance(in.position) * frame.unit);
}
