//! A camera as a person states it: any part may be left out.

use glam::{DMat3, DQuat, DVec3};
use serde::{Deserialize, Serialize};

use super::{Choice, choices};

choices! {
    /// The kinds of projection.
    #[derive(Default)]
    Projection {
        /// Lines of sight meet at the eye.
        #[default]
        Perspective = "perspective",
        /// Lines of sight are parallel, and square to the picture.
        Orthographic = "orthographic",
        /// Oblique, with receding lengths kept.
        Cavalier = "cavalier",
        /// Oblique, with receding lengths halved.
        Cabinet = "cabinet",
        /// Perspective with the picture plane upright and square to the nearest axis.
        OnePoint = "one-point",
        /// Perspective with the picture plane upright, so that verticals stay vertical.
        TwoPoint = "two-point",
    }
}

impl Projection {
    pub(crate) fn is_oblique(self) -> bool {
        matches!(self, Self::Cavalier | Self::Cabinet)
    }

    pub(crate) fn is_parallel(self) -> bool {
        self == Self::Orthographic || self.is_oblique()
    }

    pub(crate) fn is_upright(self) -> bool {
        matches!(self, Self::OnePoint | Self::TwoPoint)
    }
}

choices! {
    /// The standard directions to look from.
    StandardView {
        /// From +Z when Y is up, and from -Y when Z is up.
        Front = "front",
        /// Opposite the front.
        Back = "back",
        /// From -X.
        Left = "left",
        /// From +X.
        Right = "right",
        /// From above.
        Top = "top",
        /// From below.
        Bottom = "bottom",
        /// Equally inclined to all three axes.
        Iso = "iso",
    }
}

impl StandardView {
    /// Azimuth and elevation.
    pub(crate) fn angles(self) -> (f64, f64) {
        match self {
            Self::Front => (0.0, 0.0),
            Self::Back => (180.0, 0.0),
            Self::Left => (-90.0, 0.0),
            Self::Right => (90.0, 0.0),
            Self::Top => (0.0, 90.0),
            Self::Bottom => (0.0, -90.0),
            Self::Iso => (45.0, 0.5f64.sqrt().atan().to_degrees()),
        }
    }
}

choices! {
    /// The model's up direction.
    #[derive(Default)]
    UpAxis {
        /// +Y, as in most OBJ files.
        #[default]
        Y = "y",
        /// +Z, as in CAD and surveying.
        Z = "z",
    }
}

impl UpAxis {
    /// Right, up and back of the front view.
    pub(crate) fn frame(self) -> DMat3 {
        match self {
            Self::Y => DMat3::IDENTITY,
            Self::Z => DMat3::from_cols(DVec3::X, DVec3::Z, DVec3::NEG_Y),
        }
    }

    pub(crate) fn vector(self) -> DVec3 {
        self.frame().y_axis
    }

    /// The orientation of a camera that looks from this azimuth and elevation.
    pub(crate) fn orientation(self, azimuth: f64, elevation: f64) -> DQuat {
        DQuat::from_mat3(&self.frame())
            * DQuat::from_rotation_y(azimuth.to_radians())
            * DQuat::from_rotation_x(-elevation.to_radians())
    }
}

choices! {
    /// How two eyes' pictures are shown.
    Stereo {
        /// Red for the left eye and cyan for the right.
        Anaglyph = "anaglyph",
        /// The left eye's picture in the left half.
        SideBySide = "side-by-side",
    }
}

/// A setting that is out of range, or that contradicts another. The message names the flags.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("--{name} {problem}")]
pub struct SettingError {
    pub(crate) name: &'static str,
    problem: String,
}

impl SettingError {
    pub(crate) fn new(name: &'static str, problem: impl Into<String>) -> Self {
        Self { name, problem: problem.into() }
    }

    /// The message for a panel or a scene file, where settings have no dashes.
    pub(crate) fn in_words(&self) -> String {
        self.to_string().replace("--", "")
    }

    pub(crate) fn conflict(name: &'static str, other: &str, reason: &str) -> Self {
        Self::new(name, format!("contradicts --{other}: {reason}"))
    }
}

pub fn require_finite(name: &'static str, values: impl IntoIterator<Item = f64>) -> Result<(), SettingError> {
    // The bound leaves room to multiply three such numbers.
    match values.into_iter().find(|value| value.is_nan() || value.abs() > 1e100) {
        Some(value) => Err(SettingError::new(name, format!("must be a finite number within ±1e100, not {value:e}"))),
        None => Ok(()),
    }
}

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
