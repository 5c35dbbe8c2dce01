//! What lies in front: doubled faces, translucent layers, the caps of sections, and what must not alter data.

use glam::{DVec3, dvec3};
use image::RgbaImage;

use crate::support::*;

const FRONT: &str = "--eye 0,0,20 --target 0,0,0 --height 4 --size 80x80";
const RED_AND_BLUE: &str = "newmtl red\nKd 1 0 0\nnewmtl blue\nKd 0 0 1\n";

fn polygon(material: &str, corners: &[DVec3]) -> String {
    let vertices: String = corners.iter().map(|DVec3 { x, y, z }| format!("v {x} {y} {z}\n")).collect();
    let indices: String = (1..=corners.len()).rev().map(|back| format!(" -{back}")).collect();
    format!("usemtl {material}\n{vertices}f{indices}\n")
}

/// Over -2..2, with its z at the left and right edges.
fn pane(material: &str, left: f64, right: f64) -> String {
    polygon(
        material,
        &[dvec3(-2.0, -2.0, left), dvec3(2.0, -2.0, right), dvec3(2.0, 2.0, right), dvec3(-2.0, 2.0, left)],
    )
}

fn model(library: &str, faces: &str) -> Folder {
    let folder = Folder::with(format!("mtllib m.mtl\n{faces}"));
    folder.write("m.mtl", library);
    folder
}

fn on_each_back_end(folder: &Folder, line: &str, check: impl Fn(&RgbaImage)) {
    let back_ends: &[&str] = if cfg!(target_os = "linux") { &["vulkan", "gl"] } else { &["vulkan,metal,dx12"] };
    for back_end in back_ends {
        let mut command = folder.command(&format!("render m.obj {line} -o out.png"));
        Ran::from(command.env("WGPU_BACKEND", back_end).output().unwrap()).fails(0, &[]);
        check(&folder.image("out.png"));
    }
}

fn srgb(linear: DVec3) -> [u8; 3] {
    let encode = |value: f64| if value < 0.0031308 { value * 12.92 } else { 1.055 * value.powf(1.0 / 2.4) - 0.055 };
    linear.to_array().map(|value| (encode(value) * 255.0).round() as u8)
}

#[test]
fn of_two_faces_back_to_back_the_one_that_faces_the_camera_wins() {
    let [a, b, c, d] = [dvec3(-1.0, -1.0, 0.3), dvec3(1.0, -1.0, -0.1), dvec3(1.0, 1.0, -0.3), dvec3(-1.0, 1.0, 0.1)];
    let front = polygon("red", &[a, b, c, d]);
    // The second back is cut along the other diagonal.
    for back in [polygon("blue", &[c, b, a, d]), polygon("blue", &[d, c, b]) + &polygon("blue", &[b, a, d])] {
        for faces in [format!("{front}{back}"), format!("{back}{front}")] {
            let folder = model(RED_AND_BLUE, &faces);
            for (flags, colour) in [("--azimuth 40", [255, 0, 0]), ("--azimuth 150 --scale -1,1,1", [0, 0, 255])] {
                let line = format!("{flags} --elevation 20 --size 60x60 --shading unlit --background transparent");
                on_each_back_end(&folder, &line, |image| {
                    assert!(count(image, |pixel| pixel[3] == 255) > 500);
                    assert_eq!(count(image, |pixel| pixel[3] == 255 && pixel[..3] != colour), 0, "{flags}");
                });
            }
        }
    }
    let glass = model(&RED_AND_BLUE.replace("\nKd", "\nd 0.5\nKd"), &(front + &polygon("blue", &[d, c, b, a])));
    assert_colour(&glass.render(&format!("m.obj {FRONT} --shading unlit --background 000000")), [40, 40], [188, 0, 0]);
}

#[test]
fn twelve_crossing_panes_blend_in_the_right_order_in_every_pixel() {
    let colour = |index: usize| DVec3::AXES[index % 3];
    let ends = |index: usize| [(index * 5 % 12) as f64 * 0.1, (index * 7 % 12) as f64 * -0.1 + 1.13];
    let mut library = String::new();
    let mut faces = String::new();
    for index in 0..12 {
        let DVec3 { x, y, z } = colour(index);
        library += &format!("newmtl m{index}\nKd {x} {y} {z}\nd 0.3\n");
        faces += &pane(&format!("m{index}"), ends(index)[0], ends(index)[1]);
    }
    let folder = model(&library, &faces);
    for samples in [1, 4] {
        let line = format!("{FRONT} --shading unlit --background ffffff --samples {samples}");
        on_each_back_end(&folder, &line, |image| {
            let mut checked = 0;
            for x in 0..80 {
                let along = (f64::from(x) + 0.5) / 80.0;
                let z = |index: usize| ends(index)[0] * (1.0 - along) + ends(index)[1] * along;
                let mut order: Vec<usize> = (0..12).collect();
                order.sort_by(|&a, &b| z(a).total_cmp(&z(b)));
                if order.windows(2).all(|pair| z(pair[1]) - z(pair[0]) > 5e-4) {
                    let blend = order.iter().fold(DVec3::ONE, |behind, &index| behind.lerp(colour(index), 0.3));
                    (0..80).for_each(|y| assert_colour(image, [x, y], srgb(blend)));
                    checked += 1;
                }
            }
            assert!(checked > 60);
        });
    }
}

