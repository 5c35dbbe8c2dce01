//! Parsing one block of OBJ text, knowing nothing of the blocks before it.

mod quick;

use glam::{DVec3, Vec2, Vec3};

use super::report::{FREE_FORM, Warnings, quote};
use super::{lines, number};
use crate::geometry::{ABSENT, FLAT, PackedNormal, Primitive};

pub const MOST_CORNERS: usize = 2_000_000;
/// Stands for a negative index that reaches back past the first vertex.
pub const BEFORE_FIRST: u32 = u32::MAX - 1;
/// Holds the place of a face that was warned about, so that later faces keep their numbers.
pub const UNREADABLE: u32 = u32::MAX - 2;

/// Indices counted from 0. An index of 0 in the file wraps round to `ABSENT`.
#[derive(Debug, Default)]
pub struct Indices {
    pub values: Vec<u32>,
    /// Which values were negative in the file, and so are counted from the start of this block.
    pub relative: Vec<u32>,
}

impl Indices {
    #[inline(always)]
    fn push(&mut self, index: i32, defined: usize) {
        if index < 0 {
            self.relative.push(self.values.len() as u32);
            self.values.push((defined as u32).wrapping_add_signed(index));
        } else {
            self.values.push((index as u32).wrapping_sub(1));
        }
    }

    /// For UVs and normals, which earlier corners may have lacked.
    #[inline(always)]
    fn put(&mut self, corner: usize, index: i32, defined: usize) {
        if index != 0 {
            if self.values.len() < corner {
                self.values.resize(corner, ABSENT);
            }
            self.push(index, defined);
        }
    }

    /// Undoes `put` from this corner on, with the padding that it added before it.
    fn take_back(&mut self, corner: usize) {
        self.truncate(corner);
        let settled = self.relative.last().map_or(0, |&place| place as usize + 1);
        let given = self.values[settled..].iter().rposition(|&value| value != ABSENT).map_or(0, |last| last + 1);
        self.values.truncate(settled + given);
    }

    fn truncate(&mut self, length: usize) {
        self.values.truncate(length);
        self.relative.truncate(self.relative.partition_point(|&place| (place as usize) < length));
    }
}

/// The line of each item, stored only where the items stop being on consecutive lines.
#[derive(Debug, Default, PartialEq)]
pub struct LineMap(Vec<(usize, usize)>);

impl LineMap {
    #[inline(always)]
    pub fn note(&mut self, item: usize, line: usize) {
        if self.0.last().is_none_or(|&(first, first_line)| first_line + (item - first) != line) {
            self.0.push((item, line));
        }
    }

    pub fn line_of(&self, item: usize) -> usize {
        self.0[..self.0.partition_point(|entry| entry.0 <= item)].last().map_or(0, |&(first, line)| line + item - first)
    }

    pub fn absorb(&mut self, later: &mut Self, items_before: usize, lines_before: usize) {
        later.0.drain(..).for_each(|(item, line)| self.note(item + items_before, line + lines_before));
    }
}

#[derive(Debug, PartialEq)]
pub enum Change {
    Object(Vec<u8>),
    Group(Vec<u8>),
    Material(Vec<u8>),
    Library(Vec<u8>),
    Smoothing(u32),
    /// ZBrush's colours, for the vertices in order.
    Polypaint(Vec<[u8; 4]>),
}

/// A statement that is not geometry, and how much geometry came before it.
#[derive(Debug, PartialEq)]
pub struct Mark {
    pub line: usize,
    pub positions: usize,
    /// Faces, segments and points.
    pub elements: [usize; 3],
    pub change: Change,
}

#[derive(Debug, Default)]
pub struct Chunk {
    /// The lines read so far; while a statement is being parsed, its first line.
    pub line: usize,
    pub positions: Vec<DVec3>,
    /// As written, up to the last vertex that has one; NaN for those without.
    pub colours: Vec<Vec3>,
    pub uvs: Vec<Vec2>,
    pub normals: Vec<PackedNormal>,
    /// The positions of faces, segments and points.
    pub corners: [Indices; 3],
    pub uv_indices: Indices,
    pub normal_indices: Indices,
    pub face_sizes: Vec<u32>,
    pub element_lines: [LineMap; 3],
    pub marks: Vec<Mark>,
    pub warnings: Warnings,
    /// The line of a polygon past the limit.
    pub oversized: Option<usize>,
}

