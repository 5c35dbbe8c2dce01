//! What a model's file holds beside positions and triangles.

/// Only OBJ takes `uvs` and `translucent`, and only PLY and GLB take `colours`.
#[derive(Clone, Copy, Default)]
pub struct Extras {
    pub uvs: bool,
    pub normals: bool,
    pub colours: bool,
    pub translucent: bool,
}

impl Extras {
    pub fn parse(words: &[&str]) -> Result<Self, String> {
        let mut extras = Self::default();
        for &word in words {
            match word {
                "uvs" => extras.uvs = true,
                "normals" => extras.normals = true,
                "colours" => extras.colours = true,
                "translucent" => extras.translucent = true,
                _ => return Err(format!("a model cannot have '{word}'")),
            }
        }
        Ok(extras)
    }
}
