//! One camera of a data set, in Frusta's axes.

use glam::{DMat4, DVec2, DVec3, UVec2, dvec2};

use crate::settings::CameraSettings;
use crate::viewing::{Bounds, Projection, UpAxis};

const LONGEST_SIDE: f64 = 1_048_576.0;
const LEAST_FOCAL_LENGTH: f64 = 1e-9;
const LARGEST_NUMBER: f64 = 1e50;
/// The target is never nearer than this share of the scene's radius.
const NEAREST_TARGET: f64 = 0.05;

/// In pixels, with the top left pixel's centre at 0.5,0.5, as COLMAP and nerfstudio have it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Intrinsics {
    size: UVec2,
    focal: DVec2,
    centre: DVec2,
}

impl Intrinsics {
    pub fn new(size: DVec2, focal: DVec2, centre: DVec2) -> Result<Self, String> {
        if !size.to_array().iter().all(|side| (1.0..=LONGEST_SIDE).contains(side)) {
            return Err(format!("a picture's sides must be from 1 to {LONGEST_SIDE}, not {}x{}", size.x, size.y));
        }
        if !focal.to_array().iter().all(|length| (LEAST_FOCAL_LENGTH..LARGEST_NUMBER).contains(length)) {
            return Err(format!("focal lengths must be finite and above 0, not {:?} and {:?}", focal.x, focal.y));
        }
        if !is_usable(&centre.to_array()) {
            return Err("the principal point is not finite".to_owned());
        }
        Ok(Self { size: size.round().as_uvec2(), focal, centre })
    }
}

/// Whether the numbers are finite, with room left to multiply them.
pub fn is_usable(numbers: &[f64]) -> bool {
    numbers.iter().all(|number| number.abs() < LARGEST_NUMBER)
}

#[derive(Clone, Debug, PartialEq)]
pub struct CalibratedCamera {
    /// Of its picture, as the file has it.
    pub name: String,
    /// A rotation and a translation. The camera looks down -Z, with +Y up.
    pub world_from_view: DMat4,
    pub intrinsics: Intrinsics,
    /// Then the focal lengths are in pixels for each unit of the world.
    pub is_orthographic: bool,
    pub near: Option<f64>,
    pub far: Option<f64>,
}

impl CalibratedCamera {
    pub fn eye(&self) -> DVec3 {
        self.world_from_view.w_axis.truncate()
    }

    pub fn size(&self) -> UVec2 {
        self.intrinsics.size
    }

    /// The picture's corners in the world, at a distance along the view direction: clockwise from the top left.
    pub fn corners_at(&self, distance: f64) -> [DVec3; 4] {
        let spread = if self.is_orthographic { 1.0 } else { distance };
        [DVec2::ZERO, DVec2::X, DVec2::ONE, DVec2::Y].map(|corner| {
            let in_view = (self.on_window(corner) * spread).extend(-distance);
            self.world_from_view.transform_point3(in_view)
        })
    }

    /// For a picture of `size`. The target, which a file does not give, is level with the middle of the `scene`.
    pub fn settings(&self, size: UVec2, scene: &Bounds, up_axis: UpAxis) -> CameraSettings {
        let eye = self.eye();
        let forward = -self.world_from_view.z_axis.truncate();
        let depth = (scene.centre() - eye).dot(forward);
        let distance = if depth > scene.radius() * NEAREST_TARGET { depth } else { scene.radius() };
        let mut settings = CameraSettings {
            eye: Some(eye),
            target: Some(eye + forward * distance),
            up: Some(self.world_from_view.y_axis.truncate()),
            up_axis: Some(up_axis),
            near: self.near,
            far: self.far,
            ..CameraSettings::default()
        };
        if self.is_orthographic {
            let top_left = self.on_window(DVec2::ZERO);
            let bottom_right = self.on_window(DVec2::ONE);
            settings.projection = Some(Projection::Orthographic);
            settings.frustum = Some([top_left.x, bottom_right.x, bottom_right.y, top_left.y]);
        } else {
            let scale = size.as_dvec2() / self.size().as_dvec2();
            let focal = self.intrinsics.focal * scale;
            // The setting follows OpenCV, which puts pixel centres on whole numbers.
            let centre = self.intrinsics.centre * scale - 0.5;
            settings.intrinsics = Some([focal.x, focal.y, centre.x, centre.y]);
        }
        settings
    }

    /// Where a point of the picture, from 0,0 at the top left to 1,1, lies in view space at distance 1.
    fn on_window(&self, share: DVec2) -> DVec2 {
        let Intrinsics { size, focal, centre } = self.intrinsics;
        (share * size.as_dvec2() - centre) / focal * dvec2(1.0, -1.0)
    }
}
