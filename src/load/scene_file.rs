//! The scene file: its shape, and reading it. docs/scenes.md describes it for users.

use std::path::{Path, PathBuf};

use glam::DVec3;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::finder::is_remote;
use super::storage::Storage;
use super::{LoadError, folder_of, is_builtin, names, transcode};
use crate::canonical::without_verbatim_prefix;
use crate::settings::{CameraSettings, Environment, Light, Picture, SettingError, Settings, Transform};

pub const FORMAT_VERSION: i64 = 1;
const LARGEST_FILE: u64 = 64 << 20;

pub fn is_scene_file(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml"))
}

/// Reads the inside of a TOML inline table, as in `direction=[1,1,0], intensity=0.5`.
pub fn inline_table<T: DeserializeOwned>(text: &str) -> Result<T, String> {
    #[derive(Deserialize)]
    struct Holder<T> {
        value: T,
    }
    let holder: Holder<T> = from_text(&format!("value = {{{text}}}")).map_err(|error| error.message)?;
    Ok(holder.value)
}

struct SyntaxError {
    /// In bytes from the start of the text.
    offset: Option<usize>,
    message: String,
}

impl From<toml::de::Error> for SyntaxError {
    fn from(error: toml::de::Error) -> Self {
        Self { offset: error.span().map(|span| span.start), message: error.message().trim().replace('\n', ": ") }
    }
}

fn from_text<T: DeserializeOwned>(text: &str) -> Result<T, SyntaxError> {
    let value = toml::from_str(text)?;
    let table = DeTable::parse(text)?.into_inner();
    match find_overlong_vector("", &Spanned::new(0..0, DeValue::Table(table))) {
        Some(error) => Err(error),
        None => Ok(value),
    }
}

/// Finds a vector with numbers to spare, as decimal commas give. serde would drop them without a word.
fn find_overlong_vector(key: &str, value: &Spanned<DeValue<'_>>) -> Option<SyntaxError> {
    let wanted = match key {
        "size" => 2,
        "eye" | "target" | "up" | "translate" | "rotate" | "scale" | "direction" | "position" => 3,
        "frustum" | "intrinsics" | "section" => 4,
        _ => usize::MAX,
    };
    match value.get_ref() {
        DeValue::Array(items) if items.len() > wanted => {
            let message = format!("{key} takes {wanted} numbers, not {}", items.len());
            Some(SyntaxError { offset: Some(value.span().start), message })
        }
        DeValue::Array(items) => items.iter().find_map(|item| find_overlong_vector("", item)),
        DeValue::Table(table) => table.iter().find_map(|(key, value)| find_overlong_vector(key.get_ref(), value)),
        _ => None,
    }
}

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

#[derive(Debug, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct SceneFile {
    pub version: i64,
    pub size: Option<[u32; 2]>,
    pub camera: CameraSettings,
    #[serde(skip_serializing_if = "is_default")]
    pub transform: Transform,
    pub picture: Picture,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub pane: Vec<CameraSettings>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub light: Vec<Light>,
    pub node: Vec<NodeEntry>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct NodeEntry {
    pub name: Option<String>,
    pub model: Option<Spanned<String>>,
    pub translate: Option<DVec3>,
    pub rotate: Option<DVec3>,
    pub scale: Option<DVec3>,
    #[serde(skip_serializing_if = "is_default")]
    pub hidden: bool,
    /// The names of hidden parts.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub hide: Vec<Spanned<String>>,
    /// Its children.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub node: Vec<NodeEntry>,
}

impl NodeEntry {
    pub(super) fn transform(&self) -> Transform {
        Transform {
            translate: self.translate.unwrap_or_default(),
            rotate: self.rotate.unwrap_or_default(),
            scale: self.scale.unwrap_or(DVec3::ONE),
        }
    }

    pub fn validate(&self) -> Result<(), SettingError> {
        self.transform().validate()?;
        self.node.iter().try_for_each(Self::validate)
    }
}

/// A scene file's text, which places its errors on their lines.
pub(super) struct SceneText {
    path: PathBuf,
    text: String,
}

