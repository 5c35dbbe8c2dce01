//! Colours of whole faces and segments, in a mesh that keeps colours by position.

use std::collections::HashMap;

use super::{Attribute, CheckedMesh, MeshBuilder, Primitive};

/// Gives faces and segments colours of their own. The lists count elements as written. They may end early, and
/// the elements past them keep the colours of their vertices.
///
/// A position where colours meet is copied for each. Normals and topology join such copies again by their coordinates.
pub fn paint_elements(checked: &mut CheckedMesh, face_colours: &[[u8; 4]], segment_colours: &[[u8; 4]]) {
    if face_colours.is_empty() && segment_colours.is_empty() {
        return;
    }
    let face_colours = checked.of_kept_elements(Primitive::Triangle, face_colours);
    let segment_colours = checked.of_kept_elements(Primitive::Segment, segment_colours);
    let mesh = checked.arrays_mut();
    mesh.colours.resize(mesh.positions.len(), [0; 4]);
    let mut painter = Painter::new(mesh);
    for face in 0..mesh.faces.count() {
        for corner in mesh.faces.range(face) {
            painter.paint(&mut mesh.faces.corners[corner], face_colours.get(face));
        }
    }
    for (end, position) in mesh.segments.iter_mut().enumerate() {
        painter.paint(position, segment_colours.get(end / 2));
    }
    copy_values(&mut mesh.uvs, &painter.originals);
    copy_values(&mut mesh.normals, &painter.originals);
    for &original in &painter.originals {
        mesh.positions.push(mesh.positions.at(original as usize));
    }
    mesh.colours = painter.colours;
}

struct Painter {
    vertex_colours: Vec<[u8; 4]>,
    /// Of the positions, and then of their copies.
    colours: Vec<[u8; 4]>,
    is_painted: Vec<bool>,
    /// The position that each copy is of.
    originals: Vec<u32>,
    copies: HashMap<(u32, [u8; 4]), u32>,
}

impl Painter {
    fn new(mesh: &MeshBuilder) -> Self {
        Self {
            vertex_colours: mesh.colours.clone(),
            colours: mesh.colours.clone(),
            is_painted: vec![false; mesh.colours.len()],
            originals: Vec::new(),
            copies: HashMap::new(),
        }
    }

    fn paint(&mut self, position: &mut u32, colour: Option<&[u8; 4]>) {
        let original = *position as usize;
        let colour = *colour.unwrap_or(&self.vertex_colours[original]);
        if !self.is_painted[original] {
            self.is_painted[original] = true;
            self.colours[original] = colour;
        }
        if self.colours[original] != colour {
            *position = *self.copies.entry((*position, colour)).or_insert_with(|| {
                self.originals.push(original as u32);
                self.colours.push(colour);
                self.colours.len() as u32 - 1
            });
        }
    }
}

/// Values that go with the positions follow their copies.
fn copy_values<T: Copy>(attribute: &mut Attribute<T>, originals: &[u32]) {
    if attribute.corner_indices.is_some() || attribute.values.is_empty() {
        return;
    }
    for &original in originals {
        attribute.values.push(attribute.values[original as usize]);
    }
}
