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

fn mean_radiance(lobe: Lobe) -> vec3f {
    return ambient_radiance(peak_direction(lobe.normal, lobe.mirrored, lobe.roughness * lobe.roughness), lobe.roughness);
}

// The split sum: the mean light over the lobe, times what the lobe reflects of an even light.
fn ambient_reflection(lobe: Lobe, radiance: vec3f, openness: f32) -> vec3f {
    return radiance * directional_albedo(lobe.fresnel, lobe.dfg) * specular_openness(lobe, openness);
}

fn ambient_light(surface: Surface, point: ShadingPoint, openness: f32) -> Reflected {
    let irradiance = ambient_irradiance(point.normal) * openness;
    //#if ANISOTROPY
    let radiance = stretched_radiance(surface.specular, surface.stretch);
    //#else
    let radiance = mean_radiance(surface.specular);
    //#endif
    var glossy = ambient_reflection(surface.specular, radiance, openness);
    //#if SHEEN
    glossy += surface.sheen_colour * surface.sheen_albedo * irradiance;
    //#endif
    //#if CLEAR_COAT
    glossy += ambient_reflection(surface.coat, mean_radiance(surface.coat), openness);
    //#endif
    return Reflected(surface.diffuse * irradiance, glossy);
}

fn direct_light(light: Light, surface: Surface, point: ShadingPoint) -> Reflected {
    let incident = incident_light(light, point);
    //#if ANISOTROPY
    var glossy = stretched_reflection(surface.specular, surface.stretch, incident.direction, light.angular_radius);
    //#else
    var glossy = ggx_reflection(surface.specular, incident.direction, light.angular_radius);
    //#endif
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
