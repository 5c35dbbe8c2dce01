//! Which files `frusta render` will write, settled before anything is drawn.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use super::arrays::{ArrayFiles, ArrayKind};
use super::names::{NamedScene, is_standard_stream};
use super::pattern::OutputPattern;
use crate::cli::outcome::Failure;
use crate::output::{Format, identity};

/// One scene, and the files made of it.
pub struct RenderTask {
    pub inputs: Vec<PathBuf>,
    /// One for each frame; or one in all, for an animation.
    pub pictures: Vec<PathBuf>,
    pub format: Format,
    pub arrays: Vec<ArrayFiles>,
    /// One for all the frames.
    pub camera_file: Option<PathBuf>,
    /// Whether an input that cannot be read is only a warning.
    pub is_incidental: bool,
}

impl RenderTask {
    pub fn outputs(&self) -> impl Iterator<Item = &PathBuf> {
        self.pictures.iter().chain(self.arrays.iter().flat_map(|files| &files.paths)).chain(&self.camera_file)
    }

    /// Those of the picture's and the arrays' flags that name a file.
    fn flags_naming(&self, file: &Path) -> Vec<&'static str> {
        let key = file_key(file);
        let names_it = |paths: &[PathBuf]| paths.iter().any(|path| file_key(path) == key);
        let mut flags = if names_it(&self.pictures) { vec!["--output"] } else { Vec::new() };
        flags.extend(self.arrays.iter().filter(|files| names_it(&files.paths)).map(|files| files.kind.flag()));
        flags
    }

    fn title(&self) -> String {
        self.inputs.first().map_or("the sample".to_owned(), |input| input.display().to_string())
    }
}

/// One task for each scene. Without a `format`, each picture's name tells it.
pub fn plan(
    scenes: Vec<NamedScene>,
    picture: &OutputPattern<'_>,
    format: Option<Format>,
    array_patterns: &[(ArrayKind, OutputPattern<'_>)],
    camera_file: Option<&OutputPattern<'_>>,
) -> Result<Vec<RenderTask>, Failure> {
    let mut tasks = Vec::new();
    for scene in scenes {
        let mut arrays = Vec::new();
        for (kind, pattern) in array_patterns {
            arrays.push(ArrayFiles { kind: *kind, paths: pattern.each_frame(pattern.file_for(&scene)?)? });
        }
        let camera_file = camera_file.map(|pattern| pattern.file_for(&scene)).transpose()?;
        let file = picture.file_for(&scene)?;
        let format = format.or_else(|| format_of(&file));
        let pictures = if format.is_some_and(Format::is_animated) { vec![file] } else { picture.each_frame(file)? };
        let Some(format) = format else {
            let name = pictures[0].display();
            let problem = if scene.inputs.iter().any(|input| file_key(input) == file_key(&pictures[0])) {
                format!("{name} is an input, and is never written over")
            } else {
                format!("--output {name} must end in .png, .jpg or .gif, or in .mp4 or .webm, unless --format is given")
            };
            return Err(Failure::Usage(problem));
        };
        if format.is_video() && picture.frames.is_none() {
            return Err(Failure::Usage(format!("--output {} is a video, which needs --frames", pictures[0].display())));
        }
        tasks.push(RenderTask {
            inputs: scene.inputs,
            pictures,
            format,
            arrays,
            camera_file,
            is_incidental: scene.is_incidental,
        });
    }
    check_outputs(&tasks).map_err(Failure::Usage)?;
    Ok(tasks)
}

/// File managers ask for a thumbnail, which is a PNG, in a temporary file whose name ends in six random characters.
/// That it is hidden, or was made empty beforehand, tells it from a mistyped name.
fn format_of(path: &Path) -> Option<Format> {
    const RANDOM_CHARACTERS: usize = 6;
    if let Some(format) = Format::of(path) {
        return Some(format);
    }
    let ending = path.extension()?.as_encoded_bytes();
    let is_random = ending.len() == RANDOM_CHARACTERS && ending.iter().all(u8::is_ascii_alphanumeric);
    let is_hidden = path.file_name()?.as_encoded_bytes().starts_with(b".");
    let is_empty = path.metadata().is_ok_and(|metadata| metadata.len() == 0);
    (is_random && (is_hidden || is_empty)).then_some(Format::Png)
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
            let is_camera_file = task.camera_file.as_ref() == Some(output);
            let flags = task.flags_naming(output);
            let output = output.display();
            return Err(match earlier {
                Claim::Input => format!("{output} is an input, and is never written over"),
                Claim::OutputOfTask(other) if other == index && is_camera_file => {
                    format!("--camera-out contradicts another output: both name {output}")
                }
                Claim::OutputOfTask(other) if other == index => {
                    format!("{}: both name {output}", flags.join(" contradicts "))
                }
                Claim::OutputOfTask(other) => {
                    let other = tasks[other].title();
                    format!("{other} and {} would both write {output}; render them separately", task.title())
                }
            });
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
