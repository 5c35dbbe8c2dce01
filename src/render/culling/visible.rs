//! What culling leaves of an instance.

use std::ops::Range;

use crate::geometry::{Primitive, block_pieces};
use crate::scene::{Instance, Part};

/// Parts that the user has hidden never count as visible.
#[derive(Clone, PartialEq)]
pub enum Visible {
    Nothing,
    Everything,
    Some(Box<Remainder>),
}

#[derive(Clone, PartialEq)]
pub struct Remainder {
    /// For each of the model's parts.
    parts: Vec<bool>,
    /// For each block of the model's triangles, or empty where culling took none.
    blocks: Vec<bool>,
}

impl Visible {
    pub fn has_part(&self, instance: &Instance, part: u32) -> bool {
        match self {
            Self::Nothing => false,
            Self::Everything => instance.shows_part(part),
            Self::Some(remainder) => remainder.parts[part as usize],
        }
    }

    /// For each of the model's parts.
    pub fn parts(&self, instance: &Instance) -> Vec<bool> {
        (0..instance.model.parts.len() as u32).map(|part| self.has_part(instance, part)).collect()
    }

    /// Asks `keeps` about each visible part, by its index, and takes away those that it refuses.
    pub fn retain_parts(&mut self, instance: &Instance, mut keeps: impl FnMut(u32, &Part) -> bool) {
        let mut parts = Vec::new();
        for (index, part) in (0..).zip(&instance.model.parts) {
            if self.has_part(instance, index) && !keeps(index, part) {
                if parts.is_empty() {
                    parts = self.parts(instance);
                }
                parts[index as usize] = false;
            }
        }
        if parts.contains(&true) {
            *self = Self::Some(Box::new(Remainder { parts, blocks: Vec::new() }));
        } else if !parts.is_empty() {
            *self = Self::Nothing;
        }
    }

    /// `blocks` says which blocks of the model's triangles stay.
    pub fn retain_blocks(&mut self, instance: &Instance, blocks: Vec<bool>) {
        *self = Self::Some(Box::new(Remainder { parts: self.parts(instance), blocks }));
    }

    pub fn triangles(&self, instance: &Instance) -> usize {
        let model = &instance.model;
        if *self == Self::Everything && instance.hidden_parts().is_empty() {
            return model.mesh.count(Primitive::Triangle);
        }
        let mut index_count = 0;
        for run in model.runs_of(Primitive::Triangle).iter().filter(|run| self.has_part(instance, run.part)) {
            self.visit_blocks(model.index_range(run), |indices| index_count += indices.len());
        }
        index_count / 3
    }

    /// Visits the stretches of a range of the mesh's triangle indices that lie in visible blocks.
    pub fn visit_blocks(&self, indices: Range<usize>, mut visit: impl FnMut(Range<usize>)) {
        match self {
            Self::Some(remainder) if !remainder.blocks.is_empty() => {
                for (_, piece) in block_pieces(indices).filter(|(block, _)| remainder.blocks[*block]) {
                    visit(piece);
                }
            }
            _ => visit(indices),
        }
    }
}
