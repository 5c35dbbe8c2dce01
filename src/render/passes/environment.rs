//! Hands the environment's textures to lit surfaces. It draws nothing itself.

use std::sync::Arc;

use bytemuck::{Pod, Zeroable};
use glam::Vec4;

use crate::render::context::ViewContext;
use crate::render::draw::PassInputs;
use crate::render::gpu::{Features, Gpu, Input, RenderError};
use crate::render::resources::{FilteredAtlas, panorama_sampler, upload_panorama};
use crate::scene::environment::{EnvironmentMap, FILTERED_LEVELS};

/// Mirrors `Environment` in mesh/environment.wgsl.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct EnvironmentUniform {
    pub map_from_world: [Vec4; 3],
    pub scale: f32,
    pub phong_gain: f32,
    pub padding: [f32; 2],
    pub levels: [Vec4; FILTERED_LEVELS],
}

struct GpuEnvironment {
    map: Arc<EnvironmentMap>,
    sharp: wgpu::TextureView,
    filtered: FilteredAtlas,
}

pub struct EnvironmentPass {
    gpu: Gpu,
    uploaded: Option<GpuEnvironment>,
}

impl EnvironmentPass {
    pub fn new(gpu: &Gpu) -> Self {
        Self { gpu: gpu.clone(), uploaded: None }
    }

    pub fn inputs(&mut self, context: &ViewContext<'_>) -> Result<Option<PassInputs>, RenderError> {
        let Some(environment) = &context.environment else { return Ok(None) };
        let map = &environment.map;
        let uploaded = match self.uploaded.take() {
            Some(uploaded) if Arc::ptr_eq(&uploaded.map, map) => uploaded,
            _ => GpuEnvironment {
                map: Arc::clone(map),
                sharp: upload_panorama(&self.gpu, "sharp environment", &map.sharp, map.unit)?,
                filtered: FilteredAtlas::new(&self.gpu, &map.filtered, map.unit),
            },
        };
        let uploaded = self.uploaded.insert(uploaded);
        let rotation = environment.map_from_world.as_mat3();
        let uniform = EnvironmentUniform {
            map_from_world: [0, 1, 2].map(|column| rotation.col(column).extend(0.0)),
            scale: environment.texel_scale(),
            phong_gain: environment.phong_gain(),
            padding: [0.0; 2],
            levels: std::array::from_fn(|index| uploaded.filtered.levels[index]),
        };
        let inputs = [
            Input::uniform(&self.gpu, "environment", uniform)?,
            Input::Texture(uploaded.sharp.clone()),
            Input::Texture(uploaded.filtered.view.clone()),
            panorama_sampler(&self.gpu),
        ];
        let mut features = Features::ENVIRONMENT;
        features.set(Features::PHONG_ENVIRONMENT, environment.lights_phong());
        Ok(Some(PassInputs::new(&self.gpu, "environment", features, inputs)))
    }
}
