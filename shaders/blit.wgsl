// Puts one finished picture into a viewport of another.

//#include common/colour.wgsl
//#include common/fullscreen.wgsl

@group(0) @binding(0) var source: texture_2d<f32>;
@group(0) @binding(1) var source_sampler: sampler;

@fragment
fn fragment_main(in: ScreenPoint) -> @location(0) vec4f {
    var colour = textureSampleLevel(source, source_sampler, in.uv, 0.0);
    //#if GREYSCALE
    // Through a red filter, a blue object would otherwise be seen by one eye only.
    colour = vec4f(vec3f(luminance(colour.rgb)), colour.a);
    //#endif
    //#if ENCODE_SRGB
    colour = vec4f(srgb_from_linear(colour.rgb), colour.a);
    //#endif
    return colour;
}
