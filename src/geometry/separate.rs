//! Giving faces vertices of their own.

use std::ops::Range;

use super::Mesh;

/// Copies the vertices that these faces share with any other, so that each can keep its own normal when the mesh bends.
/// The mesh's faces must all be triangles.
pub fn separate_faces(mesh: &mut Mesh, faces: &[Range<usize>]) {
    if faces.is_empty() {
        return;
    }
    let mut uses = vec![0_u32; mesh.vertex_count()];
    for &vertex in &mesh.faces.corners {
        uses[vertex as usize] += 1;
    }
    for corner in faces.iter().flat_map(|faces| faces.start * 3..faces.end * 3) {
        let vertex = mesh.faces.corners[corner];
        if uses[vertex as usize] == 1 {
            continue;
        }
        uses[vertex as usize] -= 1;
        mesh.faces.corners[corner] = mesh.vertex_count() as u32;
        mesh.copies.push(mesh.position_index(vertex));
        mesh.normals.push(mesh.normals[vertex as usize]);
        if let Some(&uv) = mesh.uvs.get(vertex as usize) {
            mesh.uvs.push(uv);
        }
    }
}

#[cfg(test)]
mod tests {
    use glam::{DVec3, Vec2};

    use super::*;
    use crate::geometry::{Faces, PackedNormal};

    #[test]
    fn only_shared_vertices_are_copied() {
        let mut mesh = Mesh {
            positions: [DVec3::ZERO; 4].into(),
            normals: vec![PackedNormal::NONE; 4],
            uvs: vec![Vec2::ZERO, Vec2::X, Vec2::ONE, Vec2::Y],
            faces: Faces::with_storage(vec![0, 1, 2, 0, 2, 3]),
            ..Mesh::default()
        };
        separate_faces(&mut mesh, &[0..1, 1..2]);
        assert_eq!(mesh.faces.corners, [4, 1, 5, 0, 2, 3]);
        assert_eq!(mesh.copies, [0, 2]);
        assert_eq!(mesh.uvs[4..], [Vec2::ZERO, Vec2::ONE]);
    }
}
