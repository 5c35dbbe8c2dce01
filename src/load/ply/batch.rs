//! Some rows of an element, by columns. Every PLY number that matters is exact as an f64.

use super::header::Element;

/// A batch stays in a core's own cache.
const MOST_ROWS: usize = 1024;
/// Of one list. A whole model may be one list of strips.
const LONGEST_LIST: usize = 1 << 26;

#[derive(Default)]
pub struct Column {
    /// The others are passed over, and stay empty.
    pub is_wanted: bool,
    /// NaN where one could not be read.
    pub values: Vec<f64>,
    /// For a list, how many of the values each row has.
    pub lengths: Vec<u32>,
}

pub struct Batch {
    /// One for each property.
    pub columns: Vec<Column>,
    /// How many of the element's rows came before.
    pub first_row: u64,
    pub rows: usize,
    /// Where each row begins. Empty in a binary file.
    pub lines: Vec<usize>,
}

/// Why an element's rows stop before its count.
pub enum Stop {
    EndOfFile,
    ImpossibleLength(f64),
}

impl Batch {
    pub fn new(element: &Element, wanted: &[usize]) -> Self {
        let column = |place| Column { is_wanted: wanted.contains(&place), ..Column::default() };
        Self { columns: (0..element.properties.len()).map(column).collect(), first_row: 0, rows: 0, lines: Vec::new() }
    }

    /// Empties it for the next rows.
    pub fn advance(&mut self) {
        self.first_row += self.rows as u64;
        self.rows = 0;
        self.lines.clear();
        for column in &mut self.columns {
            column.values.clear();
            column.lengths.clear();
        }
    }

    /// Takes out the values of a row that has been begun.
    pub fn undo_row(&mut self, element: &Element) {
        for (property, column) in element.properties.iter().zip(&mut self.columns) {
            column.lengths.truncate(self.rows);
            let list_values = column.lengths.iter().map(|&length| length as usize).sum();
            column.values.truncate(if property.length.is_some() { list_values } else { self.rows });
        }
    }

    /// How many more rows it can take.
    pub fn room(&self, element: &Element) -> usize {
        (element.count - self.first_row).min(MOST_ROWS as u64) as usize - self.rows
    }

    /// 0 in a binary file.
    pub fn line(&self, row: usize) -> usize {
        self.lines.get(row).copied().unwrap_or(0)
    }

    pub fn values(&self, place: usize) -> &[f64] {
        &self.columns[place].values[..self.rows]
    }

    /// Each row's values of several properties.
    pub fn tuples<const N: usize>(&self, places: [usize; N]) -> impl Iterator<Item = [f64; N]> {
        let columns = places.map(|place| self.values(place));
        (0..self.rows).map(move |row| std::array::from_fn(|index| columns[index][row]))
    }

    /// Each row's values of a list.
    pub fn lists(&self, place: usize) -> impl Iterator<Item = &[f64]> {
        let column = &self.columns[place];
        let mut rest = &column.values[..];
        column.lengths[..self.rows].iter().map(move |&length| rest.split_off(..length as usize).unwrap_or_default())
    }
}

pub fn list_length(written: f64) -> Result<usize, Stop> {
    let length = written as usize;
    if length as f64 != written || length > LONGEST_LIST {
        return Err(Stop::ImpossibleLength(written));
    }
    Ok(length)
}
