//! The real viewer on an X server of its own, driven by xdotool and watched through the server's frame buffer.

use std::io::{BufRead, BufReader};
use std::process::{Child, Stdio};

use image::{Rgba, RgbaImage};

use crate::support::*;

struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill().and_then(|()| self.0.wait());
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Protocol {
    X11,
    Wayland,
}

/// It is short, since a socket's whole path must fit in 108 bytes.
const WAYLAND_SOCKET: &str = "w";

fn start_weston(folder: &Folder, display: &str) -> Running {
    let mut command = folder.program("weston");
    command.args("--backend=x11-backend.so --use-pixman --shell=kiosk-shell.so --no-config".split(' '));
    command.args(["--width=1280", "--height=720", &format!("--socket={WAYLAND_SOCKET}")]);
    let weston = Running(command.env("DISPLAY", display).stderr(Stdio::null()).spawn().expect("Weston is needed"));
    wait_for("Weston's socket", || folder.path(WAYLAND_SOCKET).exists().then_some(()));
    weston
}

pub struct Desktop {
    viewer: Running,
    server: Running,
    compositor: Option<Running>,
    pub folder: Folder,
    pub display: String,
    pub window: String,
}

impl Desktop {
    pub fn open(folder: Folder, line: &str, environment: &[(&str, &str)]) -> Self {
        Self::start(folder, line, environment, Protocol::X11)
    }

    /// The viewer is a client of Weston, whose one output is a window on the X server. `WINDOW` is that window.
    pub fn open_on_wayland(folder: Folder, line: &str) -> Self {
        Self::start(folder, line, &[], Protocol::Wayland)
    }

    fn start(folder: Folder, line: &str, environment: &[(&str, &str)], protocol: Protocol) -> Self {
        let mut command = folder.program("Xvfb");
        command.args("-displayfd 1 -noreset -nolisten tcp -screen 0 1400x900x24 -fbdir .".split(' '));
        let mut server = Running(command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().expect("Xvfb is needed"));
        let number = BufReader::new(server.0.stdout.as_mut().unwrap()).lines().next().unwrap().unwrap();
        let display = format!(":{number}");
        let log = std::fs::File::create(folder.path("viewer.log")).unwrap();
        let mut command = folder.command(line);
        let mut compositor = None;
        if protocol == Protocol::Wayland {
            compositor = Some(start_weston(&folder, &display));
            command.env("WAYLAND_DISPLAY", WAYLAND_SOCKET);
        } else {
            command.env("DISPLAY", &display);
        }
        command.env("FRUSTA_FRAME_LOG", "1").env("WINIT_X11_SCALE_FACTOR", "1");
        let viewer = Running(command.envs(environment.iter().copied()).stderr(log).spawn().unwrap());
        let mut desktop = Self { viewer, server, compositor, folder, display, window: String::new() };
        let search = match protocol {
            Protocol::X11 => "search --onlyvisible --name Frusta",
            Protocol::Wayland => "search --onlyvisible --class Weston",
        };
        let found = || desktop.tool("xdotool", search).out.lines().next().map(str::to_owned);
        desktop.window = wait_for("the window", found);
        desktop.act("windowfocus --sync WINDOW mousemove 1390 890");
        desktop
    }

    fn tool(&self, name: &str, line: &str) -> Ran {
        self.folder.program(name).env("DISPLAY", &self.display).args(line.split(' ')).output().unwrap().into()
    }

    /// Runs an xdotool line, in which `WINDOW` is the viewer's.
    #[track_caller]
    pub fn act(&self, line: &str) -> String {
        let ran = self.tool("xdotool", &line.replace("WINDOW", &self.window));
        ran.fails(0, &[]);
        ran.out
    }

    pub fn drag(&self, button: u8, [x, y]: [i32; 2], [right, down]: [i32; 2]) {
        let steps = [1, 2, 3, 4].map(|step| format!("mousemove {} {}", x + right * step / 4, y + down * step / 4));
        self.point(glam::dvec2(x.into(), y.into()));
        self.in_turn(&[&format!("mousedown {button} {} mouseup {button}", steps.join(" "))]);
    }

