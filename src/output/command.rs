//! Spelling a scene and its settings as a `frusta render` line.

use serde::Serialize;
use toml::{Table, Value};

use super::scene::describe;
use super::shell::Shell;
use crate::load::NodeEntry;
use crate::scene::Scene;
use crate::settings::{Picture, Settings, Transform};

/// A line for the platform's shell that draws the same picture into `output`.
pub fn render_command(scene: &Scene, settings: &Settings, output: &str) -> Result<String, String> {
    let file = describe(scene, settings, None)?;
    let mut words = vec!["frusta".to_owned(), "render".to_owned()];
    let mut flags = Vec::new();
    match &file.node[..] {
        [
            NodeEntry {
                model: Some(model), translate: None, rotate: None, scale: None, hidden: false, hide, node, ..
            },
        ] if node.is_empty() && hide.is_empty() => {
            words.push(model.get_ref().clone());
        }
        // Hidden parts need a node's `hide`, since --hide also takes any object or node of the same name.
        nodes => flags.extend(tables("node", nodes)?),
    }
    words.extend(["-o", output, "--size", &format!("{}x{}", settings.size[0], settings.size[1])].map(str::to_owned));
    // Keys in scene files are spelled as the flags are, so a setting cannot be forgotten here.
    flags.extend(table(&file.camera)?);
    flags.extend(changed(&file.transform, &Transform::default())?);
    flags.extend(changed(&file.picture, &Picture::default())?);
    flags.extend(tables("pane", &file.pane)?.into_iter().chain(tables("light", &file.light)?));
    for (name, value) in flags {
        let text = spell(&value);
        if value == Value::Boolean(true) {
            words.push(format!("--{name}"));
        } else if text.starts_with('-') {
            // As a word of its own, it would be taken for a flag.
            words.push(format!("--{name}={text}"));
        } else {
            words.extend([format!("--{name}"), text]);
        }
    }
    let line = words.iter().map(|word| Shell::NATIVE.quote(word)).collect::<Vec<_>>().join(" ");
    if line.len() > Shell::NATIVE.longest_line() {
        Err("it would be too long for a shell; save a scene instead".to_owned())
    } else {
        Ok(line)
    }
}

fn table(value: &impl Serialize) -> Result<Table, String> {
    Table::try_from(value).map_err(|error| error.to_string())
}

fn tables(name: &str, values: &[impl Serialize]) -> Result<Vec<(String, Value)>, String> {
    values.iter().map(|value| Ok((name.to_owned(), Value::Table(table(value)?)))).collect()
}

fn changed<T: Serialize>(value: &T, default: &T) -> Result<Table, String> {
    let default = table(default)?;
    Ok(table(value)?.into_iter().filter(|(name, value)| default.get(name) != Some(value)).collect())
}

fn spell(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        Value::Float(number) if *number == 0.0 || (1e-5..1e15).contains(&number.abs()) => (number + 0.0).to_string(),
        Value::Float(number) => format!("{number:e}"),
        Value::Array(values) => values.iter().map(spell).collect::<Vec<_>>().join(","),
        Value::Table(table) => table
            .iter()
            .map(|(key, value)| format!("{key}={}", Shell::NATIVE.toml(value)))
            .collect::<Vec<_>>()
            .join(", "),
        other => other.to_string(),
    }
}
