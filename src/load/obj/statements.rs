//! Parsing one block of OBJ text, knowing nothing of the blocks before it. This is the slow and forgiving way, for
//! whatever `quick` gives up on.

use super::chunk::{Chunk, DirectiveKind, Numbers};
use super::indices::UNREADABLE;
use super::thousands::{self, Reading};
use super::{lines, quick};
use crate::geometry::{FLAT, Primitive};
use crate::load::limits::MOST_CORNERS;
use crate::load::warning::quote;
use crate::load::words::split_word;
use crate::load::{WarningKind, number};

/// Longer than any keyword that is known.
const LONGEST_KEYWORD: usize = 16;

/// The rest of free-form geometry, display hints, skin weights and subdivision tags: nothing is lost with them.
const IGNORED_KEYWORDS: [&str; 25] = [
    "vp",
    "cstype",
    "deg",
    "bmat",
    "step",
    "parm",
    "trim",
    "hole",
    "scrv",
    "sp",
    "end",
    "con",
    "mg",
    "lod",
    "bevel",
    "c_interp",
    "d_interp",
    "shadow_obj",
    "trace_obj",
    "ctech",
    "stech",
    "usemap",
    "maplib",
    "vw",
    "t",
];

/// A statement that is a list of numbers.
struct VertexData {
    noun: &'static str,
    needed: usize,
    not_finite: WarningKind,
}

const POSITION: VertexData = VertexData { noun: "vertex", needed: 3, not_finite: WarningKind::NonFinitePosition };
const UV: VertexData = VertexData { noun: "texture coordinate", needed: 1, not_finite: WarningKind::NonFiniteUv };
const NORMAL: VertexData = VertexData { noun: "normal", needed: 3, not_finite: WarningKind::NonFiniteNormal };

/// `text` is whole lines, followed by `number::PADDING` bytes.
pub fn parse_block(chunk: &mut Chunk, text: &[u8]) {
    let end = text.len() - number::PADDING;
    let mut at = 0;
    while at < end && chunk.oversized_face.is_none() {
        chunk.line += 1;
        if let Some(next) = quick::parse_statement(chunk, text, at) {
            at = next;
            continue;
        }
        let statement = lines::statement(&text[at..end]);
        parse_statement(chunk, &statement.text);
        chunk.line += statement.line_count - 1;
        at += statement.length;
    }
}

fn parse_statement(chunk: &mut Chunk, statement: &[u8]) {
    let (keyword, rest) = split_word(statement);
    match &keyword[..keyword.len().min(LONGEST_KEYWORD)].to_ascii_lowercase()[..] {
        b"v" => parse_position(chunk, rest),
        b"vt" => {
            let (values, _) = parse_numbers(chunk, &UV, rest);
            chunk.add_uv(&values);
        }
        b"vn" => {
            let (values, _) = parse_numbers(chunk, &NORMAL, rest);
            chunk.add_normal(&values);
        }
        b"f" | b"fo" => parse_face(chunk, close_column_gaps(rest).as_deref().unwrap_or(rest)),
        b"l" => parse_polyline_or_points(chunk, Primitive::Segment, rest),
        b"p" => parse_polyline_or_points(chunk, Primitive::Point, rest),
        b"o" => chunk.add_directive(DirectiveKind::Object(rest.to_vec())),
        b"g" => chunk.add_directive(DirectiveKind::Group(rest.to_vec())),
        b"usemtl" => chunk.add_directive(DirectiveKind::UseMaterial(rest.to_vec())),
        b"mtllib" => chunk.add_directive(DirectiveKind::MaterialLibrary(rest.to_vec())),
        b"s" => chunk.add_directive(DirectiveKind::SmoothingGroup(parse_smoothing_group(rest))),
        b"#mrgb" => chunk.add_directive(DirectiveKind::Polypaint(parse_polypaint(rest))),
        b"curv" | b"curv2" | b"surf" => {
            let message = || "free-form curves and surfaces are not drawn; export them as polygons".to_owned();
            chunk.warnings.add(WarningKind::FreeFormGeometry, chunk.line, message);
        }
        b"" | [b'#', ..] => {}
        other if IGNORED_KEYWORDS.iter().any(|ignored| ignored.as_bytes() == other) => {}
        _ => {
            let message = || format!("unknown statement {} ignored", quote(keyword));
            chunk.warnings.add(WarningKind::UnknownStatement, chunk.line, message);
        }
    }
}

fn parse_position(chunk: &mut Chunk, text: &[u8]) {
    let reading = thousands::read(text);
    let numbers = match &reading {
        Reading::AsWritten => text,
        Reading::Joined(joined) => joined,
        Reading::Doubtful => {
            let message =
                || format!("spaces in the vertex {} may set off thousands; each is taken to end a number", quote(text));
            chunk.warnings.add(WarningKind::DoubtfulThousands, chunk.line, message);
            text
        }
    };
    let (values, count) = parse_numbers(chunk, &POSITION, numbers);
    chunk.add_position(&values, count);
}

