// One level of a blurred mip chain, from the level above it.

//#include common/fullscreen.wgsl

@group(0) @binding(0) var source: texture_2d<f32>;
@group(0) @binding(1) var source_sampler: sampler;

// Nine bilinear taps come close to a Gaussian. A box would leave squares in the blur, which crawl as the view moves.
@fragment
fn fragment_main(in: ScreenPoint) -> @location(0) vec4f {
    const SPACING = 1.75;
    const MIDDLE_WEIGHT = 0.5;
    let step = SPACING / vec2f(textureDimensions(source));
    var sum = vec4f(0.0);
    for (var row = -1; row <= 1; row++) {
        for (var column = -1; column <= 1; column++) {
            let offset = vec2f(f32(column), f32(row));
            let weights = mix(vec2f(MIDDLE_WEIGHT), vec2f(0.5 - MIDDLE_WEIGHT / 2.0), abs(offset));
            sum += textureSampleLevel(source, source_sampler, in.uv + offset * step, 0.0) * weights.x * weights.y;
        }
    }
    return sum;
}
