//! What the outputs of each scene are named after.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use crate::cli::inputs::Input;
use crate::load;

pub struct NamedScene {
    pub inputs: Vec<PathBuf>,
    /// What `{name}` stands for.
    pub name: OsString,
    /// What `{path}` stands for: the name, after the folders on the way to it.
    pub place: PathBuf,
    /// As in [`Input::is_incidental`].
    pub is_incidental: bool,
}

pub fn is_standard_stream(path: &Path) -> bool {
    path == Path::new("-")
}

/// A scene for each input, or one for them all.
pub fn named_scenes(inputs: Vec<Input>, together: bool) -> Vec<NamedScene> {
    if together || inputs.is_empty() {
        let inputs: Vec<PathBuf> = inputs.into_iter().map(|input| input.path).collect();
        let first = inputs.first().map_or(Path::new(load::COURTYARD), PathBuf::as_path);
        let name = names_of(&[first]).remove(0);
        return vec![NamedScene { inputs, place: PathBuf::from(&name), name, is_incidental: false }];
    }
    // Names only need to differ within one folder of the output.
    let mut by_folder = std::collections::BTreeMap::<&Path, Vec<usize>>::new();
    for (index, input) in inputs.iter().enumerate() {
        by_folder.entry(&input.subfolder).or_default().push(index);
    }
    let mut names = vec![OsString::new(); inputs.len()];
    for indices in by_folder.into_values() {
        let paths: Vec<&Path> = indices.iter().map(|&index| inputs[index].path.as_path()).collect();
        for (index, name) in indices.into_iter().zip(names_of(&paths)) {
            names[index] = name;
        }
    }
    let mut scenes = Vec::new();
    for (input, name) in inputs.into_iter().zip(names) {
        let place = input.subfolder.join(&name);
        scenes.push(NamedScene { inputs: vec![input.path], place, name, is_incidental: input.is_incidental });
    }
    scenes
}

fn names_of(inputs: &[&Path]) -> Vec<OsString> {
    let mut names = load::output_names(inputs);
    for (name, input) in names.iter_mut().zip(inputs) {
        if is_standard_stream(input) {
            *name = "stdin".into();
        } else if load::is_builtin(input) {
            *name = input.to_string_lossy().rsplit(':').next().unwrap_or_default().into();
        }
    }
    names
}
