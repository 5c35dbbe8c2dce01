//! `frusta info`: what is in a file.

use std::path::{Path, PathBuf};

use serde::Serialize;

use super::inputs::{Input, pass_over};
use super::material_report::{MaterialReport, material_lines};
use super::outcome::{self, Failure};
use super::pose_flags::PoseFlags;
use super::tree_report::TreeReport;
use crate::load::{self, Loaded, Loader, Progress};
use crate::scene::{Conventions, Facts, PartInfo, Soundness, World, list_parts};
use crate::text::{figure, printable};
use crate::viewing::Bounds;

/// How many names the text form lists before it only counts.
const LISTED: usize = 12;

#[derive(clap::Args)]
#[command(after_help = "Examples:\n  frusta info model.obj --topology\n  frusta info scans/ --json | jq .triangles")]
pub struct Args {
    /// Models (OBJ, glTF, STL, PLY, or a ZIP that holds one), scene files or folders; - is standard input
    #[arg(value_name = "PATH", required = true)]
    paths: Vec<PathBuf>,
    /// Also take the models in all the folders below a folder
    #[arg(long)]
    recursive: bool,
    /// Print one JSON object for each file, one on each line
    #[arg(long)]
    json: bool,
    /// Also work out volume, boundary and non-manifold edges, and degenerate faces
    #[arg(long)]
    topology: bool,
    /// Make a warning a failure
    #[arg(long)]
    strict: bool,
    #[command(flatten)]
    pose: PoseFlags,
}

#[derive(Serialize)]
struct WarningReport<'a> {
    file: String,
    line: usize,
    message: &'a str,
    count: usize,
}

#[derive(Serialize)]
struct Report<'a> {
    file: String,
    #[serde(flatten)]
    facts: Facts,
    bounds: Option<Bounds>,
    size: Option<glam::DVec3>,
    #[serde(flatten)]
    conventions: Conventions,
    #[serde(flatten)]
    soundness: Option<Soundness>,
    parts: Vec<PartInfo>,
    materials: Vec<MaterialReport<'a>>,
    #[serde(flatten)]
    tree: TreeReport<'a>,
    warnings: Vec<WarningReport<'a>>,
    hints: Vec<WarningReport<'a>>,
}

pub fn run(args: &Args) -> Result<(), Failure> {
    args.pose.check()?;
    let found = super::inputs::find(&args.paths, args.recursive)?;
    let mut outcome = found.outcome;
    for model in found.models {
        match describe(&model, args) {
            Err(Failure::ClosedPipe) => break,
            Err(failure) => {
                failure.report();
                outcome = Err(Failure::Reported);
            }
            Ok(()) => {}
        }
    }
    outcome
}

fn describe(input: &Input, args: &Args) -> Result<(), Failure> {
    let path = &input.path;
    let mut loaded = match Loader::for_describing(&Progress::default()).open(path) {
        Err(error) if input.is_incidental && !args.strict => {
            pass_over(&error.to_string());
            return Ok(());
        }
        outcome => outcome?,
    };
    args.pose.apply(&mut loaded.settings.picture);
    let choices = loaded.scene.catalogue().check(&loaded.settings.picture);
    choices.map_err(|error| Failure::Fault(format!("{}: {error}", path.display())))?;
    let world = loaded.scene.world(&loaded.settings);
    let report = Report::of(path, &loaded, &world, args.topology);
    if args.json {
        outcome::print_json(&report)?;
    } else {
        outcome::print(&report.text())?;
    }
    outcome::warn(&loaded.warnings_to_tell(), args.strict)
}

fn name_list<'a>(names: impl ExactSizeIterator<Item = &'a str>) -> String {
    let count = names.len();
    if count == 0 {
        return "none".to_owned();
    }
    let listed: Vec<&str> = names.take(LISTED).collect();
    let more = if count > LISTED { ", …" } else { "" };
    format!("{count}: {}{more}", listed.join(", "))
}

impl<'a> Report<'a> {
    fn of(path: &Path, loaded: &'a Loaded, world: &'a World, topology: bool) -> Self {
        let mut materials = Vec::new();
        for placed in world.distinct_assets() {
            let mut triangles = vec![0; placed.asset.materials().len()];
            for model in
                placed.pose.placements.iter().filter(|placement| !placement.is_hidden).map(|shown| &shown.model)
            {
                for run in &model.runs {
                    triangles[run.material as usize] += model.triangle_count(run);
                }
            }
            // The first material is the default, which no file names.
            let named = placed.asset.materials().iter().zip(triangles).skip(1);
            materials.extend(named.map(|(entry, triangles)| MaterialReport::new(entry, triangles)));
        }
        let warning = |warning: &'a load::Warning| WarningReport {
            file: warning.file.to_string_lossy().into_owned(),
            line: warning.line,
            message: &warning.message,
            count: warning.count,
        };
        let bounds = world.exact_bounds();
        Self {
            file: path.to_string_lossy().into_owned(),
            facts: world.facts(),
            bounds,
            size: bounds.map(|bounds| bounds.size()),
            conventions: loaded.scene.conventions(),
            soundness: topology.then(|| world.soundness()),
            parts: list_parts(world),
            materials,
            tree: TreeReport::of(&loaded.scene, world),
            warnings: loaded.warnings.iter().map(warning).collect(),
            hints: loaded.hints.iter().map(warning).collect(),
        }
    }

    fn text(&self) -> String {
        let point = |point: glam::DVec3| point.to_array().map(|value| figure(value, 10)).join(", ");
        let mut rows = self.facts.rows();
        if let Some(bounds) = self.bounds {
            rows.push(("size", bounds.size().to_array().map(|value| figure(value, 6)).join(" × ")));
            rows.push(("min", point(bounds.min)));
            rows.push(("max", point(bounds.max)));
        }
        rows.extend(self.soundness.iter().flat_map(Soundness::rows));
        rows.extend(self.tree.rows());
        rows.push(("parts", name_list(self.parts.iter().map(|part| part.name.as_str()))));
        rows.push(("materials", name_list(self.materials.iter().map(|material| material.name))));
        let width = rows.iter().map(|row| row.0.len()).max().unwrap_or(0);
        let mut text = printable(&self.file) + "\n";
        for (name, value) in &rows {
            text += &format!("  {name:width$}  {}\n", printable(value));
        }
        text + &material_lines(&self.materials)
    }
}
