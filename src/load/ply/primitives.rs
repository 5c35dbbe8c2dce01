//! The elements that join vertices: `face`, `tristrips` and `edge`.

use glam::Vec2;

use super::batch::Batch;
use super::body::Body;
use super::colours::Colours;
use super::header::Element;
use super::vertices::to_uv;
use crate::geometry::{ABSENT, Faces, Primitive};
use crate::load::colours::NO_COLOUR;
use crate::load::line_map::LineMap;
use crate::load::warning::{Warnings, quote};
use crate::load::{LoadError, WarningKind, limits};

const INDEX_NAMES: [&str; 4] = ["vertex_indices", "vertex_index", "vertex_ids", "vertices"];
const UV_NAMES: [&str; 2] = ["texcoord", "texcoords"];
const TEXTURE_NAMES: [&str; 2] = ["texnumber", "texture_index"];
const END_NAMES: [[&str; 2]; 3] = [["vertex1", "vertex2"], ["vertex_1", "vertex_2"], ["v1", "v2"]];
const END_OF_STRIP: f64 = -1.0;
/// So many are within the limits. Any more go the way that checks those.
const MOST_BARE_TRIANGLES: usize = 1 << 28;

/// From this face on, the texture has this number. A negative one is none.
pub struct TextureChange {
    pub first_face: usize,
    pub texture: i32,
}

/// An index that could not be read is `ABSENT`, and has had its warning.
#[derive(Default)]
pub struct Primitives {
    pub faces: Faces,
    pub segments: Vec<u32>,
    /// These two lists may end early.
    pub face_colours: Vec<[u8; 4]>,
    pub segment_colours: Vec<[u8; 4]>,
    pub uvs: Vec<Vec2>,
    /// For each corner, up to the last that has a UV.
    pub uv_indices: Vec<u32>,
    pub texture_changes: Vec<TextureChange>,
    pub lines: [LineMap; 3],
}

impl Primitives {
    pub fn read_faces(
        &mut self,
        body: &mut Body<'_>,
        element: &Element,
        capacity: usize,
        warnings: &mut Warnings,
    ) -> Result<(), LoadError> {
        let Some(indices) = index_list(element) else { return skip_without_indices(body, element, warnings) };
        let uvs = element.list(&UV_NAMES);
        let texture = element.scalar(&TEXTURE_NAMES);
        let mut colours = Colours::of(element, capacity);
        let mut wanted = vec![indices];
        wanted.extend(uvs.into_iter().chain(texture));
        wanted.extend(colours.iter().flat_map(Colours::places));

        let first_face = self.faces.count();
        // A refusal only means growing later.
        let _ = self.faces.corners.try_reserve_exact(capacity * 3);
        let mut first_row = 0;
        if first_face == 0 {
            first_row = body.read_bare_triangles(element, MOST_BARE_TRIANGLES, &mut self.faces.corners);
        }
        body.read_from(first_row, element, &wanted, warnings, |batch, warnings| {
            let first = self.faces.count();
            self.add_faces(batch, indices, warnings)?;
            if let Some(place) = uvs {
                self.add_uvs(batch, place, first, warnings);
            }
            if let Some(place) = texture {
                self.add_texture_numbers(batch.values(place), first);
            }
            if let Some(colours) = &mut colours {
                colours.add(batch);
            }
            self.check_limits()
        })?;
        append_colours(&mut self.face_colours, first_face, colours);
        Ok(())
    }

    fn add_faces(&mut self, batch: &Batch, place: usize, warnings: &mut Warnings) -> Result<(), String> {
        let first = self.faces.count();
        for (row, &line) in batch.lines.iter().enumerate() {
            self.lines[Primitive::Triangle as usize].record(first + row, line);
        }
        let mut corners = Vec::with_capacity(batch.columns[place].values.len());
        let mut sizes = Vec::with_capacity(batch.rows);
        for (row, list) in batch.lists(place).enumerate() {
            if list.len() > limits::MOST_CORNERS {
                return Err(limits::polygon_too_large());
            }
            if list.len() < 3 {
                let message = || format!("face {} has fewer than three corners; it is left out", first + row + 1);
                warnings.add(WarningKind::TooFewCorners, batch.line(row), message);
                corners.extend([ABSENT; 3]);
                sizes.push(3);
                continue;
            }
            corners.extend(list.iter().map(|&value| to_index(value, batch, row, warnings)));
            sizes.push(list.len() as u32);
        }
        self.faces.extend(&corners, &sizes);
        Ok(())
    }

    fn add_uvs(&mut self, batch: &Batch, place: usize, first_face: usize, warnings: &mut Warnings) {
        for (row, list) in batch.lists(place).enumerate() {
            let corners = self.faces.range(first_face + row);
            if list.len() == corners.len() * 2 {
                let first_uv = self.uvs.len() as u32;
                self.uvs.extend(list.as_chunks().0.iter().copied().map(to_uv));
                self.uv_indices.resize(corners.start, ABSENT);
                self.uv_indices.extend(first_uv..self.uvs.len() as u32);
            } else if !list.is_empty() {
                let face = first_face + row + 1;
                let message = || format!("face {face} has not one UV for each corner; it is drawn without them");
                warnings.add(WarningKind::UvIndex, batch.line(row), message);
            }
        }
    }

