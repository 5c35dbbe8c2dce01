//! The JSON, parsed an object at a time, so that one bad object costs only itself.

use std::collections::HashMap;
use std::path::Path;

use gltf::json::{self, extras::RawValue};
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::container::unsupported_version;
use super::faults::Faults;
use super::{json_repair, schema};
use crate::load::LoadError;

/// The parser quotes whole strings, which may be data URIs.
const LONGEST_CAUSE: usize = 200;

type Members<'a> = HashMap<String, &'a RawValue>;

pub struct Document {
    /// The program that wrote it, or nothing.
    pub generator: String,
    pub accessors: List<json::Accessor>,
    pub animations: List<schema::Animation>,
    pub buffers: List<json::Buffer>,
    pub views: List<json::buffer::View>,
    pub cameras: List<schema::Camera>,
    pub lights: List<schema::Light>,
    pub meshes: List<json::Mesh>,
    pub nodes: List<schema::Node>,
    pub scenes: List<schema::Scene>,
    pub skins: List<json::Skin>,
    pub variants: List<schema::Variant>,
    pub default_scene: Option<usize>,
    /// The objects of the extensions CESIUM_RTC and VRM, or null.
    pub relative_to_centre: Value,
    pub old_vrm: Value,
    /// Holds only the materials, textures, images, samplers and the names of extensions.
    pub root: json::Root,
}

/// One of the arrays that indices refer to.
pub struct List<T> {
    name: &'static str,
    /// `None` for an object that could not be read.
    items: Vec<Option<T>>,
}

impl<T: DeserializeOwned> List<T> {
    fn parse(members: &Members<'_>, name: &'static str, faults: &mut Faults) -> Self {
        let mut list = Self { name, items: Vec::new() };
        let Some(array) = members.get(name) else { return list };
        let Ok(objects) = serde_json::from_str::<Option<Vec<&RawValue>>>(array.get()) else {
            faults.add(name, "it is not an array, and is ignored");
            return list;
        };
        for (index, object) in objects.into_iter().flatten().enumerate() {
            let item = parse_leniently(object);
            if let Err(cause) = &item {
                faults.add(format!("{name}[{index}]"), format!("{cause}; it is ignored"));
            }
            list.items.push(item.ok());
        }
        list
    }

    pub fn count(&self) -> usize {
        self.items.len()
    }

    pub fn get(&self, index: usize) -> Result<&T, String> {
        match self.items.get(index) {
            Some(Some(item)) => Ok(item),
            Some(None) => Err(format!("{}[{index}] could not be read", self.name)),
            None => Err(format!("{}[{index}] does not exist, since the file has {}", self.name, self.count())),
        }
    }

    /// The objects that could be read, with their indices.
    pub fn iter(&self) -> impl Iterator<Item = (usize, &T)> {
        self.items.iter().enumerate().filter_map(|(index, item)| Some((index, item.as_ref()?)))
    }

    /// With an empty object for each that could not be read, so that the others keep their indices.
    fn into_filled(self) -> Vec<T> {
        self.items.into_iter().filter_map(|item| item.or_else(|| serde_json::from_str("{}").ok())).collect()
    }
}

impl Document {
    pub fn parse(json: &[u8], path: &Path, faults: &mut Faults) -> Result<Self, LoadError> {
        let text = json_repair::decode(json);
        let mended;
        let members: Members<'_> = match serde_json::from_str(&text) {
            Ok(members) => members,
            Err(_) => {
                mended = json_repair::without_non_finite_words(&text);
                serde_json::from_str(&mended).map_err(|error| syntax_error(path, &error))?
            }
        };
        let asset: schema::Asset =
            members.get("asset").and_then(|asset| parse_leniently(asset).ok()).unwrap_or_default();
        check_version(&members, &asset).map_err(|refusal| LoadError::new(path, None, refusal))?;

