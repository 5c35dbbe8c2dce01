//! From linear, premultiplied floats to bytes. What lies outside 0..1 is clipped.

use image::{Rgba, Rgba32FImage, RgbaImage};

use crate::settings::byte_of_linear;

pub fn to_colours(image: &Rgba32FImage) -> RgbaImage {
    RgbaImage::from_fn(image.width(), image.height(), |x, y| {
        let [red, green, blue, alpha] = image.get_pixel(x, y).0;
        let coverage = if alpha > 0.0 { alpha.min(1.0) } else { 1.0 };
        let encode = |value: f32| byte_of_linear((value / coverage).clamp(0.0, 1.0));
        Rgba([encode(red), encode(green), encode(blue), to_byte(alpha)])
    })
}

pub fn to_numbers(image: &Rgba32FImage) -> RgbaImage {
    RgbaImage::from_fn(image.width(), image.height(), |x, y| Rgba(image.get_pixel(x, y).0.map(to_byte)))
}

/// The cast saturates, and makes 0 of NaN.
fn to_byte(value: f32) -> u8 {
    (value * 255.0).round() as u8
}
