//! What is asked of a graphics card, as tests/fixtures/simulated_card.c counts it.

use std::sync::LazyLock;

use crate::stand_ins::StandIn;
use crate::streaming::striped_square;
use crate::support::*;

static CARD: LazyLock<StandIn> = LazyLock::new(|| StandIn::build("simulated_card", "CARD_LOADER"));

const CLOSE_UP: &str = "m.obj --view front --target 0,0,0 --height 0.01 --shading unlit --samples 1";

fn run(folder: &Folder, line: &str, variables: &[(&str, &str)]) -> Ran {
    folder.command(line).envs(CARD.with(variables)).output().unwrap().into()
}

/// One count, from each line of counts in a log.
fn counts(log: &str, name: &str) -> Vec<u64> {
    let lines = log.lines().filter_map(|line| line.strip_prefix("card "));
    let count = |line: &str| line.split(' ').find_map(|pair| pair.strip_prefix(name)?.strip_prefix('=')?.parse().ok());
    lines.map(|line| count(line).unwrap()).collect()
}

fn total(folder: &Folder, line: &str, name: &str) -> u64 {
    let ran = run(folder, line, &[("CARD_LOG", "1")]);
    ran.fails(0, &[]);
    counts(&ran.err, name)[0]
}

/// Squares one behind another, every `nth` of them translucent.
fn sheets(count: u32, nth: u32) -> Folder {
    let sheet = |z: u32| {
        let material = if z.is_multiple_of(nth) { "clear" } else { "solid" };
        format!("usemtl {material}\nv -1 -1 {z}\nv 1 -1 {z}\nv 1 1 {z}\nv -1 1 {z}\nf -4 -3 -2 -1\n")
    };
    let folder = Folder::with(format!("mtllib m.mtl\n{}", (1..=count).map(sheet).collect::<String>()));
    folder.write("m.mtl", "newmtl clear\nKd 1 0 0\nd 0.3\nnewmtl solid\nKd 0 1 0\n");
    folder
}

/// Eight squares in one place, whose textures take 22 MB each.
fn heavily_textured() -> Folder {
    let folder = striped_square("t.png");
    let mut model = "mtllib m.mtl\n".to_owned();
    let mut materials = String::new();
    for index in 0..8 {
        folder.write(&format!("{index}.png"), [folder.read("t.png"), vec![0; index]].concat());
        model += &format!("usemtl {index}\n{SQUARE}");
        materials += &format!("newmtl {index}\nKd 1 1 1\nmap_Kd {index}.png\n");
    }
    folder.write("m.obj", model);
    folder.write("m.mtl", materials);
    folder
}

#[test]
fn a_batch_reads_one_picture_back_while_the_next_is_drawn() {
    let folder = Folder::with(SQUARE);
    let stalls =
        |frames: u32| total(&folder, &format!("render m.obj --size 32x32 --frames {frames} -o out.png"), "stalls");
    assert!(stalls(12) <= 2, "{}", stalls(12));
}

#[test]
fn depth_normals_and_ids_come_from_one_pass() {
    let folder = Folder::with(SQUARE);
    let draws = |arrays: &str| total(&folder, &format!("render m.obj --size 32x32 -o out.png {arrays}"), "draws");
    assert_eq!(draws("--depth-out d.npy --normals-out n.npy --ids-out i.npy"), draws("") + 1);
}

#[test]
fn peeling_does_not_wait_for_each_layer() {
    let stalls = total(&sheets(6, 1), "render m.obj --view front --size 32x32 -o out.png", "stalls");
    assert!(stalls <= 4, "{stalls}");
}

#[test]
fn peeling_stops_at_a_layer_that_is_both_small_and_faint() {
    let folder = sheets(12, 1);
    let draws = |height: u32, opacity: f64| {
        folder.write("m.mtl", format!("newmtl clear\nd {opacity}\n"));
        total(&folder, &format!("render m.obj --view front --height {height} --size 200x200 -o out.png"), "draws")
    };
    // Seven layers are peeled and drawn. Otherwise all twelve are drawn, after three rounds of four and a first of three.
    assert_eq!([draws(200, 0.5), draws(200, 0.1), draws(4, 0.5)], [7 + 7, 15 + 12, 15 + 12]);
}

