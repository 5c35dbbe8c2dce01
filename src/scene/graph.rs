//! The scene graph: a tree of nodes that places models in the world.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::catalogue::Catalogue;
use super::{Node, PartInfo, Piece, World, list_parts};
use crate::canonical::canonicalize;
use crate::settings::Settings;
use crate::viewing::Bounds;

/// Models placed in a tree of nodes. Cloning one shares its models.
#[derive(Clone, Debug, Default)]
pub struct Scene {
    pub(crate) nodes: Vec<Node>,
}

impl Scene {
    /// The box around everything that is shown, or `None` if nothing is.
    pub fn bounds(&self) -> Option<Bounds> {
        Some(self.world(&Settings::default()).bounds_with_strays()).filter(|bounds| !bounds.is_empty())
    }

    /// The parts of the models that are shown, as `frusta info` lists them. A file that is placed twice counts once.
    pub fn parts(&self) -> Vec<PartInfo> {
        list_parts(&self.world(&Settings::default()))
    }

    /// Adds the models of another scene, where they are.
    pub fn append(&mut self, other: Self) {
        let offset = self.nodes.len();
        for mut node in other.nodes {
            node.parent = node.parent.map(|parent| parent + offset);
            self.nodes.push(node);
        }
    }

    /// Posed as `settings` say, with their transform above the top of the tree.
    pub(crate) fn world(&self, settings: &Settings) -> World<'_> {
        World::new(&self.nodes, settings)
    }

    pub(crate) fn catalogue(&self) -> Catalogue<'_> {
        Catalogue::of(&self.nodes)
    }

    /// Takes away a node and what lies under it.
    pub(crate) fn remove(&mut self, node: usize) {
        let gone: Vec<usize> = (node..self.nodes.len()).filter(|&index| self.is_within(index, node)).collect();
        for &index in gone.iter().rev() {
            self.nodes.remove(index);
        }
        for parent in self.nodes.iter_mut().filter_map(|node| node.parent.as_mut()) {
            *parent -= gone.partition_point(|index| index < parent);
        }
    }

    /// Makes the nodes that name one file use one copy of it: the one read last.
    pub(crate) fn share_models(&mut self) {
        let mut latest = HashMap::new();
        for node in self.nodes.iter_mut().rev() {
            let Some(asset) = node.asset() else { continue };
            let Some(Ok(file)) = node.source.as_deref().map(canonicalize) else { continue };
            let shared = latest.entry(file).or_insert_with(|| Arc::clone(asset));
            node.set_asset(Arc::clone(shared));
        }
    }

    /// Whether `node` is `ancestor`, or lies under it.
    pub(crate) fn is_within(&self, node: usize, ancestor: usize) -> bool {
        std::iter::successors(Some(node), |&index| self.nodes[index].parent).any(|index| index == ancestor)
    }

    /// Shows or hides a node, or a piece of its asset.
    pub(crate) fn set_shown(&mut self, node: usize, piece: Piece, shown: bool) {
        let node = &mut self.nodes[node];
        match node.asset().and_then(|asset| asset.name_of(piece)) {
            Some(name) => node.set_name_shown(name, shown),
            None => node.hidden = !shown,
        }
    }

    pub(crate) fn show_all(&mut self) {
        for node in &mut self.nodes {
            node.hidden = false;
            node.edit_hidden(BTreeSet::clear);
        }
    }

    /// Shows only `kept` and what lies under it or, if the piece is less than the whole, only that piece of `kept`.
    pub(crate) fn isolate(&mut self, kept: usize, piece: Piece) {
        let kept_parts = self.nodes[kept].asset().map_or(0..0, |asset| asset.parts_of(piece));
        for index in 0..self.nodes.len() {
            let is_shown_whole = piece == Piece::Whole && self.is_within(index, kept);
            let leads_to_kept = self.is_within(kept, index);
            let node = &mut self.nodes[index];
            node.hidden = !is_shown_whole && !leads_to_kept;
            // Hiding an ancestor would hide `kept` with it, so its parts are hidden instead.
            let mut names = BTreeSet::new();
            if leads_to_kept && !is_shown_whole {
                for (number, candidate) in (0..).zip(node.parts()) {
                    if index != kept || !kept_parts.contains(&number) {
                        names.insert(candidate.full_name());
                    }
                }
            }
            node.edit_hidden(|hidden| *hidden = names);
        }
    }

    /// Hides the nodes, of the scene or within a file, and the objects and parts with these names. Gives the names that nothing has.
    pub(crate) fn hide<'a>(&mut self, names: &'a [String]) -> BTreeSet<&'a str> {
        if names.is_empty() {
            return BTreeSet::new();
        }
        let wanted: HashSet<&str> = names.iter().map(String::as_str).collect();
        let mut unused: BTreeSet<&str> = wanted.iter().copied().collect();
        for node in &mut self.nodes {
            if wanted.contains(node.name.as_str()) {
                unused.remove(node.name.as_str());
                node.hidden = true;
            }
            let Some(asset) = node.asset() else { continue };
            let mut names = Vec::new();
            for (name, branch) in asset.branches_called(&wanted) {
                unused.remove(name);
                names.push(branch);
            }
            // In a tree, a part's object is its branch.
            let has_objects = asset.single_model().is_some();
            for part in node.parts() {
                let full_name = part.full_name();
                let by_object = || if has_objects { wanted.get(part.object.as_deref()?) } else { None };
                if let Some(name) = wanted.get(full_name.as_str()).or_else(by_object) {
                    unused.remove(name);
                    names.push(full_name);
                }
            }
            node.edit_hidden(|hidden| hidden.extend(names));
        }
        unused
    }

    /// Every file that the scene was, or would be, read from.
    pub(crate) fn files(&self) -> BTreeSet<&Path> {
        let read = self.nodes.iter().filter_map(Node::asset).flat_map(|asset| asset.files());
        read.chain(self.nodes.iter().filter_map(|node| node.source.as_ref())).map(PathBuf::as_path).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn removing_a_node_takes_its_children_and_keeps_the_others_parents() {
        let mut scene = Scene::default();
        for parent in [None, Some(0), Some(1), None, Some(3), Some(0)] {
            let mut node = Node::default();
            node.parent = parent;
            scene.nodes.push(node);
        }
        scene.remove(1);
        assert_eq!(scene.nodes.iter().map(|node| node.parent).collect::<Vec<_>>(), [None, None, Some(1), Some(0)]);
    }
}
