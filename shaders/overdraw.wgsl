// The number of fragments at each pixel, as a heat map.

//#include common/fullscreen.wgsl
//#include common/heat.wgsl

@group(0) @binding(0) var counts: texture_2d<f32>;

@fragment
fn fragment_main(@builtin(position) place: vec4f) -> @location(0) vec4f {
    let count = u32(round(textureLoad(counts, vec2u(place.xy), 0).r * 255.0));
    if count == 0u {
        discard;
    }
    return vec4f(heat_colour(count - 1u), 1.0);
}
