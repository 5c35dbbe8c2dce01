//! Vertices whose thousands are set off by spaces, as in `v 1 000,5 0 0`. They look like ones with a weight or a colour.

use super::lines;
use crate::load::number;
use crate::load::words::offset_in;

const COORDINATES: usize = 3;
const GROUP_DIGITS: usize = 3;
/// A position alone, with a weight, with a colour, and with a colour and alpha.
const USUAL_COUNTS: [usize; 4] = [3, 4, 6, 7];
/// More words than seven numbers could be split into.
const MOST_WORDS: usize = 64;
/// No-break, figure, thin and narrow no-break.
const SPECIAL_SPACES: [&str; 4] = ["\u{a0}", "\u{2007}", "\u{2009}", "\u{202f}"];

pub enum Reading {
    AsWritten,
    /// The text without its thousands separators.
    Joined(Vec<u8>),
    Doubtful,
}

/// A quick test, which nearly every vertex with a weight or a colour fails. `values` were read from `text`.
#[inline(always)]
pub fn may_be_grouped(values: &[f64], text: &[u8]) -> bool {
    let could_lead = |&value: &f64| (1.0..1000.0).contains(&value.abs()) && f64::from(value as i32) == value;
    values.len() > COORDINATES && values[..COORDINATES].iter().any(could_lead) && has_group_in_coordinates(text)
}

fn has_group_in_coordinates(text: &[u8]) -> bool {
    let mut words = text.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty());
    let mut previous = words.next().unwrap_or_default();
    for word in words.take(COORDINATES) {
        if is_leading_group(previous) && is_later_group(word) {
            return true;
        }
        previous = word;
    }
    false
}

/// How to take what follows a `v`.
pub fn read(text: &[u8]) -> Reading {
    if lines::words(text).nth(COORDINATES).is_none() {
        return Reading::AsWritten;
    }
    let words: Vec<&[u8]> = lines::words(text).take(MOST_WORDS).collect();
    let gap_before = |index: usize| {
        let start = offset_in(text, words[index - 1]) + words[index - 1].len();
        &text[start..offset_in(text, words[index])]
    };
    let is_special = |index: usize| SPECIAL_SPACES.iter().any(|space| space.as_bytes() == gap_before(index));

    // Where plain spaces part the numbers, a special one can only be within a number.
    let has_plain_gap = (1..words.len()).any(|index| gap_before(index).is_ascii());
    let grouping = Grouping::of(&words, is_special);
    if has_plain_gap && grouping.first_join.is_some() && grouping.count >= COORDINATES {
        return Reading::Joined(grouping.text);
    }

    let grouping = Grouping::of(&words, |index| gap_before(index) == b" " || is_special(index));
    if grouping.first_join.is_none_or(|index| index > COORDINATES) || has_padded_colour(&words) {
        return Reading::AsWritten;
    }
    let is_split = grouping.has_leading_zero || !USUAL_COUNTS.contains(&words.len());
    let fits = matches!(grouping.count, 3 | 6);
    if is_split && fits {
        Reading::Joined(grouping.text)
    } else if is_split || (grouping.count <= COORDINATES || fits) && !is_weight_or_colour(&words[COORDINATES..]) {
        Reading::Doubtful
    } else {
        Reading::AsWritten
    }
}

/// Words, with every one that could be a group of thousands joined to the one before.
#[derive(Default)]
struct Grouping {
    text: Vec<u8>,
    /// Of the numbers in `text`.
    count: usize,
    /// The first word that was joined.
    first_join: Option<usize>,
    /// Whether a joined word is like `050`, which nobody writes as a number of its own.
    has_leading_zero: bool,
}

impl Grouping {
    fn of(words: &[&[u8]], may_join: impl Fn(usize) -> bool) -> Self {
        let mut grouping = Self::default();
        let mut is_open = false;
        for (index, word) in words.iter().enumerate() {
            if is_open && is_later_group(word) && may_join(index) {
                grouping.first_join.get_or_insert(index);
                grouping.has_leading_zero |= word[0] == b'0';
                is_open = word.len() == GROUP_DIGITS;
            } else {
                grouping.text.push(b' ');
                grouping.count += 1;
                is_open = is_leading_group(word);
            }
            grouping.text.extend(*word);
        }
        grouping
    }
}

fn is_leading_group(word: &[u8]) -> bool {
    let signs = ["-", "+", "\u{2212}"];
    let digits = signs.iter().find_map(|sign| word.strip_prefix(sign.as_bytes())).unwrap_or(word);
    (1..=GROUP_DIGITS).contains(&digits.len()) && digits[0] != b'0' && digits.iter().all(u8::is_ascii_digit)
}

fn is_later_group(word: &[u8]) -> bool {
    let digits = word.iter().take_while(|byte| byte.is_ascii_digit()).count();
    digits == GROUP_DIGITS && matches!(word.get(digits), None | Some(b'.' | b',' | b';'))
}

/// As in `255 000 064`.
fn has_padded_colour(words: &[&[u8]]) -> bool {
    let rest = &words[COORDINATES..];
    let is_padded = |word: &&[u8]| word.len() == GROUP_DIGITS && is_later_group(word);
    rest.len() >= 3 && rest.iter().all(is_padded) && is_weight_or_colour(rest)
}

/// Whether these are what exporters write after a position.
fn is_weight_or_colour(words: &[&[u8]]) -> bool {
    let values: Vec<f64> = words.iter().map(|word| number::float(word).unwrap_or(f64::NAN)).collect();
    let is_fraction = |value: &f64| (0.0..=1.0).contains(value);
    let is_byte = |value: &f64| (0.0..=255.0).contains(value) && value.fract() == 0.0;
    match values[..] {
        [weight] => weight == 1.0,
        [_, _, _] | [_, _, _, _] => values.iter().all(|value| is_fraction(value) || is_byte(value)),
        _ => false,
    }
}
