//! What a URI stands for: data within it, or a local file. Nothing is ever fetched.

use std::path::{Path, PathBuf};

use base64::Engine;
use base64::engine::{DecodePaddingMode, GeneralPurpose, GeneralPurposeConfig};

use crate::load::finder::Finder;

const DATA_SCHEME: &str = "data:";
const LENIENT: GeneralPurposeConfig = GeneralPurposeConfig::new()
    .with_decode_padding_mode(DecodePaddingMode::Indifferent)
    .with_decode_allow_trailing_bits(true);
const BASE64: GeneralPurpose = GeneralPurpose::new(&base64::alphabet::STANDARD, LENIENT);

pub fn is_data(uri: &str) -> bool {
    uri.get(..DATA_SCHEME.len()).is_some_and(|scheme| scheme.eq_ignore_ascii_case(DATA_SCHEME))
}

pub fn decode_data(uri: &str) -> Result<Vec<u8>, String> {
    let (header, data) = uri.split_once(',').ok_or("its data URI has no comma")?;
    if !header.to_ascii_lowercase().ends_with(";base64") {
        return Ok(percent_decoded(data));
    }
    if let Ok(bytes) = BASE64.decode(data) {
        return Ok(bytes);
    }
    // Some writers wrap the lines, escape the padding, or use the alphabet that is meant for URLs.
    let mut plain = Vec::new();
    for byte in percent_decoded(data) {
        match byte {
            b'-' => plain.push(b'+'),
            b'_' => plain.push(b'/'),
            _ if byte.is_ascii_whitespace() => {}
            _ => plain.push(byte),
        }
    }
    BASE64.decode(plain).map_err(|_| "its data URI is not valid base64".to_owned())
}

/// Finds a regular local file, and has it watched whether it is there or not.
pub fn find_file(uri: &str, model: &Path, finder: &mut Finder) -> Option<PathBuf> {
    let name = percent_decoded(uri);
    let mut found = finder.find(&name, model);
    if found.is_none() && name != uri.as_bytes() {
        // Not every writer escapes its names.
        found = finder.find(uri.as_bytes(), model);
    }
    match &found {
        Some(path) => finder.watch(path.clone()),
        None => finder.watch_missing(&name, model),
    }
    found
}

pub fn percent_decoded(text: &str) -> Vec<u8> {
    let digit = |byte: u8| char::from(byte).to_digit(16);
    let mut decoded = Vec::with_capacity(text.len());
    let mut rest = text.as_bytes();
    while let Some((&first, after_first)) = rest.split_first() {
        if let [b'%', high, low, after @ ..] = rest
            && let Some(high) = digit(*high)
            && let Some(low) = digit(*low)
        {
            decoded.push((high * 16 + low) as u8);
            rest = after;
        } else {
            decoded.push(first);
            rest = after_first;
        }
    }
    decoded
}
