//! From the colours that files give to vertices and faces, to the bytes that a mesh keeps.

use glam::Vec3;

pub const NO_COLOUR: [u8; 4] = [0; 4];

/// `colour` is on the scale 0..255, and NaN where there is none.
#[inline]
pub fn quantise(colour: Vec3) -> [u8; 4] {
    if !colour.is_finite() {
        return NO_COLOUR;
    }
    (colour + 0.5).extend(255.0).to_array().map(|channel| channel as u8)
}

/// For colours whose scale the file does not state.
pub fn quantise_by_brightest(written: &[Vec3]) -> Vec<[u8; 4]> {
    // The range is decided for the whole file, since 1 1 1 alone could be white or nearly black.
    let known = written.iter().filter(|colour| colour.is_finite());
    let brightest = known.map(|colour| colour.max_element()).fold(0.0, f32::max);
    let scale = match brightest {
        ..2.0 => 255.0,   // 0 to 1
        ..1024.0 => 1.0,  // 0 to 255
        _ => 1.0 / 257.0, // 0 to 65535
    };
    written.iter().map(|&colour| quantise(colour * scale)).collect()
}

pub fn is_uniform<T: PartialEq>(colours: &[T]) -> bool {
    colours.iter().all(|colour| *colour == colours[0])
}
