//! `transforms.json`, as NeRF, Instant NGP and nerfstudio write it. Its axes are Frusta's own.

use std::f64::consts::PI;
use std::fs::File;
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};

use glam::{DMat3, DMat4, DVec2, DVec4, UVec2, dvec2};
use serde::Deserialize;
use serde_json::Value;

use super::calibrated::{CalibratedCamera, Intrinsics, is_usable};
use super::colmap_models::MODELS;
use super::json_comments::WithoutComments;
use super::set::CameraSet;
use crate::load::warning::quote;
use crate::load::{LoadError, folder_of};
use crate::settings::Settings;

const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();
/// How far a matrix may be from a rotation, since files round their numbers.
const TOLERANCE: f64 = 0.02;

/// The whole file, or one of its frames. What a frame leaves out is taken from the file.
#[derive(Deserialize)]
#[serde(expecting = "an object")]
struct Entry {
    frames: Option<Vec<Entry>>,
    file_path: Option<String>,
    transform_matrix: Option<Pose>,
    camera_model: Option<String>,
    w: Option<f64>,
    h: Option<f64>,
    fl_x: Option<f64>,
    fl_y: Option<f64>,
    camera_angle_x: Option<f64>,
    camera_angle_y: Option<f64>,
    cx: Option<f64>,
    cy: Option<f64>,
    k1: Option<f64>,
    k2: Option<f64>,
    k3: Option<f64>,
    k4: Option<f64>,
    p1: Option<f64>,
    p2: Option<f64>,
    distortion_params: Option<Vec<f64>>,
    is_fisheye: Option<bool>,
    clip_near: Option<f64>,
    clip_far: Option<f64>,
    // The rest are Instant NGP's. Any type is taken, since other writers may use these names too.
    x_fov: Option<Value>,
    y_fov: Option<Value>,
    scale: Option<Value>,
    orthographic: Option<Value>,
    equirectangular: Option<Value>,
    latlong: Option<Value>,
    ftheta_p0: Option<Value>,
}

/// From the camera to the world. It is checked while it is parsed, so that a fault has its line.
#[derive(Clone, Copy, Deserialize)]
#[serde(try_from = "Vec<[f64; 4]>")]
struct Pose(DMat4);

impl TryFrom<Vec<[f64; 4]>> for Pose {
    type Error = &'static str;

    fn try_from(rows: Vec<[f64; 4]>) -> Result<Self, Self::Error> {
        if !(3..=4).contains(&rows.len()) || !is_usable(rows.as_flattened()) {
            return Err("transform_matrix must be 3 or 4 rows of 4 finite numbers");
        }
        if rows.get(3).is_some_and(|&row| !DVec4::from(row).abs_diff_eq(DVec4::W, TOLERANCE)) {
            return Err("the last row of transform_matrix is not 0, 0, 0, 1; is it transposed?");
        }
        let matrix = DMat4::from_cols_array_2d(&[rows[0], rows[1], rows[2], DVec4::W.into()]).transpose();
        // Blender leaves the scale of a camera's object in the matrix, where it means nothing.
        let [right, up, back] = [0, 1, 2].map(|axis| matrix.col(axis).truncate().normalize_or_zero());
        let axes = DMat3::from_cols(right, up, back);
        if !(axes.transpose() * axes).abs_diff_eq(DMat3::IDENTITY, TOLERANCE) {
            return Err("transform_matrix is no rotation: its axes are not at right angles");
        }
        if axes.determinant() < 0.0 {
            return Err("transform_matrix is mirrored: its axes must be right, up and back");
        }
        Ok(Self(DMat4::from_mat3_translation(axes, matrix.w_axis.truncate())))
    }
}

