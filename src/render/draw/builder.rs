//! Building the draw list of a view, from batches and instance data that are kept between frames.

use std::sync::Arc;

use super::batch_calls::BatchCalls;
use super::batches::{Batch, Batches};
use super::call::DrawCall;
use super::call_maker::CallMaker;
use super::cap_sheet::cap_sheet;
use super::instance_data::InstanceData;
use super::list::DrawQueues;
use super::runs::{InstanceRun, RunFinder};
use super::uniforms::FrameUniform;
use super::{DrawList, DrawStats, ListKind};
use crate::render::context::ViewContext;
use crate::render::culling::{Culled, Visible};
use crate::render::gpu::{DepthScheme, Features, Gpu, RenderError, bind_group, buffer_from_slice};
use crate::render::resources::{MeshLayouts, ModelCache};
use crate::scene::Instance;

/// With more translucent instances than this, they are put in order but their triangles are not.
const MOST_INSTANCES_SORTED_BY_TRIANGLE: usize = 256;

pub struct ListBuilder {
    gpu: Gpu,
    layouts: MeshLayouts,
    pub models: ModelCache,
    /// Of the world that was drawn last.
    batches: Option<Batches>,
    /// For those batches: without ids, and with them.
    instance_data: [Option<InstanceData>; 2],
}

impl ListBuilder {
    pub fn new(gpu: &Gpu, layouts: &MeshLayouts) -> Self {
        let models = ModelCache::default();
        Self { gpu: gpu.clone(), layouts: layouts.clone(), models, batches: None, instance_data: [None, None] }
    }

    pub fn build(
        &mut self,
        context: &ViewContext<'_>,
        culled: &Culled,
        kind: ListKind,
    ) -> Result<DrawList, RenderError> {
        let gpu = self.gpu.clone();
        let frame_layout = self.layouts.frame.clone();
        let (batches, instance_data) = self.prepare(context, kind)?;
        let view = ViewBatches { gpu: &gpu, context, kind, batches, instance_data };
        let (queues, triangles) = view.queue_world(culled)?;

        let uniform_count = queues.all().filter(|call| !call.is_instanced()).map(|call| call.records.end).max();
        let instance_uniforms = instance_data.uniforms(&gpu, uniform_count.unwrap_or(0) as usize)?.clone();
        let frame = buffer_from_slice(&gpu, "frame", wgpu::BufferUsages::UNIFORM, &[FrameUniform::of(context)])?;
        let depth = DepthScheme::of(context.picture().depth_buffer);
        let draw_calls = queues.all().map(DrawCall::draw_count).sum();
        Ok(DrawList {
            instance_buffer: instance_data.vertex_buffer.clone(),
            bind_group: bind_group(
                &gpu,
                "frame",
                &frame_layout,
                [(0, frame.as_entire_binding()), (1, instance_uniforms.binding())],
            ),
            instance_uniforms,
            depth: if queues.cap.is_empty() { depth } else { depth.with_stencil(&gpu) },
            stats: DrawStats { culling: culled.stats, draw_calls, triangles, spending: None },
            queues,
        })
    }

    /// The translucent calls of the view's colour list, from back to front. `None` for a draft of many
    /// instances, which could not afford a call for each.
    pub fn sort_translucent(
        &mut self,
        context: &ViewContext<'_>,
        culled: &Culled,
    ) -> Result<Option<Vec<DrawCall>>, RenderError> {
        let gpu = &self.gpu.clone();
        let (batches, instance_data) = self.prepare(context, ListKind::Colour)?;
        ViewBatches { gpu, context, kind: ListKind::Colour, batches, instance_data }.sort_translucent(culled)
    }

    /// Makes the batches and the instance data again, if what they depend on has changed.
    fn prepare(
        &mut self,
        context: &ViewContext<'_>,
        kind: ListKind,
    ) -> Result<(&Batches, &mut InstanceData), RenderError> {
        let batches = match self.batches.take().filter(|batches| batches.serve(context)) {
            Some(batches) => batches,
            None => {
                log::debug!("batching the world");
                self.instance_data = [None, None];
                self.models.free_unused();
                Batches::new(&self.gpu, &self.layouts, &mut self.models, context)?
            }
        };
        let batches = self.batches.insert(batches);

        let has_ids = kind == ListKind::Attributes;
        let kept = &mut self.instance_data[usize::from(has_ids)];
        let instance_data = match kept.take().filter(|data| data.serves(context)) {
            Some(data) => data,
            None => InstanceData::new(&self.gpu, context, batches, has_ids)?,
        };
        Ok((batches, kept.insert(instance_data)))
    }
}

/// The batches, as one list of one view draws them.
struct ViewBatches<'a> {
    gpu: &'a Gpu,
    context: &'a ViewContext<'a>,
    kind: ListKind,
    batches: &'a Batches,
    instance_data: &'a InstanceData,
}

