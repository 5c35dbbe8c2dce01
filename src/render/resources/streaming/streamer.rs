//! The steps of texture streaming, for each view that is drawn.

use std::time::{Duration, Instant};

use super::demands::Sampling;
use super::measure::{Measure, Surveys};
use super::residency::{Arrivals, Residency};
use super::streamed::StreamedTexture;
use crate::load::Warning;
use crate::render::context::ViewContext;
use crate::render::gpu::{Gpu, RenderError};
use crate::render::resources::layouts::MeshLayouts;
use crate::render::resources::model_cache::ModelCache;
use crate::viewing::View;

/// Textures that together take no more than this, nor more than this share of the budget, are loaded whole.
const MOST_BYTES_TAKEN_WHOLE: u64 = 96 << 20;
const BUDGET_SHARE_TAKEN_WHOLE: u64 = 32;
const FEWEST_BYTES_TO_GIVE_UP: u64 = 4 << 20;
/// What one frame of a window uploads.
const BYTES_PER_FRAME: usize = 32 << 20;
const DRAFT_MEASURING_INTERVAL: Duration = Duration::from_millis(500);

#[derive(Clone, Copy, PartialEq)]
pub enum Pace {
    /// A view waits for every level that it can sample.
    Wait,
    /// A view is drawn with what there is, and [`TextureStreamer::advance`] fetches the rest.
    Background,
    /// The same, for a view that is moving and will be drawn again at rest. Only a few of them are measured.
    Draft,
}

pub struct TextureStreamer {
    gpu: Gpu,
    residency: Residency,
    surveys: Surveys,
    pace: Pace,
    picture_number: u64,
    /// The views of the present picture. Empty when that is finished.
    measured: Vec<(View, Sampling)>,
    last_measured: Option<Instant>,
    needs_plan: bool,
}

impl TextureStreamer {
    /// `budget` is in bytes.
    pub fn new(gpu: &Gpu, budget: u64) -> Self {
        Self {
            gpu: gpu.clone(),
            residency: Residency::new(gpu, budget),
            surveys: Surveys::new(gpu.profile.level_rule),
            pace: Pace::Wait,
            picture_number: 0,
            measured: Vec::new(),
            last_measured: None,
            needs_plan: false,
        }
    }

    pub fn budget(&self) -> u64 {
        self.residency.budget
    }

    pub fn set_budget(&mut self, bytes: u64) {
        self.residency.budget = bytes;
    }

    /// For when the device has run out of memory: allows half of what was planned, unless that would free next to nothing.
    pub fn lower_budget(&mut self) {
        let planned: u64 = self.residency.textures().map(StreamedTexture::planned_bytes).sum();
        if planned >= FEWEST_BYTES_TO_GIVE_UP * 2 {
            self.residency.budget = planned.min(self.residency.budget) / 2;
        }
    }

    pub fn set_pace(&mut self, pace: Pace) {
        self.pace = pace;
    }

    /// Call before a view's draws are listed.
    pub fn prepare(
        &mut self,
        context: &ViewContext<'_>,
        sampling: Sampling,
        layouts: &MeshLayouts,
        models: &mut ModelCache,
    ) -> Result<(), RenderError> {
        if !self.attach_materials(context, layouts, models)? {
            return Ok(());
        }
        let view = (*context.whole_view(), sampling);
        let is_later_tile = context.tile().is_some() && self.measured.contains(&view);
        let is_too_soon =
            self.pace == Pace::Draft && self.last_measured.is_some_and(|at| at.elapsed() < DRAFT_MEASURING_INTERVAL);
        if is_later_tile || is_too_soon {
            return Ok(());
        }
        if self.measured.is_empty() {
            self.picture_number += 1;
            self.residency.begin_picture();
        }
        self.measured.push(view);
        self.measure(context, sampling);
        if self.pace != Pace::Wait {
            // The plan waits for the frame's other views, or each would take the others' levels away.
            self.needs_plan = true;
            return Ok(());
        }
        self.residency.plan(false)?;
        self.residency.complete()
    }

    /// What the views since the last call need is held together.
    pub fn end_picture(&mut self) {
        self.measured.clear();
    }

    /// Call after each frame of a window. It never waits for a decoder.
    pub fn advance(&mut self) -> Result<(), RenderError> {
        self.residency.free_unused();
        if std::mem::take(&mut self.needs_plan) {
            self.residency.plan(true)?;
        }
        self.residency.advance(BYTES_PER_FRAME)
    }

    /// Whether levels are on their way.
    pub fn is_busy(&self) -> bool {
        self.residency.is_busy()
    }

    /// Whether [`Self::advance`] has more to do at once.
    pub fn is_uploading(&self) -> bool {
        self.residency.is_uploading()
    }

    pub fn arrivals(&self) -> Arrivals {
        self.residency.arrivals
    }

    pub fn take_warnings(&mut self) -> Vec<Warning> {
        std::mem::take(&mut self.residency.warnings)
    }

    /// The first level that the device holds of each texture.
    #[cfg(test)]
    pub fn levels(&self) -> Vec<Option<u32>> {
        self.residency.textures().map(StreamedTexture::level).collect()
    }

    /// Gives whether anything in the world is streamed.
    fn attach_materials(
        &mut self,
        context: &ViewContext<'_>,
        layouts: &MeshLayouts,
        models: &mut ModelCache,
    ) -> Result<bool, RenderError> {
        self.residency.free_unused();
        self.surveys.free_unused();
        let overrides = context.overrides();
        let mut has_demands = false;
        for placed in context.world.distinct_assets() {
            let asset = self.residency.asset(context.world, placed);
            asset.set_overrides(&self.gpu, &placed.asset, &overrides.for_asset(&placed.asset));
            if asset.has_demands() {
                asset.set_materials(&self.gpu, &models.materials_of(&self.gpu, layouts, &placed.asset, &overrides)?);
                has_demands = true;
            }
        }
        Ok(has_demands)
    }

    fn measure(&mut self, context: &ViewContext<'_>, sampling: Sampling) {
        let budget = self.residency.budget;
        let whole_bytes: u64 = self.residency.textures().map(StreamedTexture::whole_bytes).sum();
        let is_tight = whole_bytes > budget;
        if !is_tight && self.residency.textures().all(StreamedTexture::is_complete) {
            return;
        }
        let measure = Measure {
            context,
            sampling,
            picture_number: self.picture_number,
            takes_whole: whole_bytes <= MOST_BYTES_TAKEN_WHOLE.min(budget / BUDGET_SHARE_TAKEN_WHOLE),
            is_tight,
        };
        for placed in &context.world.assets {
            let asset = self.residency.asset(context.world, placed);
            if asset.has_demands() {
                for instance in context.world.instances_of(placed.index) {
                    measure.instance(instance, asset, &mut self.surveys);
                }
            }
        }
        self.last_measured = Some(Instant::now());
    }
}
