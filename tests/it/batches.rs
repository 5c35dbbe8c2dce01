//! Where `render` finds its inputs and puts its outputs.

use crate::support::*;

fn tree() -> Folder {
    let folder = Folder::new();
    for name in ["top", "id10/models/m", "id2/models/m", "id2/v1.5", ".git/m"] {
        folder.write(&format!("in/{name}.obj"), TRIANGLE);
    }
    folder
}

fn files_in(json_lines: &str) -> Vec<String> {
    let file =
        |line| serde_json::from_str::<serde_json::Value>(line).unwrap()["file"].as_str().unwrap().replace('\\', "/");
    json_lines.lines().map(file).collect()
}

#[test]
fn missing_output_folders_are_made() {
    let folder = Folder::with(TRIANGLE);
    folder.ok("render m.obj --size 8 -o a/b/m.png --depth-out c/d/m.npy --frames 2");
    assert_eq!(folder.list("a/b"), ["m-0000.png", "m-0001.png"]);
    assert_eq!(folder.list("c/d"), ["m-0000.npy", "m-0001.npy"]);
}

#[test]
fn an_output_that_cannot_be_written_is_refused_before_any_model_is_read() {
    let folder = Folder::with(TRIANGLE);
    let mut flags = vec!["-o m.obj/a/x.png", "-o new/x.png --depth-out m.obj/x.npy"];
    if cfg!(target_os = "linux") {
        flags.extend(["-o /proc/x.png", "-o /proc/new/x.png"]);
    }
    for flags in flags {
        folder.run(&format!("render gone.obj {flags}")).fails(1, &["cannot write", "x."]);
    }
    assert_eq!(folder.list(""), ["m.obj"]);
}

#[test]
fn a_thumbnailers_temporary_name_gets_a_png_and_a_typo_does_not() {
    let folder = Folder::with(TRIANGLE);
    folder.write("{name}/made.x1Y2z3", "");
    for name in [".mate_desktop_thumbnail.Ab12Cd", "{name}/made.x1Y2z3", "{name}/{1234}.png"] {
        folder.ok(&format!("render m.obj -o {name} --size 16 --background transparent"));
        assert!(folder.read(name).starts_with(b"\x89PNG"), "{name}");
    }
    for name in ["out.pgn", ".out.pgn", "out.pngpng"] {
        folder.run(&format!("render m.obj -o {name}")).fails(2, &["--format"]);
    }
    for (format, start) in [("png", &b"\x89PNG"[..]), ("jpeg", b"\xff\xd8"), ("gif", b"GIF")] {
        folder.ok(&format!("render m.obj -o out.tmp --size 16 --format {format}"));
        assert!(folder.read("out.tmp").starts_with(start), "{format}");
    }
    folder.ok("render . -o all --size 16 --format jpeg");
    assert_eq!(folder.list("all"), ["m.jpg"]);
}

#[test]
fn a_tree_of_inputs_gives_the_same_tree_of_outputs() {
    let folder = tree();
    for _ in 0..2 {
        folder.ok("render in --recursive --size 8 -o in/out --depth-out depth/{path}-z.npy");
        assert_eq!(folder.list("in/out"), ["id10", "id2", "top.png"]);
        assert_eq!(folder.list("in/out/id2"), ["models", "v1.5.png"]);
        assert_eq!(folder.list("depth/id10/models"), ["m-z.npy"]);
    }
    folder.run("render in --recursive -o flat/{name}.png").fails(2, &["would both write"]);
    assert_eq!(files_in(&folder.ok("info in --json")), ["in/top.obj"]);
}

#[cfg(unix)]
#[test]
fn a_tree_is_listed_in_order_and_each_folder_once() {
    let folder = tree();
    folder.write("elsewhere/m.obj", TRIANGLE);
    folder.write("sibling/m.obj", TRIANGLE);
    let links = "ln -s .. in/id2/loop; ln -s .. in/up; ln -s id2 in/alias; ln -s ../elsewhere in/far; ln -s me in/me";
    folder.shell(links).fails(0, &[]);
    let expected = ["in/top.obj", "in/id2/v1.5.obj", "in/id2/models/m.obj", "in/id10/models/m.obj", "in/far/m.obj"];
    assert_eq!(files_in(&folder.ok("info in --recursive --json")), expected);
}

#[cfg(target_os = "linux")]
#[test]
fn a_folder_that_cannot_be_listed_costs_only_its_own_models() {
    let folder = tree();
    // Root may list any folder, unless it gives up that right.
    let script = "chmod 0 in/id2; [ $UID = 0 ] && as='setpriv --bounding-set=-dac_override,-dac_read_search'
        $as frusta info in --recursive --json; status=$?; chmod 755 in/id2; exit $status";
    let ran = folder.shell(script);
    ran.fails(1, &["in/id2"]);
    assert_eq!(files_in(&ran.out), ["in/top.obj", "in/id10/models/m.obj"]);
}
