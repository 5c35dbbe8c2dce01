//! Deciding what to draw, in which order, and with which shader features.

use std::ops::Range;
use std::sync::Arc;

use glam::{DMat4, Vec4};

use super::geometry::{Layer, Span};
use super::materials::{Finish, Finishes};
use super::pipelines::MeshStyle;
use super::resident::{Content, Resident};
use super::shaders::Features as F;
use super::sieve::Sieve;
use super::uniforms::Placement;
use super::{Gpu, RenderError, ViewContext};
use crate::geometry::{PackedNormal, Primitive};
use crate::scene::Instance;
use crate::settings::{Cull, Highlight, Shading};
use crate::viewing::DepthRange;
use crate::viewing::clip::Planes;

/// More points than this are each one pixel; they cover the surface anyway, and are far quicker so.
const MOST_SPRITES: usize = 400_000;
const SELECTION_COLOUR: Vec4 = Vec4::new(0.36, 0.15, 0.01, 0.4);
const EDGE_COLOUR: Vec4 = Vec4::new(0.006, 0.008, 0.014, 0.85);
const LIGHT_COLOUR: Vec4 = Vec4::new(0.72, 0.76, 0.82, 1.0);

/// What one picture cost.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct DrawStats {
    pub parts_drawn: usize,
    /// Wholly outside the frustum, and so never submitted.
    pub parts_culled: usize,
    pub draw_calls: usize,
    pub triangles: usize,
}

pub struct Draw {
    pub layer: Arc<Layer>,
    pub piece: usize,
    pub range: Range<u32>,
    pub finishes: Arc<Finishes>,
    pub material: u32,
    pub placement: u32,
    pub style: MeshStyle,
}

#[derive(Default)]
pub struct DrawList {
    pub solid: Vec<Draw>,
    /// Drawn after the grid, in order.
    pub blended: Vec<Draw>,
    /// Edges and the selection, drawn last.
    pub marks: Vec<Draw>,
    pub placements: Vec<Placement>,
    pub tally: DrawStats,
}

/// One instance on its way into the list.
struct Entry<'a> {
    shot: &'a ViewContext<'a>,
    instance: &'a Instance<'a>,
    finishes: Arc<Finishes>,
    for_distance: bool,
    has_lines: bool,
}

impl ViewContext<'_> {
    pub(super) fn point_size(&self) -> f64 {
        let points: usize = self.world.instances.iter().map(|instance| instance.model.mesh.points.len()).sum();
        (600.0 / (points as f64).sqrt()).clamp(2.0, 6.0) * self.look.pixel_ratio
    }

    /// To the space that this shot's own camera looks at.
    fn seen_from_world(&self) -> DMat4 {
        self.warp.as_ref().map_or(DMat4::IDENTITY, |warp| warp.stage_from_world)
    }

    /// Farthest first, for the sake of translucent ones.
    pub(super) fn instances_by_distance(&self) -> Vec<&Instance<'_>> {
        let distance = |instance: &Instance<'_>| {
            let centre = instance.world_from_model.transform_point3(instance.model.bounds.centre());
            self.view.distance_of(self.seen_from_world().project_point3(centre))
        };
        let mut instances: Vec<&Instance<'_>> = self.world.instances.iter().collect();
        instances.sort_by(|a, b| distance(b).total_cmp(&distance(a)));
        instances
    }
}

