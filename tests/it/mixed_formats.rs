//! Folders and archives that hold several formats.

use crate::archives::{gzip, zip};
use crate::ply::square;
use crate::stl::{assert_read, binary_cube, info};
use crate::support::{Folder, TRIANGLE, difference};

#[test]
fn obj_models_keep_their_names_in_a_batch() {
    let folder = Folder::new();
    folder.write("in/a.obj", TRIANGLE);
    folder.write("in/a.STL", binary_cube());
    folder.write("in/a.ply", square());
    folder.write("in/b.stl.gz", gzip(&binary_cube()));
    folder.write("in/c.zip", zip(&[("c.obj", TRIANGLE.as_bytes())]));
    folder.write("in/c.ply", square());
    folder.ok("render in -o out --size 32x32 --strict");
    assert_eq!(folder.list("out"), ["a.STL.png", "a.ply.png", "a.png", "b.png", "c.ply.png", "c.png"]);
    let alone = folder.render("in/a.obj --size 32x32");
    assert_eq!(difference(&folder.image("out/a.png"), &alone), 0.0);
    assert_eq!(difference(&folder.image("out/c.png"), &alone), 0.0);
    assert_eq!(difference(&folder.render("in --together --size 32x32"), &alone), 0.0);
}

#[test]
fn a_broken_file_of_another_format_does_not_fail_a_folder_of_obj_models() {
    let folder = Folder::new();
    folder.write("in/b.stl", "solid\nendsolid\n");
    folder.write("in/c.glb", "<html>");
    folder.write("in/d.ply", square());
    folder.run("info in").fails(1, &["error: in", "b.stl", "c.glb"]);
    folder.write("in/a.obj", TRIANGLE);
    for command in ["info in", "info in --recursive", "render in -o out --size 16x16"] {
        folder.run(command).fails(0, &["b.stl", "c.glb", "passed over"]);
        folder.run(&format!("{command} --strict")).fails(1, &["b.stl"]);
    }
    assert_eq!(folder.list("out"), ["a.png", "d.png"]);
    folder.run("info in/a.obj in/b.stl").fails(1, &["b.stl"]);
}

#[test]
fn an_archive_shows_its_obj_model_before_any_other() {
    let cube = binary_cube();
    let obj = ("m.obj", TRIANGLE.as_bytes());
    assert_read(&info("m.zip", zip(&[("m.stl", &cube), obj])), 0.5, &[]);
    assert_read(&info("m.zip", zip(&[("m.stl", &cube), ("source/m.zip", &zip(&[obj]))])), 0.5, &[]);
    assert_read(&info("m.zip", zip(&[("files/m.stl", &cube)])), 24.0, &[]);
    assert_read(&info("m.zip", zip(&[("m.stl", &cube), ("m.ply", square().as_bytes())])), 4.0, &[(0, "m.stl")]);
}
