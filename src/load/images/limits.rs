//! How large an image may be.

pub const LARGEST_FILE: u64 = 2 << 30;
const MOST_PIXELS: u64 = 16_384 * 16_384;
/// At four channels of f32.
pub const MOST_DECODED_BYTES: u64 = MOST_PIXELS * 16;

pub fn check_size(width: u32, height: u32) -> Result<(), String> {
    match u64::from(width) * u64::from(height) {
        0 => Err("it has no pixels".to_owned()),
        1..=MOST_PIXELS => Ok(()),
        _ => Err(format!("{width}x{height} is past the limit of {MOST_PIXELS} texture pixels (16384x16384)")),
    }
}
