//! A camera as a person states it: any part may be left out.

use glam::{DMat4, DVec2, DVec3, UVec2, dvec2};
use serde::{Deserialize, Serialize};

use super::conflicts::check_conflicts;
use super::matrix_text::rows;
use super::placement::{Fit, Placement};
use super::{Selector, SettingError, require_finite};
use crate::choice::Choice;
use crate::viewing::{Bounds, Camera, Lens, Projection, StandardView, Stereo, UpAxis};

const DEFAULT_FOV: f64 = 35.0;
/// How far the default field of view opens to take in the model from a given eye.
const WIDEST_FOV: f64 = 75.0;
const DEFAULT_OBLIQUE_ANGLE: f64 = 45.0;

/// A camera. What is left as `None` is chosen so that the whole model is in view.
///
/// Each field is the command-line flag of the same name. Angles are degrees.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
#[non_exhaustive]
pub struct CameraSettings {
    /// A camera of the model's own. The other fields then change only what they name.
    pub camera: Option<Selector>,
    /// Where the camera is.
    pub eye: Option<DVec3>,
    /// What it looks at.
    pub target: Option<DVec3>,
    /// The direction that is up in the picture.
    pub up: Option<DVec3>,
    /// A standard direction to look from.
    pub view: Option<StandardView>,
    /// The angle around the up axis: 0 is the front and 90 the right.
    pub azimuth: Option<f64>,
    /// The angle above the horizon.
    pub elevation: Option<f64>,
    /// The camera's turn about its line of sight, anticlockwise as seen from behind it.
    pub roll: Option<f64>,
    /// From the eye to the target.
    pub distance: Option<f64>,
    /// What is framed, where the other settings leave that open.
    pub fit: Option<Fit>,
    /// The model's up direction.
    pub up_axis: Option<UpAxis>,
    /// The kind of projection.
    pub projection: Option<Projection>,
    /// The vertical field of view.
    pub fov: Option<f64>,
    /// The distance of the near plane.
    pub near: Option<f64>,
    /// The distance of the far plane.
    pub far: Option<f64>,
    /// The world height of the view in parallel projections.
    pub height: Option<f64>,
    /// The direction in which depth recedes in oblique projections.
    pub oblique_angle: Option<f64>,
    /// The length at which a receding unit is drawn, in place of cavalier's 1 or cabinet's half.
    pub oblique_scale: Option<f64>,
    /// Left, right, bottom and top of the window on the near plane, or at distance 1 when `near` is `None`.
    pub frustum: Option<[f64; 4]>,
    /// fx, fy, cx and cy of a pinhole camera, as in OpenCV.
    pub intrinsics: Option<[f64; 4]>,
    /// From the world to a camera that looks down -Z, in place of the eye, target and up.
    #[serde(with = "rows", skip_serializing_if = "Option::is_none")]
    pub view_matrix: Option<DMat4>,
    /// From view space to clip space in the picture's `depth_range`, in place of the projection, lens and planes.
    #[serde(with = "rows", skip_serializing_if = "Option::is_none")]
    pub projection_matrix: Option<DMat4>,
    /// Draws a picture for each eye.
    pub stereo: Option<Stereo>,
    /// The gap between the eyes; a thirtieth of the convergence by default.
    pub eye_separation: Option<f64>,
    /// The distance at which both eyes' pictures agree; the target's by default.
    pub convergence: Option<f64>,
}

impl CameraSettings {
    /// Settings that give `camera` again in a viewport of this size.
    pub(crate) fn of(camera: &Camera, viewport: UVec2) -> Self {
        let parallel = camera.projection.is_parallel();
        let plain = camera.lens == Lens::Plain;
        let mut settings = CameraSettings {
            eye: Some(camera.eye),
            target: Some(camera.target),
            up: Some(camera.up),
            up_axis: Some(camera.up_axis),
            projection: Some(camera.projection),
            fov: (plain && !parallel).then_some(camera.fov),
            height: (plain && parallel).then_some(camera.height),
            oblique_angle: camera.projection.is_oblique().then_some(camera.oblique_angle),
            oblique_scale: if camera.projection.is_oblique() { camera.oblique_scale } else { None },
            near: camera.near,
            far: camera.far,
            stereo: camera.stereo,
            eye_separation: camera.stereo.and(camera.eye_separation),
            convergence: camera.stereo.and(camera.convergence),
            ..CameraSettings::default()
        };
        match camera.lens {
            Lens::Plain => {}
            Lens::Window(window) => settings.frustum = Some(window),
            Lens::Pinhole([fx, fy, cx, cy], reference) => {
                let scale = camera.eye_size(viewport).as_dvec2() / reference.as_dvec2();
                let centre = (dvec2(cx, cy) + 0.5) * scale - 0.5;
                settings.intrinsics = Some([fx * scale.x, fy * scale.y, centre.x, centre.y]);
            }
        }
        settings
    }

