//! The passes that measure ambient occlusion.

use glam::dvec4;
use wgpu::BindingResource::TextureView;

use super::pipelines::{Job, Output};
use super::targets::{Purpose, begin_pass};
use super::{RenderError, Renderer, ViewContext, uniforms};

/// How far a surface looks for others, as a share of the scene's radius.
const REACH: f32 = 0.14;

impl Renderer {
    /// Gives the bindings with which the main pass applies the result.
    pub(super) fn measure_occlusion(&mut self, shot: &ViewContext<'_>) -> Result<wgpu::BindGroup, RenderError> {
        let distances = self.draw_distances(shot)?.create_view(&Default::default());
        let (frustum, unit) = (&shot.view.frustum, shot.world_rebase().unit);
        let window =
            dvec4(frustum.low.x, frustum.high.y, frustum.high.x - frustum.low.x, frustum.low.y - frustum.high.y);
        let uniform = uniforms::Occlusion {
            window: (window / if frustum.is_parallel() { unit } else { 1.0 }).as_vec4(),
            converging: f32::from(!frustum.is_parallel()),
            reach: REACH,
            shrink: (1.0 / unit) as f32,
            unused: 0.0,
        };
        let (gpu, output) = (&self.gpu, Output { format: wgpu::TextureFormat::R8Unorm, samples: 1, depth: None });
        let uniform = gpu.buffer_of(wgpu::BufferUsages::UNIFORM, &[uniform])?;
        let measured = self.targets.get(gpu, Purpose::Attachment, shot.view.size, output.format, 1);
        let measured_view = measured.create_view(&Default::default());
        let resources = [uniform.as_entire_binding(), TextureView(&distances), TextureView(&measured_view)];

        let mut encoder = gpu.device.create_command_encoder(&Default::default());
        let mut pass = begin_pass(&mut encoder, &measured, Some(wgpu::Color::WHITE), None, None);
        pass.set_pipeline(self.pipelines.get(Job::MeasureOcclusion, output));
        pass.set_bind_group(0, &gpu.bind(&self.pipelines.layouts.measure_occlusion, &resources[..2]), &[]);
        pass.draw(0..3, 0..1);
        drop(pass);
        gpu.queue.submit([encoder.finish()]);
        Ok(gpu.bind(&self.pipelines.layouts.apply_occlusion, &resources))
    }
}
