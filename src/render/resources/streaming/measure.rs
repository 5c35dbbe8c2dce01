//! Finding the finest mip level that a view can sample. Wherever that is unsure, the answer is finer.

use std::collections::HashMap;
use std::sync::{Arc, Weak};

use super::demands::{Demand, Sampling, StreamedAsset};
use super::density::{Cluster, Group, LevelRule, survey};
use super::projector::Projector;
use super::streamed::StreamedTexture;
use crate::geometry::Primitive;
use crate::render::context::ViewContext;
use crate::scene::{Instance, Model, TextureSlot, UvSet};
use crate::settings::{Interpolation, Shading};

/// For a sampler's rough logarithm, and for vertices that are snapped.
const SAFETY: f64 = 0.9;
/// From this many texels of the first level to a pixel, `cutout_cover` in the shaders no longer depends on its size.
const CUTOUT_TEXELS_PER_PIXEL: f64 = 1.5;

struct ModelSurvey {
    source: Weak<Model>,
    /// For each UV set, once it is needed.
    groups: [Option<Vec<Group>>; 2],
}

/// Keeps each model's densities for as long as it lives.
pub struct Surveys {
    rule: LevelRule,
    /// By the model's address.
    models: HashMap<usize, ModelSurvey>,
}

impl Surveys {
    pub fn new(rule: LevelRule) -> Self {
        Self { rule, models: HashMap::new() }
    }

    pub fn free_unused(&mut self) {
        self.models.retain(|_, survey| survey.source.strong_count() > 0);
    }

    fn of(&mut self, model: &Arc<Model>, uv_set: UvSet) -> &[Group] {
        let new = || ModelSurvey { source: Arc::downgrade(model), groups: [None, None] };
        let known = self.models.entry(Arc::as_ptr(model).addr()).or_insert_with(new);
        known.groups[uv_set as usize].get_or_insert_with(|| survey(model, uv_set, self.rule))
    }
}

/// The measuring of one view.
pub struct Measure<'a> {
    pub context: &'a ViewContext<'a>,
    pub sampling: Sampling,
    /// For points in the world.
    pub projector: Projector,
    pub picture_number: u64,
    /// Whether the textures together are so small that measuring would not pay.
    pub takes_whole: bool,
    /// Whether they could not all be held whole.
    pub is_tight: bool,
}

impl Measure<'_> {
    /// Tells each of the asset's textures what this instance needs of it.
    pub fn instance(&self, instance: &Instance, asset: &mut StreamedAsset, surveys: &mut Surveys) {
        let model = &instance.model;
        if model.mesh.uvs.is_empty() {
            return;
        }
        let projector = self.projector.for_model(instance.world_from_model);
        let (demands, textures) = asset.demands_and_textures();
        let is_in_view = self.context.warp.is_some() || projector.pixel_span_in(&model.bounds).is_some();
        let is_measurable = self.is_measurable(model);

        let mut uv_sets = [false; 2];
        for run in model.runs.iter().filter(|run| instance.shows_part(run.part)) {
            let is_mark = run.primitive != Primitive::Triangle;
            for demand in &demands[run.material as usize][usize::from(run.has_uvs)] {
                if !demand.is_read_by(self.sampling) || (is_mark && !demand.textures_marks) {
                    continue;
                }
                let is_unsure = is_mark || !is_measurable || self.is_unsure(demand);
                if self.casts_shadows(demand) || (is_unsure && (is_in_view || is_mark)) {
                    textures[demand.texture].need(0, self.picture_number);
                }
                let is_open = textures[demand.texture].settled_level(self.is_tight) != Some(0);
                uv_sets[demand.uv_set as usize] |= is_in_view && is_open;
            }
        }
        for uv_set in [UvSet::First, UvSet::Second].into_iter().filter(|&uv_set| uv_sets[uv_set as usize]) {
            for group in surveys.of(model, uv_set) {
                for demand in &demands[group.material as usize][usize::from(group.has_uvs)] {
                    if demand.uv_set == uv_set && demand.is_read_by(self.sampling) {
                        let texture = &mut textures[demand.texture];
                        let texels_per_uv = safe_texels_per_uv(demand);
                        Search { measure: self, projector: &projector, instance, texture, texels_per_uv }.group(group);
                    }
                }
            }
        }
    }

    /// A pose lasts one frame, and the others do not interpolate UVs as perspective does.
    fn is_measurable(&self, model: &Arc<Model>) -> bool {
        !self.takes_whole
            && Arc::ptr_eq(model, model.undeformed())
            && self.context.warp.is_none()
            && self.context.picture().interpolation != Interpolation::Affine
    }

    /// Edges take their contrast from the colour maps, and the mip level view reads the texture's size.
    fn is_unsure(&self, demand: &Demand) -> bool {
        let picture = self.context.picture();
        match demand.slot {
            TextureSlot::BaseColour => picture.edges || picture.shading == Shading::MipLevel,
            TextureSlot::Emissive => picture.edges,
            _ => false,
        }
    }

    /// Shadows are drawn from other views, and kept from one picture to the next.
    fn casts_shadows(&self, demand: &Demand) -> bool {
        demand.gives_alpha && (self.context.picture().shadows || self.context.picture().ground)
    }
}

