//! The animations and scenes that models offer, and which of them the settings choose.
//!
//! One choice serves all the models: each that has such an item takes it.

use std::collections::HashSet;

use super::Node;
use super::tree::Tree;
use crate::settings::{Picture, Selector, SettingError};

/// An animation or a scene, for a menu.
pub struct Entry {
    pub selector: Selector,
    /// Never empty.
    pub title: String,
}

/// Gives the names of one kind of item in a tree.
type Names = fn(&Tree) -> Vec<&str>;

fn clip_names(tree: &Tree) -> Vec<&str> {
    tree.clips.iter().map(|clip| clip.name.as_str()).collect()
}

fn scene_names(tree: &Tree) -> Vec<&str> {
    tree.scenes.iter().map(|scene| scene.name.as_str()).collect()
}

/// `None` is the rest pose.
pub fn chosen_clip(tree: &Tree, picture: &Picture) -> Option<usize> {
    match &picture.animation {
        Some(selector) => selector.find(&clip_names(tree)),
        None => (picture.time.is_some() && !tree.clips.is_empty()).then_some(0),
    }
}

pub fn chosen_scene(tree: &Tree, picture: &Picture) -> usize {
    let chosen = picture.model_scene.as_ref().and_then(|selector| selector.find(&scene_names(tree)));
    chosen.unwrap_or(tree.default_scene)
}

pub struct Catalogue<'a> {
    trees: Vec<&'a Tree>,
}

impl<'a> Catalogue<'a> {
    /// Hidden nodes count too. A file that is shown twice is taken once.
    pub(super) fn of(nodes: &'a [Node]) -> Self {
        let assets = nodes.iter().filter_map(Node::asset);
        let trees = assets.filter(|asset| asset.single_model().is_none()).map(|asset| asset.tree());
        let mut seen = HashSet::new();
        Self { trees: trees.filter(|&tree| seen.insert(std::ptr::from_ref(tree))).collect() }
    }

    pub fn trees(&self) -> &[&'a Tree] {
        &self.trees
    }

    pub fn has_clips(&self) -> bool {
        self.trees.iter().any(|tree| !tree.clips.is_empty())
    }

    pub fn clips(&self) -> Vec<Entry> {
        self.entries(clip_names, "Animation")
    }

    pub fn scenes(&self) -> Vec<Entry> {
        self.entries(scene_names, "Scene")
    }

    /// As [`Self::clips`] has it; `None` in the rest pose.
    pub fn chosen_clip(&self, picture: &Picture) -> Option<Selector> {
        self.trees.iter().find_map(|tree| Some(Selector::of(chosen_clip(tree, picture)?, &clip_names(tree))))
    }

    /// As [`Self::scenes`] has it; `None` unless a model has several.
    pub fn chosen_scene(&self, picture: &Picture) -> Option<Selector> {
        let tree = self.trees.iter().find(|tree| tree.scenes.len() > 1)?;
        Some(Selector::of(chosen_scene(tree, picture), &scene_names(tree)))
    }

    /// In seconds, of the longest clip that is chosen; `None` in the rest pose.
    pub fn duration(&self, picture: &Picture) -> Option<f64> {
        self.trees.iter().filter_map(|tree| Some(tree.clips[chosen_clip(tree, picture)?].duration())).reduce(f64::max)
    }

    /// Refuses an animation or a scene that no model has.
    pub fn check(&self, picture: &Picture) -> Result<(), SettingError> {
        self.require(picture.animation.as_ref(), clip_names, "animation", "animations")?;
        self.require(picture.model_scene.as_ref(), scene_names, "model-scene", "scenes")
    }

    fn require(
        &self,
        selector: Option<&Selector>,
        names: Names,
        flag: &'static str,
        things: &str,
    ) -> Result<(), SettingError> {
        let Some(selector) = selector else { return Ok(()) };
        let lists = self.trees.iter().map(|tree| names(tree));
        if lists.clone().any(|list| selector.find(&list).is_some()) {
            return Ok(());
        }
        Err(selector.not_among(&lists.max_by_key(Vec::len).unwrap_or_default(), flag, things))
    }

    fn entries(&self, names: Names, kind: &str) -> Vec<Entry> {
        let mut entries: Vec<Entry> = Vec::new();
        for list in self.trees.iter().map(|tree| names(tree)) {
            for (index, &name) in list.iter().enumerate() {
                let selector = Selector::of(index, &list);
                if entries.iter().all(|entry| entry.selector != selector) {
                    let title = if name.is_empty() { format!("{kind} {}", index + 1) } else { name.to_owned() };
                    entries.push(Entry { selector, title });
                }
            }
        }
        entries
    }
}
