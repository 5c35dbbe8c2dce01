//! The outlines of one model, kept for the sets of parts that were framed last.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use glam::DVec3;
use rayon::prelude::*;

use crate::geometry::{Mesh, outline};
use crate::viewing::Bounds;

const KEPT: usize = 4;
const BLOCK: usize = 1 << 16;

#[derive(Debug)]
struct Known {
    hidden_parts: Vec<bool>,
    within: Bounds,
    points: Arc<[DVec3]>,
}

/// The newest last.
#[derive(Debug, Default)]
pub struct Outlines(Mutex<Vec<Known>>);

impl Outlines {
    /// The outline of the vertices that lie `within` a box. `shown` lists the indices that `hidden_parts` leaves.
    pub fn get<'a>(
        &self,
        mesh: &Mesh,
        hidden_parts: &[bool],
        within: Bounds,
        shown: impl Iterator<Item = &'a [u32]>,
    ) -> Arc<[DVec3]> {
        let lock = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = lock().iter().find(|known| known.within == within && known.hidden_parts == hidden_parts) {
            return Arc::clone(&known.points);
        }

        // A position is named about six times, and marking it is far cheaper than placing it.
        let is_used: Vec<AtomicBool> = (0..mesh.positions.len()).map(|_| AtomicBool::new(false)).collect();
        let blocks: Vec<&[u32]> = shown.flat_map(|indices| indices.chunks(BLOCK)).collect();
        blocks.par_iter().for_each(|block| {
            for &vertex in *block {
                is_used[mesh.position_index(vertex) as usize].store(true, Ordering::Relaxed);
            }
        });
        let points = outline(&mesh.positions, &within, |index| is_used[index].load(Ordering::Relaxed)).into();

        let mut known = lock();
        if known.len() == KEPT {
            known.remove(0);
        }
        known.push(Known { hidden_parts: hidden_parts.to_vec(), within, points: Arc::clone(&points) });
        points
    }
}
