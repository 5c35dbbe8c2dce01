//! Parsers for the values of flags.

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use glam::{DMat4, DVec3, UVec2};

use crate::choice::Choice;
use crate::output::Format;
use crate::settings::parse_matrix;

pub fn choice<T: Choice>() -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(T::ALL.iter().map(|choice| choice.name()))
        .try_map(|name| T::named(&name).ok_or("unknown"))
}

pub fn format() -> impl TypedValueParser<Value = Format> {
    let names =
        [PossibleValue::new("png"), PossibleValue::new("jpeg").alias("jpg"), "gif".into(), "mp4".into(), "webm".into()];
    PossibleValuesParser::new(names).try_map(|name| Format::named(&name).ok_or("unknown"))
}

pub fn number(text: &str) -> Result<f64, String> {
    let finite = text.trim().parse().ok().filter(|value: &f64| value.is_finite());
    finite.ok_or_else(|| format!("\"{}\" is not a finite number", text.escape_debug()))
}

pub fn numbers<const N: usize>(text: &str) -> Result<[f64; N], String> {
    let values = text.split(',').map(number).collect::<Result<Vec<f64>, String>>()?;
    values
        .try_into()
        .map_err(|values: Vec<f64>| format!("expected {N} numbers with commas between, not {}", values.len()))
}

pub fn vector(text: &str) -> Result<DVec3, String> {
    numbers(text).map(DVec3::from)
}

pub fn matrix(text: &str) -> Result<DMat4, String> {
    parse_matrix(text).map(|printed| printed.matrix)
}

pub fn pixel(text: &str) -> Result<UVec2, String> {
    let whole = |text: &str| text.trim().parse().ok();
    let pixel = text.split_once(',').and_then(|(x, y)| Some(UVec2::new(whole(x)?, whole(y)?)));
    pixel.ok_or_else(|| "expected X,Y in whole pixels from 0,0 at the top left, as in 640,360".to_owned())
}

/// Three factors, or one for all.
pub fn scale(text: &str) -> Result<DVec3, String> {
    if text.contains(',') { vector(text) } else { number(text).map(DVec3::splat) }
}

pub fn size(text: &str) -> Result<[u32; 2], String> {
    let side = |text: &str| text.trim().parse().ok().filter(|&side| side > 0);
    let (width, height) = text.split_once(['x', 'X']).unwrap_or((text, text));
    side(width)
        .zip(side(height))
        .map(Into::into)
        .ok_or_else(|| "expected WIDTHxHEIGHT, each 1 or more, as in 1280x720".to_owned())
}
