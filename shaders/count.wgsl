// Each fragment adds one to a byte.

//#include mesh/discard.wgsl
//#include mesh/material.wgsl

@fragment
fn fragment_main(given: Fragment) -> @location(0) vec4f {
    let in = interpolated(given);
    discard_if_removed(in, base_colour(in).a);
    return vec4f(1.0 / 255.0);
}
