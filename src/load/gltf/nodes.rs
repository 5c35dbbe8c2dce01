//! The nodes of the tree, with every index in them checked.

use glam::{DMat4, DQuat, DVec3, DVec4};

use super::attachments::{read_camera, read_copies, read_light, read_skin, unit_quaternion};
use super::faults::Faults;
use super::hierarchy::Hierarchy;
use super::names::tidy_name;
use super::schema;
use super::views::Views;
use crate::geometry::Primitive;
use crate::scene::tree::{LocalTransform, Tree, TreeMesh, TreeNode};
use crate::text::grouped;

/// Of EXT_mesh_gpu_instancing, in a whole file.
const MOST_COPIES: usize = 1_000_000;
/// Triangles, lines and points, counted once for each time that they are shown.
const MOST_ELEMENTS: usize = 2_000_000_000;
/// About what the scene keeps for a part each time that it is shown.
const BYTES_PER_SHOWN_PART: usize = 256;
/// Each node that deforms a mesh has a copy of it.
const BYTES_PER_POSED_VERTEX: usize = 48;

/// Adds the skins and the nodes to a tree that has its meshes. `mesh_places` finds the file's meshes among those.
pub fn add_nodes(
    tree: &mut Tree,
    mesh_places: &[Option<usize>],
    views: &Views<'_>,
    hierarchy: &Hierarchy,
    faults: &mut Faults,
) {
    let skin_places = add_skins(tree, views, hierarchy, faults);
    let mut reader = NodeReader {
        views,
        mesh_places,
        skin_places,
        copies_left: MOST_COPIES,
        elements_left: MOST_ELEMENTS as u64,
        faults,
    };
    let mut asset_from_nodes: Vec<DMat4> = Vec::new();
    for &index in hierarchy.order() {
        let mut node = TreeNode { parent: hierarchy.parent_of(index), ..TreeNode::default() };
        let asset_from_parent = node.parent.map_or(DMat4::IDENTITY, |parent| asset_from_nodes[parent]);
        if let Ok(written) = views.document.nodes.get(index) {
            let place = format!("nodes[{index}]");
            let transform = local_transform(written, asset_from_parent);
            node.rest = reader.or_warn(&place, "its transform", transform).unwrap_or_default();
            reader.fill(&mut node, written, &place, tree);
        }
        asset_from_nodes.push(asset_from_parent * node.rest.matrix());
        if node.name.is_empty() {
            node.name = node.mesh.map_or_else(|| format!("node {index}"), |mesh| tree.meshes[mesh].name.clone());
        }
        tree.nodes.push(node);
    }
}

/// Returns the place in the tree of each of the file's skins.
fn add_skins(tree: &mut Tree, views: &Views<'_>, hierarchy: &Hierarchy, faults: &mut Faults) -> Vec<Option<usize>> {
    let mut places = vec![None; views.document.skins.count()];
    for (index, skin) in views.document.skins.iter() {
        match read_skin(skin, views, hierarchy, faults) {
            Ok(skin) => {
                places[index] = Some(tree.skins.len());
                tree.skins.push(skin);
            }
            Err(cause) => faults.add(format!("skins[{index}]"), format!("{cause}; its meshes are shown without it")),
        }
    }
    places
}

struct NodeReader<'a> {
    views: &'a Views<'a>,
    mesh_places: &'a [Option<usize>],
    skin_places: Vec<Option<usize>>,
    copies_left: usize,
    elements_left: u64,
    faults: &'a mut Faults,
}

