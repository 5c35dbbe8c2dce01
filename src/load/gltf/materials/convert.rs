//! From one material's JSON to a `Material`, and the maps that it asks for.

use std::cell::RefCell;

use glam::{Vec3, Vec4};
use gltf::json::validation::Checked;
use gltf::json::{self, Root};

use super::fields::Fields;
use super::map_request::MapRequest;
use crate::scene::{Material, Physical, SpecularGlossiness, TextureSlot, VertexColours};
use crate::settings::AlphaMode;

/// A material that has neither its maps nor its Blinn-Phong terms yet.
pub struct Converted {
    pub material: Material,
    pub maps: Vec<MapRequest>,
    /// Each with its place.
    pub faults: Vec<String>,
}

pub fn convert(root: &Root, source: &json::Material, place: String) -> Converted {
    // The `gltf` crate has types for only some extensions. As plain JSON, all are read in one way.
    let writable = json::Material { alpha_mode: Checked::default(), ..source.clone() };
    let value = serde_json::to_value(writable).unwrap_or_default();
    let faults = RefCell::default();
    let fields = Fields::new(&value, place, &faults);

    let mut converter = Converter { root, maps: Vec::new() };
    let base_colour = converter.base_colour(&fields);
    let mut material = Material {
        base_colour: base_colour.truncate(),
        opacity: base_colour.w.min(1.0),
        alpha_mode: alpha_mode(source, &fields),
        lit: !fields.extension("KHR_materials_unlit").exists(),
        single_sided: !source.double_sided,
        trusts_normals: true,
        vertex_colours: VertexColours::Multiply,
        textures_marks: true,
        specular: Vec3::ZERO,
        ..Material::default()
    };
    material.alpha_cutoff = fields.number("alphaCutoff").unwrap_or(material.alpha_cutoff).max(0.0);
    if material.lit {
        material.emissive = converter.emissive(&fields);
        material.normal_strength = converter.normal_map(TextureSlot::Normal, &fields.object("normalTexture"));
        material.physical = Some(converter.physical(&fields));
    }
    Converted { material, maps: converter.maps, faults: faults.take() }
}

fn alpha_mode(source: &json::Material, fields: &Fields<'_>) -> AlphaMode {
    match source.alpha_mode {
        Checked::Valid(json::material::AlphaMode::Opaque) => AlphaMode::Opaque,
        Checked::Valid(json::material::AlphaMode::Mask) => AlphaMode::Cutout,
        Checked::Valid(json::material::AlphaMode::Blend) => AlphaMode::Blend,
        Checked::Invalid => {
            fields.report("alphaMode is not OPAQUE, MASK or BLEND, so the material is opaque");
            AlphaMode::Opaque
        }
    }
}

struct Converter<'a> {
    root: &'a Root,
    maps: Vec<MapRequest>,
}

