//! The arrays of normals and of part ids.

use frusta::{IdMap, Renderer};
use glam::{DVec3, Vec3};
use image::{Rgba, RgbaImage};

use crate::support::*;

const OUTPUTS: &str = "-o out.png --depth-out d.npy --normals-out n.npy --ids-out i.npy";
/// Two parts of one material, side by side. The right one's normal is not its face's.
const HALVES: &str = "v -1 -1 0\nv 0 -1 0\nv 0 0.5 0\nv -1 0.5 0\nv 1 -1 0\nv 1 0.5 0\nvn 0.6 0 0.8\n\
    g left\nf 1 2 3 4\ng right\nf 2//1 5//1 6//1 3//1\n";

fn words(folder: &Folder, name: &str, header: &str) -> Vec<u32> {
    let bytes = folder.read(name);
    let found = String::from_utf8_lossy(&bytes[..128]);
    assert!(found.contains(header), "{found}");
    bytes[128..].as_chunks().0.iter().map(|word| u32::from_le_bytes(*word)).collect()
}

fn normals(folder: &Folder, header: &str) -> Vec<Vec3> {
    words(folder, "n.npy", header).as_chunks().0.iter().map(|bits| Vec3::from(bits.map(f32::from_bits))).collect()
}

#[test]
fn each_pixel_has_its_part_and_its_normal() {
    let folder = Folder::with(HALVES);
    folder.ok(&format!("render m.obj {FACING} --shading flat {OUTPUTS}"));
    let ids = words(&folder, "i.npy", "'<u4', 'fortran_order': False, 'shape': (64, 64)");
    let normals = normals(&folder, "'<f4', 'fortran_order': False, 'shape': (64, 64, 3)");
    for (x, y, id, normal) in [(9, 15, 0, Vec3::ZERO), (31, 16, 1, Vec3::Z), (32, 16, 2, Vec3::new(0.6, 0.0, 0.8))] {
        assert_eq!(ids[y * 64 + x], id);
        assert!(normals[y * 64 + x].abs_diff_eq(normal, 2e-3), "{}", normals[y * 64 + x]);
    }
}

#[test]
fn ids_run_on_through_several_models_and_a_cap_has_its_own() {
    let folder = Folder::with(HALVES);
    folder.write("cube.obj", cube(DVec3::new(0.0, 0.75, 0.0), 0.2));
    let view = format!("render m.obj cube.obj --together {FACING} --projection orthographic {OUTPUTS}");
    for (more, id) in [("", 3), ("--section 0,0,1,0.1", IdMap::CAP)] {
        folder.ok(&format!("{view} {more}"));
        let ids = words(&folder, "i.npy", "u4");
        assert_eq!([ids[8 * 64 + 32], ids[40 * 64 + 10], ids[40 * 64 + 50]], [id, 1, 2]);
        assert!(normals(&folder, "f4")[8 * 64 + 32].abs_diff_eq(Vec3::Z, 1e-5));
    }
}

#[test]
fn the_arrays_cover_what_the_depth_map_covers() {
    let marks = "g marks\nv -2 0 0\nv 2 2 0\nv 0 -2 0\nl -3 -2\np -1\n";
    let folder = Folder::with(format!("{SQUARE}g box\n{}{marks}", cube(DVec3::new(2.0, 0.0, 0.0), 0.5)));
    let holes =
        RgbaImage::from_fn(64, 64, |x, y| Rgba([200, 200, 200, if (x / 5 + y / 3) % 2 == 0 { 0 } else { 255 }]));
    holes.save(folder.path("t.png")).unwrap();
    for more in [
        "--size 97x64",
        "--size 97x64 --layout quad --line-width 3",
        "--size 97x64 --stereo side-by-side --interpolation affine",
        "--size 97x64 --section 0,1,0,0.2 --supersample 2",
        "--size 20000x40",
    ] {
        folder.ok(&format!("render m.obj --texture t.png --alpha cutout {more} {OUTPUTS}"));
        let depths = words(&folder, "d.npy", "f4");
        let ids = words(&folder, "i.npy", "u4");
        let normals = normals(&folder, "f4");
        assert!([0, 1, 2, 3].iter().all(|id| ids.contains(id)), "{more}");
        for (pixel, &depth) in depths.iter().enumerate() {
            assert_eq!(ids[pixel] != 0, depth != 0, "{more}");
            let length = if depth == 0 { 0.0 } else { 1.0 };
            assert!((normals[pixel].length() - length).abs() < 1e-5, "{more}: {}", normals[pixel]);
        }
    }
}

#[test]
fn the_library_gives_the_same_files() {
    let folder = Folder::with(HALVES);
    folder.ok(&format!("render m.obj --size 40x30 {OUTPUTS}"));
    let mut loaded = frusta::load(folder.path("m.obj")).unwrap();
    loaded.settings.size = [40, 30];
    let mut renderer = Renderer::new().unwrap();
    renderer.render_normals(&loaded.scene, &loaded.settings).unwrap().save(folder.path("own-n.npy")).unwrap();
    renderer.render_ids(&loaded.scene, &loaded.settings).unwrap().save(folder.path("own-i.npy")).unwrap();
    assert!(folder.read("own-n.npy") == folder.read("n.npy"));
    assert!(folder.read("own-i.npy") == folder.read("i.npy"));
}

#[test]
fn arrays_are_named_as_depth_maps_are() {
    let folder = Folder::with(HALVES);
    folder.write("b.obj", TRIANGLE);
    folder.ok("render m.obj b.obj --size 8x8 --frames 2 -o p/ --normals-out n/ --ids-out i/{name}.npy");
    for name in ["n", "i"] {
        assert_eq!(folder.list(name), ["b-0000.npy", "b-0001.npy", "m-0000.npy", "m-0001.npy"]);
    }
    let clash = folder.run("render m.obj -o out.png --normals-out a.npy --ids-out a.npy");
    clash.fails(2, &["--normals-out contradicts --ids-out"]);
}