pub fn read(path: &Path, fallback_size: Option<[u32; 2]>) -> Result<CameraSet, LoadError> {
    let file = parse(path)?;
    let Some(frames) = &file.frames else {
        return Err(LoadError::new(path, None, "it has no \"frames\", so it is no transforms.json"));
    };
    let without_size = frames.iter().find(|frame| frame.size(&file).is_none());
    let picture = without_size.and_then(|frame| find_picture(folder_of(path), frame.file_path.as_deref()?));
    let fallback_size = picture.as_ref().map(|picture| picture.size).or(fallback_size);
    let mut cameras = Vec::new();
    for (number, frame) in (1..).zip(frames) {
        let camera = frame.camera(&file, fallback_size);
        cameras.push(camera.map_err(|problem| LoadError::new(path, None, format!("frame {number}: {problem}")))?);
    }
    let mut set = CameraSet::new(path, cameras)?;
    set.warn_of_distortion(path, frames.iter().filter(|frame| frame.is_distorted(&file)).count());
    if let Some(lens) = frames.iter().find_map(|frame| frame.curved_lens().or(file.curved_lens())) {
        let message = format!("its {lens} lens cannot be drawn, so pinhole pictures will not match its photographs");
        set.add_hint(path, message);
    }
    if file.scale().is_none() && frames.iter().any(|frame| frame.is_ngp_orthographic(&file)) {
        let message = "it states no \"scale\", so its orthographic focal lengths are taken as pixels for each unit; \
                       Instant NGP would take a scale of 0.33";
        set.add_hint(path, message.to_owned());
    }
    if let Some(picture) = picture {
        set.add_file(&picture.path);
    }
    Ok(set)
}

fn parse(path: &Path) -> Result<Entry, LoadError> {
    let mut reader = BufReader::new(File::open(path).map_err(|error| LoadError::io(path, &error))?);
    if reader.fill_buf().is_ok_and(|bytes| bytes.starts_with(BYTE_ORDER_MARK)) {
        reader.consume(BYTE_ORDER_MARK.len());
    }
    serde_json::from_reader(BufReader::new(WithoutComments::new(reader))).map_err(|error| {
        let text = error.to_string();
        let cause = text.rsplit_once(" at line ").map_or(text.as_str(), |(cause, _)| cause);
        LoadError::at(path, error.line(), cause)
    })
}

struct FoundPicture {
    path: PathBuf,
    size: [u32; 2],
}

/// NeRF leaves out the extension.
fn find_picture(folder: &Path, name: &str) -> Option<FoundPicture> {
    let name = name.replace('\\', "/");
    let paths = ["", ".png", ".jpg", ".jpeg"].map(|extension| folder.join(format!("{name}{extension}")));
    let path = paths.into_iter().find(|path| path.is_file())?;
    let size = image::ImageReader::open(&path).ok()?.with_guessed_format().ok()?.into_dimensions().ok()?;
    Some(FoundPicture { path, size: size.into() })
}

impl Entry {
    fn camera(&self, file: &Self, fallback_size: Option<[u32; 2]>) -> Result<CalibratedCamera, String> {
        let Pose(world_from_view) = self.transform_matrix.ok_or("it has no transform_matrix")?;
        let model = self.model(file);
        let is_orthographic = model == "ORTHOPHOTO" || self.is_ngp_orthographic(file);
        let has_lens = model == "FISHEYE624" || MODELS.iter().any(|known| known.name == model);
        if model == "EQUIRECTANGULAR" || !(has_lens || is_orthographic) {
            return Err(format!("the camera_model {} cannot be drawn", quote(model.as_bytes())));
        }
        Ok(CalibratedCamera {
            name: self.file_path.clone().unwrap_or_default(),
            world_from_view,
            intrinsics: self.intrinsics(file, fallback_size)?,
            is_orthographic,
            near: self.clip_near.or(file.clip_near),
            far: self.clip_far.or(file.clip_far),
        })
    }

    fn is_ngp_orthographic(&self, file: &Self) -> bool {
        is_on(self.orthographic.as_ref().or(file.orthographic.as_ref()))
    }

