//! Making draw calls of the ranges of a batch's meshes.

use std::ops::Range;
use std::sync::Arc;

use super::ListKind;
use super::call::{DrawCall, PipelineKey};
use super::features::FeatureChooser;
use super::instance_data::BatchRecords;
use super::runs::InstanceRun;
use crate::geometry::Primitive;
use crate::render::clearance::clearance;
use crate::render::context::ViewContext;
use crate::render::gpu::Features;
use crate::render::resources::{DrawRange, GpuMaterial, GpuMaterials, GpuMesh, MAP_FEATURES};
use crate::scene::{Instance, Underlay};
use crate::settings::Cull;

pub struct CallMaker<'a> {
    pub context: &'a ViewContext<'a>,
    pub kind: ListKind,
    /// Any instance of the batch.
    pub instance: &'a Instance,
    pub materials: Arc<GpuMaterials>,
    pub records: BatchRecords,
    /// So many culled triangles are drawn all the same, where that saves a call.
    pub spare_triangles: usize,
}

impl CallMaker<'_> {
    pub fn chooser(&self, primitive: Primitive) -> FeatureChooser<'_> {
        FeatureChooser { context: self.context, kind: self.kind, mesh: &self.instance.model.mesh, primitive }
    }

    /// Queues what a run shows of a mesh, in the materials for which `choose` gives features.
    pub fn queue(
        &self,
        calls: &mut Vec<DrawCall>,
        mesh: &Arc<GpuMesh>,
        run: &InstanceRun<'_>,
        choose: impl Fn(&GpuMaterial) -> Option<Features>,
    ) {
        let records_of = |range: &DrawRange| {
            let slots = range.slot.map_or(run.slots.clone(), |slot| slot..slot + 1);
            self.records.of(slots, range.part)
        };
        let mut underlays = self.context.world.underlays(self.instance.id);
        if mesh.primitive != Primitive::Triangle || !matches!(self.kind, ListKind::Colour | ListKind::Attributes) {
            underlays = &[];
        }
        // One call can span such ranges, and whatever culling took from between them.
        let can_join = |a: &DrawRange, b: &DrawRange| {
            let are_shown = self.instance.shows_part(a.part) && self.instance.shows_part(b.part);
            let are_alike = a.material == b.material && self.steps_back(a, underlays) == self.steps_back(b, underlays);
            are_alike && a.range.end == b.range.start && are_shown && records_of(a) == records_of(b)
        };
        for (chunk, buffers) in mesh.chunks.iter().enumerate() {
            for ranges in buffers.ranges.chunk_by(can_join) {
                let material = ranges[0].material;
                let Some(features) = choose(self.materials.get(material)) else { continue };
                let steps_back = self.steps_back(&ranges[0], underlays);
                let key = PipelineKey { steps_back, ..self.pipeline_key(mesh.primitive, features, material) };
                self.visit_visible(ranges, run, |elements| {
                    let materials = Arc::clone(&self.materials);
                    let records = records_of(&ranges[0]);
                    calls.push(DrawCall {
                        key,
                        mesh: Arc::clone(mesh),
                        chunk,
                        elements,
                        materials,
                        material,
                        records,
                        is_second_side: false,
                    });
                });
            }
        }
    }

    fn steps_back(&self, range: &DrawRange, underlays: &[Underlay]) -> i8 {
        let from_part = &underlays[underlays.partition_point(|underlay| underlay.part < range.part)..];
        let of_part = from_part.iter().take_while(|underlay| underlay.part == range.part);
        let has_material = |underlay: &&Underlay| {
            self.materials.merged_index(&self.instance.model.runs[underlay.run]) == range.material
        };
        of_part.filter(has_material).map(|underlay| underlay.steps as i8).max().unwrap_or(0)
    }

    /// Visits the stretches of these adjoining ranges that are to be drawn.
    fn visit_visible(&self, ranges: &[DrawRange], run: &InstanceRun<'_>, mut visit: impl FnMut(Range<u32>)) {
        let mut stretch: Option<Range<u32>> = None;
        let mut add = |piece: Range<u32>| match &mut stretch {
            Some(stretch) if (piece.start - stretch.end) as usize <= self.spare_triangles * 3 => {
                stretch.end = piece.end
            }
            _ => stretch.replace(piece).into_iter().for_each(&mut visit),
        };
        for DrawRange { range, source, .. } in
            ranges.iter().filter(|range| run.visible.has_part(self.instance, range.part))
        {
            let Some(source) = *source else {
                add(range.clone());
                continue;
            };
            let in_chunk = |index: usize| range.start + (index - source) as u32;
            run.visible
                .visit_blocks(source..source + range.len(), |piece| add(in_chunk(piece.start)..in_chunk(piece.end)));
        }
        stretch.into_iter().for_each(visit);
    }

    fn pipeline_key(&self, primitive: Primitive, mut features: Features, material: u32) -> PipelineKey {
        let material = self.materials.get(material);
        // Each sprite or wide segment is an instance already. A lone instance is quicker as a uniform.
        let has_own_instances = features.intersects(Features::POINT_SPRITES | Features::WIDE_LINES);
        features.set(Features::INSTANCED, !has_own_instances && self.context.world.instances.len() > 1);
        let mut key = PipelineKey {
            features,
            bound_maps: Features::empty(),
            primitive,
            cull: Cull::None,
            mirrored: false,
            clearance: 0,
            steps_back: 0,
        };
        if features.intersects(MAP_FEATURES) {
            key.bound_maps = material.features & MAP_FEATURES;
        }
        if primitive == Primitive::Triangle {
            let is_stage_mirrored =
                self.context.warp.as_ref().is_some_and(|warp| warp.stage_from_world.determinant() < 0.0);
            key.cull = self.context.picture().cull_for(material.single_sided);
            key.mirrored = self.instance.is_mirrored() != is_stage_mirrored;
            if self.kind == ListKind::Colour {
                key.clearance = clearance(self.context, &self.instance.model);
            }
        }
        key
    }
}
