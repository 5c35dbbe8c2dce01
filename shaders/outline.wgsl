// A line around a mask.

//#include common/fullscreen.wgsl

struct Outline {
    colour: vec3f,
    // In pixels.
    width: f32,
}

@group(0) @binding(0) var<uniform> outline: Outline;
@group(0) @binding(1) var mask: texture_2d<f32>;
@group(0) @binding(2) var mask_sampler: sampler;

const DIRECTIONS = 12;
const FULL_TURN = 6.283185;

fn mask_at(uv: vec2f) -> f32 {
    return textureSampleLevel(mask, mask_sampler, uv, 0.0).r;
}

@fragment
fn fragment_main(in: ScreenPoint) -> @location(0) vec4f {
    let reach = outline.width / vec2f(textureDimensions(mask));
    var nearby = 0.0;
    for (var index = 0; index < DIRECTIONS; index++) {
        let angle = f32(index) * FULL_TURN / f32(DIRECTIONS);
        // Every other tap is closer in, so that a thin line is not missed.
        let distance = select(1.0, 0.5, index % 2 == 1);
        nearby = max(nearby, mask_at(in.uv + vec2f(cos(angle), sin(angle)) * distance * reach));
    }
    let alpha = nearby * (1.0 - mask_at(in.uv));
    return vec4f(outline.colour * alpha, alpha);
}
