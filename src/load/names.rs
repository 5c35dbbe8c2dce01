//! Names in unknown code pages. They stay bytes until they are shown or matched.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::Encoding;

/// The code pages of the Windows and Mac versions that exporters commonly ran on.
const CODE_PAGES: [&Encoding; 14] = [
    encoding_rs::WINDOWS_1252,
    encoding_rs::WINDOWS_1251,
    encoding_rs::GBK,
    encoding_rs::SHIFT_JIS,
    encoding_rs::EUC_KR,
    encoding_rs::BIG5,
    encoding_rs::WINDOWS_1250,
    encoding_rs::WINDOWS_1253,
    encoding_rs::WINDOWS_1254,
    encoding_rs::WINDOWS_1255,
    encoding_rs::WINDOWS_1256,
    encoding_rs::WINDOWS_1257,
    encoding_rs::WINDOWS_874,
    encoding_rs::MACINTOSH,
];

/// The likeliest reading.
pub fn decode(bytes: &[u8]) -> String {
    if let Ok(text) = str::from_utf8(bytes) {
        return text.to_owned();
    }
    // A name is too short for statistics, but western words have their few accents among plain letters.
    let western = !bytes.windows(3).any(|run| !run[0].is_ascii() && !run[2].is_ascii() && !run[1].is_ascii_lowercase());
    let encoding = if western {
        encoding_rs::WINDOWS_1252
    } else {
        let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
        detector.feed(&bytes[..bytes.len().min(256)], true);
        detector.guess(None, Utf8Detection::Deny)
    };
    encoding.decode_without_bom_handling(bytes).0.into_owned()
}

/// Every possible reading, the likeliest first. The one that matches a file or a material is the right one.
pub fn readings(bytes: &[u8]) -> Vec<String> {
    let mut readings = vec![decode(bytes)];
    // A short name in a code page can be valid UTF-8 by chance.
    if !bytes.is_ascii() {
        let read = |page: &&'static Encoding| page.decode_without_bom_handling_and_without_replacement(bytes);
        readings.extend(CODE_PAGES.iter().filter_map(read).map(String::from));
    }
    readings
}

/// What comes before a trailing comment. `Material #25` is a name, so here a comment's `#` needs a space after it.
pub fn before_comment(text: &[u8]) -> &[u8] {
    let spaced = |at: Option<usize>| at.and_then(|at| text.get(at)).is_none_or(u8::is_ascii_whitespace);
    let comment = memchr::memchr_iter(b'#', text).find(|&at| spaced(at.checked_sub(1)) && spaced(Some(at + 1)));
    text[..comment.unwrap_or(text.len())].trim_ascii()
}

/// The text as written, then with more and more of what may be a comment cut off.
pub fn with_and_without_comment(text: &[u8]) -> Vec<&[u8]> {
    let tight = text.windows(2).position(|pair| pair[0].is_ascii_whitespace() && pair[1] == b'#');
    let mut forms = vec![text, before_comment(text), text[..tight.unwrap_or(text.len())].trim_ascii()];
    forms.dedup();
    forms
}

pub fn unquoted(text: &[u8]) -> &[u8] {
    match text {
        [b'"', inner @ .., b'"'] | [b'\'', inner @ .., b'\''] if !inner.contains(&text[0]) => inner,
        _ => text,
    }
}

/// A name as it is shown: decoded, without quotes or a comment.
pub fn display_name(written: &[u8]) -> String {
    decode(unquoted(before_comment(written)))
}
