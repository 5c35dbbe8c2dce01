//! How textures and vertex values are sampled, on each back end and with each number of samples.

use std::fmt::Write as _;

use image::{Rgba, RgbaImage};

use crate::support::*;

const BACKENDS: &[&str] = if cfg!(target_os = "linux") { &["vulkan", "gl"] } else { &["vulkan,metal,dx12"] };
const FRONT: &str = "--view front --target 0,0,0 --height 2";
const LEAF: [u8; 4] = [20, 120, 40, 255];
const FILL: [u8; 4] = [255, 0, 255, 255];
const HOLE: [u8; 4] = [255, 0, 255, 0];

struct Shot {
    image: RgbaImage,
    samples: u32,
    label: String,
}

impl Shot {
    fn cover(&self) -> f64 {
        let sum: f64 = self.image.pixels().map(|pixel| f64::from(pixel[3])).sum();
        sum / 255.0 / self.image.pixels().len() as f64
    }

    /// Of every pixel that shows anything.
    #[track_caller]
    fn assert_colours_between(&self, low: [u8; 4], high: [u8; 4]) {
        let is_within = |pixel: [u8; 4], channel: usize| {
            (low[channel].saturating_sub(4)..=high[channel].saturating_add(4)).contains(&pixel[channel])
        };
        let wrong = count(&self.image, |pixel| pixel[3] > 0 && !(0..3).all(|channel| is_within(pixel, channel)));
        assert!(self.cover() > 0.0, "{}", self.label);
        assert_eq!(wrong, 0, "{}", self.label);
    }
}

fn shots(folder: &Folder, flags: &str) -> Vec<Shot> {
    let mut shots = Vec::new();
    for backend in BACKENDS {
        for samples in [1, 4] {
            let line = format!("render m.obj --shading unlit --background transparent --samples {samples} {flags}");
            let output = folder.command(&format!("{line} -o out.png")).env("WGPU_BACKEND", backend).output();
            let ran = Ran::from(output.unwrap());
            assert_eq!(ran.status, Some(0), "{}", ran.err);
            shots.push(Shot { image: folder.image("out.png"), samples, label: format!("{backend}: {line}") });
        }
    }
    shots
}

fn paint(folder: &Folder, name: &str, size: u32, texel: impl Fn(u32, u32) -> [u8; 4]) {
    RgbaImage::from_fn(size, size, |x, y| Rgba(texel(x, y))).save(folder.path(name)).unwrap();
}

fn square(material: &str) -> Folder {
    let folder = Folder::with(format!("mtllib m.mtl\nusemtl a\n{SQUARE}"));
    folder.write("m.mtl", format!("newmtl a\n{material}\n"));
    folder
}

/// A square whose texture has these holes, once by its own alpha and once by `map_d`.
fn cutouts(size: u32, is_there: impl Fn(u32, u32) -> bool) -> [Folder; 2] {
    let own = square("map_Kd t.png");
    paint(&own, "t.png", size, |x, y| if is_there(x, y) { LEAF } else { HOLE });
    let masked = square("map_Kd t.png\nmap_d d.png");
    paint(&masked, "t.png", size, |x, y| if is_there(x, y) { LEAF } else { FILL });
    paint(&masked, "d.png", size, |x, y| if is_there(x, y) { [255; 4] } else { [0, 0, 0, 255] });
    [own, masked]
}

#[test]
fn an_atlas_never_shows_its_fill() {
    let mut model = String::from("mtllib m.mtl\n");
    for chart in 0..16 {
        let column = f64::from(chart % 4);
        let row = f64::from(chart / 4);
        writeln!(model, "usemtl {}", ["a", "b"][chart as usize % 2]).unwrap();
        for [x, y] in [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]] {
            writeln!(model, "v {} {} 0", (column + x) / 2.0 - 1.0, (row + y) / 2.0 - 1.0).unwrap();
            writeln!(model, "vt {} {}", (column + 0.2 + x * 0.6) / 4.0, (row + 0.2 + y * 0.6) / 4.0).unwrap();
        }
        model.push_str("f -4/-4 -3/-3 -2/-2 -1/-1\n");
    }
    let folder = Folder::with(model);
    folder.write("m.mtl", "newmtl a\nmap_Kd t.png\nnewmtl b\nNs 5\nmap_Kd t.png\n");
    paint(
        &folder,
        "t.png",
        300,
        |x, y| if [x, y].iter().all(|at| (15..60).contains(&(at % 75))) { LEAF } else { FILL },
    );
    for flags in ["--size 600x600", "--size 40x40 --azimuth 70 --elevation 20", "--size 8x8"] {
        for shot in shots(&folder, flags) {
            shot.assert_colours_between(LEAF, LEAF);
        }
    }
}

