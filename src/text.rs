//! Numbers and names for people to read.

/// A number to about `digits` significant figures, short enough for a table.
pub fn figure(value: f64, digits: usize) -> String {
    let size = value.abs();
    if size < 1e-14 {
        return "0".to_owned();
    }
    if !(1e-4..1e9).contains(&size) {
        return format!("{value:.*e}", digits.saturating_sub(3));
    }
    let whole_digits = size.log10().floor().max(-1.0) as isize + 1;
    let decimals = (digits as isize - whole_digits).max(0) as usize + usize::from(size < 0.01);
    let text = format!("{value:.decimals$}");
    if text.contains('.') { text.trim_end_matches('0').trim_end_matches('.').to_owned() } else { text }
}

/// A figure's whole part, and the rest from its decimal point on.
pub fn split_at_point(figure: &str) -> (&str, &str) {
    figure.split_at(figure.find(['.', 'e']).unwrap_or(figure.len()))
}

/// A count with commas between its thousands.
pub fn grouped(count: usize) -> String {
    let digits = count.to_string().into_bytes();
    digits.rchunks(3).rev().map(String::from_utf8_lossy).collect::<Vec<_>>().join(",")
}

/// Whether a character could move a terminal's cursor, change its colours or reorder its line.
pub fn is_unprintable(character: char) -> bool {
    character.is_control() || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// The text with such characters escaped.
pub fn printable(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    for character in text.chars() {
        if is_unprintable(character) {
            safe.extend(character.escape_default());
        } else {
            safe.push(character);
        }
    }
    safe
}
