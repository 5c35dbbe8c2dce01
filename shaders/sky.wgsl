// The environment behind the model, at the far end of the depth range.

//#include common/far_plane.wgsl
//#include common/panorama.wgsl
//#include common/tone_map.wgsl

struct Sky {
    // From x and y in NDC, and 1, to a direction in the map.
    map_from_ndc: mat3x3f,
    // From texels to exposed light.
    scale: f32,
}

@group(0) @binding(0) var<uniform> sky: Sky;
@group(0) @binding(1) var sky_map: texture_2d<f32>;
@group(0) @binding(2) var sky_sampler: sampler;

struct SkyPoint {
    @builtin(position) clip: vec4f,
    @location(0) direction: vec3f,
}

@vertex
fn vertex_main(@builtin(vertex_index) corner: u32) -> SkyPoint {
    let clip = far_plane_corner(corner);
    return SkyPoint(clip, sky.map_from_ndc * vec3f(clip.xy, 1.0));
}

@fragment
fn fragment_main(in: SkyPoint) -> @location(0) vec4f {
    let direction = normalize(in.direction);
    let lod = panorama_lod(angular_footprint(direction), textureDimensions(sky_map).x);
    let radiance = textureSampleLevel(sky_map, sky_sampler, panorama_uv(direction), lod).rgb * sky.scale;
    return vec4f(tone_map(radiance), 1.0);
}
