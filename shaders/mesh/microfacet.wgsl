// The lobes of the physical model: GGX, and the sheen of cloth.

//#include mesh/lights.wgsl

const PI = 3.14159265;
// A narrower lobe is past what f32 can tell from a mirror's.
const LEAST_ALPHA = 0.0005;
// As in passes/dfg.rs.
const LEAST_SHEEN_ROUGHNESS = 0.2;
// In radians. At creases and outlines, derivatives say nothing of the surface.
const WIDEST_FOOTPRINT = 0.15;

@group(3) @binding(4) var dfg_table: texture_2d<f32>;
@group(3) @binding(5) var dfg_sampler: sampler;

// What lobes reflect of an even white light, toward one direction.
struct Dfg {
    // GGX reflects f0 * scale + f90 * bias in one bounce.
    scale: f32,
    bias: f32,
    // The mean of scale + bias over all directions.
    mean: f32,
    sheen: f32,
}

fn look_up_dfg(n_dot_v: f32, roughness: f32) -> Dfg {
    let size = vec2f(textureDimensions(dfg_table));
    let place = (vec2f(sqrt(n_dot_v), roughness) * (size - 1.0) + 0.5) / size;
    let texel = textureSampleLevel(dfg_table, dfg_sampler, place, 0.0);
    return Dfg(texel.r, texel.g, texel.b, texel.a);
}

// Reflectance head on, and at a grazing angle.
struct Fresnel {
    f0: vec3f,
    f90: vec3f,
}

// Scales a lobe up by the light that bounces between microfacets more than once (Turquin 2019).
fn with_multiple_scattering(fresnel: Fresnel, dfg: Dfg) -> Fresnel {
    let mean_fresnel = mix(fresnel.f0, fresnel.f90, 1.0 / 21.0);
    let kept = mean_fresnel * dfg.mean / (1.0 - mean_fresnel * (1.0 - dfg.mean));
    let gain = 1.0 + kept * (1.0 / (dfg.scale + dfg.bias) - 1.0);
    return Fresnel(fresnel.f0 * gain, fresnel.f90 * gain);
}

fn directional_albedo(fresnel: Fresnel, dfg: Dfg) -> vec3f {
    return fresnel.f0 * dfg.scale + fresnel.f90 * dfg.bias;
}

// A GGX lobe, as one eye sees it.
struct Lobe {
    normal: vec3f,
    to_eye: vec3f,
    n_dot_v: f32,
    mirrored: vec3f,
    // The angular radius of what one pixel mirrors.
    footprint: f32,
    roughness: f32,
    dfg: Dfg,
    fresnel: Fresnel,
}

// One that reflects nothing until it is given its Fresnel term.
fn ggx_lobe(normal: vec3f, to_eye: vec3f, roughness: f32) -> Lobe {
    var lobe: Lobe;
    lobe.normal = normal;
    lobe.to_eye = to_eye;
    lobe.n_dot_v = clamp(dot(normal, to_eye), 1e-3, 1.0);
    lobe.mirrored = reflect(-to_eye, normal);
    //#if TRIANGLES
    let across = dpdx(lobe.mirrored);
    let down = dpdy(lobe.mirrored);
    lobe.footprint = min(0.5 * sqrt(dot(across, across) + dot(down, down)), WIDEST_FOOTPRINT);
    //#endif
    lobe.roughness = roughness;
    lobe.dfg = look_up_dfg(lobe.n_dot_v, roughness);
    return lobe;
}

// A rough lobe leans from the mirror direction toward the normal.
fn peak_direction(normal: vec3f, mirrored: vec3f, alpha: f32) -> vec3f {
    let smoothness = saturate(1.0 - alpha);
    return safe_normalize(mix(normal, mirrored, smoothness * (sqrt(smoothness) + alpha)));
}

// The cross product keeps the precision that 1 - cos² would lose in a narrow lobe.
fn ggx_distribution(normal: vec3f, halfway: vec3f, alpha: f32) -> f32 {
    let sine = cross(normal, halfway);
    let cosine = dot(normal, halfway) * alpha;
    let ratio = alpha / max(dot(sine, sine) + cosine * cosine, 1e-12);
    return ratio * ratio / PI;
}

// Height-correlated Smith masking and shadowing, over 4 (n·l) (n·v).
fn smith_visibility(n_dot_l: f32, n_dot_v: f32, alpha: f32) -> f32 {
    let alpha_squared = alpha * alpha;
    let masking = n_dot_l * sqrt(mix(n_dot_v * n_dot_v, 1.0, alpha_squared));
    let shadowing = n_dot_v * sqrt(mix(n_dot_l * n_dot_l, 1.0, alpha_squared));
    return 0.5 / (masking + shadowing);
}

fn schlick(fresnel: Fresnel, v_dot_h: f32) -> vec3f {
    let rest = 1.0 - v_dot_h;
    let squared = rest * rest;
    return mix(fresnel.f0, fresnel.f90, squared * squared * rest);
}

// Of the directions within a light's disc, the one that is nearest to `aim`.
fn nearest_in_disc(centre: vec3f, radius: f32, aim: vec3f) -> vec3f {
    let offset = aim - centre;
    return safe_normalize(centre + offset * min(radius / max(length(offset), 1e-9), 1.0));
}

// The share of a light's colour that a lobe reflects. The light is a disc, taken at its brightest point (Karis 2013).
// No disc is smaller than the pixel's footprint, so that a highlight cannot fall between pixels and sparkle.
fn ggx_reflection(lobe: Lobe, to_light: vec3f, angular_radius: f32) -> vec3f {
    let radius = length(vec2f(angular_radius, lobe.footprint));
    let v_dot_h = clamp(length(to_light + lobe.to_eye) / 2.0, 1e-3, 1.0);
    let n_dot_l = saturate(dot(lobe.normal, to_light));
    let alpha = max(lobe.roughness * lobe.roughness, LEAST_ALPHA);
    // In widths of the lobe. A disc that is much narrower than the lobe is as good as a point.
    let size = radius / (2.0 * sqrt(v_dot_h) * alpha);
    let sharpness = size * size / (1.0 + size * size);
    let halfway = safe_normalize(nearest_in_disc(to_light, radius * sharpness, lobe.mirrored) + lobe.to_eye);
    // The lobe now has a flat top. Dividing by the volume of top, rim and lobe keeps its energy.
    let top = size * sharpness;
    let volume = top * top + top * PI / 2.0 + 1.0;
    let distribution = ggx_distribution(lobe.normal, halfway, alpha) / volume;
    let visibility = smith_visibility(n_dot_l, lobe.n_dot_v, alpha);
    return schlick(lobe.fresnel, v_dot_h) * (PI * distribution * visibility * n_dot_l);
}

// The same for white sheen: Estevez and Kulla's distribution, with Neubelt and Pettineo's visibility.
fn sheen_reflection(lobe: Lobe, to_light: vec3f, roughness: f32) -> f32 {
    let n_dot_h = dot(lobe.normal, safe_normalize(to_light + lobe.to_eye));
    let n_dot_l = saturate(dot(lobe.normal, to_light));
    let exponent = 1.0 / (roughness * roughness);
    let distribution = (2.0 + exponent) * pow(max(1.0 - n_dot_h * n_dot_h, 1e-6), exponent / 2.0) / (2.0 * PI);
    let visibility = 0.25 / (n_dot_l + lobe.n_dot_v - n_dot_l * lobe.n_dot_v);
    return PI * distribution * visibility * n_dot_l;
}
