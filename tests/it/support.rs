//! A scratch folder to run the binary in, and ways to read what it made.

use std::fmt::Write as _;
use std::path::PathBuf;
use std::process::{Command, Output};
use std::time::{Duration, Instant};

use glam::{DVec2, DVec3, dvec2};
use image::RgbaImage;
use serde_json::Value;

pub const FRUSTA: &str = env!("CARGO_BIN_EXE_frusta");
pub const TRIANGLE: &str = "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n";
/// Fills a picture taken with `FACING`.
pub const SQUARE: &str = "v -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\nvt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nf 1/1 2/2 3/3 4/4\n";
pub const FACING: &str = "--view front --target 0,0,0 --height 2 --size 64x64 --background 000000";

pub struct Folder(tempfile::TempDir);

pub struct Ran {
    pub status: Option<i32>,
    pub out: String,
    pub err: String,
}

impl From<Output> for Ran {
    fn from(output: Output) -> Self {
        let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        Self { status: output.status.code(), out, err }
    }
}

impl Ran {
    #[track_caller]
    pub fn fails(&self, status: i32, words: &[&str]) {
        assert_eq!(self.status, Some(status), "{}", self.err);
        words.iter().for_each(|word| assert!(self.err.contains(word), "no {word:?} in: {}", self.err));
    }
}

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// A folder whose `m.obj` holds this text.
    pub fn with(model: impl AsRef<[u8]>) -> Self {
        let folder = Self::new();
        folder.write("m.obj", model);
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), contents).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    pub fn list(&self, name: &str) -> Vec<String> {
        let entries = std::fs::read_dir(self.path(name)).unwrap();
        let mut names: Vec<String> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// Any program, run here with no display, and with `frusta` on its path.
    pub fn program(&self, name: &str) -> Command {
        let inherited = std::env::var_os("PATH").unwrap();
        let own = PathBuf::from(FRUSTA).parent().unwrap().to_owned();
        let path = std::env::join_paths([own].into_iter().chain(std::env::split_paths(&inherited))).unwrap();
        let mut command = Command::new(name);
        command.current_dir(self.0.path()).env("PATH", path).env("XDG_RUNTIME_DIR", self.0.path());
        // The viewer must neither read nor change what it remembers for the user.
        command.env("XDG_STATE_HOME", self.path("state")).env("APPDATA", self.path("state"));
        command.env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY").env_remove("NO_COLOR");
        command
    }

    pub fn command(&self, line: &str) -> Command {
        let mut command = self.program(FRUSTA);
        command.args(line.split_whitespace());
        command
    }

    pub fn run(&self, line: &str) -> Ran {
        self.command(line).output().unwrap().into()
    }

    #[cfg(unix)]
    pub fn shell(&self, script: &str) -> Ran {
        self.program("bash").args(["-c", script]).output().unwrap().into()
    }

    #[track_caller]
    pub fn ok(&self, line: &str) -> String {
        let ran = self.run(line);
        assert_eq!(ran.status, Some(0), "{line}: {}", ran.err);
        ran.out
    }

    #[track_caller]
    pub fn json(&self, line: &str) -> Value {
        serde_json::from_str(&self.ok(&format!("{line} --json"))).unwrap()
    }

    /// The messages of a file's hints, which must not fail `--strict`.
    #[track_caller]
    pub fn hints(&self, model: &str) -> Vec<String> {
        let report = self.json(&format!("info {model} --strict"));
        report["hints"].as_array().unwrap().iter().map(|hint| hint["message"].as_str().unwrap().to_owned()).collect()
    }

    #[track_caller]
    pub fn assert_hint(&self, model: &str, words: &[&str]) {
        let hints = self.hints(model);
        assert!(hints.len() == 1 && words.iter().all(|word| hints[0].contains(word)), "{hints:?}");
    }

    pub fn image(&self, name: &str) -> RgbaImage {
        image::open(self.path(name)).unwrap().into_rgba8()
    }

    #[track_caller]
    pub fn render(&self, line: &str) -> RgbaImage {
        self.ok(&format!("render {line} -o out.png"));
        self.image("out.png")
    }

    /// The rows of the depth map, read as NumPy would.
    #[track_caller]
    pub fn depth(&self, line: &str) -> Vec<Vec<f32>> {
        let picture = self.render(&format!("{line} --depth-out out.npy"));
        let bytes = self.read("out.npy");
        let start = 10 + usize::from(u16::from_le_bytes([bytes[8], bytes[9]]));
        let header = str::from_utf8(&bytes[10..start]).unwrap();
        let shape = format!("'shape': ({}, {})", picture.height(), picture.width());
        assert!(bytes.starts_with(b"\x93NUMPY\x01\x00") && start % 64 == 0);
        assert!(["'<f4'", "'fortran_order': False", &shape].iter().all(|part| header.contains(part)), "{header}");
        let values: Vec<f32> = bytes[start..].as_chunks().0.iter().map(|bytes| f32::from_le_bytes(*bytes)).collect();
        assert_eq!(values.len() * 4, picture.len());
        values.chunks(picture.width() as usize).map(<[f32]>::to_vec).collect()
    }
}

