//! `--camera-out`: the cameras of a task, as a `transforms.json` that nerfstudio reads.

use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use serde::Serialize;

use super::shots::Shots;
use crate::choice::Choice;
use crate::cli::outcome::{self, Failure};
use crate::inspect::{Matrices, Pipeline};
use crate::load::{Remedy, Warning, folder_of};
use crate::output::{PendingFile, identity, relative};
use crate::render::Shot;
use crate::settings::{Layout, SettingError};
use crate::viewing::View;

/// In pixels. Intrinsics that differ by less differ only by rounding.
const ROUNDING: f64 = 1e-7;

#[derive(Serialize)]
struct Transforms {
    camera_model: &'static str,
    /// All that NeRF itself reads of a lens, so it is given only where it says everything.
    #[serde(skip_serializing_if = "Option::is_none")]
    camera_angle_x: Option<f64>,
    #[serde(flatten)]
    shared: Option<Intrinsics>,
    depth_range: &'static str,
    frames: Vec<Frame>,
}

#[derive(Serialize)]
struct Frame {
    file_path: String,
    transform_matrix: [[f64; 4]; 4],
    #[serde(flatten)]
    intrinsics: Intrinsics,
    /// Planes that were fitted to the model are left out, since they would clip another.
    #[serde(skip_serializing_if = "Option::is_none")]
    clip_near: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    clip_far: Option<f64>,
    matrices: Matrices,
}

/// The top left pixel's centre is at 0.5,0.5.
#[derive(Clone, Copy, Serialize)]
struct Intrinsics {
    w: u32,
    h: u32,
    fl_x: f64,
    fl_y: f64,
    cx: f64,
    cy: f64,
}

impl Intrinsics {
    fn of(view: &View) -> Self {
        let low = view.frustum.low;
        let high = view.frustum.high;
        let focal = view.size.as_dvec2() / (high - low);
        Self {
            w: view.size.x,
            h: view.size.y,
            fl_x: focal.x,
            fl_y: focal.y,
            cx: -low.x * focal.x,
            cy: high.y * focal.y,
        }
    }

    fn is_like(&self, other: &Self) -> bool {
        let gaps = [self.fl_x - other.fl_x, self.fl_y - other.fl_y, self.cx - other.cx, self.cy - other.cy];
        self.w == other.w && self.h == other.h && gaps.iter().all(|gap| gap.abs() < ROUNDING)
    }

    /// The horizontal field of view in radians, if the lens is centred and its pixels are square.
    fn plain_angle(self) -> Option<f64> {
        let plain = Self { fl_y: self.fl_x, cx: f64::from(self.w) / 2.0, cy: f64::from(self.h) / 2.0, ..self };
        self.is_like(&plain).then(|| 2.0 * (plain.cx / self.fl_x).atan())
    }
}

/// `pictures` has one for each shot, or one animation of them all.
pub fn write_cameras(path: &Path, shots: &Shots<'_>, pictures: &[PathBuf]) -> Result<PendingFile, Failure> {
    let folder = identity(folder_of(path));
    let mut frames = Vec::new();
    for (index, picture) in pictures.iter().cycle().take(shots.count()).enumerate() {
        let file_path = relative(&identity(picture), &folder).to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/");
        frames.push(frame(&shots.get(index)?, file_path));
    }
    let first = shots.get(0)?;
    let is_parallel = first.rig.main().projection.is_parallel();
    if is_parallel {
        let advice = "nerfstudio rescales poses but not orthographic sizes, so train it with --auto-scale-poses False";
        outcome::warn(&[Warning::hint(Remedy::None, path, advice.to_owned())], false)?;
    }
    let lens = frames[0].intrinsics;
    let shared = frames.iter().all(|frame| frame.intrinsics.is_like(&lens)).then_some(lens);
    let transforms = Transforms {
        camera_model: if is_parallel { "ORTHOPHOTO" } else { "OPENCV" },
        camera_angle_x: if is_parallel { None } else { shared.and_then(Intrinsics::plain_angle) },
        shared,
        depth_range: first.settings.picture.depth_range.name(),
        frames,
    };
    let mut file = PendingFile::create(path)?;
    write_json(&mut file, &transforms).map_err(|cause| file.error(cause))?;
    Ok(file)
}

/// Refuses what a `transforms.json` cannot hold: it has one plain camera for each picture, and all of one kind.
pub fn check_cameras(shots: &Shots<'_>) -> Result<(), SettingError> {
    const ONE_CAMERA: &str = "a transforms.json holds one camera for each picture";
    let is_parallel = shots.get(0)?.rig.main().projection.is_parallel();
    for index in 0..shots.count() {
        let shot = shots.get(index)?;
        let camera = shot.rig.main();
        if camera.stereo.is_some() {
            return Err(SettingError::conflict("camera-out", "stereo", ONE_CAMERA));
        }
        if shot.settings.picture.layout == Layout::Quad {
            return Err(SettingError::conflict("camera-out", "layout quad", ONE_CAMERA));
        }
        if camera.projection.is_oblique() {
            let flag = format!("projection {}", camera.projection.name());
            let reason = "a transforms.json holds no oblique camera; `frusta trace --json` prints its matrices";
            return Err(SettingError::conflict("camera-out", &flag, reason));
        }
        if camera.projection.is_parallel() != is_parallel {
            return Err(SettingError::new("camera-out", "cannot hold both perspective and orthographic cameras"));
        }
    }
    Ok(())
}

fn frame(shot: &Shot, file_path: String) -> Frame {
    let camera = shot.rig.main();
    let pipeline =
        Pipeline::new(&shot.world, camera, shot.settings.viewport(), &shot.settings.picture, &shot.images, None);
    Frame {
        file_path,
        transform_matrix: pipeline.view.world_from_view.transpose().to_cols_array_2d(),
        intrinsics: Intrinsics::of(&pipeline.view),
        clip_near: camera.near,
        clip_far: camera.far,
        matrices: Matrices::of(&pipeline),
    }
}

fn write_json(file: &mut PendingFile, transforms: &Transforms) -> std::io::Result<()> {
    let mut writer = BufWriter::new(file);
    serde_json::to_writer_pretty(&mut writer, transforms)?;
    writer.write_all(b"\n")?;
    writer.flush()
}
