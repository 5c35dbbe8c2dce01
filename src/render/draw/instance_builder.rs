//! Turning one instance into draw calls.

use std::cell::Cell;
use std::ops::Range;
use std::sync::Arc;

use glam::{DMat4, DVec4, Vec4};

use super::call::Precedence;
use super::features::FeatureChooser;
use super::list::PartialList;
use super::queuer::{Queuer, let_front_faces_win};
use super::repeats::Dependence;
use super::small_triangles::SmallTriangleCuller;
use super::sort::SortedTriangles;
use super::uniforms::InstanceUniform;
use super::{DrawStats, ListKind};
use crate::geometry::Primitive;
use crate::render::clearance::clearance;
use crate::render::context::ViewContext;
use crate::render::culling::{Shown, surfaces_hide_things};
use crate::render::gpu::{Features, Gpu, RenderError};
use crate::render::resources::{CutIndices, DrawRange, GpuMesh, GpuModel, VertexForm, map_features, polygon_edges};
use crate::scene::{Instance, Lod};
use crate::settings::{Cull, Highlight};
use crate::viewing::faces;

const DARK_EDGE_COLOUR: Vec4 = Vec4::new(0.006, 0.008, 0.014, 0.85);
const LIGHT_EDGE_COLOUR: Vec4 = Vec4::new(0.72, 0.76, 0.82, 1.0);

/// One instance on its way into the list.
pub struct InstanceBuilder<'a> {
    pub gpu: &'a Gpu,
    pub context: &'a ViewContext<'a>,
    pub kind: ListKind,
    pub instance: &'a Instance,
    pub gpu_model: &'a mut GpuModel,
    pub shown: &'a Shown,
    pub lod: Lod<'a>,
    /// The id of the model's first part. Only a list of attributes uses it.
    pub first_id: u32,
    /// Of the calls so far.
    pub dependence: Dependence,
}

impl<'a> InstanceBuilder<'a> {
    pub fn add_to(mut self, list: &mut PartialList) -> Result<Dependence, RenderError> {
        let picture = self.context.picture();
        let is_colour = self.kind == ListKind::Colour;
        let edges_on_dark = picture.wireframe && !picture.background.is_light();
        let uniform = self.add_uniforms(list, if edges_on_dark { LIGHT_EDGE_COLOUR } else { DARK_EDGE_COLOUR });
        for primitive in Primitive::ALL {
            let is_replaced_by_edges = primitive == Primitive::Triangle && picture.wireframe && is_colour;
            let casts_nothing = primitive != Primitive::Triangle && self.kind == ListKind::Shadow;
            if self.instance.model.mesh.count(primitive) > 0 && !is_replaced_by_edges && !casts_nothing {
                self.add_elements(list, primitive, uniform)?;
            }
        }
        if (picture.wireframe || picture.edges) && is_colour {
            self.add_edges(list, uniform)?;
        }
        if picture.section.is_some() && !(picture.wireframe && is_colour) && self.kind != ListKind::Shadow {
            self.add_solids(list, uniform)?;
        }
        Ok(self.dependence)
    }

    /// For the sheet in the section plane, which that plane must not cut nor culling remove.
    pub fn add_as_cap(self, list: &mut PartialList) -> Result<(), RenderError> {
        let uniform = self.add_uniforms(list, Vec4::ZERO);
        let mesh = self.gpu_model.elements(&self.instance.model, Primitive::Triangle, None)?;
        let features = self.chooser(Primitive::Triangle).for_material(self.gpu_model.materials().get(0));
        self.queuer().queue(&mut list.queues.cap, &mesh, uniform, |_| {
            Some(features - Features::SECTION - Features::MARK_BACK_FACES)
        });
        for call in &mut list.queues.cap {
            call.key.cull = Cull::None;
            call.key.precedence = Precedence::Wins;
        }
        Ok(())
    }

    fn add_solids(&mut self, list: &mut PartialList, uniform: u32) -> Result<(), RenderError> {
        let Some(plane) = self.context.picture().section_plane() else { return Ok(()) };
        let corners = self.instance.world_corners(&self.instance.model.bounds);
        let heights = corners.map(|corner| plane.dot(corner.extend(1.0)));
        let is_cut = heights.iter().any(|&height| height > 0.0) && heights.iter().any(|&height| height < 0.0);
        if !is_cut {
            return Ok(());
        }
        let mesh = self.gpu_model.solids(&self.instance.model, &self.instance.solids(), self.lod)?;
        let features = self.chooser(Primitive::Triangle).for_marks() | Features::NO_DEPTH_CLIP;
        let first_call = list.queues.solids.len();
        self.queuer().queue(&mut list.queues.solids, &mesh, uniform, |_| Some(features));
        for call in &mut list.queues.solids[first_call..] {
            call.key.cull = Cull::None;
        }
        Ok(())
    }

