//! A GPU renderer for OBJ, glTF, STL and PLY models, on wgpu.
//!
//! ```
//! # fn main() -> Result<(), Box<dyn std::error::Error>> {
//! let loaded = frusta::load("builtin:courtyard")?;
//! let mut settings = frusta::Settings::default();
//! settings.size = [320, 240];
//! settings.camera.azimuth = Some(40.0);
//! settings.camera.elevation = Some(25.0);
//!
//! let mut renderer = frusta::Renderer::new()?;
//! let picture = renderer.render(&loaded.scene, &settings)?;
//! let depth = renderer.render_depth(&loaded.scene, &settings)?;
//! assert_eq!(picture.size(), [320, 240]);
//! assert!(depth.at(160, 120) > 0.0);
//! # Ok(())
//! # }
//! ```
//!
//! [`Renderer::draw`] draws into a texture of your own. Spaces are right-handed, angles are degrees, and coordinates
//! are the file's own. Without the default `viewer` feature, the crate builds with no window system.

#![warn(missing_docs)]
// Much of the lower layers serves only the viewer.
#![cfg_attr(not(feature = "viewer"), allow(dead_code, unused_imports))]

mod canonical;
mod choice;
#[doc(hidden)]
pub mod cli;
mod geometry;
mod inspect;
mod library;
mod load;
mod output;
mod render;
mod scene;
mod settings;
mod text;
#[cfg(feature = "viewer")]
mod viewer;
mod viewing;

pub use inspect::CameraMatrices;
pub use load::{LoadError, Loaded, MeshArrays, Warning, load, load_from};
pub use output::{DepthMap, IdMap, Image, NormalMap, WriteError};
pub use render::{RenderError, Renderer};
pub use scene::{PartInfo, Scene};
pub use settings::{
    AlphaMode, Background, CameraSettings, Colour, ColourSpace, Cull, Environment, Filter, Fit, Highlight,
    Interpolation, Layout, Light, Lighting, Picture, Selector, SettingError, Settings, Shading, ToneMap, Transform,
};
pub use viewing::{Bounds, DepthBuffer, DepthRange, Projection, StandardView, Stereo, UpAxis};
pub use {glam, tobj, wgpu};
