use std::collections::HashMap;

use glam::{DVec3, Vec2, dvec3};

use super::*;
use crate::geometry::{Faces, Mesh, PackedNormal};

const SIDE: u32 = 96;

fn mesh_of(positions: Vec<DVec3>, corners: Vec<u32>) -> Mesh {
    let normals = vec![PackedNormal::NONE; positions.len()];
    Mesh { positions: positions.into(), normals, faces: Faces::with_storage(corners), ..Mesh::default() }
}

/// A grid of squares, with its vertices where `position_at` puts them.
fn grid(position_at: impl Fn(u32, u32) -> DVec3) -> Mesh {
    let mut positions = Vec::new();
    let mut corners = Vec::new();
    for y in 0..=SIDE {
        for x in 0..=SIDE {
            let vertex = positions.len() as u32;
            positions.push(position_at(x, y));
            if x < SIDE && y < SIDE {
                corners.extend([0, 1, SIDE + 2, 0, SIDE + 2, SIDE + 1].map(|step| vertex + step));
            }
        }
    }
    mesh_of(positions, corners)
}

fn sheet() -> Mesh {
    grid(|x, y| dvec3(x.into(), y.into(), 0.0))
}

/// It is closed only by equal coordinates, as along a seam.
fn torus() -> Mesh {
    grid(|x, y| {
        let [around, through] = [x, y].map(|step| f64::from(step % SIDE) / f64::from(SIDE) * std::f64::consts::TAU);
        let reach = 3.0 + through.cos();
        dvec3(reach * around.cos(), reach * around.sin(), through.sin())
    })
}

/// Every triangle gets positions of its own, with its own normal.
fn faceted_soup(mesh: &Mesh) -> Mesh {
    let positions: Vec<DVec3> = mesh.faces.corners.iter().map(|&vertex| mesh.position(vertex)).collect();
    let mut soup = mesh_of(positions, (0..mesh.faces.corners.len() as u32).collect());
    let normal = |corners: &[u32; 3]| [PackedNormal::new(mesh.area_vector(corners).as_vec3a()); 3];
    soup.normals = mesh.triangles().iter().flat_map(normal).collect();
    soup
}

fn middle_of(mesh: &Mesh, corners: &[u32]) -> DVec3 {
    corners.iter().map(|&vertex| mesh.position(vertex)).sum::<DVec3>() / 3.0
}

fn runs_by(mesh: &Mesh, run_at: impl Fn(DVec3) -> usize) -> RunMap {
    let mut runs = RunMap::default();
    for corners in mesh.triangles() {
        runs.push(run_at(middle_of(mesh, corners)), 1);
    }
    runs
}

fn build(mesh: &Mesh, run_at: impl Fn(DVec3) -> usize) -> Hierarchy {
    triangle_hierarchy(mesh, &runs_by(mesh, run_at), &mesh.bounds_of(&mesh.faces.corners))
}

/// Each element's run and vertices.
fn elements_of(mesh: &Mesh, hierarchy: &Hierarchy, clusters: &[u32]) -> Vec<(usize, Vec<u32>)> {
    let mut runs = Vec::new();
    let mut indices = Vec::new();
    for &number in clusters {
        let cluster = &hierarchy.clusters()[number as usize];
        hierarchy.extend_indices(mesh, cluster, &mut indices);
        for span in hierarchy.spans(cluster) {
            runs.extend(std::iter::repeat_n(span.run as usize, span.element_count as usize));
        }
    }
    runs.into_iter().zip(indices.chunks(hierarchy.primitive().corners()).map(<[u32]>::to_vec)).collect()
}

/// Cuts that mix many levels: each has one more group open, of any level.
fn mixed_cuts(hierarchy: &Hierarchy) -> Vec<Vec<u32>> {
    let mut refinement = Refinement::new(hierarchy, Cluster::element_count);
    let mut cuts = vec![refinement.clusters()];
    for step in 1..12 {
        assert!(refinement.try_open((step * 7919 % hierarchy.groups().len()) as u32, usize::MAX));
        let clusters = refinement.clusters();
        assert_eq!(Cut { hierarchy, clusters: &clusters, level: None }.element_count(), refinement.cost());
        cuts.push(clusters);
    }
    cuts
}

fn coarsest_count(hierarchy: &Hierarchy) -> usize {
    hierarchy.levels().last().unwrap().element_count
}

#[test]
fn every_cut_of_a_closed_mesh_is_watertight_even_as_a_soup_or_with_seams() {
    let mut with_seams = torus();
    with_seams.uvs = (0..with_seams.positions.len()).map(|vertex| Vec2::splat(vertex as f32)).collect();
    for mesh in [torus(), faceted_soup(&torus()), with_seams] {
        let hierarchy = build(&mesh, |point| usize::from(point.x > point.z));
        assert!(coarsest_count(&hierarchy) < 300, "{}", coarsest_count(&hierarchy));
        for clusters in mixed_cuts(&hierarchy) {
            let mut balance: HashMap<_, i32> = HashMap::new();
            let mut volume = 0.0;
            for (_, corners) in elements_of(&mesh, &hierarchy, &clusters) {
                volume += mesh.area_vector(&corners).dot(mesh.position(corners[0])) / 6.0;
                for side in 0..3 {
                    let [from, to] =
                        [side, (side + 1) % 3].map(|at| mesh.position(corners[at]).to_array().map(f64::to_bits));
                    *balance.entry((from.min(to), from.max(to))).or_default() += from.cmp(&to) as i32;
                }
            }
            assert!(balance.values().all(|&uses| uses == 0));
            // One skin, and not none or two. The torus holds 59.
            assert!((20.0..62.0).contains(&volume), "{volume}");
        }
    }
}

