//! The curves of shaders/common/tone_map.wgsl.

use glam::{Mat3, Vec3};

use crate::settings::ToneMap;

pub fn tone_map(light: Vec3, curve: ToneMap) -> Vec3 {
    match curve {
        ToneMap::None => light,
        ToneMap::Neutral => pbr_neutral(light),
        ToneMap::Aces => aces(light),
    }
}

fn pbr_neutral(light: Vec3) -> Vec3 {
    const FRESNEL: f32 = 0.04;
    const KNEE: f32 = 0.8 - FRESNEL;
    const DESATURATION: f32 = 0.15;
    let darkest = light.min_element();
    let offset = if darkest < 2.0 * FRESNEL { darkest - darkest * darkest / (4.0 * FRESNEL) } else { FRESNEL };
    let colour = light - offset;
    let peak = colour.max_element();
    if peak < KNEE {
        return colour;
    }
    let headroom = 1.0 - KNEE;
    let new_peak = 1.0 - headroom * headroom / (peak + headroom - KNEE);
    let whiteness = 1.0 - 1.0 / (DESATURATION * (peak - new_peak) + 1.0);
    (colour * new_peak / peak).lerp(Vec3::splat(new_peak), whiteness)
}

fn aces(light: Vec3) -> Vec3 {
    const GAIN: f32 = 1.0 / 0.6;
    const ACES_FROM_SRGB: [f32; 9] = [0.59719, 0.07600, 0.02840, 0.35458, 0.90834, 0.13383, 0.04823, 0.01566, 0.83777];
    const SRGB_FROM_ACES: [f32; 9] =
        [1.60475, -0.10208, -0.00327, -0.53108, 1.10813, -0.07276, -0.07367, -0.00605, 1.07602];
    let wide = Mat3::from_cols_array(&ACES_FROM_SRGB) * light * GAIN;
    let fitted = (wide * (wide + 0.0245786) - 0.000090537) / (wide * (0.983729 * wide + 0.432951) + 0.238081);
    Mat3::from_cols_array(&SRGB_FROM_ACES) * fitted
}
