// A physical material at a fragment, as layers: clear coat over sheen, over a specular lobe, over a diffuse base.
// Each layer gets the light that those above it do not reflect.

//#include mesh/microfacet.wgsl
//#if ANISOTROPY
//#include mesh/anisotropy.wgsl
//#endif
//#if IRIDESCENCE
//#include mesh/iridescence.wgsl
//#endif

// That of an index of refraction of 1.5.
const COAT_F0 = 0.04;

struct Surface {
    // The albedo of the base, under all the layers above it.
    diffuse: vec3f,
    specular: Lobe,
    //#if ANISOTROPY
    stretch: Stretch,
    //#endif
    sheen_colour: vec3f,
    sheen_roughness: f32,
    // What white sheen reflects of an even light.
    sheen_albedo: f32,
    coat: Lobe,
    // The share of light that passes the coat.
    through_coat: f32,
}

fn largest_channel(colour: vec3f) -> f32 {
    return max(colour.r, max(colour.g, colour.b));
}

// No real surface has an f0 under 2%, so less than that fades the grazing reflection too.
fn grazing_reflectance(f0: f32) -> f32 {
    return saturate(f0 * 50.0);
}

fn dielectric_fresnel(in: Fragment) -> Fresnel {
    var tint = material.physical.specular_tint;
    var strength = material.physical.specular_strength;
    //#if SPECULAR_TINT_MAP
    tint *= sample_map(specular_tint_map, specular_tint_sampler, in, SPECULAR_TINT_SLOT).rgb;
    //#endif
    //#if SPECULAR_STRENGTH_MAP
    strength *= sample_map(specular_strength_map, specular_strength_sampler, in, SPECULAR_STRENGTH_SLOT).a;
    //#endif
    //#if SPECULAR_MAP
    strength *= largest_channel(sample_map(specular_map, specular_sampler, in, SPECULAR_SLOT).rgb);
    //#endif
    let f0 = material.physical.f0;
    return Fresnel(min(tint * f0, vec3f(1.0)) * strength, vec3f(grazing_reflectance(f0) * strength));
}

fn base_layers(in: Fragment, albedo: vec3f, point: ShadingPoint) -> Surface {
    var metallic = material.physical.metallic;
    var roughness = material.physical.roughness;
    //#if METALLIC_ROUGHNESS_MAP
    let factors = sample_map(metallic_roughness_map, metallic_roughness_sampler, in, METALLIC_ROUGHNESS_SLOT);
    metallic *= factors.b;
    roughness *= factors.g;
    //#endif
    //#if ROUGHNESS_MAP
    roughness *= sample_map(roughness_map, roughness_sampler, in, ROUGHNESS_SLOT).g;
    //#endif
    //#if METALLIC_MAP
    metallic *= sample_map(metallic_map, metallic_sampler, in, METALLIC_SLOT).b;
    //#endif
    //#if SPECULAR_GLOSSINESS
    var glossy = vec4f(material.physical.specular_tint, 1.0 - roughness);
    //#if SPECULAR_MAP
    glossy *= sample_map(specular_map, specular_sampler, in, SPECULAR_SLOT);
    //#endif
    roughness = 1.0 - glossy.a;
    var dielectric = Fresnel(glossy.rgb, vec3f(grazing_reflectance(largest_channel(glossy.rgb))));
    //#else
    var dielectric = dielectric_fresnel(in);
    //#endif
    var metal = Fresnel(saturate(albedo), vec3f(1.0));

    var surface: Surface;
    surface.specular = ggx_lobe(point.normal, point.to_eye, roughness);
    //#if ANISOTROPY
    surface.stretch = stretch_at(in, point, surface.specular);
    //#endif
    //#if IRIDESCENCE
    let film = film_at(in);
    dielectric = with_film(dielectric, film, surface.specular.n_dot_v);
    metal = with_film(metal, film, surface.specular.n_dot_v);
    //#endif
    let dfg = surface.specular.dfg;
    dielectric = with_multiple_scattering(dielectric, dfg);
    metal = with_multiple_scattering(metal, dfg);
    surface.specular.fresnel.f0 = mix(dielectric.f0, metal.f0, metallic);
    surface.specular.fresnel.f90 = mix(dielectric.f90, metal.f90, metallic);
    surface.diffuse = albedo * (1.0 - metallic) * saturate(1.0 - largest_channel(directional_albedo(dielectric, dfg)));
    surface.through_coat = 1.0;
    return surface;
}