impl Entry<'_> {
    fn features(&self, primitive: Primitive, finish: &Finish) -> F {
        let (picture, mesh, lights) = (self.shot.look.picture, &self.instance.model.mesh, &self.shot.lights);
        let surface = primitive == Primitive::Triangle;
        let lighting = F::LIT | F::SPECULAR | F::SPECULAR_MAP | F::NORMAL_MAP;
        let maps = F::DIFFUSE_MAP | F::SPECULAR_MAP | F::EMISSIVE_MAP | F::ALPHA_MAP | F::NORMAL_MAP;
        let has_normals =
            || mesh.points.first().is_some_and(|&point| mesh.normals[point as usize] != PackedNormal::NONE);
        let shaded = surface || (primitive == Primitive::Point && mesh.faces.count() == 0 && has_normals());
        let mut own = finish.features.without(F::COLOURS.when(mesh.colours.is_empty()));
        own = own.without(maps.when(!surface) | lighting.when(!shaded || !own.has(F::LIT)));
        let holes =
            own.only((F::CUTOUT | F::BLEND | F::DIFFUSE_MAP | F::ALPHA_MAP).when(own.has(F::CUTOUT | F::BLEND)));
        let mut features = match picture.shading {
            _ if self.for_distance => holes,
            Shading::Phong | Shading::Flat => own,
            Shading::Unlit => own.without(lighting),
            Shading::Normals => holes | (F::SHOW_NORMALS | own.only(F::NORMAL_MAP)).when(shaded),
            Shading::Depth => holes | F::SHOW_DEPTH,
            Shading::Checker => holes | F::LIT.when(shaded) | F::CHECKER.when(surface && !mesh.uvs.is_empty()),
        };
        let bare_cloud = primitive == Primitive::Point && !shaded && mesh.faces.count() == 0 && mesh.colours.is_empty();
        let lit_picture = matches!(picture.shading, Shading::Phong | Shading::Flat) && !self.for_distance;
        let back_faces = picture.highlight.contains(&Highlight::BackFaces);
        let capped = picture.section.is_some() && !back_faces;
        let light_features = F::POINT_LIGHTS.when(lights.iter().any(|light| light.position.is_some()))
            | F::MORE_SPECULAR.when(features.has(F::SPECULAR) && lights.iter().skip(1).any(|light| light.specular))
            | F::SECOND_LIGHT.when(lights.len() > 1)
            | F::THIRD_LIGHT.when(lights.len() > 2)
            | F::MORE_LIGHTS.when(lights.len() > 3);
        features = features
            | (F::MAPS | F::UVS).when(features.has(maps))
            | F::UVS.when(features.has(F::CHECKER))
            | F::NORMALS.when(features.has(F::LIT | F::SHOW_NORMALS) && !(surface && picture.shading == Shading::Flat))
            | light_features.when(features.has(F::LIT))
            | F::FADE.when(bare_cloud && lit_picture && self.shot.warp.is_none())
            | (F::SURFACE | F::BACK_FACES.when(back_faces) | F::CAP.when(capped)).when(surface && !self.for_distance);
        features | self.common_features(primitive)
    }

    fn common_features(&self, primitive: Primitive) -> F {
        F::SECTION.when(self.shot.look.picture.section.is_some())
            | F::OBSERVER.when(self.shot.warp.is_some())
            | F::SPRITE.when(primitive == Primitive::Point && self.instance.model.mesh.points.len() <= MOST_SPRITES)
    }

    /// Adds the spans for which `choose` gives features, joining those that follow each other.
    fn add(
        &self,
        draws: &mut Vec<Draw>,
        layer: &Arc<Layer>,
        placement: u32,
        mut choose: impl FnMut(&Span) -> Option<F>,
    ) {
        let surface = layer.primitive == Primitive::Triangle;
        for (piece, spans) in layer.pieces.iter().map(|piece| &piece.spans).enumerate() {
            let first = draws.len();
            for span in spans {
                let Some(features) = choose(span) else { continue };
                match draws[first..].last_mut() {
                    Some(last) if last.material == span.material && last.range.end == span.range.start => {
                        last.range.end = span.range.end;
                    }
                    _ => draws.push(Draw {
                        layer: Arc::clone(layer),
                        piece,
                        range: span.range.clone(),
                        finishes: Arc::clone(&self.finishes),
                        material: span.material,
                        placement,
                        style: MeshStyle {
                            features,
                            primitive: layer.primitive,
                            cull: if surface { self.shot.look.picture.cull } else { Cull::None },
                            mirrored: surface
                                && (self.shot.seen_from_world() * self.instance.world_from_model).determinant() < 0.0,
                            recessed: surface && self.has_lines && !self.for_distance,
                        },
                    }),
                }
            }
        }
    }

    /// Which parts are neither hidden nor outside the frustum.
    fn shown_parts(&self, tally: &mut DrawStats) -> Vec<bool> {
        let (view, instance) = (&self.shot.view, self.instance);
        let planes = Planes::new(DepthRange::WebGpu)
            .seen_from(view.clip_from_world(DepthRange::WebGpu) * instance.world_from_model);
        let parts = (0..).zip(&instance.model.parts).map(|(index, part)| {
            let visible = instance.node.shows_part(index);
            let culled = visible && self.shot.warp.is_none() && planes.exclude(&part.bounds);
            tally.parts_culled += usize::from(culled);
            tally.parts_drawn += usize::from(visible && !culled);
            visible && !culled
        });
        parts.collect()
    }
}

impl DrawList {
    fn place(&mut self, entry: &Entry<'_>, resident: &Resident, ink: Vec4) -> u32 {
        self.placements.push(entry.shot.placement_uniform(entry.instance, &resident.uploader.packing, ink));
        self.placements.len() as u32 - 1
    }