#[test]
fn faces_whose_uvs_are_one_point_keep_their_palette_colour() {
    let folder = square("map_Kd t.png");
    let corners = "v -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\n";
    folder
        .write("m.obj", format!("mtllib m.mtl\nusemtl a\n{corners}vt .1 .5\nvt .9 .5\nf 1/1 2/1 3/1\nf 1/2 3/2 4/2\n"));
    paint(&folder, "t.png", 256, |x, _| if x < 128 { LEAF } else { FILL });
    for shot in shots(&folder, &format!("{FRONT} --size 32x32")) {
        assert_colour(&shot.image, [28, 28], [20, 120, 40]);
        assert_colour(&shot.image, [4, 4], [255, 0, 255]);
    }
}

#[test]
fn a_fence_keeps_its_cover_at_any_size() {
    for folder in cutouts(500, |x, _| x % 5 == 0) {
        for (size, tolerance) in [(300, 0.03), (40, 0.01), (5, 0.09)] {
            for shot in shots(&folder, &format!("{FRONT} --size {size}x{size}")) {
                assert!((shot.cover() - 0.2).abs() < tolerance, "{}: {}", shot.label, shot.cover());
                shot.assert_colours_between(LEAF, LEAF);
            }
        }
        let depths = folder.depth(&format!("m.obj {FRONT} --size 40x40")).concat();
        let hits = depths.iter().filter(|depth| depth.is_finite() && **depth > 0.0).count();
        assert!(hits.abs_diff(depths.len() / 5) < 20, "{hits}");
    }
}

#[test]
fn a_magnified_cutout_has_a_sharp_edge_and_no_rim() {
    for folder in cutouts(16, |x, _| x < 8) {
        for shot in shots(&folder, "--view front --target 0,0,0 --height 1 --roll 10 --size 100x100") {
            shot.assert_colours_between(LEAF, LEAF);
            assert!((shot.cover() - 0.5).abs() < 0.01, "{}: {}", shot.label, shot.cover());
            let partial = count(&shot.image, |pixel| pixel[3] > 0 && pixel[3] < 255);
            let expected = if shot.samples == 1 { 0..1 } else { 40..130 };
            assert!(expected.contains(&partial), "{}: {partial}", shot.label);
            for row in shot.image.rows() {
                assert!(row.map(|pixel| 255 - pixel[3]).is_sorted(), "{}", shot.label);
            }
        }
    }
}

#[test]
fn only_a_tiled_texture_meets_its_opposite_edge() {
    for (options, meets) in [("", false), ("-s 2 1", false), ("-s 1 2", true), ("-s 1 0.5 -o 0 0.5", false)] {
        let folder = square(&format!("map_Kd {options} t.png"));
        paint(&folder, "t.png", 4, |_, y| if y < 2 { LEAF } else { FILL });
        for shot in shots(&folder, &format!("{FRONT} --size 64x64")) {
            let top = shot.image.get_pixel(32, 0).0;
            assert_eq!(top[0] > 40, meets, "{options} {}: {top:?}", shot.label);
        }
    }
}

#[test]
fn colours_are_not_extrapolated_past_small_triangles() {
    const SIDE: u32 = 70;
    let mut model = String::new();
    for index in 0..SIDE * SIDE {
        let grey = if index.count_ones() % 2 == 0 { 0.4 } else { 0.6 };
        writeln!(model, "v {} {} 0 {grey} {grey} {grey}", index % SIDE, index / SIDE).unwrap();
        if index % SIDE > 0 && index >= SIDE {
            writeln!(model, "f {} {} {} {index}", index - SIDE, index - SIDE + 1, index + 1).unwrap();
        }
    }
    for shot in shots(&Folder::with(model), "--view front --roll 7 --size 60x60") {
        shot.assert_colours_between([102; 4], [153; 4]);
    }
}
