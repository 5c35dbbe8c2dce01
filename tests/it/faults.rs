//! A full disk or device, a closed pipe and Ctrl+C. A lost device is tested in device.rs.
#![cfg(target_os = "linux")]

use crate::support::*;

#[test]
fn a_write_that_fails_half_way_keeps_the_old_file_and_leaves_no_other() {
    let folder = Folder::new();
    folder.write("out.png", "old");
    // The picture fits under the limit and the depth map does not, so neither may be kept.
    let line = "ulimit -f 200; frusta render --size 400x300 -o out.png --depth-out out.npy";
    folder.shell(line).fails(1, &["out.npy"]);
    assert_eq!((folder.list(""), folder.read("out.png")), (vec!["out.png".to_owned()], b"old".to_vec()));
    folder.shell("frusta info builtin:courtyard > /dev/full").fails(1, &["No space left"]);
}

#[test]
fn running_out_of_device_memory_says_what_to_try() {
    let folder = Folder::new();
    // The software device's memory is the process's own, so it can be limited.
    let line = "ulimit -v 1700000; VK_LOADER_DRIVERS_SELECT='*lvp*' frusta render --size 5700x5700 -o out.png";
    folder.shell(line).fails(1, &["out of memory", "--size"]);
    assert_eq!(folder.list(""), [""; 0]);
}

#[test]
fn a_closed_pipe_ends_text_quietly_and_a_picture_with_a_message() {
    let into_closed_pipe = |line: &str| {
        let writer = std::io::pipe().unwrap().1;
        Ran::from(Folder::new().command(line).stdout(writer).output().unwrap())
    };
    for line in ["info builtin:courtyard", "trace --face 1", "term", "completions bash", "man"] {
        let ran = into_closed_pipe(line);
        assert_eq!((ran.status, &ran.err[..]), (Some(0), ""), "{line}");
    }
    into_closed_pipe("render --size 9x9 -o -").fails(1, &["Broken pipe"]);
}

/// The tests themselves may have been started in the background or under nohup, which ignores some signals.
fn with_default_signals(folder: &Folder) -> std::process::Command {
    let mut command = folder.program("env");
    command.arg("--default-signal");
    command
}

#[test]
fn an_interrupt_leaves_no_partial_file() {
    for (output, signal) in [("turn.gif", "INT"), ("turn.png", "TERM")] {
        let folder = Folder::new();
        let mut command = with_default_signals(&folder);
        command.args(["frusta", "render", "--frames", "2000", "--size", "64x64", "-o", output]);
        let child = command.stderr(std::process::Stdio::piped()).spawn().unwrap();
        wait_for("a file to be begun", || folder.list("").pop());
        folder.shell(&format!("kill -{signal} {}", child.id())).fails(0, &[]);
        Ran::from(child.wait_with_output().unwrap()).fails(130, &["interrupted"]);
        assert_eq!(folder.list(""), [""; 0]);
    }
}

#[test]
fn a_signal_that_was_ignored_at_the_start_stays_ignored() {
    for (start, ignored, other) in
        [("exec nohup", "HUP", "TERM"), ("trap '' INT; exec", "INT", "HUP"), ("trap '' TERM; exec", "TERM", "HUP")]
    {
        let folder = Folder::new();
        let script = format!("{start} frusta render --frames 20000 --size 64x64 -o out/turn.png > /dev/null");
        let mut command = with_default_signals(&folder);
        let mut child = command.args(["bash", "-c", &script]).stderr(std::process::Stdio::piped()).spawn().unwrap();
        let begun = || std::fs::read_dir(folder.path("out")).map_or(0, Iterator::count);
        wait_for("a file to be begun", || (begun() > 0).then_some(()));
        folder.shell(&format!("kill -{ignored} {}", child.id())).fails(0, &[]);
        let before = begun();
        wait_for("more frames", || {
            assert!(child.try_wait().unwrap().is_none(), "{ignored} ended it");
            (begun() > before + 20).then_some(())
        });
        folder.shell(&format!("kill -{other} {}", child.id())).fails(0, &[]);
        Ran::from(child.wait_with_output().unwrap()).fails(130, &["interrupted"]);
        assert_eq!(begun(), 0);
    }
}
