//! Joining equal corners as they are read, with a hash table that is probed linearly.

use std::hash::{BuildHasher, RandomState};
use std::hint::black_box;

use glam::{DVec3, Vec3};

use crate::geometry::{bulk_filled, bulk_vec};

const FEWEST_SLOTS: usize = 1 << 8;
/// A table of this size stays in a core's own cache.
const MOST_CACHED_SLOTS: usize = 1 << 15;
/// The table slots of so many corners stay in the cache.
const BATCH: usize = 768;

#[derive(Clone, Copy)]
struct Slot {
    /// Spares a look at the position, which is seldom in the cache.
    hash: u32,
    position: u32,
}

const EMPTY: Slot = Slot { hash: 0, position: u32::MAX };

/// A position as one form of the file has it.
pub trait Point: Copy + PartialEq {
    /// With 0 in place of -0, so that equal points have equal bits.
    fn canonical(self) -> Self;
    fn hash(self, seeds: &[u64; 4]) -> u64;
}

impl Point for DVec3 {
    #[inline]
    fn canonical(self) -> Self {
        self + 0.0
    }

    #[inline]
    fn hash(self, seeds: &[u64; 4]) -> u64 {
        let [x, y, z] = self.to_array().map(f64::to_bits);
        let xy = folded_multiply(x ^ seeds[0], y ^ seeds[1]);
        folded_multiply(xy ^ seeds[2], z ^ seeds[3])
    }
}

impl Point for Vec3 {
    #[inline]
    fn canonical(self) -> Self {
        self + 0.0
    }

    #[inline]
    fn hash(self, seeds: &[u64; 4]) -> u64 {
        let [x, y, z] = self.to_array().map(|coordinate| u64::from(coordinate.to_bits()));
        let xyz = folded_multiply((x << 32 | y) ^ seeds[0], z ^ seeds[1]);
        folded_multiply(xyz ^ seeds[2], seeds[3])
    }
}

pub struct Welder<P> {
    /// In the order in which they first came.
    positions: Vec<P>,
    /// A power of two in length, and never more than two thirds full.
    slots: Vec<Slot>,
    /// Random, so that no file collides by design. The outcome does not depend on them.
    seeds: [u64; 4],
    hashes: Vec<u32>,
}

impl<P: Point> Welder<P> {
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
    pub fn weld(&mut self, corners: &[P], indices: &mut Vec<u32>) {
        self.make_room(self.positions.len() + corners.len());
        let mut hashes = std::mem::take(&mut self.hashes);
        for batch in corners.chunks(BATCH) {
            hashes.clear();
            hashes.extend(batch.iter().map(|corner| (corner.canonical().hash(&self.seeds) >> 32) as u32));
            if self.slots.len() > MOST_CACHED_SLOTS {
                self.prefetch(&hashes);
            }
            indices.extend(batch.iter().zip(&hashes).map(|(&corner, &hash)| self.index_of(corner, hash)));
        }
        self.hashes = hashes;
    }

    /// Loads what these corners will be compared with. The loads do not wait for each other, so their misses overlap.
    fn prefetch(&self, hashes: &[u32]) {
        for &hash in hashes {
            black_box(self.slots[self.home(hash)].hash);
        }
        for &hash in hashes {
            let slot = self.slots[self.home(hash)];
            let likely = if slot.hash == hash { slot.position } else { 0 };
            black_box(self.positions.get(likely as usize).copied());
        }
    }

    pub fn into_positions(self) -> Vec<P> {
        self.positions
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
    fn index_of(&mut self, corner: P, hash: u32) -> u32 {
        let mut at = self.home(hash);
        loop {
            let slot = self.slots[at];
            if slot.position == EMPTY.position {
                let position = self.positions.len() as u32;
                self.slots[at] = Slot { hash, position };
                self.positions.push(corner.canonical());
                return position;
            }
            if slot.hash == hash && self.positions[slot.position as usize] == corner {
                return slot.position;
            }
            at = self.after(at);
        }
    }

    /// Grows the table, so that it holds this many positions.
    pub fn make_room(&mut self, positions: usize) {
        let needed = positions + positions / 2 + 1;
        if needed <= self.slots.len() {
            return;
        }
        let old = std::mem::replace(&mut self.slots, bulk_filled(EMPTY, needed.next_power_of_two()));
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
