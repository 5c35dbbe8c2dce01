//! Counting an ASCII file's values, to tell rows that are broken over lines from rows that are damaged.

use super::batch::list_length;
use super::header::Element;
use crate::load::number;

/// Whether the text holds just the values of these elements, the first of which lacks `rows_before` rows.
pub fn fits(text: [&[u8]; 2], elements: &[Element], mut rows_before: u64) -> bool {
    let lines = text.into_iter().flat_map(|text| text.split(|&byte| byte == b'\n' || byte == b'\r'));
    let mut words = lines.flat_map(values_in);
    for element in elements.iter().filter(|element| !element.properties.is_empty()) {
        for _ in std::mem::take(&mut rows_before)..element.count {
            if skip_row(element, &mut words).is_none() {
                return false;
            }
        }
    }
    words.next().is_none()
}

fn values_in(line: &[u8]) -> impl Iterator<Item = &[u8]> {
    let words = line.split(|&byte| byte <= b' ').filter(|word| !word.is_empty());
    words.take_while(|word| !word.starts_with(b"#") && !word.starts_with(b"comment"))
}

fn skip_row<'a>(element: &Element, words: &mut impl Iterator<Item = &'a [u8]>) -> Option<()> {
    for property in &element.properties {
        let word = words.next()?;
        if property.length.is_some() {
            for _ in 0..list_length(number::float(word)?).ok()? {
                words.next()?;
            }
        }
    }
    Some(())
}
