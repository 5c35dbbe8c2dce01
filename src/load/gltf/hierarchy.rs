//! From lists of children to a forest in depth-first order, whatever the lists say.

use super::document::Document;
use super::faults::Faults;

pub struct Hierarchy {
    /// The file's nodes, each followed at once by all that lies under it.
    order: Vec<usize>,
    /// For each of the file's nodes, its place in `order`.
    places: Vec<Option<usize>>,
    /// By the file's indices.
    parents: Vec<Option<usize>>,
}

impl Hierarchy {
    pub fn of(document: &Document, faults: &mut Faults) -> Self {
        let mut parents = find_parents(document, faults);
        cut_cycles(document, &mut parents, faults);

        let mut order = Vec::new();
        let mut places = vec![None; parents.len()];
        let mut stack: Vec<usize> = (0..parents.len()).rev().filter(|&node| parents[node].is_none()).collect();
        while let Some(node) = stack.pop() {
            if places[node].is_some() {
                continue;
            }
            places[node] = Some(order.len());
            order.push(node);
            if let Ok(written) = document.nodes.get(node) {
                stack.extend(written.children.iter().rev().filter(|&&child| parents.get(child) == Some(&Some(node))));
            }
        }
        Self { order, places, parents }
    }

    /// The file's index of each node of the tree.
    pub fn order(&self) -> &[usize] {
        &self.order
    }

    /// Where one of the file's nodes is in the tree.
    pub fn place_of(&self, node: usize) -> Result<usize, String> {
        let place = self.places.get(node).copied().flatten();
        place.ok_or_else(|| format!("nodes[{node}] does not exist, since the file has {}", self.places.len()))
    }

    /// Where the parent of one of the file's nodes is in the tree.
    pub fn parent_of(&self, node: usize) -> Option<usize> {
        self.places[self.parents[node]?]
    }
}

fn find_parents(document: &Document, faults: &mut Faults) -> Vec<Option<usize>> {
    let count = document.nodes.count();
    let mut parents = vec![None; count];
    for (index, node) in document.nodes.iter() {
        for &child in &node.children {
            let cause = match parents.get(child) {
                Some(None) => {
                    parents[child] = Some(index);
                    continue;
                }
                Some(Some(first)) => format!("nodes[{child}] is already a child of nodes[{first}], and stays there"),
                None => format!("nodes[{child}] does not exist, since the file has {count}"),
            };
            faults.add(format!("nodes[{index}].children"), cause);
        }
    }
    parents
}

fn cut_cycles(document: &Document, parents: &mut [Option<usize>], faults: &mut Faults) {
    let count = parents.len();
    // A cycle is cut where it is entered, which is best where a scene begins.
    let scene_roots = document.scenes.iter().flat_map(|(_, scene)| scene.nodes.iter().copied());
    let starts = scene_roots.filter(|&node| node < count).chain(0..count);
    let mut visiting_walks = vec![None; count];
    for (walk, start) in starts.enumerate() {
        let mut next = Some(start);
        while let Some(node) = next {
            if let Some(earlier) = visiting_walks[node] {
                if earlier == walk {
                    parents[node] = None;
                    faults.add(format!("nodes[{node}]"), "it is its own ancestor; the cycle is cut above it");
                }
                break;
            }
            visiting_walks[node] = Some(walk);
            next = parents[node];
        }
    }
}
