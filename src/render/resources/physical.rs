//! What the shaders are told of a material for physically based lighting.

use bytemuck::{Pod, Zeroable};
use glam::Vec3;

use super::glass::GLASS_FEATURES;
use crate::render::gpu::Features;
use crate::scene::{Material, Physical};

/// Mirrors `Physical` in mesh/uniforms.wgsl.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct PhysicalUniform {
    pub specular_tint: Vec3,
    pub specular_strength: f32,
    pub sheen_colour: Vec3,
    pub sheen_roughness: f32,
    pub metallic: f32,
    pub roughness: f32,
    pub f0: f32,
    pub occlusion_strength: f32,
    pub clear_coat: f32,
    pub clear_coat_roughness: f32,
    pub clear_coat_normal_strength: f32,
    pub padding: f32,
}

impl PhysicalUniform {
    pub fn of(material: &Material) -> Self {
        let physical = material.as_physical();
        let glossy = physical.specular_glossiness;
        Self {
            specular_tint: glossy.map_or(physical.specular_tint, |glossy| glossy.specular),
            specular_strength: physical.specular_strength,
            sheen_colour: physical.sheen_colour,
            sheen_roughness: physical.sheen_roughness,
            metallic: physical.metallic,
            roughness: glossy.map_or(physical.roughness, |glossy| 1.0 - glossy.glossiness),
            f0: ((physical.ior - 1.0) / (physical.ior + 1.0)).powi(2),
            occlusion_strength: physical.occlusion_strength,
            clear_coat: physical.clear_coat,
            clear_coat_roughness: physical.clear_coat_roughness,
            clear_coat_normal_strength: physical.clear_coat_normal_strength,
            padding: 0.0,
        }
    }
}

const CLEAR_COAT_MAPS: Features =
    Features::CLEAR_COAT_MAP.union(Features::CLEAR_COAT_ROUGHNESS_MAP).union(Features::CLEAR_COAT_NORMAL_MAP);
const SHEEN_MAPS: Features = Features::SHEEN_COLOUR_MAP.union(Features::SHEEN_ROUGHNESS_MAP);

/// Those that Blinn-Phong lighting has no use for.
pub const PBR_FEATURES: Features = Features::PBR
    .union(Features::CLEAR_COAT)
    .union(Features::SHEEN)
    .union(Features::SPECULAR_GLOSSINESS)
    .union(Features::METALLIC_ROUGHNESS_MAP)
    .union(Features::ROUGHNESS_MAP)
    .union(Features::METALLIC_MAP)
    .union(Features::SPECULAR_STRENGTH_MAP)
    .union(Features::SPECULAR_TINT_MAP)
    .union(CLEAR_COAT_MAPS)
    .union(SHEEN_MAPS)
    .union(GLASS_FEATURES);

/// Adds the layers that a material has, and takes out the maps of those that it lacks.
pub fn with_layers(mut features: Features, physical: &Physical) -> Features {
    features.insert(Features::PBR);
    features.set(Features::SPECULAR_GLOSSINESS, physical.specular_glossiness.is_some());
    if physical.clear_coat > 0.0 {
        features.insert(Features::CLEAR_COAT);
    } else {
        features.remove(CLEAR_COAT_MAPS);
    }
    if physical.sheen_colour != Vec3::ZERO {
        features.insert(Features::SHEEN);
    } else {
        features.remove(SHEEN_MAPS);
    }
    features
}
