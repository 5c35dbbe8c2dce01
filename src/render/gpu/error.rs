//! Why a picture could not be drawn.

use crate::load::LoadError;
use crate::settings::SettingError;

const INSTALL_ADVICE: &str = if cfg!(target_os = "linux") {
    "Install your GPU's Vulkan driver. On Debian or Ubuntu, `sudo apt install mesa-vulkan-drivers libvulkan1` also \
     gives a software device that needs no GPU"
} else {
    "Install or update the graphics driver"
};

/// Why a picture could not be drawn.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum RenderError {
    /// The settings are out of range, or contradict each other.
    #[error(transparent)]
    Setting(#[from] SettingError),
    /// A file that the settings name cannot be read.
    #[error(transparent)]
    Load(#[from] LoadError),
    /// There is no device to draw with.
    #[error("no graphics adapter was found. {INSTALL_ADVICE}")]
    NoAdapter,
    /// The device's memory ran out.
    #[error("the graphics device ran out of memory; try a smaller --size, or --samples 1")]
    OutOfMemory,
    /// The device is gone. A new [`Renderer`](crate::Renderer) may work.
    #[error("the graphics device was lost")]
    DeviceLost,
    /// The device refused something.
    #[error("the graphics device failed: {0}")]
    Device(String),
}