impl ViewBatches<'_> {
    /// Gives the queues, and how many triangles they show.
    fn queue_world(&self, culled: &Culled) -> Result<(DrawQueues, usize), RenderError> {
        let picture = self.context.picture();
        let is_colour = self.kind == ListKind::Colour;
        let mut queues = DrawQueues::default();
        let mut small_triangles = 0;
        self.for_each_batch(&culled.visible, self.gpu.profile.triangles_per_call, |calls, runs| {
            small_triangles += calls.add_elements(runs, &mut queues)?;
            if is_colour && (picture.wireframe || picture.edges) {
                calls.add_edges(runs, &mut queues.edges)?;
            }
            Ok(())
        })?;
        // Glass hides what is behind it as opaque things do, but has a pass of its own.
        queues.glass.extend(queues.opaque.extract_if(.., |call| call.key.features.contains(Features::TRANSMISSION)));

        if is_colour && let Some(selected) = self.selected() {
            self.for_each_batch(&selected, 0, |calls, runs| calls.add_silhouettes(runs, &mut queues.selection))?;
        }
        if self.kind != ListKind::Shadow && !(is_colour && picture.wireframe) {
            self.queue_cap(&mut queues)?;
        }
        // Small triangles that were left out count as drawn, as they would on any other device.
        let triangles = queues.triangle_count() + small_triangles;
        Ok((queues, triangles))
    }

    /// With the eye inside a solid, its cap can be in view though none of its faces is. So nothing is culled here.
    fn queue_cap(&self, queues: &mut DrawQueues) -> Result<(), RenderError> {
        let (Some(plane), Some(cap)) = (self.context.picture().section_plane(), &self.batches.cap) else {
            return Ok(());
        };
        let world = self.context.world;
        let if_cut = |instance: &Instance| {
            let heights = instance.world_corners(&instance.model.bounds).map(|corner| plane.dot(corner.extend(1.0)));
            let is_cut = heights.iter().any(|&height| height > 0.0) && heights.iter().any(|&height| height < 0.0);
            if is_cut { Visible::Everything } else { Visible::Nothing }
        };
        let cut: Vec<Visible> = world.instances.iter().map(if_cut).collect();
        self.for_each_batch(&cut, 0, |calls, runs| calls.add_solids(runs, &mut queues.solids))?;
        if queues.solids.is_empty() {
            return Ok(());
        }
        let sheet = &cap_sheet(plane, &world.bounds);
        let run = InstanceRun { slots: cap.slots.clone(), first: sheet, visible: &Visible::Everything, lod: None };
        self.calls_of(self.batches.list.len(), cap, sheet, 0).add_cap(&run, &mut queues.cap)
    }

    /// What is selected of each instance. Its outline is seen through everything, so nothing is culled.
    fn selected(&self) -> Option<Vec<Visible>> {
        let (node, piece) = self.context.options.selection?;
        let world = self.context.world;
        let asset_parts = world.asset_of(node)?.asset.parts_of(piece);
        let selected_of = |instance: &Instance| {
            let parts = instance.own_parts(&asset_parts);
            if instance.id.node != node || parts.is_empty() {
                return Visible::Nothing;
            }
            let mut visible = Visible::Everything;
            visible.retain_parts(instance, |part, _| parts.contains(&part));
            visible
        };
        Some(world.instances.iter().map(selected_of).collect())
    }

    fn sort_translucent(&self, culled: &Culled) -> Result<Option<Vec<DrawCall>>, RenderError> {
        let context = self.context;
        let finder = RunFinder { context, batches: self.batches, visible: &culled.visible, spare_triangles: 0 };
        let mut by_distance = Vec::new();
        for (index, batch) in self.batches.list.iter().enumerate() {
            if !self.calls_of(index, batch, self.batches.instance(context.world, batch.slots.start), 0).blends() {
                continue;
            }
            for run in batch.slots.clone().filter_map(|slot| finder.run_of(slot)) {
                let centre = run.first.world_from_model.transform_point3(run.first.model.bounds.centre());
                by_distance.push((
                    context.view.distance_of(context.stage_from_world().project_point3(centre)),
                    index,
                    run,
                ));
            }
        }
        let sorts_triangles = by_distance.len() <= MOST_INSTANCES_SORTED_BY_TRIANGLE;
        if !sorts_triangles && !context.options.exact_translucency {
            return Ok(None);
        }
        by_distance.sort_by(|(a, ..), (b, ..)| b.total_cmp(a));
        let mut calls = Vec::new();
        for (_, index, run) in &by_distance {
            self.calls_of(*index, &self.batches.list[*index], run.first, 0).add_sorted(
                run,
                sorts_triangles,
                &mut calls,
            )?;
        }
        Ok(Some(calls))
    }

    /// Hands `add` the runs of each batch that has any.
    fn for_each_batch(
        &self,
        visible: &[Visible],
        spare_triangles: usize,
        mut add: impl FnMut(&mut BatchCalls<'_>, &[InstanceRun<'_>]) -> Result<(), RenderError>,
    ) -> Result<(), RenderError> {
        let finder = RunFinder { context: self.context, batches: self.batches, visible, spare_triangles };
        let mut runs = Vec::new();
        for (index, batch) in self.batches.list.iter().enumerate() {
            finder.find(batch, &mut runs);
            if let Some(run) = runs.first() {
                add(&mut self.calls_of(index, batch, run.first, spare_triangles), &runs)?;
            }
        }
        Ok(())
    }

    fn calls_of<'b>(
        &'b self,
        index: usize,
        batch: &'b Batch,
        instance: &'b Instance,
        spare_triangles: usize,
    ) -> BatchCalls<'b> {
        let &Self { gpu, context, kind, batches, instance_data } = self;
        let gpu_model = batch.gpu_model.lock();
        let materials = Arc::clone(&gpu_model.materials);
        let records = instance_data.by_batch[index];
        let maker = CallMaker { context, kind, instance, materials, records, spare_triangles };
        BatchCalls { profile: &gpu.profile, batches, gpu_model, maker }
    }
}
