//! Spending a budget of triangles and points on a view: always on whatever looks most wrong, in any instance.

use std::collections::BinaryHeap;

use super::detail_view::{DetailView, InstanceView};
use super::{Instance, World};
use crate::geometry::{Cluster, Cut, Hierarchy, Primitive, Refinement};

/// Only so many instances, the largest on the screen, get a cut of their own. The rest share whole levels.
const MOST_CUTS: usize = 16;
/// A model with no more elements than this has too few clusters to gain by a cut.
const MOST_FOR_WHOLE_LEVELS: usize = 4096;
/// Where even the coarsest levels overrun the budget, this share more is spent, so that what is nearest is not ruined.
const OVERRUN: f64 = 0.1;
/// A pixel of gap between points looks no worse than this many pixels of error in a surface.
const POINT_GAP_WEIGHT: f64 = 0.25;
/// Errors in pixels are compared by rank: the top bits of their f32, which make sixteen steps for each doubling.
const RANK_SHIFT: u32 = 19;
const RANKS: usize = 1 << (31 - RANK_SHIFT);

/// What is drawn of a model: a cut, or `None` for the exact mesh.
pub type Lod<'a> = Option<Cut<'a>>;

/// What became of a budget.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Spending {
    /// The triangles and points that are drawn.
    pub elements: usize,
    /// Whether a larger budget would have shown more.
    pub is_limited: bool,
}

enum Choice<'a> {
    Exact,
    Level(&'a Hierarchy, usize),
    Clusters(&'a Hierarchy, Vec<u32>),
}

/// The level of detail of every instance, for all the passes of one view.
pub struct DetailPlan<'a> {
    instances: &'a [Instance],
    choices: Vec<Choice<'a>>,
    spent: usize,
    is_limited: bool,
    point_gap: f64,
}

/// An instance that could be drawn with less.
struct Candidate<'a> {
    index: usize,
    hierarchy: &'a Hierarchy,
    /// How much a unit of the model's error matters, at its nearest.
    urgency: f64,
    /// Whether it is drawn at all.
    is_wanted: bool,
}

/// A way to spend more. The fields are in the order of precedence.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Step {
    rank: u32,
    /// Which cut and which of its groups to open. `None` is all the changes of whole level that have this rank.
    group: Option<(usize, u32)>,
}

impl<'a> DetailPlan<'a> {
    /// For a view whose exact picture has so many elements, and is within its budget.
    pub fn exact(world: &'a World, spent: usize) -> Self {
        let instances = world.instances.as_slice();
        let choices = instances.iter().map(|_| Choice::Exact).collect();
        Self { instances, choices, spent, is_limited: false, point_gap: 0.0 }
    }

    /// `budget` counts triangles and points alike.
    pub fn new(world: &'a World, view: &DetailView, budget: usize) -> Self {
        let mut plan = Self::exact(world, 0);
        let instances = plan.instances;
        let (large, small) = plan.sort_out(view);

        let views: Vec<InstanceView<'_>> =
            large.iter().map(|large| view.of(large.index, &instances[large.index])).collect();
        let mut cuts = Vec::new();
        let mut steps = Vec::new();
        for (cut, (large, view)) in large.iter().zip(&views).enumerate() {
            let cost_of = move |cluster: &Cluster| view.cost_of(large.hierarchy, cluster);
            cuts.push(Refinement::new(large.hierarchy, cost_of));
            let weight = weight_of(large.hierarchy);
            for (number, group) in (0..).zip(large.hierarchy.groups()) {
                if let Some(scale) = view.pixels_per_unit(&group.bounds) {
                    steps.push(Step { rank: rank_of(group.error * scale * weight), group: Some((cut, number)) });
                }
            }
        }
        plan.spent += cuts.iter().map(Refinement::cost).sum::<usize>();
        let level_costs = plan.cost_levels(&small);
        let ranks_with_cost = (0..RANKS as u32).filter(|&rank| level_costs[rank as usize] > 0);
        steps.extend(ranks_with_cost.map(|rank| Step { rank, group: None }));

        let budget = budget.max((plan.spent as f64 * (1.0 + OVERRUN)) as usize);
        let mut steps = BinaryHeap::from(steps);
        let mut refused_rank = None;
        while let Some(step) = steps.peek() {
            let allowance = budget.saturating_sub(plan.spent);
            if let Some((cut, group)) = step.group {
                let before = cuts[cut].cost();
                if !cuts[cut].try_open(group, allowance) {
                    refused_rank = refused_rank.or(Some(step.rank));
                    break;
                }
                plan.spent = plan.spent + cuts[cut].cost() - before;
            } else if refused_rank.is_none() && level_costs[step.rank as usize] <= allowance {
                plan.spent += level_costs[step.rank as usize];
            } else {
                // The cuts go on, since their steps are smaller.
                refused_rank = refused_rank.or(Some(step.rank));
            }
            steps.pop();
        }
        plan.is_limited = refused_rank.is_some();

        let is_of_points = |step: &&Step| step.group.is_some_and(|(cut, _)| is_cloud(large[cut].hierarchy));
        if let Some(worst) = steps.iter().filter(is_of_points).max() {
            plan.point_gap = error_of(worst.rank) / POINT_GAP_WEIGHT;
        }
        for ((large, cut), view) in large.iter().zip(&cuts).zip(&views) {
            let mut clusters = cut.clusters();
            // What is hidden behind nearer clusters then fails the depth test before it is shaded.
            clusters.sort_by_cached_key(|&number| view.depth_order(&large.hierarchy.clusters()[number as usize]));
            plan.choices[large.index] = Choice::Clusters(large.hierarchy, clusters);
        }
        for small in &small {
            plan.choose_level(small, refused_rank);
        }
        plan
    }

