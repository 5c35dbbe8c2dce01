//! The magnified pixels under a triangle, as shapes that the window and the slides both paint.

use glam::{DVec2, DVec4, UVec2, dvec2, dvec4, uvec2};

use super::coverage::Coverage;
use super::raster::Raster;
use super::sketch::{CLIPPED_COLOUR, TRACE_COLOUR};
use crate::output::{Label, Srgba};
use crate::viewing::clip::clip_segment;

const OTHER_EDGE_COLOUR: Srgba = Srgba::hex(0xc58af9);
pub const GRID_LEGEND: [(Srgba, &str); 3] = [
    (CLIPPED_COLOUR, "covered"),
    (TRACE_COLOUR, "top or left edge: keeps a sample on it"),
    (OTHER_EDGE_COLOUR, "other edge: does not"),
];
pub const CORNER_NAMES: [&str; 3] = ["A", "B", "C"];
/// The sides of a magnified pixel.
const SMALLEST_CELL: f64 = 16.0;
const LARGEST_CELL: f64 = 64.0;
/// Where only a part of the triangle is shown.
const CLOSE_UP_CELL: f64 = 28.0;
/// Around a whole triangle, both sides together, in pixels.
const MARGIN: f64 = 3.0;

pub enum Shape {
    Square { centre: DVec2, side: f64, colour: Srgba },
    Line { ends: [DVec2; 2], width: f64, colour: Srgba },
    Dot { centre: DVec2, diameter: f64, colour: Srgba },
    Text(Label),
}

/// Places are measured from the top left of the room that it is given.
pub struct PixelGrid<'a> {
    raster: &'a Raster,
    first: UVec2,
    count: UVec2,
    cell: f64,
    origin: DVec2,
}

impl<'a> PixelGrid<'a> {
    pub fn new(raster: &'a Raster, room: DVec2) -> Self {
        let fitting = (room / (raster.bounds.size().truncate() + MARGIN)).min_element().floor();
        let is_whole = fitting >= SMALLEST_CELL;
        let cell = if is_whole { fitting.min(LARGEST_CELL) } else { CLOSE_UP_CELL };
        let centre = if is_whole { raster.bounds.centre().truncate() } else { raster.focus };
        let count = (room / cell).as_uvec2().max(UVec2::ONE).min(raster.picture_size);
        let first = (centre - count.as_dvec2() / 2.0).round().as_uvec2().min(raster.picture_size - count);
        Self { raster, first, count, cell, origin: ((room - count.as_dvec2() * cell) / 2.0).floor() }
    }

    /// The top left and bottom right of what is shown, in the picture's pixels.
    pub fn extent(&self) -> [DVec2; 2] {
        [self.first, self.first + self.count].map(|corner| corner.as_dvec2())
    }

    fn place(&self, pixel: DVec2) -> DVec2 {
        self.origin + (pixel - self.first.as_dvec2()) * self.cell
    }

    fn pixels(&self) -> impl Iterator<Item = DVec2> {
        (0..self.count.y).flat_map(move |y| (0..self.count.x).map(move |x| (self.first + uvec2(x, y)).as_dvec2()))
    }

    fn samples_of(&self, pixel: DVec2) -> impl Iterator<Item = DVec2> {
        self.raster.sample_offsets.iter().map(move |offset| pixel + offset)
    }

    /// The sample nearest to the pointer; without one, the covered sample nearest to the middle.
    pub fn chosen_sample(&self, pointer: Option<DVec2>) -> DVec2 {
        let [low, high] = self.extent();
        let goal = pointer.unwrap_or(self.place((low + high) / 2.0));
        let rank = |sample: &DVec2| {
            let is_passed_over = pointer.is_none() && !self.raster.triangle.coverage(*sample).is_covered();
            (is_passed_over, self.place(*sample).distance_squared(goal) as u64)
        };
        self.pixels().flat_map(|pixel| self.samples_of(pixel)).min_by_key(rank).unwrap_or(low)
    }

    /// Back to front. `ink` is the colour of the grid, and the `chosen` sample is marked.
    pub fn shapes(&self, chosen: DVec2, ink: Srgba) -> Vec<Shape> {
        let mut shapes: Vec<Shape> = self.pixels().map(|pixel| self.square(pixel, ink)).collect();
        shapes.extend(self.edges());
        let diameter = (self.cell * 0.16).clamp(3.0, 7.0);
        shapes.push(Shape::Dot { centre: self.place(chosen), diameter: diameter + 8.0, colour: ink });
        for sample in self.pixels().flat_map(|pixel| self.samples_of(pixel)) {
            let centre = self.place(sample);
            let coverage = self.raster.triangle.coverage(sample);
            if matches!(coverage, Coverage::OnTopLeftEdge | Coverage::OnOtherEdge) {
                shapes.push(Shape::Dot {
                    centre,
                    diameter: diameter + 5.0,
                    colour: edge_colour(coverage.is_covered()),
                });
            }
            let colour = if coverage.is_covered() { CLIPPED_COLOUR } else { Srgba::hex(0x6b7280) };
            shapes.push(Shape::Dot { centre, diameter, colour });
        }
        shapes.extend(self.corner_names(ink));
        shapes
    }

    /// A pixel, tinted by the share of its samples that is covered.
    fn square(&self, pixel: DVec2, ink: Srgba) -> Shape {
        let covered = self.samples_of(pixel).filter(|&sample| self.raster.triangle.coverage(sample).is_covered());
        let share = covered.count() as f64 / self.raster.sample_offsets.len() as f64;
        let colour = if share > 0.0 { CLIPPED_COLOUR.faded(0.12 + 0.3 * share) } else { ink.faded(0.11) };
        Shape::Square { centre: self.place(pixel + 0.5), side: self.cell - 2.0, colour }
    }

    fn edges(&self) -> Vec<Shape> {
        let [low, high] = self.extent();
        let sides = [
            dvec4(1.0, 0.0, 0.0, -low.x),
            dvec4(-1.0, 0.0, 0.0, high.x),
            dvec4(0.0, 1.0, 0.0, -low.y),
            dvec4(0.0, -1.0, 0.0, high.y),
        ];
        let homogeneous = |point: DVec2| DVec4::new(point.x, point.y, 0.0, 1.0);
        let mut lines = Vec::new();
        for edge in self.raster.triangle.edges() {
            let [start, end] = edge.ends();
            if let Some(interval) = clip_segment(&sides, homogeneous(start), homogeneous(end)) {
                let ends = interval.map(|t| self.place(start.lerp(end, t)));
                lines.push(Shape::Line { ends, width: 2.0, colour: edge_colour(edge.is_top_left()) });
            }
        }
        lines
    }

    fn corner_names(&self, ink: Srgba) -> Vec<Shape> {
        let [low, high] = self.extent();
        let middle = self.raster.bounds.centre().truncate();
        let mut names = Vec::new();
        for (corner, name) in self.raster.triangle.corners().into_iter().zip(CORNER_NAMES) {
            if let Some(corner) = corner.filter(|corner| corner.clamp(low, high) == *corner) {
                let centre = self.place(corner) + (corner - middle).normalize_or(dvec2(0.0, -1.0)) * 13.0;
                names.push(Shape::Text(Label { centre, text: name.to_owned(), colour: ink, height: 17.0 }));
            }
        }
        names
    }
}

fn edge_colour(is_top_left: bool) -> Srgba {
    if is_top_left { TRACE_COLOUR } else { OTHER_EDGE_COLOUR }
}
