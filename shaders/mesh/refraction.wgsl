// Looking through glass, into the picture of what lies behind it.

//#include mesh/shading_point.wgsl

// In scene radii. The picture has no depth, so the roughest glass spreads everything behind it this widely.
const WIDEST_BLUR = 0.3;
// In pixels. A tile's margin is wider.
const NEARBY = 2.0;

struct Backdrop {
    // What its pictures were cleared to. Alpha is 1 where the frame's background is solid.
    background: vec4f,
    // Where this view lies in the whole picture, as shares of its sides.
    origin: vec2f,
    extent: vec2f,
}

// The blurred chain is of the whole picture, also where this view is only a tile of it.
@group(3) @binding(20) var blurred_behind: texture_2d<f32>;
@group(3) @binding(21) var behind_sampler: sampler;
@group(3) @binding(22) var<uniform> backdrop: Backdrop;
@group(3) @binding(30) var sharp_behind: texture_2d<f32>;

// What comes from behind, in two parts, since a plain background must not be tone mapped.
struct Behind {
    light: vec3f,
    plain: vec3f,
    // How much of the pixel the background fills.
    plain_share: f32,
}

fn split_texel(texel: vec4f) -> Behind {
    let share = saturate(1.0 - texel.a);
    let plain = min(texel.rgb, backdrop.background.rgb * share);
    return Behind(texel.rgb - plain, plain, share);
}

fn straight_behind(in: Fragment) -> Behind {
    return split_texel(textureLoad(sharp_behind, vec2u(in.clip.xy), 0));
}

fn clip_position(position: vec3f) -> vec4f {
    return frame.clip_from_view * (frame.view_from_world * vec4f(position, 1.0));
}

// `width` is in pixels. Four taps hide the texels of a small level.
fn blurred_texel(uv: vec2f, width: f32) -> vec4f {
    let level = log2(max(width, 1.0));
    let step = 0.5 * max(width - 1.0, 0.0) / vec2f(textureDimensions(blurred_behind));
    var sum = textureSampleLevel(blurred_behind, behind_sampler, uv + step * vec2f(0.9, 0.4), level);
    sum += textureSampleLevel(blurred_behind, behind_sampler, uv + step * vec2f(-0.4, 0.9), level);
    sum += textureSampleLevel(blurred_behind, behind_sampler, uv + step * vec2f(-0.9, -0.4), level);
    sum += textureSampleLevel(blurred_behind, behind_sampler, uv + step * vec2f(0.4, -0.9), level);
    return sum / 4.0;
}

// Where the bent ray leaves the volume. Both the shift and the blur are lengths in the world, so they are the same at
// any size of picture.
fn refracted_behind(in: Fragment, point: ShadingPoint, thickness: f32, roughness: f32) -> Behind {
    let ior = material.glass.ior;
    let entry = clip_position(point.position);
    let exit = clip_position(point.position + refract(-point.to_eye, point.normal, 1.0 / ior) * thickness);
    let shift = (exit.xy / max(exit.w, entry.w * 0.1) - entry.xy / entry.w) * vec2f(0.5, -0.5);
    let size = vec2f(textureDimensions(sharp_behind));
    let uv = in.clip.xy / size + shift;

    // What does not bend light cannot scatter it.
    let spread = roughness * roughness * saturate(ior * 2.0 - 2.0);
    let share_of_height = WIDEST_BLUR * spread * abs(frame.clip_from_view[1].y) * 0.5 / entry.w;
    let width = share_of_height * backdrop.extent.y * f32(textureDimensions(blurred_behind).y);
    let blurred = blurred_texel(backdrop.origin + uv * backdrop.extent, width);
    let sharp = textureSampleLevel(sharp_behind, behind_sampler, uv, 0.0);
    let is_nearby = (length(shift * size) < NEARBY) & (width < 1.0);
    return split_texel(select(blurred, sharp, is_nearby));
}
