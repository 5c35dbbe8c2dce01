//! The scene graph: a tree of nodes that places models in the world.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::catalogue::Catalogue;
use super::recent::Recent;
use super::world::WorldKey;
use super::{Conventions, Node, NodeId, PartInfo, Piece, World, list_parts};
use crate::canonical::canonicalize;
use crate::settings::Settings;
use crate::viewing::Bounds;

/// Models placed in a tree of nodes. Cloning one shares its models.
#[derive(Default)]
pub struct Scene {
    /// In the order of their ids. Shared with clones and worlds until either changes.
    nodes: Arc<Vec<Node>>,
    next_id: NodeId,
    /// Emptied by every change to the nodes.
    worlds: Recent<WorldKey, World, 2>,
}

impl Clone for Scene {
    /// A clone builds its own worlds, so that the states kept for undo hold none.
    fn clone(&self) -> Self {
        Self { nodes: Arc::clone(&self.nodes), next_id: self.next_id, worlds: Recent::default() }
    }
}

impl std::fmt::Debug for Scene {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_struct("Scene").field("nodes", &self.nodes).finish()
    }
}

impl Scene {
    /// The box around everything that is shown, or `None` if nothing is.
    pub fn bounds(&self) -> Option<Bounds> {
        Some(self.world(&Settings::default()).totals.bounds_with_strays).filter(|bounds| !bounds.is_empty())
    }

    /// The parts of the models that are shown, as `frusta info` lists them. A file that is placed twice counts once.
    pub fn parts(&self) -> Vec<PartInfo> {
        self.parts_in(&Settings::default())
    }

    /// The same, where `settings` may choose another of a model's own scenes. An [`IdMap`](crate::IdMap) numbers these.
    pub fn parts_in(&self, settings: &Settings) -> Vec<PartInfo> {
        list_parts(&self.world(settings))
    }

    /// Adds the models of another scene, where they are.
    pub fn append(&mut self, other: Self) {
        let offset = self.nodes.len();
        for mut node in Arc::unwrap_or_clone(other.nodes) {
            node.parent = node.parent.map(|parent| parent + offset);
            self.add(node);
        }
    }

    pub(crate) fn of_node(node: Node) -> Self {
        let mut scene = Self::default();
        scene.add(node);
        scene
    }

    /// Puts a node after all the others, and gives it an id.
    pub(crate) fn add(&mut self, mut node: Node) {
        node.id = self.next_id;
        self.next_id.0 += 1;
        self.node_list_mut().push(node);
    }

    pub(crate) fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    pub(crate) fn nodes_mut(&mut self) -> &mut [Node] {
        self.node_list_mut()
    }

    /// `None` once the node has been removed.
    pub(crate) fn node_mut(&mut self, id: NodeId) -> Option<&mut Node> {
        let index = self.nodes.binary_search_by_key(&id, Node::id).ok()?;
        Some(&mut self.nodes_mut()[index])
    }

    fn node_list_mut(&mut self) -> &mut Vec<Node> {
        self.worlds = Recent::default();
        Arc::make_mut(&mut self.nodes)
    }

    /// Posed as `settings` say, with their transform above the top of the tree. It is built only when the nodes, the
    /// pose or that transform have changed.
    pub(crate) fn world(&self, settings: &Settings) -> Arc<World> {
        self.worlds.get(WorldKey::of(settings), || World::new(&self.nodes, settings))
    }

    /// Those of its first model.
    pub(crate) fn conventions(&self) -> Conventions {
        Conventions::of_first(self.nodes.iter().filter_map(Node::asset))
    }

    pub(crate) fn catalogue(&self) -> Catalogue<'_> {
        Catalogue::of(&self.nodes)
    }

    /// Takes away a node and what lies under it.
    pub(crate) fn remove(&mut self, node: usize) {
        let gone: Vec<usize> = (node..self.nodes.len()).filter(|&index| self.is_within(index, node)).collect();
        for &index in gone.iter().rev() {
            self.node_list_mut().remove(index);
        }
        for parent in self.nodes_mut().iter_mut().filter_map(|node| node.parent.as_mut()) {
            *parent -= gone.partition_point(|index| index < parent);
        }
    }

    /// Makes the nodes that name one file use one copy of it: the one read last.
    pub(crate) fn share_models(&mut self) {
        let mut latest = HashMap::new();
        for node in self.nodes_mut().iter_mut().rev() {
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
        let node = &mut self.nodes_mut()[node];
        match node.asset().and_then(|asset| asset.name_of(piece)) {
            Some(name) => node.set_name_shown(name, shown),
            None => node.hidden = !shown,
        }
    }

    pub(crate) fn show_all(&mut self) {
        for node in self.nodes_mut() {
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
            let node = &mut self.nodes_mut()[index];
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
        for node in self.nodes_mut() {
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
            scene.add(node);
        }
        scene.remove(1);
        assert_eq!(scene.nodes().iter().map(|node| node.parent).collect::<Vec<_>>(), [None, None, Some(1), Some(0)]);
    }

    #[test]
    fn an_id_names_the_same_node_until_that_is_removed() {
        let mut scene = Scene::default();
        for name in ["first", "second"] {
            scene.add(Node::for_source(name.as_ref()));
        }
        let [first, second] = [0, 1].map(|index| scene.nodes[index].id());
        scene.remove(0);
        scene.append(scene.clone());
        assert!(scene.node_mut(first).is_none());
        scene.node_mut(second).unwrap().hidden = true;
        assert_eq!(scene.nodes.iter().map(|node| node.hidden).collect::<Vec<_>>(), [true, false]);
    }

    #[test]
    fn a_world_is_built_again_only_for_a_new_scene_or_pose() {
        let mut scene = crate::scene::tests::cart();
        let mut settings = Settings::default();
        let first = scene.world(&settings);
        settings.camera.azimuth = Some(10.0);
        settings.picture.shadows = true;
        assert!(Arc::ptr_eq(&first, &scene.world(&settings)));

        settings.transform.translate.x = 1.0;
        assert_eq!(scene.world(&settings).bounds.min.x, first.bounds.min.x + 1.0);
        scene.nodes_mut()[0].transform.translate.x = 2.0;
        assert_eq!(scene.world(&settings).bounds.min.x, first.bounds.min.x + 3.0);
    }
}
