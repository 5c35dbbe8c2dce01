//! From the paths on a command line to the files that they stand for.

use std::path::{Path, PathBuf};

use super::outcome::{self, Failure};
use crate::load;
use crate::text::printable;

pub struct Input {
    pub path: PathBuf,
    /// The way to its folder from the one that was named; empty but for `--recursive`.
    pub subfolder: PathBuf,
    /// Of another format, and found in a folder that holds OBJ models. Scripts that are run on such a folder for its
    /// OBJ models do not fail over these.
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
    let are_obj: Vec<bool> = models.iter().map(|path| load::holds_obj(path)).collect();
    let has_obj = are_obj.contains(&true);
    let mut inputs = Vec::new();
    for (path, is_obj) in models.into_iter().zip(are_obj) {
        let subfolder = path.strip_prefix(root).ok().and_then(Path::parent).map(Path::to_owned).unwrap_or_default();
        inputs.push(Input { path, subfolder, is_incidental: has_obj && !is_obj });
    }
    inputs
}

/// Tells of an incidental input that is left out, and why.
pub fn pass_over(reason: &str) {
    outcome::say(format_args!("warning: {}; the file is passed over", printable(reason)));
}
