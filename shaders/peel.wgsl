// Depth peeling: with the depth test, this finds the nearest translucent surface behind the layer before.

//#include mesh/discard.wgsl
//#include mesh/material.wgsl

@fragment
fn fragment_main(given: Fragment) -> @location(0) u32 {
    let in = interpolated(given);
    let distance = layer_distance(in);
    // Surfaces closer together than rounding and vertex snapping can tell are one layer, and blend in the order of their draws.
    let tolerance = (1.0 + abs(distance)) * 1e-6 + fwidth(distance) / 128.0;
    discard_if_removed(in, base_colour(in).a);
    //#if PEEL
    if distance <= layer_at(nearer_layer, in) + tolerance {
        discard;
    }
    //#endif
    return bitcast<u32>(distance);
}
