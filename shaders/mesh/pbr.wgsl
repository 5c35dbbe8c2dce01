// Physically based lighting, from the lights and from all around.

//#include mesh/environment.wgsl
//#include mesh/physical_surface.wgsl

// The light that leaves a surface. The base's share is apart, since transmission takes its place.
struct Reflected {
    diffuse: vec3f,
    glossy: vec3f,
}

// A smooth lobe is narrow, and so escapes more of what hides the sky (Lagarde and de Rousiers 2014).
fn specular_openness(lobe: Lobe, openness: f32) -> f32 {
    let exponent = exp2(-16.0 * lobe.roughness * lobe.roughness - 1.0);
    return saturate(pow(lobe.n_dot_v + openness, exponent) - 1.0 + openness);
}

// The split sum: the mean light over the lobe, times what the lobe reflects of an even light.
fn ambient_reflection(lobe: Lobe, openness: f32) -> vec3f {
    // A rough lobe leans from the mirror direction toward the normal.
    let alpha = lobe.roughness * lobe.roughness;
    let smoothness = saturate(1.0 - alpha);
    let direction = safe_normalize(mix(lobe.normal, lobe.mirrored, smoothness * (sqrt(smoothness) + alpha)));
    let radiance = ambient_radiance(direction, lobe.roughness);
    return radiance * directional_albedo(lobe.fresnel, lobe.dfg) * specular_openness(lobe, openness);
}

fn ambient_light(surface: Surface, point: ShadingPoint, openness: f32) -> Reflected {
    let irradiance = ambient_irradiance(point.normal) * openness;
    var glossy = ambient_reflection(surface.specular, openness);
    //#if SHEEN
    glossy += surface.sheen_colour * surface.sheen_albedo * irradiance;
    //#endif
    //#if CLEAR_COAT
    glossy += ambient_reflection(surface.coat, openness);
    //#endif
    return Reflected(surface.diffuse * irradiance, glossy);
}

fn direct_light(light: Light, surface: Surface, point: ShadingPoint) -> Reflected {
    let incident = incident_light(light, point);
    var glossy = ggx_reflection(surface.specular, incident.direction, light.angular_radius);
    //#if CLEAR_COAT
    glossy += ggx_reflection(surface.coat, incident.direction, light.angular_radius);
    //#endif
    glossy *= light.specular.x;
    //#if SHEEN
    glossy += surface.sheen_colour * sheen_reflection(surface.specular, incident.direction, surface.sheen_roughness);
    //#endif
    return Reflected(surface.diffuse * incident.colour * incident.n_dot_l, glossy * incident.colour);
}

// `openness` is the share of its surroundings that the point can see.
fn pbr(surface: Surface, point: ShadingPoint, openness: f32) -> Reflected {
    var sum = ambient_light(surface, point, openness);
    for (var index = 0u; index < frame.light_count; index++) {
        let reflected = direct_light(frame.lights[index], surface, point);
        sum.diffuse += reflected.diffuse;
        sum.glossy += reflected.glossy;
    }
    return sum;
}
