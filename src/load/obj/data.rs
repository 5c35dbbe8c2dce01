//! A whole OBJ file, parsed but not yet checked.

use std::path::Path;

use glam::{DVec3, Vec2, Vec3};

use super::chunk::{Chunk, Directive};
use crate::geometry::{ABSENT, ElementCounts, Faces, PackedNormal, bulk_vec};
use crate::load::line_map::LineMap;
use crate::load::warning::Warnings;
use crate::load::{LoadError, limits};

/// For guessing capacities from a file's size. Room that is never touched costs nothing, so the guesses are generous.
const BYTES_PER_POSITION: u64 = 48;
const BYTES_PER_CORNER: u64 = 8;

/// The fields are those of [`Chunk`], with lines and indices counted from the start of the file.
#[derive(Debug, Default)]
pub struct ObjData {
    pub line_count: usize,
    pub positions: Vec<DVec3>,
    pub colours: Vec<Vec3>,
    pub uvs: Vec<Vec2>,
    pub normals: Vec<PackedNormal>,
    pub faces: Faces,
    pub uv_indices: Vec<u32>,
    pub normal_indices: Vec<u32>,
    pub segments: Vec<u32>,
    pub points: Vec<u32>,
    pub element_lines: [LineMap; 3],
    pub directives: Vec<Directive>,
    pub warnings: Warnings,
}

impl ObjData {
    pub fn for_file_of(length: u64) -> Self {
        Self {
            positions: bulk_vec((length / BYTES_PER_POSITION) as usize),
            faces: Faces::with_storage(bulk_vec((length / BYTES_PER_CORNER) as usize)),
            ..Self::default()
        }
    }

    /// Leaves `chunk` empty, with its buffers ready for the next block.
    pub fn append(&mut self, chunk: &mut Chunk, path: &Path) -> Result<(), LoadError> {
        self.check_limits(chunk, path)?;
        // Each step counts from what came before the chunk, so the things counted go in last.
        self.append_lines_and_directives(chunk);
        self.append_elements(chunk);
        self.append_vertex_data(chunk);
        Ok(())
    }

    fn element_counts(&self) -> ElementCounts {
        [self.faces.count(), self.segments.len() / 2, self.points.len()]
    }

    fn check_limits(&self, chunk: &Chunk, path: &Path) -> Result<(), LoadError> {
        if let Some(line) = chunk.oversized_face {
            return Err(LoadError::new(path, Some(self.line_count + line), limits::polygon_too_large()));
        }
        let [_, segments, points] = self.element_counts();
        let corner_pairs = self.faces.corners.len() / 2;
        let counts = [self.positions.len(), self.uvs.len(), self.normals.len(), corner_pairs, segments, points];
        limits::check_counts(&counts).map_err(|message| LoadError::new(path, Some(self.line_count), message))
    }

    fn append_lines_and_directives(&mut self, chunk: &mut Chunk) {
        let elements_before = self.element_counts();
        for (primitive, lines) in self.element_lines.iter_mut().enumerate() {
            lines.append(&mut chunk.element_lines[primitive], elements_before[primitive], self.line_count);
        }
        for mut directive in chunk.directives.drain(..) {
            directive.line += self.line_count;
            directive.positions_before += self.positions.len();
            for (count, before) in directive.elements_before.iter_mut().zip(elements_before) {
                *count += before;
            }
            self.directives.push(directive);
        }
        self.warnings.append(&mut chunk.warnings, self.line_count);
        self.line_count += std::mem::take(&mut chunk.line);
    }

    fn append_elements(&mut self, chunk: &mut Chunk) {
        let first_corner = self.faces.corners.len();
        let capacity = self.faces.corners.capacity();
        let uv_indices = chunk.uv_indices.resolve(self.uvs.len());
        append_at(&mut self.uv_indices, first_corner, ABSENT, uv_indices, capacity);
        let normal_indices = chunk.normal_indices.resolve(self.normals.len());
        append_at(&mut self.normal_indices, first_corner, ABSENT, normal_indices, capacity);

        let corners = chunk.face_corners.resolve(self.positions.len());
        self.faces.extend(corners, &chunk.face_sizes);
        corners.clear();
        chunk.face_sizes.clear();
        self.segments.append(chunk.segments.resolve(self.positions.len()));
        self.points.append(chunk.points.resolve(self.positions.len()));
    }

    fn append_vertex_data(&mut self, chunk: &mut Chunk) {
        let capacity = self.positions.capacity();
        let first_uv = self.uvs.len();
        append_at(&mut self.colours, self.positions.len(), Vec3::NAN, &mut chunk.colours, capacity);
        append_at(&mut self.uvs, first_uv, Vec2::ZERO, &mut chunk.uvs, capacity);
        self.normals.append(&mut chunk.normals);
        self.positions.append(&mut chunk.positions);
    }
}

/// Moves `later` to `start` in a list whose earlier items may have been left out. The first use reserves `capacity`.
fn append_at<T: Copy>(list: &mut Vec<T>, start: usize, filler: T, later: &mut Vec<T>, capacity: usize) {
    if later.is_empty() {
        return;
    }
    if list.capacity() == 0 {
        *list = bulk_vec(capacity);
    }
    list.resize(start, filler);
    list.append(later);
}
