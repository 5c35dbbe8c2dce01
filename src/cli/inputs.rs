//! From the paths on a command line to the files that they stand for.

use std::path::{Path, PathBuf};

use super::outcome::{self, Failure};
use crate::load;
use crate::text::printable;

pub struct Input {
    pub path: PathBuf,
    /// The way to its folder from the one that was named; empty but for `--recursive`.
    pub subfolder: PathBuf,
    /// Found in a folder beside models of a format that Frusta read earlier. Scripts that are run on the folder for
    /// those do not fail over this one.
    pub is_incidental: bool,
}

pub struct Found {
    pub models: Vec<Input>,
    /// A failure if a folder could not be listed. Like a bad file, that does not stop the rest.
    pub outcome: Result<(), Failure>,
}

pub fn find(paths: &[PathBuf], recursive: bool) -> Result<Found, Failure> {
    let mut found = Found { models: Vec::new(), outcome: Ok(()) };
    for root in paths {
        if !root.is_dir() {
            found.models.push(Input { path: root.clone(), subfolder: PathBuf::new(), is_incidental: false });
            continue;
        }
        if !recursive {
            found.models.extend(inputs_in(root, load::models_in(root)?));
            continue;
        }
        let tree = load::models_below(root)?;
        for error in tree.unreadable {
            Failure::from(error).report();
            found.outcome = Err(Failure::Reported);
        }
        found.models.extend(inputs_in(root, tree.models));
    }
    Ok(found)
}

fn inputs_in(root: &Path, models: Vec<PathBuf>) -> Vec<Input> {
    let generations: Vec<usize> = models.iter().map(|path| load::generation_of(path)).collect();
    let earliest = generations.iter().copied().min().unwrap_or(0);
    let mut inputs = Vec::new();
    for (path, generation) in models.into_iter().zip(generations) {
        let subfolder = path.strip_prefix(root).ok().and_then(Path::parent).map(Path::to_owned).unwrap_or_default();
        inputs.push(Input { path, subfolder, is_incidental: generation > earliest });
    }
    inputs
}

/// Tells of an incidental input that is left out, and why.
pub fn pass_over(reason: &str) {
    outcome::say(format_args!("warning: {}; the file is passed over", printable(reason)));
}
