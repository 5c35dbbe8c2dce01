//! Streaming an OBJ file through several threads.
//!
//! Each thread takes the next block of whole statements, parses it alone, and waits its turn to append the result.
//! So the text is never in memory all at once, and the outcome does not depend on blocks or threads.

use std::io;
use std::path::Path;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use super::blocks::BlockReader;
use super::chunk::Chunk;
use super::data::ObjData;
use super::statements::parse_block;
use crate::load::stream::Stream;
use crate::load::{LoadError, WarningKind};

/// A block and its results stay in a core's own cache.
const BLOCK_SIZE: usize = 256 << 10;
/// With more threads than this, reading is the limit.
const MOST_THREADS: usize = 12;

#[derive(Clone, Copy)]
pub struct ParseOptions {
    pub block_size: usize,
    pub threads: usize,
}

impl Default for ParseOptions {
    fn default() -> Self {
        Self { block_size: BLOCK_SIZE, threads: rayon::current_num_threads().min(MOST_THREADS) }
    }
}

/// `length` is the file's size on disk, or 0 if that is not known.
pub fn parse(text: Stream<'_>, length: u64, options: ParseOptions, path: &Path) -> Result<ObjData, LoadError> {
    let parser = ParallelParser {
        path,
        blocks: Mutex::new(BlockReader::new(text, options.block_size)),
        output: Mutex::new(Output { next_block: 0, data: Ok(ObjData::for_file_of(length)) }),
        block_appended: Condvar::new(),
    };
    // Most files fit in one block, and need no threads.
    parser.parse_blocks(1);
    if !lock(&parser.blocks).has_ended() {
        std::thread::scope(|scope| {
            for _ in 1..options.threads {
                scope.spawn(|| parser.parse_blocks(usize::MAX));
            }
            parser.parse_blocks(usize::MAX);
        });
    }

    let read_error = lock(&parser.blocks).take_error();
    let mut data = parser.output.into_inner().unwrap_or_else(PoisonError::into_inner).data?;
    if let Some(error) = read_error {
        let line = data.line_count + 1;
        if error.kind() != io::ErrorKind::InvalidData || data.positions.is_empty() {
            return Err(LoadError::new(path, Some(line), error.to_string()));
        }
        data.warnings.add(WarningKind::TruncatedFile, line, || format!("{error}; the rest of the file is missing"));
    }
    Ok(data)
}

struct ParallelParser<'a> {
    path: &'a Path,
    blocks: Mutex<BlockReader<'a>>,
    output: Mutex<Output>,
    block_appended: Condvar,
}

struct Output {
    /// The block whose turn it is to be appended.
    next_block: usize,
    data: Result<ObjData, LoadError>,
}

impl ParallelParser<'_> {
    fn parse_blocks(&self, limit: usize) {
        let mut block = Vec::new();
        let mut chunk = Chunk::default();
        for _ in 0..limit {
            let Some(number) = lock(&self.blocks).read_block(&mut block) else { return };
            parse_block(&mut chunk, &block);
            self.append_in_turn(number, &mut chunk);
        }
    }

    fn append_in_turn(&self, number: usize, chunk: &mut Chunk) {
        let in_turn = self.block_appended.wait_while(lock(&self.output), |output| output.next_block != number);
        let mut output = in_turn.unwrap_or_else(PoisonError::into_inner);
        if let Ok(data) = &mut output.data
            && let Err(error) = data.append(chunk, self.path)
        {
            output.data = Err(error);
            lock(&self.blocks).stop();
        }
        output.next_block += 1;
        self.block_appended.notify_all();
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