    /// A height only means something in a parallel projection, so it asks for one.
    pub(crate) fn implied_projection(&self) -> Projection {
        self.projection.unwrap_or(if self.height.is_some() {
            Projection::Orthographic
        } else {
            Projection::Perspective
        })
    }

    pub(crate) fn implied_up_axis(&self) -> UpAxis {
        let up_is_z = self.up.is_some_and(|up| up.truncate() == DVec2::ZERO && up.z > 0.0);
        self.up_axis.unwrap_or(if up_is_z { UpAxis::Z } else { UpAxis::Y })
    }

    /// Puts the first model's own axis in the place of `auto`.
    pub(crate) fn resolve_up_axis(&mut self, own: Option<UpAxis>) {
        if self.up_axis == Some(UpAxis::Auto) {
            self.up_axis = Some(own.unwrap_or_default());
        }
    }

    pub(crate) fn has_matrices(&self) -> bool {
        self.view_matrix.is_some() || self.projection_matrix.is_some()
    }

    pub(super) fn placement(&self) -> Placement {
        let Self { eye, target, up, view, azimuth, elevation, roll, .. } = *self;
        Placement { eye, target, up, view, azimuth, elevation, roll }
    }

    /// Whether anything is left to be chosen from the shape of the model.
    pub(crate) fn needs_framing(&self) -> bool {
        let has_lens =
            self.fov.is_some() || self.height.is_some() || self.frustum.is_some() || self.intrinsics.is_some();
        let is_placed = self.target.is_some() && (self.eye.is_some() || self.distance.is_some());
        !(has_lens && is_placed)
    }

    pub(crate) fn validate(&self) -> Result<(), SettingError> {
        self.check_ranges()?;
        self.check_agreement()
    }

    fn check_ranges(&self) -> Result<(), SettingError> {
        for (name, vector) in [("eye", self.eye), ("target", self.target), ("up", self.up)] {
            require_finite(name, vector.iter().flat_map(DVec3::to_array))?;
        }
        for (name, value) in [
            ("azimuth", self.azimuth),
            ("elevation", self.elevation),
            ("roll", self.roll),
            ("fov", self.fov),
            ("near", self.near),
            ("far", self.far),
            ("oblique-angle", self.oblique_angle),
            ("eye-separation", self.eye_separation),
        ] {
            require_finite(name, value)?;
        }
        for (name, matrix) in [("view-matrix", self.view_matrix), ("projection-matrix", self.projection_matrix)] {
            require_finite(name, matrix.iter().flat_map(DMat4::to_cols_array))?;
        }
        require_finite("frustum", self.frustum.into_iter().flatten())?;
        require_finite("intrinsics", self.intrinsics.into_iter().flatten())?;
        // In a parallel projection the planes may lie behind the eye.
        let parallel = self.implied_projection().is_parallel();
        let in_perspective = |value: Option<f64>| if parallel { None } else { value };
        for (name, value) in [
            ("distance", self.distance),
            ("height", self.height),
            ("oblique-scale", self.oblique_scale),
            ("convergence", self.convergence),
            ("near", in_perspective(self.near)),
            ("far", in_perspective(self.far)),
        ] {
            require_finite(name, value)?;
            if let Some(value) = value.filter(|&value| value < 1e-100) {
                return Err(SettingError::new(name, format!("must be above 0, not {value}")));
            }
        }
        let faults = [
            (self.fov.is_some_and(|fov| !(1e-6..180.0).contains(&fov)), "fov", "must be between 0 and 180 degrees"),
            (self.up.is_some_and(|up| up.try_normalize().is_none()), "up", "must not be 0,0,0"),
            (self.eye_separation.is_some_and(|gap| gap < 0.0), "eye-separation", "must not be negative"),
            (self.near.zip(self.far).is_some_and(|(near, far)| near >= far), "near", "must be below --far"),
            (self.frustum.is_some_and(|[l, r, b, t]| l >= r || b >= t), "frustum", "needs L below R and B below T"),
            (self.intrinsics.is_some_and(|[x, y, ..]| x.min(y) < 1e-9), "intrinsics", "needs FX and FY above 0"),
        ];
        for (is_faulty, name, problem) in faults {
            if is_faulty {
                return Err(SettingError::new(name, problem));
            }
        }
        Ok(())
    }

