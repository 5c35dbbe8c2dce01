//! How densely UVs lie on a model's triangles, which bounds their derivatives in any view.

use std::ops::Range;

use glam::{DVec2, DVec3};
use rayon::prelude::*;

use crate::geometry::{Mesh, Primitive};
use crate::render::gpu::Gpu;
use crate::render::resources::texture::ANISOTROPY;
use crate::scene::{Model, Run, UvSet};
use crate::viewing::Bounds;

const CLUSTER_TRIANGLES: usize = 256;

/// How a sampler chooses its level from the derivatives of UVs.
#[derive(Clone, Copy)]
pub enum LevelRule {
    /// By the longer of the steps across and down.
    Exact,
    /// Perhaps by the largest of the four derivatives alone.
    Rough,
    Anisotropic,
}

impl LevelRule {
    pub fn of(gpu: &Gpu) -> Self {
        if !gpu.is_software() {
            Self::Anisotropic
        } else if gpu.info.name.starts_with("llvmpipe") {
            Self::Exact
        } else {
            Self::Rough
        }
    }
}

/// Consecutive triangles of one run.
pub struct Cluster {
    pub run: usize,
    /// In the run.
    pub triangles: Range<usize>,
    pub bounds: Bounds,
    pub densities: Box<[f32]>,
    pub least_density: f32,
}

/// The triangles that are drawn with one material, with UVs or without.
pub struct Group {
    pub material: u32,
    pub has_uvs: bool,
    pub bounds: Bounds,
    pub least_density: f32,
    pub clusters: Vec<Cluster>,
}

/// A density is the least that a sampler can take as the length in UV space of one unit of the model.
pub fn survey(model: &Model, uv_set: UvSet, rule: LevelRule) -> Vec<Group> {
    let mut places = Vec::new();
    for (index, run) in model.runs.iter().enumerate().filter(|(_, run)| run.primitive == Primitive::Triangle) {
        let count = model.indices(run).len() / 3;
        let starts = (0..count).step_by(CLUSTER_TRIANGLES);
        places.extend(starts.map(|start| (index, start..count.min(start + CLUSTER_TRIANGLES))));
    }
    let key = |run: &Run| (run.material, run.has_uvs);
    places.sort_by_key(|(run, _)| key(&model.runs[*run]));
    let measured = places.into_par_iter().map(|(run, range)| Cluster::new(model, run, range, uv_set, rule));

    let mut groups: Vec<Group> = Vec::new();
    for cluster in measured.collect::<Vec<_>>() {
        let &Run { material, has_uvs, .. } = &model.runs[cluster.run];
        match groups.last_mut() {
            Some(group) if group.material == material && group.has_uvs == has_uvs => {
                group.bounds = group.bounds.union(cluster.bounds);
                group.least_density = group.least_density.min(cluster.least_density);
                group.clusters.push(cluster);
            }
            _ => {
                let Cluster { bounds, least_density, .. } = cluster;
                groups.push(Group { material, has_uvs, bounds, least_density, clusters: vec![cluster] });
            }
        }
    }
    groups
}

impl Cluster {
    fn new(model: &Model, run: usize, triangles: Range<usize>, uv_set: UvSet, rule: LevelRule) -> Self {
        let mesh = &model.mesh;
        let mut bounds = Bounds::EMPTY;
        let mut densities = Vec::with_capacity(triangles.len());
        for corners in &model.indices(&model.runs[run]).as_chunks::<3>().0[triangles.clone()] {
            let [a, b, c] = corners.map(|vertex| mesh.position(vertex));
            bounds = bounds.union(Bounds { min: a.min(b).min(c), max: a.max(b).max(c) });
            densities.push(density([a, b, c], corners.map(|vertex| uv_of(mesh, vertex, uv_set)), rule));
        }
        let least_density = densities.iter().copied().fold(f32::INFINITY, f32::min);
        Self { run, triangles, bounds, densities: densities.into(), least_density }
    }
}

fn uv_of(mesh: &Mesh, vertex: u32, uv_set: UvSet) -> DVec2 {
    if uv_set == UvSet::Second && !mesh.second_uvs.is_empty() {
        return mesh.second_uvs[mesh.position_index(vertex) as usize].as_dvec2();
    }
    mesh.uvs[vertex as usize].as_dvec2()
}

fn density(positions: [DVec3; 3], uvs: [DVec2; 3], rule: LevelRule) -> f32 {
    let first_side = positions[1] - positions[0];
    let second_side = positions[2] - positions[0];
    let first_step = uvs[1] - uvs[0];
    let second_step = uvs[2] - uvs[0];
    let area_squared = first_side.cross(second_side).length_squared();
    if area_squared == 0.0 {
        // Rounding may still open it by a hair. Then the derivative along it is all that can be relied on.
        let along = first_step.length().max(second_step.length()) / first_side.length().max(second_side.length());
        return if along.is_nan() { f32::INFINITY } else { (along / f64::from(2 * ANISOTROPY)) as f32 };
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
    if density.is_nan() { 0.0 } else { density as f32 }
}

/// Of a matrix of rank two at most, from the sum and the product of the squares of its singular values.
pub fn largest_singular_value(sum: f64, product: f64) -> f64 {
    ((sum + (sum * sum - 4.0 * product).max(0.0).sqrt()) / 2.0).sqrt()
}