fn safe_texels_per_uv(demand: &Demand) -> f64 {
    if demand.skips_mipmaps {
        0.0
    } else if demand.gives_alpha {
        demand.texels_per_uv * SAFETY / CUTOUT_TEXELS_PER_PIXEL
    } else {
        demand.texels_per_uv * SAFETY
    }
}

/// Branch and bound: only what might need a finer level than is known is looked into.
struct Search<'a> {
    measure: &'a Measure<'a>,
    projector: &'a Projector,
    instance: &'a Instance,
    texture: &'a mut StreamedTexture,
    texels_per_uv: f64,
}

impl Search<'_> {
    fn group(&mut self, group: &Group) {
        let Some(span) = self.projector.pixel_span_in(&group.bounds) else { return };
        let mut limit = self.limit();
        for cluster in &group.clusters {
            if self.texels_per_pixel(group.least_density, span) >= limit {
                return;
            }
            if let Some(span) = self.projector.pixel_span_in(&cluster.bounds)
                && self.texels_per_pixel(cluster.least_density, span) < limit
            {
                self.cluster(cluster);
                limit = self.limit();
            }
        }
    }

    fn cluster(&mut self, cluster: &Cluster) {
        let model = &self.instance.model;
        let run = &model.runs[cluster.run];
        if !self.instance.shows_part(run.part) {
            return;
        }
        self.texture.need(u32::MAX, self.measure.picture_number);
        let mut limit = self.limit();
        let projector = self.projector.narrowed_to(&cluster.bounds);
        let Some(least_span) = projector.pixel_span_in(&cluster.bounds) else { return };
        if self.texels_per_pixel(cluster.least_density, least_span) >= limit {
            return;
        }
        let triangles = &model.indices(run).as_chunks::<3>().0[cluster.triangles.clone()];
        for (corners, &density) in triangles.iter().zip(&cluster.densities) {
            if self.texels_per_pixel(density, least_span) >= limit {
                continue;
            }
            let positions = corners.map(|vertex| model.mesh.position(vertex));
            if let Some(span) = projector.pixel_span_on(positions) {
                let level = (self.texels_per_pixel(density, span) as u32).max(1).ilog2();
                self.texture.need(level, self.measure.picture_number);
                limit = self.limit();
            }
        }
    }

    /// Never infinite, nor NaN.
    fn texels_per_pixel(&self, density: f32, span: f64) -> f64 {
        let texels = f64::from(density) * span * self.texels_per_uv;
        if texels.is_nan() { 0.0 } else { texels.min(f64::MAX) }
    }

    /// A pixel that spans this many texels, or more, asks nothing new.
    fn limit(&self) -> f64 {
        match self.texture.settled_level(self.measure.is_tight) {
            None => f64::INFINITY,
            Some(0) => 0.0,
            Some(level) => f64::from(1u32 << level),
        }
    }
}
