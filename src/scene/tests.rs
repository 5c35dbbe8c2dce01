//! Assets with trees, built by hand.

use std::path::Path;
use std::sync::Arc;

use glam::{DMat4, DVec3, dvec3};

use super::tree::{LocalTransform, Tree, TreeMesh, TreeNode, TreeScene};
use super::{Asset, Facts, MaterialOverrides, Model, Node, Part, Piece, Scene};
use crate::settings::{Picture, Settings};
use crate::viewing::Ray;

const CORNERS: &str = "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\n";

pub fn mesh(name: &str, obj: &str) -> TreeMesh {
    let scene = crate::load_from(obj.as_bytes(), "mesh.obj").unwrap().scene;
    let model: Arc<Model> = Arc::clone(scene.nodes()[0].model().unwrap());
    TreeMesh { name: name.to_owned(), model, deformation: Default::default() }
}

pub fn node(name: &str, parent: Option<usize>, mesh: Option<usize>, matrix: DMat4) -> TreeNode {
    TreeNode { name: name.to_owned(), parent, mesh, rest: LocalTransform::Matrix(matrix), ..TreeNode::default() }
}

pub fn scene_of(nodes: Vec<TreeNode>, meshes: Vec<TreeMesh>) -> Scene {
    let roots = (0..nodes.len()).filter(|&index| nodes[index].parent.is_none()).collect();
    let tree = Tree { nodes, meshes, scenes: vec![TreeScene { name: String::new(), roots }], ..Tree::default() };
    let mut node = Node::for_source(Path::new("tree.glb"));
    node.set_asset(Arc::new(Asset::from_tree(tree, Vec::new())));
    Scene::of_node(node)
}

fn along_x(distance: f64) -> DMat4 {
    DMat4::from_translation(DVec3::X * distance)
}

/// Unit squares along x: the cart at 0, its wheels at 2 and 4, a sign of two parts at 6, and posts at 8 and 10.
pub fn cart() -> Scene {
    let square = mesh("body", &format!("{CORNERS}f 1 2 3\nf 1 3 4\n"));
    let halves = mesh("halves", &format!("{CORNERS}g low\nf 1 2 3\ng high\nf 1 3 4\n"));
    let nodes = vec![
        node("cart", None, Some(0), DMat4::IDENTITY),
        node("sign", None, Some(1), along_x(6.0)),
        node("axle", Some(0), None, along_x(2.0)),
        node("wheel", Some(2), Some(0), DMat4::IDENTITY),
        node("wheel", Some(2), Some(0), along_x(2.0)),
        TreeNode { copies: vec![DMat4::IDENTITY, along_x(2.0)], ..node("post", None, Some(0), along_x(8.0)) },
    ];
    scene_of(nodes, vec![square, halves])
}

fn shown_parts(scene: &Scene) -> Vec<String> {
    let node = &scene.nodes()[0];
    (0..).zip(node.parts()).filter(|(number, _)| node.shows_part(*number)).map(|(_, part)| part.full_name()).collect()
}

fn down_at(x: f64, y: f64) -> Ray {
    Ray { origin: dvec3(x, y, 5.0), direction: DVec3::NEG_Z, near: 0.0, far: 10.0 }
}

#[test]
fn parts_are_listed_depth_first_and_every_copy_is_counted() {
    let scene = cart();
    assert_eq!(shown_parts(&scene), ["cart/body", "wheel (1)", "wheel (2)", "sign/low", "sign/high", "post"]);
    assert_eq!(scene.nodes()[0].parts().iter().map(|part| part.triangles).collect::<Vec<_>>(), [2, 2, 2, 1, 1, 4]);
    let world = scene.world(&Settings::default());
    assert_eq!(world.facts(), Facts { vertices: 24, faces: 12, triangles: 12, area: 6.0, ..Facts::default() });
    assert_eq!(world.exact_bounds().unwrap().max, dvec3(11.0, 1.0, 0.0));
}

#[test]
fn names_that_look_like_made_ones_stay_apart() {
    let halves = mesh("", &format!("{CORNERS}g x\nf 1 2 3\ng y\nf 1 3 4\n"));
    let whole = mesh("", &format!("{CORNERS}f 1 2 3\n"));
    let named = |name, mesh| node(name, None, Some(mesh), DMat4::IDENTITY);
    let nodes = vec![named("a", 1), named("a", 1), named("a (1)", 1), named("b", 0), named("b/x", 1)];
    let scene = scene_of(nodes, vec![halves, whole]);
    let names: Vec<String> = scene.nodes()[0].parts().iter().map(Part::full_name).collect();
    assert_eq!(names, ["a (2)", "a (3)", "a (1)", "b/x (1)", "b/y", "b/x"]);
}

