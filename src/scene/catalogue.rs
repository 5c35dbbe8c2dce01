//! The animations, scenes and variants that models offer, and which of them the settings choose.
//!
//! One choice serves all the models: each that has such an item takes it.

use std::collections::HashSet;

use super::Node;
use super::animation::{ClipChoice, TimeSpan, are_parts_of_one};
use super::tree::Tree;
use crate::settings::{Picture, Selector, SettingError};

/// Plays every clip of a model, unless one has this name.
const ALL_CLIPS: &str = "all";

/// An animation, a scene or a variant, for a menu.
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

fn variant_names(tree: &Tree) -> Vec<&str> {
    tree.variants.iter().map(|variant| variant.name.as_str()).collect()
}

/// `None` is the materials that the meshes name themselves.
pub fn chosen_variant(tree: &Tree, picture: &Picture) -> Option<usize> {
    picture.variant.as_ref()?.find(&variant_names(tree))
}

/// `None` is the rest pose.
pub fn chosen_clips(tree: &Tree, animation: Option<&Selector>, time: Option<f64>) -> Option<ClipChoice> {
    if tree.clips.is_empty() {
        return None;
    }
    let Some(selector) = animation else { return time.map(|_| ClipChoice::One(0)) };
    let named = selector.find(&clip_names(tree)).map(ClipChoice::One);
    named.or_else(|| (*selector == ALL_CLIPS.into()).then_some(ClipChoice::All))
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
        let mut entries = self.entries(clip_names, "Animation");
        let selector = Selector::from(ALL_CLIPS);
        if self.trees.iter().any(|tree| tree.clips.len() > 1) && entries.iter().all(|entry| entry.selector != selector)
        {
            entries.push(Entry { selector, title: "All together".to_owned() });
        }
        entries
    }

    /// What plays where nothing has been chosen.
    pub fn usual_clip(&self) -> Option<Selector> {
        if self.trees.iter().any(|tree| are_parts_of_one(&tree.clips)) {
            return Some(ALL_CLIPS.into());
        }
        self.clips().into_iter().next().map(|entry| entry.selector)
    }

    fn chosen_clips(&self, picture: &Picture) -> impl Iterator<Item = (&'a Tree, ClipChoice)> {
        self.trees
            .iter()
            .filter_map(|&tree| Some((tree, chosen_clips(tree, picture.animation.as_ref(), picture.time)?)))
    }

    pub fn scenes(&self) -> Vec<Entry> {
        self.entries(scene_names, "Scene")
    }

    pub fn variants(&self) -> Vec<Entry> {
        self.entries(variant_names, "Variant")
    }

    /// As [`Self::variants`] has it.
    pub fn chosen_variant(&self, picture: &Picture) -> Option<Selector> {
        self.trees.iter().find_map(|tree| Some(Selector::of(chosen_variant(tree, picture)?, &variant_names(tree))))
    }

    /// As [`Self::clips`] has it; `None` in the rest pose.
    pub fn chosen_clip(&self, picture: &Picture) -> Option<Selector> {
        Some(match self.chosen_clips(picture).next()? {
            (tree, ClipChoice::One(index)) => Selector::of(index, &clip_names(tree)),
            (_, ClipChoice::All) => ALL_CLIPS.into(),
        })
    }

    /// As [`Self::scenes`] has it; `None` unless a model has several.
    pub fn chosen_scene(&self, picture: &Picture) -> Option<Selector> {
        let tree = self.trees.iter().find(|tree| tree.scenes.len() > 1)?;
        Some(Selector::of(chosen_scene(tree, picture), &scene_names(tree)))
    }

    /// Of all the clips that are chosen; `None` in the rest pose.
    pub fn time_span(&self, picture: &Picture) -> Option<TimeSpan> {
        self.chosen_clips(picture).map(|(tree, choice)| TimeSpan::of(choice.among(&tree.clips))).reduce(TimeSpan::union)
    }

    /// Refuses an animation, a scene or a variant that no model has.
    pub fn check(&self, picture: &Picture) -> Result<(), SettingError> {
        if self.chosen_clips(picture).next().is_none() {
            self.require(picture.animation.as_ref(), clip_names, "animation", "animations")?;
        }
        self.require(picture.variant.as_ref(), variant_names, "variant", "variants")?;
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
