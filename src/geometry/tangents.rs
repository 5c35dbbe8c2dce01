//! MikkTSpace tangents, for which normal maps are baked.

use bevy_mikktspace::{Geometry, TangentSpace};
use glam::{Vec2, Vec4};

use super::Mesh;
use crate::viewing::Bounds;

/// The corners at one vertex share a tangent if theirs have at least this cosine.
const LEAST_AGREEMENT: f32 = 0.99;

/// Gives a tangent to each vertex of these triangles, unless the file gave them some. `uv_of` has v running up the image.
/// Where the corners at a vertex disagree, as on a mirror seam whose vertices are shared, it gets none.
pub fn fill_tangents(mesh: &mut Mesh, indices: &[u32], uv_of: impl Fn(&Mesh, u32) -> Vec2) {
    if indices.iter().any(|&vertex| mesh.tangent(vertex) != Vec4::ZERO) {
        return;
    }
    let bounds = mesh.bounds_of(indices);
    let mut corners = Corners { mesh, indices, uv_of, bounds, tangents: vec![Vec4::ZERO; indices.len()] };
    let Ok(()) = bevy_mikktspace::generate_tangents(&mut corners) else { return };
    let by_corner = corners.tangents;

    if mesh.tangents.len() < mesh.vertex_count() {
        mesh.tangents = (0..mesh.vertex_count() as u32).map(|vertex| mesh.tangent(vertex)).collect();
    }
    let known = || indices.iter().zip(&by_corner).filter(|(_, tangent)| tangent.w != 0.0 && tangent.is_finite());
    for (&vertex, &tangent) in known() {
        mesh.tangents[vertex as usize] = tangent;
    }
    for (&vertex, &tangent) in known() {
        let shared = &mut mesh.tangents[vertex as usize];
        if shared.w != tangent.w || shared.truncate().dot(tangent.truncate()) < LEAST_AGREEMENT {
            *shared = Vec4::ZERO;
        }
    }
}

struct Corners<'a, F> {
    mesh: &'a Mesh,
    indices: &'a [u32],
    uv_of: F,
    bounds: Bounds,
    tangents: Vec<Vec4>,
}

impl<F> Corners<'_, F> {
    fn vertex(&self, face: usize, corner: usize) -> u32 {
        self.indices[face * 3 + corner]
    }
}

impl<F: Fn(&Mesh, u32) -> Vec2> Geometry for Corners<'_, F> {
    fn num_faces(&self) -> usize {
        self.indices.len() / 3
    }

    fn num_vertices_of_face(&self, _face: usize) -> usize {
        3
    }

    /// Moved and scaled to where f32 keeps its detail.
    fn position(&self, face: usize, corner: usize) -> [f32; 3] {
        let offset = self.mesh.position(self.vertex(face, corner)) - self.bounds.centre();
        (offset / self.bounds.radius()).as_vec3().to_array()
    }

    fn normal(&self, face: usize, corner: usize) -> [f32; 3] {
        self.mesh.normals[self.vertex(face, corner) as usize].vector().normalize_or_zero().to_array()
    }

    fn tex_coord(&self, face: usize, corner: usize) -> [f32; 2] {
        (self.uv_of)(self.mesh, self.vertex(face, corner)).to_array()
    }

    fn set_tangent(&mut self, space: Option<TangentSpace>, face: usize, corner: usize) {
        if let Some(space) = space {
            self.tangents[face * 3 + corner] = space.tangent_encoded().into();
        }
    }
}

#[cfg(test)]
mod tests {
    use glam::{DVec3, Vec3A};

    use super::*;
    use crate::geometry::PackedNormal;

    #[test]
    fn mirrored_halves_get_opposite_tangents_and_their_seam_none() {
        let positions = [DVec3::ZERO, DVec3::Y, DVec3::X, DVec3::NEG_X].into();
        let mut mesh = Mesh { positions, normals: vec![PackedNormal::new(Vec3A::Z); 4], ..Mesh::default() };
        fill_tangents(&mut mesh, &[0, 2, 1, 0, 1, 3], |mesh, vertex| mesh.position(vertex).truncate().abs().as_vec2());
        assert_eq!(mesh.tangents[..2], [Vec4::ZERO; 2]);
        assert!(mesh.tangents[2].abs_diff_eq(Vec4::new(1.0, 0.0, 0.0, 1.0), 1e-5));
        assert!(mesh.tangents[3].abs_diff_eq(Vec4::new(-1.0, 0.0, 0.0, -1.0), 1e-5));
    }
}
