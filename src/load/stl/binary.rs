//! Binary STL. The count of triangles is often wrong, so the data has the last word.

use glam::{DVec3, Vec3};

use super::colours::facet_colours;
use super::facets::{Facets, StlData};
use super::record::{self, FIRST_RECORD, HEADER_BYTES, RECORD_BYTES, Record};
use crate::load::byte_reader::ByteReader;
use crate::load::line_map::LineMap;
use crate::load::stream::Input;
use crate::load::warning::Warnings;
use crate::load::{LoadError, WarningKind};

/// The table slots of so many triangles stay in the cache.
const BATCH: usize = 256;

pub fn parse(input: Input<'_>, warnings: &mut Warnings) -> Result<StlData, LoadError> {
    let stated = record::stated_count(&input.head).unwrap_or(0) as usize;
    let mut bytes = ByteReader::new(input.stream);
    let header_length = bytes.peek(FIRST_RECORD).len().min(FIRST_RECORD);
    bytes.consume(header_length);

    let facets = Facets::new(input.length as usize / RECORD_BYTES);
    let mut parser = Parser { facets, attributes: Vec::new(), corners: Vec::new(), warnings };
    loop {
        let (records, _) = bytes.peek(RECORD_BYTES).as_chunks();
        let count = records_to_take(records, stated.saturating_sub(parser.facets.count()));
        if count == 0 {
            break;
        }
        parser.add(&records[..count]);
        parser.facets.check_limits().map_err(|message| LoadError::new(input.path, None, message))?;
        bytes.consume(count * RECORD_BYTES);
    }

    let Parser { facets, attributes, .. } = parser;
    warn_of_count(stated, facets.count(), bytes.skip_rest(), warnings);
    bytes.finish(input.path, 0, warnings)?;
    let colours = facet_colours(&input.head[..HEADER_BYTES], attributes, facets.count());
    Ok(StlData { facets, colours, solids: Vec::new(), lines: LineMap::default() })
}

/// Past the stated count, records are taken as long as they look like triangles.
fn records_to_take(records: &[Record], still_stated: usize) -> usize {
    if still_stated > 0 {
        return records.len().min(still_stated).min(BATCH);
    }
    // One triangle that has shrunk to a point does not end the model.
    records.iter().take(BATCH).take_while(|record| is_likely_or_point(record)).count()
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
    facets: Facets,
    /// Up to the last that is not zero.
    attributes: Vec<u16>,
    corners: Vec<DVec3>,
    warnings: &'a mut Warnings,
}

impl Parser<'_> {
    fn add(&mut self, records: &[Record]) {
        let first = self.facets.count();
        for (index, record) in (first..).zip(records) {
            let attribute = record::attribute(record);
            if attribute != 0 {
                self.attributes.resize(index, 0);
                self.attributes.push(attribute);
            }
            let [a, b, c] = record::corners(record).map(Vec3::as_dvec3);
            if (a + b + c).is_finite() {
                self.corners.extend([a, b, c]);
                continue;
            }
            self.flush();
            self.facets.add_broken();
            self.warnings.add(WarningKind::NonFinitePosition, 0, || {
                let byte = FIRST_RECORD + index * RECORD_BYTES;
                format!("triangle {}, at byte {byte}, has a corner that is not a number; it is left out", index + 1)
            });
        }
        self.flush();
    }

    fn flush(&mut self) {
        self.facets.add(&self.corners, &[3; BATCH][..self.corners.len() / 3]);
        self.corners.clear();
    }
}
