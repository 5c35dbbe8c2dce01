//! Mending the slips that exporters make in JSON, where their meaning is plain.

use std::borrow::Cow;

use serde_json::Value;

use crate::load::names;

/// The keys for which some writers put -1 to mean that there is none.
const OPTIONAL_INDICES: [&str; 9] =
    ["bufferView", "camera", "indices", "inverseBindMatrices", "material", "mesh", "sampler", "skeleton", "skin"];
const NON_FINITE_WORDS: [&str; 4] = ["NaN", "-NaN", "Infinity", "-Infinity"];

/// JSON must be UTF-8, but some exporters write names in the system's code page.
pub fn decode(json: &[u8]) -> Cow<'_, str> {
    if let Ok(text) = str::from_utf8(json) {
        return Cow::Borrowed(text);
    }
    // In none of those code pages is a quotation mark part of another character.
    let pieces: Vec<String> = json.split(|&byte| byte == b'"').map(names::decode).collect();
    Cow::Owned(pieces.join("\""))
}

/// Drops members that are null or an index of -1, and makes `3.0` the integer 3.
///
/// The parser has limited the depth of `value`.
pub fn repair(value: &mut Value) {
    match value {
        Value::Object(members) => {
            members.retain(|key, member| !means_none(key, member));
            for member in members.values_mut() {
                repair(member);
            }
        }
        Value::Array(items) => {
            for item in items {
                repair(item);
            }
        }
        Value::Number(number) => {
            if let Some(float) = number.as_f64()
                && f64::from(float as u32) == float
            {
                *value = Value::from(float as u32);
            }
        }
        Value::Null | Value::Bool(_) | Value::String(_) => {}
    }
}

fn means_none(key: &str, value: &Value) -> bool {
    value.is_null() || (*value == -1 && OPTIONAL_INDICES.contains(&key))
}

/// Puts null for `NaN` and `Infinity`, which Python writes although JSON has no such words. Lines stay as they are.
pub fn without_non_finite_words(text: &str) -> String {
    let mut mended = String::with_capacity(text.len());
    let mut rest = text;
    let mut is_in_string = false;
    let mut is_escaped = false;
    while let Some(character) = rest.chars().next() {
        if !is_in_string && let Some(after) = NON_FINITE_WORDS.iter().find_map(|word| rest.strip_prefix(word)) {
            mended.push_str("null");
            rest = after;
            continue;
        }
        if character == '"' && !is_escaped {
            is_in_string = !is_in_string;
        }
        is_escaped = character == '\\' && !is_escaped;
        mended.push(character);
        rest = &rest[character.len_utf8()..];
    }
    mended
}
