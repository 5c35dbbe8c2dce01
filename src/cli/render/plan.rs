//! Which files `frusta render` will write, settled before anything is drawn.

use std::collections::HashMap;
use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};

use crate::cli::outcome::Failure;
use crate::load;
use crate::output::{Format, identity};

const NAME: &str = "{name}";
const FRAME: &str = "{frame}";
const LEAST_FRAME_DIGITS: usize = 4;

/// One scene, and the files made of it.
pub struct RenderTask {
    pub inputs: Vec<PathBuf>,
    /// One for each frame; or one in all, for an animation.
    pub pictures: Vec<PathBuf>,
    /// One for each frame, or none.
    pub depths: Vec<PathBuf>,
}

impl RenderTask {
    pub fn outputs(&self) -> impl Iterator<Item = &PathBuf> {
        self.pictures.iter().chain(&self.depths)
    }

    fn title(&self) -> String {
        self.inputs.first().map_or("the sample".to_owned(), |input| input.display().to_string())
    }
}

/// An output flag's value, which may stand for many files.
pub struct OutputPattern<'a> {
    pub flag: &'static str,
    pub path: &'a Path,
    pub extension: &'static str,
    /// Whether outputs are named after their inputs.
    pub is_batch: bool,
    pub frames: Option<u32>,
}

impl OutputPattern<'_> {
    /// Whether the folders on the way to its files may be made.
    pub fn makes_folders(&self) -> bool {
        self.is_folder() || self.holds(NAME) || self.holds(FRAME)
    }

    fn holds(&self, placeholder: &str) -> bool {
        self.path.to_str().is_some_and(|text| text.contains(placeholder))
    }

    fn is_folder(&self) -> bool {
        let ends_in_separator = self.path.to_string_lossy().ends_with(std::path::is_separator);
        let is_bare_name = self.path.extension().is_none() && !self.holds(NAME) && !is_standard_stream(self.path);
        ends_in_separator || self.path.is_dir() || (self.is_batch && is_bare_name)
    }

    fn paths(&self, name: &OsStr) -> Result<Vec<PathBuf>, Failure> {
        let mut path = substitute(self.path, NAME, name);
        if self.is_folder() {
            path.push(name);
            path.as_mut_os_string().push(format!(".{}", self.extension));
        } else if self.is_batch && !self.holds(NAME) {
            return Err(Failure::Usage(format!("with several inputs, {} must hold {NAME} or be a folder", self.flag)));
        }
        let Some(frames) = self.frames else { return Ok(vec![path]) };
        if Format::of(&path) == Some(Format::Gif) {
            return Ok(vec![path]);
        }
        if is_standard_stream(&path) {
            return Err(Failure::Usage(format!("--frames contradicts {} -: numbered files need a name", self.flag)));
        }
        let digits = (frames - 1).to_string().len().max(LEAST_FRAME_DIGITS);
        Ok((0..frames).map(|frame| self.numbered(&path, &format!("{frame:0digits$}"))).collect())
    }

    fn numbered(&self, path: &Path, number: &str) -> PathBuf {
        if self.holds(FRAME) {
            return substitute(path, FRAME, number.as_ref());
        }
        let extension = path.extension().and_then(OsStr::to_str).unwrap_or(self.extension);
        let mut file = path.file_stem().unwrap_or_default().to_owned();
        file.push(format!("-{number}.{extension}"));
        path.with_file_name(file)
    }
}

fn is_standard_stream(path: &Path) -> bool {
    path == Path::new("-")
}

/// What `{name}` stands for in each scene.
fn scene_names(scenes: &[Vec<PathBuf>]) -> Vec<OsString> {
    let sample = Path::new(load::COURTYARD);
    let inputs: Vec<&Path> = scenes.iter().map(|inputs| inputs.first().map_or(sample, PathBuf::as_path)).collect();
    let mut names = load::output_names(&inputs);
    for (name, input) in names.iter_mut().zip(inputs) {
        if is_standard_stream(input) {
            *name = "stdin".into();
        } else if load::is_builtin(input) {
            *name = input.to_string_lossy().rsplit(':').next().unwrap_or_default().into();
        }
    }
    names
}

fn substitute(path: &Path, placeholder: &str, value: &OsStr) -> PathBuf {
    let Some(text) = path.to_str() else { return path.to_owned() };
    let pieces: Vec<OsString> = text.split(placeholder).map(OsString::from).collect();
    pieces.join(value).into()
}

/// One task for each scene's inputs.
pub fn plan(
    scenes: Vec<Vec<PathBuf>>,
    picture: &OutputPattern<'_>,
    depth: Option<&OutputPattern<'_>>,
) -> Result<Vec<RenderTask>, Failure> {
    let mut tasks = Vec::new();
    let names = scene_names(&scenes);
    for (inputs, name) in scenes.into_iter().zip(names) {
        let depths = match depth {
            Some(depth) => depth.paths(&name)?,
            None => Vec::new(),
        };
        let pictures = picture.paths(&name)?;
        tasks.push(RenderTask { inputs, pictures, depths });
    }
    check_outputs(&tasks).map_err(Failure::Usage)?;
    Ok(tasks)
}

/// What a file is already wanted for.
enum Claim {
    Input,
    OutputOfTask(usize),
}

fn check_outputs(tasks: &[RenderTask]) -> Result<(), String> {
    let mut claims = HashMap::new();
    for input in tasks.iter().flat_map(|task| &task.inputs) {
        if !is_standard_stream(input) {
            claims.insert(file_key(input), Claim::Input);
        }
    }
    for (index, task) in tasks.iter().enumerate() {
        for output in task.outputs() {
            let Some(earlier) = claims.insert(file_key(output), Claim::OutputOfTask(index)) else { continue };
            let output = output.display();
            return Err(match earlier {
                Claim::Input => format!("{output} is an input, and is never written over"),
                Claim::OutputOfTask(other) if other == index => {
                    format!("--output contradicts --depth-out: both name {output}")
                }
                Claim::OutputOfTask(other) => {
                    let other = tasks[other].title();
                    format!("{other} and {} would both write {output}; render them separately", task.title())
                }
            });
        }
        if let Some(picture) = task.pictures.first()
            && Format::of(picture).is_none()
        {
            return Err(format!("--output {} must end in .png, .jpg or .gif", picture.display()));
        }
    }
    Ok(())
}

/// The same for all names of one file. The usual file systems of Windows and macOS ignore case.
fn file_key(path: &Path) -> PathBuf {
    if cfg!(any(windows, target_os = "macos")) {
        identity(path).to_string_lossy().to_lowercase().into()
    } else {
        identity(path)
    }
}