impl Chunk {
    /// `text` is whole lines, followed by `number::PADDING` bytes.
    pub fn parse(&mut self, text: &[u8]) {
        let (mut at, end) = (0, text.len() - number::PADDING);
        while at < end && self.oversized.is_none() {
            self.line += 1;
            at = self.quick_statement(text, at).unwrap_or_else(|| {
                let (statement, taken, lines) = lines::statement(&text[at..end]);
                self.any_statement(&statement);
                self.line += lines - 1;
                at + taken
            });
        }
    }

    fn forget_corners(&mut self, first: usize) {
        self.corners[0].truncate(first);
        self.uv_indices.take_back(first);
        self.normal_indices.take_back(first);
    }

    #[inline(always)]
    fn end_face(&mut self, first: usize) {
        self.element_lines[0].note(self.face_sizes.len(), self.line);
        self.face_sizes.push((self.corners[0].values.len() - first) as u32);
    }

    /// A fourth number is a weight, which only curves use; a seventh is an alpha that exporters fill carelessly.
    #[inline(always)]
    fn add_position(&mut self, values: &[f64; 7], count: usize) {
        if count >= 6 {
            self.colours.resize(self.positions.len(), Vec3::NAN);
            self.colours.push(DVec3::from_slice(&values[3..]).as_vec3());
        }
        self.positions.push(DVec3::from_slice(values));
    }

    fn add_uv(&mut self, values: &[f64; 7]) {
        let uv = Vec2::new(values[0] as f32, values[1] as f32);
        self.uvs.push(if uv.is_finite() { uv } else { Vec2::ZERO });
    }

    fn add_normal(&mut self, values: &[f64; 7]) {
        self.normals.push(PackedNormal::new(DVec3::from_slice(values).as_vec3a()));
    }

    fn any_statement(&mut self, statement: &[u8]) {
        let (keyword, rest) = lines::split_word(statement);
        let change = match &keyword[..keyword.len().min(16)].to_ascii_lowercase()[..] {
            b"v" => {
                let (values, count) = self.any_numbers("vertex", rest, 3);
                return self.add_position(&values, count);
            }
            b"vt" => {
                let values = self.any_numbers("texture coordinate", rest, 1).0;
                return self.add_uv(&values);
            }
            b"vn" => {
                let values = self.any_numbers("normal", rest, 3).0;
                return self.add_normal(&values);
            }
            b"f" | b"fo" => return self.any_face(unpadded(rest).as_deref().unwrap_or(rest)),
            b"l" => return self.any_strand(Primitive::Segment, rest),
            b"p" => return self.any_strand(Primitive::Point, rest),
            b"o" => Change::Object(rest.to_vec()),
            b"g" => Change::Group(rest.to_vec()),
            b"usemtl" => Change::Material(rest.to_vec()),
            b"mtllib" => Change::Library(rest.to_vec()),
            b"s" => Change::Smoothing(smoothing_group(rest)),
            b"#mrgb" => Change::Polypaint(polypaint(rest)),
            b"curv" | b"curv2" | b"surf" => {
                let message = || "free-form curves and surfaces are not drawn; export them as polygons".to_owned();
                return self.warnings.add(FREE_FORM, self.line, message);
            }
            // The rest of free-form geometry, display hints, skin weights and subdivision tags: nothing is lost.
            b""
            | [b'#', ..]
            | b"vp"
            | b"cstype"
            | b"deg"
            | b"bmat"
            | b"step"
            | b"parm"
            | b"trim"
            | b"hole"
            | b"scrv"
            | b"sp"
            | b"end"
            | b"con"
            | b"mg"
            | b"lod"
            | b"bevel"
            | b"c_interp"
            | b"d_interp"
            | b"shadow_obj"
            | b"trace_obj"
            | b"ctech"
            | b"stech"
            | b"usemap"
            | b"maplib"
            | b"vw"
            | b"t" => return,
            _ => {
                return self
                    .warnings
                    .add("unknown", self.line, || format!("unknown statement {} ignored", quote(keyword)));
            }
        };
        let elements = [self.face_sizes.len(), self.corners[1].values.len() / 2, self.corners[2].values.len()];
        self.marks.push(Mark { line: self.line, positions: self.positions.len(), elements, change });
    }

