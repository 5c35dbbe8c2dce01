//! How densely UVs lie on a model's triangles, which bounds their derivatives in any view.

use glam::{DVec2, DVec3};
use rayon::prelude::*;

use crate::geometry::{BLOCK_SIZE, Mesh, Primitive, block_pieces};
use crate::render::gpu::LevelRule;
use crate::render::resources::texture::ANISOTROPY;
use crate::scene::{Model, UvSet};
use crate::viewing::Bounds;

/// A triangle is sparse if its density is less than this share of its patch's mean.
const SPARSE: f64 = 0.5;
/// Sparse triangles that together cover fewer pixels than this are not worth a finer level. Scans have many such specks.
const FEWEST_SPARSE_PIXELS: f64 = 0.25;

/// The triangles of one run within one block. A density is the least that a sampler can take as the length, in UV
/// space, of one unit of the model.
pub struct Patch {
    /// Its index among the model's runs of triangles.
    pub run: usize,
    pub block: usize,
    /// Set where it shares its block with another run, which may lie far away.
    pub own_bounds: Option<Box<Bounds>>,
    least_density: f64,
    /// The same without the sparse triangles, and the area of those.
    least_usual_density: f64,
    sparse_area: f64,
}

pub fn survey(model: &Model, uv_set: UvSet, rule: LevelRule) -> Vec<Patch> {
    let mesh = &model.mesh;
    let mut pieces = Vec::new();
    for (index, run) in model.runs_of(Primitive::Triangle).iter().enumerate() {
        pieces.extend(block_pieces(model.index_range(run)).map(|(block, indices)| (index, block, indices)));
    }
    let measure = |corners: &[u32; 3]| {
        let uvs = corners.map(|vertex| uv_of(mesh, vertex, uv_set));
        area_and_density(corners.map(|vertex| mesh.position(vertex)), uvs, rule)
    };
    let patches = pieces.into_par_iter().map(|(run, block, indices)| {
        let triangles = mesh.indices(Primitive::Triangle)[indices].as_chunks().0;
        let corners = triangles.as_flattened().iter().map(|&vertex| mesh.position(vertex));
        let own_bounds = (triangles.len() < BLOCK_SIZE).then(|| Box::new(Bounds::around(corners)));
        Patch { own_bounds, ..Patch::new(run, block, &triangles.iter().filter_map(measure).collect::<Vec<_>>()) }
    });
    patches.collect()
}

impl Patch {
    /// `triangles` has the area and the density of each.
    fn new(run: usize, block: usize, triangles: &[(f64, f64)]) -> Self {
        let whole_area: f64 = triangles.iter().map(|(area, _)| area).sum();
        let mean = triangles.iter().map(|(area, density)| area * density).sum::<f64>() / whole_area;
        let mut patch = Self {
            run,
            block,
            own_bounds: None,
            least_density: f64::MAX,
            least_usual_density: f64::MAX,
            sparse_area: 0.0,
        };
        for &(area, density) in triangles {
            patch.least_density = patch.least_density.min(density);
            if density < mean * SPARSE {
                patch.sparse_area += area;
            } else {
                patch.least_usual_density = patch.least_usual_density.min(density);
            }
        }
        patch
    }

    /// The least length in UV space that a pixel spans, where it spans `pixel_span` of the model or more.
    pub fn uvs_per_pixel(&self, pixel_span: f64) -> f64 {
        let shows_sparse = self.sparse_area >= FEWEST_SPARSE_PIXELS * pixel_span * pixel_span;
        pixel_span * if shows_sparse { self.least_density } else { self.least_usual_density }
    }
}

fn uv_of(mesh: &Mesh, vertex: u32, uv_set: UvSet) -> DVec2 {
    if uv_set == UvSet::Second && !mesh.second_uvs.is_empty() {
        return mesh.second_uvs[mesh.position_index(vertex) as usize].as_dvec2();
    }
    mesh.uvs[vertex as usize].as_dvec2()
}

/// `None` for a triangle with no area.
fn area_and_density(positions: [DVec3; 3], uvs: [DVec2; 3], rule: LevelRule) -> Option<(f64, f64)> {
    let first_side = positions[1] - positions[0];
    let second_side = positions[2] - positions[0];
    let first_step = uvs[1] - uvs[0];
    let second_step = uvs[2] - uvs[0];
    let area_squared = first_side.cross(second_side).length_squared();
    if area_squared == 0.0 {
        return None;
    }
    // The Jacobian of UVs by position has two singular values. These are the sum of their squares, and their product.
    let u_gradient = first_side * second_step.x - second_side * first_step.x;
    let v_gradient = first_side * second_step.y - second_side * first_step.y;
    let sum = (u_gradient.length_squared() + v_gradient.length_squared()) / area_squared;
    let density = match rule {
        LevelRule::Exact => (sum / 2.0).sqrt(),
        LevelRule::Rough => sum.sqrt() / 2.0,
        LevelRule::Anisotropic => {
            let product = first_step.perp_dot(second_step).powi(2) / area_squared;
            let longer = largest_singular_value(sum, product);
            let shorter = product.sqrt() / longer;
            // The number of taps is rounded up, which can halve the length that each one spans.
            shorter.max(longer / f64::from(ANISOTROPY)) / 2.0
        }
    };
    Some((area_squared.sqrt() / 2.0, if density.is_nan() { 0.0 } else { density }))
}

/// Of a matrix of rank two at most, from the sum and the product of the squares of its singular values.
pub fn largest_singular_value(sum: f64, product: f64) -> f64 {
    ((sum + (sum * sum - 4.0 * product).max(0.0).sqrt()) / 2.0).sqrt()
}
