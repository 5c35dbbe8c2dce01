//! A model's materials on the GPU.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::sync::Arc;

use wgpu::BindingResource;

use super::pipelines::Layouts;
use super::shaders::Features;
use super::{Gpu, RenderError, textures, uniforms};
use crate::scene::{AlphaMode, Material, Model, Texture, TextureSlot, VertexColours, Wrap};

const MAP_KINDS: [Features; 5] =
    [Features::DIFFUSE_MAP, Features::SPECULAR_MAP, Features::EMISSIVE_MAP, Features::ALPHA_MAP, Features::NORMAL_MAP];

pub struct Finish {
    pub features: Features,
    pub maps: Option<wgpu::BindGroup>,
    /// Blended, but with texels that may be fully opaque.
    pub partly_solid: bool,
}

/// Materials that look the same are merged, so that they can share a draw call.
pub struct Finishes {
    /// For each of the model's materials.
    pub slots: Vec<u32>,
    pub distinct: Vec<Finish>,
    /// Takes a slot times the uniform stride as its offset.
    pub uniforms: wgpu::BindGroup,
}

struct MapBinder<'a> {
    gpu: &'a Gpu,
    views: HashMap<(*const Texture, bool), wgpu::TextureView>,
    samplers: HashMap<bool, wgpu::Sampler>,
}

impl MapBinder<'_> {
    fn bind(&mut self, material: &Material, layouts: &Layouts) -> Result<Option<wgpu::BindGroup>, RenderError> {
        let mut bound = Vec::new();
        for (map, srgb) in
            material.maps.each_ref().map(Option::as_ref).into_iter().zip(TextureSlot::ALL.map(TextureSlot::is_srgb))
        {
            bound.push(
                map.map(|map| {
                    self.view(&map.texture, srgb).map(|view| (view, self.sampler(map.sampler.wrap[0] == Wrap::Clamp)))
                })
                .transpose()?,
            );
        }
        // The shader never reads an absent map, so any other can fill its place.
        let Some(filler) = bound.iter().flatten().next() else { return Ok(None) };
        let pairs = bound.iter().map(|pair| pair.as_ref().unwrap_or(filler));
        let resources =
            pairs.flat_map(|(view, sampler)| [BindingResource::TextureView(view), BindingResource::Sampler(sampler)]);
        Ok(Some(self.gpu.bind(&layouts.maps, &resources.collect::<Vec<_>>())))
    }

    fn view(&mut self, texture: &Arc<Texture>, srgb: bool) -> Result<wgpu::TextureView, RenderError> {
        Ok(match self.views.entry((Arc::as_ptr(texture), srgb)) {
            Entry::Occupied(known) => known.get().clone(),
            Entry::Vacant(slot) => slot.insert(textures::upload(self.gpu, &texture.pixels, srgb)?).clone(),
        })
    }

    fn sampler(&mut self, clamp: bool) -> wgpu::Sampler {
        let mode = if clamp { wgpu::AddressMode::ClampToEdge } else { wgpu::AddressMode::Repeat };
        let descriptor = wgpu::SamplerDescriptor {
            address_mode_u: mode,
            address_mode_v: mode,
            mag_filter: wgpu::FilterMode::Linear,
            min_filter: wgpu::FilterMode::Linear,
            mipmap_filter: wgpu::MipmapFilterMode::Linear,
            // Nearly free in hardware, and many times slower in software.
            anisotropy_clamp: if self.gpu.info.device_type == wgpu::DeviceType::Cpu { 1 } else { 8 },
            ..Default::default()
        };
        self.samplers.entry(clamp).or_insert_with(|| self.gpu.device.create_sampler(&descriptor)).clone()
    }
}

fn features_of(material: &Material) -> Features {
    let maps = material
        .maps
        .each_ref()
        .map(Option::as_ref)
        .into_iter()
        .zip(MAP_KINDS)
        .map(|(map, feature)| feature.when(map.is_some()));
    maps.fold(Features::NONE, |all, feature| all | feature)
        | Features::LIT.when(material.lit)
        | Features::SPECULAR.when(material.specular != glam::Vec3::ZERO)
        | Features::EMISSIVE.when(material.emissive != glam::Vec3::ZERO)
        | Features::CUTOUT.when(material.alpha_mode == AlphaMode::Cutout)
        | Features::BLEND.when(material.alpha_mode == AlphaMode::Blend)
        | Features::COLOURS.when(material.vertex_colours == VertexColours::Replace)
}

impl Finishes {
    pub fn new(gpu: &Gpu, layouts: &Layouts, model: &Model) -> Result<Self, RenderError> {
        let mut binder = MapBinder { gpu, views: HashMap::new(), samplers: HashMap::new() };
        let (mut slots, mut distinct, mut values, mut known) = (Vec::new(), Vec::new(), Vec::new(), HashMap::new());
        for (_, material) in &model.materials {
            let (value, features) = (uniforms::Material::new(material), features_of(material));
            let maps = material
                .maps
                .each_ref()
                .map(Option::as_ref)
                .map(|map| map.map(|map| (Arc::as_ptr(&map.texture), map.sampler.wrap[0] == Wrap::Clamp)));
            let slot = *known.entry((bytemuck::bytes_of(&value).to_vec(), features, maps)).or_insert(distinct.len());
            if slot == distinct.len() {
                let partly_solid = features.has(Features::BLEND) && material.opacity == 1.0;
                distinct.push(Finish { features, maps: binder.bind(material, layouts)?, partly_solid });
                values.push(value);
            }
            slots.push(slot as u32);
        }
        let buffer = gpu.buffer_of(wgpu::BufferUsages::UNIFORM, &uniforms::strided(&values))?;
        Ok(Self { slots, distinct, uniforms: gpu.bind(&layouts.material, &[uniforms::one_of(&buffer)]) })
    }
}
