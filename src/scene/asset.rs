//! One loaded file: a single model, or a tree of nodes that places several.

use std::collections::HashSet;
use std::ops::Range;
use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use glam::Affine2;
use serde::Serialize;

use super::animation::{Deformation, Property, channels_of};
use super::pose::{Moment, Pose};
use super::recent::Recent;
use super::sweep::Sweep;
use super::tree::{Tree, TreeMesh, TreeNode, TreeScene};
use super::tree_index::{Branch, TreeIndex};
use super::uv_bounds::UvBounds;
use super::{Material, MaterialEntry, Model, Part, Run};
use crate::viewing::UpAxis;

/// Something in an asset that can be selected or hidden.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Piece {
    Whole,
    /// A node of its tree, with all that lies under it.
    Branch(usize),
    Part(u32),
}

/// A run, as one node of an asset shows it.
pub struct PartRun<'a> {
    /// Among the asset's parts.
    pub part: u32,
    /// Undeformed.
    pub model: &'a Model,
    pub run: &'a Run,
}

/// What a file, or its format, says of its coordinates.
#[derive(Clone, Copy, Debug, Default, Serialize)]
pub struct Conventions {
    /// Metres in one of its units.
    pub unit: Option<f64>,
    pub up_axis: Option<UpAxis>,
}

impl Conventions {
    /// Those of the first asset.
    pub(super) fn of_first<'a>(mut assets: impl Iterator<Item = &'a Arc<Asset>>) -> Self {
        assets.next().map(|asset| asset.conventions).unwrap_or_default()
    }
}

#[derive(Debug)]
pub struct Asset {
    pub conventions: Conventions,
    /// A single model has a tree of one node, which is never shown to the user.
    tree: Tree,
    is_single: bool,
    index: TreeIndex,
    files: Vec<PathBuf>,
    /// By material.
    uv_bounds: OnceLock<Vec<UvBounds>>,
    has_physical_materials: OnceLock<bool>,
    pub(super) animates_colours: bool,
    /// By scene.
    rest_poses: Vec<OnceLock<Arc<Pose>>>,
    recent_poses: Recent<Moment, Pose, 3>,
    /// By the moment at which the clip starts.
    recent_sweeps: Recent<Moment, Sweep, 3>,
    recent_variants: Recent<usize, Self, 2>,
}

impl Asset {
    pub fn single(model: Model) -> Self {
        let index = TreeIndex::of_single(model.parts.len());
        let files = model.files.clone();
        let tree = Tree {
            nodes: vec![TreeNode { mesh: Some(0), ..TreeNode::default() }],
            meshes: vec![TreeMesh { name: String::new(), model: Arc::new(model), deformation: Deformation::default() }],
            scenes: vec![TreeScene { name: String::new(), roots: vec![0] }],
            ..Tree::default()
        };
        Self { is_single: true, ..Self::new(tree, index, files) }
    }

    /// All the tree's models must have the same materials. `files` are those that were read, or looked for in vain.
    pub fn from_tree(tree: Tree, files: Vec<PathBuf>) -> Self {
        let index = TreeIndex::of(&tree);
        Self::new(tree, index, files)
    }

    fn new(tree: Tree, index: TreeIndex, files: Vec<PathBuf>) -> Self {
        let animates_colours = channels_of(&tree.clips).any(|channel| channel.property == Property::BaseColour);
        Self {
            conventions: Conventions::default(),
            animates_colours,
            rest_poses: tree.scenes.iter().map(|_| OnceLock::new()).collect(),
            tree,
            is_single: false,
            index,
            files,
            uv_bounds: OnceLock::new(),
            has_physical_materials: OnceLock::new(),
            recent_poses: Recent::default(),
            recent_sweeps: Recent::default(),
            recent_variants: Recent::default(),
        }
    }

    /// The same with the materials of one of its tree's variants. Its nodes and parts keep their numbers.
    pub(super) fn in_variant(&self, variant: usize) -> Arc<Self> {
        let work_out = || Self {
            conventions: self.conventions,
            ..Self::from_tree(self.tree.in_variant(variant), self.files.clone())
        };
        self.recent_variants.get(variant, work_out)
    }

    /// The model of a file that has no tree.
    pub fn single_model(&self) -> Option<&Arc<Model>> {
        self.is_single.then(|| &self.tree.meshes[0].model)
    }

    pub fn tree(&self) -> &Tree {
        &self.tree
    }

    /// Every file that was read, or was looked for in vain.
    pub fn files(&self) -> &[PathBuf] {
        &self.files
    }

    /// Each once, undeformed.
    pub fn models(&self) -> impl Iterator<Item = &Arc<Model>> {
        self.tree.meshes.iter().map(|mesh| &mesh.model)
    }

