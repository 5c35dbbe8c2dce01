//! Numbers: a quick path for the plainest spelling, and a slow one for all the others.

/// The quick parsers read ahead, so text needs this much padding after its last line.
pub const PADDING: usize = 80;

const POWERS_OF_TEN: [f64; 9] = [1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8];

/// The value and the count of up to eight digits.
#[inline(always)]
pub fn digits(text: &[u8], at: usize) -> Option<(u32, usize)> {
    let word = u64::from_le_bytes(*text.get(at..)?.first_chunk()?) ^ 0x3030_3030_3030_3030;
    let others = (word.wrapping_add(0x7676_7676_7676_7676) | word) & 0x8080_8080_8080_8080;
    let count = others.trailing_zeros() / 8;
    // With the digits at the top and zeros below, neighbours combine into pairs, fours and eights.
    let word = word.checked_shl(64 - 8 * count)?;
    let pairs = (word.wrapping_mul(10 << 8 | 1) >> 8) & 0x00ff_00ff_00ff_00ff;
    let fours = (pairs.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_ffff_0000_ffff;
    Some(((fours.wrapping_mul(10_000 << 32 | 1) >> 32) as u32, count as usize))
}

/// Up to seven digits, a point and up to eight more; and where that ends.
#[inline(always)]
pub fn short_decimal(text: &[u8], start: usize) -> Option<(f64, usize)> {
    let negative = *text.get(start)? == b'-';
    let at = start + usize::from(negative);
    let (whole, length) = digits(text, at).filter(|&(_, length)| length < 8 && text[at + length] == b'.')?;
    let (fraction, places) = digits(text, at + length + 1)?;
    // Fifteen digits are exact in an f64, so the one division rounds correctly.
    let scale = POWERS_OF_TEN[places];
    let size = (f64::from(whole) * scale + f64::from(fraction)) / scale;
    Some((f64::from_bits(size.to_bits() | u64::from(negative) << 63), at + length + 1 + places))
}

/// A finite number in C's spelling, and where it ends.
#[inline(always)]
pub fn quick_float(text: &[u8], start: usize) -> Option<(f64, usize)> {
    short_decimal(text, start).filter(|&(_, end)| text[end] <= b' ').or_else(|| {
        let (value, length) = fast_float2::parse_partial::<f64, _>(&text[start..]).ok()?;
        is_usable(value).then_some((value, start + length))
    })
}

/// The bound leaves room to take areas and volumes.
pub fn is_usable(value: f64) -> bool {
    value.abs() <= 1e60
}

/// Any spelling that people or programs use. Not-a-number and infinity are numbers here.
pub fn float(word: &[u8]) -> Option<f64> {
    if let Ok(value) = fast_float2::parse(word) {
        return Some(value);
    }
    let text = str::from_utf8(word).ok()?.to_ascii_lowercase().replace('\u{2212}', "-");
    let text = text.trim_end_matches([',', ';']);
    let bare = text.trim_start_matches(['+', '-']);
    if ["nan", "qnan", "snan", "inf", "1.#", "1,#", "∞"].iter().any(|start| bare.starts_with(start)) {
        return Some(f64::NAN);
    }
    // The last mark is the decimal one, and the other kind groups thousands.
    let text = if text.rfind(',') > text.rfind('.') {
        text.replace('.', "").replace(',', ".")
    } else if groups_thousands(bare) {
        text.replace(',', "")
    } else {
        text.to_owned()
    };
    fast_float2::parse(text.strip_suffix('f').unwrap_or(&text).replace('d', "e")).ok()
}

fn groups_thousands(number: &str) -> bool {
    number.split('.').next().is_some_and(|whole| whole.split(',').skip(1).all(|group| group.len() == 3))
}

/// A whole number, also where it was written as a float.
pub fn integer(word: &[u8]) -> Option<i32> {
    // An `f` here is the next statement, run into this one, and no suffix.
    if word.ends_with(b"f") {
        return None;
    }
    let value = float(word)?;
    let is_whole = value.fract() == 0.0 && value.abs() < f64::from(i32::MAX);
    is_whole.then_some(value as i32)
}

pub fn finite_f32(word: &[u8]) -> Option<f32> {
    let value = float(word)? as f32;
    value.is_finite().then_some(value)
}
