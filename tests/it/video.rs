//! MP4 and WebM, through ffmpeg.

use crate::support::{FACING, Folder, Ran, SQUARE, assert_colour};

#[test]
fn a_video_has_every_frame_in_its_true_colours() {
    let folder = Folder::with(format!("mtllib m.mtl\nusemtl m\n{SQUARE}"));
    folder.write("m.mtl", "newmtl m\nKd 0.8 0.4 0.2\n");
    for (name, size) in [("a.mp4", "63x33"), ("a.webm", "64x34")] {
        folder.ok(&format!("render m.obj {FACING} --shading unlit -o {name} --frames 20 --size {size}"));
        let probe = format!(
            "ffprobe -v error -count_frames -show_entries stream=width,nb_read_frames:format=duration -of csv {name}"
        );
        assert_eq!(folder.shell(&probe).out, "stream,64,20\nformat,4.000000\n");
        folder.shell(&format!("ffmpeg -y -i {name} -frames:v 1 first.png")).fails(0, &[]);
        let first = folder.image("first.png");
        assert_colour(&first, [32, 16], [204, 102, 51]);
    }
    folder.run("render m.obj -o a.mp4").fails(2, &["a.mp4", "--frames"]);
}

#[test]
fn a_missing_or_failing_ffmpeg_is_told_and_leaves_the_old_file() {
    let folder = Folder::with(SQUARE);
    folder.write("out/a.mp4", "old");
    let run = || {
        let mut command = folder.command("render m.obj -o out/a.mp4 --frames 3 --size 200");
        Ran::from(command.env("PATH", folder.path("tools")).output().unwrap())
    };
    run().fails(1, &["a.mp4", "install ffmpeg"]);
    folder.shell("mkdir tools; printf '#!/bin/sh\\necho no encoder >&2; exit 3' > tools/ffmpeg; chmod +x tools/ffmpeg");
    run().fails(1, &["a.mp4", "no encoder"]);
    assert_eq!((folder.list("out"), folder.read("out/a.mp4")), (vec!["a.mp4".to_owned()], b"old".to_vec()));
}
