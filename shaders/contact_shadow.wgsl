// One level of the contact shadow's pyramid. Lengths are in sides of the map.

//#include common/fullscreen.wgsl

struct Level {
    // Along each side.
    texels: f32,
    weight: f32,
    // One over the map's side in the file's units, which the distances are in.
    inverse_side: f32,
    // Of the world's top over the floor.
    height: f32,
}

@group(0) @binding(0) var<uniform> level: Level;
// Each is seen from one side's length away.
@group(0) @binding(1) var below: texture_2d<u32>;
@group(0) @binding(2) var above: texture_2d<u32>;
@group(0) @binding(3) var sum: texture_2d<f32>;
@group(0) @binding(4) var sum_sampler: sampler;

// Along each side of a texel.
const MOST_TAPS = 32;
// A level's band, in its texels: what begins above the ceiling is left to coarser levels, and what is lower than the
// full height counts for less.
const CEILING = 3.0;
const FULL_HEIGHT = 0.5;

// How much of this level's band the world fills, over one texel of the view from below.
fn filled(texel: vec2i) -> f32 {
    let from_below = bitcast<f32>(textureLoad(below, texel, 0).r) * level.inverse_side;
    let mirrored = vec2i(texel.x, i32(textureDimensions(below).y) - 1 - texel.y) / 2;
    let from_above = bitcast<f32>(textureLoad(above, mirrored, 0).r) * level.inverse_side;
    let bottom = from_below - 1.0;
    let top = select(level.height + 1.0 - from_above, bottom, from_above == 0.0);
    let share = (1.0 - smoothstep(0.0, CEILING, bottom * level.texels)) * saturate(top * level.texels / FULL_HEIGHT);
    return select(share, 0.0, from_below == 0.0);
}

fn sum_at(uv: vec2f) -> f32 {
    return textureSampleLevel(sum, sum_sampler, uv, 0.0).r;
}

@fragment
fn add_main(in: ScreenPoint) -> @location(0) vec4f {
    let block = i32(textureDimensions(below).x) / i32(level.texels);
    let taps = min(block, MOST_TAPS);
    let corner = vec2i(in.pixel.xy) * block;
    var total = 0.0;
    for (var y = 0; y < taps; y++) {
        for (var x = 0; x < taps; x++) {
            total += filled(corner + vec2i(x, y) * (block / taps));
        }
    }
    return vec4f(sum_at(in.uv) + level.weight * total / f32(taps * taps));
}

// A 3x3 binomial filter, from four bilinear taps.
@fragment
fn blur_main(in: ScreenPoint) -> @location(0) vec4f {
    let rising = vec2f(0.5, -0.5) / level.texels;
    let falling = vec2f(0.5) / level.texels;
    let total = sum_at(in.uv + rising) + sum_at(in.uv - rising) + sum_at(in.uv + falling) + sum_at(in.uv - falling);
    return vec4f(total / 4.0);
}