impl SceneText {
    pub fn read(path: &Path) -> Result<Self, LoadError> {
        let bytes = Storage::Disk.read(path, LARGEST_FILE).and_then(|bytes| transcode::text_of(&bytes));
        let text = names::decode(&bytes.map_err(|error| LoadError::io(path, &error))?);
        Ok(Self { path: path.to_owned(), text: text.trim_start_matches('\u{feff}').to_owned() })
    }

    pub fn empty(path: &Path) -> Self {
        Self { path: path.to_owned(), text: String::new() }
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn line_at(&self, offset: usize) -> usize {
        self.text.bytes().take(offset).filter(|&byte| byte == b'\n').count() + 1
    }

    pub fn parse(&self) -> Result<(Settings, Vec<NodeEntry>), LoadError> {
        self.check_version()?;
        let file: SceneFile = from_text(&self.text).map_err(|error| self.syntax_error(error))?;
        let mut settings = Settings {
            size: file.size.unwrap_or(Settings::default().size),
            camera: file.camera,
            panes: file.pane,
            transform: file.transform,
            picture: file.picture,
            lights: file.light,
        };
        if let Some(path) = &mut settings.picture.texture {
            *path = self.local_file("texture", path)?;
        }
        if let Some(Environment::File(path)) = &mut settings.picture.environment {
            *path = self.local_file("environment", path)?;
        }
        settings.validate().map_err(|error| self.setting_error(&error))?;
        for entry in &file.node {
            entry.validate().map_err(|error| self.setting_error(&error))?;
        }
        Ok((settings, file.node))
    }

    fn local_file(&self, setting: &'static str, written: &Path) -> Result<PathBuf, LoadError> {
        let written = without_verbatim_prefix(&written.to_string_lossy()).into_owned();
        if is_remote(&written) {
            return Err(self.setting_error(&SettingError::new(setting, "must be a local file")));
        }
        Ok(self.resolve(&written))
    }

    /// The version is read alone first, since a newer file may hold keys that mean nothing here.
    fn check_version(&self) -> Result<(), LoadError> {
        #[derive(Deserialize)]
        struct Header {
            version: Option<Spanned<i64>>,
        }
        let header: Header = toml::from_str(&self.text).map_err(|error| self.syntax_error(error.into()))?;
        let Some(written) = header.version else {
            let message = format!("a scene file must begin with `version = {FORMAT_VERSION}`");
            return Err(LoadError::new(&self.path, Some(1), message));
        };
        let version = *written.get_ref();
        if version == FORMAT_VERSION {
            return Ok(());
        }
        let advice = if version > FORMAT_VERSION { "it needs a newer Frusta" } else { "there is no such version" };
        let message = format!("this scene is version {version}: {advice}; this one reads version {FORMAT_VERSION}");
        Err(LoadError::new(&self.path, Some(self.line_at(written.span().start)), message))
    }

    fn syntax_error(&self, error: SyntaxError) -> LoadError {
        LoadError::new(&self.path, error.offset.map(|offset| self.line_at(offset)), error.message)
    }

    /// Places a bad setting on its line. Keys are spelled as the flags are.
    pub fn setting_error(&self, error: &SettingError) -> LoadError {
        let numbered_lines = (1..).zip(self.text.lines());
        let with_key: Vec<(usize, &str)> =
            numbered_lines.filter(|(_, line)| key_of(line) == Some(error.name)).collect();
        // Of several nodes with this key, the one at fault is the one whose value fails alone.
        let at_fault = with_key.iter().find(|(_, line)| is_bad_transform(line)).or(with_key.first());
        LoadError::new(&self.path, at_fault.map(|&(number, _)| number), error.in_words())
    }

    /// The path of a model or texture that the scene names.
    pub fn resolve(&self, written: &str) -> PathBuf {
        if is_builtin(Path::new(written)) {
            return written.into();
        }
        let folder = folder_of(&self.path);
        let exact = folder.join(written);
        let from_windows = folder.join(written.replace('\\', "/"));
        if !is_remote(written) && !exact.exists() && from_windows.exists() { from_windows } else { exact }
    }
}

fn key_of(line: &str) -> Option<&str> {
    line.trim_start_matches([' ', '\t', '[']).split([' ', '=', ']']).next()
}

fn is_bad_transform(line: &str) -> bool {
    inline_table::<Transform>(&format!("{line}\n")).is_ok_and(|transform| transform.validate().is_err())
}
