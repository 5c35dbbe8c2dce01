//! Shaded balls and thumbnails. Each is made when it is first seen, from a fixed number of texels.

use std::collections::HashMap;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Weak};

use egui::{Color32, ColorImage, Id, Rect, TextureHandle, Ui, pos2};
use glam::{Vec2, Vec3, Vec4};

use crate::scene::{Asset, Material, MaterialOverrides, Sampler, Texture, TextureSlot};
use crate::settings::{AlphaMode, LINEAR_OF_BYTE, byte_of_linear};

/// More than a screen can show at once. Past it, they are all dropped and made again.
const MOST_KEPT: usize = 256;
const SAMPLES_PER_SIDE: usize = 3;
const TOWARD_LIGHT: Vec3 = Vec3::new(-0.45, 0.6, 0.66);
const AMBIENT: f32 = 0.2;
const CHECKS_PER_SIDE: f32 = 6.0;
/// For an image that has not been decoded yet.
const STAND_IN: [u8; 4] = [170, 170, 170, 255];

/// Whether a thread is decoding an image for a preview. There is one at most.
static IS_DECODING: AtomicBool = AtomicBool::new(false);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Preview {
    Ball,
    Map(TextureSlot),
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Key {
    asset_address: usize,
    material: u32,
    preview: Preview,
    side: usize,
    /// How many of the material's images have not been decoded yet.
    missing: usize,
}

#[derive(Clone)]
struct Kept {
    texture: TextureHandle,
    /// Keeps the address from going to another asset.
    _asset: Weak<Asset>,
}

/// Kept in egui's memory, so that it goes with the device that holds its textures.
#[derive(Clone, Default)]
struct Cache {
    overrides: MaterialOverrides,
    kept: HashMap<Key, Kept>,
}

/// Paints previews of one asset's materials, as they are drawn.
pub struct Previews<'a> {
    pub asset: &'a Arc<Asset>,
    pub overrides: &'a MaterialOverrides,
}

impl Previews<'_> {
    /// `rect` is square.
    pub fn paint(&self, ui: &Ui, rect: Rect, material: u32, preview: Preview) {
        if !ui.is_rect_visible(rect) {
            return;
        }
        let side = (rect.width() * ui.pixels_per_point()).round() as usize;
        let takes_fallback = self.overrides.texture.is_some() && self.asset.has_uvs();
        let drawn = self.overrides.at_rest().apply(self.asset, material, takes_fallback);
        let missing: Vec<_> = drawn.maps.iter().flatten().filter(|map| map.texture.thumbnail().is_none()).collect();
        if let Some(map) = missing.first() {
            decode_in_background(ui.ctx(), &map.texture);
        }
        let key =
            Key { asset_address: Arc::as_ptr(self.asset).addr(), material, preview, side, missing: missing.len() };
        let known = self.with_cache(ui, |cache| cache.kept.get(&key).cloned());
        let kept = known.unwrap_or_else(|| {
            let texture = ui.ctx().load_texture("preview", draw(&drawn, &key), egui::TextureOptions::LINEAR);
            let kept = Kept { texture, _asset: Arc::downgrade(self.asset) };
            self.with_cache(ui, |cache| cache.kept.insert(key, kept.clone()));
            kept
        });
        ui.painter().image(kept.texture.id(), rect, Rect::from_min_max(pos2(0.0, 0.0), pos2(1.0, 1.0)), Color32::WHITE);
    }

    fn with_cache<R>(&self, ui: &Ui, work: impl FnOnce(&mut Cache) -> R) -> R {
        let overrides = self.overrides.at_rest();
        ui.data_mut(|data| {
            let cache = data.get_temp_mut_or_default::<Cache>(Id::unique("previews"));
            if cache.overrides != overrides || cache.kept.len() > MOST_KEPT {
                *cache = Cache { overrides, kept: HashMap::new() };
            }
            work(cache)
        })
    }
}

/// The renderer finds the pixels ready, and frees them once it has its mip levels.
fn decode_in_background(context: &egui::Context, texture: &Arc<Texture>) {
    if IS_DECODING.swap(true, Ordering::Relaxed) {
        return;
    }
    let context = context.clone();
    let texture = Arc::clone(texture);
    std::thread::spawn(move || {
        texture.make_thumbnail();
        IS_DECODING.store(false, Ordering::Relaxed);
        context.request_repaint();
    });
}

