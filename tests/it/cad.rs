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
