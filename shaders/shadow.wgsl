// A shadow map: the depth of what a light sees, and a coarse copy of it in which to look for blockers.

//#include mesh/diagnostics.wgsl
//#include mesh/discard.wgsl
//#include mesh/material.wgsl

// A surface that is clearer than this casts no shadow.
const LEAST_CASTING_ALPHA = 0.5;

// From 65535 at the near plane down to 1 at the far one.
@fragment
fn fragment_main(in: Fragment) -> @location(0) u32 {
    let alpha = base_colour(in).a;
    discard_if_removed(in, select(0.0, 1.0, alpha > LEAST_CASTING_ALPHA));
    return u32(65535.5 - linear_depth(in.position) * 65534.0);
}