fn draw(material: &Material, key: &Key) -> ColorImage {
    supersample(key.side, |point| match key.preview {
        Preview::Ball => ball(material, point),
        Preview::Map(slot) => thumbnail(&material.map(slot)?.texture, point),
    })
}

/// `colour_at` takes a point of the unit square, and gives a linear colour where there is one.
fn supersample(side: usize, colour_at: impl Fn(Vec2) -> Option<Vec3>) -> ColorImage {
    const SAMPLES: usize = SAMPLES_PER_SIDE * SAMPLES_PER_SIDE;
    let cell = |index: usize, width: usize| Vec2::new((index % width) as f32, (index / width) as f32);
    let mut pixels = Vec::new();
    for pixel in 0..side * side {
        let mut sum = Vec4::ZERO;
        for sample in 0..SAMPLES {
            let offset = (cell(sample, SAMPLES_PER_SIDE) + 0.5) / SAMPLES_PER_SIDE as f32;
            if let Some(colour) = colour_at((cell(pixel, side) + offset) / side as f32) {
                sum += colour.min(Vec3::ONE).extend(1.0);
            }
        }
        let [red, green, blue] = (sum.truncate() / sum.w.max(1.0)).to_array().map(byte_of_linear);
        pixels.push(Color32::from_rgba_unmultiplied(red, green, blue, (sum.w / SAMPLES as f32 * 255.0) as u8));
    }
    ColorImage::new([side; 2], pixels)
}

fn ball(material: &Material, point: Vec2) -> Option<Vec3> {
    let across = Vec2::new(point.x * 2.0 - 1.0, 1.0 - point.y * 2.0);
    if across.length_squared() > 1.0 {
        return None;
    }
    let normal = across.extend((1.0 - across.length_squared()).sqrt());
    // The whole image is wrapped over the half of the ball that shows.
    let in_image = Vec2::new(normal.x.atan2(normal.z), -normal.y.asin()) / std::f32::consts::PI + 0.5;
    let texel = |slot| material.map(slot).map_or(Vec4::ONE, |map| linear_texel(&map.texture, in_image));

    let base = material.base_colour.extend(material.opacity) * texel(TextureSlot::BaseColour);
    let mut colour = base.truncate();
    if material.lit {
        let halfway = (TOWARD_LIGHT + Vec3::Z).normalize();
        let highlight = normal.dot(halfway).max(0.0).powf(material.shininess);
        colour *= AMBIENT + (1.0 - AMBIENT) * normal.dot(TOWARD_LIGHT).max(0.0);
        colour += material.highlight_colour() * texel(TextureSlot::Specular).truncate() * highlight;
        colour += material.emissive * texel(TextureSlot::Emissive).truncate();
    }
    let alpha = base.w * texel(TextureSlot::Alpha).w;
    let cover = match material.alpha_mode {
        AlphaMode::Opaque => 1.0,
        AlphaMode::Cutout => f32::from(alpha >= material.alpha_cutoff),
        AlphaMode::Blend => alpha,
    };
    Some(checks(point).lerp(colour, cover))
}

/// The image in its own proportions.
fn thumbnail(texture: &Texture, point: Vec2) -> Option<Vec3> {
    let size = texture.size().as_vec2();
    let in_image = (point - 0.5) * size.max_element() / size + 0.5;
    if in_image.floor() != Vec2::ZERO {
        return None;
    }
    let texel = linear_texel(texture, in_image);
    Some(checks(point).lerp(texel.truncate(), texel.w))
}

fn linear_texel(texture: &Texture, point: Vec2) -> Vec4 {
    let [colour @ .., alpha] = texture.thumbnail().map_or(STAND_IN, |image| image.texel_at(point, Sampler::default()));
    Vec3::from(colour.map(|byte| LINEAR_OF_BYTE[usize::from(byte)])).extend(f32::from(alpha) / 255.0)
}

/// What shows through where there is alpha.
fn checks(point: Vec2) -> Vec3 {
    let is_dark = (point * CHECKS_PER_SIDE).floor().element_sum() % 2.0 == 0.0;
    Vec3::splat(if is_dark { 0.03 } else { 0.12 })
}
