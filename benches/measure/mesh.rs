//! Triangles, on their way to a file.

use std::collections::HashMap;

use frusta::glam::DVec3;

pub struct Mesh {
    pub positions: Vec<DVec3>,
    pub triangles: Vec<[usize; 3]>,
}

impl Mesh {
    /// Cuts each triangle into four, at the middles of its edges.
    pub fn subdivide(&mut self) {
        let positions = &mut self.positions;
        let mut midpoints = HashMap::new();
        let mut between = |a: usize, b: usize| {
            *midpoints.entry((a.min(b), a.max(b))).or_insert_with(|| {
                positions.push(positions[a].midpoint(positions[b]));
                positions.len() - 1
            })
        };
        for [a, b, c] in std::mem::take(&mut self.triangles) {
            let ab = between(a, b);
            let bc = between(b, c);
            let ca = between(c, a);
            self.triangles.extend([[a, ab, ca], [ab, b, bc], [ca, bc, c], [ab, bc, ca]]);
        }
    }

    /// Twice a triangle's area, along its normal.
    pub fn area_vector(&self, triangle: [usize; 3]) -> DVec3 {
        let [a, b, c] = triangle.map(|corner| self.positions[corner]);
        (b - a).cross(c - a)
    }

    /// Weighted by area. A position that no triangle uses looks away from the origin.
    pub fn vertex_normals(&self) -> Vec<DVec3> {
        let mut sums = vec![DVec3::ZERO; self.positions.len()];
        for &triangle in &self.triangles {
            let normal = self.area_vector(triangle);
            for corner in triangle {
                sums[corner] += normal;
            }
        }
        sums.iter().zip(&self.positions).map(|(sum, point)| sum.normalize_or(point.normalize_or_zero())).collect()
    }
}

/// As the binary formats store a position or a normal.
pub fn float_bytes(vector: DVec3) -> [u8; 12] {
    bytemuck::cast(vector.as_vec3().to_array().map(f32::to_le_bytes))
}
