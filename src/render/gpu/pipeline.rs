//! Render pipelines, each compiled when it is first needed.

use std::collections::HashMap;
use std::hash::Hash;
use std::sync::{Arc, OnceLock};

use wgpu::{BlendState, ColorWrites, CompareFunction, TextureFormat};

use super::{Compiling, DepthScheme, Gpu, Shader};

/// The formats of the attachments that a pipeline draws into.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TargetState {
    pub format: TextureFormat,
    pub samples: u32,
    pub depth: Option<DepthScheme>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum DepthTest {
    Off,
    ReadOnly,
    ReadWrite,
    /// Passes only behind what has been drawn.
    Behind,
}

/// The choices in which one of our pipelines differs from another.
pub struct PipelineDescriptor {
    pub shader: Shader,
    pub vertex_entry: &'static str,
    pub fragment_entry: &'static str,
    /// `None` for a group that the shader skips.
    pub bind_groups: Vec<Option<wgpu::BindGroupLayout>>,
    pub vertex_buffers: Vec<wgpu::VertexBufferLayout<'static>>,
    pub primitive: wgpu::PrimitiveState,
    pub blend: Option<BlendState>,
    pub write_mask: ColorWrites,
    pub alpha_to_coverage: bool,
    pub depth_test: DepthTest,
    pub stencil: wgpu::StencilState,
    /// Positive values push away from the eye, whichever way depth runs.
    pub depth_bias: wgpu::DepthBiasState,
}

impl PipelineDescriptor {
    /// Triangles with no vertex buffers, no blending and no depth test.
    pub fn new(shader: Shader, bind_groups: Vec<wgpu::BindGroupLayout>) -> Self {
        Self {
            shader,
            vertex_entry: "vertex_main",
            fragment_entry: "fragment_main",
            bind_groups: bind_groups.into_iter().map(Some).collect(),
            vertex_buffers: Vec::new(),
            primitive: wgpu::PrimitiveState::default(),
            blend: None,
            write_mask: ColorWrites::ALL,
            alpha_to_coverage: false,
            depth_test: DepthTest::Off,
            stencil: wgpu::StencilState::default(),
            depth_bias: wgpu::DepthBiasState::default(),
        }
    }

    fn depth_state(&self, scheme: DepthScheme) -> wgpu::DepthStencilState {
        let compare = match self.depth_test {
            DepthTest::Off => CompareFunction::Always,
            DepthTest::ReadOnly | DepthTest::ReadWrite => scheme.nearer(),
            DepthTest::Behind => scheme.farther(),
        };
        wgpu::DepthStencilState {
            format: scheme.format,
            depth_write_enabled: Some(self.depth_test == DepthTest::ReadWrite),
            depth_compare: Some(compare),
            stencil: self.stencil.clone(),
            bias: wgpu::DepthBiasState {
                constant: self.depth_bias.constant * scheme.away(),
                slope_scale: self.depth_bias.slope_scale * scheme.away() as f32,
                clamp: 0.0,
            },
        }
    }

    fn compile(&self, device: &wgpu::Device, pass: &str, target: TargetState) -> wgpu::RenderPipeline {
        let features: Vec<&str> = self.shader.features.iter_names().map(|(name, _)| name).collect();
        let label = format!("{pass} [{}]", features.join(" "));
        log::debug!("compiling the pipeline {label}");
        let source = wgpu::ShaderSource::Wgsl(self.shader.source().into());
        let module =
            device.create_shader_module(wgpu::ShaderModuleDescriptor { label: Some(self.shader.file), source });
        let bind_groups: Vec<_> = self.bind_groups.iter().map(Option::as_ref).collect();
        let layout = device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
            label: Some(pass),
            bind_group_layouts: &bind_groups,
            immediate_size: 0,
        });
        let vertex_buffers: Vec<_> = self.vertex_buffers.iter().cloned().map(Some).collect();
        let colour = wgpu::ColorTargetState { format: target.format, blend: self.blend, write_mask: self.write_mask };
        device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: Some(&label),
            layout: Some(&layout),
            vertex: wgpu::VertexState {
                module: &module,
                entry_point: Some(self.vertex_entry),
                compilation_options: Default::default(),
                buffers: &vertex_buffers,
            },
            primitive: self.primitive,
            depth_stencil: target.depth.map(|scheme| self.depth_state(scheme)),
            multisample: wgpu::MultisampleState {
                count: target.samples,
                alpha_to_coverage_enabled: self.alpha_to_coverage,
                ..Default::default()
            },
            fragment: Some(wgpu::FragmentState {
                module: &module,
                entry_point: Some(self.fragment_entry),
                compilation_options: Default::default(),
                targets: &[Some(colour)],
            }),
            multiview_mask: None,
            cache: None,
        })
    }
}

/// A pipeline, and the mode in which it was last asked for.
type Entry = (Arc<OnceLock<wgpu::RenderPipeline>>, Compiling);

/// The pipelines of one pass, by whatever key tells its variants apart.
pub struct PipelineCache<Key> {
    gpu: Gpu,
    pass: &'static str,
    compiled: HashMap<(Key, TargetState), Entry>,
}

impl<Key: Hash + Eq> PipelineCache<Key> {
    pub fn new(gpu: &Gpu, pass: &'static str) -> Self {
        Self { gpu: gpu.clone(), pass, compiled: HashMap::new() }
    }

    /// Sets a pipeline. One that is only ordered leaves the pass without any, and [`Gpu::submit`] then discards the pass.
    pub fn bind(
        &mut self,
        pass: &mut wgpu::RenderPass<'_>,
        key: Key,
        target: TargetState,
        describe: impl FnOnce() -> PipelineDescriptor,
    ) {
        let (slot, asked_in) = self.compiled.entry((key, target)).or_default();
        if let Some(pipeline) = slot.get() {
            pass.set_pipeline(pipeline);
            return;
        }
        self.gpu.note_preparation();
        let (descriptor, device, label) = (describe(), self.gpu.device.clone(), self.pass);
        let compile = move || descriptor.compile(&device, label, target);
        let mode = self.gpu.compiler.mode();
        // OpenGL has one context, which a second thread would only keep from the first.
        if mode == Compiling::Wait || self.gpu.info.backend == wgpu::Backend::Gl {
            pass.set_pipeline(slot.get_or_init(compile));
            return;
        }
        let slot = Arc::downgrade(slot);
        let is_new_order = std::mem::replace(asked_in, mode) != mode;
        self.gpu.compiler.miss(is_new_order.then_some(move || {
            if let Some(slot) = slot.upgrade() {
                slot.get_or_init(compile);
            }
        }));
    }
}
