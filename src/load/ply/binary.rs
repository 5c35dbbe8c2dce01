//! The rows of a binary file. Rows whose lists are as long as each other's are all one size, and are decoded together.

use std::ops::Range;

use super::batch::{Batch, Stop, list_length};
use super::header::Element;
use super::scalar::{ByteOrder, Field, Scalar};
use crate::load::byte_reader::ByteReader;

/// A count in one byte, and three indices of four.
const TRIANGLE_BYTES: usize = 13;

pub struct BinaryRows<'a> {
    bytes: ByteReader<'a>,
    order: ByteOrder,
    /// Of the row in hand, one for each property.
    fields: Vec<Field>,
    /// Where that row has the lengths of its lists.
    length_bytes: Vec<Range<usize>>,
    decoded_length: Vec<f64>,
}

impl<'a> BinaryRows<'a> {
    pub fn new(bytes: ByteReader<'a>, order: ByteOrder) -> Self {
        Self { bytes, order, fields: Vec::new(), length_bytes: Vec::new(), decoded_length: Vec::new() }
    }

    pub fn into_bytes(self) -> ByteReader<'a> {
        self.bytes
    }

    /// The element has at least one property. After a stop, the batch holds the rows before it.
    pub fn fill(&mut self, element: &Element, batch: &mut Batch) -> Result<(), Stop> {
        while batch.room(element) > 0 {
            let stride = self.lay_out_row(element)?;
            let bytes = self.bytes.peek(stride);
            let first = bytes.get(..stride).ok_or(Stop::EndOfFile)?;
            let is_alike = |row: &&[u8]| self.length_bytes.iter().flat_map(Range::clone).all(|at| row[at] == first[at]);
            let count = bytes.chunks_exact(stride).take(batch.room(element)).take_while(is_alike).count();

            let rows = &bytes[..count * stride];
            for ((property, &field), column) in element.properties.iter().zip(&self.fields).zip(&mut batch.columns) {
                if !column.is_wanted {
                    continue;
                }
                property.scalar.decode(self.order, rows, Field { stride, ..field }, &mut column.values);
                if property.length.is_some() {
                    column.lengths.extend(std::iter::repeat_n(field.length as u32, count));
                }
            }
            batch.rows += count;
            self.bytes.consume(count * stride);
        }
        Ok(())
    }

    /// The quick way through the faces of most files. Appends the corners of the next rows, up to `most` and as far as
    /// they are in hand, if they are triangles with nothing else. Gives the number of rows.
    pub fn take_bare_triangles(&mut self, element: &Element, most: usize, corners: &mut Vec<u32>) -> usize {
        let [list] = &element.properties[..] else { return 0 };
        let has_short_length = matches!(list.length, Some(Scalar::U8 | Scalar::I8));
        let has_word_indices = matches!(list.scalar, Scalar::U32 | Scalar::I32);
        if !has_short_length || !has_word_indices || self.order != ByteOrder::Little {
            return 0;
        }
        let (rows, _) = self.bytes.peek(TRIANGLE_BYTES).as_chunks::<TRIANGLE_BYTES>();
        let mut count = 0;
        for [length, indices @ ..] in rows.iter().take(most) {
            let [a, b, c] = bytemuck::cast::<_, [u32; 3]>(*indices).map(u32::from_le);
            // An index that may be negative needs a warning.
            if *length != 3 || (a | b | c).cast_signed() < 0 {
                break;
            }
            corners.extend_from_slice(&[a, b, c]);
            count += 1;
        }
        self.bytes.consume(count * TRIANGLE_BYTES);
        count
    }

    /// Finds the fields of the next row, and gives its size.
    fn lay_out_row(&mut self, element: &Element) -> Result<usize, Stop> {
        self.fields.clear();
        self.length_bytes.clear();
        let mut offset = 0;
        for property in &element.properties {
            let mut length = 1;
            if let Some(scalar) = property.length {
                let end = offset + scalar.size();
                let start_of_row = self.bytes.peek(end).get(..end).ok_or(Stop::EndOfFile)?;
                self.decoded_length.clear();
                let field = Field { offset, length: 1, stride: end };
                scalar.decode(self.order, start_of_row, field, &mut self.decoded_length);
                length = list_length(self.decoded_length[0])?;
                self.length_bytes.push(offset..end);
                offset = end;
            }
            self.fields.push(Field { offset, length, stride: 0 });
            offset += length * property.scalar.size();
        }
        Ok(offset)
    }
}
