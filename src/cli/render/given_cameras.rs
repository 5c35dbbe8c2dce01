//! `--cameras`: a frame for each camera of a data set.

use std::collections::HashSet;
use std::path::Path;

use super::plan::RenderTask;
use crate::cli::flags::Flags;
use crate::cli::outcome::{self, Failure};
use crate::load::{CameraSet, load_cameras};
use crate::output::identity;
use crate::scene::{Scene, World};
use crate::settings::Settings;

/// The flags that say what the file already says.
pub const CONTRADICTED_FLAGS: [&str; 18] = [
    "frames",
    "camera",
    "eye",
    "target",
    "up",
    "view",
    "azimuth",
    "elevation",
    "roll",
    "distance",
    "projection",
    "fov",
    "height",
    "frustum",
    "intrinsics",
    "stereo",
    "view_matrix",
    "projection_matrix",
];

pub struct GivenCameras {
    set: CameraSet,
    /// These three are the flags', in place of each camera's own.
    size: Option<[u32; 2]>,
    near: Option<f64>,
    far: Option<f64>,
}

impl GivenCameras {
    pub fn open(path: &Path, flags: &Flags) -> Result<Self, Failure> {
        let size = flags.camera.size;
        let set = load_cameras(path, size)?;
        outcome::warn(set.warnings(), flags.strict)?;
        let mut stated = Settings::default();
        flags.apply(&mut stated, &Scene::default());
        Ok(Self { set, size, near: stated.camera.near, far: stated.camera.far })
    }

    pub fn count(&self) -> u32 {
        self.set.cameras().len() as u32
    }

    /// `base`, with the camera and the size of one frame.
    pub fn settings(&self, frame: usize, base: &Settings, world: &World) -> Settings {
        let camera = &self.set.cameras()[frame];
        let mut settings = base.clone();
        settings.size = self.size.unwrap_or(camera.size().into());
        settings.camera = camera.settings(settings.viewport(), &world.bounds, base.camera.implied_up_axis());
        settings.camera.near = self.near.or(camera.near);
        settings.camera.far = self.far.or(camera.far);
        settings
    }

    pub fn check_outputs(&self, tasks: &[RenderTask]) -> Result<(), Failure> {
        let inputs: HashSet<_> = self.set.files().iter().map(|file| identity(file)).collect();
        for output in tasks.iter().flat_map(RenderTask::outputs) {
            if output.is_file() && inputs.contains(&identity(output)) {
                let output = output.display();
                return Err(Failure::Usage(format!("{output} is read by --cameras, and is never written over")));
            }
        }
        let cameras = self.set.cameras();
        let sizes_differ = self.size.is_none() && cameras.iter().any(|camera| camera.size() != cameras[0].size());
        if sizes_differ && tasks.iter().any(|task| task.format.is_animated()) {
            return Err(Failure::Usage(
                "the --cameras differ in size, so a GIF or video of them needs --size".to_owned(),
            ));
        }
        Ok(())
    }
}
