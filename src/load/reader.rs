//! Streaming an OBJ file through several threads.
//!
//! Each thread takes the next block of whole statements, parses it alone, and waits its turn to append the result.
//! So the text is never in memory all at once, and the outcome does not depend on blocks or threads.

use std::io::{self, Read};
use std::path::Path;
use std::sync::{Condvar, Mutex, PoisonError};

use glam::{DVec3, Vec3};

use super::chunk::{BEFORE_FIRST, Chunk, Indices, LineMap, MOST_CORNERS, Mark};
use super::report::Warnings;
use super::source::{self, Bytes};
use super::{LoadError, identify, lines, number};
use crate::geometry::{ABSENT, Attributes, Faces, bulk_vec};

const LONGEST_LINE: usize = 64 << 20;
/// Keeps every count, with its copies and markers, within 32 bits.
const MOST_ITEMS: usize = 1 << 30;

#[derive(Clone, Copy)]
pub struct Pace {
    pub block: usize,
    pub threads: usize,
}

impl Default for Pace {
    fn default() -> Self {
        // A block and its results stay in a core's own cache. Past a dozen threads, reading is the limit.
        Self { block: 256 << 10, threads: rayon::current_num_threads().min(12) }
    }
}

/// A whole file, parsed but not yet checked.
#[derive(Debug, Default)]
pub struct Raw {
    pub positions: Vec<DVec3>,
    pub colours: Vec<Vec3>,
    pub attributes: Attributes,
    pub faces: Faces,
    pub segments: Vec<u32>,
    pub points: Vec<u32>,
    pub element_lines: [LineMap; 3],
    pub marks: Vec<Mark>,
    pub(super) warnings: Warnings,
    pub lines: usize,
    /// What the file seems to be, should it turn out to hold no model.
    pub looks_like: Option<String>,
}

struct Blocks<'a> {
    text: Bytes<'a>,
    size: usize,
    /// The start of a statement that the last block did not finish.
    carried: Vec<u8>,
    failure: Option<io::Error>,
    taken: usize,
    ended: bool,
}

impl Blocks<'_> {
    /// Fills `block` with whole statements and padding. Gives its place in the file.
    fn take(&mut self, block: &mut Vec<u8>) -> Option<usize> {
        if self.ended {
            return None;
        }
        block.clear();
        block.append(&mut self.carried);
        loop {
            let searched = block.len();
            block.reserve(self.size + number::PADDING + 1);
            let outcome = self.text.by_ref().take(self.size as u64).read_to_end(block);
            if outcome.as_ref().is_ok_and(|&length| length < self.size) {
                if !matches!(block.last(), None | Some(b'\n' | b'\r')) {
                    block.push(b'\n');
                }
                self.ended = true;
                break;
            }
            let boundary = lines::last_boundary(block, if outcome.is_ok() { searched.saturating_sub(2) } else { 0 });
            let too_long =
                || source::past_limit(format!("a line is longer than the limit of {} MiB", LONGEST_LINE >> 20));
            self.failure = outcome.err().or_else(|| (boundary.is_none() && block.len() > LONGEST_LINE).then(too_long));
            self.ended = self.failure.is_some();
            if boundary.is_some() || self.ended {
                self.carried.extend(block.drain(boundary.unwrap_or(0)..));
                break;
            }
        }
        block.extend([0; number::PADDING]);
        self.taken += 1;
        Some(self.taken - 1)
    }
}

