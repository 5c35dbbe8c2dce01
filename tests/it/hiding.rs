//! Hidden parts, in scene files, figures and copied commands.

use glam::{DVec3, dvec3};

use crate::support::*;

/// The parts are `a` and `a/b`.
fn scene_hiding(names: &str) -> Folder {
    let open = "v 0 0 0\nv 1 0 0\nv 0 1 0\nf -3 -2 -1\nl -1 -2\np -1\n";
    let folder = Folder::with(format!("o a\n{}{open}g b\n{}", cube(DVec3::ZERO, 0.5), cube(dvec3(3.0, 0.0, 0.0), 1.0)));
    folder.write("s.toml", format!("version = 1\n[[node]]\nmodel = 'm.obj'\nhide = [\n{names}]\n"));
    folder
}

#[test]
fn info_leaves_hidden_parts_out_of_every_figure() {
    let folder = scene_hiding("'a'");
    folder.write("b.obj", cube(dvec3(3.0, 0.0, 0.0), 1.0));
    let shown = folder.json("info s.toml --topology --strict");
    let alone = folder.json("info b.obj --topology");
    for key in ["vertices", "faces", "triangles", "lines", "points", "area", "bounds", "volume", "boundary_edges"] {
        assert_eq!(shown[key], alone[key], "{key}");
    }
}

#[test]
fn a_name_that_hides_nothing_is_told_with_its_line() {
    scene_hiding("'a',\n'b'").run("info s.toml").fails(0, &["s.toml:6", "no part named \"b\"", "\"a/b\""]);
}

#[cfg(all(feature = "viewer", target_os = "linux"))]
mod in_the_window {
    use super::*;
    use crate::desktop::Desktop;

    /// Draws what the window shows, by its own copied command.
    fn copied_picture(desktop: &Desktop, name: &str) -> image::RgbaImage {
        let command = wait_for("the command", || {
            desktop.act("key ctrl+shift+c sleep 0.3");
            Some(desktop.clipboard()).filter(|text| text.contains(&format!(" {name} ")))
        });
        desktop.folder.shell(&format!("{command} --strict")).fails(0, &[]);
        desktop.folder.image(name)
    }

    #[test]
    fn a_copied_command_hides_just_what_the_scene_hides() {
        // One part is named like its object, and one like its node.
        let folder = scene_hiding("'a', 'm.obj'");
        folder.write("m.obj", [folder.read("m.obj"), format!("o m.obj\n{TRIANGLE}").into()].concat());
        let desktop = Desktop::open(folder, "s.toml", &[]);
        let copied = copied_picture(&desktop, "s-view.png");
        desktop.in_turn(&["key ctrl+s"]);
        assert!(copied == desktop.folder.render("s.toml"));
        assert!(count(&copied, |pixel| pixel != copied.get_pixel(0, 0).0) > 1000);
    }

    #[test]
    fn nodes_and_hiding_at_launch_are_for_the_first_file_alone() {
        let folder = Folder::with(TRIANGLE);
        for name in ["in/a.obj", "in/below/b.obj"] {
            folder.write(name, format!("g lid\n{TRIANGLE}g box\n{SQUARE}"));
        }
        let desktop = Desktop::open(folder, "in --recursive --node model='m.obj' --hide lid", &[]);
        for (name, is_first) in [("a-view.png", true), ("b-view.png", false), ("a-view.png", true)] {
            copied_picture(&desktop, name);
            let command = desktop.clipboard();
            assert_eq!(command.matches("m.obj").count(), usize::from(is_first), "{command}");
            assert_eq!(command.contains("hide"), is_first, "{command}");
            desktop.in_turn(&["key Right"]);
        }
    }
}
