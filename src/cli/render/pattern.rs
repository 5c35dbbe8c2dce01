//! An output flag's value, which may stand for many files.

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};

use super::names::{NamedScene, is_standard_stream};
use crate::cli::outcome::Failure;

const NAME: &str = "{name}";
const PATH: &str = "{path}";
const FRAME: &str = "{frame}";
const LEAST_FRAME_DIGITS: usize = 4;

pub struct OutputPattern<'a> {
    pub flag: &'static str,
    pub path: &'a Path,
    pub extension: &'static str,
    /// Whether outputs are named after their inputs.
    pub is_batch: bool,
    pub frames: Option<u32>,
}

impl OutputPattern<'_> {
    /// A scene's file, before frames are numbered.
    pub fn file_for(&self, scene: &NamedScene) -> Result<PathBuf, Failure> {
        let mut path = self.filled_in(scene);
        if self.is_folder() {
            path.push(if self.holds(PATH) { Path::new(&scene.name) } else { &scene.place });
            path.as_mut_os_string().push(format!(".{}", self.extension));
        } else if self.is_batch && !self.names_the_input() {
            let problem = format!("with several inputs, {} must hold {NAME} or {PATH}, or be a folder", self.flag);
            return Err(Failure::Usage(problem));
        }
        Ok(path)
    }

    /// The file itself, or a numbered one for each frame of a turntable.
    pub fn each_frame(&self, path: PathBuf) -> Result<Vec<PathBuf>, Failure> {
        let Some(frames) = self.frames else { return Ok(vec![path]) };
        if is_standard_stream(&path) {
            return Err(Failure::Usage(format!("--frames contradicts {} -: numbered files need a name", self.flag)));
        }
        let digits = (frames - 1).to_string().len().max(LEAST_FRAME_DIGITS);
        Ok((0..frames).map(|frame| self.numbered(&path, &format!("{frame:0digits$}"))).collect())
    }

    fn holds(&self, placeholder: &str) -> bool {
        self.path.to_str().is_some_and(|text| text.contains(placeholder))
    }

    fn names_the_input(&self) -> bool {
        self.holds(NAME) || self.holds(PATH)
    }

    fn is_folder(&self) -> bool {
        let ends_in_separator = self.path.to_string_lossy().ends_with(std::path::is_separator);
        let is_bare_name = self.path.extension().is_none() && !self.names_the_input() && !is_standard_stream(self.path);
        ends_in_separator || self.path.is_dir() || (self.is_batch && is_bare_name)
    }

    /// For one input, braces in what exists already are only braces: a file manager cannot escape them.
    fn filled_in(&self, scene: &NamedScene) -> PathBuf {
        let Some(text) = self.path.to_str() else { return self.path.to_owned() };
        let existing = if self.is_batch { None } else { self.path.ancestors().find(|path| path.exists()) };
        let (literal, pattern) = text.split_at(existing.map_or(0, |path| path.as_os_str().len()));
        let pieces: Vec<OsString> = pattern.split(PATH).map(|piece| substitute(piece, NAME, &scene.name)).collect();
        let mut path = OsString::from(literal);
        path.push(pieces.join(scene.place.as_os_str()));
        path.into()
    }

    fn numbered(&self, path: &Path, number: &str) -> PathBuf {
        if self.holds(FRAME)
            && let Some(text) = path.to_str()
        {
            return text.replace(FRAME, number).into();
        }
        let extension = path.extension().and_then(OsStr::to_str).unwrap_or(self.extension);
        let mut file = path.file_stem().unwrap_or_default().to_owned();
        file.push(format!("-{number}.{extension}"));
        path.with_file_name(file)
    }
}

fn substitute(text: &str, placeholder: &str, value: &OsStr) -> OsString {
    let pieces: Vec<OsString> = text.split(placeholder).map(OsString::from).collect();
    pieces.join(value)
}
