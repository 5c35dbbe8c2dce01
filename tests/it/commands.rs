//! Usage errors, batches, turntables, and installing.

use image::AnimationDecoder;

use crate::support::*;

#[test]
fn wrong_input_names_its_flags() {
    let folder = Folder::with(TRIANGLE);
    for (flags, named) in [
        ("--eye 1,1,1 --target 1,1,1", &["--eye", "--target"][..]),
        ("--eye 0,5,0 --target 0,0,0 --up 0,1,0", &["--up"]),
        ("--near 5 --far 5", &["--near", "--far"]),
        ("--near 0", &["--near"]),
        ("--eye nan,0,0", &["--eye"]),
        ("--fov 180", &["--fov"]),
        ("--scale 1,0,1", &["--scale"]),
        ("--size 2000000x10", &["--size"]),
        ("--size 0x10", &["--size"]),
        ("--samples 2", &["--samples"]),
        ("--fov 30 --projection cabinet", &["--fov", "--projection"]),
        ("--eye 1,2,3 --view top", &["--eye", "--view"]),
        ("--intrinsics 1,1,0,0 --frustum -1,1,-1,1", &["--intrinsics", "--frustum"]),
        ("--stereo anaglyph --projection orthographic", &["--stereo", "--projection"]),
        ("--convergence 3", &["--convergence", "--stereo"]),
        ("--light direction=[1,2,3,4]", &["--light", "3 numbers"]),
        ("--wireframe --edges", &["--wireframe", "--edges"]),
    ] {
        folder.run(&format!("render m.obj -o out.png {flags}")).fails(2, named);
    }
    assert_eq!(folder.list(""), ["m.obj"]);
}

#[cfg(target_os = "linux")]
#[test]
fn a_missing_display_or_adapter_says_what_to_do() {
    let folder = Folder::with(TRIANGLE);
    folder.run("m.obj").fails(1, &["frusta render"]);
    let without_gpu = |line: &str| Ran::from(folder.command(line).env("WGPU_BACKEND", "metal").output().unwrap());
    without_gpu("render m.obj -o out.png").fails(1, &["mesa-vulkan-drivers"]);
    without_gpu("info m.obj").fails(0, &[]);
    without_gpu("trace m.obj --face 1").fails(0, &[]);
}

#[test]
fn wgpu_is_heard_only_when_rust_log_asks() {
    let folder = Folder::with(TRIANGLE);
    let command = || folder.command("render m.obj -o out.png --size 8x8");
    let quiet = Ran::from(command().env_remove("RUST_LOG").output().unwrap());
    assert_eq!((quiet.status, quiet.err.as_str()), (Some(0), ""));
    Ran::from(command().env("RUST_LOG", "wgpu_core=debug").output().unwrap()).fails(0, &["DEBUG", "wgpu_core"]);
}

#[test]
fn an_input_is_never_written_over() {
    let folder = Folder::with(format!("mtllib m.mtl\nusemtl a\n{SQUARE}"));
    folder.write("m.mtl", "newmtl a\nmap_Kd a.png\n");
    folder.write("a.obj", TRIANGLE);
    folder.ok("render a.obj --size 8x8 -o a.png");
    let before = ["m.obj", "m.mtl", "a.png"].map(|name| folder.read(name));
    // In a batch, a texture is only known once its model is read, so that is one input's failure and not wrong usage.
    for (line, status, named) in [
        ("m.obj -o ./m.obj", 2, "m.obj is an input"),
        ("m.obj -o a.png", 2, "a.png is read by a model"),
        ("m.obj -o x.png --depth-out m.mtl", 2, "m.mtl is read by a model"),
        ("a.obj m.obj -o {name}.png", 1, "a.png is read by a model"),
    ] {
        folder.run(&format!("render {line} --size 9x9")).fails(status, &[named, "never written over"]);
    }
    assert_eq!(["m.obj", "m.mtl", "a.png"].map(|name| folder.read(name)), before);
}

