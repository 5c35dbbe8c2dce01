//! Which rows the Scene tab lists: the scene's nodes, the tree within each file, and the parts.

use std::collections::HashMap;
use std::ops::Range;

use crate::scene::{Asset, Piece, Scene, chosen_scene};
use crate::settings::Picture;
use crate::viewer::state::tools::selection::Selection;

/// A tree with more nodes than this begins folded below its roots.
const MOST_NODES_UNFOLDED: usize = 60;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Row {
    pub item: Selection,
    pub depth: usize,
    /// `None` where nothing can lie under it.
    pub is_open: Option<bool>,
    /// The node of the file's tree that it stands for.
    pub tree_node: Option<usize>,
}

#[derive(Default)]
pub struct SceneRows {
    /// What the user has opened or folded.
    is_open: HashMap<Selection, bool>,
    /// In lower case.
    search: String,
    rows: Vec<Row>,
    /// The rows above the next one, which a search lists only once something under them matches.
    waiting: Vec<Row>,
}

impl SceneRows {
    pub fn all(&self) -> &[Row] {
        &self.rows
    }

    /// It shows once the rows are listed again.
    pub fn set_open(&mut self, item: Selection, is_open: bool) {
        self.is_open.insert(item, is_open);
    }

    /// Opens all that a part lies under.
    pub fn open_down_to(&mut self, scene: &Scene, item: Selection) {
        let Some((asset, part)) = scene.nodes()[item.node].asset().zip(item.part()) else { return };
        for node in std::iter::successors(Some(item.node), |&node| scene.nodes()[node].parent) {
            self.set_open(Selection { node, piece: Piece::Whole }, true);
        }
        for branch in std::iter::successors(Some(asset.node_of_part(part)), |&node| asset.tree().nodes[node].parent) {
            self.set_open(Selection { node: item.node, piece: Piece::Branch(branch) }, true);
        }
    }

    /// A search looks inside folded rows too.
    pub fn list(&mut self, scene: &Scene, picture: &Picture, search: &str) {
        self.search = search.to_lowercase();
        self.rows.clear();
        self.waiting.clear();
        // For each node, the depth of its children; `None` where they are folded away.
        let mut depths_below: Vec<Option<usize>> = Vec::new();
        for (index, node) in scene.nodes().iter().enumerate() {
            let Some(depth) = node.parent.map_or(Some(0), |parent| depths_below[parent]) else {
                depths_below.push(None);
                continue;
            };
            let item = Selection { node: index, piece: Piece::Whole };
            let is_open = self.is_open(item, true);
            self.offer(Row { item, depth, is_open: Some(is_open), tree_node: None }, self.matches(&node.name));
            depths_below.push(is_open.then_some(depth + 1));
            if is_open && let Some(asset) = node.asset() {
                self.list_asset(asset, picture, index, depth + 1);
            }
        }
    }

    fn list_asset(&mut self, asset: &Asset, picture: &Picture, node: usize, top_depth: usize) {
        if asset.single_model().is_some() {
            self.list_parts(asset, node, asset.parts_of(Piece::Whole), top_depth);
            return;
        }
        let tree = asset.tree();
        let is_in_scene = tree.nodes_in_scene(chosen_scene(tree, picture));
        let mut deepest_listed = usize::MAX;
        for (number, branch) in asset.branches() {
            if !is_in_scene[number] || branch.depth > deepest_listed {
                continue;
            }
            deepest_listed = usize::MAX;
            let depth = top_depth + branch.depth;
            let piece = if branch.is_one_part() { Piece::Part(branch.parts.start) } else { Piece::Branch(number) };
            let item = Selection { node, piece };
            let has_contents = branch.has_children || branch.own_parts.len() > 1;
            let begins_open = branch.depth == 0 || tree.nodes.len() <= MOST_NODES_UNFOLDED;
            let is_open = has_contents.then(|| self.is_open(item, begins_open));
            self.offer(Row { item, depth, is_open, tree_node: Some(number) }, self.matches(&branch.name));
            if is_open == Some(true) {
                self.list_parts(asset, node, branch.own_parts.clone(), depth + 1);
            } else {
                deepest_listed = branch.depth;
            }
        }
    }

    fn list_parts(&mut self, asset: &Asset, node: usize, parts: Range<u32>, depth: usize) {
        for number in parts {
            let part = &asset.parts()[number as usize];
            let is_match = self.matches(&part.name) || part.object.as_deref().is_some_and(|name| self.matches(name));
            let item = Selection { node, piece: Piece::Part(number) };
            self.offer(Row { item, depth, is_open: None, tree_node: None }, is_match);
        }
    }

    /// Lists a row that matches the search, after any of the rows that it lies under which are not listed yet.
    fn offer(&mut self, row: Row, is_match: bool) {
        self.waiting.truncate(self.waiting.partition_point(|above| above.depth < row.depth));
        self.waiting.push(row);
        if is_match {
            self.rows.append(&mut self.waiting);
        }
    }

    fn is_open(&self, item: Selection, begins_open: bool) -> bool {
        !self.search.is_empty() || self.is_open.get(&item).copied().unwrap_or(begins_open)
    }

    fn matches(&self, name: &str) -> bool {
        self.search.is_empty() || name.to_lowercase().contains(&self.search)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_tree_folds_and_a_search_lists_the_way_to_each_match() {
        let scene = crate::scene::tests::cart();
        let listed = |rows: &SceneRows| {
            let line = |row: &Row| format!("{} {}", row.depth, row.item.name_in(&scene).unwrap_or_default());
            rows.all().iter().skip(1).map(line).collect::<Vec<_>>()
        };
        let mut rows = SceneRows::default();
        rows.set_open(Selection { node: 0, piece: Piece::Branch(0) }, false);
        rows.list(&scene, &Picture::default(), "");
        assert_eq!(listed(&rows), ["1 cart", "1 sign", "2 sign/low", "2 sign/high", "1 post"]);
        rows.list(&scene, &Picture::default(), "WHEEL (2");
        assert_eq!(listed(&rows), ["1 cart", "2 axle", "3 wheel (2)"]);
        rows.open_down_to(&scene, Selection { node: 0, piece: Piece::Part(1) });
        rows.list(&scene, &Picture::default(), "");
        assert_eq!(listed(&rows)[..4], ["1 cart", "2 cart/body", "2 axle", "3 wheel (1)"]);
    }

    #[test]
    fn searching_lists_matching_parts_under_their_node() {
        let groups: String = (0..100_000).map(|index| format!("g Bolt{index}\nf 1 2 3\n")).collect();
        let scene =
            crate::load_from(format!("v 0 0 0\nv 1 0 0\nv 0 1 0\n{groups}").as_bytes(), "bolts.obj").unwrap().scene;
        let mut rows = SceneRows::default();
        rows.list(&scene, &Picture::default(), "");
        assert_eq!(rows.all().len(), 100_001);
        rows.list(&scene, &Picture::default(), "bolt99999");
        assert_eq!(rows.all().iter().map(|row| row.item.part()).collect::<Vec<_>>(), [None, Some(99_999)]);
    }
}