        let extensions = members_of(&members, "extensions");
        let root = json::Root {
            materials: List::parse(&members, "materials", faults).into_filled(),
            textures: List::parse(&members, "textures", faults).into_filled(),
            images: List::parse(&members, "images", faults).into_filled(),
            samplers: List::parse(&members, "samplers", faults).into_filled(),
            extensions_used: List::parse(&members, "extensionsUsed", faults).into_filled(),
            extensions_required: List::parse(&members, "extensionsRequired", faults).into_filled(),
            ..json::Root::default()
        };
        Ok(Self {
            generator: asset.generator.as_str().unwrap_or_default().to_owned(),
            accessors: List::parse(&members, "accessors", faults),
            animations: List::parse(&members, "animations", faults),
            buffers: List::parse(&members, "buffers", faults),
            views: List::parse(&members, "bufferViews", faults),
            cameras: List::parse(&members, "cameras", faults),
            lights: List::parse(&members_of(&extensions, "KHR_lights_punctual"), "lights", faults),
            meshes: List::parse(&members, "meshes", faults),
            nodes: List::parse(&members, "nodes", faults),
            scenes: List::parse(&members, "scenes", faults),
            skins: List::parse(&members, "skins", faults),
            variants: List::parse(&members_of(&extensions, "KHR_materials_variants"), "variants", faults),
            default_scene: members.get("scene").and_then(|scene| parse_leniently(scene).ok()),
            relative_to_centre: value_of(&extensions, "CESIUM_RTC"),
            old_vrm: value_of(&extensions, "VRM"),
            root,
        })
    }
}

/// Reads the object of an extension, which the `gltf` crate leaves as it is.
pub fn parse_extension<T: DeserializeOwned>(object: &Value) -> Result<T, String> {
    let mut object = object.clone();
    json_repair::repair(&mut object);
    serde_json::from_value(object).map_err(|error| cause_of(&error))
}

fn parse_leniently<T: DeserializeOwned>(object: &RawValue) -> Result<T, String> {
    if let Ok(item) = serde_json::from_str(object.get()) {
        return Ok(item);
    }
    let mut value: Value = serde_json::from_str(object.get()).map_err(|error| cause_of(&error))?;
    json_repair::repair(&mut value);
    // By way of text, since `extras` can be read from nothing else.
    serde_json::from_str(&value.to_string()).map_err(|error| cause_of(&error))
}

fn members_of<'a>(members: &Members<'a>, name: &str) -> Members<'a> {
    members.get(name).and_then(|object| serde_json::from_str(object.get()).ok()).unwrap_or_default()
}

fn value_of(members: &Members<'_>, name: &str) -> Value {
    members.get(name).and_then(|object| serde_json::from_str(object.get()).ok()).unwrap_or_default()
}

fn check_version(members: &Members<'_>, asset: &schema::Asset) -> Result<(), String> {
    if !members.contains_key("asset") && !members.contains_key("accessors") {
        return Err("this is a JSON document, but not a glTF model: it has no \"asset\"".to_owned());
    }
    let version = match &asset.version {
        Value::String(version) => version.clone(),
        Value::Number(version) => version.to_string(),
        // glTF 1.0 need not state its version, but it keeps objects by name.
        _ if !members_of(members, "meshes").is_empty() => "1.0".to_owned(),
        _ => "2.0".to_owned(),
    };
    if version.split('.').next() != Some("2") {
        return Err(unsupported_version(&shortened(&version)));
    }
    match &asset.min_version {
        Some(needed) if needed != "2.0" => Err(unsupported_version(&shortened(needed))),
        _ => Ok(()),
    }
}

fn syntax_error(path: &Path, error: &serde_json::Error) -> LoadError {
    let message = if error.is_eof() {
        "the file is cut off within its JSON".to_owned()
    } else {
        format!("the JSON is malformed at column {}: {}", error.column(), cause_of(error))
    };
    LoadError::new(path, Some(error.line().max(1)), message)
}

/// Without the line and column.
fn cause_of(error: &serde_json::Error) -> String {
    let message = error.to_string();
    shortened(message.rsplit_once(" at line ").map_or(&message, |(cause, _)| cause))
}

fn shortened(text: &str) -> String {
    text.chars().take(LONGEST_CAUSE).collect()
}
