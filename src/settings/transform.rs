//! The model matrix.

use glam::{DMat4, DQuat, DVec3, EulerRot};
use serde::{Deserialize, Serialize};

use super::{SettingError, require_finite};

/// A placement: scale first, then rotate, then translate.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Transform {
    /// The move, in the parent's units.
    pub translate: DVec3,
    /// Degrees about X, then Y, then Z.
    pub rotate: DVec3,
    /// The factor along each axis. A negative one mirrors.
    pub scale: DVec3,
}

impl Default for Transform {
    fn default() -> Self {
        Self { translate: DVec3::ZERO, rotate: DVec3::ZERO, scale: DVec3::ONE }
    }
}

impl Transform {
    pub(crate) fn rotation(&self) -> DQuat {
        let [x, y, z] = self.rotate.to_array().map(f64::to_radians);
        DQuat::from_euler(EulerRot::ZYX, z, y, x)
    }

    pub(crate) fn matrix(&self) -> DMat4 {
        DMat4::from_scale_rotation_translation(self.scale, self.rotation(), self.translate)
    }

    pub(crate) fn validate(&self) -> Result<(), SettingError> {
        require_finite("translate", self.translate.to_array())?;
        require_finite("rotate", self.rotate.to_array())?;
        require_finite("scale", self.scale.to_array())?;
        if self.scale.abs().min_element() < 1e-30 {
            return Err(SettingError::new("scale", "must not be zero along any axis"));
        }
        Ok(())
    }
}