/// Gives the numbers and their count. What cannot be read becomes NaN, so that later indices still hold.
fn parse_numbers(chunk: &mut Chunk, data: &VertexData, text: &[u8]) -> (Numbers, usize) {
    const UNUSABLE: Numbers = [f64::NAN; 7];
    let VertexData { noun, needed, not_finite } = *data;
    let mut values = Numbers::default();
    let mut count = 0;
    for word in lines::items(text).take(values.len()) {
        // A UV needs only one number, but its second counts if it is there.
        let is_coordinate = count < needed.max(2);
        values[count] = match number::float(word) {
            Some(value) if number::is_usable(value) => value,
            _ if is_coordinate => {
                let message = || format!("{} in a {noun} is not a finite number", quote(word));
                chunk.warnings.add(not_finite, chunk.line, message);
                return (UNUSABLE, 0);
            }
            Some(_) => f64::NAN,
            None => {
                let message =
                    || format!("{} after a {noun} is no number; the rest of the line is ignored", quote(word));
                chunk.warnings.add(WarningKind::TrailingText, chunk.line, message);
                break;
            }
        };
        count += 1;
    }
    if count < needed {
        let outcome = if count == 2 { "the third is taken as 0" } else { "it is left out" };
        let message = || format!("a {noun} has {count} of its {needed} numbers; {outcome}");
        chunk.warnings.add(WarningKind::TooFewNumbers, chunk.line, message);
        if count < 2 {
            return (UNUSABLE, count);
        }
    }
    (values, count)
}

fn parse_face(chunk: &mut Chunk, text: &[u8]) {
    let first = chunk.face_corners.len();
    for (corner, word) in (first..).zip(lines::items(text)) {
        if corner - first == MOST_CORNERS {
            chunk.oversized_face = Some(chunk.line);
            return;
        }
        let mut indices = word.split(|&byte| byte == b'/').map(number::integer);
        let Some(position) = indices.next().flatten() else {
            let problem = format!("{} is not a vertex index", quote(word));
            return reject_face(chunk, first, WarningKind::MalformedFace, &problem);
        };
        chunk.face_corners.push(position, chunk.positions.len());
        if let Some(uv) = indices.next().flatten() {
            chunk.uv_indices.push_at(corner, uv, chunk.uvs.len());
        }
        if let Some(normal) = indices.next().flatten() {
            chunk.normal_indices.push_at(corner, normal, chunk.normals.len());
        }
    }
    let count = chunk.face_corners.len() - first;
    if count < 3 {
        let problem = format!("a face needs three corners, not {count}");
        return reject_face(chunk, first, WarningKind::TooFewCorners, &problem);
    }
    chunk.end_face(first);
}

fn reject_face(chunk: &mut Chunk, first_corner: usize, kind: WarningKind, problem: &str) {
    chunk.warnings.add(kind, chunk.line, || format!("{problem}; the face is left out"));
    chunk.discard_corners(first_corner);
    chunk.face_corners.push_triangle([UNREADABLE; 3]);
    chunk.end_face(first_corner);
}

fn parse_polyline_or_points(chunk: &mut Chunk, primitive: Primitive, text: &[u8]) {
    let position_index = |word: &[u8]| word.split(|&byte| byte == b'/').next().and_then(number::integer);
    let indices: Option<Vec<i32>> = lines::items(text).map(position_index).collect();
    let Some(indices) = indices.filter(|indices| indices.len() >= primitive.corners()) else {
        let message = || format!("{} is not a list of vertex indices for a line or point; left out", quote(text));
        return chunk.warnings.add(WarningKind::MalformedLineOrPoint, chunk.line, message);
    };
    for corners in indices.windows(primitive.corners()) {
        chunk.add_segment_or_point(primitive, corners);
    }
}

/// Closes the gaps in corners written in fixed columns, as in `1/  2/  3`. `None` where a slash only ends a corner.
fn close_column_gaps(text: &[u8]) -> Option<Vec<u8>> {
    memchr::memmem::find(text, b"/ ")?;
    let mut closed = Vec::new();
    for word in lines::words(text) {
        closed.extend(word);
        if !word.ends_with(b"/") {
            closed.push(b' ');
        }
    }
    let slashes: Vec<usize> = lines::words(&closed).map(|corner| memchr::memchr_iter(b'/', corner).count()).collect();
    let alike = slashes.len() >= 3 && slashes.iter().all(|&count| count == slashes[0] && count <= 2);
    (alike && closed.ends_with(b" ")).then_some(closed)
}

fn parse_smoothing_group(text: &[u8]) -> u32 {
    let word = lines::words(text).next().unwrap_or(b"off").to_ascii_lowercase();
    if word == b"off" || word == b"null" {
        return FLAT;
    }
    match number::float(&word) {
        // 3ds Max writes bit masks, which use all 32 bits.
        Some(group) => (group.abs() as u32).min(u32::MAX - 1),
        None => 1,
    }
}

/// Eight hexadecimal digits for each vertex: a mask, red, green and blue.
fn parse_polypaint(text: &[u8]) -> Vec<[u8; 4]> {
    let colour = |hex: &[u8]| {
        let [_, red, green, blue] = u32::from_str_radix(str::from_utf8(hex).ok()?, 16).ok()?.to_be_bytes();
        Some([red, green, blue, 255])
    };
    lines::words(text).flat_map(|word| word.chunks_exact(8)).map(|hex| colour(hex).unwrap_or_default()).collect()
}
