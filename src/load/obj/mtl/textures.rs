//! Turning an image into what the shader samples. MTL does not say how an image is meant, so that is guessed.

use std::sync::Arc;

use glam::Vec3;
use image::{Rgba, RgbaImage};

use crate::load::images;
use crate::scene::Texture;
use crate::settings::AlphaMode;

/// What a material wants of an image.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum TextureRole {
    Colour,
    Alpha,
    /// Heights, or normals: exporters put both under `bump`.
    Bump,
    /// Taken as they are.
    Numbers,
}

/// A texture, and how its alpha seems to be meant. MTL has no way to say.
#[derive(Clone)]
pub struct DecodedTexture {
    pub texture: Arc<Texture>,
    pub alpha_mode: AlphaMode,
}

impl DecodedTexture {
    fn new(pixels: RgbaImage) -> Self {
        Self { alpha_mode: guess_alpha_mode(&pixels), texture: Arc::new(Texture::new(pixels)) }
    }
}

/// Soft edges alone leave a texture a cut-out. Areas of even, partial alpha make it translucent.
fn guess_alpha_mode(pixels: &RgbaImage) -> AlphaMode {
    if pixels.pixels().all(|pixel| pixel[3] >= 250) {
        return AlphaMode::Opaque;
    }
    let (width, height) = pixels.dimensions();
    let alpha_at = |x: u32, y: u32| pixels.get_pixel(x.min(width - 1), y.min(height - 1))[3];
    let translucent = pixels.enumerate_pixels().filter(|&(x, y, pixel)| {
        let even = |x: u32, y: u32| alpha_at(x, y).abs_diff(pixel[3]) < 12;
        (12..244).contains(&pixel[3]) && even(x + 2, y) && even(x, y + 2)
    });
    if translucent.count() * 200 > pixels.pixels().len() { AlphaMode::Blend } else { AlphaMode::Cutout }
}

/// Many 32-bit TGA and BMP files leave the fourth channel at zero.
fn fill_unused_alpha(pixels: &mut RgbaImage) {
    if pixels.pixels().all(|pixel| pixel[3] == 0) {
        for pixel in pixels.pixels_mut() {
            pixel[3] = 255;
        }
    }
}

pub fn decode(bytes: &[u8]) -> Result<DecodedTexture, String> {
    let mut pixels = images::decode(bytes)?;
    fill_unused_alpha(&mut pixels);
    Ok(DecodedTexture::new(pixels))
}

/// For normals, heights and opacity in a linear image, which must not be encoded as colours are.
pub fn decode_numbers(bytes: &[u8]) -> Result<DecodedTexture, String> {
    let mut pixels = images::decode_numbers(bytes)?;
    fill_unused_alpha(&mut pixels);
    Ok(DecodedTexture::new(pixels))
}

/// Converts grey to alpha, or heights to normals, where the role needs it.
pub fn adapt(decoded: &DecodedTexture, role: TextureRole) -> DecodedTexture {
    let pixels = &decoded.texture.pixels;
    let converted = match role {
        TextureRole::Alpha if decoded.alpha_mode == AlphaMode::Opaque => {
            RgbaImage::from_fn(pixels.width(), pixels.height(), |x, y| {
                Rgba([255, 255, 255, brightness(pixels, x, y) as u8])
            })
        }
        TextureRole::Bump if !looks_like_normals(pixels) => normals_from_heights(pixels),
        _ => return decoded.clone(),
    };
    DecodedTexture::new(converted)
}

fn brightness(pixels: &RgbaImage, x: u32, y: u32) -> f32 {
    pixels.get_pixel(x, y).0[..3].iter().map(|&channel| f32::from(channel)).sum::<f32>() / 3.0
}

/// A normal map's texels are unit vectors that point out of the surface; grey heights almost never are.
fn looks_like_normals(pixels: &RgbaImage) -> bool {
    let sample = pixels.pixels().step_by((pixels.pixels().len() / 4096) | 1);
    let is_normal = |&&Rgba([x, y, z, _]): &&Rgba<u8>| {
        let vector = Vec3::new(x.into(), y.into(), z.into()) / 127.5 - 1.0;
        vector.z > 0.0 && (vector.length() - 1.0).abs() < 0.25 && x.abs_diff(z).max(y.abs_diff(z)) > 8
    };
    sample.clone().filter(is_normal).count() * 2 > sample.count()
}

fn normals_from_heights(heights: &RgbaImage) -> RgbaImage {
    let (width, height) = heights.dimensions();
    // White stands a fiftieth of the texture's width above black, but never more than a few texels.
    let relief = (width.max(height) as f32 / 50.0).clamp(2.0, 8.0) / 255.0 / 2.0;
    RgbaImage::from_fn(width, height, |x, y| {
        let across = brightness(heights, (x + 1) % width, y) - brightness(heights, (x + width - 1) % width, y);
        let down = brightness(heights, x, (y + 1) % height) - brightness(heights, x, (y + height - 1) % height);
        let normal = Vec3::new(-across * relief, down * relief, 1.0).normalize();
        Rgba((normal * 127.5 + 128.0).extend(255.0).to_array().map(|channel| channel as u8))
    })
}
