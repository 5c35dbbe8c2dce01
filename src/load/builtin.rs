//! The sample scenes inside the binary. Their paths begin with `builtin:`.

use std::path::{Path, PathBuf};

pub const COURTYARD: &str = "builtin:courtyard";
/// Thin layers at growing distances, for showing the limits of a depth buffer.
pub const Z_FIGHT: &str = "builtin:z-fight";

const PREFIX: &str = "builtin:";

macro_rules! assets {
    ($($name:literal),+) => { &[$(($name, include_bytes!(concat!("../../assets/", $name)))),+] };
}

const FILES: &[(&str, &[u8])] =
    assets!["courtyard.obj", "courtyard.mtl", "paving.png", "stone.png", "roof.png", "z-fight.obj", "z-fight.mtl"];

pub fn is_builtin(path: &Path) -> bool {
    path.to_str().is_some_and(|path| path.starts_with(PREFIX))
}

pub fn file(path: &Path) -> Option<&'static [u8]> {
    let name = path.to_str()?.strip_prefix(PREFIX)?;
    FILES.iter().find(|(known, _)| *known == name).map(|(_, bytes)| *bytes)
}

pub fn model(path: &Path) -> Option<&'static [u8]> {
    file(&path.with_extension("obj"))
}

pub fn find(name: &str) -> Option<PathBuf> {
    let path = PathBuf::from(format!("{PREFIX}{name}"));
    file(&path).is_some().then_some(path)
}
