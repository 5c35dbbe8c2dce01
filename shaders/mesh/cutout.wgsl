// How many of a pixel's samples a cut-out covers. Its textures' alpha is the share of each texel that is there.

//#include mesh/vertex.wgsl

//#if MULTISAMPLED
const SAMPLES = 4.0;
//#else
const SAMPLES = 1.0;
//#endif

// Roberts' R2 sequence, which is even over any few pixels. Each plane shifts it, so that fences in a row add up.
fn dither(in: Fragment) -> f32 {
    let normal = safe_normalize(cross(dpdy(in.position), dpdx(in.position)) * 1e6);
    let shift = dot(normal, in.position * 23.0 + vec3f(1.3, 2.9, 4.7));
    let noise = fract(dot(floor(in.clip.xy), vec2f(0.7548777, 0.5698403)) + shift);
    return mix(0.002, 0.998, noise);
}

// Magnified, alpha is sharpened to an edge one pixel wide. Minified, it is the cover itself. `place` is in texels.
fn cutout_cover(alpha: f32, place: vec2f) -> f32 {
    let slope = max(max(abs(dpdx(alpha)), abs(dpdy(alpha))), 1e-4);
    let sharpened = round(saturate((alpha - 0.5) / slope + 0.5) * SAMPLES) / SAMPLES;
    let texels_per_pixel = max(length(dpdx(place)), length(dpdy(place)));
    return mix(sharpened, alpha, saturate((texels_per_pixel - 1.0) * 2.0));
}

// Dithering keeps the cover that rounding would lose, and leaves devices no rounding of their own to differ in.
fn whole_samples(in: Fragment, cover: f32) -> f32 {
    return floor(cover * SAMPLES + dither(in)) / SAMPLES;
}
