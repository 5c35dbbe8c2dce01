//! MTL files and textures, judged by the pixels that they give.

use image::{ImageFormat, Rgba, RgbaImage};

use crate::support::*;

pub const RED: [u8; 3] = [255, 0, 0];
pub const GREEN: [u8; 3] = [0, 255, 0];
pub const BLUE: [u8; 3] = [0, 0, 255];
pub const WHITE: [u8; 3] = [255; 3];

pub fn encoded(format: ImageFormat, paint: impl Fn(u32, u32) -> [u8; 4]) -> Vec<u8> {
    let image = image::DynamicImage::from(RgbaImage::from_fn(64, 64, |x, y| Rgba(paint(x, y))));
    let image = if format == ImageFormat::Jpeg { image.into_rgb8().into() } else { image };
    let mut bytes = std::io::Cursor::new(Vec::new());
    image.write_to(&mut bytes, format).unwrap();
    bytes.into_inner()
}

/// Red and green above blue and white.
pub fn quarters(format: ImageFormat) -> Vec<u8> {
    encoded(format, |x, y| {
        let [red, green, blue] = [RED, GREEN, BLUE, WHITE][(x / 32 + y / 32 * 2) as usize];
        [red, green, blue, 255]
    })
}

pub fn square(material: &str) -> Folder {
    let folder = Folder::with(format!("mtllib m.mtl\nusemtl a\n{SQUARE}"));
    folder.write("m.mtl", format!("newmtl a\n{material}\n"));
    folder.write("t.png", quarters(ImageFormat::Png));
    folder
}

#[track_caller]
fn unlit(folder: &Folder) -> RgbaImage {
    folder.render(&format!("m.obj {FACING} --shading unlit --strict"))
}

#[track_caller]
pub fn assert_quarters(image: &RgbaImage, colours: [[u8; 3]; 4]) {
    for (place, colour) in [[16, 16], [48, 16], [16, 48], [48, 48]].into_iter().zip(colours) {
        assert_colour(image, place, colour);
    }
}

#[test]
fn colours_and_opacity_in_every_spelling() {
    // Half of white's light is 188 in sRGB.
    for (material, expected) in [
        ("Kd 0.5 0.5 0.5", [128; 3]),
        ("Ka 0.2\nKD 0.5", [128; 3]),
        ("\tkd 1,0 0,5 0 # orange", [255, 128, 0]),
        ("Kd 1 1 1\nd 0.5", [188; 3]),
        ("Kd 1 1 1\nTr 0.5", [188; 3]),
        ("Kd 1 1 1\nd 1\nTr 0.9", WHITE),
        ("Kd 1 1 1\nTr 1", WHITE),
    ] {
        assert_colour(&unlit(&square(material)), [32, 32], expected);
    }
}

#[test]
fn textures_are_upright_and_tinted_unless_kd_is_black() {
    for material in ["map_Kd t.png", "Kd 0 0 0\nMAP_KD t.png"] {
        assert_quarters(&unlit(&square(material)), [RED, GREEN, BLUE, WHITE]);
    }
    assert_colour(&unlit(&square("Kd 0.5 1 0\nmap_Kd t.png")), [48, 48], [128, 255, 0]);
}

#[test]
fn texture_options_move_scale_and_clamp() {
    assert_quarters(&unlit(&square("map_Kd -o 0.5 0 t.png")), [GREEN, RED, WHITE, BLUE]);
    assert_quarters(&unlit(&square("map_Kd -s 0.5 0.5 1 t.png")), [BLUE; 4]);
    assert_quarters(&unlit(&square("map_Kd -clamp on -o 0.5 0 t.png")), [GREEN, GREEN, WHITE, WHITE]);
}

#[test]
fn image_formats_are_known_by_content() {
    use ImageFormat::*;
    for format in [Jpeg, Tga, Bmp, Tiff, WebP] {
        let folder = square("map_Kd t.png");
        folder.write("t.png", quarters(format));
        assert_quarters(&unlit(&folder), [RED, GREEN, BLUE, WHITE]);
    }
}

#[test]
fn a_distant_texture_is_averaged_in_linear_light() {
    let folder = square("map_Kd -s 9.3 9.3 t.png");
    folder.write("t.png", encoded(ImageFormat::Png, |x, y| if (x + y) % 2 == 0 { [255; 4] } else { [0, 0, 0, 255] }));
    assert_quarters(&unlit(&folder), [[188; 3]; 4]);
}

