//! Making draw calls of the ranges of an instance's meshes.

use std::sync::Arc;

use super::ListKind;
use super::call::{DrawCall, PipelineKey, Precedence};
use crate::geometry::Primitive;
use crate::render::clearance::clearance;
use crate::render::context::ViewContext;
use crate::render::culling::Shown;
use crate::render::gpu::Features;
use crate::render::resources::{DrawRange, GpuMaterials, GpuMesh, map_features};
use crate::scene::Instance;
use crate::settings::Cull;

pub struct Queuer<'a> {
    pub context: &'a ViewContext<'a>,
    pub kind: ListKind,
    pub instance: &'a Instance,
    pub shown: &'a Shown,
    pub materials: &'a Arc<GpuMaterials>,
}

impl Queuer<'_> {
    /// Queues the ranges for which `choose` gives features, joining those that follow each other.
    pub fn queue(
        &self,
        calls: &mut Vec<DrawCall>,
        mesh: &Arc<GpuMesh>,
        instance: u32,
        choose: impl Fn(&DrawRange) -> Option<Features>,
    ) {
        for (chunk, buffers) in mesh.chunks.iter().enumerate() {
            let first_call = calls.len();
            for draw_range in &buffers.ranges {
                let Some(features) = choose(draw_range) else { continue };
                let DrawRange { material, part, .. } = *draw_range;
                let instance = if self.kind == ListKind::Attributes { instance + part } else { instance };
                self.shown.visit_pieces(&self.instance.model, draw_range, |range, bounds| {
                    match calls[first_call..].last_mut() {
                        Some(last)
                            if last.material == material
                                && last.instance == instance
                                && last.range.end == range.start =>
                        {
                            last.range.end = range.end;
                            last.bounds = last.bounds.union(bounds);
                        }
                        _ => calls.push(DrawCall {
                            key: self.pipeline_key(mesh.primitive, features, material),
                            mesh: Arc::clone(mesh),
                            chunk,
                            range,
                            materials: Arc::clone(self.materials),
                            material,
                            instance,
                            copies: None,
                            survivors: None,
                            bounds,
                        }),
                    }
                });
            }
        }
    }

    fn pipeline_key(&self, primitive: Primitive, features: Features, material: u32) -> PipelineKey {
        let mut key = PipelineKey {
            features,
            bound_maps: Features::empty(),
            primitive,
            cull: Cull::None,
            mirrored: false,
            clearance: 0,
            precedence: Precedence::Even,
        };
        if features.intersects(map_features()) {
            key.bound_maps = self.materials.get(material).features & map_features();
        }
        if primitive == Primitive::Triangle {
            key.cull = self.context.picture().cull_for(self.materials.get(material).single_sided);
            key.mirrored = (self.context.stage_from_world() * self.instance.world_from_model).determinant() < 0.0;
            if self.kind == ListKind::Colour {
                key.clearance = clearance(self.context, &self.instance.model);
            }
        }
        key
    }
}

/// Splits the calls from `first` on into front faces, and back faces that are pushed just behind them.
pub fn let_front_faces_win(calls: &mut Vec<DrawCall>, first: usize) {
    for index in first..calls.len() {
        if calls[index].key.cull != Cull::None {
            continue;
        }
        let mut backs = calls[index].clone();
        backs.key.cull = Cull::Front;
        backs.key.precedence = Precedence::Yields;
        calls[index].key.cull = Cull::Back;
        calls.push(backs);
    }
}
