//! The room that meshes take up over a whole clip, so that framing and lights hold still while it plays.

use glam::DVec3;

use super::animation::{
    Clip, MeshPose, NodePose, TimeSpan, channels_of, deformed_positions, node_channels_of, sample_nodes,
};
use super::tree::Tree;
use super::tree_index::TreeIndex;
use crate::geometry::tight_hull;
use crate::viewing::Bounds;

const FEWEST_SAMPLES: usize = 8;
const MOST_SAMPLES: usize = 256;
/// These are spread evenly even where every keyframe is sampled, since a turn bulges between its keyframes.
const EVEN_SAMPLES: usize = 64;
/// About how many points are placed in all, which limits the samples of a large model.
const BUDGET: usize = 1 << 23;
/// Of more moving meshes than this, each is as good as its box.
const MOST_WITH_HULLS: usize = 128;
/// Once a mesh has gathered this many points, their tight hull takes their place.
const MOST_GATHERED: usize = 1 << 17;

/// Where one copy of a mesh goes, in its asset.
#[derive(Debug)]
pub struct Reach {
    pub bounds: Bounds,
    /// Empty where the box is all that is known.
    points: Vec<DVec3>,
}

impl Reach {
    /// Points whose convex hull closely holds it.
    pub fn tight_hull(&self) -> Vec<DVec3> {
        if self.points.is_empty() { self.bounds.corners().into() } else { self.points.clone() }
    }

    fn add(&mut self, points: impl Iterator<Item = DVec3>, keeps_points: bool) {
        for point in points.filter(|point| point.is_finite()) {
            self.bounds = self.bounds.union(Bounds { min: point, max: point });
            if keeps_points {
                self.points.push(point);
            }
        }
        if self.points.len() > MOST_GATHERED {
            self.thin_out();
        }
    }

    fn thin_out(&mut self) {
        self.points = tight_hull(&std::mem::take(&mut self.points).into(), &self.bounds, |_| true);
    }
}

/// A node whose mesh moves.
struct Mover {
    node: usize,
    first_placement: usize,
}

#[derive(Debug, Default)]
pub struct Sweep {
    /// By placement, as in a pose. Empty for one that holds still.
    reaches: Vec<Reach>,
}

impl Sweep {
    pub(super) fn of(tree: &Tree, index: &TreeIndex, scene: usize, clips: &[Clip]) -> Self {
        let is_in_scene = tree.nodes_in_scene(scene);
        let moves = moving_nodes(tree, clips);
        let mut sweep = Self::default();
        let mut movers = Vec::new();
        let mut moving_copies = 0;
        let mut points_per_sample = tree.nodes.len();
        for &number in index.order.iter().filter(|&&number| is_in_scene[number]) {
            let node = &tree.nodes[number];
            let Some(mesh) = node.mesh else { continue };
            let copies = node.copies.len().max(1);
            if moves[number] {
                movers.push(Mover { node: number, first_placement: sweep.reaches.len() });
                moving_copies += copies;
                points_per_sample += copies * tree.meshes[mesh].model.mesh.positions.len();
            }
            sweep.reaches.extend((0..copies).map(|_| Reach { bounds: Bounds::EMPTY, points: Vec::new() }));
        }

        let samples = (BUDGET / points_per_sample.max(1)).clamp(FEWEST_SAMPLES, MOST_SAMPLES);
        for seconds in sample_times(clips, samples) {
            let poses = sample_nodes(tree, clips, seconds);
            for mover in movers.iter().filter(|mover| !poses[mover.node].is_hidden) {
                sweep.add(tree, mover, &poses, moving_copies <= MOST_WITH_HULLS);
            }
        }
        for reach in &mut sweep.reaches {
            reach.thin_out();
        }
        sweep
    }

    /// `None` for a placement that holds still, or is never shown.
    pub fn reach(&self, placement: usize) -> Option<&Reach> {
        self.reaches.get(placement).filter(|reach| !reach.bounds.is_empty())
    }

    fn add(&mut self, tree: &Tree, mover: &Mover, poses: &[NodePose], has_hull: bool) {
        let Some(posed) = MeshPose::of(tree, mover.node, poses) else { return };
        let model = &posed.mesh.model;
        let mut points = if posed.is_deformed() {
            deformed_positions(posed.mesh, posed.weights, posed.joints.as_deref())
        } else if has_hull {
            model.tight_hull(&[], model.bounds).to_vec()
        } else {
            model.bounds.corners().into()
        };
        if !has_hull {
            points = Bounds::around(points.into_iter().filter(|point| point.is_finite())).corners().into();
        }
        for (reach, matrix) in self.reaches[mover.first_placement..].iter_mut().zip(posed.matrices()) {
            reach.add(points.iter().map(|&point| matrix.transform_point3(point)), has_hull);
        }
    }
}

/// For each node, whether the clips may move, deform or hide its mesh.
fn moving_nodes(tree: &Tree, clips: &[Clip]) -> Vec<bool> {
    let mut moves = vec![false; tree.nodes.len()];
    for channel in node_channels_of(clips) {
        moves[channel.target] = true;
    }
    for (number, node) in tree.nodes.iter().enumerate() {
        moves[number] |= node.parent.is_some_and(|parent| moves[parent]);
    }
    let skin_moves: Vec<bool> = tree.skins.iter().map(|skin| skin.joints.iter().any(|&joint| moves[joint])).collect();
    for (moves, node) in moves.iter_mut().zip(&tree.nodes) {
        *moves |= node.skin.is_some_and(|skin| skin_moves[skin]);
    }
    moves
}

/// At most `most` times: the keyframes where they fit, since that is where a line turns back, and others spread evenly.
fn sample_times(clips: &[Clip], most: usize) -> Vec<f64> {
    let mut keyframes: Vec<f32> = channels_of(clips).flat_map(|channel| &channel.times).copied().collect();
    keyframes.sort_unstable_by(f32::total_cmp);
    keyframes.dedup();
    let mut even = EVEN_SAMPLES.min(most / 2);
    if keyframes.len() + even > most {
        keyframes.clear();
        even = most;
    }
    let span = TimeSpan::of(clips);
    let spread = (0..even).map(|sample| span.start + span.length() * sample as f64 / (even - 1) as f64);
    keyframes.into_iter().map(f64::from).chain(spread).collect()
}
