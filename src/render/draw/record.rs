//! Recording draw calls into a render pass.

use std::sync::Arc;

use wgpu::{BlendState, ColorWrites, DepthBiasState, PrimitiveTopology, RenderPass, StencilFaceState};

use super::call::{DrawCall, PipelineKey};
use super::instance_data::InstanceRecord;
use super::{DrawList, PassInputs};
use crate::geometry::Primitive;
use crate::render::clearance::{COPLANAR_BIAS, UNDER_LINES_BIAS};
use crate::render::gpu::{DepthTest, Features, Gpu, PipelineCache, PipelineDescriptor, Shader, TargetState};
use crate::render::resources::{GpuMesh, MeshLayouts, texture_slot_declarations};
use crate::settings::Cull;

/// What a pass decides about its pipelines. The rest comes from each call's [`PipelineKey`].
pub struct MeshState {
    pub label: &'static str,
    pub shader: &'static str,
    /// Of a call's features, those that the shader has a use for.
    pub features: Features,
    pub blend: Option<BlendState>,
    pub write_mask: ColorWrites,
    pub depth_test: DepthTest,
    /// For front faces and for back faces.
    pub stencil: [StencilFaceState; 2],
}

impl MeshState {
    pub const fn opaque(label: &'static str, shader: &'static str) -> Self {
        Self {
            label,
            shader,
            features: Features::all(),
            blend: None,
            write_mask: ColorWrites::ALL,
            depth_test: DepthTest::ReadWrite,
            stencil: [StencilFaceState::IGNORE; 2],
        }
    }

    pub const fn blended(label: &'static str, shader: &'static str) -> Self {
        let blend = Some(BlendState::PREMULTIPLIED_ALPHA_BLENDING);
        Self { blend, depth_test: DepthTest::ReadOnly, ..Self::opaque(label, shader) }
    }
}

/// The pipelines of one pass over meshes.
pub struct MeshPipelines {
    state: MeshState,
    layouts: MeshLayouts,
    cache: PipelineCache<PipelineKey>,
}

impl MeshPipelines {
    pub fn new(gpu: &Gpu, layouts: &MeshLayouts, state: MeshState) -> Self {
        Self { cache: PipelineCache::new(gpu, state.label), layouts: layouts.clone(), state }
    }

    pub fn record(
        &mut self,
        pass: &mut RenderPass<'_>,
        target: TargetState,
        list: &DrawList,
        calls: &[DrawCall],
        inputs: Option<&PassInputs>,
    ) {
        if calls.is_empty() {
            return;
        }
        pass.push_debug_group(self.state.label);
        let mut input_features = Features::empty();
        if let Some(inputs) = inputs {
            pass.set_bind_group(3, &inputs.group.bind_group, &[]);
            input_features = inputs.features;
        }
        input_features.set(Features::MULTISAMPLED, target.samples > 1);
        pass.set_bind_group(0, &list.bind_group, &[0]);
        // Only what differs from the call before is bound.
        let mut previous: Option<&DrawCall> = None;
        for call in calls {
            let chunk = &call.mesh.chunks[call.chunk];
            let key = PipelineKey { features: (call.key.features & self.state.features) | input_features, ..call.key };
            let same_pipeline = previous.filter(|previous| previous.key == call.key);
            if same_pipeline.is_none() {
                self.cache.bind(pass, key, target, || describe(&self.state, &self.layouts, key, inputs));
                if call.is_instanced() {
                    pass.set_vertex_buffer(0, list.instance_buffer.slice(..));
                }
            }
            if !same_pipeline.is_some_and(|previous| chunk.has_buffers_of(&previous.mesh.chunks[previous.chunk])) {
                chunk.bind(pass, key.features, call.is_instanced().into());
            }
            let has_same_material = |previous: &DrawCall| {
                previous.material == call.material && Arc::ptr_eq(&previous.materials, &call.materials)
            };
            if !same_pipeline.is_some_and(has_same_material) {
                call.materials.bind(pass, call.material, !key.bound_maps.is_empty());
            }
            if call.is_instanced() {
                chunk.draw(pass, key.features, call.elements.clone(), call.records.clone());
            } else {
                for record in call.records.clone() {
                    pass.set_bind_group(0, &list.bind_group, &[list.instance_uniforms.offset_of(record)]);
                    chunk.draw(pass, key.features, call.elements.clone(), 0..1);
                }
            }
            previous = Some(call);
        }
        pass.pop_debug_group();
    }
}

fn describe(
    state: &MeshState,
    layouts: &MeshLayouts,
    key: PipelineKey,
    inputs: Option<&PassInputs>,
) -> PipelineDescriptor {
    let shader =
        Shader { file: state.shader, features: key.features, texture_slots: texture_slot_declarations(key.bound_maps) };
    let [front, back] = state.stencil;
    let alpha_to_coverage = key.features.contains(Features::CUTOUT | Features::MULTISAMPLED);
    let mut vertex_buffers = GpuMesh::vertex_layouts(key.features);
    if key.features.contains(Features::INSTANCED) {
        vertex_buffers.insert(0, InstanceRecord::LAYOUT);
    }
    PipelineDescriptor {
        bind_groups: vec![
            Some(layouts.frame.clone()),
            Some(layouts.material.clone()),
            (!key.bound_maps.is_empty()).then(|| layouts.textures(key.bound_maps)),
            inputs.map(|inputs| inputs.group.layout.clone()),
        ],
        vertex_buffers,
        primitive: primitive_state(key),
        blend: state.blend,
        // The samples that it covers are opaque, whatever alpha chose them.
        write_mask: if alpha_to_coverage { state.write_mask - ColorWrites::ALPHA } else { state.write_mask },
        alpha_to_coverage,
        depth_test: state.depth_test,
        depth_bias: depth_bias(key),
        stencil: wgpu::StencilState { front, back, read_mask: u32::MAX, write_mask: u32::MAX },
        ..PipelineDescriptor::new(shader, Vec::new())
    }
}

fn depth_bias(key: PipelineKey) -> DepthBiasState {
    let mut bias = if key.clearance > 0 { UNDER_LINES_BIAS } else { DepthBiasState::default() };
    bias.slope_scale *= f32::from(key.clearance);
    bias.constant += COPLANAR_BIAS.constant * i32::from(key.steps_back);
    bias.slope_scale += COPLANAR_BIAS.slope_scale * f32::from(key.steps_back);
    bias
}

fn primitive_state(key: PipelineKey) -> wgpu::PrimitiveState {
    let topology = match key.primitive {
        Primitive::Triangle => PrimitiveTopology::TriangleList,
        Primitive::Segment if key.features.contains(Features::WIDE_LINES) => PrimitiveTopology::TriangleStrip,
        Primitive::Segment => PrimitiveTopology::LineList,
        Primitive::Point if key.features.contains(Features::POINT_SPRITES) => PrimitiveTopology::TriangleStrip,
        Primitive::Point => PrimitiveTopology::PointList,
    };
    let cull_mode = match key.cull {
        Cull::None => None,
        Cull::Back => Some(wgpu::Face::Back),
        Cull::Front => Some(wgpu::Face::Front),
    };
    let front_face = if key.mirrored { wgpu::FrontFace::Cw } else { wgpu::FrontFace::Ccw };
    wgpu::PrimitiveState { topology, front_face, cull_mode, ..Default::default() }
}
