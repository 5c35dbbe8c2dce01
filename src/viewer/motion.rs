//! Camera movement that goes on by itself: glides, the turntable, and flight.

use std::collections::HashSet;
use std::time::Instant;

use glam::DVec3;
use winit::keyboard::KeyCode as Key;

use crate::settings::Rig;
use crate::viewing::Camera;

const GLIDE_SECONDS: f64 = 0.28;
const SPIN_DEGREES: f64 = 24.0;
const TURN_DEGREES: f64 = 60.0;
/// The pairs of keys for right, up and back; then for yaw, pitch and roll.
const FLIGHT_KEYS: [[Key; 2]; 6] = [
    [Key::KeyD, Key::KeyA],
    [Key::Space, Key::KeyC],
    [Key::KeyS, Key::KeyW],
    [Key::ArrowLeft, Key::ArrowRight],
    [Key::ArrowUp, Key::ArrowDown],
    [Key::KeyZ, Key::KeyX],
];

struct Glide {
    pane: usize,
    start: Camera,
    goal: Camera,
    began: Instant,
}

#[derive(Default)]
pub struct Motion {
    pub flying: bool,
    pub spinning: bool,
    /// The distance of what a drag took hold of, so that panning moves it with the pointer.
    pub grip: Option<f64>,
    glides: Vec<Glide>,
    held: HashSet<Key>,
    /// Pressed since the last frame, so that a tap between two frames still counts.
    tapped: HashSet<Key>,
    last_step: Option<Instant>,
}

pub fn eased(t: f64) -> f64 {
    let t = t.clamp(0.0, 1.0);
    t * t * (3.0 - 2.0 * t)
}

impl Motion {
    /// Whether flight has a use for the key.
    pub fn key(&mut self, key: Key, down: bool) -> bool {
        if down && self.flying && FLIGHT_KEYS.as_flattened().contains(&key) {
            self.held.insert(key);
            self.tapped.insert(key);
            return true;
        }
        self.held.remove(&key)
    }

    pub fn release_keys(&mut self) {
        self.held.clear();
    }

    pub fn glide(&mut self, pane: usize, start: Camera, goal: Camera) {
        self.glides.retain(|glide| glide.pane != pane);
        self.glides.push(Glide { pane, start, goal, began: Instant::now() });
    }

    pub fn goal(&self, pane: usize) -> Option<Camera> {
        self.glides.iter().find(|glide| glide.pane == pane).map(|glide| glide.goal)
    }

    pub fn land(&mut self, rig: &mut Rig) {
        self.glides.drain(..).for_each(|glide| rig.0[glide.pane] = glide.goal);
    }

    /// Moves the cameras on to now. Gives whether anything is still moving.
    pub fn step(&mut self, rig: &mut Rig, active: usize, radius: f64, hurried: bool) -> bool {
        let seconds = self.last_step.map_or(1.0 / 60.0, |last| last.elapsed().as_secs_f64().min(0.25));
        self.glides.retain(|glide| {
            let t = glide.began.elapsed().as_secs_f64() / GLIDE_SECONDS;
            rig.0[glide.pane] = glide.start.toward(&glide.goal, eased(t));
            t < 1.0
        });
        if self.spinning {
            rig.0[Rig::MAIN].orbit(-SPIN_DEGREES * seconds, 0.0);
        }
        let down = |key: Key| f64::from(self.held.contains(&key) || self.tapped.contains(&key));
        let [right, up, back, yaw, pitch, roll] = FLIGHT_KEYS.map(|[more, less]| (down(more) - down(less)) * seconds);
        if !self.held.is_empty() || !self.tapped.is_empty() {
            // Having zoomed in on a detail slows flight to suit it.
            let camera = &mut rig.0[active];
            let speed = camera.distance().clamp(radius * 0.01, radius * 2.0) * if hurried { 1.6 } else { 0.4 };
            camera.fly(DVec3::new(right, up, back) * speed);
            camera.look(yaw * TURN_DEGREES, pitch * TURN_DEGREES, roll * TURN_DEGREES);
        }
        self.tapped.clear();
        let moving = self.spinning || !self.glides.is_empty() || !self.held.is_empty();
        self.last_step = moving.then(Instant::now);
        moving
    }
}
