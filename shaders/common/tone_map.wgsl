// From light of any strength to what a display can show. Both sides are linear, with sRGB's primaries.

// Khronos PBR Neutral: base colours stay as they are up to a knee, and highlights then turn white.
fn pbr_neutral(light: vec3f) -> vec3f {
    const FRESNEL = 0.04;
    const KNEE = 0.8 - FRESNEL;
    const DESATURATION = 0.15;
    let darkest = min(light.r, min(light.g, light.b));
    let offset = select(FRESNEL, darkest - darkest * darkest / (4.0 * FRESNEL), darkest < 2.0 * FRESNEL);
    let colour = light - offset;
    let peak = max(colour.r, max(colour.g, colour.b));
    if peak < KNEE {
        return colour;
    }
    let headroom = 1.0 - KNEE;
    let new_peak = 1.0 - headroom * headroom / (peak + headroom - KNEE);
    let whiteness = 1.0 - 1.0 / (DESATURATION * (peak - new_peak) + 1.0);
    return mix(colour * new_peak / peak, vec3f(new_peak), whiteness);
}

// Stephen Hill's fit to the ACES rendering and output transforms, brightened as three.js does.
fn aces(light: vec3f) -> vec3f {
    const GAIN = 1.0 / 0.6;
    let aces_from_srgb = mat3x3f(0.59719, 0.07600, 0.02840, 0.35458, 0.90834, 0.13383, 0.04823, 0.01566, 0.83777);
    let srgb_from_aces = mat3x3f(1.60475, -0.10208, -0.00327, -0.53108, 1.10813, -0.07276, -0.07367, -0.00605, 1.07602);
    let wide = aces_from_srgb * light * GAIN;
    let fitted = (wide * (wide + 0.0245786) - 0.000090537) / (wide * (0.983729 * wide + 0.432951) + 0.238081);
    return srgb_from_aces * fitted;
}

// Clamps a colour to what the target holds.
fn within_range(colour: vec3f) -> vec3f {
    //#if BEHIND_GLASS
    // Well within f16, even when a few are added.
    return clamp(colour, vec3f(0.0), vec3f(8192.0));
    //#else
    return saturate(colour);
    //#endif
}

// The light has been multiplied by the exposure. What lies behind glass is tone mapped later, by the glass.
fn tone_map(light: vec3f) -> vec3f {
    var colour = light;
    //#if NEUTRAL_TONE_MAP
    colour = pbr_neutral(light);
    //#endif
    //#if ACES_TONE_MAP
    colour = aces(light);
    //#endif
    //#if BEHIND_GLASS
    colour = light;
    //#endif
    return within_range(colour);
}

// For a surface that is then multiplied by its alpha. A highlight that is many times white stays bright through that.
fn tone_map_translucent(light: vec3f, alpha: f32) -> vec3f {
    return max(tone_map(light), tone_map(light * alpha) / max(alpha, 1e-3));
}