/// `length` is the file's size on disk, or 0 if that is not known.
pub fn read(text: Bytes<'_>, length: u64, pace: Pace, path: &Path) -> Result<Raw, LoadError> {
    let (head, text) = source::peek(text, 2048).map_err(|error| LoadError::io(path, &error))?;
    if let Some(verdict) = identify::by_signature(&head) {
        return Err(LoadError::new(path, None, verdict));
    }
    // Room that is never touched costs nothing, so these guesses are generous.
    let guess = |bytes_each: u64| (length / bytes_each) as usize;
    let raw = Raw {
        positions: bulk_vec(guess(48)),
        faces: Faces::with_storage(bulk_vec(guess(8))),
        looks_like: identify::by_content(&head, length),
        ..Raw::default()
    };
    let blocks = Blocks { text, size: pace.block, carried: Vec::new(), failure: None, taken: 0, ended: false };
    let (blocks, merged, turn) = (Mutex::new(blocks), Mutex::new((0, Ok(raw))), Condvar::new());
    let lock_blocks = || blocks.lock().unwrap_or_else(PoisonError::into_inner);
    let work = |limit: usize| {
        let (mut block, mut chunk) = (Vec::new(), Chunk::default());
        for _ in 0..limit {
            let Some(place) = lock_blocks().take(&mut block) else { return };
            chunk.parse(&block);
            let waiting = merged.lock().unwrap_or_else(PoisonError::into_inner);
            let mut merged =
                turn.wait_while(waiting, |merged| merged.0 != place).unwrap_or_else(PoisonError::into_inner);
            merged.0 += 1;
            if let Ok(raw) = &mut merged.1
                && let Err(error) = raw.append(&mut chunk, path)
            {
                merged.1 = Err(error);
                lock_blocks().ended = true;
            }
            turn.notify_all();
        }
    };
    // Most files fit in one block, and need no threads.
    work(1);
    if !lock_blocks().ended {
        std::thread::scope(|scope| {
            (1..pace.threads).for_each(|_| _ = scope.spawn(|| work(usize::MAX)));
            work(usize::MAX);
        });
    }
    let mut raw = merged.into_inner().unwrap_or_else(PoisonError::into_inner).1?;
    match lock_blocks().failure.take() {
        Some(error) if error.kind() == io::ErrorKind::InvalidData && !raw.positions.is_empty() => {
            raw.warnings.add("damaged", raw.lines + 1, || format!("{error}; the rest of the file is missing"));
        }
        Some(error) => return Err(LoadError::new(path, Some(raw.lines + 1), error.to_string())),
        None => {}
    }
    Ok(raw)
}

impl Indices {
    /// Counts the relative indices from the start of the file, now that it is known how many items came before.
    fn resolved(&mut self, before: usize) -> &mut Vec<u32> {
        for place in self.relative.drain(..) {
            let value = &mut self.values[place as usize];
            *value = (before as u32).checked_add_signed(*value as i32).unwrap_or(BEFORE_FIRST);
        }
        &mut self.values
    }
}

/// Moves `later` to `start` in a list whose earlier items may have been left out.
fn append_at<T: Copy>(list: &mut Vec<T>, start: usize, filler: T, later: &mut Vec<T>, room: usize) {
    if !later.is_empty() {
        if list.capacity() == 0 {
            *list = bulk_vec(room);
        }
        list.resize(start, filler);
        list.append(later);
    }
}

impl Raw {
    pub fn element_counts(&self) -> [usize; 3] {
        [self.faces.count(), self.segments.len() / 2, self.points.len()]
    }

    /// Leaves `chunk` empty, with its buffers ready for the next block.
    fn append(&mut self, chunk: &mut Chunk, path: &Path) -> Result<(), LoadError> {
        if let Some(line) = chunk.oversized {
            let message = format!("a polygon has more corners than the limit of {MOST_CORNERS}");
            return Err(LoadError::new(path, Some(self.lines + line), message));
        }
        let (positions, corners, elements) = (self.positions.len(), self.faces.corners.len(), self.element_counts());
        let Attributes { uvs, normals, uv_indices, normal_indices, .. } = &mut self.attributes;
        if [positions, corners / 2, uvs.len(), normals.len(), elements[1], elements[2]].iter().any(|&n| n > MOST_ITEMS)
        {
            let message = "the model is past the limit of a billion vertices or two billion corners";
            return Err(LoadError::new(path, Some(self.lines), message));
        }
        let (vertex_room, corner_room) = (self.positions.capacity(), self.faces.corners.capacity());
        append_at(uv_indices, corners, ABSENT, chunk.uv_indices.resolved(uvs.len()), corner_room);
        append_at(normal_indices, corners, ABSENT, chunk.normal_indices.resolved(normals.len()), corner_room);
        append_at(&mut self.colours, positions, Vec3::NAN, &mut chunk.colours, vertex_room);
        append_at(uvs, uvs.len(), glam::Vec2::ZERO, &mut chunk.uvs, vertex_room);
        normals.append(&mut chunk.normals);
        self.positions.append(&mut chunk.positions);
        let [faces, segments, points] = chunk.corners.each_mut().map(|indices| indices.resolved(positions));
        self.faces.extend(faces, &chunk.face_sizes);
        faces.clear();
        chunk.face_sizes.clear();
        self.segments.append(segments);
        self.points.append(points);
        for (kind, lines) in self.element_lines.iter_mut().enumerate() {
            lines.absorb(&mut chunk.element_lines[kind], elements[kind], self.lines);
        }
        self.marks.extend(chunk.marks.drain(..).map(|mark| Mark {
            line: mark.line + self.lines,
            positions: mark.positions + positions,
            elements: std::array::from_fn(|kind| mark.elements[kind] + elements[kind]),
            change: mark.change,
        }));
        self.warnings.absorb(&mut chunk.warnings, self.lines);
        self.lines += std::mem::take(&mut chunk.line);
        Ok(())
    }
}
