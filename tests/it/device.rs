//! Drivers that reset, refuse devices and wait for the display, played by tests/fixtures/faulty_vulkan.c.
#![cfg(target_os = "linux")]

use std::sync::LazyLock;

use crate::stand_ins::StandIn;
use crate::support::*;

static FAULTY_DRIVER: LazyLock<StandIn> = LazyLock::new(|| StandIn::build("faulty_vulkan", "FAULT_LOADER"));

fn run_with_faults(folder: &Folder, line: &str, faults: &[(&str, &str)]) -> Ran {
    folder.command(line).envs(FAULTY_DRIVER.with(faults)).output().unwrap().into()
}

#[test]
fn a_picture_outlives_a_reset_at_any_submission() {
    let folder = Folder::new();
    let line = "render --size 48x32 --samples 1 --occlusion -o out.png --depth-out out.npy";
    folder.ok(line);
    let expected = ["out.png", "out.npy"].map(|name| folder.read(name));
    let mut resets = 0;
    loop {
        let ran = run_with_faults(&folder, line, &[("FAULT_RESETS", &(resets + 1).to_string())]);
        assert!(
            ran.status == Some(0) && expected == ["out.png", "out.npy"].map(|name| folder.read(name)),
            "{}",
            ran.err
        );
        if ran.err.is_empty() {
            break;
        }
        assert_eq!(ran.err, "fault: reset\n");
        resets += 1;
    }
    assert!(resets >= 5, "only {resets} submissions");
}

#[test]
fn new_devices_that_are_refused_or_lost_too_are_waited_out() {
    let folder = Folder::with(TRIANGLE);
    for line in ["render m.obj --size 9x9 -o out.png", "term m.obj"] {
        let ran = run_with_faults(&folder, line, &[("FAULT_RESETS", "1,2"), ("FAULT_REFUSALS", "1")]);
        assert_eq!((ran.status, &ran.err[..]), (Some(0), &"fault: reset\nfault: refused\n".repeat(2)[..]));
    }
    let hopeless = [("FAULT_RESETS", "1"), ("FAULT_REFUSALS", "99")];
    run_with_faults(&folder, "render m.obj -o never.png", &hopeless).fails(1, &["graphics device"]);
    assert_eq!(folder.list(""), ["m.obj", "out.png"]);
}

#[test]
fn old_opengl_draws_or_is_refused() {
    let folder = Folder::with(SQUARE);
    for (version, glsl) in [("3.3", "330"), ("4.1", "410")] {
        let run = |extensions: &str| -> Ran {
            let mut command = folder.command(&format!("render m.obj {FACING} --shading unlit -o out.png"));
            command.envs([
                ("WGPU_BACKEND", "gl"),
                ("MESA_GL_VERSION_OVERRIDE", version),
                ("MESA_GLSL_VERSION_OVERRIDE", glsl),
            ]);
            command.env("MESA_EXTENSION_OVERRIDE", extensions).output().unwrap().into()
        };
        run("").fails(1, &[&format!("OpenGL {version} with compute shaders")]);
        run("-GL_ARB_compute_shader").fails(0, &[]);
        assert_eq!(count(&folder.image("out.png"), |[_, green, ..]| green > 100), 64 * 64);
    }
}

#[test]
fn a_section_keeps_to_the_rules_of_vulkan() {
    let folder = Folder::with(cube(glam::DVec3::ZERO, 1.0));
    let mut command = folder.command("render m.obj --size 32x32 --section 0,0,1,0 --ids-out ids.npy -o out.png");
    command.envs([
        ("WGPU_BACKEND", "vulkan"),
        ("VK_INSTANCE_LAYERS", "VK_LAYER_KHRONOS_validation"),
        ("VK_LOADER_DEBUG", "layer"),
    ]);
    let ran = Ran::from(command.output().unwrap());
    ran.fails(0, &["Insert instance layer \"VK_LAYER_KHRONOS_validation"]);
    assert!(!ran.out.contains("VUID") && !ran.err.contains("VUID"), "{}", ran.out);
}

#[cfg(feature = "viewer")]
mod window {
    use image::RgbaImage;

    use super::*;
    use crate::desktop::Desktop;

