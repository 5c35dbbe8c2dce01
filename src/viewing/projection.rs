//! The kinds of projection, and the standard ways to look at a model.

use glam::{DMat3, DQuat, DVec3};

use crate::choice::choices;

/// An upright picture plane stretches without limit as the line of sight nears the vertical.
pub const STEEPEST_UPRIGHT: f64 = 80.0;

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
        /// -Y, as in the output of COLMAP and of depth cameras.
        NegativeY = "-y",
        /// That of the first model, where its file or format has one; otherwise +Y.
        Auto = "auto",
    }
}

impl UpAxis {
    /// Right, up and back of the front view.
    pub(crate) fn frame(self) -> DMat3 {
        match self {
            Self::Y | Self::Auto => DMat3::IDENTITY,
            Self::NegativeY => DMat3::from_cols(DVec3::X, DVec3::NEG_Y, DVec3::NEG_Z),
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

/// The azimuth and elevation of a direction toward the eye.
pub fn angles_of(back: DVec3, up_axis: UpAxis) -> (f64, f64) {
    let local = up_axis.frame().transpose() * back;
    (local.x.atan2(local.z).to_degrees(), local.y.atan2(local.x.hypot(local.z)).to_degrees())
}
