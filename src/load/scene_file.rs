//! The scene file: its shape, and reading it. docs/scenes.md describes it for users.

use std::path::{Path, PathBuf};

use glam::DVec3;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::{LoadError, Loaded, Loader, Warning, find, is_builtin, source};
use crate::scene::Node;
use crate::settings::{CameraSettings, Light, Picture, SettingError, Settings, Transform};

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
    from_text(&format!("value = {{{text}}}")).map(|holder: Holder<T>| holder.value).map_err(|mistake| mistake.1)
}

/// Its offset in the text, and its cause.
type Mistake = (Option<usize>, String);

fn placed(error: toml::de::Error) -> Mistake {
    (error.span().map(|span| span.start), error.message().trim().replace('\n', ": "))
}

fn from_text<T: DeserializeOwned>(text: &str) -> Result<T, Mistake> {
    let value = toml::from_str(text).map_err(placed)?;
    let table = DeTable::parse(text).map_err(placed)?.into_inner();
    overlong("", &Spanned::new(0..0, DeValue::Table(table))).map_or(Ok(value), Err)
}

/// Finds a vector with numbers to spare, as decimal commas give. serde would drop them without a word.
fn overlong(key: &str, value: &Spanned<DeValue<'_>>) -> Option<Mistake> {
    let wanted = match key {
        "size" => 2,
        "eye" | "target" | "up" | "translate" | "rotate" | "scale" | "direction" | "position" => 3,
        "frustum" | "intrinsics" | "section" => 4,
        _ => usize::MAX,
    };
    match value.get_ref() {
        DeValue::Array(items) if items.len() > wanted => {
            Some((Some(value.span().start), format!("{key} takes {wanted} numbers, not {}", items.len())))
        }
        DeValue::Array(items) => items.iter().find_map(|item| overlong("", item)),
        DeValue::Table(table) => table.iter().find_map(|(key, value)| overlong(key.get_ref(), value)),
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
    pub hide: Vec<String>,
    /// Its children.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub node: Vec<NodeEntry>,
}

impl NodeEntry {
    fn transform(&self) -> Transform {
        let (translate, rotate) = (self.translate.unwrap_or_default(), self.rotate.unwrap_or_default());
        Transform { translate, rotate, scale: self.scale.unwrap_or(DVec3::ONE) }
    }

    pub fn validate(&self) -> Result<(), SettingError> {
        self.transform().validate()?;
        self.node.iter().try_for_each(Self::validate)
    }
}

fn line_at(text: &str, offset: usize) -> usize {
    text.bytes().take(offset).filter(|&byte| byte == b'\n').count() + 1
}

fn parse(text: &str, path: &Path) -> Result<(Settings, Vec<NodeEntry>), LoadError> {
    #[derive(Deserialize)]
    struct Header {
        version: Option<Spanned<i64>>,
    }
    let mistake = |(at, cause): Mistake| LoadError::new(path, at.map(|at| line_at(text, at)), cause);
    // The version is read alone first, since a newer file may hold keys that mean nothing here.
    let Some(version) = toml::from_str::<Header>(text).map_err(|error| mistake(placed(error)))?.version else {
        return Err(LoadError::new(
            path,
            Some(1),
            format!("a scene file must begin with `version = {FORMAT_VERSION}`"),
        ));
    };
    if *version.get_ref() != FORMAT_VERSION {
        let advice =
            if *version.get_ref() > FORMAT_VERSION { "it needs a newer Frusta" } else { "there is no such version" };
        let message =
            format!("this scene is version {}: {advice}; this one reads version {FORMAT_VERSION}", version.get_ref());
        return Err(LoadError::new(path, Some(line_at(text, version.span().start)), message));
    }
    let file: SceneFile = from_text(text).map_err(mistake)?;
    let settings = Settings {
        size: file.size.unwrap_or(Settings::default().size),
        camera: file.camera,
        panes: file.pane,
        transform: file.transform,
        picture: file.picture,
        lights: file.light,
    };
    let checked = settings.validate().and_then(|()| file.node.iter().try_for_each(NodeEntry::validate));
    checked.map(|()| (settings, file.node)).map_err(|error| setting_mistake(text, path, &error))
}

/// Places a bad setting on its line. Keys are spelled as the flags are.
fn setting_mistake(text: &str, path: &Path, error: &SettingError) -> LoadError {
    let names_it =
        |line: &&str| line.trim_start_matches([' ', '\t', '[']).split([' ', '=', ']']).next() == Some(error.name);
    let lines: Vec<(usize, &str)> = (1..).zip(text.lines()).filter(|entry| names_it(&entry.1)).collect();
    // Of several nodes with this key, the one at fault is the one whose value fails alone.
    let fails =
        |line: &str| inline_table::<Transform>(&format!("{line}\n")).is_ok_and(|alone| alone.validate().is_err());
    let line = lines.iter().find(|entry| fails(entry.1)).or(lines.first()).map(|entry| entry.0);
    LoadError::new(path, line, error.in_words())
}

impl Loader<'_> {
    pub(super) fn open_scene(&mut self, path: &Path) -> Result<Loaded, LoadError> {
        let bytes = find::read(path, LARGEST_FILE).and_then(|bytes| source::text_of(&bytes));
        let text = super::names::decode(&bytes.map_err(|error| LoadError::io(path, &error))?);
        let text = text.trim_start_matches('\u{feff}');
        let (settings, entries) = parse(text, path)?;
        let mut loaded = Loaded { settings, ..Loaded::default() };
        self.add_nodes(&entries, None, (path, text), &mut loaded);
        // Some mistakes, such as an eye at the target, only show once the camera is worked out.
        let hull = loaded.scene.world(&loaded.settings.transform).hull;
        loaded.settings.rig(&hull).map_err(|error| setting_mistake(text, path, &error))?;
        Ok(loaded)
    }

    /// `origin` is the path and text that the entries came from. A model that cannot be read is only a warning.
    pub fn add_nodes(
        &mut self,
        entries: &[NodeEntry],
        parent: Option<usize>,
        origin: (&Path, &str),
        loaded: &mut Loaded,
    ) {
        for entry in entries {
            let mut node = Node::default();
            if let Some(written) = &entry.model {
                let source = resolve(written.get_ref(), origin.0);
                node = Node::for_source(&source);
                let model = match is_builtin(&source) || (!find::is_remote(written.get_ref()) && source.is_file()) {
                    true => self.model(&source, &mut loaded.warnings).map_err(|error| error.to_string()),
                    false => Err(format!("model \"{}\" not found as a regular local file", written.get_ref())),
                };
                match model {
                    Ok(model) => node.set_model(model),
                    Err(message) => {
                        let line = line_at(origin.1, written.span().start);
                        loaded.warnings.push(Warning::new("model", origin.0, line, message));
                    }
                }
            }
            node.name = entry.name.clone().unwrap_or(node.name);
            (node.parent, node.transform, node.hidden) = (parent, entry.transform(), entry.hidden);
            node.edit_hidden(|hidden| hidden.extend(entry.hide.iter().cloned()));
            loaded.scene.nodes.push(node);
            self.add_nodes(&entry.node, Some(loaded.scene.nodes.len() - 1), origin, loaded);
        }
    }
}

fn resolve(written: &str, scene: &Path) -> PathBuf {
    if is_builtin(Path::new(written)) {
        return written.into();
    }
    let [exact, from_windows] = [written, &written.replace('\\', "/")].map(|name| find::folder_of(scene).join(name));
    if !find::is_remote(written) && !exact.exists() && from_windows.exists() { from_windows } else { exact }
}