    const LINE: &str = "m.obj --size 700x400 --shading unlit --view front --height 8";

    fn two_squares() -> Folder {
        let folder = Folder::with(format!(
            "mtllib m.mtl\nusemtl a\no left\n{}o right\n{}",
            cube(glam::DVec3::X * -1.5, 1.0),
            cube(glam::DVec3::X * 1.5, 1.0)
        ));
        folder.write("m.mtl", "newmtl a\nKd 0 1 0\n");
        folder
    }

    fn green(screen: &RgbaImage) -> usize {
        count(screen, |pixel| pixel == [0, 255, 0, 255])
    }

    #[test]
    fn the_window_outlives_resets_at_each_submission_of_a_frame() {
        // Each gap is one longer than the last, so the resets fall ever later in a new device's first frame.
        for resets in ["1,3,6", "4,9", "6,13", "8,17"] {
            let desktop = Desktop::open(
                two_squares(),
                LINE,
                &FAULTY_DRIVER.with(&[("FAULT_RESETS", resets), ("FAULT_REFUSALS", "1")]),
            );
            wait_for("every reset", || {
                desktop.act("mousemove 500 100 mousemove 502 102");
                (desktop.devices_opened() == resets.split(',').count() + 1).then_some(())
            });
            desktop.shows("the model", |screen| green(screen) > 10_000);
            assert!(!desktop.log().contains("panicked"), "{}", desktop.log());
            desktop.quit();
        }
    }

    #[test]
    fn waiting_for_the_display_is_not_counted_as_work() {
        let desktop = Desktop::open(two_squares(), LINE, &FAULTY_DRIVER.with(&[("FAULT_REFRESH", "1000")]));
        wait_for("a few frames", || {
            desktop.act("mousemove 500 100 mousemove 502 102");
            (desktop.frames() >= 5).then_some(())
        });
        let log = desktop.log();
        let frames: Vec<Vec<&str>> =
            log.lines().filter(|line| line.starts_with("frame")).map(|line| line.split(' ').collect()).collect();
        let seconds = |word: &str| word.parse::<f64>().unwrap();
        assert!(seconds(frames[4][1]) >= 5.0, "the display held nothing up: {log}");
        assert!(frames.iter().any(|frame| seconds(frame[frame.len() - 1]) < 1.0), "{log}");
    }

    #[test]
    fn resizing_leaves_no_old_render_targets() {
        let desktop = Desktop::open(two_squares(), "m.obj --size 1380x880 --shading unlit", &[]);
        let mut megabytes = Vec::new();
        for step in 0..8 {
            desktop.in_turn(&[&format!("windowsize WINDOW {} 880", 1378 - step * 2)]);
            desktop.shows("the model", |screen| green(screen) > 10_000);
            megabytes.push(desktop.resident_megabytes());
        }
        // One set of targets takes 30.
        assert!(megabytes[7] < megabytes[1] + 45, "{megabytes:?}");
    }

    #[test]
    fn a_selected_part_is_outlined_and_keeps_its_colour() {
        let desktop = Desktop::open(two_squares(), &format!("{LINE} --grid=false --axes=false"), &[]);
        let before = desktop.shows("the model", |screen| green(screen) > 10_000);
        let is_orange =
            |x: u32, [red, green, blue, _]: [u8; 4]| x > 300 && red > 240 && (130..180).contains(&green) && blue < 60;
        let middle = centroid(&before, |_, pixel| f64::from(pixel == [0, 255, 0, 255]));
        let left = centroid(&before, |x, pixel| f64::from(pixel == [0, 255, 0, 255] && f64::from(x) < middle.x));
        desktop.click(left);
        let orange =
            |screen: &RgbaImage| screen.enumerate_pixels().filter(|(x, _, pixel)| is_orange(*x, pixel.0)).count();
        let after = desktop.shows("an outline", |screen| orange(screen) > 300);
        let side = (green(&before) as f64 / 2.0).sqrt();
        assert!((orange(&after) as f64) < side * 4.0 * 3.0 && green(&after) as f64 > green(&before) as f64 * 0.98);
        assert!(centroid(&after, |x, pixel| f64::from(is_orange(x, pixel))).abs_diff_eq(left, 3.0));
    }
}