impl NodeReader<'_> {
    fn fill(&mut self, node: &mut TreeNode, written: &schema::Node, place: &str, tree: &Tree) {
        let document = self.views.document;
        node.name = tidy_name(&written.name);
        node.is_hidden = written.extensions.visibility.as_ref().is_some_and(|own| own.visible == Some(false));
        if let Some(index) = written.camera {
            let camera = document.cameras.get(index).and_then(|camera| read_camera(index, camera));
            node.camera = self.or_warn(place, "its camera", camera);
        }
        if let Some(reference) = &written.extensions.light {
            node.light = self.or_warn(place, "its light", document.lights.get(reference.light).and_then(read_light));
        }

        let Some(index) = written.mesh else { return };
        let Some(written_mesh) = self.or_warn(place, "its mesh", document.meshes.get(index)) else { return };
        let Some(mesh) = self.mesh_places[index] else { return };
        let mut copies = Vec::new();
        if let Some(instancing) = &written.extensions.instancing {
            let read = read_copies(instancing, self.copies_left, self.views, self.faults);
            copies = self.or_warn(place, "its instancing", read).unwrap_or_default();
            self.copies_left -= copies.len();
        }
        let admission = self.admit(&tree.meshes[mesh], copies.len().max(1));
        if self.or_warn(place, "its mesh", admission).is_none() {
            return;
        }
        node.mesh = Some(mesh);
        node.copies = copies;

        let deformation = &tree.meshes[mesh].deformation;
        let weights = written.weights.as_deref().or(written_mesh.weights.as_deref()).unwrap_or_default();
        let weight_of = |target: usize| weights.get(target).copied().filter(|weight| weight.is_finite());
        node.morph_weights = (0..deformation.targets.len()).map(|target| weight_of(target).unwrap_or(0.0)).collect();
        if let Some(skin) = written.skin
            && self.or_warn(place, "its skin", document.skins.get(skin)).is_some()
            && !deformation.influences.is_empty()
        {
            node.skin = self.skin_places[skin];
        }
    }

    /// Counts what showing a mesh will cost, since a few bytes of a file can show a large one again.
    fn admit(&mut self, mesh: &TreeMesh, copies: usize) -> Result<(), String> {
        let TreeMesh { model, deformation, .. } = mesh;
        let elements: usize = Primitive::ALL.map(|primitive| model.mesh.count(primitive)).iter().sum();
        let Some(elements_left) = self.elements_left.checked_sub(elements as u64 * copies as u64) else {
            return Err(format!(
                "the file would show more than {} triangles, lines and points",
                grouped(MOST_ELEMENTS)
            ));
        };
        let budget = self.views.budget;
        budget.spend(model.parts.len().saturating_mul(copies), BYTES_PER_SHOWN_PART)?;
        budget.spend_on::<f32>(deformation.targets.len())?;
        if !deformation.targets.is_empty() || !deformation.influences.is_empty() {
            budget.spend(model.mesh.vertex_count(), BYTES_PER_POSED_VERTEX)?;
        }
        self.elements_left = elements_left;
        Ok(())
    }

    fn or_warn<T>(&mut self, place: &str, what: &str, outcome: Result<T, String>) -> Option<T> {
        if let Err(cause) = &outcome {
            self.faults.add(place, format!("{what} is ignored: {cause}"));
        }
        outcome.ok()
    }
}

fn local_transform(node: &schema::Node, asset_from_parent: DMat4) -> Result<LocalTransform, String> {
    // Some writers put an identity matrix beside the parts.
    let matrix = node.matrix.as_ref().map(DMat4::from_cols_array).filter(|&matrix| matrix != DMat4::IDENTITY);
    let transform = match matrix {
        // The last row can only be 0, 0, 0, 1, and some writers round it.
        Some(matrix) => {
            let rows = matrix.transpose();
            LocalTransform::Matrix(DMat4::from_cols(rows.x_axis, rows.y_axis, rows.z_axis, DVec4::W).transpose())
        }
        None => LocalTransform::Parts {
            translation: node.translation.map_or(DVec3::ZERO, DVec3::from),
            rotation: node.rotation.map_or(DQuat::IDENTITY, unit_quaternion),
            scale: node.scale.map_or(DVec3::ONE, DVec3::from),
        },
    };
    if !transform.matrix().as_mat4().is_finite() {
        return Err("it is too large for single precision".to_owned());
    }
    if !(asset_from_parent * transform.matrix()).as_mat4().is_finite() {
        return Err("with those of the nodes above it, it is too large for single precision".to_owned());
    }
    Ok(transform)
}
