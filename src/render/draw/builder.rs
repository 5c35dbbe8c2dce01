//! Building a draw list: culling each instance's parts, and queueing the rest for their passes.

use std::sync::Arc;

use glam::{DMat4, Vec4};

use super::call::{DrawCall, PipelineKey};
use super::features::FeatureChooser;
use super::list::DrawQueues;
use super::small_triangles::SmallTriangleCuller;
use super::sort::{SortedTriangles, instances_back_to_front};
use super::uniforms::{FrameUniform, InstanceUniform};
use super::{DrawList, DrawStats, ListKind};
use crate::geometry::Primitive;
use crate::render::context::ViewContext;
use crate::render::gpu::{Features, Gpu, RenderError, UniformArray, bind_group, buffer_from_slice};
use crate::render::resources::{DrawRange, GpuMesh, GpuModel, Lod, MeshLayouts, ModelCache, map_features, part_edges};
use crate::scene::Instance;
use crate::settings::Cull;
use crate::viewing::clip::Planes;
use crate::viewing::{DepthRange, faces};

const SELECTION_COLOUR: Vec4 = Vec4::new(0.36, 0.15, 0.01, 0.4);
const DARK_EDGE_COLOUR: Vec4 = Vec4::new(0.006, 0.008, 0.014, 0.85);
const LIGHT_EDGE_COLOUR: Vec4 = Vec4::new(0.72, 0.76, 0.82, 1.0);

pub fn build_draw_list(
    gpu: &Gpu,
    layouts: &MeshLayouts,
    models: &mut ModelCache,
    context: &ViewContext<'_>,
    kind: ListKind,
) -> Result<DrawList, RenderError> {
    models.free_unused();
    let mut list = PartialList::default();
    for instance in instances_back_to_front(context) {
        let shown_parts = cull_parts(context, instance, &mut list.stats);
        if shown_parts.contains(&true) {
            let gpu_model = models.get(gpu, layouts, instance.model)?;
            let lod = instance.model.level_for(context.options.detail);
            InstanceBuilder { gpu, context, kind, instance, gpu_model, shown_parts, lod }.add_to(&mut list)?;
        }
    }
    let frame = buffer_from_slice(gpu, "frame", wgpu::BufferUsages::UNIFORM, &[FrameUniform::of(context)])?;
    let instances = UniformArray::new(gpu, "instances", &list.instances)?;
    let bind_group = bind_group(gpu, "frame", &layouts.frame, &[frame.as_entire_binding(), instances.binding()]);
    Ok(DrawList { stats: list.final_stats(), queues: list.queues, instances, bind_group })
}

/// Which parts are neither hidden nor outside the frustum.
fn cull_parts(context: &ViewContext<'_>, instance: &Instance<'_>, stats: &mut DrawStats) -> Vec<bool> {
    let clip_from_model = context.view.clip_from_world(DepthRange::WebGpu) * instance.world_from_model;
    let planes = Planes::new(DepthRange::WebGpu).seen_from(clip_from_model);
    let mut shown = vec![false; instance.model.parts.len()];
    for (index, part) in instance.model.parts.iter().enumerate() {
        if !instance.node.shows_part(index as u32) {
            continue;
        }
        if context.warp.is_none() && planes.exclude(&part.bounds) {
            stats.parts_culled += 1;
        } else {
            stats.parts_drawn += 1;
            shown[index] = true;
        }
    }
    shown
}

#[derive(Default)]
struct PartialList {
    queues: DrawQueues,
    instances: Vec<InstanceUniform>,
    stats: DrawStats,
}

impl PartialList {
    fn add_instance(&mut self, uniform: InstanceUniform) -> u32 {
        self.instances.push(uniform);
        self.instances.len() as u32 - 1
    }

    fn final_stats(&self) -> DrawStats {
        let DrawQueues { opaque, translucent, marks } = &self.queues;
        let mut stats = DrawStats { draw_calls: opaque.len() + translucent.len() + marks.len(), ..self.stats };
        for call in opaque.iter().chain(translucent) {
            let is_drawn_twice = call.key.features.contains(Features::OPAQUE_TEXELS_ONLY);
            if call.key.primitive == Primitive::Triangle && !is_drawn_twice {
                stats.triangles += call.range.len() / 3;
            }
        }
        stats
    }
}

