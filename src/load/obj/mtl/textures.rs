//! Turning an image into what the shader samples. MTL does not say how an image is meant, so that is guessed.

use std::path::Path;
use std::sync::Arc;

use glam::{UVec2, Vec3};
use image::RgbaImage;

use crate::load::images;
use crate::scene::{Pixels, Texture};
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
    fn new(texture: Texture) -> Result<Self, String> {
        let mut alpha_mode = AlphaMode::Opaque;
        if !texture.lacks_alpha()
            && let Pixels::Rgba(pixels) = &*texture.pixels()?
        {
            alpha_mode = guess_alpha_mode(pixels);
        }
        Ok(Self { texture: Arc::new(texture), alpha_mode })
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
fn with_unused_alpha_filled(mut pixels: Pixels) -> Pixels {
    if let Pixels::Rgba(image) = &mut pixels
        && image.pixels().all(|pixel| pixel[3] == 0)
    {
        for pixel in image.pixels_mut() {
            pixel[3] = 255;
        }
    }
    pixels
}

pub fn decode(bytes: Vec<u8>, path: &Path) -> Result<DecodedTexture, String> {
    DecodedTexture::new(images::open(bytes, Some(path), |bytes| images::decode(bytes).map(with_unused_alpha_filled))?)
}

/// For normals, heights and opacity in a linear image, which must not be encoded as colours are.
pub fn decode_numbers(bytes: Vec<u8>, path: &Path) -> Result<DecodedTexture, String> {
    let decode = |bytes: &[u8]| images::decode_numbers(bytes).map(with_unused_alpha_filled);
    DecodedTexture::new(images::open(bytes, Some(path), decode)?)
}

/// Converts grey to alpha, or heights to normals, where the role needs it.
pub fn adapt(decoded: &DecodedTexture, role: TextureRole) -> Result<DecodedTexture, String> {
    let convert = match role {
        TextureRole::Alpha if decoded.alpha_mode == AlphaMode::Opaque => alpha_from_grey,
        TextureRole::Bump => normals_from_heights,
        _ => return Ok(decoded.clone()),
    };
    let source = &decoded.texture;
    images::with_room_for(source.size(), || {
        let pixels = source.pixels()?;
        if role == TextureRole::Bump && looks_like_normals(&pixels) {
            return Ok(decoded.clone());
        }
        source.release();
        DecodedTexture::new(images::derive(source, &pixels, convert))
    })
}

fn alpha_from_grey(grey: &Pixels) -> Pixels {
    Pixels::from_fn(grey.size(), |x, y| [255, 255, 255, brightness(grey, x, y) as u8])
}

fn brightness(pixels: &Pixels, x: u32, y: u32) -> f32 {
    pixels.texel(x, y)[..3].iter().map(|&channel| f32::from(channel)).sum::<f32>() / 3.0
}

/// A normal map's texels are unit vectors that point out of the surface; grey heights almost never are.
fn looks_like_normals(pixels: &Pixels) -> bool {
    let size = pixels.size();
    let count = size.element_product();
    let sample = (0..count).step_by((count as usize / 4096) | 1);
    let is_normal = |&index: &u32| {
        let [x, y, z, _] = pixels.texel(index % size.x, index / size.x);
        let vector = Vec3::new(x.into(), y.into(), z.into()) / 127.5 - 1.0;
        vector.z > 0.0 && (vector.length() - 1.0).abs() < 0.25 && x.abs_diff(z).max(y.abs_diff(z)) > 8
    };
    sample.clone().filter(is_normal).count() * 2 > sample.count()
}

fn normals_from_heights(heights: &Pixels) -> Pixels {
    let UVec2 { x: width, y: height } = heights.size();
    // White stands a fiftieth of the texture's width above black, but never more than a few texels.
    let relief = (width.max(height) as f32 / 50.0).clamp(2.0, 8.0) / 255.0 / 2.0;
    Pixels::from_fn(heights.size(), |x, y| {
        let across = brightness(heights, (x + 1) % width, y) - brightness(heights, (x + width - 1) % width, y);
        let down = brightness(heights, x, (y + 1) % height) - brightness(heights, x, (y + height - 1) % height);
        let normal = Vec3::new(-across * relief, down * relief, 1.0).normalize();
        (normal * 127.5 + 128.0).extend(255.0).to_array().map(|channel| channel as u8)
    })
}
