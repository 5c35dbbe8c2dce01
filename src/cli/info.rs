//! `frusta info`: what is in a file.

use std::fmt::Write;
use std::path::{Path, PathBuf};

use serde::Serialize;

use super::outcome::{self, Failure};
use crate::load::{self, Loaded};
use crate::scene::{Facts, Soundness};
use crate::text::{figure, printable};
use crate::viewing::Bounds;

/// How many names the text form lists before it only counts.
const LISTED: usize = 12;

#[derive(clap::Args)]
#[command(after_help = "Examples:\n  frusta info model.obj --topology\n  frusta info scans/ --json | jq .triangles")]
pub struct Args {
    /// OBJ files, scene files or folders; - is standard input
    #[arg(value_name = "PATH", required = true)]
    paths: Vec<PathBuf>,
    /// Print one JSON object for each file, one on each line
    #[arg(long)]
    json: bool,
    /// Also work out volume, boundary and non-manifold edges, and degenerate faces
    #[arg(long)]
    topology: bool,
    /// Make a warning a failure
    #[arg(long)]
    strict: bool,
}

#[derive(Serialize)]
struct Named<'a> {
    name: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    object: Option<&'a str>,
    triangles: usize,
}

#[derive(Serialize)]
struct Warning<'a> {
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
    soundness: Option<Soundness>,
    parts: Vec<Named<'a>>,
    materials: Vec<Named<'a>>,
    warnings: Vec<Warning<'a>>,
}

pub fn run(args: &Args) -> Result<(), Failure> {
    let mut outcome = Ok(());
    for path in load::expand_folders(&args.paths)? {
        let told = load::load(&path).map_err(Failure::from).and_then(|loaded| {
            let report = Report::of(&path, &loaded, args.topology);
            if args.json { outcome::print_json(&report) } else { outcome::print(&report.text()) }?;
            outcome::warn(&loaded.warnings, args.strict)
        });
        match told {
            Err(Failure::ClosedPipe) => break,
            Err(failure) => {
                failure.report();
                outcome = Err(Failure::Told);
            }
            Ok(()) => {}
        }
    }
    outcome
}

impl<'a> Report<'a> {
    fn of(path: &Path, loaded: &'a Loaded, topology: bool) -> Self {
        let world = loaded.scene.world(&loaded.settings.transform);
        let (mut parts, mut materials, mut seen) = (Vec::new(), Vec::new(), std::collections::HashSet::new());
        for model in world
            .instances
            .iter()
            .map(|instance| instance.model)
            .filter(|model| seen.insert(std::sync::Arc::as_ptr(model)))
        {
            parts.extend(model.parts.iter().map(|part| Named {
                name: &part.name,
                object: part.object.as_deref(),
                triangles: part.triangles,
            }));
            let mut triangles = vec![0; model.materials.len()];
            model.runs.iter().for_each(|run| triangles[run.material as usize] += model.triangle_count(run));
            let named = model.materials.iter().zip(triangles).skip(1);
            materials.extend(named.map(|((name, _), triangles)| Named { name, object: None, triangles }));
        }
        let warning = |warning: &'a load::Warning| Warning {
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
            soundness: topology.then(|| world.soundness()),
            parts,
            materials,
            warnings: loaded.warnings.iter().map(warning).collect(),
        }
    }

    fn text(&self) -> String {
        let names = |all: &[Named<'_>]| {
            let listed: Vec<&str> = all.iter().take(LISTED).map(|named| named.name).collect();
            let more = if all.len() > LISTED { ", …" } else { "" };
            if all.is_empty() { "none".to_owned() } else { format!("{}: {}{more}", all.len(), listed.join(", ")) }
        };
        let point = |point: glam::DVec3| point.to_array().map(|value| figure(value, 10)).join(", ");
        let mut rows = self.facts.rows();
        if let Some(bounds) = self.bounds {
            rows.push(("size", bounds.size().to_array().map(|value| figure(value, 6)).join(" × ")));
            rows.extend([("min", point(bounds.min)), ("max", point(bounds.max))]);
        }
        rows.extend(self.soundness.iter().flat_map(Soundness::rows));
        rows.extend([("parts", names(&self.parts)), ("materials", names(&self.materials))]);
        let width = rows.iter().map(|row| row.0.len()).max().unwrap_or(0);
        let mut text = printable(&self.file) + "\n";
        rows.iter().for_each(|(name, value)| _ = writeln!(text, "  {name:width$}  {}", printable(value)));
        text
    }
}
