//! The clock that plays an animation. The time itself is a setting of the document.

use std::time::Instant;

use crate::scene::animation::TimeSpan;

pub struct Playback {
    /// When the time was last moved on; `None` while paused.
    last_step: Option<Instant>,
    loops: bool,
}

impl Default for Playback {
    fn default() -> Self {
        Self { last_step: None, loops: true }
    }
}

impl Playback {
    pub fn is_playing(&self) -> bool {
        self.last_step.is_some()
    }

    pub fn play(&mut self) {
        self.last_step = Some(Instant::now());
    }

    pub fn pause(&mut self) {
        self.last_step = None;
    }

    pub fn loops(&self) -> bool {
        self.loops
    }

    pub fn set_looping(&mut self, loops: bool) {
        self.loops = loops;
    }

    /// What `time` has become by `now`, in a clip of this span. It pauses at the end, unless it loops.
    pub fn advance(&mut self, time: f64, span: TimeSpan, now: Instant) -> f64 {
        let Some(last_step) = self.last_step else { return time };
        self.last_step = Some(now);
        let later = time + now.saturating_duration_since(last_step).as_secs_f64();
        if later < span.end {
            return later;
        }
        if self.loops && span.length() > 0.0 {
            return span.wrap(later);
        }
        self.pause();
        span.end
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;

    #[test]
    fn it_wraps_round_or_stops_at_the_end() {
        let start = Instant::now();
        let after = |seconds| start + Duration::from_secs(seconds);
        let mut playback = Playback { last_step: Some(start), loops: true };
        let span = TimeSpan { start: 7.0, end: 9.0 };
        assert_eq!(playback.advance(7.5, span, after(1)), 8.5);
        assert_eq!(playback.advance(8.5, span, after(2)), 7.5);
        playback.set_looping(false);
        assert_eq!(playback.advance(7.5, span, after(9)), 9.0);
        assert!(!playback.is_playing());
        assert_eq!(playback.advance(7.5, span, after(10)), 7.5);
    }
}
