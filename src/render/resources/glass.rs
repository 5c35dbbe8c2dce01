//! What the shaders are told of a material that transmits light.

use bytemuck::{Pod, Zeroable};
use glam::Vec3;

use crate::render::gpu::Features;
use crate::scene::Material;
use crate::settings::AlphaMode;

pub const GLASS_FEATURES: Features =
    Features::TRANSMISSION.union(Features::TRANSMISSION_MAP).union(Features::THICKNESS_MAP);
/// Black would absorb without limit, and make no number of a thickness of 0.
const DARKEST_ATTENUATION: f32 = 1e-6;
const LEAST_ATTENUATION_DISTANCE: f32 = 1e-20;
/// An index of 0 stands for an endless one.
const GREATEST_IOR: f32 = 1e3;

/// Mirrors `Glass` in mesh/uniforms.wgsl.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct GlassUniform {
    pub absorption: Vec3,
    pub transmission: f32,
    pub thickness: f32,
    pub ior: f32,
    pub opacity: f32,
    pub padding: f32,
}

impl GlassUniform {
    pub fn of(material: &Material) -> Self {
        let Some(physical) = material.physical else { return Self::zeroed() };
        let optical_depth = physical.attenuation_colour.map(|share| -share.clamp(DARKEST_ATTENUATION, 1.0).ln());
        let alpha = material.stated_alpha();
        Self {
            absorption: optical_depth / physical.attenuation_distance.max(LEAST_ATTENUATION_DISTANCE),
            transmission: physical.transmission,
            thickness: physical.thickness,
            ior: if physical.ior < 1.0 { GREATEST_IOR } else { physical.ior },
            opacity: match alpha.mode {
                AlphaMode::Opaque => 1.0,
                AlphaMode::Cutout => f32::from(alpha.opacity >= material.alpha_cutoff),
                AlphaMode::Blend => alpha.opacity,
            },
            padding: 0.0,
        }
    }
}

/// A setting that makes a material opaque or a cut-out also stops it transmitting.
pub fn with_transmission(features: Features, material: &Material) -> Features {
    let transmits = material.physical.is_some_and(|physical| physical.transmission > 0.0);
    if transmits && material.alpha_mode == AlphaMode::Blend {
        features | Features::TRANSMISSION
    } else {
        features - GLASS_FEATURES
    }
}

/// What alpha does where a material is drawn as glass, which mixes in what lies behind it without blending.
pub fn glass_alpha_features(material: &Material) -> Features {
    match material.stated_alpha().mode {
        AlphaMode::Opaque => Features::empty(),
        AlphaMode::Cutout => Features::CUTOUT,
        AlphaMode::Blend => Features::SKIP_CLEAR_TEXELS,
    }
}
