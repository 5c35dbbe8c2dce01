//! The bind group of one material's maps, which is made anew when a texture's levels change.

use std::sync::{Mutex, PoisonError};

use wgpu::BindingResource;

use super::texture_use::TextureKey;
use crate::render::gpu::{Gpu, bind_group};

pub struct BoundMap {
    pub key: TextureKey,
    pub view: wgpu::TextureView,
    pub sampler: wgpu::Sampler,
}

pub struct MapBindings {
    layout: wgpu::BindGroupLayout,
    bound: Mutex<Bound>,
}

struct Bound {
    maps: Vec<BoundMap>,
    bind_group: wgpu::BindGroup,
}

impl MapBindings {
    pub fn new(gpu: &Gpu, layout: wgpu::BindGroupLayout, maps: Vec<BoundMap>) -> Self {
        let bind_group = bind_maps(gpu, &layout, &maps);
        Self { layout, bound: Mutex::new(Bound { maps, bind_group }) }
    }

    pub fn bind_group(&self) -> wgpu::BindGroup {
        self.bound.lock().unwrap_or_else(PoisonError::into_inner).bind_group.clone()
    }

    /// Puts `view` in every map that has this key.
    pub fn rebind(&self, gpu: &Gpu, key: TextureKey, view: &wgpu::TextureView) {
        let mut bound = self.bound.lock().unwrap_or_else(PoisonError::into_inner);
        let mut has_changed = false;
        for map in &mut bound.maps {
            if map.key == key {
                map.view = view.clone();
                has_changed = true;
            }
        }
        if has_changed {
            bound.bind_group = bind_maps(gpu, &self.layout, &bound.maps);
        }
    }
}

fn bind_maps(gpu: &Gpu, layout: &wgpu::BindGroupLayout, maps: &[BoundMap]) -> wgpu::BindGroup {
    let mut resources = Vec::new();
    for map in maps {
        resources.push(BindingResource::TextureView(&map.view));
        resources.push(BindingResource::Sampler(&map.sampler));
    }
    bind_group(gpu, "material textures", layout, &resources)
}
