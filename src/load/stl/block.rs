//! Some records of a binary file, welded among themselves.
//!
//! Neighbouring triangles share most of their corners. So blocks, which every core can work on within its own cache,
//! leave only about a fifth of the corners for the whole file's table.

use glam::Vec3;

use super::record::{self, Record};
use super::welder::Welder;
use crate::geometry::ABSENT;

pub const BLOCK_RECORDS: usize = 4096;
/// How many triangles are copied out at a time.
const BATCH: usize = 256;

#[derive(Default)]
pub struct Block {
    /// In the order in which they first came.
    pub positions: Vec<Vec3>,
    /// Three for each record; `ABSENT` for a broken one.
    pub corners: Vec<u32>,
    /// The records with a corner that is not finite.
    pub broken: Vec<usize>,
    /// Up to the last that is not zero.
    pub attributes: Vec<u16>,
}

impl Block {
    pub fn of(records: &[Record]) -> Self {
        let mut block = Self { corners: Vec::with_capacity(records.len() * 3), ..Self::default() };
        let mut welder = Welder::new(records.len());
        welder.make_room(records.len());
        let mut waiting = Vec::with_capacity(BATCH * 3);
        for (index, record) in records.iter().enumerate() {
            let attribute = record::attribute(record);
            if attribute != 0 {
                block.attributes.resize(index, 0);
                block.attributes.push(attribute);
            }
            let is_sound = record::has_finite_corners(record);
            if is_sound {
                waiting.extend_from_slice(&record::corners(record));
            }
            if !is_sound || waiting.len() == BATCH * 3 {
                welder.weld(&waiting, &mut block.corners);
                waiting.clear();
            }
            if !is_sound {
                block.broken.push(index);
                block.corners.extend([ABSENT; 3]);
            }
        }
        welder.weld(&waiting, &mut block.corners);
        block.positions = welder.into_positions();
        block
    }
}
