//! The data after the header, in either encoding.

use std::path::Path;

use super::batch::{Batch, Stop};
use super::binary::BinaryRows;
use super::header::{Element, Encoding, Header};
use super::text::TextRows;
use crate::load::scanner::Scanner;
use crate::load::warning::{Warnings, quote};
use crate::load::{LoadError, WarningKind};

enum Rows<'a> {
    Text(TextRows<'a>),
    Binary(BinaryRows<'a>),
}

pub struct Body<'a> {
    rows: Rows<'a>,
    path: &'a Path,
    /// Once an element has stopped short, nothing after it can be found.
    has_stopped: bool,
}

impl<'a> Body<'a> {
    /// The scanner is on the last line of the header.
    pub fn new(scanner: Scanner<'a>, header: &'a Header, path: &'a Path) -> Self {
        let rows = match header.encoding {
            Encoding::Text => Rows::Text(TextRows::new(scanner, &header.elements)),
            Encoding::Binary(order) => Rows::Binary(BinaryRows::new(scanner.into_bytes(), order)),
        };
        Self { rows, path, has_stopped: false }
    }

    /// Hands the next element's rows to `take`, with the properties at the `wanted` places. An error from that refuses
    /// the file.
    pub fn read(
        &mut self,
        element: &Element,
        wanted: &[usize],
        warnings: &mut Warnings,
        take: impl FnMut(&Batch, &mut Warnings) -> Result<(), String>,
    ) -> Result<(), LoadError> {
        self.read_from(0, element, wanted, warnings, take)
    }

    /// Appends the corners of the element's first rows, up to `most`, for as long as they are binary triangles with
    /// nothing else. Gives the row from which to go on.
    pub fn read_bare_triangles(&mut self, element: &Element, most: usize, corners: &mut Vec<u32>) -> u64 {
        let Rows::Binary(rows) = &mut self.rows else { return 0 };
        let most = element.count.min(most as u64) as usize;
        let mut count = 0;
        while count < most && !self.has_stopped {
            let taken = rows.take_bare_triangles(element, most - count, corners);
            if taken == 0 {
                break;
            }
            count += taken;
        }
        count as u64
    }

    /// As [`Self::read`], where the rows before `first_row` have been read already.
    pub fn read_from(
        &mut self,
        first_row: u64,
        element: &Element,
        wanted: &[usize],
        warnings: &mut Warnings,
        mut take: impl FnMut(&Batch, &mut Warnings) -> Result<(), String>,
    ) -> Result<(), LoadError> {
        if element.properties.is_empty() {
            return Ok(());
        }
        let mut batch = Batch { first_row, ..Batch::new(element, wanted) };
        while !self.has_stopped && batch.room(element) > 0 {
            let outcome = match &mut self.rows {
                Rows::Text(rows) => rows.fill(element, &mut batch, warnings),
                Rows::Binary(rows) => rows.fill(element, &mut batch),
            };
            take(&batch, warnings).map_err(|message| LoadError::at(self.path, self.line(), message))?;
            batch.advance();
            if let Err(stop) = outcome {
                warnings.add(WarningKind::TruncatedFile, self.line(), || describe(&stop, element, batch.first_row));
                self.has_stopped = true;
            }
        }
        Ok(())
    }

    pub fn skip(&mut self, element: &Element, warnings: &mut Warnings) -> Result<(), LoadError> {
        self.read(element, &[], warnings, |_, _| Ok(()))
    }

    pub fn finish(mut self, warnings: &mut Warnings) -> Result<(), LoadError> {
        let has_more_text = match &mut self.rows {
            Rows::Text(rows) => rows.find_value(),
            Rows::Binary(_) => false,
        };
        let line = self.line();
        let mut bytes = match self.rows {
            Rows::Text(rows) => rows.into_scanner().into_bytes(),
            Rows::Binary(rows) => rows.into_bytes(),
        };
        if (bytes.skip_rest() > 0 || has_more_text) && !self.has_stopped {
            let message = || "there is more data than the header's counts cover; the rest is ignored".to_owned();
            warnings.add(WarningKind::WrongCount, line, message);
        }
        bytes.finish(self.path, line, warnings)
    }

    fn line(&self) -> usize {
        match &self.rows {
            Rows::Text(rows) => rows.line(),
            Rows::Binary(_) => 0,
        }
    }
}

fn describe(stop: &Stop, element: &Element, rows: u64) -> String {
    let place = format!("after {rows} of the {} rows of element {}", element.count, quote(element.name.as_bytes()));
    match stop {
        Stop::EndOfFile => format!("the file ends {place}"),
        Stop::ImpossibleLength(length) => {
            format!("a list has the impossible length {length}, {place}; the rest of the file is ignored")
        }
    }
}
