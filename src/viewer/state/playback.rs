//! The clock that plays an animation. The time itself is a setting of the document.

use std::time::Instant;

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

    /// What `time` has become by `now`, in a clip of this duration. It pauses at the end, unless it loops.
    pub fn advance(&mut self, time: f64, duration: f64, now: Instant) -> f64 {
        let Some(last_step) = self.last_step else { return time };
        self.last_step = Some(now);
        let later = time + now.saturating_duration_since(last_step).as_secs_f64();
        if later < duration {
            return later;
        }
        if self.loops && duration > 0.0 {
            return later % duration;
        }
        self.pause();
        duration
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
        assert_eq!(playback.advance(0.5, 2.0, after(1)), 1.5);
        assert_eq!(playback.advance(1.5, 2.0, after(2)), 0.5);
        playback.set_looping(false);
        assert_eq!(playback.advance(0.5, 2.0, after(9)), 2.0);
        assert!(!playback.is_playing());
        assert_eq!(playback.advance(0.5, 2.0, after(10)), 0.5);
    }
}
