//! What a camera's own matrices come to, for people to read.

use glam::{DVec2, UVec2};

use crate::text::figure;
use crate::viewing::{CameraMatrices, ProjectionParts, ViewParts};

/// Names and values. A matrix that is missing or is no camera has none. Pixels are those of a picture of `size`.
pub fn matrix_facts(matrices: CameraMatrices, size: UVec2) -> Vec<(&'static str, String)> {
    let mut facts = Vec::new();
    if let Some(Ok(view)) = matrices.view.map(ViewParts::of) {
        for (name, vector) in [("Eye", view.eye), ("Direction", view.direction), ("Up", view.up)] {
            facts.push((name, list(&vector.to_array())));
        }
    }
    let Some(Ok(parts)) = matrices.projection.map(|matrix| ProjectionParts::of(matrix, matrices.range)) else {
        return facts;
    };
    if parts.parallel {
        facts.push(("Height", figure(parts.half_size.y * 2.0, 4)));
    } else {
        facts.push(("Field of view", format!("{}°", figure(parts.fov(), 4))));
    }
    let aspect = parts.half_size.x / parts.half_size.y;
    let pixel_aspect = aspect * f64::from(size.y) / f64::from(size.x);
    facts.push(("Aspect", figure(aspect, 4)));
    facts.push(("Pixel aspect", format!("{} at {}x{}", figure(pixel_aspect, 4), size.x, size.y)));
    facts.push(("Off-axis shift", list(&(parts.centre / parts.half_size / 2.0).to_array())));
    if parts.slant != DVec2::ZERO {
        let angle = parts.slant.to_angle().to_degrees();
        facts.push(("Shear", format!("{} toward {}°", figure(parts.slant.length(), 4), figure(angle, 4))));
    }
    let far = parts.far.map_or("infinite".to_owned(), |far| figure(far, 4));
    facts.push(("Near, far", format!("{}, {far}", figure(parts.near, 4))));
    facts
}

/// What rounding leaves of a zero is shown as 0.
fn list(values: &[f64]) -> String {
    let largest = values.iter().fold(0.0, |largest, value| value.abs().max(largest));
    let shown = |value: &f64| if value.abs() < largest * 1e-5 { "0".to_owned() } else { figure(*value, 4) };
    values.iter().map(shown).collect::<Vec<_>>().join(", ")
}
