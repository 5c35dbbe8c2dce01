//! COLMAP's `cameras.txt` and `images.txt`.

use std::fs::File;
use std::io::{BufRead, BufReader, Read};
use std::path::Path;
use std::str::FromStr;

use glam::dvec2;

use super::colmap::{ColmapImage, world_from_view};
use super::colmap_models::{ColmapLens, MODELS};
use crate::load::LoadError;
use crate::load::warning::quote;

/// Room for a million 2D points.
const LONGEST_LINE: u64 = 64 << 20;
/// The words before an image's name.
const IMAGE_FIELDS: usize = 9;

pub fn lenses(path: &Path) -> Result<Vec<ColmapLens>, LoadError> {
    let mut lenses = Vec::new();
    read_lines(path, |line, _| {
        if !line.is_empty() {
            lenses.push(lens(line)?);
        }
        Ok(())
    })?;
    Ok(lenses)
}

/// Each image's line is followed by one of 2D points, which may be empty. Scripts also leave it out.
pub fn images(path: &Path) -> Result<Vec<ColmapImage>, LoadError> {
    let mut images = Vec::new();
    let mut expects_points = false;
    read_lines(path, |line, number| {
        if line.is_empty() || (expects_points && lists_points(line)) {
            expects_points = false;
        } else {
            images.push(image(line, number)?);
            expects_points = true;
        }
        Ok(())
    })?;
    Ok(images)
}

/// Hands over each line that is no comment, trimmed and with its number.
fn read_lines(path: &Path, mut take: impl FnMut(&str, usize) -> Result<(), String>) -> Result<(), LoadError> {
    let mut reader = BufReader::new(File::open(path).map_err(|error| LoadError::io(path, &error))?);
    let mut bytes = Vec::new();
    for number in 1.. {
        bytes.clear();
        let read = reader.by_ref().take(LONGEST_LINE).read_until(b'\n', &mut bytes);
        match read.map_err(|error| LoadError::io(path, &error))? as u64 {
            0 => break,
            LONGEST_LINE => return Err(LoadError::at(path, number, "the line is too long")),
            _ => {}
        }
        let text = String::from_utf8_lossy(&bytes);
        let line = text.trim_start_matches('\u{feff}').trim();
        if !line.starts_with('#') {
            take(line, number).map_err(|problem| LoadError::at(path, number, problem))?;
        }
    }
    Ok(())
}

fn lens(mut line: &str) -> Result<ColmapLens, String> {
    let id = field(&mut line, "CAMERA_ID")?;
    let name: String = field(&mut line, "MODEL")?;
    let Some(model) = MODELS.iter().find(|model| model.name == name) else {
        return Err(format!("{} is not a known camera model", quote(name.as_bytes())));
    };
    let size = dvec2(field(&mut line, "WIDTH")?, field(&mut line, "HEIGHT")?);
    let mut parameters = Vec::new();
    while !line.is_empty() {
        parameters.push(field(&mut line, "a parameter")?);
    }
    model.lens(id, size, &parameters)
}

fn image(mut line: &str, number: usize) -> Result<ColmapImage, String> {
    field::<u32>(&mut line, "IMAGE_ID")?;
    let mut pose = [0.0; 7];
    for (value, name) in pose.iter_mut().zip(["QW", "QX", "QY", "QZ", "TX", "TY", "TZ"]) {
        *value = field(&mut line, name)?;
    }
    let lens = field(&mut line, "CAMERA_ID")?;
    if line.is_empty() {
        return Err("the line ends before NAME".to_owned());
    }
    Ok(ColmapImage { name: line.to_owned(), lens, world_from_view: world_from_view(pose)?, line: Some(number) })
}

/// Points come as three numbers each, so there is a number where an image has its name.
fn lists_points(line: &str) -> bool {
    let has_name = line.split_whitespace().nth(IMAGE_FIELDS).is_some_and(|word| word.parse::<f64>().is_err());
    !has_name && line.split_whitespace().count().is_multiple_of(3)
}

/// Takes the first word off the line.
fn field<T: FromStr>(line: &mut &str, name: &str) -> Result<T, String> {
    if line.is_empty() {
        return Err(format!("the line ends before {name}"));
    }
    let (word, rest) = line.split_once(char::is_whitespace).unwrap_or((*line, ""));
    *line = rest.trim_start();
    word.parse().map_err(|_| format!("{} is no number for {name}", quote(word.as_bytes())))
}
