//! Depth buffers, and what each can tell apart.

use super::{DepthRange, Frustum};
use crate::choice::choices;

choices! {
    /// The depth buffer that the GPU really uses.
    #[derive(Default)]
    DepthBuffer {
        /// 16-bit integers.
        Bits16 = "16",
        /// 24-bit integers, or floats on a GPU that has no such format.
        Bits24 = "24",
        /// 32-bit floats.
        Float = "float",
        /// 16-bit integers, near at 1.
        Bits16Reversed = "16-reversed",
        /// 24-bit integers, near at 1.
        Bits24Reversed = "24-reversed",
        /// 32-bit floats, near at 1. Floats are densest near 0, which offsets the crowding of 1/distance there.
        #[default]
        FloatReversed = "float-reversed",
    }
}

impl DepthBuffer {
    pub(crate) fn range(self) -> DepthRange {
        match self {
            Self::Bits16 | Self::Bits24 | Self::Float => DepthRange::WebGpu,
            _ => DepthRange::Reversed,
        }
    }

    /// The width of an integer buffer; `None` for floats.
    pub(crate) fn bits(self) -> Option<u32> {
        match self {
            Self::Bits16 | Self::Bits16Reversed => Some(16),
            Self::Bits24 | Self::Bits24Reversed => Some(24),
            Self::Float | Self::FloatReversed => None,
        }
    }

    /// The value, 0 to 1, that is stored for a surface at this distance.
    pub(crate) fn stored(self, frustum: &Frustum, distance: f64) -> f64 {
        frustum.clip_from_view(self.range()).project_point3(glam::DVec3::NEG_Z * distance).z
    }

    /// The smallest gap along the view direction that changes the stored value at this distance.
    pub(crate) fn resolution(self, frustum: &Frustum, distance: f64) -> f64 {
        let step = match self.bits() {
            Some(bits) => 1.0 / f64::from((1u32 << bits) - 1),
            None => {
                let stored = (self.stored(frustum, distance) as f32).clamp(f32::MIN_POSITIVE, 1.0);
                f64::from(stored - stored.next_down())
            }
        };
        step * (frustum.far - frustum.near) * frustum.depth_crowding(distance)
    }
}
