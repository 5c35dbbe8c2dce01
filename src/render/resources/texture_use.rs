//! How materials and faces use each image, which decides what goes into its mipmaps.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use glam::{UVec2, Vec2};

use super::coverage::{UvTriangles, uv_coverage};
use super::mipmaps::MipChain;
use super::texel_format::{AlphaUse, TexelFormat};
use super::texel_mask::TexelMask;
use crate::geometry::Primitive;
use crate::scene::{Asset, Material, MaterialOverrides, Pixels, Texture, TextureMap, TextureSlot, UvSet};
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
        Self::of_materials(asset, overrides, |_| true)
    }

    /// Complete for this texture only.
    pub fn of_texture(asset: &'a Asset, overrides: &MaterialOverrides, texture: &Arc<Texture>) -> Self {
        let has_it = |material: &Material| material.maps.iter().flatten().any(|map| Arc::ptr_eq(&map.texture, texture));
        let is_user = |index| has_it(asset.material(index)) || has_it(&overrides.apply(asset, index, true));
        let users: Vec<bool> = (0..asset.materials().len() as u32).map(is_user).collect();
        Self::of_materials(asset, overrides, |material| users[material as usize])
    }

    fn of_materials(asset: &'a Asset, overrides: &MaterialOverrides, is_wanted: impl Fn(u32) -> bool) -> Self {
        let mut faces = Self::default();
        for model in asset.models() {
            for run in model.runs_of(Primitive::Triangle).iter().filter(|run| is_wanted(run.material)) {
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

    /// The levels of a map from `first_level` on. The pixels are asked for beforehand, since nothing that waits for
    /// a decoder may run on the threads that this uses.
    pub fn mip_chain(&self, images: MapImages, map: &TextureMap, first_level: u32) -> MipChain {
        let coverage = self.coverage(&images, map);
        MipChain::new(images.own, images.format, coverage, first_level)
    }

    /// The texels that can be seen, unless they all can.
    fn coverage(&self, images: &MapImages, map: &TextureMap) -> Option<TexelMask> {
        let size = map.texture.size();
        let texture = Arc::as_ptr(&map.texture);
        let lists = if self.whole.contains(&texture) { None } else { self.triangles.get(&texture) };
        let used = lists.and_then(|lists| uv_coverage(size, lists));
        let Some(stencil) = &images.stencil else { return used };
        let shown = TexelMask::from_fn(size, |x, y| {
            let texel = UVec2::new(x as u32, y as u32);
            let is_used = used.as_ref().is_none_or(|used| used.contains(x, y));
            is_used && most_alpha(stencil, texel, size) >= images.least_stencil_alpha
        });
        if shown.is_partial() { Some(shown) } else { used }
    }
}

/// The decoded images that go into one map's mipmaps.
pub struct MapImages {
    own: Arc<Pixels>,
    format: TexelFormat,
    /// An alpha map that hides some of its texels.
    stencil: Option<Arc<Pixels>>,
    least_stencil_alpha: u8,
}

impl MapImages {
    pub fn decode(material: &Material, slot: TextureSlot, map: &TextureMap) -> Result<Self, String> {
        let format = TextureKey::of(material, slot, map).format;
        let stencil = alpha_map_over(material, slot, map).map(Texture::pixels).transpose()?;
        let own = map.texture.pixels_once()?;
        // Picking goes on reading alpha.
        if format.alpha == AlphaUse::Ignored || map.texture.lacks_alpha() {
            map.texture.release();
        }
        let least_stencil_alpha = if let AlphaUse::Cutout(cutoff) = alpha_use(material) { cutoff } else { 1 };
        Ok(Self { own, format, stencil, least_stencil_alpha })
    }
}

/// Equal for maps that can share one upload.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct TextureKey {
    /// Textures are known by their addresses.
    texture: usize,
    pub format: TexelFormat,
    hidden_by: Option<(usize, AlphaUse)>,
}

impl TextureKey {
    pub fn of(material: &Material, slot: TextureSlot, map: &TextureMap) -> Self {
        let gives_alpha = matches!(slot, TextureSlot::BaseColour | TextureSlot::Alpha);
        let alpha = alpha_use(material);
        Self {
            texture: Arc::as_ptr(&map.texture).addr(),
            format: TexelFormat { srgb: slot.is_srgb(), alpha: if gives_alpha { alpha } else { AlphaUse::Ignored } },
            hidden_by: alpha_map_over(material, slot, map).map(|texture| (std::ptr::from_ref(texture).addr(), alpha)),
        }
    }
}

/// Whether a map's levels are made as pictures need them, since that may take decoding a large image.
pub fn is_streamed(material: &Material, slot: TextureSlot, map: &TextureMap) -> bool {
    !map.texture.is_small() || alpha_map_over(material, slot, map).is_some_and(|stencil| !stencil.is_small())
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
fn most_alpha(image: &Pixels, texel: UVec2, size: UVec2) -> u8 {
    let own_size = image.size().as_u64vec2();
    let first = (texel.as_u64vec2() * own_size / size.as_u64vec2()).as_uvec2();
    let last = (((texel + 1).as_u64vec2() * own_size - 1) / size.as_u64vec2()).as_uvec2();
    let mut most = 0;
    for y in first.y..=last.y {
        for x in first.x..=last.x {
            most = most.max(image.texel(x, y)[3]);
        }
    }
    most
}
