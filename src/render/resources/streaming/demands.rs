//! The large maps of an asset's materials, and which of them a pass reads.

use std::path::PathBuf;
use std::sync::{Arc, Weak};

use super::density::largest_singular_value;
use super::streamed::{StreamedTexture, User};
use crate::render::gpu::Gpu;
use crate::render::resources::material::{GpuMaterials, bound_maps};
use crate::render::resources::texture_use::{TextureKey, is_streamed};
use crate::scene::{Asset, Material, MaterialOverrides, PlacedAsset, TextureMap, TextureSlot, UvSet, World};
use crate::settings::{AlphaMode, Picture, Shading};

/// What a pass reads of materials.
#[derive(Clone, Copy, PartialEq)]
pub enum Sampling {
    /// Only where surfaces have holes.
    Coverage,
    /// That, and normal maps.
    Normals,
    Everything,
}

impl Sampling {
    pub fn for_colours(picture: &Picture) -> Self {
        match picture.shading {
            Shading::Depth | Shading::Overdraw | Shading::Checker => Self::Coverage,
            Shading::Normals => Self::Normals,
            _ => Self::Everything,
        }
    }
}

/// One map of one material.
pub struct Demand {
    /// Among the asset's streamed textures.
    pub texture: usize,
    pub slot: TextureSlot,
    pub uv_set: UvSet,
    /// The fewest texels that one unit of UV space spans.
    pub texels_per_uv: f64,
    pub gives_alpha: bool,
    pub skips_mipmaps: bool,
    pub textures_marks: bool,
}

impl Demand {
    fn new(texture: usize, material: &Material, slot: TextureSlot, map: &TextureMap) -> Self {
        let size = map.texture.size().as_dvec2();
        let along_u = map.image_from_uv.matrix2.x_axis.as_dvec2() * size;
        let along_v = map.image_from_uv.matrix2.y_axis.as_dvec2() * size;
        let area = along_u.perp_dot(along_v).abs();
        let most = largest_singular_value(along_u.length_squared() + along_v.length_squared(), area * area);
        Self {
            texture,
            slot,
            uv_set: map.uv_set,
            texels_per_uv: if most > 0.0 { area / most } else { 0.0 },
            gives_alpha: matches!(slot, TextureSlot::BaseColour | TextureSlot::Alpha)
                && material.alpha_mode != AlphaMode::Opaque,
            skips_mipmaps: map.sampler.skips_mipmaps,
            textures_marks: material.textures_marks,
        }
    }

    pub fn is_read_by(&self, sampling: Sampling) -> bool {
        match sampling {
            Sampling::Coverage => self.gives_alpha,
            Sampling::Normals => self.gives_alpha || self.slot == TextureSlot::Normal,
            Sampling::Everything => true,
        }
    }
}

/// An asset's streamed textures. They outlast a change of overrides, so that it need not decode them again.
pub struct StreamedAsset {
    pub source: Weak<Asset>,
    /// For warnings.
    pub file: PathBuf,
    pub textures: Vec<StreamedTexture>,
    overrides: Option<MaterialOverrides>,
    /// For each material: without UVs, and with them. Empty where there are none at all.
    demands: Vec<[Vec<Demand>; 2]>,
    materials: Weak<GpuMaterials>,
}

impl StreamedAsset {
    pub fn new(world: &World, placed: &PlacedAsset) -> Self {
        Self {
            source: Arc::downgrade(&placed.asset),
            file: world.node(placed.index).file_or_name().to_owned(),
            textures: Vec::new(),
            overrides: None,
            demands: Vec::new(),
            materials: Weak::new(),
        }
    }

    pub fn overrides(&self) -> MaterialOverrides {
        self.overrides.clone().unwrap_or_default()
    }

    pub fn has_demands(&self) -> bool {
        !self.demands.is_empty()
    }

    /// Its demands, by material and then by whether faces have UVs, beside the textures that they refer to.
    pub fn demands_and_textures(&mut self) -> (&[[Vec<Demand>; 2]], &mut [StreamedTexture]) {
        (&self.demands, &mut self.textures)
    }

    pub fn set_overrides(&mut self, gpu: &Gpu, asset: &Asset, overrides: &MaterialOverrides) {
        if self.overrides.as_ref() == Some(overrides) {
            return;
        }
        self.overrides = Some(overrides.clone());
        self.demands.clear();
        for texture in &mut self.textures {
            texture.set_user(None);
        }
        let mut is_drawn = vec![[false; 2]; asset.materials().len()];
        for run in asset.models().filter(|model| !model.mesh.uvs.is_empty()).flat_map(|model| &model.runs) {
            is_drawn[run.material as usize][usize::from(run.has_uvs)] = true;
        }
        for (index, is_drawn) in (0..).zip(is_drawn) {
            for has_uvs in [false, true].into_iter().filter(|&has_uvs| is_drawn[usize::from(has_uvs)]) {
                let material = overrides.apply(asset, index, has_uvs);
                for (slot, map) in bound_maps(&material).filter(|&(slot, map)| is_streamed(&material, slot, map)) {
                    let texture = self.index_of(gpu, TextureKey::of(&material, slot, map), map);
                    self.textures[texture].set_user(Some(User { material: index, has_uvs, slot }));
                    self.demands.resize_with(asset.materials().len(), Default::default);
                    self.demands[index as usize][usize::from(has_uvs)].push(Demand::new(texture, &material, slot, map));
                }
            }
        }
    }

    fn index_of(&mut self, gpu: &Gpu, key: TextureKey, map: &TextureMap) -> usize {
        self.textures.iter().position(|texture| texture.key == key).unwrap_or_else(|| {
            self.textures.push(StreamedTexture::new(gpu, key, &map.texture));
            self.textures.len() - 1
        })
    }

    /// Those that are to sample its textures from now on.
    pub fn set_materials(&mut self, gpu: &Gpu, materials: &Arc<GpuMaterials>) {
        if self.materials.as_ptr() != Arc::as_ptr(materials) {
            self.materials = Arc::downgrade(materials);
            for index in 0..self.textures.len() {
                self.rebind(gpu, index);
            }
        }
    }

    /// Call when a texture's levels have changed.
    pub fn rebind(&self, gpu: &Gpu, index: usize) {
        let texture = &self.textures[index];
        let (Some(materials), Some(view)) = (self.materials.upgrade(), texture.view()) else { return };
        for bindings in materials.all().iter().filter_map(|material| material.textures.as_ref()) {
            bindings.rebind(gpu, texture.key, view);
        }
    }
}
