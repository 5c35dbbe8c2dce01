//! Choosing the meshes and shader features that one batch is drawn with, for each queue of a list.

use std::sync::{Arc, MutexGuard};

use glam::{DMat4, DVec4};

use super::ListKind;
use super::batches::Batches;
use super::call::{DrawCall, let_front_faces_win};
use super::call_maker::CallMaker;
use super::list::DrawQueues;
use super::runs::InstanceRun;
use super::sort::SortedTriangles;
use crate::geometry::Primitive;
use crate::render::clearance::clearance;
use crate::render::culling::{Visible, surfaces_hide_things};
use crate::render::gpu::{Features, Profile, RenderError};
use crate::render::resources::{
    CutIndices, GpuMaterial, GpuMesh, GpuModel, IndexRange, MAP_FEATURES, VertexForm, polygon_edges,
};
use crate::render::software::{Candidate, SmallTriangles, pays_to_cull};
use crate::scene::{Instance, Lod};
use crate::settings::{Cull, Highlight};
use crate::viewing::faces;

pub struct BatchCalls<'a> {
    pub profile: &'a Profile,
    pub batches: &'a Batches,
    pub gpu_model: MutexGuard<'a, GpuModel>,
    pub maker: CallMaker<'a>,
}

impl<'a> BatchCalls<'a> {
    /// Queues its triangles, segments and points. Gives how many small triangles were left out.
    pub fn add_elements(&mut self, runs: &[InstanceRun<'_>], queues: &mut DrawQueues) -> Result<usize, RenderError> {
        let mut small_triangles = 0;
        for primitive in Primitive::ALL {
            if !self.draws(primitive) {
                continue;
            }
            let first_call = queues.opaque.len();
            small_triangles += self.queue_elements(primitive, runs, &mut queues.opaque, as_opaque)?;
            if primitive == Primitive::Triangle && self.has_doubled_faces_that_differ(&queues.opaque[first_call..]) {
                let_front_faces_win(&mut queues.opaque, first_call);
            }
            if self.maker.kind == ListKind::Colour && self.has_any(primitive, Features::BLEND) {
                let first_call = queues.translucent.len();
                for run in runs {
                    self.add_translucent(primitive, run, &mut queues.translucent)?;
                }
                order_as_one_run(&mut queues.translucent[first_call..]);
            }
        }
        Ok(small_triangles)
    }

    /// Queues all that it draws, opaque or not, for the selection's mask.
    pub fn add_silhouettes(&mut self, runs: &[InstanceRun<'_>], calls: &mut Vec<DrawCall>) -> Result<(), RenderError> {
        for primitive in Primitive::ALL {
            if self.draws(primitive) {
                self.queue_elements(primitive, runs, calls, |features, _| Some(features))?;
            }
        }
        Ok(())
    }

    /// Whether it has anything translucent.
    pub fn blends(&self) -> bool {
        Primitive::ALL.into_iter().any(|primitive| self.draws(primitive) && self.has_any(primitive, Features::BLEND))
    }

    /// Queues what is translucent of a single instance. With `sorts_triangles`, its triangles go from back to front.
    pub fn add_sorted(
        &mut self,
        run: &InstanceRun<'_>,
        sorts_triangles: bool,
        calls: &mut Vec<DrawCall>,
    ) -> Result<(), RenderError> {
        for primitive in Primitive::ALL {
            if !self.draws(primitive) || !self.has_any(primitive, Features::BLEND) {
                continue;
            }
            if primitive == Primitive::Triangle && sorts_triangles {
                let mesh = self.sorted_triangles(run)?;
                let chooser = self.maker.chooser(primitive);
                self.maker.queue(calls, &mesh, run, |material| Some(chooser.for_material(material)));
            } else {
                self.add_translucent(primitive, run, calls)?;
            }
        }
        Ok(())
    }

    pub fn add_edges(&mut self, runs: &[InstanceRun<'_>], calls: &mut Vec<DrawCall>) -> Result<(), RenderError> {
        let CallMaker { context, instance: Instance { model, .. }, .. } = self.maker;
        let cull = context.picture().cull;
        let form = self.line_form();
        let chooser = self.maker.chooser(Primitive::Segment);
        let choose = |material: &GpuMaterial| Some(chooser.for_edges(material));
        for run in runs {
            if cull == Cull::None {
                self.maker.queue(calls, &self.gpu_model.edges(model, run.lod, form)?, run, choose);
                continue;
            }
            // The hardware cannot cull lines, so each instance gets those of the faces that it keeps.
            for slot in run.slots.clone() {
                let eye = self.eye_in_model(self.batches.instance(context.world, slot));
                let is_front =
                    |corners: &[u32]| faces(model.mesh.area_vector(corners), model.mesh.position(corners[0]), eye);
                let edges = polygon_edges(model, run.lod, |corners| !cull.removes(is_front(corners)));
                let alone = InstanceRun { slots: slot..slot + 1, ..run.clone() };
                self.maker.queue(calls, &self.gpu_model.upload_edges(model, &edges, form)?, &alone, choose);
            }
        }
        Ok(())
    }

    /// Queues the closed surfaces that a section caps.
    pub fn add_solids(&mut self, runs: &[InstanceRun<'_>], calls: &mut Vec<DrawCall>) -> Result<(), RenderError> {
        let features = self.maker.chooser(Primitive::Triangle).for_marks() | Features::NO_DEPTH_CLIP;
        let first_call = calls.len();
        for run in runs {
            self.maker.queue(calls, &self.gpu_model.solids(run.first, run.lod)?, run, |_| Some(features));
        }
        for call in &mut calls[first_call..] {
            call.key.cull = Cull::None;
        }
        Ok(())
    }

    /// Queues the sheet in the section plane, which that plane must not cut nor culling remove.
    pub fn add_cap(&mut self, run: &InstanceRun<'_>, calls: &mut Vec<DrawCall>) -> Result<(), RenderError> {
        let mesh = self.mesh(Primitive::Triangle, None)?;
        let chooser = self.maker.chooser(Primitive::Triangle);
        let unwanted = Features::SECTION | Features::MARK_BACK_FACES;
        self.maker.queue(calls, &mesh, run, |material| Some(chooser.for_material(material) - unwanted));
        for call in calls {
            call.key.cull = Cull::None;
            call.key.steps_back = -1;
        }
        Ok(())
    }

    /// `adapt` is given each material's features, and may change or refuse them. Gives how many small triangles were
    /// left out.
    fn queue_elements(
        &mut self,
        primitive: Primitive,
        runs: &[InstanceRun<'_>],
        calls: &mut Vec<DrawCall>,
        adapt: fn(Features, &GpuMaterial) -> Option<Features>,
    ) -> Result<usize, RenderError> {
        let first_call = calls.len();
        let thinned = if primitive == Primitive::Triangle { self.without_small_triangles(runs)? } else { None };
        for run in runs.iter().filter(|run| thinned.is_none() || run.lod.is_some()) {
            let mesh = self.mesh(primitive, run.lod)?;
            let chooser = self.maker.chooser(primitive);
            self.maker.queue(calls, &mesh, run, |material| adapt(chooser.for_material(material), material));
        }
        if let Some((mesh, _)) = &thinned {
            let chooser = self.maker.chooser(primitive);
            let all = InstanceRun { visible: &Visible::Everything, ..runs[0].clone() };
            self.maker.queue(calls, mesh, &all, |material| adapt(chooser.for_material(material), material));
        }
        order_as_one_run(&mut calls[first_call..]);
        Ok(thinned.map_or(0, |(_, left_out)| left_out))
    }

    fn add_translucent(
        &mut self,
        primitive: Primitive,
        run: &InstanceRun<'_>,
        calls: &mut Vec<DrawCall>,
    ) -> Result<(), RenderError> {
        let model = &self.maker.instance.model;
        let has_doubled = primitive == Primitive::Triangle && self.skips_doubled_backs();
        let mesh = if has_doubled {
            self.gpu_model.doubled_or_not(model, run.lod, false)?
        } else {
            self.mesh(primitive, run.lod)?
        };
        let chooser = self.maker.chooser(primitive);
        let choose = |material: &GpuMaterial| {
            Some(chooser.for_material(material)).filter(|features| features.contains(Features::BLEND))
        };
        self.maker.queue(calls, &mesh, run, choose);
        if has_doubled {
            let first_call = calls.len();
            self.maker.queue(calls, &self.gpu_model.doubled_or_not(model, run.lod, true)?, run, choose);
            for call in &mut calls[first_call..] {
                call.key.cull = Cull::Back;
            }
        }
        Ok(())
    }

    /// Of two translucent faces back to back, only the one that faces the eye may blend.
    fn skips_doubled_backs(&self) -> bool {
        self.maker.context.picture().cull == Cull::None && !self.maker.instance.model.doubled_triangles().is_empty()
    }

    fn sorted_triangles(&mut self, run: &InstanceRun<'_>) -> Result<Arc<GpuMesh>, RenderError> {
        let model = &run.first.model;
        let materials = &self.maker.materials;
        let chooser = self.maker.chooser(Primitive::Triangle);
        let cut = CutIndices::of(model, Primitive::Triangle, run.lod);
        let mut ranges = self.gpu_model.index_ranges(model, Primitive::Triangle, cut.as_ref());
        ranges.retain(|range| run.visible.has_part(run.first, range.part));
        ranges.retain(|range| chooser.for_material(materials.get(range.material)).contains(Features::BLEND));

        let eye = self.eye_in_model(run.first);
        let skips_backs = self.skips_doubled_backs();
        let keeps = |corners: &[u32; 3]| {
            let is_front = || faces(model.mesh.area_vector(corners), model.mesh.position(corners[0]), eye);
            !skips_backs || is_front() || !model.doubled_triangles().contains(corners)
        };
        let forward = -self.view_from_model(run.first).row(2).truncate();
        let sorted = SortedTriangles::back_to_front(model, &ranges, forward, materials.all().len(), keeps);
        self.gpu_model.upload_in_order(
            model,
            Primitive::Triangle,
            &sorted.ranges(ranges.first().map_or(0, |range| range.part)),
        )
    }

    /// On llvmpipe, one mesh with the triangles that may show of every exact run, and how many were left out.
    fn without_small_triangles(
        &mut self,
        runs: &[InstanceRun<'_>],
    ) -> Result<Option<(Arc<GpuMesh>, usize)>, RenderError> {
        let CallMaker { context, kind, instance, .. } = self.maker;
        if !self.profile.culls_small_triangles {
            return Ok(None);
        }
        let exact_runs = || runs.iter().filter(|run| run.lod.is_none());
        let triangles = exact_runs().map(|run| run.visible.triangles(instance) * run.slots.len()).sum();
        let samples = kind.samples(context.picture());
        if !pays_to_cull(self.profile, context, triangles, samples)
            || self.has_any(Primitive::Triangle, Features::BLEND)
        {
            return Ok(None);
        }
        let mut candidates = Vec::new();
        for run in exact_runs() {
            let candidate =
                |slot| Candidate { instance: self.batches.instance(context.world, slot), slot, visible: run.visible };
            candidates.extend(run.slots.clone().map(candidate));
        }
        let with_cull = |range: IndexRange<'a>| {
            (range, context.picture().cull_for(self.maker.materials.get(range.material).single_sided))
        };
        let ranges: Vec<_> = self
            .gpu_model
            .sorted_ranges(&instance.model, Primitive::Triangle, None)
            .into_iter()
            .map(with_cull)
            .collect();
        let has_holes = self.has_any(Primitive::Triangle, Features::CUTOUT | Features::SKIP_CLEAR_TEXELS);
        let is_biased = clearance(context, &instance.model) > 0 || !context.world.underlays(instance.id).is_empty();
        let hides_itself = surfaces_hide_things(context) && !has_holes && !is_biased;
        let Some(left) = SmallTriangles::cull(context, &candidates, &ranges, samples, hides_itself) else {
            return Ok(None);
        };
        let ranges = left.ranges();
        let left_out = triangles - ranges.iter().map(|range| range.indices.len() / 3).sum::<usize>();
        Ok(Some((self.gpu_model.upload_for_one_picture(&instance.model, &ranges)?, left_out)))
    }

    fn draws(&self, primitive: Primitive) -> bool {
        let CallMaker { context, kind, instance, .. } = self.maker;
        let is_replaced_by_edges =
            primitive == Primitive::Triangle && context.picture().wireframe && kind == ListKind::Colour;
        let casts_nothing = primitive != Primitive::Triangle && kind == ListKind::Shadow;
        instance.model.mesh.count(primitive) > 0 && !is_replaced_by_edges && !casts_nothing
    }

    fn mesh(&mut self, primitive: Primitive, lod: Lod<'_>) -> Result<Arc<GpuMesh>, RenderError> {
        let model = &self.maker.instance.model;
        if primitive == Primitive::Segment && self.line_form() == VertexForm::InOrder {
            return self.gpu_model.wide_segments(model);
        }
        self.gpu_model.elements(model, primitive, lod)
    }

    fn line_form(&self) -> VertexForm {
        if self.maker.context.line_width().is_some() { VertexForm::InOrder } else { VertexForm::Indexed }
    }

    /// Whether any of these primitives is drawn with one of these features, which only materials with alpha have.
    fn has_any(&self, primitive: Primitive, features: Features) -> bool {
        let materials = &self.maker.materials;
        let chooser = self.maker.chooser(primitive);
        let is_drawn_so = |run| chooser.for_material(materials.get(materials.merged_index(run))).intersects(features);
        materials.has_alpha && self.maker.instance.model.runs_of(primitive).iter().any(is_drawn_so)
    }

    /// Where every face looks the same from both sides, it does not matter which wins, and none are looked for.
    fn has_doubled_faces_that_differ(&self, calls: &[DrawCall]) -> bool {
        let CallMaker { context, kind, instance: Instance { model, .. }, ref materials, .. } = self.maker;
        if !matches!(kind, ListKind::Colour | ListKind::Attributes)
            || calls.iter().all(|call| call.key.cull != Cull::None)
        {
            return false;
        }
        let varies = MAP_FEATURES | Features::VERTEX_COLOURS | Features::CHECKER;
        let mut used = model.runs_of(Primitive::Triangle).iter().map(|run| materials.merged_index(run));
        let sides_may_differ = calls[0].key.features.intersects(varies)
            || used.any(|material| material != calls[0].material)
            || context.picture().highlight.contains(&Highlight::BackFaces);
        sides_may_differ && !model.doubled_triangles().is_empty()
    }

    fn eye_in_model(&self, instance: &Instance) -> DVec4 {
        self.view_from_model(instance).inverse() * self.maker.context.view.frustum.centre_of_projection()
    }

    fn view_from_model(&self, instance: &Instance) -> DMat4 {
        let context = self.maker.context;
        context.view.view_from_world * context.stage_from_world() * instance.world_from_model
    }
}

/// The features with which a material is drawn among the opaque things, if it is.
fn as_opaque(features: Features, material: &GpuMaterial) -> Option<Features> {
    if !features.contains(Features::BLEND) {
        return Some(features);
    }
    // The opaque texels of a translucent texture hide things properly, however the rest is ordered.
    material.has_opaque_texels.then(|| (features - Features::BLEND) | Features::OPAQUE_TEXELS_ONLY)
}

/// One run draws a material for all its instances before the next. Where culling splits a batch into several runs, they
/// must keep that order, or faces in one plane would change places as the camera moves.
fn order_as_one_run(calls: &mut [DrawCall]) {
    calls.sort_by_key(|call| call.material);
}
