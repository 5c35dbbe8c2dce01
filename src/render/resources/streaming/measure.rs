//! Finding the finest mip level that a view can sample. Wherever that is unsure, the answer is finer.

use std::collections::HashMap;
use std::sync::{Arc, Weak};

use super::demands::{Demand, Sampling, StreamedAsset};
use super::density::{Patch, survey};
use super::projector::Projector;
use crate::geometry::Primitive;
use crate::render::context::ViewContext;
use crate::render::gpu::LevelRule;
use crate::scene::{Instance, Model, TextureSlot, UvSet};
use crate::settings::{Interpolation, Shading};

/// For a sampler's rough logarithm, and for vertices that are snapped.
const SAFETY: f64 = 0.9;
/// From this many texels of the first level to a pixel, `cutout_cover` in the shaders no longer depends on its size.
const CUTOUT_TEXELS_PER_PIXEL: f64 = 1.5;

struct ModelSurvey {
    source: Weak<Model>,
    /// For each UV set, once it is needed.
    patches: [Option<Vec<Patch>>; 2],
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

    fn of(&mut self, model: &Arc<Model>, uv_set: UvSet) -> &[Patch] {
        let new = || ModelSurvey { source: Arc::downgrade(model), patches: [None, None] };
        let known = self.models.entry(Arc::as_ptr(model).addr()).or_insert_with(new);
        known.patches[uv_set as usize].get_or_insert_with(|| survey(model, uv_set, self.rule))
    }
}

/// The measuring of one view.
pub struct Measure<'a> {
    pub context: &'a ViewContext<'a>,
    pub sampling: Sampling,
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
        let projector = Projector::new(self.context.whole_view(), instance.world_from_model);
        let (demands, textures) = asset.demands_and_textures();
        let is_in_view = self.context.warp.is_some() || projector.may_see(&model.bounds);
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
                let can_gain = textures[demand.texture].can_gain_detail(self.is_tight);
                uv_sets[demand.uv_set as usize] |= is_in_view && can_gain;
            }
        }
        for uv_set in [UvSet::First, UvSet::Second].into_iter().filter(|&uv_set| uv_sets[uv_set as usize]) {
            for patch in surveys.of(model, uv_set) {
                let run = &model.runs_of(Primitive::Triangle)[patch.run];
                let bounds = patch.own_bounds.as_deref().unwrap_or_else(|| &model.block_bounds()[patch.block]);
                if !instance.shows_part(run.part) || !projector.may_see(bounds) {
                    continue;
                }
                let uvs_per_pixel = patch.uvs_per_pixel(projector.pixel_span_in(bounds));
                for demand in &demands[run.material as usize][usize::from(run.has_uvs)] {
                    if demand.uv_set == uv_set && demand.is_read_by(self.sampling) {
                        let texels_per_pixel = (uvs_per_pixel * safe_texels_per_uv(demand)) as u32;
                        textures[demand.texture].need(texels_per_pixel.max(1).ilog2(), self.picture_number);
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
