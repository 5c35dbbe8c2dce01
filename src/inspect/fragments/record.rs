//! What becomes of the fragments on a pixel. Colours are linear unless they are bytes, and vectors are in the world.

use glam::{DVec3, UVec2, Vec2, Vec3, Vec4};
use serde::Serialize;

use crate::settings::byte_of_linear;

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Fate {
    Culled,
    CutAway,
    FailedAlphaTest,
    Hidden,
    Blended,
    Kept,
}

impl Fate {
    pub fn words(self) -> &'static str {
        match self {
            Self::Culled => "culled",
            Self::CutAway => "cut away",
            Self::FailedAlphaTest => "failed the alpha test",
            Self::Hidden => "hidden",
            Self::Blended => "blended",
            Self::Kept => "kept",
        }
    }

    /// Whether the fragment has a share in the pixel's colour.
    pub fn counts(self) -> bool {
        matches!(self, Self::Blended | Self::Kept)
    }
}

#[derive(Clone, Copy, Debug, Serialize)]
pub struct Texel {
    /// Filtered, with its alpha.
    pub colour: Vec4,
    /// In texels from the top left corner, before wrapping.
    pub place: Vec2,
    pub mip_level: f32,
}

#[derive(Clone, Copy, Debug, Serialize)]
pub struct LightShare {
    pub to_light: DVec3,
    pub halfway: DVec3,
    pub n_dot_l: f32,
    pub n_dot_h: f32,
    pub diffuse: Vec3,
    pub specular: Vec3,
}

/// The terms that add up to what leaves a lit surface.
#[derive(Clone, Debug, Serialize)]
pub struct Radiance {
    pub ambient: Vec3,
    pub emissive: Vec3,
    pub lights: Vec<LightShare>,
}

impl Radiance {
    pub fn total(&self) -> Vec3 {
        self.ambient + self.emissive + self.lights.iter().map(|light| light.diffuse + light.specular).sum::<Vec3>()
    }
}

#[derive(Clone, Debug, Serialize)]
pub struct Shaded {
    pub texel: Option<Texel>,
    pub albedo: Vec3,
    pub to_eye: DVec3,
    #[serde(flatten)]
    pub radiance: Option<Radiance>,
    /// After exposure and the tone map.
    pub shaded: Vec3,
    /// The pixel before this fragment is drawn, and after. Both are premultiplied.
    pub behind: Vec4,
    pub result: Vec4,
}

#[derive(Clone, Debug, Serialize)]
pub struct Fragment {
    pub face: usize,
    pub part: String,
    pub fate: Fate,
    pub front_facing: bool,
    pub world: DVec3,
    pub distance: f64,
    pub depth: f64,
    pub weights: DVec3,
    pub screen_weights: DVec3,
    pub uv: Option<Vec2>,
    pub normal: DVec3,
    pub alpha: f32,
    /// Only for those that count.
    #[serde(flatten)]
    pub shading: Option<Shaded>,
}

#[derive(Clone, Debug, Serialize)]
pub struct PixelTrace {
    pub pixel: UVec2,
    /// sRGB and straight alpha.
    pub colour: [u8; 4],
    /// Nearest first.
    pub fragments: Vec<Fragment>,
    /// Effects that may change this pixel in the picture, but are not in `colour`.
    pub left_out: Vec<&'static str>,
}

/// With straight alpha, as pictures are saved.
pub fn srgb_bytes(premultiplied: Vec4) -> [u8; 4] {
    let straight = premultiplied.truncate() / premultiplied.w.max(f32::MIN_POSITIVE);
    let [red, green, blue] = straight.to_array().map(byte_of_linear);
    [red, green, blue, (premultiplied.w * 255.0).round() as u8]
}
