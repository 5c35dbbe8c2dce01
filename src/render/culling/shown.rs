//! What culling leaves of an instance, and the count of what it takes.

use std::ops::Range;

use crate::geometry::{Mesh, Primitive, block_pieces};
use crate::render::resources::{DrawRange, IndexRange};
use crate::scene::Model;
use crate::viewing::Bounds;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct CullStats {
    pub parts_drawn: usize,
    /// Wholly outside the frustum.
    pub parts_outside: usize,
    /// Wholly behind other things.
    pub parts_occluded: usize,
    /// In those parts, and in the hidden blocks of the others.
    pub triangles_occluded: usize,
}

pub struct Shown {
    pub parts: Vec<bool>,
    /// For each of the model's blocks, or empty where they are all shown.
    blocks: Vec<bool>,
    triangles_in_hidden_blocks: usize,
}

impl Shown {
    pub fn of_parts(parts: Vec<bool>) -> Self {
        Self { parts, blocks: Vec::new(), triangles_in_hidden_blocks: 0 }
    }

    /// Gives how many triangles of the parts that are shown this takes away.
    pub fn keep_blocks(&mut self, model: &Model, blocks: Vec<bool>) -> usize {
        let runs = model.runs_of(Primitive::Triangle).iter().filter(|run| self.parts[run.part as usize]);
        let pieces = runs.flat_map(|run| block_pieces(model.index_range(run)));
        let hidden = pieces.filter(|(block, _)| !blocks[*block]);
        self.triangles_in_hidden_blocks = hidden.map(|(_, indices)| indices.len() / 3).sum();
        self.blocks = blocks;
        self.triangles_in_hidden_blocks
    }

    /// Copies that have lost blocks are seldom alike, so they are not compared.
    pub fn is_like(&self, other: &Self) -> bool {
        self.blocks.is_empty() && other.blocks.is_empty() && self.parts == other.parts
    }

    pub fn has_any(&self) -> bool {
        self.parts.contains(&true)
    }

    pub fn triangles(&self, model: &Model) -> usize {
        let parts = model.parts.iter().zip(&self.parts).filter(|(_, is_shown)| **is_shown);
        parts.map(|(part, _)| part.triangles).sum::<usize>() - self.triangles_in_hidden_blocks
    }

    /// Hands over each piece of a range that no hidden block holds, with a box of the model around it.
    pub fn visit_pieces(&self, model: &Model, drawn: &DrawRange, mut visit: impl FnMut(Range<u32>, Bounds)) {
        let part_bounds = model.parts[drawn.part as usize].bounds;
        let Some(source) = (if self.blocks.is_empty() { None } else { drawn.source }) else {
            return visit(drawn.range.clone(), part_bounds);
        };
        let place_of = |index: usize| drawn.range.start + (index - source) as u32;
        for (block, piece) in block_pieces(source..source + drawn.range.len()) {
            if self.blocks[block] {
                let bounds = model.block_bounds()[block].intersection(part_bounds).unwrap_or(part_bounds);
                visit(place_of(piece.start)..place_of(piece.end), bounds);
            }
        }
    }

    /// What is shown of these ranges of the mesh's own triangles.
    pub fn pieces_of<'a>(&self, mesh: &'a Mesh, ranges: &[IndexRange<'a>]) -> Vec<IndexRange<'a>> {
        let indices = mesh.indices(Primitive::Triangle);
        let mut pieces = Vec::new();
        for range in ranges.iter().filter(|range| self.parts[range.part as usize]) {
            match range.indices.first().and_then(|first| indices.element_offset(first)) {
                Some(source) if !self.blocks.is_empty() => {
                    let shown =
                        block_pieces(source..source + range.indices.len()).filter(|(block, _)| self.blocks[*block]);
                    pieces.extend(shown.map(|(_, piece)| IndexRange { indices: &indices[piece], ..*range }));
                }
                _ => pieces.push(*range),
            }
        }
        pieces
    }
}
