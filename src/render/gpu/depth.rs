//! Depth buffers.

use wgpu::{CompareFunction, TextureFormat};

use super::Gpu;
use crate::viewing::{DepthBuffer, DepthRange};

/// A depth buffer's format, its value where nothing is drawn, and the test that lets nearer things through.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct DepthScheme {
    pub format: TextureFormat,
    is_reversed: bool,
}

impl DepthScheme {
    /// The default is reversed floats. Perspective crowds distant surfaces toward one end of the range, and floats are
    /// finest near 0; with the far plane at 0 the two cancel, and precision is nearly even at every distance.
    pub fn of(buffer: DepthBuffer) -> Self {
        let format = match buffer.bits() {
            Some(16) => TextureFormat::Depth16Unorm,
            Some(_) => TextureFormat::Depth24Plus,
            None => TextureFormat::Depth32Float,
        };
        Self { format, is_reversed: buffer.range() == DepthRange::Reversed }
    }

    /// Floats, for a pass whose result must not depend on the buffer that the user chose.
    pub fn finest(range: DepthRange) -> Self {
        Self { format: TextureFormat::Depth32Float, is_reversed: range == DepthRange::Reversed }
    }

    /// The nearest format that has a stencil too.
    pub fn with_stencil(self, gpu: &Gpu) -> Self {
        let has_float_format = gpu.device.features().contains(wgpu::Features::DEPTH32FLOAT_STENCIL8);
        if self.format == TextureFormat::Depth32Float && has_float_format {
            Self { format: TextureFormat::Depth32FloatStencil8, ..self }
        } else {
            Self { format: TextureFormat::Depth24PlusStencil8, ..self }
        }
    }

    pub fn clear_value(self) -> f32 {
        if self.is_reversed { 0.0 } else { 1.0 }
    }

    pub fn nearer(self) -> CompareFunction {
        if self.is_reversed { CompareFunction::GreaterEqual } else { CompareFunction::LessEqual }
    }

    pub fn farther(self) -> CompareFunction {
        if self.is_reversed { CompareFunction::Less } else { CompareFunction::Greater }
    }

    /// The sign of a step away from the eye.
    pub fn away(self) -> i32 {
        if self.is_reversed { -1 } else { 1 }
    }
}
