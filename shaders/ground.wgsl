// The shadows on the unseen floor: black, with the share of the light that is lost as its alpha.

//#include common/far_plane.wgsl
//#include common/colour.wgsl
//#include mesh/environment.wgsl
//#include mesh/lights.wgsl

struct Ground {
    // Takes x, y and 1 to a homogeneous point of the contact shadow's map, whose middle is at 0 and whose side is 1.
    map_from_ndc: mat4x4f,
    world_from_map: mat4x4f,
    tile_origin: vec2i,
    // The alpha that darkens the background by one step of a byte.
    dither: f32,
    // What the share of the light that is left is raised to.
    exponent: f32,
}

// In the place of a material. Lavapipe 22 crashes on a branch that reads any uniform buffer after the third.
@group(1) @binding(0) var<uniform> ground: Ground;
@group(3) @binding(25) var contact_map: texture_2d<f32>;
@group(3) @binding(26) var contact_sampler: sampler;

// Where the contact shadow starts to fade toward the map's border.
const FADE_START = 0.3;

struct GroundPoint {
    @builtin(position) pixel: vec4f,
    @location(0) ndc: vec2f,
}

@vertex
fn far_plane_main(@builtin(vertex_index) index: u32) -> GroundPoint {
    let clip = far_plane_corner(index);
    return GroundPoint(clip, clip.xy);
}

fn open_sky(on_map: vec2f) -> f32 {
    let fade = 1.0 - smoothstep(vec2f(FADE_START), vec2f(0.5), abs(on_map));
    return exp(-textureSampleLevel(contact_map, contact_sampler, on_map + 0.5, 0.0).r * fade.x * fade.y);
}

//#if SHADOWS
// The share of the light on the floor that the lights' shadows leave.
fn unshadowed_share(position: vec3f) -> f32 {
    var total = luminance(ambient_irradiance(frame.up));
    var lost = 0.0;
    for (var index = 0u; index < frame.light_count; index++) {
        let light = frame.lights[index];
        let to_light = light.position.xyz - position * light.position.w;
        let falloff = light.reference_distance_squared / max(dot(to_light, to_light), 1e-12);
        let colour = light.colour * mix(1.0, falloff, light.position.w) * reach(light, to_light);
        let strength = luminance(colour) * max(dot(frame.up, safe_normalize(to_light)), 0.0);
        if strength > 0.0 {
            total += strength;
            lost += strength * (1.0 - light_visibility(light, position, frame.up));
        }
    }
    return 1.0 - lost / max(total, 1e-12);
}
//#endif

// Jimenez's interleaved gradient noise, from -0.5 to 0.5.
fn dither_noise(pixel: vec2f) -> f32 {
    let whole_pixel = vec2f((vec2i(pixel) + ground.tile_origin) & vec2i(1023));
    return fract(52.982918 * fract(dot(whole_pixel, vec2f(0.06711056, 0.00583715)))) - 0.5;
}

@fragment
fn fragment_main(in: GroundPoint) -> @location(0) vec4f {
    let seen = (ground.map_from_ndc * vec4f(in.ndc, 1.0, 0.0)).xyz;
    if seen.z <= 0.0 {
        // Above the horizon.
        return vec4f(0.0);
    }
    let on_map = seen.xy / seen.z;
    var light = open_sky(on_map);
    //#if SHADOWS
    light *= unshadowed_share((ground.world_from_map * vec4f(on_map, 0.0, 1.0)).xyz);
    //#endif
    let alpha = 1.0 - pow(max(light, 1e-6), ground.exponent);
    // The noise fades with the shadow, so that the background around it keeps its exact colour.
    return vec4f(0.0, 0.0, 0.0, saturate(alpha + dither_noise(in.pixel.xy) * min(ground.dither, alpha * 2.0)));
}
