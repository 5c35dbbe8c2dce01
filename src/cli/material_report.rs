//! What `frusta info` says of a material, beside its name and triangles.

use glam::Vec3;
use serde::Serialize;

use crate::choice::Choice;
use crate::scene::{MaterialEntry, TextureFile, TextureStatus};
use crate::settings::byte_of_linear;
use crate::text::{figure, printable};

/// How many materials the text form describes before it only counts.
const DESCRIBED: usize = 40;

#[derive(Serialize)]
pub struct MaterialReport<'a> {
    pub name: &'a str,
    triangles: usize,
    defined: bool,
    base_colour: String,
    specular: String,
    emissive: String,
    shininess: f32,
    opacity: f32,
    alpha: &'static str,
    textures: Vec<TextureReport<'a>>,
}

#[derive(Serialize)]
struct TextureReport<'a> {
    slot: &'static str,
    name: &'a str,
    status: &'static str,
    path: Option<String>,
    size: Option<[u32; 2]>,
    reason: Option<&'a str>,
    #[serde(skip)]
    status_in_words: String,
}

impl<'a> MaterialReport<'a> {
    pub fn new(entry: &'a MaterialEntry, triangles: usize) -> Self {
        let material = &entry.material;
        Self {
            name: &entry.name,
            triangles,
            defined: entry.is_defined,
            base_colour: hex(material.base_colour),
            specular: hex(material.specular),
            emissive: hex(material.emissive),
            shininess: material.shininess,
            opacity: material.opacity,
            alpha: material.alpha_mode.name(),
            textures: entry.texture_files().iter().map(TextureReport::new).collect(),
        }
    }

    fn summary(&self) -> String {
        if !self.defined {
            return "not defined".to_owned();
        }
        let mut summary = self.base_colour.clone();
        if self.opacity < 1.0 {
            summary += &format!(", opacity {}", figure(self.opacity.into(), 3));
        }
        if self.triangles == 0 {
            summary += ", no triangles";
        }
        summary
    }
}

impl<'a> TextureReport<'a> {
    fn new(file: &'a TextureFile) -> Self {
        let mut report = Self {
            slot: file.slot.name(),
            name: &file.name,
            status: file.status.name(),
            path: file.path.as_ref().map(|path| path.to_string_lossy().into_owned()),
            size: None,
            reason: None,
            status_in_words: file.status.in_words(),
        };
        match &file.status {
            TextureStatus::Found { size } => report.size = Some(size.to_array()),
            TextureStatus::Unreadable { reason } => report.reason = Some(reason),
            TextureStatus::Missing | TextureStatus::Skipped => {}
        }
        report
    }

    fn line(&self) -> String {
        let mut line = format!("{} texture {}: {}", self.slot.replace('_', " "), self.name, self.status_in_words);
        if let Some(path) = &self.path {
            line += &format!(", at {path}");
        }
        line
    }
}

/// A line for each material, and one under it for each of its textures.
pub fn material_lines(materials: &[MaterialReport<'_>]) -> String {
    let mut text = String::new();
    for material in materials.iter().take(DESCRIBED) {
        text += &format!("    {}: {}\n", printable(material.name), material.summary());
        for texture in &material.textures {
            text += &format!("      {}\n", printable(&texture.line()));
        }
    }
    if materials.len() > DESCRIBED {
        text += &format!("    and {} more, which --json lists\n", materials.len() - DESCRIBED);
    }
    text
}

fn hex(linear: Vec3) -> String {
    let [red, green, blue] = linear.to_array().map(byte_of_linear);
    format!("#{red:02x}{green:02x}{blue:02x}")
}
