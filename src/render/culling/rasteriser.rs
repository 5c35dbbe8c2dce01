//! Drawing occluders into a coarse grid, so that a cell gets a depth only if it is covered all over, at least that near.
//!
//! Triangles are set up in homogeneous coordinates (Olano and Greer, 1997), so none needs clipping.

use glam::{DVec3, DVec4, Vec4Swizzles, dvec3};

use super::pyramid::DepthGrid;

/// How many triangles may share the covering of one cell.
const MOST_SHARERS: usize = 12;

/// A linear function of the position in the grid.
#[derive(Clone, Copy)]
struct Ramp {
    coefficients: DVec3,
    /// The most by which it differs, within a cell, from its value in the middle.
    spread: f64,
}

impl Ramp {
    fn new(coefficients: DVec3, reach: f64) -> Self {
        Self { coefficients, spread: (coefficients.x.abs() + coefficients.y.abs()) * reach }
    }

    fn least(&self, middle: DVec3) -> f64 {
        self.coefficients.dot(middle) - self.spread
    }

    fn most(&self, middle: DVec3) -> f64 {
        self.coefficients.dot(middle) + self.spread
    }
}

pub struct ScreenTriangle {
    /// Positive inside. Each is for the edge opposite its corner.
    edges: [Ramp; 3],
    depth: Ramp,
    /// On the screen, where y runs down.
    pub is_anticlockwise: bool,
    /// Across each edge, as indices in the list that is drawn.
    pub neighbours: [Option<u32>; 3],
    /// The least and greatest y.
    extent: [f64; 2],
    pub nearest: f64,
}

impl ScreenTriangle {
    /// `corners` are homogeneous, with x and y in cells. A cell is taken to `reach` this far from its middle.
    /// `None` for one that is seen edge-on, or is wholly behind the eye.
    pub fn new(corners: [DVec4; 3], reach: f64, neighbours: [Option<u32>; 3]) -> Option<Self> {
        let [a, b, c] = corners.map(DVec4::xyw);
        let determinant = a.dot(b.cross(c));
        if !determinant.is_normal() || corners.iter().all(|corner| corner.w <= 0.0) {
            return None;
        }
        let weights = [b.cross(c), c.cross(a), a.cross(b)].map(|edge| edge / determinant);
        let depth = weights[0] * corners[0].z + weights[1] * corners[1].z + weights[2] * corners[2].z;
        let mut extent = [f64::NEG_INFINITY, f64::INFINITY];
        let mut nearest = 1.0;
        if corners.iter().all(|corner| corner.w > 0.0) {
            let [a, b, c] = corners.map(DVec4::project);
            extent = [a.y.min(b.y).min(c.y), a.y.max(b.y).max(c.y)];
            nearest = a.z.max(b.z).max(c.z);
        }
        Some(Self {
            edges: weights.map(|edge| Ramp::new(edge, reach)),
            depth: Ramp::new(depth, reach),
            is_anticlockwise: determinant < 0.0,
            neighbours,
            extent,
            nearest,
        })
    }

    pub fn push_back(&mut self, depth: f64) {
        self.depth.spread += depth;
    }

    /// The cells of a row whose middles it covers.
    fn span(&self, y: f64, width: u32) -> std::ops::Range<u32> {
        let mut left = 0.0;
        let mut right = f64::from(width);
        for Ramp { coefficients: edge, .. } in &self.edges {
            let at_left = edge.y * y + edge.z;
            if edge.x > 0.0 {
                left = f64::max(left, -at_left / edge.x);
            } else if edge.x < 0.0 {
                right = f64::min(right, -at_left / edge.x);
            } else if at_left < 0.0 {
                return 0..0;
            }
        }
        cells_with_middles_between(left, right, width)
    }
}

fn cells_with_middles_between(low: f64, high: f64, count: u32) -> std::ops::Range<u32> {
    (low - 0.5).ceil() as u32..((high + 0.5) as u32).min(count)
}

pub struct Rasteriser {
    pub grid: DepthGrid,
    /// What is nearer may be clipped, or badly rounded.
    nearest_trusted: f64,
    /// How many more cells may be visited.
    budget: usize,
}

impl Rasteriser {
    pub fn new(grid: DepthGrid, nearest_trusted: f64, budget: usize) -> Self {
        Self { grid, nearest_trusted, budget }
    }

    pub fn is_spent(&self) -> bool {
        self.budget == 0
    }

    /// Draws the triangles of one instance, the nearest first. `None` stands for one that may not be there to see.
    pub fn draw(&mut self, triangles: &[Option<ScreenTriangle>]) {
        let nearness = |(index, triangle): (usize, &Option<ScreenTriangle>)| Some((triangle.as_ref()?.nearest, index));
        let mut order: Vec<(f64, usize)> = triangles.iter().enumerate().filter_map(nearness).collect();
        order.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
        for (_, index) in order {
            if self.is_spent() {
                return;
            }
            self.draw_triangle(triangles, index);
        }
    }

    fn draw_triangle(&mut self, triangles: &[Option<ScreenTriangle>], index: usize) {
        let Some(triangle) = &triangles[index] else { return };
        let size = self.grid.size;
        let [top, bottom] = triangle.extent;
        for row in cells_with_middles_between(top, bottom, size.y) {
            let y = f64::from(row) + 0.5;
            let span = triangle.span(y, size.x);
            self.budget = self.budget.saturating_sub(span.len() + 1);
            for column in span {
                let middle = dvec3(f64::from(column) + 0.5, y, 1.0);
                let cell = &mut self.grid.depths[(row * size.x + column) as usize];
                if triangle.depth.least(middle) > f64::from(*cell)
                    && let Some(depth) = covering_depth(triangles, index, middle, self.nearest_trusted)
                {
                    *cell = cell.max(depth as f32);
                }
            }
        }
    }
}

/// The farthest depth at which a cell is covered by the triangle at its middle, and those joined to it that face the
/// same way. `None` if their border or silhouette may cross the cell.
fn covering_depth(
    triangles: &[Option<ScreenTriangle>],
    first: usize,
    middle: DVec3,
    nearest_trusted: f64,
) -> Option<f64> {
    let is_anticlockwise = triangles[first].as_ref()?.is_anticlockwise;
    let mut sharers = [first as u32; MOST_SHARERS];
    let mut found = 1;
    let mut visited = 0;
    let mut farthest = f64::INFINITY;
    while visited < found {
        let triangle = triangles[sharers[visited] as usize].as_ref()?;
        visited += 1;
        let is_trusted = triangle.depth.most(middle).min(triangle.nearest) < nearest_trusted;
        if triangle.is_anticlockwise != is_anticlockwise || !is_trusted {
            return None;
        }
        farthest = farthest.min(triangle.depth.least(middle));
        for (edge, neighbour) in triangle.edges.iter().zip(triangle.neighbours) {
            if edge.least(middle) >= 0.0 {
                continue;
            }
            let neighbour = neighbour?;
            if !sharers[..found].contains(&neighbour) {
                *sharers.get_mut(found)? = neighbour;
                found += 1;
            }
        }
    }
    Some(farthest)
}