#[test]
fn a_name_hides_all_that_lies_under_it() {
    let cases: [(&str, &[&str]); 5] = [
        ("cart", &["sign/low", "sign/high", "post"]),
        ("cart/body", &["wheel (1)", "wheel (2)", "sign/low", "sign/high", "post"]),
        ("wheel", &["cart/body", "sign/low", "sign/high", "post"]),
        ("wheel (2)", &["cart/body", "wheel (1)", "sign/low", "sign/high", "post"]),
        ("sign/high", &["cart/body", "wheel (1)", "wheel (2)", "sign/low", "post"]),
    ];
    for (name, left) in cases {
        let mut scene = cart();
        assert!(scene.hide(&[name.to_owned()]).is_empty(), "{name}");
        assert_eq!(shown_parts(&scene), left);
    }
}

#[test]
fn bounds_and_topology_leave_out_what_is_hidden_in_each_instance() {
    let mut scene = cart();
    scene.isolate(0, Piece::Branch(2));
    assert_eq!(shown_parts(&scene), ["wheel (1)", "wheel (2)"]);
    assert_eq!(scene.bounds().map(|bounds| [bounds.min.x, bounds.max.x]), Some([2.0, 5.0]));
    scene.set_shown(0, Piece::Part(3), true);
    assert_eq!(scene.world(&Settings::default()).soundness().boundary_edges, 4 + 4 + 3);
    assert!(scene.world(&Settings::default()).instances.iter().all(|instance| instance.knows_topology()));
}

#[test]
fn a_hit_names_its_instance_and_numbers_do_not_depend_on_what_is_hidden() {
    let mut scene = cart();
    scene.hide(&["axle".to_owned()]);
    let world = scene.world(&Settings::default());
    let cast = |x, y| world.cast(&down_at(x, y), &Picture::default(), &MaterialOverrides::default());
    assert_eq!(cast(2.5, 0.2), None);
    for (x, y, part, face) in [(0.5, 0.2, 0, 1), (6.2, 0.5, 4, 8), (8.5, 0.2, 5, 9), (10.2, 0.5, 5, 12)] {
        let hit = cast(x, y).unwrap();
        assert_eq!(hit.part, part);
        assert_eq!(world.instance(hit.instance).unwrap().face_number(hit.face.unwrap()), face);
    }
}

#[test]
fn mirrored_flattened_and_vanished_nodes_are_measured_and_picked() {
    let slope = mesh("", "v 0 0 0\nv 1 0 0\nv 1 1 1\nv 0 1 1\nf 1 2 3 4\n");
    let scaled = |name, x, scale| node(name, None, Some(0), along_x(x) * DMat4::from_scale(scale));
    let nodes = vec![
        scaled("flat", 0.0, dvec3(1.0, 1.0, 0.0)),
        scaled("mirrored", 3.0, dvec3(-1.0, 1.0, 0.0)),
        scaled("line", 4.0, DVec3::X),
        scaled("gone", 6.0, DVec3::ZERO),
    ];
    let scene = scene_of(nodes, vec![slope]);
    let world = scene.world(&Settings::default());
    assert!((world.facts().area - 2.0).abs() < 1e-6, "{:?}", world.facts());
    assert!(world.exact_bounds().unwrap().max.abs_diff_eq(dvec3(6.0, 1.0, 0.0), 1e-6));
    for (x, part) in [(0.5, 0), (2.5, 1)] {
        let hit = world.cast(&down_at(x, 0.25), &Picture::default(), &MaterialOverrides::default()).unwrap();
        assert_eq!(hit.part, part);
        assert!(hit.point.abs_diff_eq(dvec3(x, 0.25, 0.0), 1e-6));
    }
}

#[test]
fn a_very_deep_tree_of_nodes_named_alike_is_placed_and_hidden() {
    const DEPTH: usize = 100_000;
    let nodes = (0..DEPTH).map(|index| node("link", index.checked_sub(1), Some(0), along_x(1.0))).collect();
    let mut scene = scene_of(nodes, vec![mesh("", &format!("{CORNERS}f 1 2 3\n"))]);
    assert_eq!(scene.bounds().unwrap().max.x, DEPTH as f64 + 1.0);
    scene.hide(&["link".to_owned()]);
    assert_eq!(scene.bounds(), None);
}
