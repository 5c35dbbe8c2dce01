//! Stretches of triangles that lie in one plane, on which another surface may lie.

use std::ops::Range;

use glam::DVec3;

use super::Mesh;

const MOST_SHEETS: usize = 32;
/// About a fifth of a degree.
pub const LEAST_PARALLEL_COSINE: f64 = 1.0 - 6e-6;

#[derive(Clone, Debug)]
pub struct Sheet {
    pub triangles: Range<usize>,
    /// Along its normal, and twice as long as its area.
    pub area_vector: DVec3,
}

/// The largest among some triangles. Exporters write a flat face's triangles one after another, and only those are joined.
pub fn largest_sheets(mesh: &Mesh, triangles: Range<usize>) -> Vec<Sheet> {
    let mut sheets: Vec<Sheet> = Vec::new();
    // A point of the last sheet, and its normal.
    let mut plane = (DVec3::ZERO, DVec3::ZERO);
    for index in triangles {
        let corners = &mesh.triangles()[index];
        let area_vector = mesh.area_vector(corners);
        let Some(normal) = area_vector.try_normalize() else { continue };
        let point = mesh.position(corners[0]);
        let offset = point - plane.0;
        let is_in_plane =
            normal.dot(plane.1) > LEAST_PARALLEL_COSINE && offset.dot(plane.1).abs() <= offset.length() * 1e-5;
        if let Some(sheet) = sheets.last_mut().filter(|_| is_in_plane) {
            sheet.triangles.end = index + 1;
            sheet.area_vector += area_vector;
        } else {
            sheets.push(Sheet { triangles: index..index + 1, area_vector });
            plane = (point, normal);
        }
    }
    if sheets.len() > MOST_SHEETS {
        sheets.select_nth_unstable_by(MOST_SHEETS, |a, b| {
            b.area_vector.length_squared().total_cmp(&a.area_vector.length_squared())
        });
        sheets.truncate(MOST_SHEETS);
        sheets.shrink_to_fit();
    }
    sheets
}
