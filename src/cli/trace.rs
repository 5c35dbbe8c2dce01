//! `frusta trace`: one point or face, at every stage, or the fragments on one pixel.

use std::fmt::Write;
use std::path::PathBuf;

use glam::{DVec2, DVec3, UVec2};
use serde::Serialize;

use super::flags::Flags;
use super::outcome::{self, Failure};
use super::{trace_pixel, values};
use crate::choice::Choice;
use crate::inspect::{FaceTrace, Matrices, Pipeline, PointTrace, Probe, Subject, Trace, instance_probed, matrix_facts};
use crate::scene::{InstanceId, World};
use crate::settings::{Settings, require_finite};
use crate::text::{figure, printable};

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("probe").required(true))]
#[command(after_help = "Examples:
  frusta trace model.obj --vertex 12 --view front
  frusta trace model.obj --pixel 640,360
  frusta trace --point 1,1,1 --eye 3,2,4 --target 0,0,0 --fov 60 --near 1 --far 10 --depth-range opengl --json")]
pub struct Args {
    /// A model (OBJ, glTF, STL, PLY, or a ZIP that holds one) or a scene file [default: the built-in sample]
    path: Option<PathBuf>,
    /// A point in the model's coordinates
    #[arg(long, group = "probe", value_name = "X,Y,Z", value_parser = values::vector, allow_hyphen_values = true)]
    point: Option<DVec3>,
    /// A vertex, counted from 1
    #[arg(long, group = "probe", value_name = "N")]
    vertex: Option<usize>,
    /// A face, counted from 1
    #[arg(long, group = "probe", value_name = "N")]
    face: Option<usize>,
    /// A pixel, from 0,0 at the top left: every fragment on its centre, and how they make its colour
    #[arg(long, group = "probe", value_name = "X,Y", value_parser = values::pixel, allow_hyphen_values = true, conflicts_with = "of")]
    pixel: Option<UVec2>,
    /// In a scene, the node that it belongs to [default: the first with a model]
    #[arg(long, value_name = "NODE")]
    of: Option<String>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    flags: Flags,
}

impl Args {
    fn probe(&self) -> Probe {
        if let Some(vertex) = self.vertex {
            Probe::Vertex(vertex)
        } else if let Some(face) = self.face {
            Probe::Face(face)
        } else {
            Probe::Point(self.point.unwrap_or_default())
        }
    }
}

#[derive(Serialize)]
struct Report<'a> {
    #[serde(flatten)]
    trace: &'a Trace,
    depth_range: &'static str,
    near: f64,
    far: f64,
    /// Of the world's x, y and z, in pixels.
    vanishing_points: [Option<DVec2>; 3],
    matrices: Matrices,
}

pub fn run(args: &Args) -> Result<(), Failure> {
    require_finite("point", args.point.unwrap_or_default().to_array())?;
    args.flags.check(args.path.as_slice())?;
    let loaded = args.flags.open_to_draw(args.path.as_slice())?;
    outcome::warn(&loaded.warnings_to_tell(), args.flags.strict)?;
    let settings = &loaded.settings;
    let world = loaded.scene.world(settings);
    let probe = args.probe();
    let named = args.of.as_deref().map(|name| first_instance_of(&world, name)).transpose()?;
    let followed = instance_probed(&world, named, probe);
    let rig = world.rig(settings)?;
    let images = args.flags.images.read(&settings.picture)?;
    let mut pipeline = Pipeline::new(&world, rig.main(), settings.viewport(), &settings.picture, &images, followed);
    if let Some(pixel) = args.pixel {
        return trace_pixel::run(&pipeline, settings, pixel, args.json);
    }
    // A point belongs to no mesh, so it is in the coordinates of the file as a whole.
    if let Probe::Point(_) = probe
        && let Some(placed) = followed.and_then(|id| world.asset_of(id.node))
    {
        pipeline.world_from_model = placed.world_from_asset;
    }
    let trace = pipeline.trace(probe).map_err(|problem| Failure::Usage(format!("{}: {problem}", flag_of(probe))))?;
    let report = Report {
        trace: &trace,
        depth_range: settings.picture.depth_range.name(),
        near: pipeline.view.frustum.near,
        far: pipeline.view.frustum.far,
        vanishing_points: DVec3::AXES.map(|axis| pipeline.view.vanishing_point(axis)),
        matrices: Matrices::of(&pipeline),
    };
    if args.json {
        return outcome::print_json(&report);
    }
    outcome::print(&(own_matrices(settings) + &table(&report, &pipeline)))
}

