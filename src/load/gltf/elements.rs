//! Typed elements in bytes, and turning them into numbers.

use std::borrow::Cow;

use gltf::json::accessor::{ComponentType, Type};
use rayon::prelude::*;

use super::budget::Budget;
use super::selection::Selection;

/// Each column of a matrix starts on a multiple of this many bytes.
const COLUMN_ALIGNMENT: usize = 4;
/// The fewest elements that are worth a thread.
const BLOCK: usize = 1 << 15;

/// How one element is stored.
#[derive(Clone, Copy, Debug)]
pub struct Layout {
    pub component: ComponentType,
    pub shape: Type,
    pub is_normalised: bool,
}

impl Layout {
    pub fn size(self) -> usize {
        let padded = |order: usize| order * (order * self.component.size()).next_multiple_of(COLUMN_ALIGNMENT);
        match self.shape {
            Type::Mat2 => padded(2),
            Type::Mat3 => padded(3),
            _ => self.shape.multiplicity() * self.component.size(),
        }
    }

    /// Components that the element lacks stay as they are in `values`.
    #[inline]
    fn floats<const N: usize>(self, bytes: &[u8], values: [f32; N]) -> [f32; N] {
        match bytes.as_chunks().0.first_chunk() {
            Some(whole) if self.component == ComponentType::F32 => whole.map(f32::from_le_bytes),
            _ => self.floats_one_by_one(bytes, values),
        }
    }

    fn floats_one_by_one<const N: usize>(self, bytes: &[u8], mut values: [f32; N]) -> [f32; N] {
        if self.component == ComponentType::F32 {
            for (value, bytes) in values.iter_mut().zip(bytes.as_chunks().0) {
                *value = f32::from_le_bytes(*bytes);
            }
            return values;
        }
        for (value, bytes) in values.iter_mut().zip(bytes.chunks_exact(self.component.size())) {
            *value = self.float_of_integer(bytes);
        }
        values
    }

    #[inline]
    fn float_of_integer(self, bytes: &[u8]) -> f32 {
        let bits = unsigned(bytes);
        let (value, largest) = match self.component {
            ComponentType::I8 => (f32::from(bits as i8), f32::from(i8::MAX)),
            ComponentType::U8 => (bits as f32, f32::from(u8::MAX)),
            ComponentType::I16 => (f32::from(bits as i16), f32::from(i16::MAX)),
            ComponentType::U16 => (bits as f32, f32::from(u16::MAX)),
            ComponentType::U32 | ComponentType::F32 => (bits as f32, u32::MAX as f32),
        };
        if self.is_normalised { (value / largest).max(-1.0) } else { value }
    }
}

/// The elements that a sparse accessor replaces.
pub struct Sparse<'a> {
    pub indices: &'a [u8],
    pub index_size: usize,
    /// Tightly packed.
    pub values: &'a [u8],
}

pub struct Elements<'a> {
    pub layout: Layout,
    /// Elements that lie past the end of the bytes are zero.
    pub bytes: Cow<'a, [u8]>,
    pub stride: usize,
    pub count: usize,
    pub sparse: Option<Sparse<'a>>,
}

impl Elements<'_> {
    /// Appends the selected elements to `output`. `fill` gives the components, and the elements, that are lacking.
    pub fn read_into<const N: usize, T: Send>(
        &self,
        output: &mut Vec<T>,
        selection: &Selection,
        budget: &Budget,
        fill: [f32; N],
        convert: impl Fn([f32; N]) -> T + Sync,
    ) -> Result<(), String> {
        let layout = self.layout;
        self.decode_into(output, selection, budget, |bytes| convert(layout.floats(bytes, fill)))
    }

    pub fn read_all<const N: usize>(&self, budget: &Budget) -> Result<Vec<[f32; N]>, String> {
        let mut output = Vec::new();
        self.read_into(&mut output, &Selection::First(self.count), budget, [0.0; N], |values| values)?;
        Ok(output)
    }

    pub fn read_indices(&self, budget: &Budget) -> Result<Vec<u32>, String> {
        let mut output = Vec::new();
        let all = Selection::First(self.count);
        if self.layout.component == ComponentType::F32 {
            self.read_into(&mut output, &all, budget, [0.0], |[index]| index as u32)?;
        } else if let Some(packed) = self.packed_words() {
            budget.spend_on::<u32>(self.count)?;
            output.par_extend(packed.par_iter().with_min_len(BLOCK).map(|&bytes| u32::from_le_bytes(bytes)));
        } else {
            self.decode_into(&mut output, &all, budget, unsigned)?;
        }
        Ok(output)
    }

    /// The elements, if they are four bytes each, side by side and all there, as the indices of a large mesh are.
    fn packed_words(&self) -> Option<&[[u8; 4]]> {
        let is_packed = self.layout.size() == size_of::<u32>() && self.stride == size_of::<u32>();
        if !is_packed || self.sparse.is_some() {
            return None;
        }
        self.bytes.as_chunks().0.get(..self.count)
    }

    /// `decode` gets the bytes of one element, or none for one past the count.
    fn decode_into<T: Send>(
        &self,
        output: &mut Vec<T>,
        selection: &Selection,
        budget: &Budget,
        decode: impl Fn(&[u8]) -> T + Sync,
    ) -> Result<(), String> {
        budget.spend_on::<T>(selection.count())?;
        budget.spend_on::<u8>(self.sparse.as_ref().map_or(0, |sparse| sparse.indices.len()))?;
        let size = self.layout.size();
        let zeros = vec![0; size];
        let bytes: &[u8] = &self.bytes;
        let start = output.len();
        output.par_extend((0..selection.count()).into_par_iter().with_min_len(BLOCK).map(|place| {
            let element = selection.element_at(place);
            if element >= self.count {
                return decode(&[]);
            }
            let offset = element * self.stride;
            decode(bytes.get(offset..offset + size).unwrap_or(&zeros))
        }));
        if let Some(sparse) = &self.sparse {
            for (index, value) in sparse.indices.chunks_exact(sparse.index_size).zip(sparse.values.chunks_exact(size)) {
                if let Some(place) = selection.place_of(unsigned(index)) {
                    output[start + place] = decode(value);
                }
            }
        }
        Ok(())
    }
}

/// A little-endian integer of one, two or four bytes.
#[inline]
pub fn unsigned(bytes: &[u8]) -> u32 {
    match *bytes {
        [a, b, c, d] => u32::from_le_bytes([a, b, c, d]),
        [a, b] => u16::from_le_bytes([a, b]).into(),
        [a] => a.into(),
        _ => 0,
    }
}
