//! Turning corners with separate position, UV and normal indices into vertices.

use glam::Vec2;

use super::normals::{self, Generated};
use super::{Mesh, PackedNormal, bulk_filled};

/// The index of a UV or normal that a corner does not have.
pub const ABSENT: u32 = u32::MAX;
/// How many of a position's copies are searched for a match. A miss costs one spare vertex, and keeps time linear.
const SEARCH_LIMIT: usize = 12;

/// What the corners of a mesh's faces refer to besides positions.
#[derive(Debug, Default)]
pub struct Attributes {
    pub uvs: Vec<Vec2>,
    pub normals: Vec<PackedNormal>,
    /// For each corner, up to the last that has one.
    pub uv_indices: Vec<u32>,
    pub normal_indices: Vec<u32>,
    /// The first face of each stretch, and its smoothing group.
    pub smoothing: Vec<(usize, u32)>,
}

impl Attributes {
    fn uv(&self, corner: usize) -> Vec2 {
        self.uv_indices.get(corner).and_then(|&index| self.uvs.get(index as usize)).copied().unwrap_or_default()
    }

    fn normal(&self, corner: usize) -> Option<PackedNormal> {
        let normal = *self.normals.get(*self.normal_indices.get(corner)? as usize)?;
        (normal != PackedNormal::NONE).then_some(normal)
    }
}

/// Finds or makes the vertex for a position with a given normal and UV.
struct Merger<'a> {
    mesh: &'a mut Mesh,
    /// The next vertex of the same position: 0 ends the list, and `ABSENT` marks a position not yet used.
    next: Vec<u32>,
}

impl Merger<'_> {
    #[inline]
    fn vertex(&mut self, position: u32, normal: PackedNormal, uv: Vec2) -> u32 {
        let (mesh, slot) = (&mut *self.mesh, position as usize);
        if self.next[slot] == ABSENT {
            (self.next[slot], mesh.normals[slot]) = (0, normal);
            if let Some(place) = mesh.uvs.get_mut(slot) {
                *place = uv;
            }
            return position;
        }
        let mut candidate = slot;
        for _ in 0..SEARCH_LIMIT {
            if mesh.normals[candidate] == normal && mesh.uvs.get(candidate).is_none_or(|&known| known == uv) {
                return candidate as u32;
            }
            candidate = self.next[candidate] as usize;
            if candidate == 0 {
                break;
            }
        }
        let copy = self.next.len() as u32;
        self.next.push(self.next[slot]);
        self.next[slot] = copy;
        mesh.copies.push(position);
        mesh.normals.push(normal);
        if !mesh.uvs.is_empty() {
            mesh.uvs.push(uv);
        }
        copy
    }
}

impl Mesh {
    /// Gives every corner a normal and a UV. The corners index positions before, and vertices after.
    pub fn attach(&mut self, attributes: Attributes) {
        let (positions, corners) = (self.positions.len(), self.faces.corners.len());
        if corners == 0 {
            // Scanners write one normal for each point, in the same order.
            let paired = attributes.normals.len() == positions;
            self.normals = if paired { attributes.normals } else { bulk_filled(PackedNormal::NONE, positions) };
            return;
        }
        let has_uvs = !attributes.uvs.is_empty() && !attributes.uv_indices.is_empty();
        let generated = match (0..corners).all(|corner| attributes.normal(corner).is_some()) {
            true => Generated { at_position: bulk_filled(PackedNormal::NONE, positions), at_corner: Vec::new() },
            false => normals::generate(self, &attributes.smoothing),
        };
        if !has_uvs && attributes.normal_indices.is_empty() {
            return self.adopt(generated);
        }
        self.normals = bulk_filled(PackedNormal::NONE, positions);
        self.uvs = bulk_filled(Vec2::ZERO, if has_uvs { positions } else { 0 });
        let mut merger = Merger { mesh: self, next: bulk_filled(ABSENT, positions) };
        let mut special = generated.at_corner.iter().peekable();
        for corner in 0..corners {
            let position = merger.mesh.faces.corners[corner];
            let made = special.next_if(|entry| entry.0 as usize == corner).map(|entry| entry.1);
            let normal = attributes.normal(corner).or(made).unwrap_or_else(|| generated.at_position[position as usize]);
            merger.mesh.faces.corners[corner] = merger.vertex(position, normal, attributes.uv(corner));
        }
    }

    /// With positions alone, only the corners at creases need a look.
    fn adopt(&mut self, generated: Generated) {
        self.normals = generated.at_position;
        let mut next = bulk_filled(0, self.normals.len());
        for (next, _) in next.iter_mut().zip(&self.normals).filter(|(_, normal)| **normal == PackedNormal::NONE) {
            *next = ABSENT;
        }
        let mut merger = Merger { mesh: self, next };
        for (corner, normal) in generated.at_corner {
            let position = merger.mesh.faces.corners[corner as usize];
            merger.mesh.faces.corners[corner as usize] = merger.vertex(position, normal, Vec2::ZERO);
        }
    }
}
