//! Which files `frusta render` will write, settled before anything is drawn.

use std::collections::HashMap;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use super::outcome::Failure;
use crate::load;
use crate::output::{Format, identity};

const NAME: &str = "{name}";
const FRAME: &str = "{frame}";

/// One scene, and the files made of it.
pub struct Job {
    pub inputs: Vec<PathBuf>,
    /// One for each frame; or one in all, for an animation.
    pub pictures: Vec<PathBuf>,
    /// One for each frame, or none.
    pub depths: Vec<PathBuf>,
}

impl Job {
    pub fn outputs(&self) -> impl Iterator<Item = &PathBuf> {
        self.pictures.iter().chain(&self.depths)
    }

    fn title(&self) -> String {
        self.inputs.first().map_or("the sample".to_owned(), |input| input.display().to_string())
    }
}

/// An output flag's value, which may stand for many files.
pub struct Pattern<'a> {
    pub flag: &'static str,
    pub path: &'a Path,
    pub extension: &'static str,
}

impl Pattern<'_> {
    fn holds(&self, placeholder: &str) -> bool {
        self.path.to_str().is_some_and(|text| text.contains(placeholder))
    }

    fn is_folder(&self, several: bool) -> bool {
        let ends_in_separator = self.path.to_string_lossy().ends_with(std::path::is_separator);
        let bare = several && self.path.extension().is_none() && !self.holds(NAME) && self.path != Path::new("-");
        ends_in_separator || self.path.is_dir() || bare
    }

    /// Whether the folders on the way to its files may be made.
    pub fn makes_folders(&self, several: bool) -> bool {
        self.is_folder(several) || self.holds(NAME) || self.holds(FRAME)
    }

    fn paths(&self, inputs: &[PathBuf], several: bool, frames: Option<u32>) -> Result<Vec<PathBuf>, Failure> {
        let name: OsString = match inputs.first().map_or(Path::new(load::COURTYARD), PathBuf::as_path) {
            input if input == Path::new("-") => "stdin".into(),
            input if load::is_builtin(input) => input.to_string_lossy().rsplit(':').next().unwrap_or_default().into(),
            input => load::stem(input).to_owned(),
        };
        let mut path = substitute(self.path, NAME, &name);
        if self.is_folder(several) {
            path.push(name);
            path.as_mut_os_string().push(format!(".{}", self.extension));
        } else if several && !self.holds(NAME) {
            return Err(Failure::Usage(format!("with several inputs, {} must hold {NAME} or be a folder", self.flag)));
        }
        let Some(frames) = frames.filter(|_| Format::of(&path) != Some(Format::Gif)) else { return Ok(vec![path]) };
        if path == Path::new("-") {
            return Err(Failure::Usage(format!("--frames contradicts {} -: numbered files need a name", self.flag)));
        }
        let numbered = |frame: u32| {
            let number = format!("{frame:0width$}", width = (frames - 1).to_string().len().max(4));
            if self.holds(FRAME) {
                return substitute(&path, FRAME, &number.into());
            }
            let mut file = path.file_stem().unwrap_or_default().to_owned();
            file.push(format!(
                "-{number}.{}",
                path.extension().and_then(|text| text.to_str()).unwrap_or(self.extension)
            ));
            path.with_file_name(file)
        };
        Ok((0..frames).map(numbered).collect())
    }
}

fn substitute(path: &Path, placeholder: &str, value: &OsString) -> PathBuf {
    let Some(text) = path.to_str() else { return path.to_owned() };
    text.split(placeholder).map(OsString::from).collect::<Vec<_>>().join(value).into()
}

/// With `several`, outputs are named after their inputs.
pub fn plan(
    scenes: Vec<Vec<PathBuf>>,
    several: bool,
    picture: &Pattern<'_>,
    depth: Option<&Pattern<'_>>,
    frames: Option<u32>,
) -> Result<Vec<Job>, Failure> {
    let job = |inputs: Vec<PathBuf>| {
        let depths = depth.map_or(Ok(Vec::new()), |depth| depth.paths(&inputs, several, frames))?;
        Ok(Job { pictures: picture.paths(&inputs, several, frames)?, depths, inputs })
    };
    let jobs = scenes.into_iter().map(job).collect::<Result<Vec<Job>, Failure>>()?;
    // The usual file systems there take two names that differ in case for one.
    let key = |path: &Path| match cfg!(any(windows, target_os = "macos")) {
        true => identity(path).to_string_lossy().to_lowercase().into(),
        false => identity(path),
    };
    let mut taken: HashMap<PathBuf, Option<usize>> = jobs
        .iter()
        .flat_map(|job| &job.inputs)
        .filter(|input| *input != Path::new("-"))
        .map(|input| (key(input), None))
        .collect();
    for (index, job) in jobs.iter().enumerate() {
        for output in job.outputs() {
            let shown = output.display();
            return Err(Failure::Usage(match taken.insert(key(output), Some(index)) {
                None => continue,
                Some(None) => format!("{shown} is an input, and is never written over"),
                Some(Some(other)) if other == index => format!("--output contradicts --depth-out: both name {shown}"),
                Some(Some(other)) => {
                    format!(
                        "{} and {} would both write {shown}; render them separately",
                        jobs[other].title(),
                        job.title()
                    )
                }
            }));
        }
        if let Some(odd) = job.pictures.first().filter(|path| Format::of(path).is_none()) {
            return Err(Failure::Usage(format!("--output {} must end in .png, .jpg or .gif", odd.display())));
        }
    }
    Ok(jobs)
}
