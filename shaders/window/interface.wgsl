// egui's triangles. Its colours and textures are sRGB values with premultiplied alpha, and are blended as they are.

struct Fragment {
    @builtin(position) clip: vec4f,
    @location(0) uv: vec2f,
    @location(1) colour: vec4f,
}

@group(0) @binding(0) var image: texture_2d<f32>;
@group(0) @binding(1) var image_sampler: sampler;

@vertex
fn vertex_main(@location(0) ndc: vec2f, @location(1) uv: vec2f, @location(2) colour: vec4f) -> Fragment {
    return Fragment(vec4f(ndc, 0.0, 1.0), uv, colour);
}

fn srgb_colour(in: Fragment) -> vec4f {
    return in.colour * textureSampleLevel(image, image_sampler, in.uv, 0.0);
}

@fragment
fn fragment_main(in: Fragment) -> @location(0) vec4f {
    return srgb_colour(in);
}

// For a window that encodes what it is given.
@fragment
fn fragment_linear(in: Fragment) -> @location(0) vec4f {
    let colour = srgb_colour(in);
    let curved = pow((colour.rgb + 0.055) / 1.055, vec3f(2.4));
    return vec4f(select(curved, colour.rgb / 12.92, colour.rgb <= vec3f(0.04045)), colour.a);
}
