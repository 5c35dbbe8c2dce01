//! The names and parts of a tree's nodes, listed depth first, so that the parts under any node are consecutive.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use super::Part;
use super::tree::{Tree, TreeNode};

/// What the index knows of one node.
#[derive(Clone, Debug, Default)]
pub struct Branch {
    /// Unlike that of any other node. Nodes that the file names alike are numbered: "Wheel (1)", "Wheel (2)".
    pub name: String,
    pub depth: usize,
    pub has_children: bool,
    /// Those of its own mesh.
    pub own_parts: Range<u32>,
    /// Its own, and all that lie under it.
    pub parts: Range<u32>,
}

impl Branch {
    /// Whether it is no more than one part, which then has its name.
    pub fn is_one_part(&self) -> bool {
        !self.has_children && self.own_parts.len() == 1
    }
}

#[derive(Debug, Default)]
pub struct TreeIndex {
    /// The nodes, depth first.
    pub order: Vec<usize>,
    /// By node.
    pub branches: Vec<Branch>,
    /// Their bounds are those of the undeformed mesh, in its own coordinates. Their triangles count every copy.
    pub parts: Vec<Part>,
}

impl TreeIndex {
    /// For a tree of one nameless node, whose parts are its model's own and are not listed again.
    pub fn of_single(part_count: usize) -> Self {
        let parts = 0..part_count as u32;
        let branch = Branch { own_parts: parts.clone(), parts, ..Branch::default() };
        Self { order: vec![0], branches: vec![branch], parts: Vec::new() }
    }

    pub fn of(tree: &Tree) -> Self {
        let mut names = UniqueNames::default();
        let mut branches = named_branches(&tree.nodes, &mut names);
        let order = depth_first(&tree.nodes);
        let mut parts = Vec::new();
        for &node in &order {
            let first = parts.len() as u32;
            parts.extend(parts_of(tree, node, &branches[node], &mut names));
            branches[node].own_parts = first..parts.len() as u32;
            branches[node].parts = first..parts.len() as u32;
        }
        for (index, node) in tree.nodes.iter().enumerate().rev() {
            if let Some(parent) = node.parent {
                branches[parent].parts.end = branches[parent].parts.end.max(branches[index].parts.end);
            }
        }
        Self { order, branches, parts }
    }

    /// The node whose mesh has this part.
    pub fn node_of_part(&self, part: u32) -> usize {
        self.order[self.order.partition_point(|&node| self.branches[node].own_parts.end <= part)]
    }
}

/// The branches, still without their parts.
fn named_branches(nodes: &[TreeNode], names: &mut UniqueNames) -> Vec<Branch> {
    let mut uses: HashMap<&str, usize> = HashMap::new();
    for node in nodes {
        *uses.entry(&node.name).or_default() += 1;
    }
    names.taken.extend(uses.keys().map(|&name| name.to_owned()));
    let mut branches: Vec<Branch> = Vec::with_capacity(nodes.len());
    for node in nodes {
        let name = if uses[node.name.as_str()] == 1 { node.name.clone() } else { names.numbered(&node.name) };
        let mut depth = 0;
        if let Some(parent) = node.parent {
            branches[parent].has_children = true;
            depth = branches[parent].depth + 1;
        }
        branches.push(Branch { name, depth, ..Branch::default() });
    }
    branches
}

fn depth_first(nodes: &[TreeNode]) -> Vec<usize> {
    // Both hold their nodes last first, so that the first comes off the stack first.
    let mut stack = Vec::new();
    let mut children = vec![Vec::new(); nodes.len()];
    for (index, node) in nodes.iter().enumerate().rev() {
        match node.parent {
            Some(parent) => children[parent].push(index),
            None => stack.push(index),
        }
    }
    let mut order = Vec::with_capacity(nodes.len());
    while let Some(node) = stack.pop() {
        order.push(node);
        stack.append(&mut children[node]);
    }
    order
}

/// A part has its node's name only where hiding the one is the same as hiding the other. Any other is "node/part".
fn parts_of(tree: &Tree, node: usize, branch: &Branch, names: &mut UniqueNames) -> Vec<Part> {
    let node = &tree.nodes[node];
    let Some(mesh) = node.mesh.map(|mesh| &tree.meshes[mesh]) else { return Vec::new() };
    let mut parts = mesh.model.parts.clone();
    let is_only_part = parts.len() == 1;
    for part in &mut parts {
        part.triangles *= node.copies.len().max(1);
        if is_only_part && !branch.has_children {
            part.name.clone_from(&branch.name);
            part.object = None;
            continue;
        }
        let name = if is_only_part && !mesh.name.is_empty() { &mesh.name } else { &part.name };
        let prefix = format!("{}/", branch.name);
        part.name = names.unique(format!("{prefix}{name}")).split_off(prefix.len());
        part.object = Some(branch.name.clone());
    }
    parts
}

#[derive(Default)]
struct UniqueNames {
    taken: HashSet<String>,
    /// The number that each name was last given.
    numbers: HashMap<String, usize>,
}

impl UniqueNames {
    fn unique(&mut self, name: String) -> String {
        if self.taken.insert(name.clone()) { name } else { self.numbered(&name) }
    }

    fn numbered(&mut self, name: &str) -> String {
        let number = self.numbers.entry(name.to_owned()).or_default();
        loop {
            *number += 1;
            let candidate = format!("{name} ({number})");
            if self.taken.insert(candidate.clone()) {
                return candidate;
            }
        }
    }
}
