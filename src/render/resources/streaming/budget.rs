//! Sharing a budget of memory between textures. Each level here is the first of a chain, so a lower one is finer.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use glam::UVec2;

use crate::render::resources::halving::level_size;
use crate::render::resources::upload::last_level;

/// A texture that must be refined gets a level more than it wants, up to this size, to save decoding it again soon.
const MOST_TEXELS_AHEAD: u32 = 4096 * 4096;

#[derive(Clone, Copy, Debug)]
pub struct Claim {
    pub size: UVec2,
    pub finest: u32,
    /// With less, the picture is blurred.
    pub needed: Option<u32>,
    /// At least as fine as that. `None` where it can go without.
    pub wanted: Option<u32>,
    pub held: Option<u32>,
    pub last_needed: u64,
}

/// Of a level and all that follow it, or a little more.
pub fn chain_bytes(size: UVec2, level: u32) -> u64 {
    level_size(size, level).as_u64vec2().element_product() * 16 / 3
}

/// The level that each texture should hold.
pub fn share_out(claims: &[Claim], budget: u64) -> Vec<Option<u32>> {
    let mut goals: Vec<Option<u32>> = claims.iter().map(|claim| claim.wanted).collect();
    if total_bytes(claims, &goals) > budget {
        goals = claims.iter().map(|claim| claim.needed.or(claim.wanted)).collect();
        coarsen_to_fit(claims, &mut goals, budget);
    }

    let mut spare = budget.saturating_sub(total_bytes(claims, &goals));
    let mut try_to_refine = |claim: &Claim, goal: &mut u32, level: u32| {
        let extra = chain_bytes(claim.size, level) - chain_bytes(claim.size, *goal);
        if extra <= spare {
            spare -= extra;
            *goal = level;
        }
    };
    let mut order: Vec<usize> = (0..claims.len()).collect();
    order.sort_by_key(|&index| Reverse(claims[index].last_needed));
    for &index in &order {
        let (Some(goal), Some(held)) = (&mut goals[index], claims[index].held) else { continue };
        for level in (held..*goal).rev() {
            try_to_refine(&claims[index], goal, level);
        }
    }
    for &index in &order {
        let claim = &claims[index];
        let (Some(goal), Some(held)) = (&mut goals[index], claim.held) else { continue };
        let is_refined = claim.needed.is_some() && claim.finest < *goal && *goal < held;
        if is_refined && level_size(claim.size, *goal - 1).element_product() <= MOST_TEXELS_AHEAD {
            let ahead = *goal - 1;
            try_to_refine(claim, goal, ahead);
        }
    }
    goals
}

fn total_bytes(claims: &[Claim], goals: &[Option<u32>]) -> u64 {
    claims.iter().zip(goals).filter_map(|(claim, &goal)| Some(chain_bytes(claim.size, goal?))).sum()
}

/// Halves the largest again and again. Those that the picture does not need go first.
fn coarsen_to_fit(claims: &[Claim], goals: &mut [Option<u32>], budget: u64) {
    #[derive(PartialEq, Eq, PartialOrd, Ord)]
    struct Candidate {
        is_unneeded: bool,
        bytes: u64,
        index: usize,
        level: u32,
    }
    let candidate = |index: usize, level: u32| {
        let claim = &claims[index];
        let bytes = chain_bytes(claim.size, level);
        (level < last_level(claim.size)).then_some(Candidate {
            is_unneeded: claim.needed.is_none(),
            bytes,
            index,
            level,
        })
    };
    let mut total = total_bytes(claims, goals);
    let mut candidates: BinaryHeap<_> = (0..claims.len()).filter_map(|index| candidate(index, goals[index]?)).collect();
    while total > budget
        && let Some(Candidate { bytes, index, level, .. }) = candidates.pop()
    {
        total -= bytes - chain_bytes(claims[index].size, level + 1);
        goals[index] = Some(level + 1);
        candidates.extend(candidate(index, level + 1));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const SIZE: UVec2 = UVec2::splat(8192);

    fn claim(needed: Option<u32>, held: Option<u32>, last_needed: u64) -> Claim {
        Claim { size: SIZE, finest: 0, needed, wanted: needed.or(Some(4)), held, last_needed }
    }

    #[test]
    fn levels_that_are_no_longer_needed_stay_until_their_room_is() {
        let claims = [claim(None, Some(0), 1), claim(None, Some(0), 2), claim(Some(0), None, 3)];
        assert_eq!(share_out(&claims, u64::MAX), [Some(0); 3]);
        assert_eq!(share_out(&claims, chain_bytes(SIZE, 0) * 2 + chain_bytes(SIZE, 2)), [Some(2), Some(0), Some(0)]);
    }

    #[test]
    fn needs_that_do_not_fit_are_lowered_evenly() {
        let goals = share_out(&[claim(Some(0), None, 1); 40], chain_bytes(SIZE, 2) * 40);
        assert_eq!(goals, [Some(2); 40]);
    }

    #[test]
    fn refining_goes_a_level_ahead_while_that_is_cheap() {
        let claims = [claim(Some(2), None, 1), claim(Some(2), Some(3), 1), claim(Some(1), Some(3), 1)];
        assert_eq!(share_out(&claims, u64::MAX), [Some(2), Some(1), Some(1)]);
    }
}
