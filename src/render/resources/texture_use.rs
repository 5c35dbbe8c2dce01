//! How materials and faces use each image, which decides what goes into its mipmaps.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use glam::{UVec2, Vec2};

use super::coverage::{UvTriangles, uv_coverage};
use super::mipmaps::{AlphaUse, TexelFormat};
use super::texel_mask::TexelMask;
use crate::geometry::Primitive;
use crate::scene::{Asset, Material, MaterialOverrides, Texture, TextureMap, TextureSlot, UvSet};
use crate::settings::AlphaMode;

/// The faces on which each image lies, through any material and slot.
#[derive(Default)]
pub struct TextureFaces<'a> {
    triangles: HashMap<*const Texture, Vec<UvTriangles<'a>>>,
    /// Images that are also used in ways that are not traced, so that any texel may be seen.
    whole: HashSet<*const Texture>,
}

impl<'a> TextureFaces<'a> {
    pub fn of(asset: &'a Asset, overrides: &MaterialOverrides) -> Self {
        let mut faces = Self::default();
        for model in asset.models() {
            for run in model.runs_of(Primitive::Triangle) {
                faces.add(
                    &overrides.apply(asset, run.material, run.has_uvs),
                    &model.mesh.uvs,
                    model.indices(run).as_chunks().0,
                );
            }
            for run in model.runs.iter().filter(|run| run.primitive != Primitive::Triangle) {
                faces.add_marks(asset.material(run.material));
            }
        }
        faces
    }

    pub fn add(&mut self, material: &Material, uvs: &'a [Vec2], triangles: &'a [[u32; 3]]) {
        if uvs.is_empty() {
            return;
        }
        for map in material.maps.iter().flatten() {
            if map.uv_set == UvSet::Second {
                self.whole.insert(Arc::as_ptr(&map.texture));
            }
            let list = UvTriangles { uvs, triangles, image_from_uv: map.image_from_uv, wrap: map.sampler.wrap };
            self.triangles.entry(Arc::as_ptr(&map.texture)).or_default().push(list);
        }
    }

    /// For a material that lines or points have.
    pub fn add_marks(&mut self, material: &Material) {
        if material.textures_marks {
            self.whole.extend(material.maps.iter().flatten().map(|map| Arc::as_ptr(&map.texture)));
        }
    }

    /// The texels that can be seen, unless they all can.
    pub fn coverage(&self, material: &Material, slot: TextureSlot, map: &TextureMap) -> Option<TexelMask> {
        let size = map.texture.size();
        let texture = Arc::as_ptr(&map.texture);
        let lists = if self.whole.contains(&texture) { None } else { self.triangles.get(&texture) };
        let used = lists.and_then(|lists| uv_coverage(size, lists));
        let Some(stencil) = alpha_map_over(material, slot, map) else { return used };
        let least_alpha = if let AlphaUse::Cutout(cutoff) = alpha_use(material) { cutoff } else { 1 };
        let shown = TexelMask::from_fn(size, |x, y| {
            let texel = UVec2::new(x as u32, y as u32);
            used.as_ref().is_none_or(|used| used.contains(x, y)) && most_alpha(stencil, texel, size) >= least_alpha
        });
        if shown.is_partial() { Some(shown) } else { used }
    }
}

/// Equal for maps that can share one upload.
#[derive(PartialEq, Eq, Hash)]
pub struct TextureKey {
    texture: *const Texture,
    format: TexelFormat,
    hidden_by: Option<(*const Texture, AlphaUse)>,
}

impl TextureKey {
    pub fn of(material: &Material, slot: TextureSlot, map: &TextureMap) -> Self {
        let gives_alpha = matches!(slot, TextureSlot::BaseColour | TextureSlot::Alpha);
        let alpha = alpha_use(material);
        Self {
            texture: Arc::as_ptr(&map.texture),
            format: TexelFormat { srgb: slot.is_srgb(), alpha: if gives_alpha { alpha } else { AlphaUse::Ignored } },
            hidden_by: alpha_map_over(material, slot, map).map(|texture| (std::ptr::from_ref(texture), alpha)),
        }
    }

    pub fn format(&self) -> TexelFormat {
        self.format
    }
}

/// A cut-out's cutoff and opacity are worked into its textures.
pub fn alpha_use(material: &Material) -> AlphaUse {
    match material.alpha_mode {
        AlphaMode::Opaque => AlphaUse::Ignored,
        AlphaMode::Blend => AlphaUse::Blend,
        AlphaMode::Cutout => AlphaUse::Cutout((material.alpha_cutoff / material.opacity * 255.0).ceil() as u8),
    }
}

/// The material's alpha map, if it lies exactly over this other map and so hides some of its texels.
fn alpha_map_over<'a>(material: &'a Material, slot: TextureSlot, map: &TextureMap) -> Option<&'a Texture> {
    let alpha_map = material.map(TextureSlot::Alpha)?;
    let is_aligned = alpha_map.image_from_uv == map.image_from_uv
        && alpha_map.uv_set == map.uv_set
        && alpha_map.sampler.wrap == map.sampler.wrap;
    let hides = slot != TextureSlot::Alpha && material.alpha_mode != AlphaMode::Opaque;
    (is_aligned && hides).then_some(&alpha_map.texture)
}

/// The highest alpha over one texel of another image, whose size is `size`.
fn most_alpha(texture: &Texture, texel: UVec2, size: UVec2) -> u8 {
    let own_size = texture.size().as_u64vec2();
    let first = (texel.as_u64vec2() * own_size / size.as_u64vec2()).as_uvec2();
    let last = (((texel + 1).as_u64vec2() * own_size - 1) / size.as_u64vec2()).as_uvec2();
    let mut most = 0;
    for y in first.y..=last.y {
        for x in first.x..=last.x {
            most = most.max(texture.pixels.get_pixel(x, y)[3]);
        }
    }
    most
}