#[test]
fn the_texture_budget_comes_from_the_card() {
    let ran =
        run(&heavily_textured(), &format!("render {CLOSE_UP} --size 64x64 -o out.png"), &[("CARD_STATED_MIB", "96")]);
    ran.fails(0, &["less detail", "64 MiB"]);
}

#[test]
fn a_picture_that_runs_out_of_memory_is_drawn_with_smaller_textures() {
    let folder = heavily_textured();
    // Some of these run out in a texture, and some in staging memory, which loses the device.
    for free in ["100", "130", "160"] {
        let ran = run(&folder, &format!("render {CLOSE_UP} --size 64x64 -o out.png"), &[("CARD_FREE_MIB", free)]);
        ran.fails(0, &["card: out of memory", "less detail"]);
        assert_eq!(count(&folder.image("out.png"), |[red, green, blue, _]| green < 60 && red.max(blue) > 150), 64 * 64);
    }
}

#[cfg(feature = "viewer")]
mod window {
    use super::*;
    use crate::desktop::Desktop;

    const LOGGED: [(&str, &str); 2] = [("CARD_LOG", "1"), ("RUST_LOG", "frusta=debug")];

    /// The log of thirty frames of the turntable, which is started once the window has come to rest.
    fn turning(desktop: &Desktop) -> String {
        desktop.shows("a rest", |_| true);
        wait_for("the last pipeline", || {
            let compiled = desktop.log().matches("compiling").count();
            std::thread::sleep(std::time::Duration::from_secs(1));
            (desktop.log().matches("compiling").count() == compiled).then_some(())
        });
        desktop.point(glam::dvec2(500.0, 200.0));
        let (start, frames) = (desktop.log().len(), desktop.frames());
        desktop.act("key t");
        wait_for("the turntable", || (desktop.frames() > frames + 30).then_some(()));
        let log = desktop.log();
        log[start..log.rfind('\n').unwrap()].to_owned()
    }

    #[test]
    fn a_moving_frame_waits_for_nothing_and_builds_nothing() {
        let folder = sheets(6, 2);
        let node = |index: u32| {
            format!("[[node]]\nmodel = \"m.obj\"\ntranslate = [{}, 0, {}]\n", index % 20 * 3, index / 20 * 7)
        };
        folder.write("s.toml", format!("version = 1\n{}", (0..400).map(node).collect::<String>()));
        let desktop = Desktop::open(folder, "s.toml --size 640x400 --shadows --occlusion", &CARD.with(&LOGGED));
        let log = turning(&desktop);
        assert!(
            ["building the world", "batching the world", "compiling"]
                .iter()
                .all(|work| desktop.log().contains(work) && !log.contains(work)),
            "{log}"
        );
        assert!(counts(&log, "stalls").iter().all(|&stalls| stalls == 0), "{log}");
        assert!(counts(&log, "draws").iter().all(|draws| (1..100).contains(draws)), "{log}");
    }

    #[test]
    fn the_window_answers_while_pipelines_compile() {
        let variables = CARD.with(&[("CARD_LOG", "1"), ("CARD_COMPILE_MS", "300")]);
        let line = "m.obj --size 640x400 --shading unlit --view front --shadows --ground";
        let desktop = Desktop::open(sheets(1, 2), line, &variables);
        let green = |screen: &image::RgbaImage| count(screen, |pixel| pixel == [0, 255, 0, 255]);
        desktop.shows("the model", |screen| green(screen) > 10_000);
        let log = desktop.log();
        // Only the interface's own, before the first frame.
        assert!(counts(&log, "compiles")[1..].iter().all(|&compiles| compiles == 0), "{log}");
        assert!(counts(&log, "background").iter().sum::<u64>() >= 2 && desktop.frames() > 10, "{log}");
        desktop.quit();
    }

    #[test]
    fn a_window_that_runs_out_of_memory_goes_on_with_smaller_textures() {
        let line = format!("{CLOSE_UP} --size 640x400");
        let desktop = Desktop::open(heavily_textured(), &line, &CARD.with(&[("CARD_FREE_MIB", "150"), LOGGED[1]]));
        wait_for("the warning", || desktop.log().contains("less detail").then_some(()));
        assert!(desktop.log().contains("card: out of memory"));
        desktop.shows("the texture", |screen| {
            count(screen, |[red, green, blue, _]| green < 60 && red.max(blue) > 150) > 50_000
        });
        desktop.quit();
    }
}
