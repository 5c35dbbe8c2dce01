// The light from all around: an environment map, or else a flat term that is brighter from above.

//#include mesh/uniforms.wgsl

fn flat_ambient(normal: vec3f) -> vec3f {
    return vec3f(frame.ambient * (0.7 + 0.3 * dot(normal, frame.up)));
}

//#if ENVIRONMENT
//#include common/panorama.wgsl

struct Environment {
    map_from_world: mat3x3f,
    // From texels to radiance.
    scale: f32,
    phong_gain: f32,
    // For each roughness, its first row in the atlas, and its width.
    levels: array<vec4f, FILTERED_LEVELS>,
}

// For roughnesses of 0.1, 0.2 and so on to 1.
const FILTERED_LEVELS = 10;

@group(3) @binding(8) var<uniform> environment: Environment;
@group(3) @binding(9) var sharp_environment: texture_2d<f32>;
@group(3) @binding(10) var filtered_environment: texture_2d<f32>;
@group(3) @binding(11) var environment_sampler: sampler;

// A level has a spare column on each side, and its first and last rows lie on the poles.
fn filtered_radiance(uv: vec2f, index: i32) -> vec3f {
    let level = environment.levels[index];
    let texel = vec2f(1.0, level.x + 0.5) + uv * vec2f(level.y, level.y / 2.0);
    let place = texel / vec2f(textureDimensions(filtered_environment));
    return textureSampleLevel(filtered_environment, environment_sampler, place, 0.0).rgb;
}
//#endif

// What a white matt surface with this normal reflects.
fn ambient_irradiance(normal: vec3f) -> vec3f {
    //#if ENVIRONMENT
    // At a roughness of 1, the lobe is the cosine.
    return filtered_radiance(panorama_uv(environment.map_from_world * normal), FILTERED_LEVELS - 1) * environment.scale;
    //#else
    return flat_ambient(normal);
    //#endif
}

// The mean radiance over a GGX lobe about a unit direction. The roughness is perceptual.
fn ambient_radiance(direction: vec3f, roughness: f32) -> vec3f {
    //#if ENVIRONMENT
    let uv = panorama_uv(environment.map_from_world * direction);
    let footprint = angular_footprint(direction);
    // A lobe much narrower than the pixel would sparkle.
    let level = saturate(max(roughness, min(sqrt(0.2 * footprint), 2.0 * roughness))) * FILTERED_LEVELS - 1.0;
    let lower = min(i32(floor(level)), FILTERED_LEVELS - 2);
    var sharper: vec3f;
    if lower < 0 {
        let lod = panorama_lod(max(footprint, 3.0 * roughness * roughness), textureDimensions(sharp_environment).x);
        sharper = textureSampleLevel(sharp_environment, environment_sampler, uv, lod).rgb;
    } else {
        sharper = filtered_radiance(uv, lower);
    }
    return mix(sharper, filtered_radiance(uv, lower + 1), level - f32(lower)) * environment.scale;
    //#else
    return flat_ambient(direction);
    //#endif
}

// Blinn-Phong materials are lit only by an environment that was asked for.
fn phong_ambient(normal: vec3f) -> vec3f {
    //#if PHONG_ENVIRONMENT
    return ambient_irradiance(normal);
    //#else
    return flat_ambient(normal);
    //#endif
}

// What Blinn-Phong's direct light is multiplied by, to undo the dimming of lights for an environment that it lacks.
fn phong_gain() -> f32 {
    //#if ENVIRONMENT
    return environment.phong_gain;
    //#else
    return 1.0;
    //#endif
}
