//! A material's reference to a texture: which image, and how it is laid on.

use glam::{Affine2, Vec2};
use gltf::json::Root;
use gltf::json::texture::{MagFilter, MinFilter, Texture, WrappingMode};
use gltf::json::validation::Checked;

use super::fields::Fields;
use crate::scene::{Sampler, TextureSlot, UvSet, Wrap};
use crate::settings::Filter;

/// Each offers an image in place of the texture's own.
const IMAGE_EXTENSIONS: [&str; 2] = ["EXT_texture_webp", "KHR_texture_basisu"];

pub struct MapRequest {
    pub slot: TextureSlot,
    /// Images that exist, best first. There is at least one.
    pub images: Vec<usize>,
    pub image_from_uv: Affine2,
    pub uv_set: UvSet,
    pub sampler: Sampler,
}

impl MapRequest {
    /// `None` where `info` is absent, or leads to no image.
    pub fn read(root: &Root, slot: TextureSlot, info: &Fields<'_>) -> Option<Self> {
        if !info.exists() {
            return None;
        }
        let Some(index) = info.index("index") else {
            info.report("it names no texture, so it is left out");
            return None;
        };
        let Some(texture) = root.textures.get(index) else {
            info.report(&format!("textures[{index}] does not exist, since the file has {}", root.textures.len()));
            return None;
        };
        let mut images = image_indices(texture);
        if images.is_empty() {
            info.report(&format!("textures[{index}] has no image of a supported kind"));
        }
        if let Some(image) = images.iter().find(|&&image| image >= root.images.len()) {
            let count = root.images.len();
            info.report(&format!("textures[{index}] names images[{image}], but the file has {count}"));
        }
        images.retain(|&image| image < root.images.len());
        if images.is_empty() {
            return None;
        }
        let transform = info.extension("KHR_texture_transform");
        Some(Self {
            slot,
            images,
            image_from_uv: read_transform(&transform),
            uv_set: read_uv_set(info, &transform),
            sampler: read_sampler(root, texture, info),
        })
    }
}

fn image_indices(texture: &Texture) -> Vec<usize> {
    let offered_by = |name: &str| {
        let source = texture.extensions.as_ref()?.others.get(name)?.get("source")?;
        usize::try_from(source.as_u64()?).ok()
    };
    let mut images: Vec<usize> = IMAGE_EXTENSIONS.into_iter().filter_map(offered_by).collect();
    // This is how the `gltf` crate says that there is none.
    if texture.source.value() != u32::MAX as usize {
        images.push(texture.source.value());
    }
    // It comes last, since the texture's own image has not been through lossy block compression.
    images.extend(offered_by("MSFT_texture_dds"));
    images
}

fn read_transform(transform: &Fields<'_>) -> Affine2 {
    let scale = transform.numbers("scale").map_or(Vec2::ONE, Vec2::from);
    let offset = transform.numbers("offset").map_or(Vec2::ZERO, Vec2::from);
    // It is anticlockwise as the image is seen, where v runs down.
    let rotation = -transform.number("rotation").unwrap_or(0.0);
    Affine2::from_scale_angle_translation(scale, rotation, offset)
}

fn read_uv_set(info: &Fields<'_>, transform: &Fields<'_>) -> UvSet {
    match transform.index("texCoord").or(info.index("texCoord")).unwrap_or(0) {
        0 => UvSet::First,
        1 => UvSet::Second,
        other => {
            info.report(&format!("only two UV sets are read, so TEXCOORD_0 is used in place of TEXCOORD_{other}"));
            UvSet::First
        }
    }
}

fn read_sampler(root: &Root, texture: &Texture, info: &Fields<'_>) -> Sampler {
    let Some(index) = texture.sampler.map(|index| index.value()) else { return Sampler::default() };
    let Some(sampler) = root.samplers.get(index) else {
        info.report(&format!("samplers[{index}] does not exist, since the file has {}", root.samplers.len()));
        return Sampler::default();
    };
    let wrap = [sampler.wrap_s, sampler.wrap_t].map(|mode| match mode {
        Checked::Valid(WrappingMode::Repeat) => Wrap::Repeat,
        Checked::Valid(WrappingMode::ClampToEdge) => Wrap::Clamp,
        Checked::Valid(WrappingMode::MirroredRepeat) => Wrap::Mirror,
        Checked::Invalid => {
            info.report(&format!("samplers[{index}] has an unknown wrapping mode, so it repeats"));
            Wrap::Repeat
        }
    });
    // One filter serves both ways, and it shows most when magnifying.
    let is_nearest = match sampler.mag_filter {
        Some(filter) => filter == Checked::Valid(MagFilter::Nearest),
        None => sampler.min_filter == Some(Checked::Valid(MinFilter::Nearest)),
    };
    let skips_mipmaps = matches!(sampler.min_filter, Some(Checked::Valid(MinFilter::Nearest | MinFilter::Linear)));
    Sampler { wrap, filter: if is_nearest { Filter::Nearest } else { Filter::Linear }, skips_mipmaps }
}
