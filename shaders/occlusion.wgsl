// Screen-space ambient occlusion: measured from a picture of distances, then blurred.

//#include common/fullscreen.wgsl
//#include common/maths.wgsl

struct Occlusion {
    // The window's top left corner, and its size with y down.
    window: vec4f,
    // The pixels of that window, and the corner among them of the tile that is being drawn.
    whole_size: vec2f,
    tile_origin: vec2i,
    // 1 in perspective, else 0.
    perspective: f32,
    // How far a surface looks for others, in the scene's units.
    radius: f32,
    // One over the scene's unit, which the distances are multiplied by.
    inverse_unit: f32,
    padding: f32,
}

@group(0) @binding(0) var<uniform> occlusion: Occlusion;
@group(0) @binding(1) var distances: texture_2d<u32>;
// The distances of the whole picture, which a tile has at a lower resolution.
@group(0) @binding(2) var occluders: texture_2d<u32>;
@group(0) @binding(3) var measured: texture_2d<f32>;

const SAMPLES = 14;
const GOLDEN_ANGLE = 2.399963;

fn clamp_to_picture(pixel: vec2i) -> vec2i {
    return clamp(pixel, vec2i(0), vec2i(textureDimensions(distances)) - 1);
}

// Past the picture's border there is nothing. Repeating the border there would make a crease in every slope.
fn distance_at(pixel: vec2i) -> f32 {
    let within = clamp_to_picture(pixel);
    let distance = bitcast<f32>(textureLoad(distances, within, 0).r) * occlusion.inverse_unit;
    return select(0.0, distance, all(within == pixel));
}

fn unproject(uv: vec2f, depth: f32) -> vec3f {
    return vec3f((occlusion.window.xy + uv * occlusion.window.zw) * mix(1.0, depth, occlusion.perspective), -depth);
}

fn point_at(pixel: vec2i) -> vec3f {
    return unproject((vec2f(pixel + occlusion.tile_origin) + 0.5) / occlusion.whole_size, distance_at(pixel));
}

fn occluder_at(whole_pixel: vec2i) -> vec3f {
    let size = vec2i(textureDimensions(occluders));
    let texel = vec2i(floor((vec2f(whole_pixel) + 0.5) * (vec2f(size) / occlusion.whole_size)));
    let within = clamp(texel, vec2i(0), size - 1);
    let distance = bitcast<f32>(textureLoad(occluders, within, 0).r) * occlusion.inverse_unit;
    return unproject((vec2f(texel) + 0.5) / vec2f(size), select(0.0, distance, all(within == texel)));
}

// Toward whichever neighbour is likelier to lie on the same surface.
fn slope(pixel: vec2i, here: vec3f, side: vec2i) -> vec3f {
    let ahead = point_at(pixel + side) - here;
    let behind = here - point_at(pixel - side);
    return select(behind, ahead, abs(ahead.z) < abs(behind.z));
}

@fragment
fn measure_main(in: ScreenPoint) -> @location(0) vec4f {
    let pixel = vec2i(in.pixel.xy);
    let here = point_at(pixel);
    if here.z == 0.0 {
        return vec4f(1.0);
    }
    let normal = safe_normalize(cross(slope(pixel, here, vec2i(0, 1)), slope(pixel, here, vec2i(1, 0))));
    let height = occlusion.whole_size.y;
    let pixel_size = -occlusion.window.w * mix(1.0, -here.z, occlusion.perspective) / height;
    let radius = min(occlusion.radius / pixel_size, height * 0.12);
    // Each pixel of a 4x4 block turns the spiral differently; the blur averages the block.
    let whole_pixel = pixel + occlusion.tile_origin;
    let phase = f32(((whole_pixel.x & 3) * 4 + (whole_pixel.y & 3)) * 7 % 16) / 16.0;
    var blocked = 0.0;
    for (var index = 0; index < SAMPLES; index++) {
        let angle = f32(index) * GOLDEN_ANGLE + phase * 6.283185;
        let away = 1.5 + radius * (f32(index) + phase) / f32(SAMPLES);
        let other = occluder_at(whole_pixel + vec2i(vec2f(cos(angle), sin(angle)) * away));
        let nearness = saturate(2.0 - length(other - here) / (radius * pixel_size));
        blocked += select(max(dot(normal, safe_normalize(other - here)) - 0.1, 0.0) * nearness, 0.0, other.z == 0.0);
    }
    let open = saturate(1.0 - 1.7 * blocked / f32(SAMPLES));
    return vec4f(0.1 + 0.9 * open * open);
}

@fragment
fn blur_main(in: ScreenPoint) -> @location(0) vec4f {
    let pixel = vec2i(in.pixel.xy);
    let depth = distance_at(pixel);
    if depth == 0.0 {
        discard;
    }
    var sum = vec2f(0.0);
    for (var index = 0; index < 16; index++) {
        let other = pixel + vec2i(index & 3, index >> 2u) - 2;
        let weight = saturate(1.0 - abs(distance_at(other) - depth) / (occlusion.radius * 0.5));
        sum += vec2f(textureLoad(measured, clamp_to_picture(other), 0).r, 1.0) * weight;
    }
    return vec4f(vec3f(sum.x / sum.y), 1.0);
}
