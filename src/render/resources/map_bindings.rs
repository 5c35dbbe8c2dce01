//! The bind group of one material's maps, which is made anew when a texture's levels change.

use std::sync::{Mutex, PoisonError};

use super::texture_use::TextureKey;
use crate::render::gpu::{Gpu, Input, InputGroup};

type BoundMap = (TextureKey, wgpu::TextureView, wgpu::Sampler);

pub struct MapBindings(Mutex<(Vec<BoundMap>, wgpu::BindGroup)>);

impl MapBindings {
    pub fn new(gpu: &Gpu, maps: Vec<BoundMap>) -> Self {
        let bind_group = bind_maps(gpu, &maps);
        Self(Mutex::new((maps, bind_group)))
    }

    pub fn bind_group(&self) -> wgpu::BindGroup {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).1.clone()
    }

    /// Puts `new_view` in every map that has this key.
    pub fn rebind(&self, gpu: &Gpu, changed: TextureKey, new_view: &wgpu::TextureView) {
        let (maps, bind_group) = &mut *self.0.lock().unwrap_or_else(PoisonError::into_inner);
        for index in 0..maps.len() {
            if maps[index].0 == changed {
                maps[index].1 = new_view.clone();
                *bind_group = bind_maps(gpu, maps);
            }
        }
    }
}

fn bind_maps(gpu: &Gpu, maps: &[BoundMap]) -> wgpu::BindGroup {
    let pair = |(_, view, sampler): &BoundMap| [Input::Texture(view.clone()), Input::Sampler(sampler.clone())];
    let inputs: Vec<Input> = maps.iter().flat_map(pair).collect();
    InputGroup::new(gpu, "material textures", (0..).zip(&inputs)).bind_group
}
