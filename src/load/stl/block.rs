//! Some records of a binary file, with most of their equal corners joined.
//!
//! Neighbouring triangles share corners. So blocks, which every core can work on within its own cache, leave only about
//! a quarter of the corners for the whole file's table. That table joins whatever a block has missed.

use glam::Vec3;

use super::record::{self, Record};
use crate::geometry::ABSENT;

pub const BLOCK_RECORDS: usize = 4096;
const SLOT_BITS: u32 = 11;

pub struct Block {
    /// In the order in which they first came. A few may come again.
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
        let mut recent = RecentCorners::new(records.len() * 3);
        let mut triangles = vec![[ABSENT; 3]; records.len()];
        let mut broken = Vec::new();
        let mut attributes = Vec::new();
        for (index, (record, triangle)) in records.iter().zip(&mut triangles).enumerate() {
            let attribute = record::attribute(record);
            if attribute != 0 {
                attributes.resize(index, 0);
                attributes.push(attribute);
            }
            if record::has_finite_corners(record) {
                let [a, b, c] = record::corners(record);
                *triangle = [recent.index_of(a), recent.index_of(b), recent.index_of(c)];
            } else {
                broken.push(index);
            }
        }
        Self { positions: recent.into_positions(), corners: triangles.into_flattened(), broken, attributes }
    }
}

#[derive(Clone, Copy)]
struct Slot {
    xy: u64,
    z: u32,
    index: u32,
}

/// These bits are not numbers, and so match no corner.
const EMPTY: Slot = Slot { xy: u64::MAX, z: u32::MAX, index: ABSENT };

/// A direct-mapped cache: a corner takes the slot of any other with its hash, so nothing is ever searched for.
struct RecentCorners {
    slots: Vec<Slot>,
    /// Only the first `count` are in use.
    positions: Vec<Vec3>,
    count: u32,
}

impl RecentCorners {
    fn new(most_corners: usize) -> Self {
        Self { slots: vec![EMPTY; 1 << SLOT_BITS], positions: vec![Vec3::ZERO; most_corners], count: 0 }
    }

    /// Whether a corner is new cannot be predicted, so both cases take the same steps.
    #[inline(always)]
    fn index_of(&mut self, corner: Vec3) -> u32 {
        const MIXER: u64 = 0x9e37_79b9_7f4a_7c15;
        let xy = u64::from(corner.x.to_bits()) | u64::from(corner.y.to_bits()) << 32;
        let z = corner.z.to_bits();
        let hash = (xy.wrapping_mul(MIXER).rotate_left(32) ^ u64::from(z)).wrapping_mul(MIXER);
        let slot = &mut self.slots[(hash >> (u64::BITS - SLOT_BITS)) as usize];
        let is_known = (slot.xy == xy) & (slot.z == z);
        let index = std::hint::select_unpredictable(is_known, slot.index, self.count);
        *slot = Slot { xy, z, index };
        self.positions[self.count as usize] = corner;
        self.count += u32::from(!is_known);
        index
    }

    fn into_positions(mut self) -> Vec<Vec3> {
        self.positions.truncate(self.count as usize);
        self.positions
    }
}
