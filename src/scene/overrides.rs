//! What a picture's settings lay over the materials of every model.

use std::borrow::Cow;
use std::sync::Arc;

use glam::{DVec4, Vec3, Vec4};

use super::animation::{Channel, Property, channels_of, value_at};
use super::catalogue::chosen_clips;
use super::{Asset, Material, Sampler, Texture, TextureMap, TextureSlot, UvSet, VertexColours};
use crate::settings::{AlphaMode, ColourSpace, Filter, Selector};

/// A colour texture that belongs to no material.
#[derive(Clone, Debug)]
pub struct FallbackTexture {
    pub texture: Arc<Texture>,
    pub alpha_mode: AlphaMode,
}

impl PartialEq for FallbackTexture {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.texture, &other.texture) && self.alpha_mode == other.alpha_mode
    }
}

/// The default changes nothing.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct MaterialOverrides {
    pub texture: Option<FallbackTexture>,
    pub filter: Option<Filter>,
    pub alpha: Option<AlphaMode>,
    pub colour_space: Option<ColourSpace>,
    /// These two choose the colours that a model animates.
    pub animation: Option<Selector>,
    pub time: Option<f64>,
}

impl MaterialOverrides {
    /// Only what matters to this asset, so that what is kept for it need not change with the time.
    pub fn for_asset(&self, asset: &Asset) -> Self {
        if asset.animates_colours { self.clone() } else { self.at_rest() }
    }

    pub fn at_rest(&self) -> Self {
        Self { animation: None, time: None, texture: self.texture.clone(), ..*self }
    }

    /// One of an asset's materials as it is drawn, on faces with UVs or without.
    pub fn apply<'a>(&self, asset: &'a Asset, index: u32, has_uvs: bool) -> Cow<'a, Material> {
        if self.for_asset(asset) == Self::default() {
            return Cow::Borrowed(asset.material(index));
        }
        let mut material = asset.material(index).clone();
        if let Some(colour) = self.animated_colour(asset, index) {
            set_base_colour(&mut material, colour);
        }
        if let Some(space) = self.colour_space {
            material.read_colours_as(space);
        }
        if let Some(fallback) = &self.texture
            && has_uvs
            && material.map(TextureSlot::BaseColour).is_none()
        {
            let image_from_uv = asset.image_from_uv();
            let sampler = Sampler { wrap: asset.uv_bounds(index).wrap(image_from_uv), ..Sampler::default() };
            let map =
                TextureMap { texture: Arc::clone(&fallback.texture), image_from_uv, uv_set: UvSet::First, sampler };
            set_texture(&mut material, map, fallback.alpha_mode);
        }
        if let Some(filter) = self.filter {
            for map in material.maps.iter_mut().flatten() {
                map.sampler.filter = filter;
            }
        }
        if let Some(mode) = self.alpha {
            set_alpha_mode(&mut material, mode);
        }
        Cow::Owned(material)
    }

    fn animated_colour(&self, asset: &Asset, material: u32) -> Option<Vec4> {
        let tree = asset.animates_colours.then(|| asset.tree())?;
        let clips = chosen_clips(tree, self.animation.as_ref(), self.time)?.among(&tree.clips);
        let is_wanted =
            |channel: &&Channel| channel.property == Property::BaseColour && channel.target == material as usize;
        let value = value_at(channels_of(clips).filter(is_wanted).last()?, self.time.unwrap_or(0.0));
        Some(DVec4::from_slice(&value).as_vec4().clamp(Vec4::ZERO, Vec4::ONE))
    }
}

fn set_base_colour(material: &mut Material, colour: Vec4) {
    material.base_colour = colour.truncate();
    let stated_alpha = material.physical.as_mut().and_then(|physical| physical.stated_alpha.as_mut());
    match stated_alpha {
        Some(stated) => stated.opacity = colour.w,
        None => material.opacity = colour.w,
    }
}

fn set_texture(material: &mut Material, map: TextureMap, alpha_mode: AlphaMode) {
    material.set_map(TextureSlot::BaseColour, map);
    material.base_colour = Vec3::ONE;
    material.vertex_colours = VertexColours::Ignore;
    material.alpha_mode = material.alpha_mode.max(alpha_mode);
    // A flat ambient colour would wash the texture out, so it tints it instead.
    material.ambient_scale += material.ambient_colour;
    material.ambient_colour = Vec3::ZERO;
}

fn set_alpha_mode(material: &mut Material, mode: AlphaMode) {
    let has_alpha_map = material.map(TextureSlot::BaseColour).or(material.map(TextureSlot::Alpha)).is_some();
    let has_alpha = has_alpha_map || material.opacity < 1.0 || material.vertex_colours == VertexColours::Multiply;
    // With no alpha all modes look the same, and this one is the quickest.
    material.alpha_mode = if has_alpha { mode } else { AlphaMode::Opaque };
    if mode == AlphaMode::Opaque {
        material.opacity = 1.0;
        material.maps[TextureSlot::Alpha as usize] = None;
    }
}
