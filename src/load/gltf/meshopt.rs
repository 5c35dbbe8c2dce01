//! Buffer views in meshopt compression. The C decoder is safe on any data, but aborts on a bad count or stride.

use ::meshopt::ffi;

use super::budget::Budget;
use super::schema::{MeshoptCompression, MeshoptFilter, MeshoptMode};

const LARGEST_STRIDE: usize = 256;
const WORD_BYTES: usize = size_of::<u32>();
/// At its best, the codec spends two bits on 256 bytes.
const MOST_RATIO: usize = 1024;

pub fn decode(encoded: &[u8], compression: &MeshoptCompression, budget: &Budget) -> Result<Vec<u8>, String> {
    check_layout(compression)?;
    let count = compression.count;
    let stride = compression.byte_stride;
    let length = count.saturating_mul(stride);
    if length / MOST_RATIO > encoded.len() {
        return Err(format!("{} bytes of meshopt data cannot hold {count} elements", encoded.len()));
    }
    budget.spend(count, stride)?;

    // Words, since the decoder writes through pointers to 16-bit and 32-bit numbers.
    let mut words = vec![0u32; length.div_ceil(WORD_BYTES)];
    let output = words.as_mut_ptr().cast();
    let decode = match compression.mode {
        MeshoptMode::Attributes => ffi::meshopt_decodeVertexBuffer,
        MeshoptMode::Triangles => ffi::meshopt_decodeIndexBuffer,
        MeshoptMode::Indices => ffi::meshopt_decodeIndexSequence,
    };
    // SAFETY: `output` is aligned and holds `count * stride` bytes, and `check_layout` has passed both numbers.
    let status = unsafe { decode(output, count, stride, encoded.as_ptr(), encoded.len()) };
    if status != 0 {
        return Err("its meshopt data is cut off or damaged".to_owned());
    }
    // SAFETY: as above.
    unsafe {
        match compression.filter {
            MeshoptFilter::None => {}
            MeshoptFilter::Octahedral => ffi::meshopt_decodeFilterOct(output, count, stride),
            MeshoptFilter::Quaternion => ffi::meshopt_decodeFilterQuat(output, count, stride),
            MeshoptFilter::Exponential => ffi::meshopt_decodeFilterExp(output, count, stride),
            MeshoptFilter::Color => ffi::meshopt_decodeFilterColor(output, count, stride),
        }
    }
    Ok(bytemuck::cast_slice(&words)[..length].to_vec())
}

/// All that the decoder asserts.
fn check_layout(compression: &MeshoptCompression) -> Result<(), String> {
    let &MeshoptCompression { byte_stride: stride, count, mode, filter, .. } = compression;
    let suits_mode = match mode {
        MeshoptMode::Attributes => stride.is_multiple_of(WORD_BYTES) && (1..=LARGEST_STRIDE).contains(&stride),
        MeshoptMode::Triangles | MeshoptMode::Indices => matches!(stride, 2 | 4) && filter == MeshoptFilter::None,
    };
    let suits_filter = match filter {
        MeshoptFilter::None | MeshoptFilter::Exponential => true,
        MeshoptFilter::Octahedral | MeshoptFilter::Color => matches!(stride, 4 | 8),
        MeshoptFilter::Quaternion => stride == 8,
    };
    if !suits_mode || !suits_filter {
        return Err(format!("a stride of {stride} does not suit its meshopt mode and filter"));
    }
    if mode == MeshoptMode::Triangles && !count.is_multiple_of(3) {
        return Err(format!("{count} meshopt indices do not make whole triangles"));
    }
    Ok(())
}
