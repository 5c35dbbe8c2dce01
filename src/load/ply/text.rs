//! The rows of an ASCII file. Each is taken to have a line of its own, so that a bad one does not spoil the rest,
//! unless the count of values shows that the file is whole.

use super::batch::{Batch, Column, Stop, list_length};
use super::header::Element;
use super::recount;
use crate::load::scanner::Scanner;
use crate::load::warning::{Warnings, quote};
use crate::load::{WarningKind, words};

/// Stands for a list that could not be read.
const UNREADABLE_LIST: [f64; 3] = [f64::NAN; 3];
/// In bytes. A longer file's values are not counted.
const LONGEST_RECOUNT: usize = 1 << 29;

pub struct TextRows<'a> {
    scanner: Scanner<'a>,
    /// Whether line breaks fall anywhere, as the format allows. `None` before the first row.
    flows_freely: Option<bool>,
    /// All the header's, until the values have been counted.
    uncounted: Option<&'a [Element]>,
}

impl<'a> TextRows<'a> {
    /// The scanner is on the last line of the header.
    pub fn new(mut scanner: Scanner<'a>, elements: &'a [Element]) -> Self {
        scanner.skip_line();
        Self { scanner, flows_freely: None, uncounted: Some(elements) }
    }

    pub fn line(&self) -> usize {
        self.scanner.line()
    }

    pub fn into_scanner(self) -> Scanner<'a> {
        self.scanner
    }

    /// Moves on to the next value, on whatever line. False at the end of the file.
    pub fn find_value(&mut self) -> bool {
        loop {
            let rest = self.scanner.rest();
            if !rest.is_empty() && !rest.starts_with(b"comment") {
                return true;
            }
            if !self.scanner.next_line() {
                return false;
            }
        }
    }

    /// After a stop, the batch holds the rows before it.
    pub fn fill(&mut self, element: &Element, batch: &mut Batch, warnings: &mut Warnings) -> Result<(), Stop> {
        while batch.room(element) > 0 {
            if !self.find_value() {
                return Err(Stop::EndOfFile);
            }
            let flows_freely = *self.flows_freely.get_or_insert_with(|| flows_freely(self.scanner.rest(), element));
            let line = self.scanner.line();
            let name = || quote(element.name.as_bytes());
            let is_whole = self.read_row(element, batch, flows_freely, warnings);
            let fills_its_line = is_whole && self.scanner.rest().is_empty();
            if !flows_freely && !fills_its_line && line == self.scanner.line() && self.rest_fits_header(element, batch)
            {
                self.flows_freely = Some(true);
                self.scanner.restart_line();
                batch.undo_row(element);
                continue;
            }
            if !is_whole {
                let message = || format!("this {} lacks values that the header declares", name());
                warnings.add(WarningKind::TooFewNumbers, line, message);
            } else if !flows_freely && !self.scanner.rest().is_empty() {
                let message = || format!("this {} has more values than the header declares; they are ignored", name());
                warnings.add(WarningKind::TrailingText, line, message);
            }
            if !flows_freely {
                self.scanner.skip_line();
            }
            batch.lines.push(line);
            batch.rows += 1;
        }
        Ok(())
    }

    /// From the current line on. It is only worked out for the first row that does not fill its line.
    fn rest_fits_header(&mut self, element: &Element, batch: &Batch) -> bool {
        let Some(all) = self.uncounted.take() else { return false };
        let rest = &all[all.partition_point(|other| other.line < element.line)..];
        recount::fits(self.scanner.look_ahead(LONGEST_RECOUNT), rest, batch.first_row + batch.rows as u64)
    }

    /// Says whether the row was whole.
    fn read_row(&mut self, element: &Element, batch: &mut Batch, flows_freely: bool, warnings: &mut Warnings) -> bool {
        let mut is_whole = true;
        for (property, column) in element.properties.iter().zip(&mut batch.columns) {
            if property.length.is_some() {
                let may_wrap = flows_freely || element.name == "tristrips";
                is_whole = is_whole && self.read_list(column, may_wrap, warnings);
                if !is_whole && column.is_wanted {
                    column.values.extend(UNREADABLE_LIST);
                    column.lengths.push(UNREADABLE_LIST.len() as u32);
                }
                continue;
            }
            let value = if is_whole { self.value(flows_freely, warnings) } else { None };
            is_whole = value.is_some();
            if column.is_wanted {
                column.values.push(value.unwrap_or(f64::NAN));
            }
        }
        is_whole
    }

    /// Adds nothing unless the list is whole.
    fn read_list(&mut self, column: &mut Column, may_wrap: bool, warnings: &mut Warnings) -> bool {
        // Some exporters give each of a row's lists a line of its own.
        let Some(Ok(length)) = self.value(true, warnings).map(list_length) else { return false };
        let start = column.values.len();
        for _ in 0..length {
            let Some(value) = self.value(may_wrap, warnings) else {
                column.values.truncate(start);
                return false;
            };
            if column.is_wanted {
                column.values.push(value);
            }
        }
        column.lengths.push(length as u32);
        true
    }

    /// NaN for a word that is no number.
    #[inline]
    fn value(&mut self, may_wrap: bool, warnings: &mut Warnings) -> Option<f64> {
        if may_wrap {
            self.find_value();
        }
        if let Some(value) = self.scanner.number() {
            return Some(value);
        }
        let line = self.scanner.line();
        let word = self.scanner.word()?;
        warnings.add(WarningKind::NotANumber, line, || format!("{} is not a number", quote(word)));
        Some(f64::NAN)
    }
}

/// Whether the first line of data holds a lone value of a longer row, or else all of the element's rows.
fn flows_freely(mut line: &[u8], element: &Element) -> bool {
    let mut values: u64 = 0;
    while !line.is_empty() {
        line = words::split_word(line).1;
        values += 1;
    }
    let properties = element.properties.len() as u64;
    let has_lists = element.properties.iter().any(|property| property.length.is_some());
    let holds_all_rows = !has_lists && element.count > 2 && values / properties >= element.count;
    (values == 1 && properties > 1) || holds_all_rows
}
