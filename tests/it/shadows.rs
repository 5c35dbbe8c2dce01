//! Shadows and spot lights, held against ray casting.

use std::f64::consts::PI;
use std::fmt::Write as _;

use glam::{DVec3, DVec4, dvec3, dvec4};
use image::{Rgba, RgbaImage};
use serde_json::json;

use crate::support::{Folder, count, cube, difference};

const SIZE: u32 = 160;
/// Half the side of the floor, which fills the picture.
const REACH: f64 = 4.0;
const SUN: DVec4 = dvec4(0.9, 0.5, 1.0, 0.0);
const HIGH_LAMP: DVec4 = dvec4(3.0, 2.0, 8.0, 1.0);
/// Amid the blocks, so that it needs six maps.
const LOW_LAMP: DVec4 = dvec4(0.1, 0.2, 1.9, 1.0);
const HALF_BLOCK: f64 = 0.5;
/// Two stand on the floor, and one floats.
const BLOCKS: [DVec3; 3] = [dvec3(1.5, 1.0, 0.5), dvec3(-1.5, -0.5, 0.5), dvec3(0.5, -1.5, 1.0)];

/// Where the scene is put in the world.
#[derive(Clone, Copy)]
struct Stage {
    origin: DVec3,
    scale: f64,
}

const PLAIN: Stage = Stage { origin: DVec3::ZERO, scale: 1.0 };

impl Stage {
    fn place(self, point: DVec3) -> DVec3 {
        self.origin + point * self.scale
    }

    fn square(self, half: f64, height: f64) -> String {
        let mut text = "vt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\n".to_owned();
        for [x, y] in [[-half, -half], [half, -half], [half, half], [-half, half]] {
            let DVec3 { x, y, z } = self.place(dvec3(x, y, height));
            writeln!(text, "v {x} {y} {z}").unwrap();
        }
        text + "f -4/-4 -3/-3 -2/-2 -1/-1\n"
    }

    fn blocks(self) -> Folder {
        let blocks = BLOCKS.map(|centre| cube(self.place(centre), HALF_BLOCK * self.scale));
        Folder::with(self.square(REACH, 0.0) + &blocks.concat())
    }

    /// The flags for a picture from above, with no other light.
    fn lit_by(self, light: DVec4) -> String {
        let key = if light.w == 0.0 { "direction" } else { "position" };
        let vector = if light.w == 0.0 { light.truncate() } else { self.place(light.truncate()) };
        let DVec3 { x, y, z } = self.origin;
        let height = 2.0 * REACH * self.scale;
        format!(
            "m.obj --view front --projection orthographic --target={x},{y},{z} --height {height} --size {SIZE}x{SIZE} \
             --samples 1 --lighting none --light {key}=[{:?},{:?},{:?}]",
            vector.x, vector.y, vector.z
        )
    }
}

fn floor_point(x: u32, y: u32) -> DVec3 {
    let along = |pixel: u32| ((f64::from(pixel) + 0.5) / f64::from(SIZE) * 2.0 - 1.0) * REACH;
    dvec3(along(x), -along(y), 0.0)
}

/// The slab test.
fn meets_block(origin: DVec3, toward: DVec4) -> bool {
    let direction = toward.truncate() - origin * toward.w;
    BLOCKS.iter().any(|&centre| {
        let low = (centre - HALF_BLOCK - origin) / direction;
        let high = (centre + HALF_BLOCK - origin) / direction;
        low.min(high).max_element().max(0.0) < low.max(high).min_element().min(1.0 / toward.w)
    })
}

fn linear(pixel: &Rgba<u8>) -> f64 {
    (f64::from(pixel[1]) / 255.0).powf(2.2)
}

fn assert_matches_ray_casting(stage: Stage, light: DVec4) {
    let folder = stage.blocks();
    let open = folder.render(&stage.lit_by(light));
    let shadowed = folder.render(&format!("{} --shadows", stage.lit_by(light)));
    let mut both = 0.0;
    let mut either = 0.0;
    for (x, y, pixel) in shadowed.enumerate_pixels() {
        let point = floor_point(x, y);
        if meets_block(point, DVec4::Z) {
            continue;
        }
        let found = linear(pixel) < linear(open.get_pixel(x, y)) / 2.0;
        let expected = meets_block(point, light);
        both += f64::from(found && expected);
        either += f64::from(found || expected);
    }
    assert!(either > 200.0 && both / either > 0.95, "{both} of {either} for {light} at a scale of {}", stage.scale);
}

