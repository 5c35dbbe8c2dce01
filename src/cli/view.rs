//! `frusta` with no command: the viewer.

use std::path::PathBuf;

use super::flags::Flags;
use super::outcome::Failure;
use super::values;
use crate::settings::Stage;

#[derive(clap::Args)]
pub struct Args {
    /// Models (OBJ, glTF, STL, PLY, or a ZIP that holds one), scene files or folders, to step through with the arrow keys [default: the built-in sample]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Also take the models in all the folders below a folder
    #[arg(long)]
    recursive: bool,
    /// Show all the inputs in one scene
    #[arg(long)]
    together: bool,
    /// Open the pipeline inspector at this stage
    #[arg(long, value_parser = values::choice::<Stage>())]
    stage: Option<Stage>,
    /// Draw the cameras of a NeRF or nerfstudio transforms.json, or of a COLMAP folder, to step through with Page Up and Page Down
    #[arg(long, value_name = "PATH")]
    cameras: Option<PathBuf>,
    #[command(flatten)]
    flags: Flags,
}

#[cfg(feature = "viewer")]
pub fn run(args: Args) -> Result<(), Failure> {
    let Args { paths, recursive, together, stage, cameras, flags } = args;
    flags.check(&paths)?;
    // A mistyped command would otherwise open a window only to say that there is no such file.
    if let Some(path) = paths.first().filter(|first| paths.len() == 1 || first.extension().is_none())
        && !path.exists()
        && path.as_os_str() != "-"
        && !crate::load::is_builtin(path)
    {
        return Err(Failure::Fault(format!("{}: no such file or command; see frusta --help", path.display())));
    }
    let cameras = cameras.map(|path| crate::load::load_cameras(&path, flags.camera.size)).transpose()?;
    if let Some(cameras) = &cameras {
        super::outcome::warn(cameras.warnings(), flags.strict)?;
    }
    let starts_with_sample = paths.is_empty();
    let found = super::inputs::find(&paths, recursive)?;
    let paths = found.models.into_iter().map(|model| model.path).collect();
    let size = flags.camera.size;
    let open = opener(flags.for_other_files(), true);
    let images = flags.images.clone();
    let open_first = opener(flags, starts_with_sample);
    let launch = crate::viewer::Launch { paths, together, stage, cameras, size, open, open_first, images };
    crate::viewer::run(launch).map_err(|error| match error {
        crate::viewer::ViewerError::Render(error) => error.into(),
        other => Failure::Device(other.to_string()),
    })
}

#[cfg(feature = "viewer")]
fn opener(flags: Flags, sample_has_shadows: bool) -> crate::viewer::Opener {
    std::sync::Arc::new(move |paths: &[PathBuf], progress: &crate::load::Progress| {
        let mut loaded = flags.open(paths, progress).map_err(Failure::into_message)?;
        super::up_axis::default_to_own(&mut loaded, paths);
        if !paths.first().is_some_and(|path| crate::load::is_scene_file(path)) {
            loaded.settings.picture.grid = flags.picture.grid.unwrap_or(true);
            loaded.settings.picture.axes = flags.picture.axes.unwrap_or(true);
        }
        let is_sample = match loaded.scene.nodes() {
            [node] => node.source.as_deref() == Some(crate::load::COURTYARD.as_ref()),
            _ => false,
        };
        if is_sample && sample_has_shadows {
            loaded.settings.picture.shadows = flags.picture.shadows.unwrap_or(true);
        }
        super::outcome::warn(&loaded.warnings_to_tell(), flags.strict).map_err(Failure::into_message)?;
        Ok(loaded)
    })
}

#[cfg(not(feature = "viewer"))]
pub fn run(args: Args) -> Result<(), Failure> {
    args.flags.check(&args.paths)?;
    Err(Failure::Device("this build has no viewer; use `frusta render` or `frusta term`".to_owned()))
}
