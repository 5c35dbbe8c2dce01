//! What `frusta info` says of a material, beside its name and triangles.

use glam::Vec3;
use serde::Serialize;

use crate::choice::Choice;
use crate::scene::{MaterialEntry, TextureFile, TextureStatus};
use crate::settings::{AlphaMode, byte_of_linear};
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
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    single_sided: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    metallic: Option<f32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    roughness: Option<f32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    transmission: Option<f32>,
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
        let alpha = material.stated_alpha();
        Self {
            name: &entry.name,
            triangles,
            defined: entry.is_defined,
            base_colour: hex(material.base_colour),
            specular: hex(material.specular),
            emissive: hex(material.emissive),
            shininess: material.shininess,
            opacity: alpha.opacity,
            alpha: alpha.mode.name(),
            single_sided: material.single_sided,
            metallic: material.physical.map(|physical| physical.metallic),
            roughness: material.physical.map(|physical| physical.roughness),
            transmission: material.physical.map(|physical| physical.transmission),
            textures: entry.texture_files().iter().map(TextureReport::new).collect(),
        }
    }

    fn summary(&self) -> String {
        if !self.defined {
            return "not defined".to_owned();
        }
        let mut summary = self.base_colour.clone();
        if let Some(metallic) = self.metallic
            && let Some(roughness) = self.roughness
        {
            summary += &format!(", metallic {}, roughness {}", figure(metallic.into(), 3), figure(roughness.into(), 3));
        }
        if let Some(transmission) = self.transmission.filter(|&share| share > 0.0) {
            summary += &format!(", transmission {}", figure(transmission.into(), 3));
        }
        if self.opacity < 1.0 && self.alpha != AlphaMode::Opaque.name() {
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
