//! The builder's last step: turning corners with separate position, UV and normal indices into vertices.

use glam::Vec2;

use super::face_normals::{FaceNormals, triangle_normals};
use super::normals::{self, FLAT, Generated};
use super::{Attribute, Mesh, PackedNormal, bulk_filled};

/// How many of a position's copies are searched for a match. A miss costs one spare vertex, and keeps time linear.
const SEARCH_LIMIT: usize = 12;
/// Ends a list of copies. Vertex 0 is never a copy.
const END: u32 = 0;
/// Marks a position that no corner has used yet.
const UNUSED: u32 = u32::MAX;
/// How many flat triangles get their normals at a time.
const FLAT_BLOCK: usize = 1 << 15;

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
        // Zero is no normal, and zeroed memory that is only read takes no room.
        mesh.normals = if paired { normals.values } else { bytemuck::zeroed_vec(position_count) };
        if uvs.is_per_position(position_count) {
            mesh.uvs = uvs.values;
        }
        return;
    }

    let has_all_normals = has_all_normals(mesh, &normals);
    let uvs_need_no_copies = uvs.values.is_empty() || uvs.is_per_position(position_count);
    if has_all_normals && normals.is_per_position(position_count) && uvs_need_no_copies {
        mesh.normals = normals.values;
        mesh.uvs = uvs.values;
        return;
    }
    if has_all_normals {
        merge_corners(mesh, &uvs, &normals, |_| PackedNormal::NONE);
        return;
    }
    if is_all_flat(smoothing_groups) {
        // Listing a normal for each corner would take more memory than the mesh.
        if mesh.faces.all_triangles() {
            merge_flat_triangles(mesh, &uvs, &normals);
        } else {
            let of_faces = FaceNormals::of(mesh).normals;
            merge_corners(mesh, &uvs, &normals, |corner| of_faces[corner.face]);
        }
        return;
    }

    let generated = normals::generate(mesh, smoothing_groups);
    let has_normal_indices = normals.corner_indices.as_ref().is_some_and(|indices| !indices.is_empty());
    if uvs.is_unused() && normals.is_unused() && !has_normal_indices {
        split_at_creases(mesh, generated);
        return;
    }
    let mut creases = generated.at_corner.iter().peekable();
    merge_corners(mesh, &uvs, &normals, |corner| {
        let at_crease = creases.next_if(|(at, _)| *at as usize == corner.index);
        at_crease.map_or_else(|| generated.at_position[corner.position as usize], |&(_, normal)| normal)
    });
}

fn has_all_normals(mesh: &Mesh, normals: &Attribute<PackedNormal>) -> bool {
    if normals.is_per_position(mesh.positions.len()) && !normals.values.contains(&PackedNormal::NONE) {
        return true;
    }
    let mut corners = mesh.faces.corners.iter().enumerate();
    corners.all(|(corner, &position)| given_normal(normals, corner, position).is_some())
}

fn is_all_flat(smoothing_groups: &[(usize, u32)]) -> bool {
    let covers_all_faces = smoothing_groups.first().is_some_and(|&(first_face, _)| first_face == 0);
    covers_all_faces && smoothing_groups.iter().all(|&(_, group)| group == FLAT)
}

#[inline]
fn given_normal(normals: &Attribute<PackedNormal>, corner: usize, position: u32) -> Option<PackedNormal> {
    normals.get(corner, position).filter(|&normal| normal != PackedNormal::NONE)
}

struct Corner {
    /// Among all the mesh's corners.
    index: usize,
    face: usize,
    position: u32,
}

/// `generated_normal` is called for every corner in turn, and serves those that were given none.
fn merge_corners(
    mesh: &mut Mesh,
    uvs: &Attribute<Vec2>,
    normals: &Attribute<PackedNormal>,
    mut generated_normal: impl FnMut(Corner) -> PackedNormal,
) {
    let mut merger = begin_merging(mesh, uvs);
    for face in 0..mesh.faces.count() {
        for index in mesh.faces.range(face) {
            let position = mesh.faces.corners[index];
            let generated = generated_normal(Corner { index, face, position });
            let normal = given_normal(normals, index, position).unwrap_or(generated);
            let uv = uvs.get(index, position).unwrap_or_default();
            mesh.faces.corners[index] = merger.vertex(mesh, position, normal, uv);
        }
    }
}

/// As [`merge_corners`]. One core merges a block of triangles, while the others find the normals of the next.
fn merge_flat_triangles(mesh: &mut Mesh, uvs: &Attribute<Vec2>, normals: &Attribute<PackedNormal>) {
    let mut merger = begin_merging(mesh, uvs);
    let positions = std::mem::take(&mut mesh.positions);
    let mut corners = std::mem::take(&mut mesh.faces.corners);
    let normals_ahead =
        |triangles: &[[u32; 3]]| triangle_normals(&positions, &triangles[..triangles.len().min(FLAT_BLOCK)]);
    let (mut waiting, _) = corners.as_chunks_mut::<3>();
    let mut face_normals = normals_ahead(waiting);
    let mut index = 0;
    while !waiting.is_empty() {
        let (block, later) = waiting.split_at_mut(face_normals.len());
        let merge_block = || {
            for (triangle, &face_normal) in block.iter_mut().zip(&face_normals) {
                for corner in triangle {
                    let normal = given_normal(normals, index, *corner).unwrap_or(face_normal);
                    let uv = uvs.get(index, *corner).unwrap_or_default();
                    *corner = merger.vertex(mesh, *corner, normal, uv);
                    index += 1;
                }
            }
        };
        let ((), next_normals) = rayon::join(merge_block, || normals_ahead(later));
        face_normals = next_normals;
        waiting = later;
    }
    mesh.positions = positions;
    mesh.faces.corners = corners;
}

/// Gives each position a vertex that no corner uses yet.
fn begin_merging(mesh: &mut Mesh, uvs: &Attribute<Vec2>) -> VertexMerger {
    let position_count = mesh.positions.len();
    mesh.normals = bulk_filled(PackedNormal::NONE, position_count);
    if uvs.is_per_position(position_count) {
        // Segments and points have them too.
        mesh.uvs = uvs.values.clone();
    } else if !uvs.is_unused() {
        mesh.uvs = bulk_filled(Vec2::ZERO, position_count);
    }
    VertexMerger { next_copy: bulk_filled(UNUSED, position_count) }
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
    #[inline(always)]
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
