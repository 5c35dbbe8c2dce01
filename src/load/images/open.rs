//! From the bytes of an image to a texture, decoding only what might hold a fault or alpha.

use std::path::Path;
use std::sync::Arc;

use glam::UVec2;

use super::decode::stated_size;
use super::encoded::Encoded;
use super::room::with_room_for;
use super::soundness::size_if_sound;
use crate::scene::{Pixels, Texture};

/// For the formats whose size is not looked up, which take at least half a byte for each texel as a rule.
const GUESSED_TEXELS_PER_BYTE: usize = 2;

/// `path` is where the bytes were read, unless they were part of a model's file.
pub fn open(
    bytes: Vec<u8>,
    path: Option<&Path>,
    decode: fn(&[u8]) -> Result<Pixels, String>,
) -> Result<Texture, String> {
    if let Some(size) = size_if_sound(&bytes) {
        return Ok(Texture::deferred(size, decoder(bytes, path, decode)));
    }
    let guessed_size = || UVec2::splat((bytes.len() * GUESSED_TEXELS_PER_BYTE).isqrt() as u32);
    let size = stated_size(&bytes).unwrap_or_else(guessed_size);
    let pixels = with_room_for(size, || decode(&bytes))?;
    Ok(Texture::decoded(pixels, decoder(bytes, path, decode)))
}

fn decoder(
    bytes: Vec<u8>,
    path: Option<&Path>,
    decode: fn(&[u8]) -> Result<Pixels, String>,
) -> impl Fn() -> Result<Pixels, String> + use<> {
    let subject = path.map_or("an embedded texture".to_owned(), |path| format!("texture \"{}\"", path.display()));
    let encoded = Encoded::new(bytes, path);
    move || {
        let pixels = encoded.bytes().and_then(|bytes| decode(&bytes));
        pixels.map_err(|reason| format!("{subject} cannot be read: {reason}"))
    }
}

/// What `convert` makes of another texture, whose pixels these are.
pub fn derive(source: &Arc<Texture>, pixels: &Pixels, convert: fn(&Pixels) -> Pixels) -> Texture {
    let source = Arc::clone(source);
    Texture::decoded(convert(pixels), move || Ok(convert(&*source.pixels_once()?)))
}
