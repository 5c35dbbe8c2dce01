//! The files that the arrow keys step through.

use std::path::{Path, PathBuf};

use crate::load::{self, folder_of, is_builtin};

#[derive(Clone, Default)]
pub struct Playlist {
    paths: Vec<PathBuf>,
    index: usize,
}

impl Playlist {
    pub fn new(paths: Vec<PathBuf>) -> Self {
        Self { paths, index: 0 }
    }

    pub fn count(&self) -> usize {
        self.paths.len()
    }

    pub fn index(&self) -> usize {
        self.index
    }

    pub fn current(&self) -> Option<&Path> {
        self.paths.get(self.index).map(PathBuf::as_path)
    }

    /// Moves on, wrapping round at the ends. Gives `None` where there is no other file.
    pub fn step(&mut self, by: isize) -> Option<PathBuf> {
        self.widen_to_folder();
        if self.paths.len() < 2 {
            return None;
        }
        self.index = (self.index as isize + by).rem_euclid(self.paths.len() as isize) as usize;
        Some(self.paths[self.index].clone())
    }

    /// With a single file open, its neighbours in the folder are the playlist.
    fn widen_to_folder(&mut self) {
        if let [only] = &self.paths[..]
            && !is_builtin(only)
            && let Ok(neighbours) = load::models_in(folder_of(only))
            && let Some(index) = neighbours.iter().position(|path| path.file_name() == only.file_name())
        {
            self.paths = neighbours;
            self.index = index;
        }
    }
}
