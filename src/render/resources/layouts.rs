//! The bind groups that every pass over meshes shares. Texture slots take their order from [`TextureSlot::ALL`].

use crate::render::gpu::{Binding, Features, Gpu, bind_group_layout, texture_declarations};
use crate::scene::TextureSlot;

const TEXTURE_GROUP: u32 = 2;
/// GL has 16 texture units, and a translucent surface behind glass needs nine for its lighting and layers.
const MOST_MAPS: usize = 7;
/// Least important first.
const EXPENDABLE_MAPS: [Features; 12] = [
    Features::SHEEN_ROUGHNESS_MAP,
    Features::SPECULAR_TINT_MAP,
    Features::CLEAR_COAT_ROUGHNESS_MAP,
    Features::SPECULAR_STRENGTH_MAP,
    Features::CLEAR_COAT_NORMAL_MAP,
    Features::OCCLUSION_MAP,
    Features::THICKNESS_MAP,
    Features::SHEEN_COLOUR_MAP,
    Features::CLEAR_COAT_MAP,
    Features::IRIDESCENCE_THICKNESS_MAP,
    Features::IRIDESCENCE_MAP,
    Features::ANISOTROPY_MAP,
];

/// The feature under which shaders sample a slot.
pub const fn feature_of_slot(slot: TextureSlot) -> Features {
    match slot {
        TextureSlot::BaseColour => Features::BASE_COLOUR_MAP,
        TextureSlot::Specular => Features::SPECULAR_MAP,
        TextureSlot::Emissive => Features::EMISSIVE_MAP,
        TextureSlot::Alpha => Features::ALPHA_MAP,
        TextureSlot::Normal => Features::NORMAL_MAP,
        TextureSlot::MetallicRoughness => Features::METALLIC_ROUGHNESS_MAP,
        TextureSlot::Roughness => Features::ROUGHNESS_MAP,
        TextureSlot::Metallic => Features::METALLIC_MAP,
        TextureSlot::Occlusion => Features::OCCLUSION_MAP,
        TextureSlot::SpecularStrength => Features::SPECULAR_STRENGTH_MAP,
        TextureSlot::SpecularTint => Features::SPECULAR_TINT_MAP,
        TextureSlot::ClearCoat => Features::CLEAR_COAT_MAP,
        TextureSlot::ClearCoatRoughness => Features::CLEAR_COAT_ROUGHNESS_MAP,
        TextureSlot::ClearCoatNormal => Features::CLEAR_COAT_NORMAL_MAP,
        TextureSlot::SheenColour => Features::SHEEN_COLOUR_MAP,
        TextureSlot::SheenRoughness => Features::SHEEN_ROUGHNESS_MAP,
        TextureSlot::Transmission => Features::TRANSMISSION_MAP,
        TextureSlot::Thickness => Features::THICKNESS_MAP,
        TextureSlot::Iridescence => Features::IRIDESCENCE_MAP,
        TextureSlot::IridescenceThickness => Features::IRIDESCENCE_THICKNESS_MAP,
        TextureSlot::Anisotropy => Features::ANISOTROPY_MAP,
    }
}

/// Those of every slot.
pub const MAP_FEATURES: Features = {
    let mut features = Features::empty();
    let mut index = 0;
    while index < TextureSlot::COUNT {
        features = features.union(feature_of_slot(TextureSlot::ALL[index]));
        index += 1;
    }
    features
};

/// Drops the maps that matter least, until the rest fit.
pub fn within_texture_units(mut features: Features) -> Features {
    for map in EXPENDABLE_MAPS {
        if (features & MAP_FEATURES).iter().count() > MOST_MAPS {
            features.remove(map);
        }
    }
    features
}

/// The WGSL for a material whose bind group holds the maps `bound`.
pub fn texture_slot_declarations(bound: Features) -> String {
    let slots = TextureSlot::ALL.map(|slot| (slot.name(), bound.intersects(feature_of_slot(slot))));
    texture_declarations(TEXTURE_GROUP, &slots)
}

#[derive(Clone)]
pub struct MeshLayouts {
    /// Group 0: the frame, and one instance.
    pub frame: wgpu::BindGroupLayout,
    /// Group 1: one material.
    pub material: wgpu::BindGroupLayout,
    gpu: Gpu,
}

impl MeshLayouts {
    pub fn new(gpu: &Gpu) -> Self {
        Self {
            frame: bind_group_layout(gpu, "frame", [(0, Binding::Uniform), (1, Binding::DynamicUniform)]),
            material: bind_group_layout(gpu, "material", [(0, Binding::DynamicUniform)]),
            gpu: gpu.clone(),
        }
    }

    /// Group 2: a texture and a sampler for each map that a material has.
    pub fn textures(&self, maps: Features) -> wgpu::BindGroupLayout {
        let bindings = [Binding::Texture, Binding::Sampler].repeat(maps.iter().count());
        bind_group_layout(&self.gpu, "material textures", (0..).zip(bindings))
    }
}
