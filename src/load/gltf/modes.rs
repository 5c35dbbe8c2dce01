//! Strips, fans and loops to plain lists.

use gltf::json::mesh::Mode;

use crate::geometry::Primitive;

pub fn primitive_of(mode: Mode) -> Primitive {
    match mode {
        Mode::Points => Primitive::Point,
        Mode::Lines | Mode::LineLoop | Mode::LineStrip => Primitive::Segment,
        Mode::Triangles | Mode::TriangleStrip | Mode::TriangleFan => Primitive::Triangle,
    }
}

/// The most indices in a list that one index of this mode gives.
pub fn growth(mode: Mode) -> usize {
    match mode {
        Mode::Points | Mode::Lines | Mode::Triangles => 1,
        _ => primitive_of(mode).corners(),
    }
}

/// The corners of each point, segment or triangle, in the order that the specification gives.
pub fn to_list(mode: Mode, mut indices: Vec<u32>) -> Vec<u32> {
    match mode {
        Mode::Points | Mode::Lines | Mode::Triangles => {
            indices.truncate(indices.len() - indices.len() % primitive_of(mode).corners());
            indices
        }
        Mode::LineStrip | Mode::LineLoop => {
            if mode == Mode::LineLoop && indices.len() > 1 {
                indices.push(indices[0]);
            }
            indices.windows(2).flatten().copied().collect()
        }
        Mode::TriangleStrip => {
            let mut list = Vec::new();
            for (number, &[a, b, c]) in indices.array_windows().enumerate() {
                // Triangles with a corner twice only stitch one strip to the next.
                if a != b && b != c && a != c {
                    list.extend(if number % 2 == 0 { [a, b, c] } else { [a, c, b] });
                }
            }
            list
        }
        Mode::TriangleFan => indices.array_windows().skip(1).flat_map(|&[b, c]| [b, c, indices[0]]).collect(),
    }
}
