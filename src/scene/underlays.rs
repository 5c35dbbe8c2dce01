//! Finding the surfaces that a later one lies exactly on, as a television's front under its picture.
//!
//! Rounding decides a depth test between them. So the earlier is drawn a hair farther away, which settles it.

use std::collections::BTreeMap;

use glam::DVec3;

use super::{Instance, InstanceId, Run};
use crate::geometry::{LEAST_PARALLEL_COSINE, Sheet};
use crate::viewing::{Bounds, normal_matrix};

/// Limits on the work, which is done for each pose.
const MOST_INSTANCES: usize = 4096;
const MOST_SHEETS: usize = 8192;
const MOST_PAIRS: usize = 1 << 15;
const MOST_TRIANGLES_TRIED: usize = 128;
const MOST_POINTS_TRIED: usize = 8;
/// Each step needs pipelines of its own.
const MOST_STEPS: u8 = 3;
/// How far apart two surfaces in one plane may be: shares of the smaller one's radius, and of the world's.
const SHEET_ROUNDING: f64 = 4e-6;
const WORLD_ROUNDING: f64 = 5e-7;
/// A share of the world's radius. Rounding tilts a small sheet, and so moves its plane by more farther off.
const PLANE_ROUNDING: f64 = 1e-4;

/// A run that lies under others.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Underlay {
    pub part: u32,
    /// Among its model's runs.
    pub run: usize,
    /// How many surfaces lie on it, one on another.
    pub steps: u8,
}

struct PlacedSheet<'a> {
    instance: &'a Instance,
    run: usize,
    sheet: &'a Sheet,
    /// These are in the world.
    normal: DVec3,
    area: f64,
    bounds: Bounds,
}

impl<'a> PlacedSheet<'a> {
    fn all_of(instance: &'a Instance) -> impl Iterator<Item = Self> {
        let matrix = instance.world_from_model;
        let cofactors = normal_matrix(matrix) * matrix.determinant().abs();
        let by_run = instance.model.sheets().iter().enumerate();
        let shown = by_run.filter(|&(run, _)| instance.shows_part(instance.model.runs[run].part));
        shown.flat_map(move |(run, sheets)| {
            sheets.iter().map(move |sheet| {
                let (normal, area) = (cofactors * sheet.area_vector).normalize_and_length();
                Self { instance, run, sheet, normal, area, bounds: Bounds::EMPTY }
            })
        })
    }

    /// Later surfaces have a greater one.
    fn order(&self) -> (InstanceId, usize) {
        (self.instance.id, self.run)
    }

    fn run(&self) -> &Run {
        &self.instance.model.runs[self.run]
    }

    fn triangles(&self) -> impl Iterator<Item = [DVec3; 3]> {
        let triangles = self.instance.model.mesh.triangles()[self.sheet.triangles.clone()].iter();
        triangles.take(MOST_TRIANGLES_TRIED).map(|corners| corners.map(|vertex| self.instance.world_position(vertex)))
    }

    fn plane_distance(&self, point: DVec3) -> f64 {
        self.triangles().next().map_or(0.0, |[corner, ..]| (point - corner).dot(self.normal).abs())
    }

    /// Whether the middle of one of its first triangles lies on the other sheet.
    fn lies_on(&self, other: &Self, tolerance: f64) -> bool {
        let holds = |point: DVec3, [a, b, c]: [DVec3; 3]| {
            let sides = [(a, b), (b, c), (c, a)].map(|(from, to)| (to - from).cross(point - from).dot(other.normal));
            sides.iter().all(|&side| side > 0.0) || sides.iter().all(|&side| side < 0.0)
        };
        // Off centre, since a centroid often falls on the other's diagonal.
        let mut middles = self.triangles().take(MOST_POINTS_TRIED).map(|[a, b, c]| a * 0.29 + b * 0.34 + c * 0.37);
        middles.any(|point| {
            other.plane_distance(point) <= tolerance && other.triangles().any(|corners| holds(point, corners))
        })
    }

    fn looks_like(&self, other: &Self) -> bool {
        let [own, others] = [self, other].map(|sheet| sheet.instance.model.material(sheet.run().material));
        let has_colours = [self, other].iter().any(|sheet| !sheet.instance.model.mesh.colours.is_empty());
        own == others && own.maps.iter().all(Option::is_none) && !has_colours
    }

