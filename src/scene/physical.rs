//! What physically based lighting needs to know of a material, beside its base colour, normals and emission.

use glam::Vec3;

use crate::settings::AlphaMode;

/// glTF's metallic-roughness model, with its extensions. Colours are linear, and each value is multiplied by its map.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Physical {
    pub metallic: f32,
    /// Perceptual: its square is the width of the microfacet distribution.
    pub roughness: f32,
    /// How far the occlusion map counts.
    pub occlusion_strength: f32,
    pub ior: f32,
    /// These scale and tint a dielectric's reflection.
    pub specular_strength: f32,
    pub specular_tint: Vec3,
    pub clear_coat: f32,
    pub clear_coat_roughness: f32,
    pub clear_coat_normal_strength: f32,
    pub sheen_colour: Vec3,
    pub sheen_roughness: f32,
    /// How far a thin film counts, whose interference tints reflections.
    pub iridescence: f32,
    pub iridescence_ior: f32,
    /// In nanometres, where its map is 0 and where that is 1.
    pub iridescence_thickness: [f32; 2],
    /// How far reflections are stretched along the tangent, once that is turned anticlockwise by so many radians.
    pub anisotropy: f32,
    pub anisotropy_rotation: f32,
    pub transmission: f32,
    /// In the mesh's own units. 0 for a thin wall.
    pub thickness: f32,
    /// What is left of white light after `attenuation_distance` within the volume, in the world's units.
    pub attenuation_colour: Vec3,
    pub attenuation_distance: f32,
    /// Where given, it takes the place of `metallic`, `roughness` and `ior`, and the base colour is the diffuse one.
    pub specular_glossiness: Option<SpecularGlossiness>,
    /// Given where the material's own opacity, alpha mode and alpha map stand in for transmission.
    pub stated_alpha: Option<StatedAlpha>,
}

/// Multiplied by the colour and the alpha of the specular map.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SpecularGlossiness {
    pub specular: Vec3,
    pub glossiness: f32,
}

/// How much of a surface is there at all, as opposed to how much light goes through it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct StatedAlpha {
    pub opacity: f32,
    pub mode: AlphaMode,
}

impl Default for Physical {
    /// As in glTF: a rough metal.
    fn default() -> Self {
        Self {
            metallic: 1.0,
            roughness: 1.0,
            occlusion_strength: 1.0,
            ior: 1.5,
            specular_strength: 1.0,
            specular_tint: Vec3::ONE,
            clear_coat: 0.0,
            clear_coat_roughness: 0.0,
            clear_coat_normal_strength: 1.0,
            sheen_colour: Vec3::ZERO,
            sheen_roughness: 0.0,
            iridescence: 0.0,
            iridescence_ior: 1.3,
            iridescence_thickness: [100.0, 400.0],
            anisotropy: 0.0,
            anisotropy_rotation: 0.0,
            transmission: 0.0,
            thickness: 0.0,
            attenuation_colour: Vec3::ONE,
            attenuation_distance: f32::INFINITY,
            specular_glossiness: None,
            stated_alpha: None,
        }
    }
}
