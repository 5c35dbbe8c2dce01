//! Reading a matrix as libraries and debuggers print it, and writing it row by row.

use glam::DMat4;

/// Words that only show up where a matrix is listed column by column: in glm, GLSL, WGSL, glam and three.js.
const COLUMN_WORDS: [&str; 9] =
    ["mat4", "dmat4", "fmat4", "glm", "x_axis", "from_cols", "elements", "fromarray", "float32array"];
/// Words that settle it the other way, whatever a variable is called.
const ROW_WORDS: [&str; 5] = ["array", "tensor", "dtype", "set", "from_rows"];
/// A debugger shows each component of a glm vector under these names too.
const ALIASES: [&str; 8] = ["r", "g", "b", "a", "s", "t", "p", "q"];

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PrintedMatrix {
    pub matrix: DMat4,
    pub by_columns: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Token<'a> {
    Word(&'a str),
    Number(f64),
    Mark(char),
}

/// Sixteen numbers are taken row by row, unless the text around them shows that they are columns.
pub fn parse_matrix(text: &str) -> Result<PrintedMatrix, String> {
    use Token::{Mark, Number, Word};

    let lines: Vec<&str> = text.lines().map(without_comment).collect();
    let text = lines.join(" ").to_lowercase().replace('−', "-");
    let tokens = tokens(&text)?;
    let has_components = tokens.windows(2).any(|pair| pair == [Word("x"), Mark('=')]);
    let mut says_columns = has_components;
    let mut says_rows = false;
    let mut numbers = Vec::new();
    let mut rest = &tokens[..];
    while let [first, ..] = rest {
        let length = match *rest {
            // An index, as in `[0] =` or `0:`.
            [Mark('['), Number(_), Mark(']'), Mark('=' | ':' | '{' | '('), ..] | [Number(_), Mark(':'), ..] => {
                says_columns = true;
                if *first == Mark('[') { 3 } else { 2 }
            }
            // A length, as in `float[16]`, `Array(16)` or `[f32; 16]`.
            [Mark('[' | ';'), Number(_), Mark(']'), ..] => 3,
            [Mark('('), Number(16.0 | 4.0), Mark(')'), ..] => 3,
            [Word("array"), Mark('('), Number(_), Mark(')'), ..] => 4,
            [Word("length" | "size" | "cuda"), Mark(':' | '='), Number(_), ..] => 3,
            [Word(name), Mark('='), Number(_), ..] if has_components && ALIASES.contains(&name) => 3,
            [Word("shape"), ..] => rest.iter().position(|token| *token == Mark(')')).unwrap_or(0) + 1,
            [Mark('<'), ..] => rest.iter().position(|token| *token == Mark('>')).unwrap_or(0) + 1,
            [Word(word @ ("nan" | "inf" | "infinity")), ..] => {
                return Err(format!("it holds {word}; look for a division by zero, as when up lies along the view"));
            }
            [Word(word), ..] => {
                says_columns |= COLUMN_WORDS.iter().any(|known| word.starts_with(known));
                says_rows |= ROW_WORDS.contains(&word);
                1
            }
            [Number(number), ..] => {
                numbers.push(number);
                1
            }
            _ => 1,
        };
        rest = &rest[length..];
    }
    let listed = from_rows(&numbers)?;
    let by_columns = says_columns && !says_rows;
    Ok(PrintedMatrix { matrix: if by_columns { listed.transpose() } else { listed }, by_columns })
}

fn without_comment(line: &str) -> &str {
    line.split_once("//").or(line.split_once("# ")).map_or(line, |(code, _)| code)
}

fn tokens(text: &str) -> Result<Vec<Token<'_>>, String> {
    let is_in_word = |character: char| character.is_alphanumeric() || matches!(character, '_' | '$');
    let mut tokens = Vec::new();
    let mut rest = text.trim_start();
    while let Some(first) = rest.chars().next() {
        let digits = rest.strip_prefix(['-', '+']).unwrap_or(rest);
        let digits = digits.strip_prefix('.').unwrap_or(digits);
        let is_number = digits.starts_with(|character: char| character.is_ascii_digit()) && !rest.starts_with("0x");
        let mut length = first.len_utf8();
        if is_number {
            let mut previous = first;
            for character in rest[length..].chars() {
                let is_exponent_sign = previous == 'e' && matches!(character, '-' | '+');
                if !(is_in_word(character) || character == '.' || is_exponent_sign) {
                    break;
                }
                length += character.len_utf8();
                previous = character;
            }
            tokens.push(number(&rest[..length])?);
        } else if is_in_word(first) {
            length = rest.find(|character| !is_in_word(character)).unwrap_or(rest.len());
            tokens.push(Token::Word(&rest[..length]));
        } else if first == '-' && rest[length..].trim_start().starts_with(|next: char| next.is_ascii_digit()) {
            return Err("a minus sign stands apart from its number".to_owned());
        } else {
            tokens.push(Token::Mark(first));
        }
        rest = rest[length..].trim_start();
    }
    Ok(tokens)
}

fn number(text: &str) -> Result<Token<'_>, String> {
    if text == "4x4" {
        return Ok(Token::Word(text));
    }
    let bare = ["f32", "f64", "f"].iter().find_map(|suffix| text.strip_suffix(suffix)).unwrap_or(text);
    match bare.trim_end_matches('_').parse::<f64>() {
        Ok(value) if value.is_finite() => Ok(Token::Number(value)),
        _ => Err(format!("\"{}\" is not a finite number", text.escape_debug())),
    }
}

fn from_rows(numbers: &[f64]) -> Result<DMat4, String> {
    match numbers.try_into() {
        Ok(entries) => Ok(DMat4::from_cols_array(entries).transpose()),
        Err(_) => Err(format!("expected 16 numbers, not {}", numbers.len())),
    }
}

/// Row by row with commas between, as the flags take it.
pub fn matrix_text(matrix: DMat4) -> String {
    // Ten digits drop the noise of an inverse, and adding 0 turns -0 into 0.
    let rounded = |entry: f64| format!("{entry:.9e}").parse().unwrap_or(entry) + 0.0;
    let tidy = |entry: f64| if entry.abs() < 1e-15 { 0.0 } else { rounded(entry) };
    matrix.transpose().to_cols_array().map(|entry| tidy(entry).to_string()).join(",")
}

/// A matrix in a scene file: sixteen numbers row by row, four rows, or text as the flags take it.
pub mod rows {
    use glam::DMat4;
    use serde::de::Error;
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    #[derive(Deserialize)]
    #[serde(untagged, expecting = "expected 16 numbers, row by row")]
    enum Written {
        Flat(Vec<f64>),
        Rows(Vec<[f64; 4]>),
        Text(String),
    }

    pub fn serialize<S: Serializer>(matrix: &Option<DMat4>, serializer: S) -> Result<S::Ok, S::Error> {
        matrix.map(|matrix| matrix.transpose().to_cols_array()).serialize(serializer)
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<DMat4>, D::Error> {
        let matrix = match Written::deserialize(deserializer)? {
            Written::Flat(numbers) => super::from_rows(&numbers),
            Written::Rows(rows) => super::from_rows(rows.as_flattened()),
            Written::Text(text) => super::parse_matrix(&text).map(|printed| printed.matrix),
        };
        matrix.map(Some).map_err(D::Error::custom)
    }
}