    fn is_under(&self, later: &Self, world_radius: f64) -> bool {
        let cosine = self.normal.dot(later.normal);
        // Solids that touch face opposite ways, and hide the place. A picture may just be wound the other way.
        let is_picture = later.instance.model.sheets()[later.run].len() == 1 && later.area < self.area * 0.99;
        let may_show = cosine > LEAST_PARALLEL_COSINE || (is_picture && -cosine > LEAST_PARALLEL_COSINE);
        let tolerance =
            self.bounds.radius().min(later.bounds.radius()) * SHEET_ROUNDING + world_radius * WORLD_ROUNDING;
        may_show && !self.looks_like(later) && (later.lies_on(self, tolerance) || self.lies_on(later, tolerance))
    }
}

/// Each instance's are in the order of their parts.
pub fn find_underlays(instances: &[Instance], world: &Bounds) -> BTreeMap<InstanceId, Vec<Underlay>> {
    let mut underlays: BTreeMap<InstanceId, Vec<Underlay>> = BTreeMap::new();
    let run_count: usize = instances.iter().map(|instance| instance.model.runs.len()).sum();
    if run_count < 2 || instances.len() > MOST_INSTANCES {
        return underlays;
    }
    let sheets = sheets_by_plane(instances, world);
    let planes = sheets.chunk_by(|a, b| a.0 == b.0);
    let touching = planes.flat_map(|plane| touching_pairs(plane, world.radius() * PLANE_ROUNDING)).take(MOST_PAIRS);
    let mut stacked: Vec<_> = touching.filter(|[earlier, later]| earlier.is_under(later, world.radius())).collect();

    // The latest first, so that what lies on a run has its steps by then.
    stacked.sort_by_key(|[earlier, _]| std::cmp::Reverse(earlier.order()));
    let mut by_run: BTreeMap<(InstanceId, usize), Underlay> = BTreeMap::new();
    for [earlier, later] in stacked {
        let steps = (by_run.get(&later.order()).map_or(0, |above| above.steps) + 1).min(MOST_STEPS);
        let underlay =
            by_run.entry(earlier.order()).or_insert(Underlay { part: earlier.run().part, run: earlier.run, steps });
        underlay.steps = underlay.steps.max(steps);
    }
    for ((instance, _), underlay) in by_run {
        underlays.entry(instance).or_default().push(underlay);
    }
    for own in underlays.values_mut() {
        own.sort_unstable();
    }
    underlays
}

/// The largest sheets, each with a number that is the same for those in one plane. In order of that, and then of x.
fn sheets_by_plane<'a>(instances: &'a [Instance], world: &Bounds) -> Vec<(usize, PlacedSheet<'a>)> {
    let rigid = instances.iter().filter(|instance| !instance.model.is_deformed());
    let mut sheets: Vec<PlacedSheet<'_>> = rigid.flat_map(PlacedSheet::all_of).collect();
    if sheets.len() > MOST_SHEETS {
        sheets.select_nth_unstable_by(MOST_SHEETS, |a, b| b.area.total_cmp(&a.area));
        sheets.truncate(MOST_SHEETS);
    }
    // A point that no symmetry of a model puts equally far from two planes.
    let reference = world.centre() + DVec3::new(0.31, 0.17, 0.43) * world.radius();
    let mut by_distance: Vec<_> = sheets.into_iter().map(|sheet| (sheet.plane_distance(reference), sheet)).collect();
    by_distance.sort_by(|a, b| a.0.total_cmp(&b.0));

    let mut numbered = Vec::new();
    let mut plane = 0;
    let mut last_distance = 0.0;
    for (distance, mut sheet) in by_distance {
        plane += usize::from(distance - last_distance > world.radius() * PLANE_ROUNDING);
        last_distance = distance;
        sheet.bounds = Bounds::around(sheet.triangles().flatten());
        numbered.push((plane, sheet));
    }
    numbered.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.bounds.min.x.total_cmp(&b.1.bounds.min.x)));
    numbered
}

/// The earlier and the later of each two sheets of different runs whose boxes meet.
fn touching_pairs<'a, 'b>(
    plane: &'a [(usize, PlacedSheet<'b>)],
    margin: f64,
) -> impl Iterator<Item = [&'a PlacedSheet<'b>; 2]> {
    plane.iter().enumerate().flat_map(move |(index, (_, own))| {
        let reach = Bounds { min: own.bounds.min - margin, max: own.bounds.max + margin };
        let after = plane[index + 1..]
            .iter()
            .map(|(_, other)| other)
            .take_while(move |other| other.bounds.min.x <= reach.max.x);
        let touching =
            after.filter(move |other| other.bounds.intersection(reach).is_some() && other.order() != own.order());
        touching.map(move |other| if own.order() < other.order() { [own, other] } else { [other, own] })
    })
}
