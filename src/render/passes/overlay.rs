//! The lines, dots and fills of an [`Overlay`], blended into the frame's colour.

use crate::render::gpu::{
    DepthTest, Features, Gpu, PipelineCache, PipelineDescriptor, RenderError, Shader, TargetState, buffer_from_slice,
};
use crate::render::overlay::{Overlay, OverlayVertex};

const ATTRIBUTES: &[wgpu::VertexAttribute] = &wgpu::vertex_attr_array![0 => Float32x3, 1 => Float32x3, 2 => Unorm8x4];

pub struct OverlayBuffers {
    /// What the model can hide, such as the grid.
    pub in_scene: Option<wgpu::Buffer>,
    pub on_top: Option<wgpu::Buffer>,
}

pub struct OverlayPass {
    gpu: Gpu,
    pipelines: PipelineCache<DepthTest>,
}

impl OverlayPass {
    pub fn new(gpu: &Gpu) -> Self {
        Self { gpu: gpu.clone(), pipelines: PipelineCache::new(gpu, "overlay") }
    }

    pub fn upload(&self, overlay: &Overlay) -> Result<OverlayBuffers, RenderError> {
        let upload = |vertices: &[OverlayVertex]| {
            if vertices.is_empty() {
                return Ok(None);
            }
            buffer_from_slice(&self.gpu, "overlay", wgpu::BufferUsages::VERTEX, vertices).map(Some)
        };
        Ok(OverlayBuffers { in_scene: upload(&overlay.in_scene)?, on_top: upload(&overlay.on_top)? })
    }

    pub fn record(
        &mut self,
        pass: &mut wgpu::RenderPass<'_>,
        target: TargetState,
        vertices: Option<&wgpu::Buffer>,
        test: DepthTest,
    ) {
        let Some(vertices) = vertices else { return };
        let array_stride = size_of::<OverlayVertex>() as u64;
        let step_mode = wgpu::VertexStepMode::Vertex;
        self.pipelines.bind(pass, test, target, || PipelineDescriptor {
            vertex_buffers: vec![wgpu::VertexBufferLayout { array_stride, step_mode, attributes: ATTRIBUTES }],
            blend: Some(wgpu::BlendState::PREMULTIPLIED_ALPHA_BLENDING),
            depth_test: test,
            ..PipelineDescriptor::new(Shader::new("overlay.wgsl", Features::empty()), Vec::new())
        });
        pass.set_vertex_buffer(0, vertices.slice(..));
        pass.draw(0..(vertices.size() / array_stride) as u32, 0..1);
    }
}
