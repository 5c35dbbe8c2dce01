//! Playing and scrubbing animations. None of it is an edit.

use std::time::Instant;

use super::camera;
use crate::scene::animation::TimeSpan;
use crate::settings::Selector;
use crate::viewer::state::session::Session;

const STEPS_PER_SECOND: f64 = 30.0;

/// Where the timeline stands, in seconds.
#[derive(Clone, Copy, Default)]
pub struct Position {
    pub time: f64,
    pub span: TimeSpan,
}

/// `None` in the rest pose.
pub fn position(session: &Session) -> Option<Position> {
    let picture = &session.document.settings().picture;
    let span = session.document.scene().catalogue().time_span(picture)?;
    Some(Position { time: span.clamp(picture.time.unwrap_or(0.0)), span })
}

pub fn has_clips(session: &Session) -> bool {
    session.document.scene().catalogue().has_clips()
}

/// From the start of the clip; `None` is the rest pose.
pub fn choose_clip(session: &mut Session, clip: Option<Selector>) {
    if clip.is_none() {
        session.playback.pause();
    }
    session.document.adjust_picture(|picture| {
        picture.animation.clone_from(&clip);
        picture.time = clip.is_some().then_some(0.0);
    });
}

/// Shows another of a model's scenes. What was selected or measured belongs to the old one.
pub fn choose_scene(session: &mut Session, scene: Selector) {
    session.document.adjust_picture(|picture| picture.model_scene = Some(scene.clone()));
    session.models_changed();
    camera::frame_all(session);
}

/// Leaves the rest pose for the usual clip.
fn ensure_clip(session: &mut Session) -> Option<Position> {
    if position(session).is_none() {
        let usual = session.document.scene().catalogue().usual_clip()?;
        choose_clip(session, Some(usual));
    }
    position(session)
}

pub fn set_playing(session: &mut Session, on: bool) {
    session.playback.pause();
    if on && let Some(Position { time, span }) = ensure_clip(session) {
        if time == span.end {
            set_time(session, span.start);
        }
        session.playback.play();
    }
}

/// Pauses at a time.
pub fn scrub(session: &mut Session, time: f64) {
    session.playback.pause();
    if let Some(position) = ensure_clip(session) {
        set_time(session, position.span.clamp(time));
    }
}

/// Pauses at a whole number of thirtieths of a second, or at the end.
pub fn step(session: &mut Session, steps: f64) {
    let now = position(session).unwrap_or_default().time * STEPS_PER_SECOND;
    scrub(session, (now.round() + steps) / STEPS_PER_SECOND);
}

/// Moves the time on to now. Gives whether it is still playing.
pub fn advance(session: &mut Session) -> bool {
    if !session.playback.is_playing() {
        return false;
    }
    match position(session) {
        Some(Position { time, span }) => {
            let later = session.playback.advance(time, span, Instant::now());
            set_time(session, later);
        }
        None => session.playback.pause(),
    }
    session.playback.is_playing()
}

fn set_time(session: &mut Session, time: f64) {
    if session.document.settings().picture.time != Some(time) {
        session.document.adjust_picture(|picture| picture.time = Some(time));
    }
}
