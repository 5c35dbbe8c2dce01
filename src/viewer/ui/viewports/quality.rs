//! Choosing how much to draw while the picture moves, from how long frames really take.

use std::time::Duration;

use crate::scene::Spending;

/// Leaves ten milliseconds of a thirtieth of a second for the interface and for presenting the frame.
const FRAME_SECONDS: f64 = 0.023;
/// Below this, fewer triangles save little, and it is the pixels that cost.
const FEWEST_TRIANGLES: f64 = 10_000.0;
/// Frames that take less than these shares of their budget get back some triangles, and then the effects.
const LOAD_FOR_MORE_DETAIL: f64 = 0.65;
const LOAD_FOR_EFFECTS: f64 = 0.25;
const DETAIL_GROWTH: f64 = 1.2;
/// What a slow frame is cut down to. Aiming at the whole budget would leave every other frame late.
const LOAD_AIMED_AT: f64 = 0.75;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct QualityLevel {
    /// One sample, with no supersampling and no ambient occlusion.
    pub skip_effects: bool,
    /// No shadows and no ground. They are missed more, so they go only if skipping the effects was not enough.
    pub skip_shadows: bool,
    /// The share of the triangles and points that may be drawn.
    pub detail: f64,
}

impl QualityLevel {
    pub const EXACT: Self = Self { skip_effects: false, skip_shadows: false, detail: 1.0 };
}

#[derive(Debug)]
pub struct AdaptiveQuality {
    moving: QualityLevel,
    /// What the rest of a frame takes, smoothed.
    overhead: f64,
    /// One slow frame may be a hiccup; two in a row are not.
    was_slow: bool,
    /// Of the scene that all this was learned on.
    triangles: usize,
}

impl AdaptiveQuality {
    pub fn new() -> Self {
        Self { moving: QualityLevel::EXACT, overhead: 0.0, was_slow: false, triangles: 0 }
    }

    pub fn note_overhead(&mut self, time: Duration) {
        self.overhead += (time.as_secs_f64().min(FRAME_SECONDS) - self.overhead) * 0.2;
    }

    pub fn while_moving(&self) -> QualityLevel {
        self.moving
    }

    pub fn wants_coarser_meshes(&self) -> bool {
        self.moving.detail < 1.0
    }

    /// Takes the time of a frame drawn at `level`, in a scene with so many `triangles`. Points count as triangles.
    pub fn learn(&mut self, level: QualityLevel, time: Duration, spending: Spending, triangles: usize) {
        if triangles != self.triangles {
            self.triangles = triangles;
            self.moving = QualityLevel::EXACT;
        }
        let budget = (FRAME_SECONDS - self.overhead).max(FRAME_SECONDS / 3.0);
        let load = time.as_secs_f64() / budget;
        let over_budget = load > 1.0;
        let slow = (over_budget && self.was_slow) || load > 2.0;
        self.was_slow = over_budget;
        let least_detail = (FEWEST_TRIANGLES / triangles as f64).min(1.0);

        if level == QualityLevel::EXACT {
            if !over_budget {
                self.moving = QualityLevel::EXACT;
            } else if slow && self.moving == QualityLevel::EXACT {
                // Going without multisampling is worth a factor of two or so; the rest must come from triangles.
                self.moving = QualityLevel {
                    skip_effects: true,
                    skip_shadows: false,
                    detail: (2.0 / load).clamp(least_detail, 1.0),
                };
            }
        } else if slow {
            let drawn = spending.elements as f64 / triangles.max(1) as f64;
            let detail = self.moving.detail.min(drawn) * LOAD_AIMED_AT / load;
            self.moving = QualityLevel { skip_effects: true, skip_shadows: true, detail: detail.max(least_detail) };
        } else if load < LOAD_FOR_MORE_DETAIL && spending.is_limited {
            // A budget that is not used up must not grow, or it would be far too large when more comes into view.
            self.moving.detail = (self.moving.detail * DETAIL_GROWTH).min(1.0);
        } else if load < LOAD_FOR_EFFECTS && self.moving.skip_shadows {
            self.moving.skip_shadows = false;
        } else if load < LOAD_FOR_EFFECTS {
            self.moving.skip_effects = false;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const TRIANGLES: usize = 4_400_000;

    fn share_of(triangles: usize, share: f64) -> Spending {
        Spending { elements: (triangles as f64 * share) as usize, is_limited: share < 1.0 }
    }

    /// Runs frames on an imagined device, and gives the level it settles on and that level's time.
    fn settle(quality: &mut AdaptiveQuality, per_triangle: f64, for_pixels: f64) -> (QualityLevel, f64) {
        let time = |level: QualityLevel| {
            (TRIANGLES as f64 * level.detail * per_triangle + for_pixels) * if level.skip_effects { 1.0 } else { 2.5 }
        };
        for _ in 0..60 {
            let level = quality.moving;
            quality.learn(level, Duration::from_secs_f64(time(level)), share_of(TRIANGLES, level.detail), TRIANGLES);
        }
        (quality.moving, time(quality.moving))
    }

    #[test]
    fn a_fast_device_keeps_full_detail_even_after_a_stall() {
        let mut quality = AdaptiveQuality::new();
        assert_eq!(settle(&mut quality, 4e-10, 0.0005).0, QualityLevel::EXACT);
        quality.learn(QualityLevel::EXACT, Duration::from_millis(500), share_of(TRIANGLES, 1.0), TRIANGLES);
        assert_eq!(settle(&mut quality, 4e-10, 0.0005).0, QualityLevel::EXACT);
    }

    #[test]
    fn the_first_slow_picture_of_a_new_scene_calls_for_fewer_triangles() {
        let mut quality = AdaptiveQuality::new();
        quality.learn(QualityLevel::EXACT, Duration::from_millis(100), share_of(0, 1.0), 0);
        quality.learn(QualityLevel::EXACT, Duration::from_secs(1), share_of(TRIANGLES, 1.0), TRIANGLES);
        assert!(quality.moving.detail < 0.1);
    }

    #[test]
    fn shadows_go_only_when_a_draft_is_slow_too() {
        let mut quality = AdaptiveQuality::new();
        quality.learn(QualityLevel::EXACT, Duration::from_millis(100), share_of(1000, 1.0), 1000);
        assert!(quality.moving.skip_effects && !quality.moving.skip_shadows);
        quality.learn(quality.moving, Duration::from_millis(60), share_of(1000, 1.0), 1000);
        assert!(quality.moving.skip_shadows);
        quality.learn(quality.moving, Duration::from_millis(1), share_of(1000, 1.0), 1000);
        assert!(quality.moving.skip_effects && !quality.moving.skip_shadows);
    }

    #[test]
    fn a_close_view_that_is_exact_within_its_budget_gets_effects_and_not_the_whole_mesh() {
        let mut quality = AdaptiveQuality::new();
        let (afar, _) = settle(&mut quality, 1e-7, 0.008);
        for _ in 0..60 {
            let spending = Spending { elements: 500, is_limited: false };
            quality.learn(quality.moving, Duration::from_millis(2), spending, TRIANGLES);
        }
        assert_eq!(quality.moving, QualityLevel { skip_effects: false, skip_shadows: false, detail: afar.detail });
    }

    #[test]
    fn a_slow_device_keeps_as_much_as_it_can_at_thirty_frames_a_second() {
        let (level, time) = settle(&mut AdaptiveQuality::new(), 1e-7, 0.008);
        assert!(time < 1.0 / 30.0 && level.detail > 0.01, "{level:?} takes {time}");
    }
}
