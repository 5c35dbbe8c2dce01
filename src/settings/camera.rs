//! A camera as a person states it: any part may be left out.

use glam::{DVec3, UVec2, dvec2};
use serde::{Deserialize, Serialize};

use super::{SettingError, require_finite};
use crate::choice::Choice;
use crate::viewing::{Camera, Lens, Projection, StandardView, Stereo, UpAxis};

/// A camera. What is left as `None` is chosen so that the whole model is in view.
///
/// Each field is the command-line flag of the same name. Angles are degrees.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
#[non_exhaustive]
pub struct CameraSettings {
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
    /// Left, right, bottom and top of the window on the near plane, or at distance 1 when `near` is `None`.
    pub frustum: Option<[f64; 4]>,
    /// fx, fy, cx and cy of a pinhole camera, as in OpenCV.
    pub intrinsics: Option<[f64; 4]>,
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
        let (parallel, plain) = (camera.projection.is_parallel(), camera.lens == Lens::Plain);
        let mut settings = CameraSettings {
            eye: Some(camera.eye),
            target: Some(camera.target),
            up: Some(camera.up),
            up_axis: Some(camera.up_axis),
            projection: Some(camera.projection),
            fov: (plain && !parallel).then_some(camera.fov),
            height: (plain && parallel).then_some(camera.height),
            oblique_angle: camera.projection.is_oblique().then_some(camera.oblique_angle),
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
        require_finite("frustum", self.frustum.into_iter().flatten())?;
        require_finite("intrinsics", self.intrinsics.into_iter().flatten())?;
        let in_perspective = |value: Option<f64>| value.filter(|_| !self.implied_projection().is_parallel());
        for (name, value) in [
            ("distance", self.distance),
            ("height", self.height),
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
        faults.iter().find(|fault| fault.0).map_or(Ok(()), |&(_, name, problem)| Err(SettingError::new(name, problem)))
    }

    fn check_agreement(&self) -> Result<(), SettingError> {
        let projection = self.implied_projection();
        let projection_flag = match self.projection {
            None if self.height.is_some() => "height".to_owned(),
            _ => format!("projection {}", projection.name()),
        };
        macro_rules! given {
            ($field:ident) => {
                (stringify!($field), self.$field.is_some())
            };
        }
        let when = |holds: bool| (projection_flag.as_str(), holds);
        let (placing, lens) = ("both place the eye", "both set the size of the view");
        let conflicts = [
            (given!(eye), given!(view), placing),
            (given!(eye), given!(azimuth), placing),
            (given!(eye), given!(elevation), placing),
            (given!(eye), given!(distance), placing),
            (given!(view), given!(azimuth), placing),
            (given!(view), given!(elevation), placing),
            (given!(fov), given!(frustum), lens),
            (given!(fov), given!(intrinsics), lens),
            (given!(frustum), given!(intrinsics), lens),
            (given!(height), given!(frustum), lens),
            (given!(fov), when(projection.is_parallel()), "a parallel projection has no field of view"),
            (given!(height), when(!projection.is_parallel()), "a height is for parallel projections"),
            (given!(intrinsics), when(projection != Projection::Perspective), "a pinhole camera is plain perspective"),
            (given!(frustum), when(projection.is_upright()), "that projection shifts the window itself"),
            (given!(stereo), when(projection.is_parallel()), "stereo needs perspective"),
            (("roll", self.roll.is_some_and(|roll| roll != 0.0)), when(projection.is_upright()), "it stays upright"),
            (
                ("oblique-angle", self.oblique_angle.is_some()),
                when(!projection.is_oblique()),
                "the angle is for cavalier and cabinet",
            ),
        ];
        if let Some(((name, _), (other, _), reason)) = conflicts.iter().find(|(one, other, _)| one.1 && other.1) {
            return Err(SettingError::conflict(name, other, reason));
        }
        for (name, value) in [("eye-separation", self.eye_separation), ("convergence", self.convergence)] {
            if value.is_some() && self.stereo.is_none() {
                return Err(SettingError::new(name, "needs --stereo"));
            }
        }
        Ok(())
    }
}
