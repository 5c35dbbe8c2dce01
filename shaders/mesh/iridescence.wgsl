// A thin film over a surface, whose two reflections interfere (Belcour and Barla 2017).

//#include mesh/microfacet.wgsl

// The eye's X, Y and Z, and a second lobe of X, as Gaussians over waves per micrometre.
const EYE_WEIGHTS = vec4f(0.8461, 1.0, 1.0, 0.1539);
const EYE_CENTRES = vec4f(1.6810, 1.7953, 2.2084, 2.2399);
const EYE_VARIANCES = vec4f(0.0043278, 0.0093046, 0.0066121, 0.0045282);
const RGB_FROM_XYZ = mat3x3f(3.2405, -0.9693, 0.0556, -1.5371, 1.8760, -0.2040, -0.4985, 0.0416, 1.0572);

struct Film {
    strength: f32,
    // In micrometres.
    thickness: f32,
}

fn film_at(in: Fragment) -> Film {
    var strength = material.physical.iridescence;
    var share = 1.0;
    //#if IRIDESCENCE_MAP
    strength *= sample_map(iridescence_map, iridescence_sampler, in, IRIDESCENCE_SLOT).r;
    //#endif
    //#if IRIDESCENCE_THICKNESS_MAP
    share = sample_map(iridescence_thickness_map, iridescence_thickness_sampler, in, IRIDESCENCE_THICKNESS_SLOT).g;
    //#endif
    let nanometres = mix(material.physical.iridescence_thickness.x, material.physical.iridescence_thickness.y, share);
    return Film(strength * saturate(nanometres), nanometres / 1000.0);
}

// The colour of the fringe between two waves of white light whose paths differ by so many micrometres.
fn fringe(path_difference: f32) -> vec3f {
    let phase = 2.0 * PI * path_difference;
    let lobes = EYE_WEIGHTS * cos(EYE_CENTRES * phase) * exp(-EYE_VARIANCES * phase * phase);
    return RGB_FROM_XYZ * vec3f(lobes.x + lobes.w, lobes.y, lobes.z);
}

fn reflectance_between(ior: vec3f, other_ior: f32, cosine: f32) -> vec3f {
    let amplitude = (ior - other_ior) / (ior + other_ior);
    return schlick(Fresnel(amplitude * amplitude, vec3f(1.0)), cosine);
}

// Airy's sum over the bounces within the film, as far as its second fringe.
fn with_film(base: Fresnel, film: Film, n_dot_v: f32) -> Fresnel {
    let ior = material.physical.iridescence_ior;
    let inner_cosine = sqrt(1.0 - (1.0 - n_dot_v * n_dot_v) / (ior * ior));
    let base_amplitude = sqrt(clamp(base.f0, vec3f(0.0), vec3f(0.9999)));
    let base_ior = (1.0 + base_amplitude) / (1.0 - base_amplitude);
    let top = reflectance_between(vec3f(1.0), ior, n_dot_v);
    let bottom = reflectance_between(base_ior, ior, inner_cosine);
    let round_trip = clamp(top * bottom, vec3f(1e-5), vec3f(0.9999));
    let from_below = (1.0 - top) * (1.0 - top) * bottom / (1.0 - round_trip);

    // Reflection from a denser base turns the wave over.
    let fading = sqrt(round_trip) * select(vec3f(1.0), vec3f(-1.0), base_ior >= vec3f(ior));
    let path_difference = 2.0 * ior * film.thickness * inner_cosine;
    let fringes = fading * (fringe(path_difference) + fading * fringe(2.0 * path_difference));
    let reflectance = saturate(top + from_below + 2.0 * (from_below + top - 1.0) * fringes);
    return Fresnel(mix(base.f0, reflectance, film.strength), mix(base.f90, reflectance, film.strength));
}
