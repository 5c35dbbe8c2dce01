//! Joining equal corners as they are read, with a hash table that is probed linearly.

use std::hash::{BuildHasher, RandomState};

use glam::DVec3;

use crate::geometry::bulk_vec;

const FEWEST_SLOTS: usize = 1 << 8;

#[derive(Clone, Copy)]
struct Slot {
    /// Spares a look at the position, which is seldom in the cache.
    hash: u32,
    position: u32,
}

const EMPTY: Slot = Slot { hash: 0, position: u32::MAX };

pub struct Welder {
    /// In the order in which they first came.
    positions: Vec<DVec3>,
    /// A power of two in length, and never more than two thirds full.
    slots: Vec<Slot>,
    /// Random, so that no file collides by design. The outcome does not depend on them.
    seeds: [u64; 4],
    hashes: Vec<u32>,
}

impl Welder {
    pub fn new(expected_positions: usize) -> Self {
        let random = RandomState::new();
        let mut welder = Self {
            positions: bulk_vec(expected_positions),
            slots: Vec::new(),
            seeds: std::array::from_fn(|index| random.hash_one(index)),
            hashes: Vec::new(),
        };
        welder.make_room(FEWEST_SLOTS);
        welder
    }

    pub fn position_count(&self) -> usize {
        self.positions.len()
    }

    /// Appends the index of each corner, which must be finite.
    pub fn weld(&mut self, corners: &[DVec3], indices: &mut Vec<u32>) {
        self.make_room(self.positions.len() + corners.len());
        let mut hashes = std::mem::take(&mut self.hashes);
        hashes.clear();
        hashes.extend(corners.iter().map(|&corner| self.hash(corner)));
        // These loads do not wait for each other, so their cache misses overlap.
        let mut touched = 0;
        for &hash in &hashes {
            touched ^= self.slots[self.home(hash)].hash;
        }
        std::hint::black_box(touched);
        indices.extend(corners.iter().zip(&hashes).map(|(&corner, &hash)| self.index_of(corner, hash)));
        self.hashes = hashes;
    }

    pub fn into_positions(self) -> Vec<DVec3> {
        self.positions
    }

    #[inline]
    fn hash(&self, corner: DVec3) -> u32 {
        // Adding zero turns -0 into 0.
        let [x, y, z] = (corner + 0.0).to_array().map(f64::to_bits);
        let xy = folded_multiply(x ^ self.seeds[0], y ^ self.seeds[1]);
        (folded_multiply(xy ^ self.seeds[2], z ^ self.seeds[3]) >> 32) as u32
    }

    /// By the top bits, so that growing the table moves its slots in order.
    #[inline]
    fn home(&self, hash: u32) -> usize {
        ((u64::from(hash) * self.slots.len() as u64) >> 32) as usize
    }

    #[inline]
    fn after(&self, slot: usize) -> usize {
        (slot + 1) & (self.slots.len() - 1)
    }

    #[inline]
    fn index_of(&mut self, corner: DVec3, hash: u32) -> u32 {
        let mut at = self.home(hash);
        loop {
            let slot = self.slots[at];
            if slot.position == EMPTY.position {
                let position = self.positions.len() as u32;
                self.slots[at] = Slot { hash, position };
                self.positions.push(corner + 0.0);
                return position;
            }
            if slot.hash == hash && self.positions[slot.position as usize] == corner {
                return slot.position;
            }
            at = self.after(at);
        }
    }

    fn make_room(&mut self, positions: usize) {
        let needed = positions + positions / 2 + 1;
        if needed <= self.slots.len() {
            return;
        }
        let old = std::mem::replace(&mut self.slots, vec![EMPTY; needed.next_power_of_two()]);
        for slot in old.into_iter().filter(|slot| slot.position != EMPTY.position) {
            let mut at = self.home(slot.hash);
            while self.slots[at].position != EMPTY.position {
                at = self.after(at);
            }
            self.slots[at] = slot;
        }
    }
}

/// The mixing step of wyhash.
#[inline]
fn folded_multiply(a: u64, b: u64) -> u64 {
    let product = u128::from(a) * u128::from(b);
    (product >> 64) as u64 ^ product as u64
}
