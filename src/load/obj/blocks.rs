//! Cutting OBJ text into blocks of whole statements.

use std::io::{self, Read};

use super::lines;
use crate::load::limits::{LONGEST_LINE, line_too_long};
use crate::load::number;
use crate::load::stream::Stream;

pub struct BlockReader<'a> {
    text: Stream<'a>,
    block_size: usize,
    /// The start of a statement that the last block did not finish.
    carried: Vec<u8>,
    blocks_read: usize,
    ended: bool,
    error: Option<io::Error>,
}

impl<'a> BlockReader<'a> {
    pub fn new(text: Stream<'a>, block_size: usize) -> Self {
        Self { text, block_size, carried: Vec::new(), blocks_read: 0, ended: false, error: None }
    }

    /// Fills `block` with whole statements and padding. Gives its number, or `None` after the last.
    pub fn read_block(&mut self, block: &mut Vec<u8>) -> Option<usize> {
        if self.ended {
            return None;
        }
        block.clear();
        block.append(&mut self.carried);
        if let Err(error) = self.fill(block) {
            // The whole statements before the error are still good.
            block.truncate(lines::last_boundary(block, 0).unwrap_or(0));
            self.error = Some(error);
            self.ended = true;
        }
        block.extend([0; number::PADDING]);
        self.blocks_read += 1;
        Some(self.blocks_read - 1)
    }

    /// Reads until a statement or the text ends.
    fn fill(&mut self, block: &mut Vec<u8>) -> io::Result<()> {
        loop {
            // The last two bytes may be the start of a line ending.
            let unsearched = block.len().saturating_sub(2);
            block.reserve(self.block_size + number::PADDING + 1);
            let length = self.text.by_ref().take(self.block_size as u64).read_to_end(block)?;
            if length < self.block_size {
                if !matches!(block.last(), None | Some(b'\n' | b'\r')) {
                    block.push(b'\n');
                }
                self.ended = true;
                return Ok(());
            }
            if let Some(boundary) = lines::last_boundary(block, unsearched) {
                self.carried.extend(block.drain(boundary..));
                return Ok(());
            }
            if block.len() > LONGEST_LINE {
                block.clear();
                return Err(line_too_long());
            }
        }
    }

    pub fn has_ended(&self) -> bool {
        self.ended
    }

    pub fn stop(&mut self) {
        self.ended = true;
    }

    /// What ended the text early, if anything did.
    pub fn take_error(&mut self) -> Option<io::Error> {
        self.error.take()
    }
}
