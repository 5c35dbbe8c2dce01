//! Growing the points of a thinned cloud on a software device, by drawing the whole picture in larger pixels.
//!
//! There a sprite costs many times what a plain point does, and its pixels cost as much again.

use glam::DVec2;

use super::context::{DrawOptions, ViewContext};
use super::planning::plan_detail;
use crate::output::Label;
use crate::scene::DetailPlan;
use crate::settings::Picture;
use crate::viewing::View;

/// With fewer, all could be drawn in time as plain points but not as sprites, and the picture would keep changing.
const FEWEST_POINTS: usize = 100_000;
/// In pixels of an ordinary screen.
const LARGEST_PIXEL: f64 = 8.0;

pub struct CoarsePixels<'a> {
    plan: DetailPlan<'a>,
    picture: Picture,
    /// Of one coarse pixel, in the picture's own.
    size: u32,
}

impl<'a> CoarsePixels<'a> {
    /// `None` unless the view has a budget, and its world is mostly points.
    pub fn of(context: &ViewContext<'a>) -> Option<Self> {
        if context.options.detail >= 1.0 {
            return None;
        }
        let points: usize = context.world.instances.iter().map(|instance| instance.model.mesh.points.len()).sum();
        if points < FEWEST_POINTS.max(context.world.element_count() / 2) {
            return None;
        }
        let mut plan = plan_detail(context)?;
        let gap = plan.take_point_gap();
        let wanted = gap.max(context.picture().point_size.unwrap_or(1.0) * context.options.pixel_ratio);
        let size = wanted.min(LARGEST_PIXEL * context.options.pixel_ratio).round().max(1.0) as u32;
        // Points this small are never sprites.
        let picture = Picture { point_size: Some(1.0 / context.options.pixel_ratio), ..context.picture().clone() };
        Some(Self { plan, picture, size })
    }

    /// The same view, with fewer pixels.
    pub fn context<'b>(&'b self, whole: &ViewContext<'b>) -> ViewContext<'b> {
        let view = View { size: (whole.view.size + (self.size - 1)) / self.size, ..whole.view };
        let pixel_ratio = whole.options.pixel_ratio / f64::from(self.size);
        let options = DrawOptions { picture: &self.picture, plan: Some(&self.plan), pixel_ratio, ..whole.options };
        ViewContext { view, options, ..whole.clone() }
    }
}

/// `scale` is the size of a coarse pixel.
pub fn enlarged(labels: Vec<Label>, scale: DVec2) -> Vec<Label> {
    let enlarge = |label: Label| Label { centre: label.centre * scale, height: label.height * scale.y, ..label };
    labels.into_iter().map(enlarge).collect()
}