#[test]
fn shadows_overlap_those_of_ray_casting() {
    for light in [SUN, HIGH_LAMP, LOW_LAMP] {
        assert_matches_ray_casting(PLAIN, light);
    }
}

#[test]
fn shadows_are_the_same_at_any_scale_and_place() {
    let far_away = Stage { origin: dvec3(4e6, -3e6, 1e5), scale: 1.0 };
    for stage in [Stage { scale: 1e-4, ..PLAIN }, Stage { scale: 1e6, ..PLAIN }, far_away] {
        assert_matches_ray_casting(stage, SUN);
        assert_matches_ray_casting(stage, LOW_LAMP);
    }
}

#[test]
fn a_bare_floor_has_acne_only_without_the_bias() {
    let folder = Folder::with(PLAIN.square(REACH, 0.0));
    for light in [SUN, dvec4(1.0, 0.3, 0.08, 0.0), HIGH_LAMP, LOW_LAMP] {
        let flags = PLAIN.lit_by(light);
        let open = folder.render(&flags);
        assert_eq!(difference(&open, &folder.render(&format!("{flags} --shadows"))), 0.0, "{light}");
        assert!(difference(&open, &folder.render(&format!("{flags} --shadows --shadow-bias 0"))) > 0.1, "{light}");
    }
}

#[test]
fn a_shadow_starts_at_the_foot_of_its_caster() {
    let image = PLAIN.blocks().render(&format!("{} --shadows", PLAIN.lit_by(SUN)));
    // The pixels that touch the first block's left side.
    for y in 55..68 {
        assert!(image.get_pixel(99, y)[1] < 10 && image.get_pixel(100, y)[1] > 100, "{y}");
    }
}

#[test]
fn a_coarse_smooth_ball_does_not_shadow_itself() {
    const RINGS: u32 = 8;
    const AROUND: u32 = 16;
    let mut text = String::new();
    for index in 0..(RINGS + 1) * AROUND {
        let polar = f64::from(index / AROUND) / f64::from(RINGS) * PI;
        let azimuth = f64::from(index % AROUND) / f64::from(AROUND) * 2.0 * PI;
        let DVec3 { x, y, z } = dvec3(polar.sin() * azimuth.cos(), polar.cos(), polar.sin() * azimuth.sin()) * 3.5;
        writeln!(text, "v {x} {y} {z}\nvn {x} {y} {z}").unwrap();
    }
    for index in 0..RINGS * AROUND {
        let next = index - index % AROUND + (index + 1) % AROUND;
        let corners = [index, next, next + AROUND, index + AROUND].map(|corner| format!("{0}//{0}", corner + 1));
        writeln!(text, "f {}", corners.join(" ")).unwrap();
    }
    let folder = Folder::with(text);
    let flags = PLAIN.lit_by(dvec4(1.0, 0.45, 0.15, 0.0));
    let changed = difference(&folder.render(&flags), &folder.render(&format!("{flags} --shadows")));
    assert!(changed < 0.002, "{changed}");
}

/// The floor alone is in the picture. A sheet of this material, off to the side and above, shades a square of it.
fn shaded_pixels(material: &str, flags: &str) -> usize {
    let sheet = Stage { origin: DVec3::X * 8.0, scale: 1.0 }.square(2.0, 8.0);
    let folder = Folder::with(format!("mtllib m.mtl\n{}usemtl sheet\n{sheet}", PLAIN.square(REACH, 0.0)));
    folder.write("m.mtl", format!("newmtl sheet\nKd 1 1 1\n{material}\n"));
    let half_clear = RgbaImage::from_fn(64, 64, |x, _| Rgba([255, 255, 255, if x < 32 { 0 } else { 255 }]));
    half_clear.save(folder.path("holes.png")).unwrap();
    let image = folder.render(&format!("--shadows {}{flags}", PLAIN.lit_by(dvec4(1.0, 0.0, 1.0, 0.0))));
    count(&image, |pixel| pixel[1] < 125)
}

#[test]
fn only_what_stops_light_casts_a_shadow() {
    let whole = (SIZE * SIZE / 4) as usize;
    assert!(shaded_pixels("", "").abs_diff(whole) < whole / 20);
    assert!(shaded_pixels("map_Kd holes.png", "").abs_diff(whole / 2) < whole / 20);
    assert!(shaded_pixels("", " --section 1,0,0,8").abs_diff(whole / 2) < whole / 20);
    assert_eq!(shaded_pixels("d 0.2", ""), 0);
    assert_eq!(shaded_pixels("", ",shadow=false"), 0);
}