    /// The same moment gives the same pose, and so the same models, for as long as few others are asked for.
    pub fn pose(&self, moment: Moment) -> Arc<Pose> {
        let work_out = || Pose::of(&self.tree, &self.index, moment);
        if moment.clips.is_none() {
            return Arc::clone(self.rest_poses[moment.scene].get_or_init(|| Arc::new(work_out())));
        }
        self.recent_poses.get(moment, work_out)
    }

    /// Of the whole clip that a moment is in; `None` for a rest pose. Slow on first use.
    pub(super) fn sweep(&self, moment: Moment) -> Option<Arc<Sweep>> {
        let clips = moment.clips?.among(&self.tree.clips);
        let work_out = || Sweep::of(&self.tree, &self.index, moment.scene, clips);
        Some(self.recent_sweeps.get(Moment { seconds: 0.0, ..moment }, work_out))
    }

    /// One for each part of each node's mesh, in any scene. No two have the same full name.
    pub fn parts(&self) -> &[Part] {
        self.single_model().map_or(&self.index.parts, |model| &model.parts)
    }

    pub fn parts_of(&self, piece: Piece) -> Range<u32> {
        match piece {
            Piece::Whole => 0..self.parts().len() as u32,
            Piece::Branch(node) => self.index.branches[node].parts.clone(),
            Piece::Part(part) => part..part + 1,
        }
    }

    /// The name by which a branch or part is hidden. `None` for the whole, and for what is not there.
    pub fn name_of(&self, piece: Piece) -> Option<String> {
        match piece {
            Piece::Whole => None,
            Piece::Branch(node) => Some(self.index.branches.get(node)?.name.clone()),
            Piece::Part(part) => Some(self.parts().get(part as usize)?.full_name()),
        }
    }

    /// The tree's nodes by their numbers, depth first. A single model has none.
    pub fn branches(&self) -> impl Iterator<Item = (usize, &Branch)> {
        let order = if self.is_single { &[] } else { &self.index.order[..] };
        order.iter().map(|&node| (node, &self.index.branches[node]))
    }

    /// The node of the tree whose mesh has this part.
    pub fn node_of_part(&self, part: u32) -> usize {
        self.index.node_of_part(part)
    }

    /// The runs of a piece. Those of a shared mesh come once for each node that has it.
    pub fn runs_of(&self, piece: Piece) -> impl Iterator<Item = PartRun<'_>> {
        let Range { start, end } = self.parts_of(piece);
        let first_part = |node: usize| self.index.branches[node].own_parts.start;
        let skipped = self.index.order.partition_point(|&node| self.index.branches[node].own_parts.end <= start);
        let nodes = self.index.order[skipped..].iter().take_while(move |&&node| first_part(node) < end);
        let meshes = nodes.filter_map(|&node| Some((node, &self.tree.meshes[self.tree.nodes[node].mesh?])));
        let runs = meshes.flat_map(move |(node, TreeMesh { model, .. })| {
            model.runs.iter().map(move |run| PartRun { part: first_part(node) + run.part, model, run })
        });
        runs.filter(move |run| (start..end).contains(&run.part))
    }

    /// The names of the branches that the file calls by one of `wanted`, each with that name.
    pub fn branches_called<'a>(&self, wanted: &HashSet<&'a str>) -> Vec<(&'a str, String)> {
        let mut found = Vec::new();
        for (node, branch) in self.branches() {
            for name in [&branch.name, &self.tree.nodes[node].name] {
                if let Some(&name) = wanted.get(name.as_str()) {
                    found.push((name, branch.name.clone()));
                }
            }
        }
        found
    }

    /// Those of all its models. Empty only if it has none.
    pub fn materials(&self) -> &[MaterialEntry] {
        self.models().next().map_or(&[], |model| &model.materials)
    }

    pub fn material(&self, index: u32) -> &Material {
        &self.materials()[index as usize].material
    }

    /// Among those that its models use.
    pub fn has_physical_materials(&self) -> bool {
        let is_physical = |run: &Run| self.material(run.material).physical.is_some();
        *self.has_physical_materials.get_or_init(|| self.models().flat_map(|model| &model.runs).any(is_physical))
    }

    pub fn has_uvs(&self) -> bool {
        self.models().any(|model| model.runs.iter().any(|run| run.has_uvs))
    }

    /// How its format lays UVs on an image, for a texture that no material places.
    pub fn image_from_uv(&self) -> Affine2 {
        self.models().next().map_or(Affine2::IDENTITY, |model| model.image_from_uv)
    }

    /// Of a material's faces that have UVs, in all the models. Worked out on first use.
    pub fn uv_bounds(&self, material: u32) -> UvBounds {
        let all = self.uv_bounds.get_or_init(|| {
            let mut all = vec![UvBounds::EMPTY; self.materials().len()];
            for model in self.models() {
                model.extend_uv_bounds(&mut all);
            }
            all
        });
        all[material as usize]
    }
}