    /// With `for_distance`, the list is for a picture of distances, in which every surface is solid.
    pub fn add_instance(
        &mut self,
        gpu: &Gpu,
        shot: &ViewContext<'_>,
        instance: &Instance<'_>,
        resident: &mut Resident,
        for_distance: bool,
    ) -> Result<(), RenderError> {
        let (picture, model, finishes) = (shot.look.picture, &**instance.model, Arc::clone(&resident.finishes));
        let has_lines = picture.edges || !model.mesh.segments.is_empty() || !model.mesh.points.is_empty();
        let entry = Entry { shot, instance, finishes: Arc::clone(&finishes), for_distance, has_lines };
        let shown = entry.shown_parts(&mut self.tally);
        if !shown.contains(&true) {
            return Ok(());
        }
        let (detail, wireframe) = (model.level_for(shot.look.detail), picture.wireframe && !for_distance);
        let ink = if picture.wireframe && !picture.background.is_light() { LIGHT_COLOUR } else { EDGE_COLOUR };
        let placement = self.place(&entry, resident, ink);
        let selected = shot.look.selection.filter(|selection| selection.0 == instance.index && !for_distance);
        let view_from_model = shot.view.view_from_world * shot.seen_from_world() * instance.world_from_model;
        for primitive in Primitive::ALL {
            let surface = primitive == Primitive::Triangle;
            if model.mesh.count(primitive) == 0 || (surface && wireframe) {
                continue;
            }
            let features: Vec<F> = finishes.distinct.iter().map(|finish| entry.features(primitive, finish)).collect();
            let siftable = surface && detail.is_none() && !features.iter().any(|features| features.has(F::BLEND));
            let samples = if for_distance { 1 } else { picture.samples };
            let (layer, dropped) = match siftable.then(|| Sieve::new(gpu, shot, instance, samples)).flatten() {
                Some(sieve) => resident.sifted(gpu, model, &sieve, &shown)?,
                None => (resident.layer(gpu, model, Content::Elements(primitive, detail.filter(|_| surface)))?, 0),
            };
            self.tally.triangles += dropped;
            let (of, is_shown) =
                (|span: &Span| features[span.material as usize], |span: &Span| shown[span.part as usize]);
            let blends = |span: &Span| of(span).has(F::BLEND) && !for_distance;
            entry.add(&mut self.solid, &layer, placement, |span| match (is_shown(span), blends(span)) {
                (true, false) => Some(of(span)),
                // The opaque texels of a translucent texture hide things properly, whatever the sorting does.
                (true, true) if finishes.distinct[span.material as usize].partly_solid => {
                    Some(of(span).without(F::BLEND) | F::SOLID_ONLY)
                }
                _ => None,
            });
            if !surface {
                entry.add(&mut self.blended, &layer, placement, |span| {
                    (is_shown(span) && blends(span)).then(|| of(span))
                });
            } else if layer.pieces.iter().flat_map(|piece| &piece.spans).any(|span| is_shown(span) && blends(span)) {
                let sorted = resident.sorted_translucent(gpu, model, detail, &shown, -view_from_model.row(2))?;
                entry.add(&mut self.blended, &sorted, placement, |span| Some(of(span)));
            }
            if let Some((_, part)) = selected {
                let (placement, features) =
                    (self.place(&entry, resident, SELECTION_COLOUR), F::INK | entry.common_features(primitive));
                entry.add(&mut self.marks, &layer, placement, |span| {
                    (span.part == part && is_shown(span)).then_some(features)
                });
            }
        }
        if (wireframe || picture.edges) && !for_distance {
            let eye = view_from_model.inverse() * shot.view.frustum.centre_of_projection();
            let layer = match picture.cull {
                Cull::None => resident.layer(gpu, model, Content::Edges(detail))?,
                cull => resident.culled_edges(gpu, model, detail, cull, eye)?,
            };
            let features = F::INK | entry.common_features(Primitive::Segment);
            entry.add(&mut self.marks, &layer, placement, |span| shown[span.part as usize].then_some(features));
        }
        Ok(())
    }

    pub fn count_draws(&mut self) {
        let draws = || self.solid.iter().chain(&self.blended);
        self.tally.draw_calls = draws().count() + self.marks.len();
        let surfaces = draws()
            .filter(|draw| draw.style.primitive == Primitive::Triangle && !draw.style.features.has(F::SOLID_ONLY));
        self.tally.triangles += surfaces.map(|draw| draw.range.len() / 3).sum::<usize>();
    }
}
