//! Materials and their textures.

use std::sync::Arc;

use glam::{Vec2, Vec3, vec2};
use image::RgbaImage;

/// How a surface's alpha is used.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Alpha {
    Opaque,
    /// Each texel is there or not, so drawing order does not matter.
    Cutout,
    Blended,
}

#[derive(Debug)]
pub struct Texture {
    pub pixels: RgbaImage,
    pub alpha: Alpha,
}

impl Texture {
    pub fn new(mut pixels: RgbaImage) -> Self {
        // Many 32-bit TGA and BMP files leave the fourth channel at zero.
        if pixels.pixels().all(|pixel| pixel[3] == 0) {
            pixels.pixels_mut().for_each(|pixel| pixel[3] = 255);
        }
        Self::exact(pixels)
    }

    /// For pixels whose alpha is meant, whatever it is.
    pub fn exact(pixels: RgbaImage) -> Self {
        Self { alpha: classify(&pixels), pixels }
    }
}

/// Soft edges alone leave a texture a cut-out. Areas of even, partial alpha make it translucent.
fn classify(pixels: &RgbaImage) -> Alpha {
    if pixels.pixels().all(|pixel| pixel[3] >= 250) {
        return Alpha::Opaque;
    }
    let (width, height) = pixels.dimensions();
    let alpha_at = |x: u32, y: u32| pixels.get_pixel(x.min(width - 1), y.min(height - 1))[3];
    let translucent = pixels.enumerate_pixels().filter(|&(x, y, pixel)| {
        let even = |x: u32, y: u32| alpha_at(x, y).abs_diff(pixel[3]) < 12;
        (12..244).contains(&pixel[3]) && even(x + 2, y) && even(x, y + 2)
    });
    if translucent.count() * 200 > pixels.pixels().len() { Alpha::Blended } else { Alpha::Cutout }
}

/// A texture and how UVs land on it.
#[derive(Clone, Debug)]
pub struct Map {
    pub texture: Arc<Texture>,
    pub scale: Vec2,
    pub offset: Vec2,
    pub clamp: bool,
}

impl Map {
    fn alpha_at(&self, uv: Vec2) -> f32 {
        let uv = uv * self.scale + self.offset;
        let uv = if self.clamp { uv.saturate() } else { uv - uv.floor() };
        let pixels = &self.texture.pixels;
        let size = glam::UVec2::from(pixels.dimensions());
        let texel = (vec2(uv.x, 1.0 - uv.y) * size.as_vec2()).as_uvec2().min(size - 1);
        f32::from(pixels.get_pixel(texel.x, texel.y)[3]) / 255.0
    }
}

impl PartialEq for Map {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.texture, &other.texture)
            && (self.scale, self.offset, self.clamp) == (other.scale, other.offset, other.clamp)
    }
}

/// A Blinn-Phong material. Colours are linear.
#[derive(Clone, Debug, PartialEq)]
pub struct Material {
    /// `None` follows the diffuse colour.
    pub ambient: Option<Vec3>,
    pub diffuse: Vec3,
    pub specular: Vec3,
    pub emissive: Vec3,
    pub shininess: f32,
    pub opacity: f32,
    /// False for `illum 0`.
    pub lit: bool,
    pub diffuse_map: Option<Map>,
    pub specular_map: Option<Map>,
    pub emissive_map: Option<Map>,
    /// Read from its alpha channel.
    pub alpha_map: Option<Map>,
    /// In tangent space, with green toward increasing v.
    pub normal_map: Option<Map>,
    pub bump_strength: f32,
}

impl Default for Material {
    /// A light grey with a soft highlight, which shows the form of a bare scan.
    fn default() -> Self {
        Self {
            ambient: None,
            diffuse: Vec3::splat(0.55),
            specular: Vec3::splat(0.09),
            emissive: Vec3::ZERO,
            shininess: 36.0,
            opacity: 1.0,
            lit: true,
            diffuse_map: None,
            specular_map: None,
            emissive_map: None,
            alpha_map: None,
            normal_map: None,
            bump_strength: 1.0,
        }
    }
}

impl Material {
    /// In the order of the shader's bindings.
    pub fn maps(&self) -> [Option<&Map>; 5] {
        [&self.diffuse_map, &self.specular_map, &self.emissive_map, &self.alpha_map, &self.normal_map]
            .map(Option::as_ref)
    }

    fn alpha_maps(&self) -> impl Iterator<Item = &Map> {
        self.diffuse_map.iter().chain(&self.alpha_map).filter(|map| map.texture.alpha != Alpha::Opaque)
    }

    pub fn alpha(&self) -> Alpha {
        let own = if self.opacity < 1.0 { Alpha::Blended } else { Alpha::Opaque };
        self.alpha_maps().map(|map| map.texture.alpha).fold(own, Alpha::max)
    }

    /// Below this alpha, picking and depth maps see through the surface.
    pub fn least_visible_alpha(&self) -> f32 {
        if self.alpha() == Alpha::Cutout { 0.5 } else { 0.01 }
    }

    pub fn is_present_at(&self, uv: Vec2) -> bool {
        self.alpha_maps().map(|map| map.alpha_at(uv)).product::<f32>() * self.opacity >= self.least_visible_alpha()
    }
}
