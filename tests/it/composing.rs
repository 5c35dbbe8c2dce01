//! Pictures made of many things: several files, hidden parts, many lights and many translucent triangles.

use std::fmt::Write;

use glam::{DVec3, dvec3};

use crate::support::*;

fn srgb_bytes(linear: DVec3) -> [u8; 3] {
    let encode = |value: f64| if value <= 0.003_130_8 { value * 12.92 } else { 1.055 * value.powf(1.0 / 2.4) - 0.055 };
    linear.to_array().map(|value| (encode(value) * 255.0).round() as u8)
}

/// A cube in one of four columns of a picture taken with `FACING`.
fn cube_in_column(column: u32) -> String {
    cube(DVec3::X * (f64::from(column) * 0.5 - 0.75), 0.2)
}

/// Which of those columns hold something, in both the picture and the depth map.
fn columns_drawn(folder: &Folder, line: &str) -> Vec<u32> {
    let depth = folder.depth(&format!("{line} {FACING}"));
    let picture = folder.image("out.png");
    let mut drawn = Vec::new();
    for column in 0..4 {
        let x = column * 16 + 8;
        let has_colour = picture.get_pixel(x, 32).0 != [0, 0, 0, 255];
        assert_eq!(has_colour, depth[32][x as usize] > 0.0, "{line}: column {column}");
        if has_colour {
            drawn.push(column);
        }
    }
    drawn
}

#[test]
fn hide_takes_away_a_part_an_object_or_a_node() {
    let [seat, leg, lamp, rug] = [0, 1, 2, 3].map(cube_in_column);
    let folder = Folder::with(format!("o chair\ng seat\n{seat}g leg\n{leg}o lamp\n{lamp}"));
    folder.write("rug.obj", rug);
    for (flags, expected) in [
        ("", &[0, 1, 2, 3][..]),
        ("--hide chair/leg", &[0, 2, 3]),
        ("--hide chair", &[2, 3]),
        ("--hide rug", &[0, 1, 2]),
        ("--hide chair --hide rug", &[2]),
    ] {
        let line = format!("m.obj --node name=\"rug\",model=\"rug.obj\" --strict {flags}");
        assert_eq!(columns_drawn(&folder, &line), expected, "{flags}");
    }
    folder.run("trace m.obj --vertex 1 --hide sofa").fails(0, &["warning", "nothing is named \"sofa\""]);
}

#[test]
fn together_draws_every_input_in_one_picture_where_its_file_puts_it() {
    let folder = Folder::with(cube_in_column(0));
    folder.write("more/a.obj", cube_in_column(1));
    folder.write("more/b.obj", cube_in_column(3));
    assert_eq!(columns_drawn(&folder, "m.obj more/b.obj --together"), [0, 3]);
    assert_eq!(columns_drawn(&folder, "m.obj more --together"), [0, 1, 3]);
    assert_eq!(folder.list(""), ["m.obj", "more", "out.npy", "out.png"]);
}

#[test]
fn each_of_eight_lights_adds_its_colour_by_lamberts_law() {
    let folder = Folder::with(format!("mtllib m.mtl\nusemtl chalk\n{SQUARE}"));
    folder.write("m.mtl", "newmtl chalk\nKd 1 1 1\nKs 0 0 0\n");
    let render = |lights: &str| folder.render(&format!("m.obj {FACING} --lighting headlight {lights}"));
    // The preset's ambient light is 0.1 from above, and 0.7 of that on an upright surface.
    let mut expected = DVec3::splat(0.07);
    let mut lights = String::new();
    for (kind, toward, channel) in [
        ("direction", dvec3(0.0, 0.0, 1.0), 0),
        ("direction", dvec3(3.0, 0.0, 4.0), 1),
        ("direction", dvec3(0.0, -4.0, 3.0), 2),
        ("direction", dvec3(1.0, 2.0, 2.0), 0),
        ("direction", dvec3(-2.0, 2.0, 1.0), 1),
        ("position", dvec3(0.0, 30.0, 40.0), 2),
        ("direction", dvec3(1.0, 0.0, -1.0), 0),
        ("direction", dvec3(-2.0, -3.0, 6.0), 1),
    ] {
        let colour = ["ff0000", "00ff00", "0000ff"][channel];
        let DVec3 { x, y, z } = toward;
        write!(lights, " --light {kind}=[{x},{y},{z}],colour=\"{colour}\",intensity=0.3").unwrap();
        expected[channel] += 0.3 * toward.normalize().z.max(0.0);
        assert_colour(&render(&lights), [32, 32], srgb_bytes(expected));
    }
    folder.run(&format!("render m.obj -o out.png {lights} --light direction=[0,0,1]")).fails(2, &["--light", "8"]);
}

/// Each pixel has a triangle of its own, red and blue by turns in depth, and a green pane lies amid them all. That is
/// too many changes of material to draw in exact order, so they are sorted into slabs.
#[test]
fn thousands_of_translucent_triangles_blend_in_order_of_depth() {
    const COUNT: i32 = 64 * 64;
    /// Within this many places of the pane, a triangle may share its slab.
    const SLAB: i32 = 16;
    // The odd multiplier shuffles the places, so that the file's order is of no help.
    let place_at = |x: u32, y: u32| (y * 64 + x) as i32 * 1021 % COUNT - COUNT / 2;
    let pixels = || (0..64).flat_map(|y| (0..64).map(move |x| (x, y)));

    let mut model = "mtllib m.mtl\nusemtl green\nv -2 -2 0\nv 9 -2 0\nv -2 9 0\nf 1 2 3\n".to_owned();
    for (x, y) in pixels() {
        let place = place_at(x, y);
        writeln!(model, "usemtl {}", if place % 2 == 0 { "red" } else { "blue" }).unwrap();
        for [right, down] in [[0.1, 0.9], [0.9, 0.9], [0.5, 0.1]] {
            let corner = dvec3(f64::from(x) + right - 32.0, 32.0 - f64::from(y) - down, f64::from(place) / 64.0) / 32.0;
            writeln!(model, "v {} {} {}", corner.x, corner.y, corner.z).unwrap();
        }
        model += "f -3 -2 -1\n";
    }
    let folder = Folder::with(model);
    folder.write("m.mtl", "newmtl red\nKd 1 0 0\nd .5\nnewmtl green\nKd 0 1 0\nd .5\nnewmtl blue\nKd 0 0 1\nd .5\n");

    for view in ["front", "back"] {
        let picture = folder.render(&format!("m.obj {FACING} --view {view} --shading unlit --samples 1"));
        for (x, y) in pixels() {
            let place = place_at(x, y);
            if place.abs() <= SLAB {
                continue;
            }
            let own = if place % 2 == 0 { DVec3::X } else { DVec3::Z };
            let is_before_pane = (place > 0) == (view == "front");
            let blend = if is_before_pane { own * 0.5 + DVec3::Y * 0.25 } else { own * 0.25 + DVec3::Y * 0.5 };
            let column = if view == "front" { x } else { 63 - x };
            assert_colour(&picture, [column, y], srgb_bytes(blend));
        }
    }
}