    fn curved_lens(&self) -> Option<&'static str> {
        let keys =
            [("equirectangular", &self.equirectangular), ("latlong", &self.latlong), ("f-theta", &self.ftheta_p0)];
        keys.into_iter().find(|(_, value)| is_on(value.as_ref())).map(|(name, _)| name)
    }

    /// Instant NGP scales the world by it.
    fn scale(&self) -> Option<f64> {
        self.scale.as_ref()?.as_f64()
    }

    /// One that it gives for a single axis serves both.
    fn focal_lengths(&self, size: DVec2) -> Result<Option<DVec2>, String> {
        let radians = |degrees: &Option<Value>| degrees.as_ref()?.as_f64().map(f64::to_radians);
        let across = focal_length(self.fl_x, self.camera_angle_x.or(radians(&self.x_fov)), size.x)?;
        let down = focal_length(self.fl_y, self.camera_angle_y.or(radians(&self.y_fov)), size.y)?;
        Ok(across.or(down).map(|either| dvec2(across.unwrap_or(either), down.unwrap_or(either))))
    }

    fn model<'a>(&'a self, file: &'a Self) -> &'a str {
        self.camera_model.as_deref().or(file.camera_model.as_deref()).unwrap_or("OPENCV")
    }

    fn size(&self, file: &Self) -> Option<DVec2> {
        Some(dvec2(self.w.or(file.w)?, self.h.or(file.h)?))
    }

    fn intrinsics(&self, file: &Self, fallback_size: Option<[u32; 2]>) -> Result<Intrinsics, String> {
        let is_in_pixels = [self, file].iter().any(|entry| entry.fl_x.or(entry.fl_y).or(entry.cx).is_some());
        let size = match (self.size(file), fallback_size) {
            (Some(size), _) => size,
            (None, Some(size)) => UVec2::from(size).as_dvec2(),
            (None, None) if is_in_pixels => {
                return Err("it has no w and h, and its picture cannot be read; give --size".to_owned());
            }
            (None, None) => UVec2::from(Settings::default().size).as_dvec2(),
        };
        let mut focal =
            self.focal_lengths(size)?.or(file.focal_lengths(size)?).ok_or("it has no fl_x or camera_angle_x")?;
        if self.is_ngp_orthographic(file) {
            focal *= file.scale().unwrap_or(1.0);
        }
        let centre = dvec2(self.cx.or(file.cx).unwrap_or(size.x / 2.0), self.cy.or(file.cy).unwrap_or(size.y / 2.0));
        Intrinsics::new(size, focal, centre)
    }

    fn is_distorted(&self, file: &Self) -> bool {
        let terms = |entry: &Self| [entry.k1, entry.k2, entry.k3, entry.k4, entry.p1, entry.p2];
        let named = terms(self).into_iter().zip(terms(file)).filter_map(|(own, shared)| own.or(shared));
        let listed = self.distortion_params.as_ref().or(file.distortion_params.as_ref());
        let is_fisheye = self.model(file).contains("FISHEYE") || self.is_fisheye.or(file.is_fisheye) == Some(true);
        is_fisheye || named.chain(listed.into_iter().flatten().copied()).any(|term| term != 0.0)
    }
}

fn is_on(key: Option<&Value>) -> bool {
    key.is_some_and(|value| *value != false)
}

/// The stated one, or else that of the angle which a side of the picture spans.
fn focal_length(stated: Option<f64>, angle: Option<f64>, side: f64) -> Result<Option<f64>, String> {
    match (stated, angle) {
        (None, Some(angle)) if angle > 0.0 && angle < PI => Ok(Some(side / 2.0 / (angle / 2.0).tan())),
        (None, Some(angle)) => Err(format!(
            "a camera_angle is in radians, between 0 and pi, and a fov in degrees; it cannot be {angle} radians"
        )),
        _ => Ok(stated),
    }
}