impl Converter<'_> {
    fn map(&mut self, slot: TextureSlot, info: &Fields<'_>) {
        self.maps.extend(MapRequest::read(self.root, slot, info));
    }

    /// Returns its strength.
    fn normal_map(&mut self, slot: TextureSlot, info: &Fields<'_>) -> f32 {
        self.map(slot, info);
        info.number("scale").unwrap_or(1.0)
    }

    fn base_colour(&mut self, material: &Fields<'_>) -> Vec4 {
        let glossy = material.extension("KHR_materials_pbrSpecularGlossiness");
        let factor = if glossy.exists() {
            self.map(TextureSlot::BaseColour, &glossy.object("diffuseTexture"));
            glossy.numbers("diffuseFactor")
        } else {
            let core = material.object("pbrMetallicRoughness");
            self.map(TextureSlot::BaseColour, &core.object("baseColorTexture"));
            core.numbers("baseColorFactor")
        };
        factor.map_or(Vec4::ONE, Vec4::from).max(Vec4::ZERO)
    }

    fn emissive(&mut self, material: &Fields<'_>) -> Vec3 {
        self.map(TextureSlot::Emissive, &material.object("emissiveTexture"));
        let strength = material.extension("KHR_materials_emissive_strength").number("emissiveStrength");
        material.colour("emissiveFactor").unwrap_or(Vec3::ZERO) * strength.unwrap_or(1.0).max(0.0)
    }

    fn physical(&mut self, material: &Fields<'_>) -> Physical {
        let mut physical = Physical::default();
        let occlusion = material.object("occlusionTexture");
        self.map(TextureSlot::Occlusion, &occlusion);
        update(&mut physical.occlusion_strength, occlusion.share("strength"));

        let glossy = material.extension("KHR_materials_pbrSpecularGlossiness");
        if glossy.exists() {
            self.specular_glossiness(&mut physical, &glossy);
        } else {
            self.metallic_roughness(&mut physical, &material.object("pbrMetallicRoughness"));
        }
        update(&mut physical.ior, material.extension("KHR_materials_ior").number("ior").map(|ior| ior.max(0.0)));
        self.specular(&mut physical, &material.extension("KHR_materials_specular"));
        self.clear_coat(&mut physical, &material.extension("KHR_materials_clearcoat"));
        self.sheen(&mut physical, &material.extension("KHR_materials_sheen"));
        self.iridescence(&mut physical, &material.extension("KHR_materials_iridescence"));
        self.anisotropy(&mut physical, &material.extension("KHR_materials_anisotropy"));
        self.transmission(&mut physical, &material.extension("KHR_materials_transmission"));
        self.volume(&mut physical, &material.extension("KHR_materials_volume"));
        physical
    }

    fn metallic_roughness(&mut self, physical: &mut Physical, fields: &Fields<'_>) {
        update(&mut physical.metallic, fields.share("metallicFactor"));
        update(&mut physical.roughness, fields.share("roughnessFactor"));
        self.map(TextureSlot::MetallicRoughness, &fields.object("metallicRoughnessTexture"));
    }

    fn specular_glossiness(&mut self, physical: &mut Physical, fields: &Fields<'_>) {
        let specular = fields.colour("specularFactor").unwrap_or(Vec3::ONE).min(Vec3::ONE);
        let glossiness = fields.share("glossinessFactor").unwrap_or(1.0);
        physical.specular_glossiness = Some(SpecularGlossiness { specular, glossiness });
        physical.metallic = 0.0;
        physical.roughness = 1.0 - glossiness;
        self.map(TextureSlot::Specular, &fields.object("specularGlossinessTexture"));
    }

    fn specular(&mut self, physical: &mut Physical, fields: &Fields<'_>) {
        update(&mut physical.specular_strength, fields.share("specularFactor"));
        update(&mut physical.specular_tint, fields.colour("specularColorFactor"));
        self.map(TextureSlot::SpecularStrength, &fields.object("specularTexture"));
        self.map(TextureSlot::SpecularTint, &fields.object("specularColorTexture"));
    }

    fn clear_coat(&mut self, physical: &mut Physical, fields: &Fields<'_>) {
        update(&mut physical.clear_coat, fields.share("clearcoatFactor"));
        update(&mut physical.clear_coat_roughness, fields.share("clearcoatRoughnessFactor"));
        self.map(TextureSlot::ClearCoat, &fields.object("clearcoatTexture"));
        self.map(TextureSlot::ClearCoatRoughness, &fields.object("clearcoatRoughnessTexture"));
        physical.clear_coat_normal_strength =
            self.normal_map(TextureSlot::ClearCoatNormal, &fields.object("clearcoatNormalTexture"));
    }

    fn sheen(&mut self, physical: &mut Physical, fields: &Fields<'_>) {
        update(&mut physical.sheen_colour, fields.colour("sheenColorFactor").map(|colour| colour.min(Vec3::ONE)));
        update(&mut physical.sheen_roughness, fields.share("sheenRoughnessFactor"));
        self.map(TextureSlot::SheenColour, &fields.object("sheenColorTexture"));
        self.map(TextureSlot::SheenRoughness, &fields.object("sheenRoughnessTexture"));
    }

    fn iridescence(&mut self, physical: &mut Physical, fields: &Fields<'_>) {
        update(&mut physical.iridescence, fields.share("iridescenceFactor"));
        update(&mut physical.iridescence_ior, fields.number("iridescenceIor").map(|ior| ior.max(1.0)));
        let keys = ["iridescenceThicknessMinimum", "iridescenceThicknessMaximum"];
        for (thickness, key) in physical.iridescence_thickness.iter_mut().zip(keys) {
            update(thickness, fields.number(key).map(|given| given.max(0.0)));
        }
        self.map(TextureSlot::Iridescence, &fields.object("iridescenceTexture"));
        self.map(TextureSlot::IridescenceThickness, &fields.object("iridescenceThicknessTexture"));
    }

    fn anisotropy(&mut self, physical: &mut Physical, fields: &Fields<'_>) {
        update(&mut physical.anisotropy, fields.share("anisotropyStrength"));
        update(&mut physical.anisotropy_rotation, fields.number("anisotropyRotation"));
        self.map(TextureSlot::Anisotropy, &fields.object("anisotropyTexture"));
    }

    fn transmission(&mut self, physical: &mut Physical, fields: &Fields<'_>) {
        update(&mut physical.transmission, fields.share("transmissionFactor"));
        self.map(TextureSlot::Transmission, &fields.object("transmissionTexture"));
    }

    fn volume(&mut self, physical: &mut Physical, fields: &Fields<'_>) {
        update(&mut physical.thickness, fields.number("thicknessFactor").map(|thickness| thickness.max(0.0)));
        update(&mut physical.attenuation_colour, fields.colour("attenuationColor").map(|colour| colour.min(Vec3::ONE)));
        update(&mut physical.attenuation_distance, fields.number("attenuationDistance").filter(|&length| length > 0.0));
        self.map(TextureSlot::Thickness, &fields.object("thicknessTexture"));
    }
}

fn update<T>(field: &mut T, given: Option<T>) {
    if let Some(value) = given {
        *field = value;
    }
}
