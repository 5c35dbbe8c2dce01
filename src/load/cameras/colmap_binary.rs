//! COLMAP's `cameras.bin` and `images.bin`, which are little-endian. No count in them is trusted.

use std::fs::File;
use std::io::{BufReader, Read};
use std::path::Path;

use glam::dvec2;

use super::colmap::{ColmapImage, world_from_view};
use super::colmap_models::{ColmapLens, MODELS};
use crate::load::LoadError;

/// Its x, its y, and the id of its 3D point.
const POINT_BYTES: u64 = 24;
const LONGEST_NAME: usize = 4096;
const CUT_SHORT: &str = "the file ends too soon";

pub fn lenses(path: &Path) -> Result<Vec<ColmapLens>, LoadError> {
    read_records(path, "camera", lens)
}

pub fn images(path: &Path) -> Result<Vec<ColmapImage>, LoadError> {
    read_records(path, "image", image)
}

fn read_records<T>(path: &Path, kind: &str, read: fn(&mut Fields) -> Result<T, String>) -> Result<Vec<T>, LoadError> {
    let file = File::open(path).map_err(|error| LoadError::io(path, &error))?;
    let left = file.metadata().map_err(|error| LoadError::io(path, &error))?.len();
    let mut fields = Fields { reader: BufReader::new(file), left };
    let fault = |problem: String| LoadError::new(path, None, problem);
    let count = u64::from_le_bytes(fields.bytes().map_err(fault)?);
    let mut records = Vec::new();
    for number in 1..=count {
        records.push(read(&mut fields).map_err(|problem| fault(format!("{kind} {number} of {count}: {problem}")))?);
    }
    if fields.left > 0 {
        return Err(fault(format!("{} bytes follow the {count} {kind}s that it counts", fields.left)));
    }
    Ok(records)
}

fn lens(fields: &mut Fields) -> Result<ColmapLens, String> {
    let id = u32::from_le_bytes(fields.bytes()?);
    let number = u32::from_le_bytes(fields.bytes()?);
    let model = MODELS.get(number as usize).ok_or_else(|| format!("{number} is not a known camera model"))?;
    let width = u64::from_le_bytes(fields.bytes()?);
    let height = u64::from_le_bytes(fields.bytes()?);
    let mut parameters = vec![0.0; model.parameters];
    fields.numbers(&mut parameters)?;
    model.lens(id, dvec2(width as f64, height as f64), &parameters)
}

fn image(fields: &mut Fields) -> Result<ColmapImage, String> {
    // Its id.
    fields.skip(4)?;
    let mut pose = [0.0; 7];
    fields.numbers(&mut pose)?;
    let lens = u32::from_le_bytes(fields.bytes()?);
    let name = fields.name()?;
    let points = u64::from_le_bytes(fields.bytes()?);
    fields.skip(points.saturating_mul(POINT_BYTES))?;
    Ok(ColmapImage { name, lens, world_from_view: world_from_view(pose)?, line: None })
}

struct Fields {
    reader: BufReader<File>,
    /// The bytes not yet read.
    left: u64,
}

impl Fields {
    fn bytes<const N: usize>(&mut self) -> Result<[u8; N], String> {
        self.left = self.left.checked_sub(N as u64).ok_or(CUT_SHORT)?;
        let mut bytes = [0; N];
        self.reader.read_exact(&mut bytes).map_err(|error| error.to_string())?;
        Ok(bytes)
    }

    fn skip(&mut self, length: u64) -> Result<(), String> {
        self.left = self.left.checked_sub(length).ok_or(CUT_SHORT)?;
        self.reader.seek_relative(length as i64).map_err(|error| error.to_string())
    }

    fn numbers(&mut self, values: &mut [f64]) -> Result<(), String> {
        for value in values {
            *value = f64::from_le_bytes(self.bytes()?);
        }
        Ok(())
    }

    fn name(&mut self) -> Result<String, String> {
        let mut name = Vec::new();
        while name.len() < LONGEST_NAME {
            match self.bytes::<1>()? {
                [0] => return Ok(String::from_utf8_lossy(&name).into_owned()),
                [byte] => name.push(byte),
            }
        }
        Err("its name has no end".to_owned())
    }
}
