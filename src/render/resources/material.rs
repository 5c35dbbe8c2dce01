//! An asset's materials on the GPU.

use std::collections::HashMap;
use std::sync::Arc;

use bytemuck::{Pod, Zeroable};
use glam::{Vec2, Vec3, Vec4};

use super::glass::{GlassUniform, glass_alpha_features, with_transmission};
use super::layouts::within_texture_units;
use super::map_bindings::MapBindings;
use super::physical::{PhysicalUniform, with_layers};
use super::texel_format::AlphaUse;
use super::texture::{TextureCache, TextureViews};
use super::texture_use::{TextureFaces, TextureKey, alpha_use};
use super::{MeshLayouts, feature_of_slot};
use crate::render::gpu::{Features, Gpu, RenderError, UniformArray, bind_group};
use crate::scene::{
    Asset, Material, MaterialOverrides, Run, Sampler, Texture, TextureMap, TextureSlot, UvSet, VertexColours,
};
use crate::settings::{AlphaMode, ColourSpace};

/// Mirrors `UvTransform` in mesh/uniforms.wgsl.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct UvTransform {
    pub columns: Vec4,
    pub offset: Vec2,
    pub uv_set: u32,
    pub padding: u32,
}

impl UvTransform {
    fn of(map: &TextureMap) -> Self {
        let columns = map.image_from_uv.matrix2.to_cols_array().into();
        Self { columns, offset: map.image_from_uv.translation, uv_set: map.uv_set as u32, padding: 0 }
    }
}

/// Mirrors `Material` in mesh/uniforms.wgsl.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct MaterialUniform {
    pub base_colour: Vec4,
    pub ambient_scale: Vec3,
    pub least_vertex_alpha: f32,
    pub ambient_colour: Vec3,
    pub trusts_normals: u32,
    pub specular: Vec3,
    pub shininess: f32,
    pub emissive: Vec3,
    pub normal_strength: f32,
    pub physical: PhysicalUniform,
    pub glass: GlassUniform,
    pub uv_transforms: [UvTransform; TextureSlot::COUNT],
}

impl MaterialUniform {
    fn of(material: &Material) -> Self {
        Self {
            base_colour: material.base_colour.extend(opacity_of(material)),
            ambient_scale: material.ambient_scale,
            least_vertex_alpha: material.alpha_cutoff / material.opacity.max(f32::EPSILON),
            ambient_colour: material.ambient_colour,
            trusts_normals: material.trusts_normals.into(),
            specular: material.highlight_colour(),
            shininess: material.shininess,
            emissive: material.emissive,
            normal_strength: material.normal_strength,
            physical: PhysicalUniform::of(material),
            glass: GlassUniform::of(material),
            uv_transforms: TextureSlot::ALL.map(|slot| material.map(slot).map_or(Zeroable::zeroed(), UvTransform::of)),
        }
    }
}

pub struct GpuMaterial {
    /// All that it could need. A draw uses those that its primitive and the picture call for.
    pub features: Features,
    /// These replace blending where it is drawn as glass.
    pub glass_alpha: Features,
    pub textures: Option<MapBindings>,
    /// Blended, but with texels that may be fully opaque.
    pub has_opaque_texels: bool,
    pub opacity: f32,
    /// A lamp with no base colour, which shows its glow where there is no lighting.
    pub only_glows: bool,
    pub single_sided: bool,
    pub textures_marks: bool,
}

impl GpuMaterial {
    fn new(material: &Material, cache: &mut TextureCache<'_>) -> Result<Self, RenderError> {
        let features = features_of(material);
        let mut maps = Vec::new();
        for (slot, map) in bound_maps(material) {
            let key = TextureKey::of(material, slot, map);
            maps.push((key, cache.view(material, slot, map)?, cache.sampler(map.sampler)));
        }
        Ok(Self {
            features,
            glass_alpha: glass_alpha_features(material),
            textures: (!maps.is_empty()).then(|| MapBindings::new(cache.gpu, maps)),
            has_opaque_texels: material.alpha_mode == AlphaMode::Blend && material.opacity == 1.0,
            opacity: material.opacity,
            only_glows: material.base_colour == Vec3::ZERO
                && material.emissive != Vec3::ZERO
                && material.physical.is_none(),
            single_sided: material.single_sided,
            textures_marks: material.textures_marks,
        })
    }
}

/// The maps that shaders can read, in the order of their bindings.
pub fn bound_maps(material: &Material) -> impl Iterator<Item = (TextureSlot, &TextureMap)> {
    let features = features_of(material);
    let slots = TextureSlot::ALL.into_iter().filter(move |&slot| features.intersects(feature_of_slot(slot)));
    slots.filter_map(|slot| Some((slot, material.map(slot)?)))
}

/// A cut-out is wholly there, or not at all.
fn opacity_of(material: &Material) -> f32 {
    if material.alpha_mode == AlphaMode::Cutout {
        f32::from(material.opacity >= material.alpha_cutoff)
    } else {
        material.opacity
    }
}

