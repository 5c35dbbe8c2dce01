//! Bytes to a scene and a list of warnings. docs/formats.md says what is read and how.
//!
//! `loader` opens a file, `stream` unpacks it, `detect` names its format, and `dispatch` hands it to that format's
//! reader. A reader feeds the mesh and model builders, and gets its companion files from a `Finder`. For a ZIP
//! archive, `packed` does the same with the model inside.

mod archive;
mod arrays;
mod assembly;
mod builtin;
mod byte_reader;
mod cameras;
mod colours;
mod detect;
mod dispatch;
mod error;
mod file_version;
mod find_texture;
mod finder;
mod gltf;
mod image_cache;
mod images;
mod inward;
mod limits;
mod line_map;
mod loaded;
mod loader;
mod names;
mod number;
mod obj;
mod overrides;
mod packed;
mod paths;
mod ply;
mod progress;
mod scanner;
mod scene_file;
mod stl;
mod storage;
mod strays;
mod stream;
mod transcode;
mod walk;
mod warning;
mod words;
mod wrap;

pub use arrays::MeshArrays;
pub use builtin::{COURTYARD, Z_FIGHT, is_builtin};
pub use cameras::{CalibratedCamera, CameraSet, load_cameras};
pub use detect::EXTENSIONS;
pub use error::LoadError;
pub use finder::is_remote;
pub use image_cache::ImageCache;
#[cfg(feature = "viewer")]
pub use image_cache::is_shaped_as_texture;
pub use loaded::Loaded;
pub use loader::{Loader, load, load_from};
pub use overrides::{check_checker, check_texture};
pub use paths::{expand_folders, folder_of, generation_of, models_in, output_names, stem};
pub use progress::Progress;
pub use scene_file::{FORMAT_VERSION, NodeEntry, SceneFile, inline_table, is_scene_file};
pub use walk::models_below;
pub use warning::{Remedy, Warning, WarningKind};
