//! What the shaders are told of a material for physically based lighting.

use bytemuck::{Pod, Zeroable};
use glam::{Vec2, Vec3};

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
    pub iridescence: f32,
    pub anisotropy: Vec2,
    pub iridescence_thickness: Vec2,
    pub iridescence_ior: f32,
    pub padding: [f32; 3],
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
            iridescence: physical.iridescence,
            anisotropy: Vec2::from_angle(physical.anisotropy_rotation) * physical.anisotropy,
            iridescence_thickness: physical.iridescence_thickness.into(),
            iridescence_ior: physical.iridescence_ior,
            padding: [0.0; 3],
        }
    }
}

const CLEAR_COAT_MAPS: Features =
    Features::CLEAR_COAT_MAP.union(Features::CLEAR_COAT_ROUGHNESS_MAP).union(Features::CLEAR_COAT_NORMAL_MAP);
const SHEEN_MAPS: Features = Features::SHEEN_COLOUR_MAP.union(Features::SHEEN_ROUGHNESS_MAP);
const IRIDESCENCE_MAPS: Features = Features::IRIDESCENCE_MAP.union(Features::IRIDESCENCE_THICKNESS_MAP);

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
    .union(Features::IRIDESCENCE)
    .union(IRIDESCENCE_MAPS)
    .union(Features::ANISOTROPY)
    .union(Features::ANISOTROPY_MAP)
    .union(GLASS_FEATURES);

/// Adds the layers that a material has, and takes out the maps of those that it lacks.
pub fn with_layers(mut features: Features, physical: &Physical) -> Features {
    features.insert(Features::PBR);
    features.set(Features::SPECULAR_GLOSSINESS, physical.specular_glossiness.is_some());
    let layers = [
        (physical.clear_coat > 0.0, Features::CLEAR_COAT, CLEAR_COAT_MAPS),
        (physical.sheen_colour != Vec3::ZERO, Features::SHEEN, SHEEN_MAPS),
        (physical.iridescence > 0.0, Features::IRIDESCENCE, IRIDESCENCE_MAPS),
        (physical.anisotropy > 0.0, Features::ANISOTROPY, Features::ANISOTROPY_MAP),
    ];
    for (is_present, layer, maps) in layers {
        features = if is_present { features | layer } else { features - maps };
    }
    features
}
