//! Binary STL. The count of triangles is often wrong, so the data has the last word.

use glam::Vec3;
use rayon::prelude::*;

use super::block::{BLOCK_RECORDS, Block};
use super::colours::facet_colours;
use super::facets::{Facets, StlData};
use super::record::{self, FIRST_RECORD, HEADER_BYTES, RECORD_BYTES, Record};
use crate::load::byte_reader::ByteReader;
use crate::load::line_map::LineMap;
use crate::load::stream::Input;
use crate::load::warning::Warnings;
use crate::load::{LoadError, WarningKind};

/// How many records are read at a time.
const ROUND_RECORDS: usize = 16 * BLOCK_RECORDS;

pub fn parse(input: Input<'_>, warnings: &mut Warnings) -> Result<StlData, LoadError> {
    let stated = record::stated_count(&input.head).unwrap_or(0) as usize;
    let mut bytes = ByteReader::new(input.stream);
    let header_length = bytes.peek(FIRST_RECORD).len().min(FIRST_RECORD);
    bytes.consume(header_length);

    let fitting = input.length as usize / RECORD_BYTES;
    let mut facets = Facets::new(fitting);
    facets.make_room(stated.min(fitting));
    let mut parser = Parser { facets, attributes: Vec::new(), warnings };
    let mut blocks = read_blocks(&mut bytes, stated);
    let mut records_read = 0;
    while !blocks.is_empty() {
        records_read += blocks.iter().map(|block| block.corners.len() / 3).sum::<usize>();
        let still_stated = stated.saturating_sub(records_read);
        // One core joins these blocks to the model, while the others make the next.
        let ((), next) = rayon::join(|| parser.add(blocks), || read_blocks(&mut bytes, still_stated));
        blocks = next;
        parser.facets.check_limits().map_err(|message| LoadError::new(input.path, None, message))?;
    }

    let Parser { facets, attributes, .. } = parser;
    warn_of_count(stated, facets.count(), bytes.skip_rest(), warnings);
    bytes.finish(input.path, 0, warnings)?;
    let colours = facet_colours(&input.head[..HEADER_BYTES], attributes, facets.count());
    Ok(StlData { mesh: facets.into_mesh(), colours, solids: Vec::new(), lines: LineMap::default() })
}

/// None at the end of the triangles.
fn read_blocks(bytes: &mut ByteReader<'_>, still_stated: usize) -> Vec<Block> {
    let (records, _) = bytes.peek(ROUND_RECORDS * RECORD_BYTES).as_chunks();
    let count = records_to_take(records, still_stated);
    let blocks = records[..count].par_chunks(BLOCK_RECORDS).map(Block::of).collect();
    bytes.consume(count * RECORD_BYTES);
    blocks
}

/// Past the stated count, records are taken as long as they look like triangles.
fn records_to_take(records: &[Record], still_stated: usize) -> usize {
    if still_stated > 0 {
        return records.len().min(still_stated);
    }
    // One triangle that has shrunk to a point does not end the model.
    records.iter().take_while(|record| is_likely_or_point(record)).count()
}

fn is_likely_or_point(record: &Record) -> bool {
    let [a, b, c] = record::corners(record);
    let is_filler = record[1..] == record[..RECORD_BYTES - 1];
    record::is_likely_triangle(record) || (a == b && a == c && a != Vec3::ZERO && !is_filler)
}

fn warn_of_count(stated: usize, found: usize, bytes_left: u64, warnings: &mut Warnings) {
    if found < stated {
        let message = || format!("the file ends after {found} of the {stated} triangles that its header counts");
        warnings.add(WarningKind::TruncatedFile, 0, message);
        return;
    }
    if found > stated {
        let message = || format!("the header counts {stated} triangles, but the file holds {found}; all are shown");
        warnings.add(WarningKind::WrongCount, 0, message);
    }
    if bytes_left > 0 {
        let message = || format!("the {bytes_left} bytes after triangle {found} are no triangles, and are ignored");
        warnings.add(WarningKind::TrailingText, 0, message);
    }
}

struct Parser<'a> {
    facets: Facets<Vec3>,
    /// Up to the last that is not zero.
    attributes: Vec<u16>,
    warnings: &'a mut Warnings,
}

impl Parser<'_> {
    fn add(&mut self, blocks: Vec<Block>) {
        for block in blocks {
            let first = self.facets.count();
            if !block.attributes.is_empty() {
                self.attributes.resize(first, 0);
                self.attributes.extend(block.attributes);
            }
            for index in block.broken.iter().map(|broken| first + broken) {
                self.warnings.add(WarningKind::NonFinitePosition, 0, || {
                    let byte = FIRST_RECORD + index * RECORD_BYTES;
                    format!("triangle {}, at byte {byte}, has a corner that is not a number; it is left out", index + 1)
                });
            }
            self.facets.add_triangles(&block.positions, &block.corners);
        }
    }
}