    fn add_texture_numbers(&mut self, numbers: &[f64], first_face: usize) {
        for (face, &number) in (first_face..).zip(numbers) {
            let texture = number as i32;
            if self.texture_changes.last().map_or(0, |change| change.texture) != texture {
                self.texture_changes.push(TextureChange { first_face: face, texture });
            }
        }
    }

    pub fn read_strips(
        &mut self,
        body: &mut Body<'_>,
        element: &Element,
        warnings: &mut Warnings,
    ) -> Result<(), LoadError> {
        let Some(place) = index_list(element) else { return skip_without_indices(body, element, warnings) };
        body.read(element, &[place], warnings, |batch, warnings| {
            for (row, list) in batch.lists(place).enumerate() {
                for strip in list.split(|&value| value == END_OF_STRIP) {
                    let indices: Vec<u32> = strip.iter().map(|&value| to_index(value, batch, row, warnings)).collect();
                    self.add_strip(&indices, batch.line(row));
                }
                self.check_limits()?;
            }
            Ok(())
        })
    }

    fn add_strip(&mut self, indices: &[u32], line: usize) {
        for (step, &[a, b, c]) in indices.array_windows().enumerate() {
            // A repeated index only turns the strip, or leads to the next one.
            if a == b || b == c || a == c {
                continue;
            }
            if line > 0 {
                self.lines[Primitive::Triangle as usize].record(self.faces.count(), line);
            }
            let triangle = if step % 2 == 0 { [a, b, c] } else { [b, a, c] };
            self.faces.extend(&triangle, &[3]);
        }
    }

    pub fn read_edges(
        &mut self,
        body: &mut Body<'_>,
        element: &Element,
        warnings: &mut Warnings,
    ) -> Result<(), LoadError> {
        let Some(ends) = element.group(&END_NAMES) else { return self.read_polylines(body, element, warnings) };
        let mut colours = Colours::of(element, 0);
        let mut wanted = ends.to_vec();
        wanted.extend(colours.iter().flat_map(Colours::places));

        let first_segment = self.segments.len() / 2;
        body.read(element, &wanted, warnings, |batch, warnings| {
            for (row, ends) in batch.tuples(ends).enumerate() {
                self.add_segment(ends, batch, row, warnings);
            }
            if let Some(colours) = &mut colours {
                colours.add(batch);
            }
            self.check_limits()
        })?;
        append_colours(&mut self.segment_colours, first_segment, colours);
        Ok(())
    }

    fn read_polylines(
        &mut self,
        body: &mut Body<'_>,
        element: &Element,
        warnings: &mut Warnings,
    ) -> Result<(), LoadError> {
        let Some(place) = index_list(element) else { return skip_without_indices(body, element, warnings) };
        body.read(element, &[place], warnings, |batch, warnings| {
            for (row, list) in batch.lists(place).enumerate() {
                for &ends in list.array_windows() {
                    self.add_segment(ends, batch, row, warnings);
                }
            }
            self.check_limits()
        })
    }

    fn add_segment(&mut self, ends: [f64; 2], batch: &Batch, row: usize, warnings: &mut Warnings) {
        if let Some(&line) = batch.lines.get(row) {
            self.lines[Primitive::Segment as usize].record(self.segments.len() / 2, line);
        }
        self.segments.extend(ends.map(|value| to_index(value, batch, row, warnings)));
    }

    fn check_limits(&self) -> Result<(), String> {
        Ok(limits::check_counts(&[self.faces.corners.len() / 2, self.segments.len() / 2])?)
    }
}

/// By its name; or else the first list that holds no UVs.
fn index_list(element: &Element) -> Option<usize> {
    let other = element.properties.iter().position(|list| list.length.is_some() && !UV_NAMES.contains(&&*list.name));
    element.list(&INDEX_NAMES).or(other)
}

fn skip_without_indices(body: &mut Body<'_>, element: &Element, warnings: &mut Warnings) -> Result<(), LoadError> {
    let message = || format!("element {} has no vertex indices, and is ignored", quote(element.name.as_bytes()));
    warnings.add(WarningKind::MissingProperty, element.line, message);
    body.skip(element, warnings)
}

#[inline]
fn to_index(value: f64, batch: &Batch, row: usize, warnings: &mut Warnings) -> u32 {
    let index = value as u32;
    if f64::from(index) == value && index != ABSENT {
        return index;
    }
    warn_of_index(value, batch, row, warnings);
    ABSENT
}

#[cold]
fn warn_of_index(value: f64, batch: &Batch, row: usize, warnings: &mut Warnings) {
    let number = batch.first_row + row as u64 + 1;
    let message = || format!("{value} is no vertex index, so face or edge {number} is left out");
    warnings.add(WarningKind::MalformedFace, batch.line(row), message);
}

fn append_colours(all: &mut Vec<[u8; 4]>, first: usize, colours: Option<Colours>) {
    if let Some(colours) = colours {
        all.resize(first, NO_COLOUR);
        all.extend(colours.finish());
    }
}
