// Polygons' edges, in flat colours.

//#include mesh/discard.wgsl
//#include mesh/material.wgsl

// Under this luminance, a lit surface is too dark for dark edges.
const DARK_SURFACE = 0.12;
// A grey that shows against both dark and white backgrounds, and leaves a black model looking dark.
const EDGE_ON_BLACK = vec3f(0.18, 0.195, 0.22);
// How much faster than the surface the edge lightens.
const EDGE_GAIN = 1.8;

@fragment
fn fragment_main(in: Fragment) -> @location(0) vec4f {
    var colour = frame.edge_colour;
    //#if CONTRASTING_EDGES
    let surface = luminance(base_colour(in).rgb + emissive_colour(in));
    colour = select(colour, vec4f(EDGE_ON_BLACK + surface * EDGE_GAIN, 1.0), surface < DARK_SURFACE);
    //#endif
    discard_if_removed(in, 1.0);
    return colour;
}
