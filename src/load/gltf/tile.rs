//! The glTF of 3D Tiles: the b3dm file that wraps a GLB, and the centre that a tile's coordinates are relative to.

use glam::{DMat4, DVec3};
use serde_json::Value;

use super::container::number_at;

const MAGIC: &[u8] = b"b3dm";
const HEADER_BYTES: usize = 28;
/// Where the header states the lengths of four tables, of which the first is the feature table's JSON.
const TABLE_LENGTHS: [usize; 4] = [12, 16, 20, 24];

/// The glTF in a file, and the RTC_CENTER of its wrapping if it has any.
pub fn unwrap(file: &[u8]) -> Result<(&[u8], Value), String> {
    if !file.starts_with(MAGIC) {
        return Ok((file, Value::Null));
    }
    let lengths = TABLE_LENGTHS.map(|offset| number_at(file, offset).unwrap_or(0));
    let stated_start = lengths.into_iter().fold(HEADER_BYTES, usize::saturating_add);
    if let Some(glb) = file.get(stated_start..).filter(|rest| rest.starts_with(b"glTF")) {
        let features: Value = serde_json::from_slice(&file[HEADER_BYTES..][..lengths[0]]).unwrap_or_default();
        return Ok((glb, features["RTC_CENTER"].clone()));
    }
    // Early tiles have shorter headers.
    let start = memchr::memmem::find(file, b"glTF").ok_or("this b3dm tile holds no glTF")?;
    Ok((&file[start..], Value::Null))
}

/// Moves a tile to its centre, so that tiles which are opened together fit. The centre has Z up, and glTF has Y.
pub fn placement(centre: &Value) -> DMat4 {
    let centre = serde_json::from_value::<DVec3>(centre.clone()).ok().filter(|centre| centre.as_vec3().is_finite());
    centre.map_or(DMat4::IDENTITY, |DVec3 { x, y, z }| DMat4::from_translation(DVec3::new(x, z, -y)))
}