#[test]
fn files_are_found_as_a_person_would() {
    for (written, real) in [
        ("old wood.png", "old wood.png"),
        ("\"old wood.png\"", "old wood.png"),
        ("maps\\Wood.PNG", "Maps/wood.png"),
        ("C:\\Users\\kim\\wood.png", "wood.png"),
        ("/home/kim/project/wood.png", "textures/wood.png"),
        ("\\\\server\\share\\wood.png", "wood.png"),
        ("cafe\u{301}_wood.png", "café wood.png"),
    ] {
        let folder = square(&format!("map_Kd {written}"));
        folder.write(real, quarters(ImageFormat::Png));
        assert_colour(&unlit(&folder), [16, 16], RED);
    }
    for (statement, real) in [("mtllib my lib.mtl", "My Lib.MTL"), ("mtllib a.mtl", "materials/a.mtl"), ("", "m.mtl")] {
        let folder = Folder::with(format!("{statement}\nusemtl red paint\n{SQUARE}"));
        folder.write(real, "newmtl red paint\rKd 1 0 0".encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
        assert_colour(&unlit(&folder), [32, 32], RED);
    }
}

#[test]
fn a_converted_texture_is_used_with_a_warning_and_a_strangers_is_not() {
    for (written, real, colour) in [
        ("wood.tga", "wood.png", RED),
        ("wood.psd", "textures/wood.psd.png", RED),
        ("wood.jpg", "renders/wood.png", WHITE),
        ("oak/wood.png", "pine/wood.png", WHITE),
    ] {
        let folder = square(&format!("Kd 1 1 1\nmap_Kd {written}"));
        folder.write("oak/other.png", "");
        folder.write(real, quarters(ImageFormat::Png));
        folder.run("info m.obj --strict").fails(1, &["m.mtl:3", written]);
        assert_colour(&folder.render(&format!("m.obj {FACING} --shading unlit")), [16, 16], colour);
    }
}

#[test]
fn a_black_kd_does_not_outlive_its_texture_and_a_second_definition_is_told() {
    let draw = |folder: &Folder| folder.render(&format!("m.obj {FACING} --shading unlit"));
    assert!(draw(&square("Kd 0 0 0\nmap_Kd gone.png")) == draw(&Folder::with(SQUARE)));
    let twice = square("Kd 1 0 0\nnewmtl a\nKd 0 1 0");
    twice.run("info m.obj --strict").fails(1, &["m.mtl:3", "again"]);
    assert_colour(&draw(&twice), [32, 32], RED);
}

#[test]
fn a_texture_that_cannot_be_had_is_a_warning_on_its_line() {
    let folder = square("");
    folder.write("cut.png", &quarters(ImageFormat::Png)[..60]);
    // A bitmap header that claims 60,000 pixels each way.
    let mut huge = quarters(ImageFormat::Bmp);
    huge[18..26].copy_from_slice([60_000u32.to_le_bytes(); 2].as_flattened());
    folder.write("huge.bmp", huge);
    #[cfg(unix)]
    assert_eq!(folder.shell("mkfifo pipe").status, Some(0));
    for name in ["gone.png", "cut.png", "huge.bmp", "pipe"] {
        folder.write("m.mtl", format!("newmtl a\nKd 0 1 0\nmap_Kd {name}\n"));
        folder.run("info m.obj --strict").fails(1, &["m.mtl:3", name]);
        assert_colour(&folder.render(&format!("m.obj {FACING} --shading unlit")), [32, 32], GREEN);
    }
}

#[test]
fn cut_outs_leave_holes_in_colour_and_depth() {
    for (material, hole) in [("map_Kd t.png", [255, 255, 255, 0]), ("Kd 1 1 1\nmap_d t.png", [0, 0, 0, 255])] {
        let folder = square(material);
        folder.write("t.png", encoded(ImageFormat::Png, |x, _| if x < 32 { hole } else { [255; 4] }));
        assert_quarters(&unlit(&folder), [[0; 3], WHITE, [0; 3], WHITE]);
        let depth = folder.depth(&format!("m.obj {FACING} --distance 5"));
        assert!(depth[32][16] == 0.0 && (depth[32][48] - 5.0).abs() < 1e-4);
    }
}

#[test]
fn translucent_faces_blend_from_back_to_front_from_either_side() {
    let pane = |name: &str, z: f64| format!("usemtl {name}\nv -2 -2 {z}\nv 9 -2 {z}\nv -2 9 {z}\nf -3 -2 -1\n");
    let folder = Folder::with(format!("mtllib m.mtl\n{}{}", pane("red", 0.5), pane("blue", -0.5)));
    folder.write("m.mtl", "newmtl red\nKd 1 0 0\nd 0.5\nnewmtl blue\nKd 0 0 1\nd 0.5\n");
    assert_colour(&unlit(&folder), [32, 32], [188, 0, 137]);
    assert_colour(&folder.render(&format!("m.obj {FACING} --view back --shading unlit")), [32, 32], [137, 0, 188]);
}

#[test]
fn emission_and_specular_maps_light_only_their_own_texels() {
    let lit = |material: &str| square(material).render(&format!("m.obj {FACING} --light direction=[0,0,1]"));
    assert_quarters(&lit("Kd 0 0 0\nKa 0 0 0\nmap_Ke t.png"), [RED, GREEN, BLUE, WHITE]);
    assert_quarters(&lit("Kd 0 0 0\nKa 0 0 0\nKs 1 1 1\nNs 50\nmap_Ks t.png"), [RED, GREEN, BLUE, WHITE]);
    assert_quarters(&lit("Kd 0 0 0\nKa 0 0 0\nKs 1 1 1\nillum 1"), [[0; 3]; 4]);
}

#[test]
fn normal_and_bump_maps_tilt_the_normal() {
    let normal = |material: &str, paint: fn(u32, u32) -> [u8; 4]| {
        let folder = square(material);
        folder.write("t.png", encoded(ImageFormat::Png, paint));
        folder.render(&format!("m.obj {FACING} --shading normals"))
    };
    for material in ["norm t.png", "map_Bump t.png"] {
        assert_colour(&normal(material, |_, _| [204, 128, 230, 255]), [32, 32], [204, 128, 230]);
        assert_colour(&normal(material, |_, _| [128, 204, 230, 255]), [32, 32], [128, 204, 230]);
    }
    // Ground that rises to the right and upward faces left and down.
    let slope = |x: u32, y: u32| [[(x * 2 + (63 - y) * 2) as u8; 3].as_slice(), &[255]].concat().try_into().unwrap();
    let [weak, strong] = ["bump t.png", "bump -bm 3 t.png"].map(|material| normal(material, slope).get_pixel(32, 32).0);
    assert!(strong[0] < weak[0] && weak[0] < 127 && strong[1] < weak[1] && weak[1] < 127, "{weak:?} {strong:?}");
}

#[test]
fn a_highlight_fades_as_it_widens() {
    let peak = |shininess: f64| {
        let folder = square(&format!("Kd 0 0 0\nKa 0 0 0\nKs 0.8 0.8 0.8\nNs {shininess}"));
        folder.render(&format!("m.obj {FACING} --light direction=[0,0,1]")).get_pixel(32, 32)[0]
    };
    let peaks = [0.0, 1.0, 5.0, 15.0, 30.0].map(peak);
    assert!(peaks[0] == 0 && peaks[1] < 50 && peaks.is_sorted_by(|a, b| a < b), "{peaks:?}");
    assert_eq!(peaks[4], peak(200.0));
}

#[test]
fn blenders_colours_are_linear_in_its_own_libraries_only() {
    let folder = square("");
    folder.write("other.mtl", "# Blender MTL File: 'None'\nnewmtl b\n");
    folder.write("m.obj", format!("mtllib other.mtl m.mtl\nusemtl a\n{SQUARE}"));
    for (header, grey) in [
        ("# Blender MTL File: 'None'", 188),
        ("# Blender3D MTL File: a.blend", 188),
        ("\u{feff}# Blender 4.5.1 LTS MTL File: 'None'\r", 188),
        ("# A kitchen blender", 128),
    ] {
        for map in ["", "map_Kd t.png"] {
            folder.write("m.mtl", format!("{header}\nnewmtl a\nKd 0.5 0.5 0.5\n{map}"));
            assert_colour(&unlit(&folder), [48, 48], [grey; 3]);
        }
    }
}

#[test]
fn an_ambient_map_stands_in_for_a_missing_diffuse_one() {
    for material in ["Kd 0 0 0\nmap_Ka t.png", "map_Kd t.png\nmap_Ka gone.png"] {
        assert_quarters(&unlit(&square(material)), [RED, GREEN, BLUE, WHITE]);
    }
    let path = square("map_Ka t.png");
    let (models, materials) = tobj::load_obj(path.path("m.obj"), &tobj::GPU_LOAD_OPTIONS).unwrap();
    let converted = frusta::Scene::from_tobj(&models, &materials.unwrap(), path.path("m.obj")).unwrap();
    let read = frusta::load(path.path("m.obj")).unwrap();
    let mut settings = frusta::Settings::default();
    settings.size = [64, 64];
    let mut renderer = frusta::Renderer::new().unwrap();
    let [converted, read] = [converted, read].map(|loaded| renderer.render(&loaded.scene, &settings).unwrap());
    assert!(converted.rgba() == read.rgba());
}

#[test]
fn a_vertex_colour_changes_only_the_faces_that_have_it() {
    let folder = square("Ka 0.9 0.9 0.9\nKd 0.2 0.2 0.2");
    let draw = |model: &str| {
        folder.write("m.obj", format!("mtllib m.mtl\nusemtl a\n{model}"));
        folder.render(&format!("m.obj {FACING} --distance 5 --lighting soft"))
    };
    let coloured_face = format!("{SQUARE}v 3 0 0 1 0 0\nv 4 0 0\nv 3 1 0\nf -3 -2 -1\n");
    assert_eq!(difference(&draw(SQUARE), &draw(&coloured_face)), 0.0);

    let coloured = "v -1 -1 0 1 0.5 0\nv 1 -1 0 1 0.5 0\nv 0 1 0 1 0.5 0\nf 1 2 3\n";
    for model in [SQUARE, coloured, "v 0 0 0\nv 0.5 0.5 -1\np 1 2\n"] {
        assert!(draw(model) == draw(&format!("{model}v 5 5 5 255 0 0\n")), "{model}");
    }
}
