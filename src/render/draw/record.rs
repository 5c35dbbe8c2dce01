//! Recording draw calls into a render pass.

use wgpu::{PrimitiveTopology, RenderPass};

use super::DrawList;
use super::call::{DrawCall, PipelineKey};
use crate::geometry::Primitive;
use crate::render::gpu::{DepthTest, Features, Gpu, PipelineCache, PipelineDescriptor, Shader, TargetState};
use crate::render::resources::{GpuMesh, MeshLayouts, texture_slot_declarations};
use crate::settings::Cull;

const UNDER_LINES_BIAS: wgpu::DepthBiasState = wgpu::DepthBiasState { constant: 8, slope_scale: 1.5, clamp: 0.0 };

/// What a pass decides about its pipelines. The rest comes from each call's [`PipelineKey`].
pub struct MeshState {
    pub label: &'static str,
    pub shader: &'static str,
    pub blend: Option<wgpu::BlendState>,
    pub depth_test: DepthTest,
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

    pub fn record(&mut self, pass: &mut RenderPass<'_>, target: TargetState, list: &DrawList, calls: &[DrawCall]) {
        if calls.is_empty() {
            return;
        }
        pass.push_debug_group(self.state.label);
        let mut previous: Option<&DrawCall> = None;
        for call in calls {
            let chunk = &call.mesh.chunks[call.chunk];
            if !previous.is_some_and(|previous| call.shares_state_with(previous)) {
                pass.set_pipeline(self.cache.get(call.key, target, || describe(&self.state, &self.layouts, call.key)));
                chunk.bind(pass, call.key.features);
            }
            pass.set_bind_group(0, &list.bind_group, &[list.instances.offset_of(call.instance)]);
            call.materials.bind(pass, call.material, !call.key.bound_maps.is_empty());
            chunk.draw(pass, call.key.features, call.range.clone());
            previous = Some(call);
        }
        pass.pop_debug_group();
    }
}

fn describe(state: &MeshState, layouts: &MeshLayouts, key: PipelineKey) -> PipelineDescriptor {
    let texture_slots = texture_slot_declarations(key.bound_maps);
    let mut bind_groups = vec![layouts.frame.clone(), layouts.material.clone()];
    if !key.bound_maps.is_empty() {
        bind_groups.push(layouts.textures(key.bound_maps));
    }
    PipelineDescriptor {
        vertex_buffers: GpuMesh::vertex_layouts(key.features),
        primitive: primitive_state(key),
        blend: state.blend,
        depth_test: state.depth_test,
        depth_bias: if key.under_lines { UNDER_LINES_BIAS } else { Default::default() },
        ..PipelineDescriptor::new(Shader { file: state.shader, features: key.features, texture_slots }, bind_groups)
    }
}

fn primitive_state(key: PipelineKey) -> wgpu::PrimitiveState {
    let topology = match key.primitive {
        Primitive::Triangle => PrimitiveTopology::TriangleList,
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
