//! The live cameras. They are no part of the document, since looking about is no edit.

use glam::{DVec3, UVec2};

use super::motion::Motion;
use crate::choice::Choice;
use crate::scene::World;
use crate::settings::{CameraSettings, Rig, SettingError, Settings};
use crate::viewing::{Camera, Projection, StandardView, UpAxis};

/// A camera of the model's own, which the main camera keeps to until it is moved.
struct Followed {
    settings: CameraSettings,
    /// Where it last put the main camera.
    camera: Camera,
}

pub struct Cameras {
    rig: Rig,
    followed: Option<Followed>,
    /// The pane that keys and the panel act on.
    active_pane: usize,
    /// Of all the panes together, in pixels.
    picture_size: UVec2,
    motion: Motion,
    orbits_freely: bool,
    /// Set until the cameras of a new document have been worked out for the window's size.
    needs_framing: bool,
}

impl Default for Cameras {
    fn default() -> Self {
        let settings = Settings::default();
        Self {
            rig: settings.rig(&[]).expect("the default settings are valid"),
            followed: None,
            active_pane: Rig::MAIN,
            picture_size: settings.size.into(),
            motion: Motion::default(),
            orbits_freely: false,
            needs_framing: false,
        }
    }
}

impl Cameras {
    pub fn rig(&self) -> &Rig {
        &self.rig
    }

    pub fn main(&self) -> &Camera {
        self.rig.main()
    }

    pub fn of_pane(&self, pane: usize) -> &Camera {
        &self.rig.0[pane]
    }

    pub fn active(&self) -> &Camera {
        self.of_pane(self.active_pane)
    }

    /// The active camera, for changing at once. A glide that is under way ends first.
    pub fn active_mut(&mut self) -> &mut Camera {
        self.finish_glides();
        self.free_active_camera();
        &mut self.rig.0[self.active_pane]
    }

    pub fn active_pane(&self) -> usize {
        self.active_pane
    }

    pub fn activate(&mut self, pane: usize) {
        self.active_pane = pane;
    }

    pub fn picture_size(&self) -> UVec2 {
        self.picture_size
    }

    pub fn set_picture_size(&mut self, size: UVec2) {
        self.picture_size = size;
    }

    pub fn motion(&self) -> &Motion {
        &self.motion
    }

    pub fn motion_mut(&mut self) -> &mut Motion {
        &mut self.motion
    }

    /// Glides the active camera to where `change` puts it.
    pub fn glide(&mut self, change: impl FnOnce(&mut Camera)) {
        self.free_active_camera();
        let start = *self.active();
        let mut goal = self.motion.glide_goal(self.active_pane).unwrap_or(start);
        change(&mut goal);
        self.motion.start_glide(self.active_pane, start, goal);
    }

    pub fn finish_glides(&mut self) {
        self.motion.finish_glides(&mut self.rig);
    }

    /// Moves the cameras on to now. Gives whether anything is still moving.
    pub fn animate(&mut self, scene_radius: f64, fast: bool) -> bool {
        self.motion.step(&mut self.rig, self.active_pane, scene_radius, fast)
    }

    /// The settings that name the model's camera, while the main camera follows one.
    pub fn followed(&self) -> Option<&CameraSettings> {
        self.followed.as_ref().map(|followed| &followed.settings)
    }

    /// Makes the main camera keep to the model's camera that `settings` name.
    pub fn follow(&mut self, settings: CameraSettings, world: &World) -> Result<(), SettingError> {
        let camera = world.spell_out(&settings)?.resolve(self.picture_size, &world.hull)?;
        self.rig.0[Rig::MAIN] = camera;
        self.followed = Some(Followed { settings, camera });
        Ok(())
    }

    /// Moves with the model's camera, unless something else has moved the main camera or that one is gone.
    pub fn keep_following(&mut self, world: &World) {
        let Some(followed) = &self.followed else { return };
        if followed.camera != *self.main() || self.follow(followed.settings.clone(), world).is_err() {
            self.stop_following();
        }
    }

    /// The camera stays where it is. The model's near and far planes would clip it elsewhere, so they go.
    pub fn stop_following(&mut self) {
        if let Some(followed) = self.followed.take() {
            self.rig.0[Rig::MAIN].near = followed.settings.near;
            self.rig.0[Rig::MAIN].far = followed.settings.far;
        }
    }

    fn free_active_camera(&mut self) {
        if self.active_pane == Rig::MAIN {
            self.stop_following();
        }
    }

    pub fn set_up_axis(&mut self, up_axis: UpAxis) {
        self.finish_glides();
        for camera in &mut self.rig.0 {
            camera.set_up_axis(up_axis);
        }
    }

    /// Glides to look from the end of a world axis, or from its other end if the camera is there already.
    pub fn look_from_axis(&mut self, direction: DVec3) {
        self.glide(|camera| {
            let is_there = camera.aim().z_axis.abs_diff_eq(direction, 1e-6);
            let back = if is_there { -direction } else { direction };
            for &view in StandardView::ALL {
                let (azimuth, elevation) = view.angles();
                if (camera.up_axis.orientation(azimuth, elevation) * DVec3::Z).abs_diff_eq(back, 1e-6) {
                    camera.look_from(view);
                }
            }
        });
    }

    pub fn orbits_freely(&self) -> bool {
        self.orbits_freely
    }

    /// Leaving free orbit stands every camera upright, since the usual orbit could never undo a roll.
    pub fn set_free_orbit(&mut self, on: bool) {
        self.orbits_freely = on;
        if on {
            return;
        }
        for (pane, &start) in self.rig.0.iter().enumerate() {
            let mut goal = self.motion.glide_goal(pane).unwrap_or(start);
            goal.stand_upright();
            self.motion.start_glide(pane, start, goal);
        }
    }

    /// Enters or leaves fly mode, which needs perspective.
    pub fn set_fly_mode(&mut self, on: bool) {
        self.motion.set_flying(on);
        self.motion.release_keys();
        if on {
            let camera = self.active_mut();
            if camera.projection.is_parallel() {
                camera.set_projection(Projection::Perspective);
            }
        }
    }

    /// Call when another document has been opened. Framing waits until the picture's size is known.
    pub fn request_framing(&mut self) {
        self.finish_glides();
        self.active_pane = Rig::MAIN;
        self.followed = None;
        self.needs_framing = true;
    }

    pub fn needs_framing(&self) -> bool {
        self.needs_framing
    }

    /// Works out the cameras that `settings` state. On an error the default ones are used.
    pub fn frame_document(&mut self, settings: &Settings, world: &World) -> Result<(), SettingError> {
        self.needs_framing = false;
        let mut settings = settings.clone();
        // Intrinsics are in the pixels of the stated size; everything else is fitted to the window.
        if settings.camera.intrinsics.is_none() {
            settings.size = self.picture_size.into();
        }
        match world.rig_for_any_layout(&settings) {
            Ok(rig) => {
                self.rig = rig;
                if settings.camera.camera.is_some() {
                    self.followed = Some(Followed { settings: settings.camera, camera: *rig.main() });
                }
                Ok(())
            }
            Err(error) => {
                settings.camera = Default::default();
                settings.panes.clear();
                self.rig = world.rig_for_any_layout(&settings).unwrap_or(self.rig);
                Err(error)
            }
        }
    }
}
