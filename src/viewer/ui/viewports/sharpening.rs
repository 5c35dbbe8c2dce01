//! Bringing in the textures' finer levels between frames, and choosing when the pictures are drawn again for them.

use std::time::{Duration, Instant};

use crate::load::Warning;
use crate::render::{RenderError, Renderer};

const POLL_INTERVAL: Duration = Duration::from_millis(80);
/// While more are to come, the pause before drawing for new levels is this many times as long as drawing takes.
const PAUSE_PER_DRAWING: u32 = 2;

#[derive(Default)]
pub struct Sharpening {
    /// A picture that was drawn in an earlier round lacks levels that are there now.
    round: u64,
    /// How many levels had arrived when this round began.
    arrivals: u64,
    is_under_way: bool,
    next_round: Option<Instant>,
    /// The last that the user was told of.
    warnings: Vec<Warning>,
    news: Option<String>,
}

impl Sharpening {
    pub fn round(&self) -> u64 {
        self.round
    }

    pub fn is_under_way(&self) -> bool {
        self.is_under_way
    }

    /// Call after each frame, with the time that its pictures took if it drew any.
    pub fn advance(
        &mut self,
        context: &egui::Context,
        renderer: &mut Renderer,
        drawing_time: Option<Duration>,
    ) -> Result<(), RenderError> {
        if let Some(time) = drawing_time {
            self.next_round = Some(Instant::now() + time * PAUSE_PER_DRAWING);
        }
        renderer.textures().advance()?;
        self.note_warnings(renderer.take_warnings());

        let textures = renderer.textures();
        let was_under_way = std::mem::replace(&mut self.is_under_way, textures.is_busy());
        let may_draw = !self.is_under_way || self.next_round.is_none_or(|time| Instant::now() >= time);
        if may_draw && textures.arrivals().all != self.arrivals {
            self.arrivals = textures.arrivals().all;
            self.round += 1;
            context.request_repaint();
        } else if textures.is_uploading() || was_under_way != self.is_under_way {
            context.request_repaint();
        } else if self.is_under_way {
            context.request_repaint_after(POLL_INTERVAL);
        }
        Ok(())
    }

    /// A warning that the user has not been told yet.
    pub fn take_news(&mut self) -> Option<String> {
        self.news.take()
    }

    fn note_warnings(&mut self, warnings: Vec<Warning>) {
        if let Some(warning) = warnings.iter().find(|warning| !self.warnings.contains(warning)) {
            self.news = Some(warning.to_string());
            self.warnings = warnings;
        }
    }
}