    /// Counts what cannot be simplified. Gives the instances that get a cut, and those that get a whole level.
    fn sort_out(&mut self, view: &DetailView) -> (Vec<Candidate<'a>>, Vec<Candidate<'a>>) {
        let mut large = Vec::new();
        let mut small = Vec::new();
        for (index, instance) in self.instances.iter().enumerate() {
            let model = &instance.model;
            let scale = view.pixels_per_unit(index, instance);
            let simplified = model.hierarchy().map_or(0, |hierarchy| model.mesh.count(hierarchy.primitive()));
            if scale.is_some() {
                self.spent += model.element_count() - simplified;
            }
            let Some(hierarchy) = model.hierarchy() else { continue };
            let urgency = scale.unwrap_or(0.0) * weight_of(hierarchy);
            let candidate = Candidate { index, hierarchy, urgency, is_wanted: scale.is_some() };
            // The clusters' bounds are those of the rest pose.
            if candidate.is_wanted && simplified > MOST_FOR_WHOLE_LEVELS && !model.is_deformed() {
                large.push(candidate);
            } else {
                small.push(candidate);
            }
        }
        if large.len() > MOST_CUTS {
            let size = |large: &Candidate<'_>| large.urgency * self.instances[large.index].model.bounds.radius();
            large.select_nth_unstable_by(MOST_CUTS, |a, b| size(b).total_cmp(&size(a)));
            small.extend(large.drain(MOST_CUTS..));
        }
        (large, small)
    }

    /// Counts the coarsest levels. Gives, for each rank of error, what it costs to leave all the levels that have it.
    fn cost_levels(&mut self, candidates: &[Candidate<'_>]) -> Vec<usize> {
        let mut costs = vec![0; RANKS];
        for candidate in candidates.iter().filter(|candidate| candidate.is_wanted) {
            let levels = candidate.hierarchy.levels();
            self.spent += levels[levels.len() - 1].element_count;
            for pair in levels.windows(2) {
                let rank = rank_of(pair[1].error * candidate.urgency);
                costs[rank as usize] += pair[0].element_count - pair[1].element_count;
            }
        }
        costs
    }

    /// Takes the coarsest level whose error is no more than the least that the budget could not mend.
    fn choose_level(&mut self, candidate: &Candidate<'a>, refused_rank: Option<u32>) {
        let hierarchy = candidate.hierarchy;
        let is_good_enough = |error: f64| {
            !candidate.is_wanted || refused_rank.is_some_and(|refused| rank_of(error * candidate.urgency) <= refused)
        };
        let level = hierarchy.levels().iter().rposition(|level| is_good_enough(level.error)).unwrap_or(0);
        if level > 0 || !hierarchy.reaches_exact() {
            self.choices[candidate.index] = Choice::Level(hierarchy, level);
        }
        if is_cloud(hierarchy) {
            let gap = hierarchy.levels()[level].error * candidate.urgency / POINT_GAP_WEIGHT;
            self.point_gap = self.point_gap.max(gap);
        }
    }

    /// `instance` is an index in the world.
    pub fn lod_of(&self, instance: usize) -> Lod<'_> {
        match &self.choices[instance] {
            Choice::Exact => None,
            Choice::Level(hierarchy, level) => Some(Cut::whole(hierarchy, *level)),
            Choice::Clusters(hierarchy, clusters) => Some(Cut { hierarchy, clusters, level: None }),
        }
    }

    pub fn spending(&self) -> Spending {
        Spending { elements: self.spent, is_limited: self.is_limited }
    }

    /// In pixels: how far apart the points of a thinned cloud are. 0 if none is thinned.
    pub fn point_gap(&self) -> f64 {
        self.point_gap
    }
}

fn is_cloud(hierarchy: &Hierarchy) -> bool {
    hierarchy.primitive() == Primitive::Point
}

fn weight_of(hierarchy: &Hierarchy) -> f64 {
    if is_cloud(hierarchy) { POINT_GAP_WEIGHT } else { 1.0 }
}

fn rank_of(pixels: f64) -> u32 {
    (pixels as f32).abs().to_bits() >> RANK_SHIFT
}

fn error_of(rank: u32) -> f64 {
    f32::from_bits(rank << RANK_SHIFT).into()
}
