use std::f64::consts::TAU;
use std::fmt::Write;
use std::path::Path;

use glam::{DVec2, DVec3};
use proptest::prelude::*;

use super::parse::ParseOptions;
use super::read::read_with;
use crate::load::finder::Finder;
use crate::load::stream::Input;
use crate::load::{LoadError, Progress, Warning};
use crate::scene::{Model, Scene};
use crate::settings::tests::{point, seeded};

fn read(text: &[u8], options: ParseOptions) -> Result<(Model, Vec<Warning>), LoadError> {
    let path = Path::new("no such folder/model.obj");
    let progress = Progress::default();
    let input = Input::open(Box::new(text), 0, path, &progress).unwrap();
    let read = read_with(input, Finder::beside(path), options)?;
    Ok((read.model, read.warnings))
}

fn model(text: &str) -> Model {
    let (model, warnings) = read(text.as_bytes(), ParseOptions::default()).unwrap();
    assert_eq!(warnings, []);
    model
}

fn statement() -> impl Strategy<Value = String> {
    const NUMBER: &str = "(-?[0-9]{1,2}\\.[0-9]{1,9}|-?[0-9]|1,5|1e-2|nan|x)";
    const CORNER: &str = "(-?[1-6]|0|40)(/-?[0-3]|//-?[0-3]|/[1-2]/-?[1-2])?";
    let patterns = [
        format!("v( {NUMBER}){{3}}"),
        "v( [0-9]\\.[0-9]){3}( [01]){0,4}".to_owned(),
        format!("v[tn]( {NUMBER}){{1,3}}"),
        "f( [1-6]){3}".to_owned(),
        format!("f(( |\t| \\\\\n| \\\\ \r\n){CORNER}){{2,6}}"),
        format!("[lp]( {CORNER}){{1,3}}"),
        "([og]|usemtl) [a-c]?\\\\?|s (off|1|2)|# c:\\\\|#MRGB ff102030|what| |\\\\|".to_owned(),
    ];
    let lines = patterns
        .map(|pattern| proptest::string::string_regex(&format!("({pattern})(\n|\r\n|\r|\r\r\n| # c\n)")).unwrap());
    proptest::strategy::Union::new(lines)
}

fn polygon_file(outline: &[DVec2]) -> String {
    let mut text: String = outline.iter().map(|corner| format!("v {} {} 0\n", corner.x, corner.y)).collect();
    text.push('f');
    for index in 1..=outline.len() {
        write!(text, " {index}").unwrap();
    }
    text
}

/// The triangles must all wind as the outline does, and add up to its area.
fn assert_filled(outline: &[DVec2]) {
    let mesh = model(&polygon_file(outline)).mesh;
    let enclosed = mesh.area_vector(mesh.faces.get(0)).z;
    let covered: f64 = mesh.triangles().iter().map(|triangle| mesh.area_vector(triangle).z.abs()).sum();
    let signed: f64 = mesh.triangles().iter().map(|triangle| mesh.area_vector(triangle).z).sum();
    assert_eq!(mesh.triangles().len(), outline.len() - 2);
    assert!(
        (covered / enclosed.abs() - 1.0).abs() < 1e-6 && (signed / enclosed - 1.0).abs() < 1e-6,
        "{covered} of {enclosed}"
    );
}

fn star(radii: &[f64]) -> Vec<DVec2> {
    (0..)
        .zip(radii)
        .map(|(index, radius)| DVec2::from_angle(TAU * f64::from(index) / radii.len() as f64) * *radius)
        .collect()
}

#[test]
fn huge_polygons_are_filled_exactly() {
    let teeth = 20_000;
    let tooth = |index: i32| {
        [(0.0, 1.0), (0.0, 99.0), (1.0, 99.0), (1.0, 1.0)].map(|(x, y)| DVec2::new(f64::from(index) * 2.0 + x, y))
    };
    let comb: Vec<DVec2> =
        (0..teeth).flat_map(tooth).chain([DVec2::new(f64::from(teeth) * 2.0, 0.0), DVec2::NEG_X]).collect();
    assert_filled(&comb);
    assert_filled(&comb.iter().map(|corner| corner.perp()).collect::<Vec<_>>());
    let turn =
        |step: i32, inset: f64| DVec2::from_angle(f64::from(step) * 0.05) * (2.0 + f64::from(step) * 0.02 - inset);
    assert_filled(
        &(0..teeth).map(|step| turn(step, 0.0)).chain((0..teeth).rev().map(|step| turn(step, 1.0))).collect::<Vec<_>>(),
    );
}

#[test]
fn a_plate_with_many_keyholes_keeps_its_holes() {
    for holes in [1, 3, 500] {
        let hole = |index: i32| {
            let around = [(1, 0), (1, 1), (1, 2), (2, 2), (2, 1), (1, 1), (1, 0)];
            around.map(|(x, y)| DVec2::new(f64::from(index * 3 + x), f64::from(y)))
        };
        let width = f64::from(holes * 3);
        let rest = [(width, 0.0), (width, 3.0), (0.0, 3.0), (0.0, 0.0)].map(DVec2::from);
        assert_filled(&(0..holes).flat_map(hole).chain(rest).collect::<Vec<_>>());
    }
}

