//! One node of a scene: where it stands, its model, and which parts of that are hidden.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use super::{Model, Part};
use crate::geometry::{Primitive, Topology};
use crate::settings::{Fit, Transform};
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
    /// The same without the strays; `None` if only they are shown.
    visible_bulk: Option<Bounds>,
    /// Of the parts shown, where some are hidden. Clones share it, so that another thread can work it out.
    partial_topology: Arc<OnceLock<Topology>>,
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
        self.update_visibility();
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

    pub fn hides_parts(&self) -> bool {
        self.hidden_parts.contains(&true)
    }

    /// Of the parts that are shown. Slow on first use; `None` without a model.
    pub fn topology(&self) -> Option<&Topology> {
        let model = self.model.as_ref()?;
        if !self.hides_parts() {
            return Some(model.topology());
        }
        Some(self.partial_topology.get_or_init(|| {
            let shown = model.runs_of(Primitive::Triangle).iter().filter(|run| self.shows_part(run.part));
            let faces: Vec<_> = shown.map(|run| run.elements.clone()).collect();
            Topology::of_faces(&model.mesh, &faces, model.bulk().centre())
        }))
    }

    /// Whether [`Self::topology`] has been worked out already.
    pub fn knows_topology(&self) -> bool {
        if self.hides_parts() {
            return self.partial_topology.get().is_some();
        }
        self.model.as_ref().is_none_or(|model| model.known_topology().is_some())
    }

    pub fn visible_bounds(&self) -> Option<Bounds> {
        self.visible_bounds
    }

    /// The box around what a camera takes in.
    pub fn framed_bounds(&self, fit: Fit) -> Option<Bounds> {
        match fit {
            Fit::Bulk => self.visible_bulk.or(self.visible_bounds),
            Fit::All => self.visible_bounds,
        }
    }

    pub fn edit_hidden(&mut self, edit: impl FnOnce(&mut BTreeSet<String>)) {
        edit(&mut self.hidden_names);
        self.update_visibility();
    }

    /// Hides or shows the part with this full name.
    pub(super) fn set_part_shown(&mut self, name: String, shown: bool) {
        if shown {
            self.hidden_names.remove(&name);
        } else {
            self.hidden_names.insert(name);
        }
        self.update_visibility();
    }

    /// Empty without a model.
    pub fn parts(&self) -> &[Part] {
        self.model.as_ref().map_or(&[], |model| &model.parts)
    }

    /// Works out `hidden_parts` and the visible boxes from the hidden names.
    fn update_visibility(&mut self) {
        let Some(model) = &self.model else { return };
        self.partial_topology = Arc::default();
        self.hidden_parts = if self.hidden_names.is_empty() {
            Vec::new()
        } else {
            model.parts.iter().map(|part| self.hidden_names.contains(&part.full_name())).collect()
        };
        let shown = (0..).zip(&model.parts).filter(|(index, _)| self.shows_part(*index));
        let boxes = shown.map(|(_, part)| part.bounds);
        let visible_bounds = boxes.clone().reduce(Bounds::union);
        self.visible_bulk = boxes.filter_map(|bounds| bounds.intersection(model.bulk())).reduce(Bounds::union);
        self.visible_bounds = visible_bounds;
    }
}
