//! The types of PLY's numbers, and decoding them in bulk.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scalar {
    I8,
    U8,
    I16,
    U16,
    I32,
    U32,
    I64,
    U64,
    F32,
    F64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ByteOrder {
    Little,
    Big,
}

/// Where one property lies in a block of rows that are all the same size.
#[derive(Clone, Copy)]
pub struct Field {
    pub offset: usize,
    /// How many values each row has there.
    pub length: usize,
    pub stride: usize,
}

impl Scalar {
    /// `name` is in lower case.
    pub fn named(name: &str) -> Option<Self> {
        Some(match name {
            "char" | "int8" => Self::I8,
            "uchar" | "uint8" | "byte" => Self::U8,
            "short" | "int16" => Self::I16,
            "ushort" | "uint16" => Self::U16,
            "int" | "int32" => Self::I32,
            "uint" | "uint32" => Self::U32,
            "int64" => Self::I64,
            "uint64" => Self::U64,
            "float" | "float32" => Self::F32,
            "double" | "float64" => Self::F64,
            _ => return None,
        })
    }

    pub fn size(self) -> usize {
        match self {
            Self::I8 | Self::U8 => 1,
            Self::I16 | Self::U16 => 2,
            Self::I32 | Self::U32 | Self::F32 => 4,
            Self::I64 | Self::U64 | Self::F64 => 8,
        }
    }

    /// Appends the field's values from each row. The type is looked at once, and each has a loop of its own.
    pub fn decode(self, order: ByteOrder, rows: &[u8], field: Field, values: &mut Vec<f64>) {
        let column = Decoder { order, rows, field, values };
        match self {
            Self::I8 => column.run(|bytes| i8::from_le_bytes(bytes).into()),
            Self::U8 => column.run(|bytes| u8::from_le_bytes(bytes).into()),
            Self::I16 => column.run(|bytes| i16::from_le_bytes(bytes).into()),
            Self::U16 => column.run(|bytes| u16::from_le_bytes(bytes).into()),
            Self::I32 => column.run(|bytes| i32::from_le_bytes(bytes).into()),
            Self::U32 => column.run(|bytes| u32::from_le_bytes(bytes).into()),
            Self::I64 => column.run(|bytes| i64::from_le_bytes(bytes) as f64),
            Self::U64 => column.run(|bytes| u64::from_le_bytes(bytes) as f64),
            Self::F32 => column.run(|bytes| f32::from_le_bytes(bytes).into()),
            Self::F64 => column.run(f64::from_le_bytes),
        }
    }
}

struct Decoder<'a> {
    order: ByteOrder,
    rows: &'a [u8],
    field: Field,
    values: &'a mut Vec<f64>,
}

impl Decoder<'_> {
    fn run<const SIZE: usize>(self, from_little_endian: impl Fn([u8; SIZE]) -> f64) {
        match self.order {
            ByteOrder::Little => self.append(from_little_endian),
            ByteOrder::Big => self.append(|mut bytes: [u8; SIZE]| {
                bytes.reverse();
                from_little_endian(bytes)
            }),
        }
    }

    fn append<const SIZE: usize>(self, convert: impl Fn([u8; SIZE]) -> f64) {
        let Field { offset, length, stride } = self.field;
        let rows = self.rows.chunks_exact(stride);
        if length == 1 {
            self.values.extend(rows.map(|row| convert(row[offset..][..SIZE].as_chunks().0[0])));
            return;
        }
        for row in rows {
            let (items, _) = row[offset..][..length * SIZE].as_chunks();
            self.values.extend(items.iter().map(|&item| convert(item)));
        }
    }
}
