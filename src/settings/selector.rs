//! Choosing one of a model's animations, cameras, scenes or variants.

use std::convert::Infallible;
use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::SettingError;
use crate::text::printable;

/// How many choices an error lists.
const LISTED: usize = 24;

/// One of a model's animations, cameras, scenes or variants.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(untagged, expecting = "a name, or a number from 1")]
pub enum Selector {
    /// By its place, counting from 1.
    Number(usize),
    /// The first of this name.
    Name(String),
}

impl Selector {
    /// For the item at `index`: its name if that leads back to it, since a name outlives a change of order.
    pub(crate) fn of(index: usize, names: &[&str]) -> Self {
        let by_name = Self::from(names[index]);
        let is_usable = matches!(&by_name, Self::Name(name) if !name.is_empty() && printable(name) == *name);
        if is_usable && by_name.find(names) == Some(index) { by_name } else { Self::Number(index + 1) }
    }

    /// The index that it selects. A number that is no place in the list may still be a name.
    pub(crate) fn find(&self, names: &[&str]) -> Option<usize> {
        let named = |wanted: &str| names.iter().position(|&name| name == wanted);
        match self {
            Self::Number(number) if (1..=names.len()).contains(number) => Some(number - 1),
            Self::Number(number) => named(&number.to_string()),
            Self::Name(name) => named(name),
        }
    }

    /// The error for the setting `flag`, when this is none of the `things` that have these names.
    pub(crate) fn not_among(&self, names: &[&str], flag: &'static str, things: &str) -> SettingError {
        if names.is_empty() {
            return SettingError::new(flag, format!("{self}: the model has no {things}"));
        }
        let entry = |(number, name): (usize, &&str)| {
            if name.is_empty() { number.to_string() } else { format!("{number} \"{}\"", printable(name)) }
        };
        let mut listed: Vec<String> = (1..).zip(names).take(LISTED).map(entry).collect();
        if names.len() > LISTED {
            listed.push(format!("and so on to {}", names.len()));
        }
        SettingError::new(flag, format!("{self} is not among the model's {things}: {}", listed.join(", ")))
    }
}

/// Digits alone are a number.
impl From<&str> for Selector {
    fn from(text: &str) -> Self {
        match text.parse::<usize>() {
            Ok(number) if number.to_string() == text => Self::Number(number),
            _ => Self::Name(text.to_owned()),
        }
    }
}

impl FromStr for Selector {
    type Err = Infallible;

    fn from_str(text: &str) -> Result<Self, Infallible> {
        Ok(text.into())
    }
}

impl fmt::Display for Selector {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => write!(out, "{number}"),
            Self::Name(name) => write!(out, "\"{}\"", printable(name)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const NAMES: [&str; 6] = ["Walk", "", "Walk", "1", "2024", "007"];

    #[test]
    fn a_place_comes_before_a_name_of_digits() {
        let found = ["Walk", "1", "6", "2024", "007", "0", "7", "walk"].map(|text| Selector::from(text).find(&NAMES));
        assert_eq!(found, [Some(0), Some(0), Some(5), Some(4), Some(5), None, None, None]);
    }

    #[test]
    fn every_item_has_a_selector_that_leads_back_to_it() {
        assert_eq!(Selector::of(0, &NAMES), Selector::Name("Walk".into()));
        for index in 0..NAMES.len() {
            assert_eq!(Selector::of(index, &NAMES).find(&NAMES), Some(index));
        }
    }
}
