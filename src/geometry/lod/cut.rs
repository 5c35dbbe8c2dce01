//! A cut through a hierarchy: clusters that show each place once, and meet without cracks.

use std::hash::{Hash, Hasher};

use super::hierarchy::{Cluster, Hierarchy};

/// Two are equal only if they are one and the same.
#[derive(Clone, Copy)]
pub struct Cut<'a> {
    pub hierarchy: &'a Hierarchy,
    /// In the order to draw them.
    pub clusters: &'a [u32],
    /// Set where it is a whole level, which is the same in every frame and for every copy.
    pub level: Option<usize>,
}

impl<'a> Cut<'a> {
    pub fn whole(hierarchy: &'a Hierarchy, level: usize) -> Self {
        Self { hierarchy, clusters: &hierarchy.levels()[level].clusters, level: Some(level) }
    }

    pub fn element_count(&self) -> usize {
        self.clusters.iter().map(|&number| self.hierarchy.clusters()[number as usize].element_count()).sum()
    }
}

impl PartialEq for Cut<'_> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.hierarchy, other.hierarchy) && std::ptr::eq(self.clusters, other.clusters)
    }
}

impl Eq for Cut<'_> {}

impl Hash for Cut<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        std::ptr::hash(self.clusters, state);
    }
}

/// A cut that is being made finer. `cost_of` gives how much of a cluster would be drawn: nothing, if it is out of view.
pub struct Refinement<'a, F> {
    hierarchy: &'a Hierarchy,
    cost_of: F,
    is_open: Vec<bool>,
    opened: Vec<u32>,
    cost: usize,
}

impl<'a, F: Fn(&Cluster) -> usize> Refinement<'a, F> {
    /// The coarsest cut.
    pub fn new(hierarchy: &'a Hierarchy, cost_of: F) -> Self {
        let is_open = vec![false; hierarchy.groups().len()];
        let mut refinement = Self { hierarchy, cost_of, is_open, opened: Vec::new(), cost: 0 };
        for (number, group) in (0..).zip(hierarchy.groups()) {
            if group.error.is_infinite() {
                refinement.open(number);
            }
        }
        refinement
    }

    pub fn cost(&self) -> usize {
        self.cost
    }

    /// Opens a group and all that it depends on, unless that would add more than `allowance` to the cost.
    pub fn try_open(&mut self, group: u32, allowance: usize) -> bool {
        let earlier_cost = self.cost;
        let earlier_count = self.opened.len();
        self.open(group);
        if self.cost <= earlier_cost.saturating_add(allowance) {
            return true;
        }
        for group in self.opened.drain(earlier_count..) {
            self.is_open[group as usize] = false;
        }
        self.cost = earlier_cost;
        false
    }

    fn open(&mut self, number: u32) {
        if self.is_open[number as usize] {
            return;
        }
        let group = &self.hierarchy.groups()[number as usize];
        for &parent in &group.parents {
            self.open(parent);
        }
        self.is_open[number as usize] = true;
        self.opened.push(number);
        let added: usize = group.clusters.clone().map(|cluster| self.cost_at(cluster)).sum();
        let removed: usize = group.coarser.iter().map(|&cluster| self.cost_at(cluster)).sum();
        self.cost = self.cost + added - removed;
    }

    fn cost_at(&self, cluster: u32) -> usize {
        (self.cost_of)(&self.hierarchy.clusters()[cluster as usize])
    }

    /// Ascending, and without those that cost nothing.
    pub fn clusters(&self) -> Vec<u32> {
        let is_drawn = |&number: &u32| {
            let source = self.hierarchy.clusters()[number as usize].source;
            !source.is_some_and(|source| self.is_open[source as usize]) && self.cost_at(number) > 0
        };
        let candidates = self.opened.iter().flat_map(|&group| self.hierarchy.groups()[group as usize].clusters.clone());
        let mut clusters: Vec<u32> = candidates.filter(is_drawn).collect();
        clusters.sort_unstable();
        clusters
    }
}
