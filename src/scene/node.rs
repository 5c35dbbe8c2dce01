//! The tree of nodes that places models in the world.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::Model;
use crate::settings::Transform;
use crate::viewing::Bounds;

#[derive(Clone, Debug, Default)]
pub struct Node {
    pub name: String,
    /// Always earlier in the scene's list.
    pub parent: Option<usize>,
    pub transform: Transform,
    pub hidden: bool,
    /// Kept when the file cannot be read, so that saving loses nothing.
    pub source: Option<PathBuf>,
    model: Option<Arc<Model>>,
    /// By name, so that the choice outlives a reload.
    hidden_names: BTreeSet<String>,
    /// The same by index; empty where no part is hidden.
    hidden_parts: Vec<bool>,
    visible_bounds: Option<Bounds>,
}

impl Node {
    /// A node for the model at `source`, named after the file.
    pub fn for_source(source: &Path) -> Self {
        let name = source.file_name().unwrap_or(source.as_os_str()).to_string_lossy().into_owned();
        Self { name, source: Some(source.to_owned()), ..Self::default() }
    }

    pub fn model(&self) -> Option<&Arc<Model>> {
        self.model.as_ref()
    }

    pub fn set_model(&mut self, model: Arc<Model>) {
        self.model = Some(model);
        self.edit_hidden(|_| ());
    }

    pub fn hidden_names(&self) -> &BTreeSet<String> {
        &self.hidden_names
    }

    pub fn hidden_parts(&self) -> &[bool] {
        &self.hidden_parts
    }

    pub fn shows_part(&self, part: u32) -> bool {
        self.hidden_parts.get(part as usize) != Some(&true)
    }

    pub fn visible_bounds(&self) -> Option<Bounds> {
        self.visible_bounds
    }

    pub fn edit_hidden(&mut self, edit: impl FnOnce(&mut BTreeSet<String>)) {
        edit(&mut self.hidden_names);
        let Some(model) = &self.model else { return };
        self.hidden_parts = match self.hidden_names.is_empty() {
            true => Vec::new(),
            false => model.parts.iter().map(|part| self.hidden_names.contains(&part.full_name())).collect(),
        };
        let shown = (0..).zip(&model.parts).filter(|(index, _)| self.shows_part(*index));
        self.visible_bounds = shown.map(|(_, part)| part.bounds).reduce(Bounds::union);
    }
}

/// Models placed in a tree of nodes. Cloning one shares its models.
#[derive(Clone, Debug, Default)]
pub struct Scene {
    pub(crate) nodes: Vec<Node>,
}

impl Scene {
    /// The box around everything that is shown, or `None` if nothing is.
    pub fn bounds(&self) -> Option<Bounds> {
        Some(self.world(&Transform::default()).bounds).filter(|bounds| !bounds.is_empty())
    }

    /// Adds the models of another scene, where they are.
    pub fn append(&mut self, other: Self) {
        let offset = self.nodes.len();
        let adopt = |node: Node| Node { parent: node.parent.map(|parent| parent + offset), ..node };
        self.nodes.extend(other.nodes.into_iter().map(adopt));
    }

    /// Takes away a node and what lies under it.
    pub(crate) fn remove(&mut self, node: usize) {
        let gone: Vec<usize> = (node..self.nodes.len()).filter(|&index| self.is_within(index, node)).collect();
        gone.iter().rev().for_each(|&index| _ = self.nodes.remove(index));
        for parent in self.nodes.iter_mut().filter_map(|node| node.parent.as_mut()) {
            *parent -= gone.partition_point(|index| index < parent);
        }
    }

    /// Makes the nodes that name one file use one copy of it: the one read last.
    pub(crate) fn share_models(&mut self) {
        let mut latest = std::collections::HashMap::new();
        for node in self.nodes.iter_mut().rev() {
            if let (Some(Ok(file)), Some(model)) = (node.source.as_deref().map(Path::canonicalize), &node.model) {
                node.set_model(Arc::clone(latest.entry(file).or_insert_with(|| Arc::clone(model))));
            }
        }
    }

    /// Whether `node` is `ancestor`, or lies under it.
    pub(crate) fn is_within(&self, node: usize, ancestor: usize) -> bool {
        std::iter::successors(Some(node), |&index| self.nodes[index].parent).any(|index| index == ancestor)
    }

    /// Shows or hides a node, or one of its parts.
    pub(crate) fn set_shown(&mut self, node: usize, part: Option<u32>, shown: bool) {
        let node = &mut self.nodes[node];
        match part.zip(node.model()).map(|(part, model)| model.parts[part as usize].full_name()) {
            Some(name) => node.edit_hidden(|hidden| _ = if shown { hidden.remove(&name) } else { hidden.insert(name) }),
            None => node.hidden = !shown,
        }
    }

    pub(crate) fn show_all(&mut self) {
        for node in &mut self.nodes {
            node.hidden = false;
            node.edit_hidden(BTreeSet::clear);
        }
    }

    /// Hides everything but a node and what lies under it, or but one part.
    pub(crate) fn isolate(&mut self, kept: usize, part: Option<u32>) {
        for index in 0..self.nodes.len() {
            let (whole, above) = (part.is_none() && self.is_within(index, kept), self.is_within(kept, index));
            let node = &mut self.nodes[index];
            node.hidden = !whole && !above;
            let parts = (0..).zip(node.model.iter().flat_map(|model| &model.parts));
            let others = parts.filter(|(own, _)| above && !whole && (index, Some(*own)) != (kept, part));
            let names = others.map(|(_, part)| part.full_name()).collect();
            node.edit_hidden(|hidden| *hidden = names);
        }
    }

    /// Hides the nodes, objects and parts with these names. Gives the names that nothing has.
    pub(crate) fn hide<'a>(&mut self, names: &'a [String]) -> BTreeSet<&'a str> {
        let wanted: BTreeSet<&str> = names.iter().map(String::as_str).collect();
        let mut unused = wanted.clone();
        let mut matches = |name: &str| wanted.get(name).inspect(|name| _ = unused.remove(**name)).is_some();
        for node in self.nodes.iter_mut().filter(|_| !names.is_empty()) {
            node.hidden |= matches(&node.name);
            let parts = node.model.iter().flat_map(|model| &model.parts);
            let named =
                parts.filter(|part| matches(&part.full_name()) || part.object.as_deref().is_some_and(&mut matches));
            let named: Vec<String> = named.map(super::Part::full_name).collect();
            node.edit_hidden(|hidden| hidden.extend(named));
        }
        unused
    }

    /// Every file that the scene was, or would be, read from.
    pub(crate) fn files(&self) -> BTreeSet<&Path> {
        let read = self.nodes.iter().filter_map(Node::model).flat_map(|model| &model.files);
        read.chain(self.nodes.iter().filter_map(|node| node.source.as_ref())).map(PathBuf::as_path).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn removing_a_node_takes_its_children_and_keeps_the_others_parents() {
        let nodes = [None, Some(0), Some(1), None, Some(3), Some(0)].map(|parent| Node { parent, ..Node::default() });
        let mut scene = Scene { nodes: nodes.into() };
        scene.remove(1);
        assert_eq!(scene.nodes.iter().map(|node| node.parent).collect::<Vec<_>>(), [None, None, Some(1), Some(0)]);
    }
}