#[test]
fn a_step_that_costs_too_much_changes_nothing() {
    let hierarchy = build(&torus(), |_| 0);
    let mut refinement = Refinement::new(&hierarchy, Cluster::element_count);
    let coarsest = refinement.clusters();
    assert!(!refinement.try_open(0, 100));
    assert_eq!((refinement.clusters(), refinement.cost()), (coarsest, coarsest_count(&hierarchy)));
}

#[test]
fn each_run_keeps_its_own_ground() {
    let run_at = |point: DVec3| (point.x as usize / 24 + point.y as usize / 24) % 2;
    let mesh = sheet();
    let hierarchy = build(&mesh, run_at);
    let fine_levels = hierarchy.levels().iter().filter(|level| level.element_count > 500);
    assert!(fine_levels.clone().count() > 4);
    for level in fine_levels {
        let mut areas = [0.0; 2];
        for (run, corners) in elements_of(&mesh, &hierarchy, &level.clusters) {
            let area = mesh.area_vector(&corners).z / 2.0;
            assert!(area == 0.0 || run_at(middle_of(&mesh, &corners)) == run);
            areas[run] += area;
        }
        assert_eq!(areas, [f64::from(SIDE * SIDE / 2); 2]);
    }
}

#[test]
fn many_small_runs_still_get_simpler() {
    let mesh = sheet();
    let hierarchy = build(&mesh, |point| point.y as usize * SIDE as usize + point.x as usize);
    let level = hierarchy.levels().iter().find(|level| level.element_count <= 4000).unwrap();
    let mut area = 0.0;
    for (run, corners) in elements_of(&mesh, &hierarchy, &level.clusters) {
        let square = dvec3(f64::from(run as u32 % SIDE), f64::from(run as u32 / SIDE), 0.0);
        assert!(corners.iter().all(|&vertex| mesh.position(vertex).distance(square) < 10.0));
        area += mesh.area_vector(&corners).z / 2.0;
    }
    assert!(area > f64::from(SIDE * SIDE) * 0.94, "{area}");
}

#[test]
fn the_two_sides_of_a_crease_keep_their_own_normals() {
    let roof = faceted_soup(&grid(|x, y| dvec3(x.into(), y.into(), x.abs_diff(SIDE / 2).into())));
    let hierarchy = build(&roof, |_| 0);
    let level = hierarchy.levels().iter().find(|level| level.element_count <= 1000).unwrap();
    for (_, corners) in elements_of(&roof, &hierarchy, &level.clusters) {
        let Some(own) = roof.area_vector(&corners).as_vec3a().try_normalize() else { continue };
        assert!(corners.iter().all(|&vertex| roof.normals[vertex as usize].vector().dot(own).abs() > 0.99));
    }
}

#[test]
fn triangles_that_share_nothing_or_have_no_size_come_to_an_end() {
    let mut scattered = faceted_soup(&torus());
    let nudged = |index: usize| scattered.positions.at(index) + DVec3::Z * (index as f64).sin() * 0.01;
    scattered.positions = (0..scattered.positions.len()).map(nudged).collect();
    for mesh in [scattered, grid(|_, _| DVec3::ONE), grid(|x, _| DVec3::X * f64::from(x))] {
        assert!(coarsest_count(&build(&mesh, |_| 0)) <= 1000);
        let rough = rough_hierarchy(&mesh, &runs_by(&mesh, |_| 0), &mesh.bounds_of(&mesh.faces.corners));
        assert!(coarsest_count(&rough) <= 1000 && !rough.reaches_exact());
    }
}

#[test]
fn every_level_of_a_cloud_is_even_whatever_the_order_of_its_file() {
    let mut cloud = sheet();
    let count = cloud.positions.len();
    cloud.points = (0..count).map(|index| (index * 7919 % count) as u32).collect();
    let mut runs = RunMap::default();
    runs.push(0, count);
    let hierarchy = point_hierarchy(&cloud, &runs, &cloud.bounds_of(&cloud.points));
    let points_of = |clusters: &[u32]| -> Vec<u32> {
        elements_of(&cloud, &hierarchy, clusters).into_iter().map(|(_, vertices)| vertices[0]).collect()
    };
    let mut all = points_of(&hierarchy.levels()[0].clusters);
    all.sort_unstable();
    assert!(all.into_iter().eq(0..count as u32));
    for level in &hierarchy.levels()[1..] {
        let spacing = (count as f64 / level.element_count as f64).sqrt();
        assert!((0.7..1.6).contains(&(level.error / spacing)), "{} for {spacing}", level.error);
        let kept = points_of(&level.clusters);
        for place in (0..count as u32).step_by(31).map(|vertex| cloud.position(vertex)) {
            assert!(kept.iter().any(|&vertex| cloud.position(vertex).distance(place) < 2.0 * spacing));
        }
    }
}
