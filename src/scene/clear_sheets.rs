//! Keeping the nearly clear margin of a sheet, such as a baked shadow on the floor, from being framed as if solid.

use glam::Vec2;

use super::{Model, Run};
use crate::geometry::Primitive;
use crate::settings::AlphaMode;
use crate::viewing::Bounds;

const MOST_TRIANGLES: usize = 128;
/// A file with more blended sheets than this is made of them, as foliage is.
const MOST_SHEETS: usize = 8;
const SAMPLES: usize = 2048;
const MOST_MEAN_ALPHA: f32 = 0.25;

/// For all the models of one file. A sheet on its own is what there is to see, and is left whole.
pub fn trim_clear_sheets(models: &mut [&mut Model]) {
    let runs = || models.iter().flat_map(|model| model.runs.iter().map(|run| is_blended_sheet(model, run)));
    if runs().all(|is_sheet| is_sheet) || runs().filter(|&is_sheet| is_sheet).count() > MOST_SHEETS {
        return;
    }
    for model in models.iter_mut().filter(|model| model.runs.iter().any(|run| is_blended_sheet(model, run))) {
        let framed = |run: &Run| dense_part(model, run).unwrap_or_else(|| model.mesh.bounds_of(model.indices(run)));
        let bounds = model.runs.iter().map(framed).fold(Bounds::EMPTY, Bounds::union);
        if let Some(bulk) = bounds.intersection(model.bulk()).filter(|bulk| bulk.radius() < model.bulk().radius() * 0.9)
        {
            model.narrow_bulk(bulk);
        }
    }
}

fn is_blended_sheet(model: &Model, run: &Run) -> bool {
    let is_small = run.primitive == Primitive::Triangle && model.triangle_count(run) <= MOST_TRIANGLES;
    is_small && model.material(run.material).stated_alpha().mode == AlphaMode::Blend
}

/// Of a sheet that is mostly clear, the box around where its alpha is over half its highest.
fn dense_part(model: &Model, run: &Run) -> Option<Bounds> {
    if !is_blended_sheet(model, run) {
        return None;
    }
    let (mesh, material) = (&model.mesh, model.material(run.material));
    let steps = (SAMPLES * 2 / model.triangle_count(run)).isqrt();
    let mut samples = Vec::new();
    for triangle in model.index_range(run).step_by(3).map(|index| index / 3) {
        let [a, b, c] = mesh.triangles()[triangle].map(|vertex| mesh.position(vertex));
        for (along, across) in (0..=steps).flat_map(|along| (0..=steps - along).map(move |across| (along, across))) {
            let weights = Vec2::new(along as f32, across as f32) / steps as f32;
            let point = a + (b - a) * f64::from(weights.x) + (c - a) * f64::from(weights.y);
            samples.push((point, material.alpha_at(&mesh.surface_point(triangle, weights))));
        }
    }
    let highest = samples.iter().map(|sample| sample.1).fold(0.0, f32::max);
    let mean = samples.iter().map(|sample| sample.1).sum::<f32>() / samples.len() as f32;
    let dense = samples.iter().filter(|sample| sample.1 >= highest / 2.0);
    (mean < MOST_MEAN_ALPHA).then(|| Bounds::around(dense.map(|sample| sample.0)))
}
