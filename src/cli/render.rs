//! `frusta render`: pictures with no display.

use std::path::PathBuf;

use glam::{DQuat, DVec3};

use super::flags::Flags;
use super::outcome::Failure;
use super::plan::{self, Pattern};
use super::{batch, values};
use crate::output::Image;
use crate::render::{RenderError, Renderer};
use crate::scene::World;
use crate::settings::{Layout, Rig, SettingError, Settings, Stage};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  frusta render model.obj -o model.png
  frusta render model.obj -o front.png --view front --projection orthographic --depth-out front.npy
  frusta render model.obj -o turn.gif --frames 48 --size 480x360
  frusta render scans/ -o pictures/ --skip-existing
  frusta render model.obj -o slide.png --stage ndc")]
pub struct Args {
    /// OBJ files, scene files or folders; - is standard input [default: the built-in sample]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// A .png, .jpg or .gif file, or - for standard output. With several inputs: a folder, or a name that holds {name}
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// Also write the distance along the view direction at each pixel, as float32; 0 where empty
    #[arg(long, value_name = "FILE.npy")]
    depth_out: Option<PathBuf>,
    /// A turntable: OUT-0000.png and so on (or put {frame} in OUT), or one animation where OUT ends in .gif
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=100_000))]
    frames: Option<u32>,
    /// The inspector's picture of a stage, as a labelled slide
    #[arg(long, value_parser = values::choice::<Stage>(), conflicts_with = "depth_out")]
    stage: Option<Stage>,
    /// Draw all the inputs in one picture
    #[arg(long)]
    together: bool,
    /// Leave out inputs whose outputs all exist, to resume a batch
    #[arg(long)]
    skip_existing: bool,
    #[command(flatten)]
    pub flags: Flags,
}

pub fn run(args: &Args) -> Result<(), Failure> {
    args.flags.check(&args.paths)?;
    if args.stage.is_some() {
        let mut asked = Settings::default();
        args.flags.apply(&mut asked);
        let other =
            asked.camera.stereo.map(|_| "stereo").or((asked.picture.layout == Layout::Quad).then_some("layout quad"));
        other.map_or(Ok(()), |other| Err(SettingError::conflict("stage", other, "a slide follows one camera")))?;
    }
    let inputs = crate::load::expand_folders(&args.paths)?;
    let scenes = if args.together || inputs.is_empty() {
        vec![inputs]
    } else {
        inputs.into_iter().map(|input| vec![input]).collect()
    };
    let picture = Pattern { flag: "--output", path: &args.output, extension: "png" };
    let depth = args.depth_out.as_ref().map(|path| Pattern { flag: "--depth-out", path, extension: "npy" });
    // A folder is a batch even while it holds only one model.
    let several = !args.together && (scenes.len() > 1 || args.paths.iter().any(|path| path.is_dir()));
    let makes_folders = depth.iter().chain([&picture]).any(|pattern| pattern.makes_folders(several));
    let mut jobs = plan::plan(scenes, several, &picture, depth.as_ref(), args.frames)?;
    jobs.retain(|job| !(args.skip_existing && job.outputs().all(|output| output.is_file())));
    batch::run(&jobs, args, makes_folders)
}

impl Args {
    /// The cameras of each frame.
    pub fn rigs(&self, world: &World<'_>, settings: &Settings) -> Result<Vec<Rig>, SettingError> {
        let first = settings.rig(&world.hull)?;
        let Some(frames) = self.frames else { return Ok(vec![first]) };
        // Framing the model at every angle keeps it whole, and one size, all the way round.
        let (centre, axis) = (first.main().target, first.main().up_axis.vector());
        let turns = (0..72).map(|step| DQuat::from_axis_angle(axis, f64::from(step * 5).to_radians()));
        let swept: Vec<DVec3> =
            turns.flat_map(|turn| world.hull.iter().map(move |&point| centre + turn * (point - centre))).collect();
        let camera = *settings.rig(&swept)?.main();
        let turned = |frame: u32| {
            let mut rig = first;
            let turn = DQuat::from_axis_angle(axis, -std::f64::consts::TAU * f64::from(frame) / f64::from(frames));
            let [eye, target] = [camera.eye, camera.target].map(|point| centre + turn * (point - centre));
            rig.0[Rig::MAIN] = crate::viewing::Camera { eye, target, up: turn * camera.up, ..camera };
            rig
        };
        Ok((0..frames).map(turned).collect())
    }

    pub fn frame_count(&self) -> u64 {
        self.frames.unwrap_or(1).into()
    }

    pub fn draw(
        &self,
        renderer: &mut Renderer,
        world: &World<'_>,
        rig: &Rig,
        settings: &Settings,
    ) -> Result<Image, RenderError> {
        match self.stage {
            Some(stage) => crate::inspect::render_slide(renderer, world, rig.main(), settings, stage),
            None => renderer.render_rig(world, rig, settings),
        }
    }
}
