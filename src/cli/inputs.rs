//! From the paths on a command line to the files that they stand for.

use std::path::{Path, PathBuf};

use super::outcome::Failure;
use crate::load;

pub struct Input {
    pub path: PathBuf,
    /// The way to its folder from the one that was named; empty but for `--recursive`.
    pub subfolder: PathBuf,
}

pub struct Found {
    pub models: Vec<Input>,
    /// A failure if a folder could not be listed. Like a bad file, that does not stop the rest.
    pub outcome: Result<(), Failure>,
}

pub fn find(paths: &[PathBuf], recursive: bool) -> Result<Found, Failure> {
    let mut found = Found { models: Vec::new(), outcome: Ok(()) };
    for root in paths {
        if !(recursive && root.is_dir()) {
            let files = load::expand_folders(std::slice::from_ref(root))?;
            found.models.extend(files.into_iter().map(|path| Input { path, subfolder: PathBuf::new() }));
            continue;
        }
        let tree = load::models_below(root)?;
        for error in tree.unreadable {
            Failure::from(error).report();
            found.outcome = Err(Failure::Reported);
        }
        for path in tree.models {
            let subfolder = path.strip_prefix(root).ok().and_then(Path::parent).map(Path::to_owned).unwrap_or_default();
            found.models.push(Input { path, subfolder });
        }
    }
    Ok(found)
}
