// Edges and the selection, in one flat colour.

//#include mesh/discard.wgsl

@fragment
fn fragment_main(in: Fragment) -> @location(0) vec4f {
    discard_if_removed(in, 1.0);
    return instance.mark_colour;
}