    fn add_elements(&mut self, list: &mut PartialList, primitive: Primitive, uniform: u32) -> Result<(), RenderError> {
        let materials = Arc::clone(self.gpu_model.materials());
        let chooser = self.chooser(primitive);
        let mesh = self.element_mesh(primitive, &mut list.stats)?;

        // Ranges are sorted by material, so the last choice nearly always serves again.
        let last_choice = Cell::new(None);
        let features_of = |range: &DrawRange| match last_choice.get() {
            Some((material, features)) if material == range.material => features,
            _ => {
                let features = chooser.for_material(materials.get(range.material));
                last_choice.set(Some((range.material, features)));
                features
            }
        };
        let blends = |range: &DrawRange| features_of(range).contains(Features::BLEND);
        let first_opaque = list.queues.opaque.len();
        self.queuer().queue(&mut list.queues.opaque, &mesh, uniform, |range| {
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

        let tells_sides_apart =
            primitive == Primitive::Triangle && matches!(self.kind, ListKind::Colour | ListKind::Attributes);
        if tells_sides_apart && self.has_doubled_faces_that_differ(&mesh, features_of) {
            let_front_faces_win(&mut list.queues.opaque, first_opaque);
        }
        if self.kind != ListKind::Colour {
            return Ok(());
        }

        if primitive != Primitive::Triangle {
            let choose = |range: &DrawRange| (self.shows(range) && blends(range)).then(|| features_of(range));
            self.queuer().queue(&mut list.queues.translucent, &mesh, uniform, choose);
        } else if mesh.ranges().any(|range| self.shows(range) && blends(range)) {
            let sorted = self.sorted_translucent_mesh()?;
            self.queuer().queue(&mut list.queues.translucent, &sorted, uniform, |range| Some(features_of(range)));
        }

        if let Some(parts) = self.selected_parts() {
            let choose =
                |range: &DrawRange| (parts.contains(&range.part) && self.shows(range)).then(|| features_of(range));
            self.queuer().queue(&mut list.queues.selection, &mesh, uniform, choose);
        }
        Ok(())
    }

    fn add_edges(&mut self, list: &mut PartialList, uniform: u32) -> Result<(), RenderError> {
        let model = &self.instance.model;
        let cull = self.context.picture().cull;
        let mesh = if cull == Cull::None {
            self.gpu_model.edges(model, self.lod, self.line_form())?
        } else {
            // The hardware cannot cull lines.
            self.dependence = Dependence::Placement;
            let eye = self.eye_in_model();
            let survives = |corners: &[u32]| {
                !cull.removes(faces(model.mesh.area_vector(corners), model.mesh.position(corners[0]), eye))
            };
            self.gpu_model.upload_edges(model, &polygon_edges(model, self.lod, survives), self.line_form())?
        };
        let chooser = self.chooser(Primitive::Segment);
        let features_of = |range: &DrawRange| chooser.for_edges(self.gpu_model.materials().get(range.material));
        self.queuer()
            .queue(&mut list.queues.edges, &mesh, uniform, |range| self.shows(range).then(|| features_of(range)));
        Ok(())
    }

    fn line_form(&self) -> VertexForm {
        if self.context.line_width().is_some() { VertexForm::InOrder } else { VertexForm::Indexed }
    }

    fn element_mesh(&mut self, primitive: Primitive, stats: &mut DrawStats) -> Result<Arc<GpuMesh>, RenderError> {
        let model = &self.instance.model;
        if primitive == Primitive::Segment && self.line_form() == VertexForm::InOrder {
            return self.gpu_model.wide_segments(model);
        }
        if primitive != Primitive::Triangle {
            return self.gpu_model.elements(model, primitive, self.lod);
        }
        let samples = self.kind.samples(self.context.picture());
        if self.lod.is_none()
            && SmallTriangleCuller::pays(self.gpu, self.context, self.shown.triangles(model), samples)
            && let Some(mut culler) =
                SmallTriangleCuller::new(self.context, self.instance.world_corners(&model.bounds), samples)
            && !self.has_faces_with(Features::BLEND)
        {
            self.dependence = Dependence::Placement;
            let mut ranges = self.shown.pieces_of(&model.mesh, &self.gpu_model.index_ranges(model, primitive, None));
            if samples == 1 && self.hides_itself() {
                culler.bury(self.context);
            }
            let materials = self.gpu_model.materials();
            let picture = self.context.picture();
            let cull_of = |material: u32| picture.cull_for(materials.get(material).single_sided);
            let culls: Vec<Cull> = ranges.iter().map(|range| cull_of(range.material)).collect();
            let survivors = culler.cull(self.instance, &ranges, &culls);
            for (range, kept) in ranges.iter_mut().zip(&survivors) {
                // They count as drawn, as they would on any other device.
                stats.triangles += (range.indices.len() - kept.len()) / 3;
                range.indices = kept;
            }
            return self.gpu_model.upload_for_one_picture(model, ranges);
        }
        self.gpu_model.elements(model, primitive, self.lod)
    }

    fn has_faces_with(&self, features: Features) -> bool {
        let chooser = self.chooser(Primitive::Triangle);
        let materials = self.gpu_model.materials();
        let mut runs = self.instance.model.runs_of(Primitive::Triangle).iter();
        runs.any(|run| chooser.for_material(materials.get(materials.merged_index(run))).intersects(features))
    }

    /// Whether a face that is behind another of the instance can be left out.
    fn hides_itself(&self) -> bool {
        let holes = Features::CUTOUT | Features::SKIP_CLEAR_TEXELS;
        let is_pushed_back = clearance(self.context, &self.instance.model) > 0;
        surfaces_hide_things(self.context)
            && !self.has_faces_with(holes)
            && !is_pushed_back
            && self.selected_parts().is_none()
    }

    fn sorted_translucent_mesh(&mut self) -> Result<Arc<GpuMesh>, RenderError> {
        let model = &self.instance.model;
        let materials = self.gpu_model.materials();
        let cut = CutIndices::of(model, Primitive::Triangle, self.lod);
        let mut ranges = self.gpu_model.index_ranges(model, Primitive::Triangle, cut.as_ref());
        ranges.retain(|range| self.shown.parts[range.part as usize]);
        ranges.retain(|range| materials.get(range.material).features.contains(Features::BLEND));
        let forward = -self.view_from_model().row(2).truncate();
        // Of two faces back to back, only the one that faces the eye may blend.
        let doubled = model.doubled_triangles();
        let eye = self.eye_in_model();
        let may_skip_backs = self.context.picture().cull == Cull::None && !doubled.is_empty();
        self.dependence =
            self.dependence.max(if may_skip_backs { Dependence::Placement } else { Dependence::Orientation });
        let keeps = |corners: &[u32; 3]| {
            let is_front = || faces(model.mesh.area_vector(corners), model.mesh.position(corners[0]), eye);
            !may_skip_backs || is_front() || !doubled.contains(corners)
        };
        let sorted = SortedTriangles::back_to_front(model, &ranges, forward, materials.all().len(), keeps);
        self.gpu_model.upload_in_order(model, Primitive::Triangle, &sorted.ranges())
    }

    /// Where every face looks the same from both sides, it does not matter which wins, and none are looked for.
    fn has_doubled_faces_that_differ(&self, mesh: &GpuMesh, features_of: impl Fn(&DrawRange) -> Features) -> bool {
        let picture = self.context.picture();
        let Some(first) = mesh.ranges().next() else { return false };
        let varies = map_features() | Features::VERTEX_COLOURS | Features::CHECKER;
        let sides_may_differ = features_of(first).intersects(varies)
            || mesh.ranges().any(|range| range.material != first.material)
            || picture.highlight.contains(&Highlight::BackFaces);
        let is_two_sided = |range: &DrawRange| {
            picture.cull_for(self.gpu_model.materials().get(range.material).single_sided) == Cull::None
        };
        mesh.ranges().any(is_two_sided) && sides_may_differ && !self.instance.model.doubled_triangles().is_empty()
    }

    fn queuer(&self) -> Queuer<'_> {
        let Self { context, kind, instance, shown, .. } = *self;
        Queuer { context, kind, instance, shown, materials: self.gpu_model.materials() }
    }

    fn chooser(&self, primitive: Primitive) -> FeatureChooser<'a> {
        FeatureChooser { context: self.context, kind: self.kind, mesh: &self.instance.model.mesh, primitive }
    }

    /// Gives the place of the first. Attributes need one for each part.
    fn add_uniforms(&self, list: &mut PartialList, mark_colour: Vec4) -> u32 {
        let uniform = InstanceUniform::of(self.context, self.instance, self.gpu_model.space(), mark_colour);
        let first = list.add_instance(InstanceUniform { part_id: self.first_id, ..uniform });
        if self.kind == ListKind::Attributes {
            for part in 1..self.shown.parts.len() as u32 {
                list.add_instance(InstanceUniform { part_id: self.first_id + part, ..uniform });
            }
        }
        first
    }

    fn shows(&self, range: &DrawRange) -> bool {
        self.shown.parts[range.part as usize]
    }

    fn selected_parts(&self) -> Option<Range<u32>> {
        let (node, piece) = self.context.options.selection?;
        (node == self.instance.id.node).then(|| self.instance.own_parts(&self.instance.asset.parts_of(piece)))
    }

    fn eye_in_model(&self) -> DVec4 {
        self.view_from_model().inverse() * self.context.view.frustum.centre_of_projection()
    }

    fn view_from_model(&self) -> DMat4 {
        self.context.view.view_from_world * self.context.stage_from_world() * self.instance.world_from_model
    }
}