/// What the camera's matrices come to, if it is given by any.
fn own_matrices(settings: &Settings) -> String {
    let mut text = String::new();
    for (name, value) in matrix_facts(settings.matrix_check(&settings.camera, &[]).given(), settings.viewport()) {
        let _ = writeln!(text, "{name:16}{value}");
    }
    if text.is_empty() { text } else { text + "\n" }
}

fn flag_of(probe: Probe) -> &'static str {
    match probe {
        Probe::Point(_) => "--point",
        Probe::Vertex(_) => "--vertex",
        Probe::Face(_) => "--face",
    }
}

fn first_instance_of(world: &World, name: &str) -> Result<InstanceId, Failure> {
    match world.instances.iter().find(|instance| world.node(instance.id.node).name == name) {
        Some(instance) => Ok(instance.id),
        None => Err(Failure::Usage(format!("--of: no node named \"{name}\" shows a model"))),
    }
}

/// Adding 0 turns -0 into 0.
fn columns(values: &[f64]) -> String {
    values.iter().map(|&value| format!("{:>15}", format!("{:.6}", value + 0.0))).collect()
}

fn point_rows(text: &mut String, point: &PointTrace) {
    for (stage, values) in point.stages() {
        let numbers = if values.is_empty() { "      none: w is not positive".to_owned() } else { columns(&values) };
        let _ = writeln!(text, "  {stage:8}{numbers}");
    }
    let _ = writeln!(text, "  outcode       {}", point.outcode_text());
}

fn face_rows(text: &mut String, face: &FaceTrace) {
    let facing = if face.front_facing { "front-facing" } else { "back-facing" };
    let _ = writeln!(text, "Face {} of part \"{}\", {facing}", face.face, printable(&face.part));
    for (number, corner) in (1..).zip(&face.corners) {
        let _ = writeln!(text, "\nCorner {number}: vertex {}", corner.vertex.unwrap_or(0));
        point_rows(text, corner);
    }
    text.push_str("\nEdges, with the Liang-Barsky interval that is kept\n");
    for edge in &face.edges {
        let kept = edge.interval.map_or("      nothing".to_owned(), |interval| columns(&interval));
        let _ = writeln!(text, "  {:8}{kept}", format!("{}-{}", edge.corners[0], edge.corners[1]));
    }
    let _ = writeln!(text, "\nClipped polygon, in the window{}", if face.clipped.is_empty() { ": empty" } else { "" });
    for corner in &face.clipped {
        let name = corner.vertex.map_or("new".to_owned(), |vertex| format!("v{vertex}"));
        let _ = writeln!(text, "  {name:8}{}", columns(&corner.window.unwrap_or_default().to_array()));
    }
}

fn table(report: &Report<'_>, pipeline: &Pipeline<'_>) -> String {
    let size = pipeline.view.size;
    let projection = pipeline.camera.projection.name();
    let near = figure(report.near, 6);
    let far = figure(report.far, 6);
    let mut text =
        format!("{projection}, {}x{}, near {near}, far {far}, {} depth range\n\n", size.x, size.y, report.depth_range);
    match &report.trace.subject {
        Subject::Face(face) => face_rows(&mut text, face),
        Subject::Point(point) => {
            let title = point.vertex.map_or("Point".to_owned(), |vertex| format!("Vertex {vertex}"));
            let _ = writeln!(text, "{title:16}{:>9}{:>15}{:>15}{:>15}", "x", "y", "z", "w");
            point_rows(&mut text, point);
        }
    }
    text + "\n" + &printable(&report.trace.verdict) + "\n"
}