    fn check_agreement(&self) -> Result<(), SettingError> {
        let projection = self.implied_projection();
        let projection_flag = match self.projection {
            None if self.height.is_some() => "height".to_owned(),
            _ => format!("projection {}", projection.name()),
        };
        let settings = [
            ("eye", self.eye.is_some()),
            ("view", self.view.is_some()),
            ("camera", self.camera.is_some()),
            ("target", self.target.is_some()),
            ("up", self.up.is_some()),
            ("projection", self.projection.is_some()),
            ("near", self.near.is_some()),
            ("far", self.far.is_some()),
            ("oblique-scale", self.oblique_scale.is_some()),
            ("view-matrix", self.view_matrix.is_some()),
            ("projection-matrix", self.projection_matrix.is_some()),
            ("azimuth", self.azimuth.is_some()),
            ("elevation", self.elevation.is_some()),
            ("distance", self.distance.is_some()),
            ("fov", self.fov.is_some()),
            ("height", self.height.is_some()),
            ("frustum", self.frustum.is_some()),
            ("intrinsics", self.intrinsics.is_some()),
            ("oblique-angle", self.oblique_angle.is_some()),
            ("stereo", self.stereo.is_some()),
            ("eye-separation", self.eye_separation.is_some()),
            ("convergence", self.convergence.is_some()),
            ("roll", self.roll.is_some_and(|roll| roll != 0.0)),
        ];
        let given: Vec<&str> = settings.into_iter().filter_map(|(name, is_given)| is_given.then_some(name)).collect();
        check_conflicts(&given, projection, &projection_flag)
    }

    /// The camera for a viewport of this size that sees every point of `hull`.
    pub(crate) fn resolve(&self, viewport: UVec2, hull: &[DVec3]) -> Result<Camera, SettingError> {
        self.validate()?;
        let bounds = Bounds::around(hull.iter().copied());
        let projection = self.implied_projection();
        let up_axis = self.implied_up_axis();
        let placement = self.placement();
        let (azimuth, elevation) = placement.angles(projection);
        let orientation = up_axis.orientation(azimuth, elevation);
        let target = self.target.unwrap_or(bounds.centre());
        let reach = self.distance.unwrap_or(bounds.radius().max(target.length() * 1e-6));
        let mut camera = Camera {
            eye: self.eye.unwrap_or(target + orientation * DVec3::Z * reach),
            target,
            up: up_axis.vector(),
            up_axis,
            projection,
            lens: self.frustum.map_or(Lens::Plain, Lens::Window),
            fov: self.fov.unwrap_or(DEFAULT_FOV),
            height: self.height.unwrap_or(bounds.radius() * 2.0),
            oblique_angle: self.oblique_angle.unwrap_or(DEFAULT_OBLIQUE_ANGLE),
            oblique_scale: self.oblique_scale,
            near: self.near,
            far: self.far,
            stereo: self.stereo,
            eye_separation: self.eye_separation,
            convergence: self.convergence,
        };
        let size = camera.eye_size(viewport);
        if let Some(intrinsics) = self.intrinsics {
            camera.lens = Lens::Pinhole(intrinsics, size);
        }
        camera.up = placement.choose_up(&camera, orientation)?;
        if self.eye.is_none() && self.distance.is_none() {
            camera.back_away(size, hull, self.target.is_none());
        } else if self.eye.is_some() && self.fov.is_none() && !projection.is_parallel() {
            camera.fov = camera.fov_to_see(size, hull).clamp(DEFAULT_FOV, WIDEST_FOV);
        }
        if self.height.is_none() && projection.is_parallel() {
            camera.height = camera.height_to_see(size, hull);
        }
        Ok(camera)
    }
}
