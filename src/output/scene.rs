//! Saving a scene file.

use std::io::{self, Write};
use std::path::{Component, Path, PathBuf};

use toml::Spanned;

use super::{PendingFile, WriteError, comments, identity};
use crate::load::is_remote;
use crate::load::{FORMAT_VERSION, NodeEntry, SceneFile, folder_of, is_builtin};
use crate::scene::{Node, Scene};
use crate::settings::{Environment, Settings, Transform};

const HEADING: &str = "# A Frusta scene. Model paths are relative to this file.\n";

/// `earlier` is the text of the file that the scene came from, whose comments are kept.
pub fn save_scene(path: &Path, scene: &Scene, settings: &Settings, earlier: Option<&str>) -> Result<(), WriteError> {
    let fail = |problem: String| WriteError::new(path, io::Error::other(problem));
    let file = describe(scene, settings, Some(&identity(folder_of(path)))).map_err(fail)?;
    let text = toml::to_string(&file).map_err(|error| fail(error.to_string()))?;
    let commented = earlier.and_then(|earlier| comments::carry_over(earlier, &text));
    let text = commented.unwrap_or_else(|| format!("{HEADING}{text}"));
    let mut pending = PendingFile::create(path)?;
    pending.write_all(text.as_bytes()).map_err(|cause| pending.error(cause))?;
    pending.sync()?;
    pending.commit()
}

/// Paths are made relative to `folder`, or absolute without one.
pub(super) fn describe(scene: &Scene, settings: &Settings, folder: Option<&Path>) -> Result<SceneFile, String> {
    // Children come after their parents, so going backward finds each node complete.
    let mut children = vec![Vec::new(); scene.nodes().len()];
    let mut top = Vec::new();
    for (index, node) in scene.nodes().iter().enumerate().rev() {
        let own = std::mem::take(&mut children[index]).into_iter().rev().collect();
        let entry = NodeEntry { node: own, ..entry(node, folder)? };
        match node.parent {
            Some(parent) => children[parent].push(entry),
            None => top.push(entry),
        }
    }
    top.reverse();
    let mut picture = settings.picture.clone();
    if let Some(texture) = &settings.picture.texture {
        picture.texture = Some(spell(texture, folder)?.into());
    }
    if let Some(Environment::File(path)) = &mut picture.environment {
        *path = spell(path, folder)?.into();
    }
    Ok(SceneFile {
        version: FORMAT_VERSION,
        size: Some(settings.size),
        camera: settings.camera.clone(),
        transform: settings.transform,
        picture,
        pane: settings.panes.clone(),
        light: settings.lights.clone(),
        node: top,
    })
}

fn entry(node: &Node, folder: Option<&Path>) -> Result<NodeEntry, String> {
    let model = node.source.as_deref().map(|source| spell(source, folder)).transpose()?;
    let plain = Transform::default();
    let transform = node.transform;
    let usual_name = node.source.as_deref().map(|source| Node::for_source(source).name).unwrap_or_default();
    Ok(NodeEntry {
        name: Some(node.name.clone()).filter(|name| *name != usual_name),
        model: model.map(|model| Spanned::new(0..0, model)),
        translate: Some(transform.translate).filter(|&value| value != plain.translate),
        rotate: Some(transform.rotate).filter(|&value| value != plain.rotate),
        scale: Some(transform.scale).filter(|&value| value != plain.scale),
        hidden: node.hidden,
        hide: node.hidden_names().iter().map(|name| Spanned::new(0..0, name.clone())).collect(),
        node: Vec::new(),
    })
}

fn spell(source: &Path, folder: Option<&Path>) -> Result<String, String> {
    if source == Path::new("-") {
        return Err("a model read from standard input has no path to refer to".to_owned());
    }
    // The file's own name is kept even if it is a link, since its materials are looked for beside the link.
    let absolute = || identity(folder_of(source)).join(source.file_name().unwrap_or_default());
    let path = match folder {
        _ if is_builtin(source) => source.to_owned(),
        Some(folder) => relative(&absolute(), folder),
        None => absolute(),
    };
    let is_on_network = |path: &Path| is_remote(&path.to_string_lossy());
    // Scenes are not followed onto the network, and Windows resolves a mapped drive to its share. So keep the drive.
    let path = if is_on_network(&path) { std::path::absolute(source).unwrap_or(path) } else { path };
    if folder.is_some() && is_on_network(&path) {
        return Err(format!("{} is on the network; save the scene on the same share, or map a drive", path.display()));
    }
    let text = path.to_str().ok_or_else(|| format!("the path {} is not valid Unicode", path.display()))?;
    Ok(if path.is_relative() { text.replace(std::path::MAIN_SEPARATOR, "/") } else { text.to_owned() })
}

pub fn relative(path: &Path, folder: &Path) -> PathBuf {
    let shared = path.components().zip(folder.components()).take_while(|(a, b)| a == b).count();
    if shared == 0 {
        return path.to_owned();
    }
    let up = folder.components().skip(shared).map(|_| Component::ParentDir);
    let down = path.components().skip(shared);
    up.chain(down).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_texture_is_relative_in_a_scene_file_and_absolute_in_a_command() {
        let here = identity(Path::new("."));
        let mut settings = Settings::default();
        settings.picture.texture = Some("assets/roof.png".into());
        let texture = |folder: Option<&Path>| describe(&Scene::default(), &settings, folder).unwrap().picture.texture;
        assert_eq!(texture(Some(&here.join("docs"))), Some("../assets/roof.png".into()));
        assert_eq!(texture(None), Some(here.join("assets").join("roof.png")));
    }
}
