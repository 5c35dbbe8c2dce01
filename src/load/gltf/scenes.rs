//! Which nodes each scene shows, and which scene is shown first.

use super::document::Document;
use super::faults::Faults;
use super::hierarchy::Hierarchy;
use super::names::tidy_name;
use crate::scene::tree::{Tree, TreeNode, TreeScene};

/// For a tree that has its nodes. If any of them has a mesh, so has the default scene.
pub fn add_scenes(tree: &mut Tree, document: &Document, hierarchy: &Hierarchy, faults: &mut Faults) {
    if document.nodes.iter().all(|(_, node)| node.mesh.is_none()) {
        add_node_for_each_mesh(tree);
    }
    let subtrees = subtrees(&tree.nodes);
    for index in 0..document.scenes.count() {
        let mut scene = TreeScene::default();
        if let Ok(written) = document.scenes.get(index) {
            scene.name = tidy_name(&written.name);
            for &node in &written.nodes {
                match hierarchy.place_of(node) {
                    Ok(place) => scene.roots.push(place),
                    Err(cause) => faults.add(format!("scenes[{index}]"), cause),
                }
            }
        }
        scene.roots.sort_unstable();
        scene.roots.dedup_by(|later, earlier| *later <= subtrees[*earlier].last);
        tree.scenes.push(scene);
    }

    let shows_mesh = |scene: &TreeScene| scene.roots.iter().any(|&root| subtrees[root].has_mesh);
    let wanted = document.default_scene.unwrap_or(0);
    if tree.scenes.get(wanted).is_some_and(|scene| shows_mesh(scene) || tree.meshes.is_empty()) {
        tree.default_scene = wanted;
        return;
    }
    let other = tree.scenes.iter().position(shows_mesh);
    if document.default_scene.is_some() && subtrees.iter().any(|subtree| subtree.has_mesh) {
        let cause = match document.scenes.get(wanted) {
            Ok(_) => format!("scenes[{wanted}] has nothing to draw"),
            Err(cause) => cause,
        };
        let shown = other.map_or("every node".to_owned(), |other| format!("scenes[{other}]"));
        faults.add("scene", format!("{cause}; {shown} is shown instead"));
    }
    tree.default_scene = other.unwrap_or(tree.scenes.len());
    if other.is_none() {
        let roots = (0..tree.nodes.len()).filter(|&node| tree.nodes[node].parent.is_none()).collect();
        tree.scenes.push(TreeScene { name: String::new(), roots });
    }
}

/// A file may be a library of meshes that it places nowhere.
fn add_node_for_each_mesh(tree: &mut Tree) {
    for (index, mesh) in tree.meshes.iter().enumerate() {
        let morph_weights = vec![0.0; mesh.deformation.targets.len()];
        tree.nodes.push(TreeNode { name: mesh.name.clone(), mesh: Some(index), morph_weights, ..TreeNode::default() });
    }
}

#[derive(Clone, Copy)]
struct Subtree {
    /// The nodes from its top to this one make it up.
    last: usize,
    has_mesh: bool,
}

fn subtrees(nodes: &[TreeNode]) -> Vec<Subtree> {
    let alone = |(last, node): (usize, &TreeNode)| Subtree { last, has_mesh: node.mesh.is_some() };
    let mut subtrees: Vec<Subtree> = nodes.iter().enumerate().map(alone).collect();
    for (index, node) in nodes.iter().enumerate().rev() {
        if let Some(parent) = node.parent {
            let own = subtrees[index];
            subtrees[parent].last = subtrees[parent].last.max(own.last);
            subtrees[parent].has_mesh |= own.has_mesh;
        }
    }
    subtrees
}