    /// What cannot be read becomes NaN, so the statement keeps its place in the numbering.
    fn any_numbers(&mut self, what: &'static str, text: &[u8], needed: usize) -> ([f64; 7], usize) {
        let (mut values, mut count) = ([0.0; 7], 0);
        for (value, word) in values.iter_mut().zip(lines::items(text)) {
            let number = number::float(word);
            *value = number.filter(|&value| number::is_usable(value)).unwrap_or(f64::NAN);
            if number.is_none() && count >= needed.max(2) {
                let message =
                    || format!("{} after a {what} is no number; the rest of the line is ignored", quote(word));
                self.warnings.add("trailing", self.line, message);
                *value = 0.0;
                break;
            }
            if value.is_nan() && count < needed.max(2) {
                self.warnings.add(what, self.line, || format!("{} in a {what} is not a finite number", quote(word)));
                return ([f64::NAN; 7], 0);
            }
            count += 1;
        }
        if count < needed {
            let outcome = if count == 2 { "the third is taken as 0" } else { "it is left out" };
            self.warnings
                .add("short", self.line, || format!("a {what} has {count} of its {needed} numbers; {outcome}"));
        }
        (if count < needed.min(2) { [f64::NAN; 7] } else { values }, count)
    }

    fn any_face(&mut self, text: &[u8]) {
        let first = self.corners[0].values.len();
        let mut problem = None;
        for (corner, word) in (first..).zip(lines::items(text)) {
            if corner - first == MOST_CORNERS {
                self.oversized = Some(self.line);
                return;
            }
            let mut indices = word.split(|&byte| byte == b'/').map(number::integer);
            let Some(position) = indices.next().flatten() else {
                problem = Some(("face index", format!("{} is not a vertex index", quote(word))));
                break;
            };
            self.corners[0].push(position, self.positions.len());
            if let Some(uv) = indices.next().flatten() {
                self.uv_indices.put(corner, uv, self.uvs.len());
            }
            if let Some(normal) = indices.next().flatten() {
                self.normal_indices.put(corner, normal, self.normals.len());
            }
        }
        let count = self.corners[0].values.len() - first;
        let too_few = || (count < 3).then(|| ("face size", format!("a face needs three corners, not {count}")));
        if let Some((kind, problem)) = problem.or_else(too_few) {
            self.warnings.add(kind, self.line, || format!("{problem}; the face is left out"));
            self.forget_corners(first);
            self.corners[0].values.extend([UNREADABLE; 3]);
        }
        self.end_face(first);
    }

    /// An `l` or `p` statement.
    fn any_strand(&mut self, primitive: Primitive, text: &[u8]) {
        let position = |word: &[u8]| word.split(|&byte| byte == b'/').next().and_then(number::integer);
        let indices: Option<Vec<i32>> = lines::items(text).map(position).collect();
        let Some(indices) = indices.filter(|indices| indices.len() >= primitive.corners()) else {
            let message = || format!("{} is not a list of vertex indices for a line or point; left out", quote(text));
            return self.warnings.add("strand", self.line, message);
        };
        let (corners, lines) = (&mut self.corners[primitive as usize], &mut self.element_lines[primitive as usize]);
        for element in indices.windows(primitive.corners()) {
            lines.note(corners.values.len() / element.len(), self.line);
            element.iter().for_each(|&index| corners.push(index, self.positions.len()));
        }
    }
}

/// Closes the gaps in corners written in fixed columns, as in `1/  2/  3`. `None` where a slash only ends a corner.
fn unpadded(text: &[u8]) -> Option<Vec<u8>> {
    memchr::memmem::find(text, b"/ ")?;
    let mut closed = Vec::new();
    for word in lines::words(text) {
        closed.extend(word.iter().chain((!word.ends_with(b"/")).then_some(&b' ')));
    }
    let slashes: Vec<usize> = lines::words(&closed).map(|corner| memchr::memchr_iter(b'/', corner).count()).collect();
    let alike = slashes.len() >= 3 && slashes.iter().all(|&count| count == slashes[0] && count <= 2);
    (alike && closed.ends_with(b" ")).then_some(closed)
}

fn smoothing_group(text: &[u8]) -> u32 {
    let word = lines::words(text).next().unwrap_or(b"off").to_ascii_lowercase();
    match (&word[..], number::float(&word)) {
        (b"off" | b"null", _) => FLAT,
        // 3ds Max writes bit masks, which use all 32 bits.
        (_, Some(group)) => (group.abs() as u32).min(u32::MAX - 1),
        _ => 1,
    }
}

/// Eight hexadecimal digits for each vertex: a mask, red, green and blue.
fn polypaint(text: &[u8]) -> Vec<[u8; 4]> {
    let colour = |hex: &[u8]| {
        let [_, red, green, blue] = u32::from_str_radix(str::from_utf8(hex).ok()?, 16).ok()?.to_be_bytes();
        Some([red, green, blue, 255])
    };
    lines::words(text).flat_map(|word| word.chunks_exact(8)).map(|hex| colour(hex).unwrap_or_default()).collect()
}
