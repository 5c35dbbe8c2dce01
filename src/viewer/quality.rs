//! Choosing how much to draw while the picture moves, from how long frames really take.

use std::time::Duration;

/// Leaves ten milliseconds of a thirtieth of a second for the interface and for presenting the frame.
const FRAME_SECONDS: f64 = 0.023;
/// Below this, fewer triangles save nothing, and it is the pixels that cost.
const FEWEST_TRIANGLES: f64 = 6000.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Draft {
    /// One sample, and no ambient occlusion.
    pub plain: bool,
    /// The share of the triangles that may be kept.
    pub detail: f64,
}

impl Draft {
    pub const EXACT: Self = Self { plain: false, detail: 1.0 };
}

#[derive(Debug)]
pub struct Quality {
    pub moving: Draft,
    /// What the rest of a frame takes, smoothed.
    overhead: f64,
    /// One slow frame may be a hiccup; two in a row are not.
    was_slow: bool,
    /// Of the scene that all this was learned on.
    triangles: usize,
}

impl Quality {
    pub fn new() -> Self {
        Self { moving: Draft::EXACT, overhead: 0.0, was_slow: false, triangles: 0 }
    }

    pub fn note_overhead(&mut self, time: Duration) {
        self.overhead += (time.as_secs_f64().min(FRAME_SECONDS) - self.overhead) * 0.2;
    }

    /// Takes the time of a frame drawn as `draft`, which kept the share `drawn` of the scene's `triangles`.
    pub fn learn(&mut self, draft: Draft, time: Duration, drawn: f64, triangles: usize) {
        if std::mem::replace(&mut self.triangles, triangles) != triangles {
            self.moving = Draft::EXACT;
        }
        let load = time.as_secs_f64() / (FRAME_SECONDS - self.overhead).max(FRAME_SECONDS / 3.0);
        let least = (FEWEST_TRIANGLES / triangles as f64).min(1.0);
        let slow = std::mem::replace(&mut self.was_slow, load > 1.0) && load > 1.0 || load > 2.0;
        let moving = &mut self.moving;
        if draft == Draft::EXACT {
            match slow {
                // Going without multisampling is worth a factor of two or so; the rest must come from triangles.
                true if *moving == Draft::EXACT => {
                    *moving = Draft { plain: true, detail: (2.0 / load).clamp(least, 1.0) }
                }
                false if load <= 1.0 => *moving = Draft::EXACT,
                _ => {}
            }
        } else if slow {
            *moving = Draft { plain: true, detail: (moving.detail.min(drawn) * 0.95 / load).max(least) };
        } else if load < 0.55 && moving.detail < 1.0 {
            moving.detail = (moving.detail * 1.3).min(1.0);
        } else if load < 0.25 {
            moving.plain = false;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const TRIANGLES: usize = 4_400_000;

    /// Runs frames on an imagined device, and gives the draft it settles on and that draft's time.
    fn settle(quality: &mut Quality, per_triangle: f64, for_pixels: f64) -> (Draft, f64) {
        let time = |draft: Draft| {
            (TRIANGLES as f64 * draft.detail * per_triangle + for_pixels) * if draft.plain { 1.0 } else { 2.5 }
        };
        for _ in 0..60 {
            let draft = quality.moving;
            quality.learn(draft, Duration::from_secs_f64(time(draft)), draft.detail, TRIANGLES);
        }
        (quality.moving, time(quality.moving))
    }

    #[test]
    fn a_fast_device_keeps_full_detail_even_after_a_stall() {
        let mut quality = Quality::new();
        assert_eq!(settle(&mut quality, 4e-10, 0.0005).0, Draft::EXACT);
        quality.learn(Draft::EXACT, Duration::from_millis(500), 1.0, TRIANGLES);
        assert_eq!(settle(&mut quality, 4e-10, 0.0005).0, Draft::EXACT);
    }

    #[test]
    fn the_first_slow_picture_of_a_new_scene_calls_for_fewer_triangles() {
        let mut quality = Quality::new();
        quality.learn(Draft::EXACT, Duration::from_millis(100), 1.0, 0);
        quality.learn(Draft::EXACT, Duration::from_secs(1), 1.0, TRIANGLES);
        assert!(quality.moving.detail < 0.1);
    }

    #[test]
    fn a_slow_device_keeps_as_much_as_it_can_at_thirty_frames_a_second() {
        let (draft, time) = settle(&mut Quality::new(), 1e-7, 0.008);
        assert!(time < 1.0 / 30.0 && draft.detail > 0.01, "{draft:?} takes {time}");
    }
}