#[test]
fn translucent_models_that_cross_blend_by_pixel_and_hide_behind_opaque_ones() {
    let library = format!("{}newmtl wall\nKd 0 1 0\n", RED_AND_BLUE.replace("\nKd", "\nd 0.5\nKd"));
    let wall =
        polygon("wall", &[dvec3(-2.0, 1.0, 0.0), dvec3(2.0, 1.0, 0.0), dvec3(2.0, 2.0, 0.0), dvec3(-2.0, 2.0, 0.0)]);
    let folder = model(&library, &(pane("red", 1.0, -1.0) + &wall));
    folder.write("n.obj", format!("mtllib m.mtl\n{}", pane("blue", -1.0, 1.0)));
    let image = folder.render(&format!("m.obj n.obj --together {FRONT} --shading unlit --background 000000"));
    assert_colour(&image, [20, 60], [188, 0, 137]);
    assert_colour(&image, [60, 60], [137, 0, 188]);
    assert_colour(&image, [20, 10], [188, 188, 0]);
    assert_colour(&image, [60, 10], [0, 188, 188]);
}

#[test]
fn a_section_caps_solids_that_overlap_or_touch_and_no_open_mesh() {
    let at = |x: f64, y: f64| cube(dvec3(x, y, 0.0), 0.25);
    let turned_face = at(-1.0, -1.0).replace("f -4 -3 -1 -2", "f -2 -1 -3 -4");
    let open = at(1.0, -1.0).replace("f -4 -3 -1 -2\n", "");
    let finned = at(0.0, -1.0) + "v 0.6 -0.6 -0.25\nv 0.6 -0.6 0.25\nf -7 -2 -1 -3\n";
    let shapes = [at(-1.0, 1.0), at(-0.8, 1.0), at(0.5, 1.0), at(1.0, 1.0), turned_face, open, finned];
    let folder = Folder::with(shapes.concat());
    // A pixel is a twentieth of a unit. The plane is z = 0.1 + 0.05 x.
    let line = format!("{FRONT} --section -0.05,0,1,0.1");
    let depth = folder.depth(&format!("m.obj {line}"));
    let capped = [[17, 20], [22, 20], [27, 20], [50, 20], [54, 20], [55, 20], [60, 20], [20, 60], [40, 60]];
    for [x, y] in capped {
        let expected = 20.0 - (0.1 + 0.05 * (x as f32 + 0.5 - 40.0) / 20.0);
        assert!((depth[y][x] - expected).abs() < 1e-4, "{} at {x},{y}", depth[y][x]);
    }
    assert!((depth[60][60] - 20.25).abs() < 1e-4 && depth[40][40] == 0.0);
    on_each_back_end(&folder, &format!("{line} --shading normals"), |image| {
        capped.iter().for_each(|&[x, y]| assert_colour(image, [x as u32, y as u32], [121, 128, 255]));
    });
    let verdict = folder.json(&format!("trace m.obj {line} --point -0.9,1,-0.1"))["verdict"].clone();
    assert!(verdict.as_str().unwrap().contains("cap"), "{verdict}");
    assert_eq!(folder.json(&format!("trace m.obj {line} --point 1,-1,-0.1"))["seen"], true);
}

#[test]
fn a_hollow_stays_open_and_a_far_plane_takes_nothing_from_a_cap() {
    let cavity = cube(DVec3::ZERO, -0.5);
    let folder = Folder::with(cube(DVec3::ZERO, 1.0) + &cavity);
    let depth = folder.depth(&format!("m.obj {FRONT} --section 0,0,1,0 --far 20.7"));
    assert!((depth[40][40] - 20.5).abs() < 1e-4 && (depth[40][25] - 20.0).abs() < 1e-4);
}

#[test]
fn a_plane_that_cuts_nothing_changes_nothing() {
    for shape in [cube(DVec3::ZERO, 1.0), cube(DVec3::ZERO, 1.0).replace("f -4 -3 -1 -2\n", "")] {
        let folder = Folder::with(shape);
        let plain = folder.render("m.obj --size 70x70");
        for section in ["0,0,1,5", "0,0,1,1"] {
            assert!(difference(&plain, &folder.render(&format!("m.obj --size 70x70 --section {section}"))) < 0.002);
        }
    }
}

#[test]
fn normals_and_depth_are_altered_by_neither_blending_nor_occlusion() {
    let crease = polygon("a", &[dvec3(-2.0, -2.0, 2.0), dvec3(0.0, -2.0, 0.0), dvec3(0.0, 2.0, 0.0)])
        + &polygon("a", &[dvec3(2.0, -2.0, 2.0), dvec3(0.0, 2.0, 0.0), dvec3(0.0, -2.0, 0.0)]);
    for shading in ["normals", "depth"] {
        let line = format!("m.obj {FRONT} --shading {shading}");
        let plain = model("newmtl a\n", &crease).render(&line);
        assert!(plain == model("newmtl a\nd 0.3\n", &crease).render(&line), "{shading}");
        assert!(plain == model("newmtl a\n", &crease).render(&format!("{line} --occlusion")), "{shading}");
    }
}

#[test]
fn occlusion_sees_through_glass_and_leaves_what_glows() {
    let library = "newmtl wall\nKd 0.8 0.8 0.8\nnewmtl glass\nKd 1 1 1\nd 0.3\nnewmtl lamp\nKd 0 0 0\nKe 0.8 0.6 0.2\n";
    let change = |left: &str, right: &str| {
        let folder = model(library, &(pane(left, 2.0, -2.0) + &pane(right, -2.0, 2.0)));
        let [plain, shaded] =
            ["", "--occlusion"].map(|flag| folder.render(&format!("m.obj {FRONT} --size 160x160 {flag}")));
        difference(&plain, &shaded)
    };
    assert!(change("wall", "wall") > 0.02);
    assert_eq!(change("wall", "glass"), 0.0);
    assert_eq!(change("lamp", "lamp"), 0.0);
}
