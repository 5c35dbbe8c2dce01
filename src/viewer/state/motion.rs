//! Camera movement that goes on by itself: glides, the turntable, and flight.

use std::collections::HashSet;
use std::time::Instant;

use glam::DVec3;
use winit::keyboard::KeyCode;

use crate::settings::Rig;
use crate::viewing::Camera;

const GLIDE_SECONDS: f64 = 0.28;
const SPIN_DEGREES_PER_SECOND: f64 = 24.0;
const TURN_DEGREES_PER_SECOND: f64 = 60.0;
const FIRST_STEP_SECONDS: f64 = 1.0 / 60.0;
const LONGEST_STEP_SECONDS: f64 = 0.25;
/// In distances to the target a second.
const FLIGHT_SPEED: f64 = 0.4;
const FAST_FLIGHT_SPEED: f64 = 1.6;

/// The keys for the positive and the negative way along an axis of flight.
type AxisKeys = [KeyCode; 2];
const RIGHT: AxisKeys = [KeyCode::KeyD, KeyCode::KeyA];
const UP: AxisKeys = [KeyCode::Space, KeyCode::KeyC];
const BACK: AxisKeys = [KeyCode::KeyS, KeyCode::KeyW];
const YAW: AxisKeys = [KeyCode::ArrowLeft, KeyCode::ArrowRight];
const PITCH: AxisKeys = [KeyCode::ArrowUp, KeyCode::ArrowDown];
const ROLL: AxisKeys = [KeyCode::KeyZ, KeyCode::KeyX];
const FLIGHT_KEYS: [AxisKeys; 6] = [RIGHT, UP, BACK, YAW, PITCH, ROLL];

struct Glide {
    pane: usize,
    start: Camera,
    goal: Camera,
    began: Instant,
}

#[derive(Default)]
pub struct Motion {
    flying: bool,
    spinning: bool,
    glides: Vec<Glide>,
    held: HashSet<KeyCode>,
    /// Pressed since the last frame, so that a tap between two frames still counts.
    tapped: HashSet<KeyCode>,
    last_step: Option<Instant>,
}

pub fn smoothstep(t: f64) -> f64 {
    let t = t.clamp(0.0, 1.0);
    t * t * (3.0 - 2.0 * t)
}

impl Motion {
    pub fn is_flying(&self) -> bool {
        self.flying
    }

    pub fn set_flying(&mut self, flying: bool) {
        self.flying = flying;
    }

    pub fn is_spinning(&self) -> bool {
        self.spinning
    }

    pub fn set_spinning(&mut self, spinning: bool) {
        self.spinning = spinning;
    }

    /// Gives whether flight has a use for the key.
    pub fn handle_key(&mut self, key: KeyCode, down: bool) -> bool {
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

    pub fn start_glide(&mut self, pane: usize, start: Camera, goal: Camera) {
        self.glides.retain(|glide| glide.pane != pane);
        self.glides.push(Glide { pane, start, goal, began: Instant::now() });
    }

    pub fn glide_goal(&self, pane: usize) -> Option<Camera> {
        self.glides.iter().find(|glide| glide.pane == pane).map(|glide| glide.goal)
    }

    pub fn finish_glides(&mut self, rig: &mut Rig) {
        for glide in self.glides.drain(..) {
            rig.0[glide.pane] = glide.goal;
        }
    }

    /// Moves the cameras on to now. Gives whether anything is still moving.
    pub fn step(&mut self, rig: &mut Rig, active: usize, scene_radius: f64, fast: bool) -> bool {
        let seconds = match self.last_step {
            Some(last) => last.elapsed().as_secs_f64().min(LONGEST_STEP_SECONDS),
            None => FIRST_STEP_SECONDS,
        };
        for glide in std::mem::take(&mut self.glides) {
            let t = glide.began.elapsed().as_secs_f64() / GLIDE_SECONDS;
            rig.0[glide.pane] = glide.start.toward(&glide.goal, smoothstep(t));
            if t < 1.0 {
                self.glides.push(glide);
            }
        }
        if self.spinning {
            rig.0[Rig::MAIN].orbit(-SPIN_DEGREES_PER_SECOND * seconds, 0.0);
        }
        if !self.held.is_empty() || !self.tapped.is_empty() {
            self.fly(&mut rig.0[active], seconds, scene_radius, fast);
        }
        self.tapped.clear();
        let moving = self.spinning || !self.glides.is_empty() || !self.held.is_empty();
        self.last_step = moving.then(Instant::now);
        moving
    }

    fn fly(&self, camera: &mut Camera, seconds: f64, scene_radius: f64, fast: bool) {
        let pressed = |key: KeyCode| f64::from(self.held.contains(&key) || self.tapped.contains(&key));
        let along = |[positive, negative]: AxisKeys| (pressed(positive) - pressed(negative)) * seconds;
        let degrees = |keys: AxisKeys| along(keys) * TURN_DEGREES_PER_SECOND;
        // Having zoomed in on a detail slows flight to suit it.
        let distance = camera.distance().clamp(scene_radius * 0.01, scene_radius * 2.0);
        let speed = distance * if fast { FAST_FLIGHT_SPEED } else { FLIGHT_SPEED };
        camera.fly(DVec3::new(along(RIGHT), along(UP), along(BACK)) * speed);
        camera.look(degrees(YAW), degrees(PITCH), degrees(ROLL));
    }
}