#[test]
fn normals_are_smooth_on_curves_sharp_at_creases_and_follow_smoothing_groups() {
    let roof = |rise: f64, groups: [&str; 2]| {
        let text = format!(
            "v -1 0 0\nv -1 0 1\nv 0 {rise} 1\nv 0 {rise} 0\nv 1 0 0\nv 1 0 1\n{}\nf 2 3 4\n{}\nf 4 3 6\n",
            groups[0], groups[1]
        );
        let mesh = model(&text).mesh;
        mesh.normals[mesh.faces.get(0)[1] as usize].vector().x.abs() < 0.01
    };
    assert!(roof(0.2, ["", ""]) && !roof(1.0, ["", ""]));
    assert!(roof(1.0, ["s 1", ""]) && !roof(0.2, ["s off", ""]) && !roof(0.2, ["s 1", "s 2"]));
    let seam = model("v -1 0 0\nv 0 .2 1\nv 0 .2 0\nv 0 .2 0\nv 0 .2 1\nv 1 0 0\nf 1 2 3\nf 4 5 6\n").mesh;
    assert_eq!(seam.normals[1], seam.normals[4]);
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn blocks_and_threads_do_not_change_the_result(lines in prop::collection::vec(statement(), 0..60), block in 1..90usize, threads in 1..5usize) {
        let text = lines.concat();
        let outcome = |options| read(text.as_bytes(), options).map(|(model, warnings)| format!("{:?}", (model.mesh, model.runs, model.parts, warnings)));
        prop_assert_eq!(outcome(ParseOptions { block_size: block, threads }), outcome(ParseOptions { block_size: 1 << 20, threads: 1 }));
    }

    #[test]
    fn quick_numbers_are_exactly_the_standard_librarys(word in "-?[0-9]{1,9}\\.[0-9]{1,10}(e-?[0-9])?") {
        let position = model(&format!("v {word} {word} {word}\n")).mesh.positions.at(0);
        prop_assert_eq!(position, DVec3::splat(word.parse().unwrap()));
    }

    #[test]
    fn clean_files_are_read_as_tobj_reads_them(
        points in prop::collection::vec(point(100.0), 8),
        faces in prop::collection::vec(prop::collection::vec((0..8i32, 0..8i32, 0..8i32), 3..7), 1..20),
        negative: bool,
    ) {
        let mut text = String::new();
        for DVec3 { x, y, z } in &points {
            writeln!(text, "v {x:.5} {y:.5} {z:.5}\nvt {y:.3} {x:.3}\nvn {z:.4} {x:.4} {y:.4}").unwrap();
        }
        let spell = |index: i32| if negative { index - 8 } else { index + 1 };
        for face in &faces {
            let corners: Vec<String> = face.iter().map(|&(v, t, n)| format!("{}/{}/{}", spell(v), spell(t), spell(n))).collect();
            writeln!(text, "f {}", corners.join(" ")).unwrap();
        }
        let (models, _) = tobj::load_obj_buf(&mut text.as_bytes(), &Default::default(), |_| Ok(Default::default())).unwrap();
        let converted = Scene::from_tobj(&models, &[], "model.obj").unwrap().scene;
        let (ours, theirs) = (read(text.as_bytes(), ParseOptions::default()).unwrap().0, &models[0].mesh);
        for mesh in [&ours.mesh, &converted.nodes()[0].model().unwrap().mesh] {
            prop_assert_eq!((mesh.faces.count(), mesh.faces.corners.len()), (faces.len(), theirs.indices.len()));
            for (corner, &vertex) in mesh.faces.corners.iter().enumerate() {
                let at = |values: &[_], indices: &[u32]| glam::Vec3::from(super::tobj_float::singles(values.as_chunks::<3>().0[indices[corner] as usize]));
                prop_assert!(mesh.position(vertex).as_vec3().abs_diff_eq(at(&theirs.positions, &theirs.indices), 1e-4));
                prop_assert!(mesh.normals[vertex as usize].vector().abs_diff_eq(at(&theirs.normals, &theirs.normal_indices).normalize().into(), 2e-3));
                prop_assert_eq!(mesh.uvs[vertex as usize], glam::Vec2::from(super::tobj_float::singles(theirs.texcoords.as_chunks::<2>().0[theirs.texcoord_indices[corner] as usize])));
            }
        }
    }

    #[test]
    fn concave_polygons_of_any_size_are_filled_exactly(radii in prop::collection::vec(0.2..3.0f64, 4..300), clockwise: bool) {
        let mut outline = star(&radii);
        if clockwise {
            outline.reverse();
        }
        assert_filled(&outline);
    }
}
