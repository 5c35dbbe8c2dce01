//! `frusta term`, into a pipe and in a real terminal.

use crate::support::*;

/// A tmux server of our own, which ends with the test.
struct Terminal(Folder);

impl Terminal {
    fn tmux(&self, arguments: &[&str]) -> String {
        let mut command = self.0.program("tmux");
        command.args(["-u", "-f", "/dev/null", "-S", "socket"]).args(arguments).env("LC_ALL", "C.UTF-8");
        let ran = Ran::from(command.output().unwrap());
        ran.fails(0, &[]);
        ran.out
    }

    #[track_caller]
    fn shows(&self, what: &str, wanted: impl Fn(&str) -> bool) -> String {
        wait_for(what, || Some(self.tmux(&["capture-pane", "-p"])).filter(|screen| wanted(screen)))
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        let _ = self.0.program("tmux").args(["-S", "socket", "kill-server"]).output();
    }
}

fn ink(screen: &str) -> usize {
    screen.lines().filter(|line| !line.contains("q quit")).flat_map(str::chars).filter(|&mark| mark != ' ').count()
}

#[test]
fn a_pipe_gets_one_frame() {
    let folder = Folder::with(cube(glam::DVec3::ZERO, 1.0));
    let shaded = folder.ok("term m.obj --size 40x12");
    assert!(shaded.lines().count() == 12 && shaded.lines().all(|line| line.matches('▀').count() == 40));
    let [all, front] = ["", "--cull back"].map(|flag| folder.ok(&format!("term m.obj --ascii {flag}")));
    assert!(all.is_ascii() && !all.contains('\x1b') && all.contains('|'));
    assert!((50..ink(&all) - 15).contains(&ink(&front)), "{all}{front}");
}

#[test]
fn keys_and_resizes_work_and_the_terminal_is_always_restored() {
    let terminal = Terminal(Folder::with(cube(glam::DVec3::ZERO, 1.0)));
    let script = "for turn in 1 2 3; do before=$(stty -g); sh -c 'echo $$ > pid; exec frusta term m.obj'; \
                  echo ended $turn $? $([ $(stty -g) = $before ] && echo restored); read; done";
    terminal.0.write("script", script);
    terminal.tmux(&["new-session", "-d", "-x", "110", "-y", "30", "bash script"]);
    let press = |keys: &[&str]| terminal.tmux(&[&["send-keys"], keys].concat());
    let started = || {
        terminal
            .shows("the shaded picture", |screen| screen.matches('▀').count() == 110 * 29 && screen.contains("eye at"))
    };
    let ended = |words: &str| {
        terminal.shows(words, |screen| screen.contains(words) && !screen.contains('▀'));
        assert_eq!(terminal.tmux(&["display", "-p", "#{alternate_on} #{cursor_flag}"]), "0 1\n");
        press(&["Enter"]);
    };
    started();
    press(&["C-c"]);
    ended("ended 1 0 restored");
    started();
    terminal.0.shell("kill $(cat pid)").fails(0, &[]);
    ended("ended 2 130 restored");

    started();
    press(&["w"]);
    let mut last = terminal.shows("the wire frame", |screen| screen.is_ascii() && ink(screen) > 100);
    for key in ["x", "y", "z", "b", "["] {
        press(&[key]);
        last = terminal.shows(key, |screen| screen != last);
    }
    press(&["]"; 6]);
    terminal.shows("a parallel projection", |screen| screen.contains("(parallel)"));
    press(&["w"]);
    terminal.tmux(&["resize-window", "-x", "60", "-y", "20"]);
    terminal.shows("the smaller picture", |screen| screen.matches('▀').count() == 60 * 19 && screen.contains("q quit"));
    press(&["q"]);
    ended("ended 3 0 restored");
}