// Dims the layers that a surface has so far.
fn cover(surface: ptr<function, Surface>, passing: f32) {
    (*surface).diffuse *= passing;
    (*surface).specular.fresnel.f0 *= passing;
    (*surface).specular.fresnel.f90 *= passing;
    (*surface).sheen_colour *= passing;
}

fn add_sheen(surface: ptr<function, Surface>, in: Fragment) {
    var colour = material.physical.sheen_colour;
    var roughness = material.physical.sheen_roughness;
    //#if SHEEN_COLOUR_MAP
    colour *= sample_map(sheen_colour_map, sheen_colour_sampler, in, SHEEN_COLOUR_SLOT).rgb;
    //#endif
    //#if SHEEN_ROUGHNESS_MAP
    roughness *= sample_map(sheen_roughness_map, sheen_roughness_sampler, in, SHEEN_ROUGHNESS_SLOT).a;
    //#endif
    roughness = max(roughness, LEAST_SHEEN_ROUGHNESS);
    // Near the outline, the lobe would reflect more light than it gets.
    let albedo = look_up_dfg((*surface).specular.n_dot_v, roughness).sheen;
    colour /= max(albedo, 1.0);
    cover(surface, 1.0 - largest_channel(colour) * albedo);
    (*surface).sheen_colour = colour;
    (*surface).sheen_roughness = roughness;
    (*surface).sheen_albedo = albedo;
}

fn add_clear_coat(surface: ptr<function, Surface>, in: Fragment) {
    var strength = material.physical.clear_coat;
    var roughness = material.physical.clear_coat_roughness;
    //#if CLEAR_COAT_MAP
    strength *= sample_map(clear_coat_map, clear_coat_sampler, in, CLEAR_COAT_SLOT).r;
    //#endif
    //#if CLEAR_COAT_ROUGHNESS_MAP
    roughness *= sample_map(clear_coat_roughness_map, clear_coat_roughness_sampler, in, CLEAR_COAT_ROUGHNESS_SLOT).g;
    //#endif
    // The coat fills the bumps of the base.
    var point = unmapped_point(in);
    //#if CLEAR_COAT_NORMAL_MAP
    let texel = sample_map(clear_coat_normal_map, clear_coat_normal_sampler, in, CLEAR_COAT_NORMAL_SLOT).xyz;
    let normal_strength = material.physical.clear_coat_normal_strength;
    point.normal = mapped_normal(in, point, texel, normal_strength, CLEAR_COAT_NORMAL_SLOT);
    //#endif
    var coat = ggx_lobe(point.normal, point.to_eye, roughness);
    let fresnel = with_multiple_scattering(Fresnel(vec3f(COAT_F0), vec3f(1.0)), coat.dfg);
    coat.fresnel = Fresnel(fresnel.f0 * strength, fresnel.f90 * strength);
    let passing = saturate(1.0 - directional_albedo(coat.fresnel, coat.dfg).r);
    cover(surface, passing);
    (*surface).coat = coat;
    (*surface).through_coat = passing;
}

fn physical_surface(in: Fragment, albedo: vec3f, point: ShadingPoint) -> Surface {
    var surface = base_layers(in, albedo, point);
    //#if SHEEN
    add_sheen(&surface, in);
    //#endif
    //#if CLEAR_COAT
    add_clear_coat(&surface, in);
    //#endif
    return surface;
}
