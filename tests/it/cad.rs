//! Parts as CAD programs export them.

use std::fmt::Write;

use glam::{DVec2, DVec3, dvec2};

use crate::support::{Folder, count};

/// A convex outline in x and y, anticlockwise, drawn out along z from 0 to `length`.
fn prism(outline: &[DVec2], length: f64) -> Vec<[DVec3; 3]> {
    let mut triangles = Vec::new();
    for (index, &from) in outline.iter().enumerate() {
        let to = outline[(index + 1) % outline.len()];
        triangles.push([from.extend(0.0), to.extend(0.0), to.extend(length)]);
        triangles.push([from.extend(0.0), to.extend(length), from.extend(length)]);
        if index > 0 && index + 1 < outline.len() {
            triangles.push([outline[0], from, to].map(|corner| corner.extend(length)));
            triangles.push([outline[0], to, from].map(|corner| corner.extend(0.0)));
        }
    }
    triangles
}

fn folder_with(triangles: &[[DVec3; 3]]) -> Folder {
    let mut text = "solid part\n".to_owned();
    for corners in triangles {
        text += "facet normal 0 0 0\nouter loop\n";
        for DVec3 { x, y, z } in corners {
            writeln!(text, "vertex {x:e} {y:e} {z:e}").unwrap();
        }
        text += "endloop\nendfacet\n";
    }
    let folder = Folder::new();
    folder.write("m.stl", text + "endsolid\n");
    folder
}

#[test]
fn corners_that_differ_by_rounding_are_one_and_a_real_gap_stays_open() {
    for scale in [1e-3, 1.0, 1e3] {
        let outline = [dvec2(0.0, 0.0), dvec2(2.0, 0.0), dvec2(2.0, 3.0), dvec2(0.0, 3.0)].map(|corner| corner * scale);
        let shaken = |by: f64| {
            let mut triangles = prism(&outline, 4.0 * scale);
            for (index, corner) in triangles.as_flattened_mut().iter_mut().enumerate() {
                corner[index % 3] += (index % 5) as f64 * by * scale;
            }
            folder_with(&triangles)
        };
        for by in [1e-16, 3e-7] {
            let folder = shaken(by);
            let volume = folder.json("info m.stl --topology")["volume"].as_f64().unwrap();
            assert!((volume / scale.powi(3) - 24.0).abs() < 1e-3, "{volume}");
            let cut = folder.render(&format!("m.stl --size 32 --view front --shading unlit --section 0,0,1,{scale}"));
            assert!(count(&cut, |[red, _, blue, _]| red > 200 && blue < 100) > 200, "no cap");
        }
        assert!(shaken(1e-3).json("info m.stl --topology")["volume"].is_null());
    }
}

/// Seen from above, how many degrees the normal leans toward +x at each of these x, halfway along a prism of length 10.
fn leans<const N: usize>(triangles: &[[DVec3; 3]], places: [f64; N]) -> [f64; N] {
    let folder = folder_with(triangles);
    places.map(|x| {
        let camera = format!("--size 1 --eye {x},50,5.1 --target {x},0,5.1 --up 0,0,-1 --height 0.01");
        let normal = &folder.json(&format!("trace m.stl {camera} --pixel 0,0"))["fragments"][0]["normal"];
        normal[0].as_f64().unwrap().asin().to_degrees()
    })
}

fn arc(centre: DVec2, radius: f64, degrees: impl Iterator<Item = i32>) -> impl Iterator<Item = DVec2> {
    degrees.map(move |degrees| centre + DVec2::from_angle(f64::from(degrees).to_radians()) * radius)
}

#[track_caller]
fn assert_near<const N: usize>(found: [f64; N], expected: [f64; N], tolerance: f64) {
    assert!(found.iter().zip(expected).all(|(a, b)| (a - b).abs() < tolerance), "{found:?}");
}

#[test]
fn a_flat_face_and_its_chamfer_stay_flat() {
    let drop = 30f64.to_radians().tan();
    let outline = [dvec2(0.0, 0.0), dvec2(10.0, 0.0), dvec2(10.0, 5.0 - drop), dvec2(9.0, 5.0), dvec2(0.0, 5.0)];
    assert_near(leans(&prism(&outline, 10.0), [4.0, 8.9, 9.1, 9.9]), [0.0, 0.0, 30.0, 30.0], 0.3);
}

#[test]
fn a_fillet_is_smooth_and_leaves_its_flat_face_flat() {
    for step in [30, 10] {
        let mut outline = vec![dvec2(0.0, 0.0), dvec2(10.0, 0.0)];
        outline.extend(arc(dvec2(9.0, 4.0), 1.0, (0..=90).step_by(step)));
        outline.push(dvec2(0.0, 5.0));
        let mut triangles = prism(&outline, 10.0);
        assert_near(leans(&triangles, [4.0, 8.9, 9.05, 9.5]), [0.0, 0.0, 3.0, 30.0], 1.0);

        // The same beside so many small faces that only the large ones are looked at.
        let specks =
            (0..21_000).map(|index| DVec3::new(f64::from(index % 150), f64::from(index / 150), 0.0) * 0.02 + 1.0);
        triangles.extend(specks.map(|corner| [corner, corner + DVec3::X * 0.01, corner + DVec3::Y * 0.01]));
        assert_near(leans(&triangles, [4.0, 8.9, 9.05, 9.5]), [0.0, 0.0, 3.0, 30.0], 1.0);
    }
}

#[test]
fn a_coarse_cylinder_stays_round() {
    let outline: Vec<DVec2> = arc(DVec2::ZERO, 5.0, (0..360).step_by(30)).collect();
    assert_near(leans(&prism(&outline, 10.0), [0.05, 2.45, 2.55]), [0.6, 29.4, 30.8], 1.0);
}

#[test]
fn a_fillet_of_uneven_steps_is_smooth() {
    let mut outline = vec![dvec2(-20.0, 0.0), dvec2(10.0, 0.0)];
    outline.extend(arc(dvec2(9.0, 4.0), 1.0, [0, 20, 30, 50, 60, 80, 90].into_iter()));
    outline.push(dvec2(-20.0, 5.0));
    // On each side of the corner at 60°.
    let [before, after] = leans(&prism(&outline, 10.0), [9.495, 9.505]);
    assert!((after - before).abs() < 1.5, "{before} and {after}");
}

#[test]
fn a_tube_of_uneven_faces_has_no_seams() {
    // Its faces are wide or narrow, and long or, where it tapers, short. The slab makes them all small.
    let outline: Vec<DVec2> = arc(DVec2::ZERO, 1.0, (0..360).step_by(30).flat_map(|at| [at, at + 5])).collect();
    let mut triangles = prism(&[dvec2(-99.0, -99.0), dvec2(99.0, -99.0), dvec2(0.0, -9.0)], 10.0);
    for (start, length, taper) in [(-11.0, 11.0, 0.0), (0.0, 5.0, 0.04)] {
        let place = |corner: DVec3| (corner.truncate() * (1.0 - corner.z * taper)).extend(corner.z + 5.11);
        let walls = prism(&outline, length).into_iter().filter(|[a, b, c]| a.z != b.z || a.z != c.z);
        triangles.extend(walls.map(|corners| corners.map(|corner| place(corner + DVec3::Z * start))));
    }
    // On each side of the corner at 60°, where faces meet that lean by 27.5° and 42.5°.
    assert_near(leans(&triangles, [0.499, 0.501]), [35.0, 35.0], 1.0);
}
