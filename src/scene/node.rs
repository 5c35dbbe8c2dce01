//! One node of a scene: where it stands, its asset, and which parts of that are hidden.

use std::collections::{BTreeSet, HashMap};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use super::pose::Placement;
use super::subset::Subset;
use super::{Asset, Part};
use crate::settings::Transform;

/// Names one node of a scene for as long as it is there. A node's index changes when an earlier one is removed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct NodeId(pub(super) u64);

#[derive(Clone, Debug, Default)]
pub struct Node {
    /// Given by the scene that the node is added to.
    pub(super) id: NodeId,
    pub name: String,
    /// Always earlier in the scene's list.
    pub parent: Option<usize>,
    pub transform: Transform,
    pub hidden: bool,
    /// Kept when the file cannot be read, so that saving loses nothing.
    pub source: Option<PathBuf>,
    asset: Option<Arc<Asset>>,
    /// Of parts, and of nodes in the asset's tree. By name, so that the choice outlives a reload.
    hidden_names: BTreeSet<String>,
    /// What they come to, by the asset's parts; empty where there are none.
    hidden_parts: Vec<bool>,
    /// Of the models that have parts hidden, by their first part. Clones share them, so that another thread can work on
    /// them.
    subsets: Arc<Mutex<HashMap<u32, Arc<Subset>>>>,
}

impl Node {
    /// A node for the model at `source`, named after the file.
    pub fn for_source(source: &Path) -> Self {
        let name = source.file_name().unwrap_or(source.as_os_str()).to_string_lossy().into_owned();
        Self { name, source: Some(source.to_owned()), ..Self::default() }
    }

    pub fn id(&self) -> NodeId {
        self.id
    }

    /// What a warning calls it by.
    pub fn file_or_name(&self) -> &Path {
        self.source.as_deref().unwrap_or(Path::new(&self.name))
    }

    pub fn asset(&self) -> Option<&Arc<Asset>> {
        self.asset.as_ref()
    }

    /// The model of a file that has no tree.
    #[cfg(test)]
    pub fn model(&self) -> Option<&Arc<super::Model>> {
        self.asset.as_ref()?.single_model()
    }

    pub fn set_asset(&mut self, asset: Arc<Asset>) {
        self.asset = Some(asset);
        self.update_visibility();
    }

    pub fn hidden_names(&self) -> &BTreeSet<String> {
        &self.hidden_names
    }

    /// `part` is one of the asset's.
    pub fn shows_part(&self, part: u32) -> bool {
        self.hidden_parts.get(part as usize) != Some(&true)
    }

    /// By the parts of a placement's model; empty where none of them is hidden.
    fn hidden_parts_of(&self, placement: &Placement) -> &[bool] {
        let first = placement.first.part as usize;
        let own = self.hidden_parts.get(first..first + placement.model.parts.len());
        own.filter(|own| own.contains(&true)).unwrap_or_default()
    }

    /// What is left of a placement. `None` where none of its parts is hidden.
    pub(super) fn subset_of(&self, placement: &Placement) -> Option<Arc<Subset>> {
        let hidden_parts = self.hidden_parts_of(placement);
        if hidden_parts.is_empty() {
            return None;
        }
        let mut subsets = self.subsets.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = subsets.get(&placement.first.part)
            && known.is_of(&placement.model)
        {
            return Some(Arc::clone(known));
        }
        let subset = Arc::new(Subset::of(&placement.model, hidden_parts));
        subsets.insert(placement.first.part, Arc::clone(&subset));
        Some(subset)
    }

    pub fn edit_hidden(&mut self, edit: impl FnOnce(&mut BTreeSet<String>)) {
        edit(&mut self.hidden_names);
        self.update_visibility();
    }

    /// Hides or shows the part, or the node of the asset's tree, that has this name.
    pub(super) fn set_name_shown(&mut self, name: String, shown: bool) {
        if shown {
            self.hidden_names.remove(&name);
        } else {
            self.hidden_names.insert(name);
        }
        self.update_visibility();
    }

    /// Empty without an asset.
    pub fn parts(&self) -> &[Part] {
        self.asset.as_ref().map_or(&[], |asset| asset.parts())
    }

    /// Works out `hidden_parts` from the hidden names.
    fn update_visibility(&mut self) {
        let Some(asset) = &self.asset else { return };
        self.subsets = Arc::default();
        self.hidden_parts.clear();
        if self.hidden_names.is_empty() {
            return;
        }
        self.hidden_parts.extend(asset.parts().iter().map(|part| self.hidden_names.contains(&part.full_name())));
        let mut hidden_up_to = 0;
        for (_, branch) in asset.branches() {
            if branch.parts.end > hidden_up_to && self.hidden_names.contains(&branch.name) {
                self.hidden_parts[branch.parts.start as usize..branch.parts.end as usize].fill(true);
                hidden_up_to = branch.parts.end;
            }
        }
    }
}
