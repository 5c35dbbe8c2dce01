//! A panorama, made ready to light with.

use super::panorama::Panorama;
use super::prefilter::{FilteredLevel, prefilter};
use super::sun::{Sun, extract_sun};

/// Limits on widths: of what is shown behind the model, and of what mirrors reflect.
const WIDEST_SKY: usize = 8192;
const WIDEST_REFLECTION: usize = 2048;
const NARROWEST_REFLECTION: usize = 512;

pub struct EnvironmentMap {
    /// With its sun.
    pub sky: Panorama,
    /// Without its sun.
    pub sharp: Panorama,
    /// `sharp` at each roughness.
    pub filtered: Vec<FilteredLevel>,
    pub sun: Option<Sun>,
    /// A typical radiance, above 0. Divided by it, the map fits half floats however dim or bright it is.
    pub unit: f32,
}

impl EnvironmentMap {
    pub fn new(panorama: Panorama) -> Self {
        let width = panorama.width().max(panorama.height()).next_power_of_two().min(WIDEST_SKY);
        let mut sharp = panorama.resized(width.clamp(NARROWEST_REFLECTION, WIDEST_REFLECTION));
        let unit = sharp.mean().max_element().max(1e-20);
        let sun = extract_sun(&mut sharp);
        let filtered = prefilter(&sharp);
        let is_regular = panorama.width() == width && panorama.height() * 2 == width;
        let sky = if is_regular { panorama } else { panorama.resized(width.max(NARROWEST_REFLECTION)) };
        Self { sky, sharp, filtered, sun, unit }
    }
}