#[test]
fn a_spot_light_fills_its_cone_and_casts_shadows_in_it() {
    let folder = PLAIN.blocks();
    let flags = format!("{},aim=[0,0,-1],cone=25,inner-cone=24.9 --shadows", PLAIN.lit_by(dvec4(0.0, 0.0, 7.0, 1.0)));
    let mut wrong = 0;
    for (x, y, pixel) in folder.render(&flags).enumerate_pixels() {
        let point = floor_point(x, y);
        let is_lit = point.length() < 7.0 * 25f64.to_radians().tan() && !meets_block(point, dvec4(0.0, 0.0, 7.0, 1.0));
        wrong += u32::from(!meets_block(point, DVec4::Z) && is_lit != (pixel[1] > 130));
    }
    assert!(wrong < SIZE * SIZE / 100, "{wrong}");
    folder.run("render m.obj -o out.png --light direction=[0,0,1],aim=[0,0,1]").fails(2, &["position"]);
}

#[test]
fn a_files_light_is_used_and_never_blinds() {
    let render = |candela: f64, flags: &str| {
        let folder = Folder::with(PLAIN.square(REACH, 0.0));
        let light = json!({"type": "point", "color": [1, 0, 0], "intensity": candela});
        let file = json!({
            "asset": {"version": "2.0"},
            "extensions": {"KHR_lights_punctual": {"lights": [light]}},
            "buffers": [{"uri": "m.bin", "byteLength": 36}],
            "bufferViews": [{"buffer": 0, "byteLength": 36}],
            "accessors": [{"bufferView": 0, "componentType": 5126, "count": 3, "type": "VEC3"}],
            "materials": [{"pbrMetallicRoughness": {"metallicFactor": 0, "baseColorFactor": [0.5, 0.5, 0.5, 1]}}],
            "meshes": [{"primitives": [{"attributes": {"POSITION": 0}, "material": 0}]}],
            "nodes": [{"mesh": 0}, {"translation": [0, 0, 2], "extensions": {"KHR_lights_punctual": {"light": 0}}}],
            "scenes": [{"nodes": [0, 1]}],
        });
        folder.write("m.gltf", file.to_string());
        folder.write("m.bin", [-1f32, -1.0, 0.0, 1.0, -1.0, 0.0, 0.0, 1.0, 0.0].map(f32::to_le_bytes).concat());
        let image = folder.render(&format!("m.gltf --view front --size 33x33 --shading phong {flags}"));
        let [red, green, ..] = image.get_pixel(16, 16).0;
        linear(&Rgba([red; 4])) - linear(&Rgba([green; 4]))
    };
    // π candela, two units away, on a surface that reflects half.
    assert!((render(PI, "") - 0.125).abs() < 0.03);
    assert!((0.6..0.9).contains(&render(50_000.0, "")));
    assert!(render(PI, "--lighting headlight").abs() < 0.01);
}

#[test]
fn shadows_follow_a_cut_out_whose_file_is_written_again() {
    let square = |half: u32, y: u32| {
        format!("v -{half} {y} {half}\nv {half} {y} {half}\nv {half} {y} -{half}\nv -{half} {y} -{half}\n")
    };
    let folder = Folder::with(format!(
        "vt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\n{}{}f 1/1 2/1 3/1 4/1\nf 5/1 6/2 7/3 8/4\n",
        square(3, 0),
        square(1, 1)
    ));
    let path = folder.path("t.png");
    let scene = frusta::load(folder.path("m.obj")).unwrap().scene;
    let mut settings = frusta::Settings::default();
    settings.size = [64, 64];
    settings.camera.eye = Some(glam::DVec3::new(0.0, 6.0, 6.0));
    settings.picture.shadows = true;
    settings.picture.alpha = Some(frusta::AlphaMode::Cutout);
    settings.picture.texture = Some(path.clone());
    let mut renderer = frusta::Renderer::new().unwrap();
    let mut pictures = Vec::new();
    for (side, hole) in [(16, 0..0), (17, 3..14)] {
        let alpha = |x, y| if hole.contains(&x) && hole.contains(&y) { 0 } else { 255 };
        image::RgbaImage::from_fn(side, side, |x, y| image::Rgba([255, 255, 255, alpha(x, y)])).save(&path).unwrap();
        pictures.push(renderer.render(&scene, &settings).unwrap());
    }
    assert!(
        pictures[1] != pictures[0]
            && pictures[1] == frusta::Renderer::new().unwrap().render(&scene, &settings).unwrap()
    );
}
