//! Giving a flattened transform an inverse.

use glam::{DMat3, DMat4, DVec3};

/// The thickness that a flattened direction gets, as a share of the largest scale.
const THICKNESS: f64 = 1e-9;
/// What stands for a scale of zero along every axis.
const LEAST_SCALE: f64 = 1e-30;

/// An affine matrix as it is or, if it flattens space, one that cannot be told from it by eye and has an inverse.
/// Normals and rays need that inverse, and files do scale by zero: to flatten a mesh, or to make it vanish.
pub fn invertible(matrix: DMat4) -> DMat4 {
    let linear = DMat3::from_mat4(matrix);
    let translation = matrix.w_axis.truncate();
    let scale = largest_entry(linear);
    if scale < LEAST_SCALE {
        return DMat4::from_mat3_translation(DMat3::IDENTITY * LEAST_SCALE, translation);
    }
    let mut unit = linear / scale;
    let is_line = largest_entry(cofactors(unit)) < THICKNESS;
    if is_line {
        unit += DMat3::IDENTITY * THICKNESS;
    }
    // For a matrix of rank 2, the cofactor matrix takes the direction that is lost to the normal of the plane.
    let lost = cofactors(unit);
    let area = largest_entry(lost);
    let is_plane = unit.determinant().abs() < area * THICKNESS / 2.0;
    if is_plane {
        unit += lost * (THICKNESS / area);
    }
    if is_line || is_plane { DMat4::from_mat3_translation(unit * scale, translation) } else { matrix }
}

fn cofactors(DMat3 { x_axis, y_axis, z_axis }: DMat3) -> DMat3 {
    DMat3::from_cols(y_axis.cross(z_axis), z_axis.cross(x_axis), x_axis.cross(y_axis))
}

fn largest_entry(matrix: DMat3) -> f64 {
    let columns = [matrix.x_axis, matrix.y_axis, matrix.z_axis];
    columns.map(DVec3::abs).into_iter().fold(DVec3::ZERO, DVec3::max).max_element()
}

#[cfg(test)]
mod tests {
    use glam::{DQuat, EulerRot};

    use super::*;

    #[test]
    fn any_zero_scale_gets_an_inverse_and_hardly_moves() {
        let turns = [
            DQuat::IDENTITY,
            DQuat::from_rotation_z(90f64.to_radians()),
            DQuat::from_euler(EulerRot::XYZ, 1.0, 2.0, 3.0),
        ];
        for rotation in turns {
            for kept in 0..8 {
                let scale = DVec3::from_array([1, 2, 4].map(|bit| f64::from(kept & bit)));
                let matrix = DMat4::from_scale_rotation_translation(scale, rotation, DVec3::X);
                let mended = invertible(matrix);
                assert!(mended.inverse().is_finite(), "{scale} {rotation}");
                assert!(mended.abs_diff_eq(matrix, 1e-7));
                assert!(kept != 7 || mended == matrix);
            }
        }
    }
}
