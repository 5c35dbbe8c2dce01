//! `frusta render`: pictures with no display.

mod arrays;
mod batch;
mod camera_file;
mod draw;
mod given_cameras;
mod inputs;
mod names;
mod pattern;
mod plan;
mod shots;
mod turntable;
mod writable;
mod write;

use std::path::PathBuf;

use glam::UVec2;

use super::flags::Flags;
use super::outcome::Failure;
use super::values;
use crate::output::{Format, require_ffmpeg};
use crate::scene::Scene;
use crate::settings::{Layout, SettingError, Settings, Stage};
use arrays::ArrayKind;
use draw::BatchOptions;
use given_cameras::{CONTRADICTED_FLAGS, GivenCameras};
use pattern::OutputPattern;
use plan::RenderTask;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  frusta render model.obj -o model.png
  frusta render model.obj -o front.png --view front --projection orthographic --depth-out front.npy
  frusta render model.obj -o turn.gif --frames 48 --size 480x360
  frusta render fox.glb -o run.gif --animation Run --frames 30
  frusta render scan.ply -o views/ --cameras transforms.json
  frusta render scans/ -o pictures/ --skip-existing
  frusta render dataset/ --recursive -o pictures/ --depth-out 'depth/{path}.npy'
  frusta render model.obj -o slide.png --stage ndc")]
pub struct Args {
    /// Models (OBJ, glTF, STL, PLY, or a ZIP that holds one), scene files or folders; - is standard input [default: the built-in sample]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// A .png, .jpg, .gif, .mp4 or .webm file, or - for standard output. With several inputs: a folder, or a name that holds {name} or {path}
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// The picture's format, whatever OUT ends in
    #[arg(long, value_parser = values::format())]
    format: Option<Format>,
    /// Also take the models in all the folders below a folder. An OUT folder gets the same tree, and {path} is the place in it
    #[arg(long)]
    recursive: bool,
    /// Also write the distance along the view direction at each pixel, as float32; 0 where empty
    #[arg(long, value_name = "FILE.npy")]
    depth_out: Option<PathBuf>,
    /// Also write the unit normal in world space at each pixel, as float32, height by width by 3; 0 where empty
    #[arg(long, value_name = "FILE.npy", conflicts_with = "stage")]
    normals_out: Option<PathBuf>,
    /// Also write each pixel's part, as uint32: its place in info's parts, from 1; 0 where empty
    #[arg(long, value_name = "FILE.npy", conflicts_with = "stage")]
    ids_out: Option<PathBuf>,
    /// A turntable, or with --animation one loop of that: OUT-0000.png and so on (or put {frame} in OUT), or one animation where OUT ends in .gif, or in .mp4 or .webm, which need ffmpeg
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=100_000))]
    frames: Option<u32>,
    /// One picture for each camera of a NeRF or nerfstudio transforms.json, or of a COLMAP folder, numbered as with --frames. Their size is the default
    #[arg(long, value_name = "PATH", conflicts_with_all = CONTRADICTED_FLAGS)]
    cameras: Option<PathBuf>,
    /// Also write the cameras that were used, as nerfstudio reads them, with trace's matrices in each frame
    #[arg(long, value_name = "FILE.json", conflicts_with = "stage")]
    camera_out: Option<PathBuf>,
    /// The inspector's picture of a stage, as a labelled slide
    #[arg(long, value_parser = values::choice::<Stage>(), conflicts_with = "depth_out")]
    stage: Option<Stage>,
    /// With --stage fragment, the pixel whose fragments are listed [default: the middle one]
    #[arg(long, value_name = "X,Y", value_parser = values::pixel, allow_hyphen_values = true)]
    pixel: Option<UVec2>,
    /// Draw all the inputs in one picture
    #[arg(long)]
    together: bool,
    /// Leave out inputs whose outputs all exist, to resume a batch
    #[arg(long)]
    skip_existing: bool,
    #[command(flatten)]
    flags: Flags,
}

pub fn run(args: &Args) -> Result<(), Failure> {
    args.flags.check(&args.paths)?;
    if args.stage.is_some() {
        require_one_camera(&args.flags)?;
    }
    let cameras = args.cameras.as_deref().map(|path| GivenCameras::open(path, &args.flags)).transpose()?;
    let frames = cameras.as_ref().map(GivenCameras::count).or(args.frames);
    if args.pixel.is_some() && args.stage != Some(Stage::Fragment) {
        return Err(SettingError::new("pixel", "is only for --stage fragment").into());
    }
    let mut found = super::inputs::find(&args.paths, args.recursive)?;
    if args.together {
        // They are often exports of the OBJ models, and would lie on top of them.
        for input in found.models.extract_if(.., |input| input.is_incidental) {
            let path = input.path.display();
            let rule = "--together takes only a folder's OBJ models, if it has any, and VRM and b3dm files last";
            super::inputs::pass_over(&format!("{path}: {rule}"));
        }
    }
    // A folder is a batch even while it holds only one model.
    let is_batch = !args.together && (found.models.len() > 1 || args.paths.iter().any(|path| path.is_dir()));
    let scenes = names::named_scenes(found.models, args.together);

    let pattern = |flag, path, extension| OutputPattern { flag, path, extension, is_batch, frames };
    let picture = pattern("--output", args.output.as_path(), args.format.map_or("png", Format::extension));
    let mut arrays = Vec::new();
    for (kind, path) in
        [(ArrayKind::Depth, &args.depth_out), (ArrayKind::Normals, &args.normals_out), (ArrayKind::Ids, &args.ids_out)]
    {
        if let Some(path) = path {
            arrays.push((kind, pattern(kind.flag(), path.as_path(), "npy")));
        }
    }
    let camera_file = args.camera_out.as_deref().map(|path| pattern("--camera-out", path, "json"));

    let mut tasks = plan::plan(scenes, &picture, args.format, &arrays, camera_file.as_ref())?;
    if let Some(cameras) = &cameras {
        cameras.check_outputs(&tasks)?;
    }
    if args.skip_existing {
        tasks.retain(|task| !task.outputs().all(|output| output.is_file()));
    }
    if let Some(video) = tasks.iter().find(|task| task.format.is_video()) {
        require_ffmpeg(&video.pictures[0])?;
    }
    writable::check(tasks.iter().flat_map(RenderTask::outputs))?;
    let options =
        BatchOptions { flags: &args.flags, frames, cameras: cameras.as_ref(), stage: args.stage, pixel: args.pixel };
    batch::run(&tasks, &options)?;
    found.outcome
}

fn require_one_camera(flags: &Flags) -> Result<(), SettingError> {
    const REASON: &str = "a slide follows one camera";
    let mut settings = Settings::default();
    flags.apply(&mut settings, &Scene::default());
    if settings.camera.stereo.is_some() {
        return Err(SettingError::conflict("stage", "stereo", REASON));
    }
    if settings.picture.layout == Layout::Quad {
        return Err(SettingError::conflict("stage", "layout quad", REASON));
    }
    Ok(())
}