    /// It comes from beside the place, so that it moves even if it is there already.
    pub fn point(&self, at: glam::DVec2) {
        self.in_turn(&[&format!("mousemove {:.0} {y:.0} mousemove {:.0} {y:.0}", at.x + 2.0, at.x, y = at.y)]);
    }

    pub fn click(&self, at: glam::DVec2) {
        self.point(at);
        self.in_turn(&["click 1"]);
    }

    /// Lets the viewer take in each line before the next, as it would at a person's pace.
    pub fn in_turn(&self, lines: &[&str]) {
        for line in lines {
            let before = self.frames();
            self.act(line);
            wait_for(line, || (self.frames() > before).then_some(()));
            self.shows("a pause", |_| true);
        }
    }

    pub fn clipboard(&self) -> String {
        self.tool("xclip", "-out -selection clipboard").out
    }

    pub fn set_clipboard(&self, text: &str) {
        self.folder.write("clipboard.txt", text);
        // xclip stays behind to serve the text, so its output must not be waited for.
        let mut command = self.folder.program("xclip");
        command.env("DISPLAY", &self.display).args(["-selection", "clipboard", "clipboard.txt"]);
        assert!(command.stdout(Stdio::null()).stderr(Stdio::null()).status().unwrap().success());
    }

    pub fn resident_megabytes(&self) -> usize {
        let status = std::fs::read_to_string(format!("/proc/{}/status", self.viewer.0.id())).unwrap();
        let line = status.lines().find_map(|line| line.strip_prefix("VmRSS:")).unwrap();
        line.trim_end_matches("kB").trim().parse::<usize>().unwrap() / 1024
    }

    pub fn log(&self) -> String {
        String::from_utf8_lossy(&self.folder.read("viewer.log")).into_owned()
    }

    pub fn frames(&self) -> usize {
        self.log().lines().filter(|line| line.starts_with("frame")).count()
    }

    pub fn devices_opened(&self) -> usize {
        self.log().lines().filter(|line| line.starts_with("device ")).count()
    }

    fn is_exact(&self) -> bool {
        let log = self.log();
        log.rfind(" exact ") > log.rfind(" draft ")
    }

    fn screen(&self) -> RgbaImage {
        let dump = self.folder.read("Xvfb_screen0");
        let field = |index: usize| u32::from_be_bytes(dump.as_chunks().0[index]);
        // An XWD file: a header, a colour map of twelve bytes an entry, then the pixels.
        let header_size = field(0);
        let width = field(4);
        let height = field(5);
        let stride = field(12);
        let colour_count = field(19);
        let start = header_size + colour_count * 12;
        RgbaImage::from_fn(width, height, |x, y| {
            let pixel = &dump[(start + y * stride + x * 4) as usize..];
            Rgba([pixel[2], pixel[1], pixel[0], 255])
        })
    }

    /// Waits for the screen to show something, and to have stopped changing.
    #[track_caller]
    pub fn shows(&self, what: &str, wanted: impl Fn(&RgbaImage) -> bool) -> RgbaImage {
        wait_for(what, || {
            let screen = self.screen();
            if !self.is_exact() || !wanted(&screen) {
                return None;
            }
            let frames = self.frames();
            std::thread::sleep(std::time::Duration::from_millis(400));
            (self.frames() == frames && self.screen() == screen).then_some(screen)
        })
    }

    pub fn quit(mut self) {
        self.act("key ctrl+q");
        self.ends();
    }

    pub fn ends(&mut self) {
        assert!(wait_for("the viewer to end", || self.viewer.0.try_wait().unwrap()).success());
    }
}

impl Drop for Desktop {
    fn drop(&mut self) {
        if std::thread::panicking() {
            let test = std::thread::current().name().unwrap_or("window").replace(':', "_");
            let path = format!("{}/{test}.png", env!("CARGO_TARGET_TMPDIR"));
            for line in self.log().lines().filter(|line| !line.starts_with("frame")) {
                eprintln!("{line}");
            }
            eprintln!("The screen is in {path}: {:?}", self.screen().save(&path));
        }
        drop(self.compositor.take());
        // Asked nicely, the server removes its socket.
        self.folder.shell(&format!("kill {}", self.server.0.id()));
        let _ = self.server.0.wait();
    }
}
