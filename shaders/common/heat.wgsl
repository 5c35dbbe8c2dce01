// The scale on which overdraw and mip levels are shown.

//#include common/colour.wgsl

// Blue, cyan, green, yellow, orange, red, magenta, and white from then on.
fn heat_colour(step: u32) -> vec3f {
    var scale = array(0x2050e0u, 0x20c0e0u, 0x30c040u, 0xf0e020u, 0xf09020u, 0xe02020u, 0xe040e0u, 0xffffffu);
    let bytes = (vec3u(scale[min(step, 7u)]) >> vec3u(16u, 8u, 0u)) & vec3u(255u);
    return linear_from_srgb(vec3f(bytes) / 255.0);
}
