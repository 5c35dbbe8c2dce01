//! The builder's last step: turning corners with separate position, UV and normal indices into vertices.

use glam::Vec2;

use super::normals::{self, Generated};
use super::{Attribute, Mesh, PackedNormal, bulk_filled};

/// How many of a position's copies are searched for a match. A miss costs one spare vertex, and keeps time linear.
const SEARCH_LIMIT: usize = 12;
/// Ends a list of copies. Vertex 0 is never a copy.
const END: u32 = 0;
/// Marks a position that no corner has used yet.
const UNUSED: u32 = u32::MAX;

/// Gives every corner a normal and a UV. The corners index positions before, and vertices after.
pub(super) fn make_vertices(
    mesh: &mut Mesh,
    uvs: Attribute<Vec2>,
    normals: Attribute<PackedNormal>,
    smoothing_groups: &[(usize, u32)],
) {
    let position_count = mesh.positions.len();
    if mesh.faces.corners.is_empty() {
        // With no corners to index them, normals can only go with the positions, as scanners write them.
        let paired = normals.values.len() == position_count;
        mesh.normals = if paired { normals.values } else { bulk_filled(PackedNormal::NONE, position_count) };
        if uvs.is_per_position(position_count) {
            mesh.uvs = uvs.values;
        }
        return;
    }

    let mut corners = mesh.faces.corners.iter().enumerate();
    let has_all_normals = corners.all(|(corner, &position)| given_normal(&normals, corner, position).is_some());
    let uvs_need_no_copies = uvs.values.is_empty() || uvs.is_per_position(position_count);
    if has_all_normals && normals.is_per_position(position_count) && uvs_need_no_copies {
        mesh.normals = normals.values;
        mesh.uvs = uvs.values;
        return;
    }

    let generated = if has_all_normals {
        Generated { at_position: bulk_filled(PackedNormal::NONE, position_count), at_corner: Vec::new() }
    } else {
        normals::generate(mesh, smoothing_groups)
    };
    let has_normal_indices = normals.corner_indices.as_ref().is_some_and(|indices| !indices.is_empty());
    if uvs.is_unused() && normals.is_unused() && !has_normal_indices {
        split_at_creases(mesh, generated);
    } else {
        merge_corners(mesh, &uvs, &normals, &generated);
    }
}

#[inline]
fn given_normal(normals: &Attribute<PackedNormal>, corner: usize, position: u32) -> Option<PackedNormal> {
    normals.get(corner, position).filter(|&normal| normal != PackedNormal::NONE)
}

fn merge_corners(mesh: &mut Mesh, uvs: &Attribute<Vec2>, normals: &Attribute<PackedNormal>, generated: &Generated) {
    let position_count = mesh.positions.len();
    mesh.normals = bulk_filled(PackedNormal::NONE, position_count);
    if uvs.is_per_position(position_count) {
        // Segments and points have them too.
        mesh.uvs = uvs.values.clone();
    } else if !uvs.is_unused() {
        mesh.uvs = bulk_filled(Vec2::ZERO, position_count);
    }
    let mut merger = VertexMerger { next_copy: bulk_filled(UNUSED, position_count) };
    let mut creases = generated.at_corner.iter().peekable();
    for corner in 0..mesh.faces.corners.len() {
        let position = mesh.faces.corners[corner];
        let at_crease = creases.next_if(|(at, _)| *at as usize == corner).map(|&(_, normal)| normal);
        let normal = given_normal(normals, corner, position).or(at_crease);
        let normal = normal.unwrap_or_else(|| generated.at_position[position as usize]);
        let uv = uvs.get(corner, position).unwrap_or_default();
        mesh.faces.corners[corner] = merger.vertex(mesh, position, normal, uv);
    }
}

/// With positions alone, only the corners at creases need a look.
fn split_at_creases(mesh: &mut Mesh, generated: Generated) {
    mesh.normals = generated.at_position;
    let mut next_copy = bulk_filled(END, mesh.normals.len());
    for (next, &normal) in next_copy.iter_mut().zip(&mesh.normals) {
        if normal == PackedNormal::NONE {
            *next = UNUSED;
        }
    }
    let mut merger = VertexMerger { next_copy };
    for (corner, normal) in generated.at_corner {
        let position = mesh.faces.corners[corner as usize];
        mesh.faces.corners[corner as usize] = merger.vertex(mesh, position, normal, Vec2::ZERO);
    }
}

struct VertexMerger {
    /// For each vertex, the next one at the same position; or `END` or `UNUSED`.
    next_copy: Vec<u32>,
}

impl VertexMerger {
    /// Finds or makes the vertex for a position with this normal and UV.
    #[inline]
    fn vertex(&mut self, mesh: &mut Mesh, position: u32, normal: PackedNormal, uv: Vec2) -> u32 {
        let original = position as usize;
        if self.next_copy[original] == UNUSED {
            self.next_copy[original] = END;
            mesh.normals[original] = normal;
            if let Some(own_uv) = mesh.uvs.get_mut(original) {
                *own_uv = uv;
            }
            return position;
        }
        let mut candidate = original;
        for _ in 0..SEARCH_LIMIT {
            if mesh.normals[candidate] == normal && mesh.uvs.get(candidate).is_none_or(|&known| known == uv) {
                return candidate as u32;
            }
            if self.next_copy[candidate] == END {
                break;
            }
            candidate = self.next_copy[candidate] as usize;
        }
        let copy = self.next_copy.len() as u32;
        self.next_copy.push(self.next_copy[original]);
        self.next_copy[original] = copy;
        mesh.copies.push(position);
        mesh.normals.push(normal);
        if !mesh.uvs.is_empty() {
            mesh.uvs.push(uv);
        }
        copy
    }
}