/// One instance on its way into the list.
struct InstanceBuilder<'a> {
    gpu: &'a Gpu,
    context: &'a ViewContext<'a>,
    kind: ListKind,
    instance: &'a Instance<'a>,
    gpu_model: &'a mut GpuModel,
    shown_parts: Vec<bool>,
    lod: Lod,
}

impl<'a> InstanceBuilder<'a> {
    fn add_to(mut self, list: &mut PartialList) -> Result<(), RenderError> {
        let picture = self.context.picture();
        let is_colour = self.kind == ListKind::Colour;
        let edges_on_dark = picture.wireframe && !picture.background.is_light();
        let uniform = list.add_instance(self.uniform(if edges_on_dark { LIGHT_EDGE_COLOUR } else { DARK_EDGE_COLOUR }));
        for primitive in Primitive::ALL {
            let is_replaced_by_edges = primitive == Primitive::Triangle && picture.wireframe && is_colour;
            if self.instance.model.mesh.count(primitive) > 0 && !is_replaced_by_edges {
                self.add_elements(list, primitive, uniform)?;
            }
        }
        if (picture.wireframe || picture.edges) && is_colour {
            self.add_edges(list, uniform)?;
        }
        Ok(())
    }

    fn add_elements(&mut self, list: &mut PartialList, primitive: Primitive, uniform: u32) -> Result<(), RenderError> {
        let materials = Arc::clone(self.gpu_model.materials());
        let chooser = self.chooser(primitive);
        let features: Vec<Features> = materials.all().iter().map(|material| chooser.for_material(material)).collect();
        let any_blends = features.iter().any(|features| features.contains(Features::BLEND));
        let mesh = self.element_mesh(primitive, any_blends, &mut list.stats)?;

        let features_of = |range: &DrawRange| features[range.material as usize];
        let kind = self.kind;
        let blends = |range: &DrawRange| kind == ListKind::Colour && features_of(range).contains(Features::BLEND);
        self.queue(&mut list.queues.opaque, &mesh, uniform, |range| {
            if !self.shows(range) {
                None
            } else if !blends(range) {
                Some(features_of(range))
            } else if materials.get(range.material).has_opaque_texels {
                // These hide things properly, whatever the sorting does.
                Some((features_of(range) - Features::BLEND) | Features::OPAQUE_TEXELS_ONLY)
            } else {
                None
            }
        });

        if primitive != Primitive::Triangle {
            let choose = |range: &DrawRange| (self.shows(range) && blends(range)).then(|| features_of(range));
            self.queue(&mut list.queues.translucent, &mesh, uniform, choose);
        } else if mesh.ranges().any(|range| self.shows(range) && blends(range)) {
            let sorted = self.sorted_translucent_mesh()?;
            self.queue(&mut list.queues.translucent, &sorted, uniform, |range| Some(features_of(range)));
        }

        if let Some(part) = self.selected_part() {
            let uniform = list.add_instance(self.uniform(SELECTION_COLOUR));
            let choose = |range: &DrawRange| (range.part == part && self.shows(range)).then(|| chooser.for_marks());
            self.queue(&mut list.queues.marks, &mesh, uniform, choose);
        }
        Ok(())
    }

    fn add_edges(&mut self, list: &mut PartialList, uniform: u32) -> Result<(), RenderError> {
        let model = self.instance.model;
        let cull = self.context.picture().cull;
        let mesh = if cull == Cull::None {
            self.gpu_model.edges(model, self.lod)?
        } else {
            // The hardware cannot cull lines.
            let eye = self.view_from_model().inverse() * self.context.view.frustum.centre_of_projection();
            let survives = |corners: &[u32]| {
                !cull.removes(faces(model.mesh.area_vector(corners), model.mesh.position(corners[0]), eye))
            };
            self.gpu_model.upload_edges(model, &part_edges(model, self.lod, survives))?
        };
        let features = self.chooser(Primitive::Segment).for_marks();
        self.queue(&mut list.queues.marks, &mesh, uniform, |range| self.shows(range).then_some(features));
        Ok(())
    }