fn features_of(material: &Material) -> Features {
    let mut features = Features::empty();
    for slot in TextureSlot::ALL {
        features.set(feature_of_slot(slot), material.map(slot).is_some());
    }
    features.set(Features::LIT, material.lit);
    features.set(Features::SPECULAR, material.highlight_colour() != Vec3::ZERO);
    features.set(Features::EMISSIVE, material.emissive != Vec3::ZERO);
    features.set(Features::CUTOUT, material.alpha_mode == AlphaMode::Cutout);
    features.set(Features::BLEND, material.alpha_mode == AlphaMode::Blend);
    features.set(Features::VERTEX_COLOURS, material.vertex_colours != VertexColours::Ignore);
    features.set(Features::MULTIPLY_COLOURS, material.vertex_colours == VertexColours::Multiply);
    features.set(Features::TWICE_ENCODED_COLOURS, material.vertex_colour_space == Some(ColourSpace::Srgb));
    features.set(Features::SECOND_UVS, material.maps.iter().flatten().any(|map| map.uv_set == UvSet::Second));
    if let Some(physical) = &material.physical {
        features = with_layers(features, physical);
    }
    within_texture_units(with_transmission(features, material))
}

/// Equal for materials that look the same.
#[derive(PartialEq, Eq, Hash)]
struct Appearance {
    uniform: Vec<u8>,
    features: Features,
    glass_alpha: Features,
    alpha: AlphaUse,
    single_sided: bool,
    maps: [Option<(*const Texture, Sampler)>; TextureSlot::COUNT],
}

impl Appearance {
    fn of(material: &Material) -> Self {
        Self {
            uniform: bytemuck::bytes_of(&MaterialUniform::of(material)).to_vec(),
            features: features_of(material),
            glass_alpha: glass_alpha_features(material),
            alpha: alpha_use(material),
            single_sided: material.single_sided,
            maps: TextureSlot::ALL.map(|slot| material.map(slot).map(|map| (Arc::as_ptr(&map.texture), map.sampler))),
        }
    }
}

/// Materials that look the same are merged, so that they can share a draw call.
pub struct GpuMaterials {
    /// For each of the asset's materials, its index in `distinct`: without UVs, and with them.
    merged: Vec<[u32; 2]>,
    distinct: Vec<GpuMaterial>,
    /// Whether any is blended or cut out.
    pub has_alpha: bool,
    pub(super) views: TextureViews,
    uniforms: UniformArray,
    bind_group: wgpu::BindGroup,
}

impl GpuMaterials {
    /// `views` are textures that have been uploaded already.
    pub(super) fn new(
        gpu: &Gpu,
        layouts: &MeshLayouts,
        asset: &Asset,
        overrides: &MaterialOverrides,
        views: TextureViews,
    ) -> Result<Self, RenderError> {
        let mut textures = TextureCache::new(gpu, TextureFaces::of(asset, overrides), views);
        let mut known = HashMap::new();
        let mut merged = Vec::new();
        let mut distinct = Vec::new();
        let mut uniforms = Vec::new();
        let mut index_of = |material: &Material| {
            let index = *known.entry(Appearance::of(material)).or_insert(distinct.len());
            if index == distinct.len() {
                distinct.push(GpuMaterial::new(material, &mut textures)?);
                uniforms.push(MaterialUniform::of(material));
            }
            Ok::<_, RenderError>(index as u32)
        };
        let mut has_uvs = vec![false; asset.materials().len()];
        for run in asset.models().flat_map(|model| &model.runs) {
            has_uvs[run.material as usize] |= run.has_uvs;
        }
        for (material, has_uvs) in (0..).zip(has_uvs) {
            let without_uvs = index_of(&overrides.apply(asset, material, false))?;
            let with_uvs = index_of(&overrides.apply(asset, material, has_uvs))?;
            merged.push([without_uvs, with_uvs]);
        }
        let uniforms = UniformArray::new(gpu, "materials", &uniforms)?;
        let bind_group = bind_group(gpu, "materials", &layouts.material, [(0, uniforms.binding())]);
        let has_alpha =
            distinct.iter().any(|material| material.features.intersects(Features::BLEND | Features::CUTOUT));
        Ok(Self { merged, distinct, has_alpha, views: textures.views, uniforms, bind_group })
    }

    /// The index here of a run's material.
    pub fn merged_index(&self, run: &Run) -> u32 {
        self.merged[run.material as usize][usize::from(run.has_uvs)]
    }

    pub fn merges_like(&self, other: &Self) -> bool {
        self.merged == other.merged
    }

    pub fn all(&self) -> &[GpuMaterial] {
        &self.distinct
    }

    pub fn get(&self, index: u32) -> &GpuMaterial {
        &self.distinct[index as usize]
    }

    pub fn bind(&self, pass: &mut wgpu::RenderPass<'_>, index: u32, with_textures: bool) {
        pass.set_bind_group(1, &self.bind_group, &[self.uniforms.offset_of(index)]);
        if with_textures {
            pass.set_bind_group(2, self.get(index).textures.as_ref().map(MapBindings::bind_group).as_ref(), &[]);
        }
    }
}
