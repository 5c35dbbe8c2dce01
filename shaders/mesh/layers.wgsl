// The layers of translucent surface that depth peeling found. Each texture holds distances, as the bits of an f32.

//#include mesh/vertex.wgsl

//#if PEEL || DEPTH_SLAB
@group(3) @binding(1) var nearer_layer: texture_2d<u32>;
//#endif
//#if DEPTH_SLAB
@group(3) @binding(2) var own_layer: texture_2d<u32>;
@group(3) @binding(3) var farther_layer: texture_2d<u32>;
//#endif

// The bounds before the first layer and after the last are one texel each, so the place is clamped.
fn layer_at(layer: texture_2d<u32>, in: Fragment) -> f32 {
    let texel = min(vec2u(in.clip.xy), textureDimensions(layer) - 1u);
    return bitcast<f32>(textureLoad(layer, texel, 0).r);
}

fn layer_distance(in: Fragment) -> f32 {
    //#if OBSERVER
    let staged = frame.stage_from_world * vec4f(in.position, 1.0);
    return view_distance(staged.xyz / staged.w);
    //#else
    return view_distance(in.position);
    //#endif
}

// Slabs meet midway between layers. So every fragment is in exactly one, even if it misses its pixel's centre.
fn is_outside_slab(in: Fragment) -> bool {
    //#if DEPTH_SLAB
    let own = layer_at(own_layer, in);
    let twice = layer_distance(in) * 2.0;
    return twice <= layer_at(nearer_layer, in) + own || twice > own + layer_at(farther_layer, in);
    //#else
    return false;
    //#endif
}

//#if BEHIND_GLASS
// In scene radii. Rounding must not part surfaces that are in one plane.
const GLASS_TOLERANCE = 1e-5;

@group(3) @binding(23) var nearest_glass: texture_2d<u32>;

fn nearest_glass_at(in: Fragment) -> f32 {
    return layer_at(nearest_glass, in);
}
//#endif