    fn element_mesh(
        &mut self,
        primitive: Primitive,
        any_blends: bool,
        stats: &mut DrawStats,
    ) -> Result<Arc<GpuMesh>, RenderError> {
        let model = self.instance.model;
        if primitive != Primitive::Triangle {
            return self.gpu_model.elements(model, primitive, None);
        }
        let samples = if self.kind == ListKind::Colour { self.context.picture().samples } else { 1 };
        if self.lod.is_none()
            && !any_blends
            && let Some(culler) = SmallTriangleCuller::new(self.gpu, self.context, self.instance, samples)
        {
            let mut ranges = self.gpu_model.index_ranges(model, primitive, None);
            ranges.retain(|range| self.shown_parts[range.part as usize]);
            let survivors = culler.cull(&model.mesh, &ranges);
            for (range, kept) in ranges.iter_mut().zip(&survivors) {
                // They count as drawn, as they would on any other device.
                stats.triangles += (range.indices.len() - kept.len()) / 3;
                range.indices = kept;
            }
            return self.gpu_model.upload_batched(model, primitive, ranges);
        }
        self.gpu_model.elements(model, primitive, self.lod)
    }

    fn sorted_translucent_mesh(&mut self) -> Result<Arc<GpuMesh>, RenderError> {
        let model = self.instance.model;
        let materials = self.gpu_model.materials();
        let mut ranges = self.gpu_model.index_ranges(model, Primitive::Triangle, self.lod);
        ranges.retain(|range| self.shown_parts[range.part as usize]);
        ranges.retain(|range| materials.get(range.material).features.contains(Features::BLEND));
        let forward = -self.view_from_model().row(2).truncate();
        let sorted = SortedTriangles::back_to_front(model, &ranges, forward, materials.all().len());
        self.gpu_model.upload_in_order(model, Primitive::Triangle, &sorted.ranges())
    }

    /// Queues the ranges for which `choose` gives features, joining those that follow each other.
    fn queue(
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
                let DrawRange { material, range, .. } = draw_range;
                match calls[first_call..].last_mut() {
                    Some(last) if last.material == *material && last.range.end == range.start => {
                        last.range.end = range.end
                    }
                    _ => calls.push(DrawCall {
                        key: self.pipeline_key(mesh.primitive, features, *material),
                        mesh: Arc::clone(mesh),
                        chunk,
                        range: range.clone(),
                        materials: Arc::clone(self.gpu_model.materials()),
                        material: *material,
                        instance,
                    }),
                }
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
            under_lines: false,
        };
        if features.intersects(map_features()) {
            key.bound_maps = self.gpu_model.materials().get(material).features & map_features();
        }
        if primitive == Primitive::Triangle {
            let picture = self.context.picture();
            let mesh = &self.instance.model.mesh;
            let has_lines = picture.edges || !mesh.segments.is_empty() || !mesh.points.is_empty();
            key.cull = picture.cull;
            key.mirrored = (self.context.stage_from_world() * self.instance.world_from_model).determinant() < 0.0;
            key.under_lines = has_lines && self.kind == ListKind::Colour;
        }
        key
    }

    fn chooser(&self, primitive: Primitive) -> FeatureChooser<'a> {
        FeatureChooser { context: self.context, kind: self.kind, mesh: &self.instance.model.mesh, primitive }
    }

    fn uniform(&self, mark_colour: Vec4) -> InstanceUniform {
        InstanceUniform::of(self.context, self.instance, self.gpu_model.space(), mark_colour)
    }

    fn shows(&self, range: &DrawRange) -> bool {
        self.shown_parts[range.part as usize]
    }

    fn selected_part(&self) -> Option<u32> {
        let (node, part) = self.context.options.selection?;
        (node == self.instance.index && self.kind == ListKind::Colour).then_some(part)
    }

    fn view_from_model(&self) -> DMat4 {
        self.context.view.view_from_world * self.context.stage_from_world() * self.instance.world_from_model
    }
}