#[test]
fn one_bad_file_costs_only_its_own_picture_and_a_batch_resumes() {
    let folder = Folder::new();
    for (name, text) in [("a", TRIANGLE), ("b", "<html>"), ("c", SQUARE)] {
        folder.write(&format!("in/{name}.obj"), text);
    }
    folder.run("render in -o out --size 50x40").fails(1, &["b.obj", "1 of 3"]);
    assert_eq!(folder.list("out"), ["a.png", "c.png"]);
    assert!(folder.image("out/c.png") == folder.render("in/c.obj --size 50x40"));
    folder.write("in/b.obj", TRIANGLE);
    folder.ok("render in -o out --size 20x20 --skip-existing");
    assert_eq!(["a", "b", "c"].map(|name| folder.image(&format!("out/{name}.png")).width()), [50, 20, 50]);
}

#[test]
fn two_inputs_never_write_the_same_output() {
    let folder = Folder::new();
    folder.write("a/m.obj", TRIANGLE);
    folder.write("b/m.obj", SQUARE);
    folder.run("render a/m.obj b/m.obj -o one.png").fails(2, &["{name}"]);
    folder.run("render a/m.obj b/m.obj -o {name}.png").fails(2, &["a/m.obj", "b/m.obj"]);
    folder.run("render a/m.obj -o x --depth-out x").fails(2, &[]);
    assert_eq!(folder.list(""), ["a", "b"]);
    folder.ok("render a -o out --size 9x9");
    assert_eq!(folder.list("out"), ["m.png"]);
}

#[test]
fn a_turntable_goes_once_round_as_pictures_or_an_animation() {
    let folder = Folder::with(cube(glam::DVec3::X, 0.2));
    let camera = "--view front --target 0,0,0 --height 3 --size 90x90 --frames 4";
    folder.ok(&format!("render m.obj {camera} -o turn.png --background transparent"));
    for (frame, x) in [75.0, 45.0, 15.0, 45.0].into_iter().enumerate() {
        let spot = centroid(&folder.image(&format!("turn-{frame:04}.png")), |_, pixel| pixel[3].into());
        assert!((spot.x - x).abs() < 0.1, "frame {frame} is at {spot}");
    }
    folder.ok(&format!("render m.obj {camera} -o turn.gif"));
    let decoder = image::codecs::gif::GifDecoder::new(std::io::Cursor::new(folder.read("turn.gif"))).unwrap();
    let frames = decoder.into_frames().collect_frames().unwrap();
    assert!(frames.len() == 4 && frames[0].buffer() != frames[2].buffer());
}

#[test]
fn help_completions_and_the_manual_know_the_flags() {
    for line in ["--help", "render --help", "info --help", "trace --help", "term --help"] {
        assert!(Folder::new().ok(line).contains("Examples:"), "{line}");
    }
    for line in ["completions bash", "completions zsh", "completions fish", "man"] {
        assert!(Folder::new().ok(line).contains("intrinsics"), "{line}");
    }
}

#[cfg(unix)]
#[test]
fn setup_installs_a_working_thumbnailer_and_takes_everything_away_again() {
    let folder = Folder::with(TRIANGLE);
    let written = folder.ok("setup --prefix p");
    assert!(folder.list("p/share/man/man1").contains(&"frusta-render.1".to_owned()));
    assert!(String::from_utf8(folder.read("p/share/applications/frusta.desktop")).unwrap().contains("model/obj"));
    let entry = String::from_utf8(folder.read("p/share/thumbnailers/frusta.thumbnailer")).unwrap();
    let command = entry.lines().find_map(|line| line.strip_prefix("Exec=")).unwrap();
    folder.shell(&command.replace("%i", "m.obj").replace("%o", "thumb.png").replace("%s", "128")).fails(0, &[]);
    assert_eq!(folder.image("thumb.png").dimensions(), (128, 128));
    assert_eq!(folder.ok("setup --prefix p --remove"), written.replace("wrote", "removed"));
    assert!(folder.list("p/share/thumbnailers").is_empty());
}