#[track_caller]
pub fn assert_numbers(value: &Value, expected: &[f64], tolerance: f64) {
    let numbers: Vec<f64> = serde_json::from_value(value.clone()).unwrap();
    let close = numbers.iter().zip(expected).all(|(a, b)| (a - b).abs() <= tolerance);
    assert!(close && numbers.len() == expected.len(), "{numbers:?} is not {expected:?}");
}

#[track_caller]
pub fn assert_colour(image: &RgbaImage, [x, y]: [u32; 2], expected: [u8; 3]) {
    let found = image.get_pixel(x, y).0;
    assert!(found.iter().zip(expected).all(|(a, b)| a.abs_diff(b) <= 2), "{found:?} at {x},{y} is not {expected:?}");
}

pub fn count(image: &RgbaImage, wanted: impl Fn([u8; 4]) -> bool) -> usize {
    image.pixels().filter(|pixel| wanted(pixel.0)).count()
}

/// The share of pixels that differ by more than rounding.
pub fn difference(a: &RgbaImage, b: &RgbaImage) -> f64 {
    assert_eq!(a.dimensions(), b.dimensions());
    let unlike = a.pixels().zip(b.pixels()).filter(|(a, b)| a.0.iter().zip(b.0).any(|(a, b)| a.abs_diff(b) > 4));
    unlike.count() as f64 / f64::from(a.width() * a.height())
}

/// The centre of the pixels for which `weight` is above 0.
#[track_caller]
pub fn centroid(image: &RgbaImage, weight: impl Fn(u32, [u8; 4]) -> f64) -> DVec2 {
    let weighted = |(x, y, pixel): (u32, u32, &image::Rgba<u8>)| {
        (dvec2(x.into(), y.into()) + 0.5).extend(1.0) * weight(x, pixel.0)
    };
    let sum: DVec3 = image.enumerate_pixels().map(weighted).sum();
    assert!(sum.z > 0.0, "no such pixel");
    sum.truncate() / sum.z
}

/// A cube as OBJ text, with its faces wound outward.
pub fn cube(centre: DVec3, half: f64) -> String {
    let mut text = String::new();
    for corner in 0..8 {
        let DVec3 { x, y, z } = centre + DVec3::from([1, 2, 4].map(|bit| if corner & bit == 0 { -half } else { half }));
        writeln!(text, "v {x} {y} {z}").unwrap();
    }
    for face in [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]] {
        writeln!(text, "f {}", face.map(|corner: i32| (corner - 8).to_string()).join(" ")).unwrap();
    }
    text
}

/// Asks until there is an answer. The limit only keeps a failure from hanging.
#[track_caller]
pub fn wait_for<T>(what: &str, mut attempt: impl FnMut() -> Option<T>) -> T {
    let start = Instant::now();
    loop {
        if let Some(answer) = attempt() {
            return answer;
        }
        assert!(start.elapsed() < Duration::from_secs(90), "gave up waiting for {what}");
        std::thread::sleep(Duration::from_millis(60));
    }
}
