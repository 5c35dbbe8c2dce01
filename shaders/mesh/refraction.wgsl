// Looking through glass, into the picture of what lies behind it.

//#include mesh/shading_point.wgsl

// In scene radii. The picture has no depth, so the roughest glass spreads everything behind it this widely.
const WIDEST_BLUR = 0.3;

@group(3) @binding(20) var behind_glass: texture_2d<f32>;
@group(3) @binding(21) var behind_glass_sampler: sampler;
// What that picture was cleared to. Alpha is 1 where the frame's background is solid.
@group(3) @binding(22) var<uniform> plain_background: vec4f;

// What comes from behind, in two parts, since a plain background must not be tone mapped.
struct Behind {
    light: vec3f,
    plain: vec3f,
}

fn split_texel(texel: vec4f) -> Behind {
    let plain = min(texel.rgb, plain_background.rgb * saturate(1.0 - texel.a));
    return Behind(texel.rgb - plain, plain);
}

fn straight_behind(in: Fragment) -> Behind {
    return split_texel(textureLoad(behind_glass, vec2u(in.clip.xy), 0));
}

fn clip_position(position: vec3f) -> vec4f {
    return frame.clip_from_view * (frame.view_from_world * vec4f(position, 1.0));
}

// `width` is in pixels. Four taps hide the texels of a small level.
fn blurred_texel(uv: vec2f, width: f32) -> vec4f {
    let level = log2(max(width, 1.0));
    let step = 0.5 * max(width - 1.0, 0.0) / vec2f(textureDimensions(behind_glass));
    var sum = textureSampleLevel(behind_glass, behind_glass_sampler, uv + step * vec2f(0.9, 0.4), level);
    sum += textureSampleLevel(behind_glass, behind_glass_sampler, uv + step * vec2f(-0.4, 0.9), level);
    sum += textureSampleLevel(behind_glass, behind_glass_sampler, uv + step * vec2f(-0.9, -0.4), level);
    sum += textureSampleLevel(behind_glass, behind_glass_sampler, uv + step * vec2f(0.4, -0.9), level);
    return sum / 4.0;
}

// Where the bent ray leaves the volume. Both the shift and the blur are lengths in the world, so they are the same at
// any size of picture.
fn refracted_behind(in: Fragment, point: ShadingPoint, thickness: f32, roughness: f32) -> Behind {
    let ior = material.glass.ior;
    let entry = clip_position(point.position);
    let exit = clip_position(point.position + refract(-point.to_eye, point.normal, 1.0 / ior) * thickness);
    let shift = exit.xy / max(exit.w, entry.w * 0.1) - entry.xy / entry.w;
    let size = vec2f(textureDimensions(behind_glass));
    let uv = in.clip.xy / size + shift * vec2f(0.5, -0.5);

    let pixels_per_unit = abs(frame.clip_from_view[1].y) * size.y * 0.5 / entry.w;
    // What does not bend light cannot scatter it.
    let spread = roughness * roughness * saturate(ior * 2.0 - 2.0);
    return split_texel(blurred_texel(uv, WIDEST_BLUR * spread * pixels_per_unit));
}
