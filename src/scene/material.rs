//! Materials. Everything here is explicit: what a format leaves to habit or guesswork, its reader has settled.

use std::sync::Arc;

use glam::{Affine2, Vec3};

use super::{Physical, Sampler, StatedAlpha, Texture};
use crate::geometry::SurfacePoint;
use crate::settings::{AlphaMode, ColourSpace};

/// A highlight that is wider than this exponent gives is also dimmer.
const FULL_HIGHLIGHT_SHININESS: f32 = 30.0;

/// What a mesh's vertex colours do to the base colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum VertexColours {
    Ignore,
    /// They take its place, as far as their fourth channel says.
    Replace,
    /// They multiply it, and their fourth channel multiplies its alpha.
    Multiply,
}

/// Which of a mesh's UVs a map follows. A mesh with no second set lends its first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum UvSet {
    First,
    Second,
}

/// What a texture is used for. The order of [`Self::ALL`] is that of the shader's bindings and uniforms.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum TextureSlot {
    BaseColour,
    Specular,
    Emissive,
    /// Read from its alpha channel.
    Alpha,
    /// In tangent space, with green toward the top of the image.
    Normal,
    /// Roughness in green, and metal in blue.
    MetallicRoughness,
    /// In red.
    Occlusion,
    /// In alpha.
    SpecularStrength,
    SpecularTint,
    /// In red.
    ClearCoat,
    /// In green.
    ClearCoatRoughness,
    ClearCoatNormal,
    SheenColour,
    /// In alpha.
    SheenRoughness,
    /// In red.
    Transmission,
    /// In green.
    Thickness,
    /// In green, and metal in blue, where a format has an image for each.
    Roughness,
    Metallic,
    /// In red.
    Iridescence,
    /// In green.
    IridescenceThickness,
    /// A direction in tangent space in red and green, and its strength in blue.
    Anisotropy,
}

impl TextureSlot {
    pub const ALL: [Self; 21] = [
        Self::BaseColour,
        Self::Specular,
        Self::Emissive,
        Self::Alpha,
        Self::Normal,
        Self::MetallicRoughness,
        Self::Occlusion,
        Self::SpecularStrength,
        Self::SpecularTint,
        Self::ClearCoat,
        Self::ClearCoatRoughness,
        Self::ClearCoatNormal,
        Self::SheenColour,
        Self::SheenRoughness,
        Self::Transmission,
        Self::Thickness,
        Self::Roughness,
        Self::Metallic,
        Self::Iridescence,
        Self::IridescenceThickness,
        Self::Anisotropy,
    ];
    pub const COUNT: usize = Self::ALL.len();

    /// As shaders spell it.
    pub fn name(self) -> &'static str {
        match self {
            Self::BaseColour => "base_colour",
            Self::Specular => "specular",
            Self::Emissive => "emissive",
            Self::Alpha => "alpha",
            Self::Normal => "normal",
            Self::MetallicRoughness => "metallic_roughness",
            Self::Occlusion => "occlusion",
            Self::SpecularStrength => "specular_strength",
            Self::SpecularTint => "specular_tint",
            Self::ClearCoat => "clear_coat",
            Self::ClearCoatRoughness => "clear_coat_roughness",
            Self::ClearCoatNormal => "clear_coat_normal",
            Self::SheenColour => "sheen_colour",
            Self::SheenRoughness => "sheen_roughness",
            Self::Transmission => "transmission",
            Self::Thickness => "thickness",
            Self::Roughness => "roughness",
            Self::Metallic => "metallic",
            Self::Iridescence => "iridescence",
            Self::IridescenceThickness => "iridescence_thickness",
            Self::Anisotropy => "anisotropy",
        }
    }

    /// Whether its texels are sRGB colours, as opposed to plain numbers.
    pub fn is_srgb(self) -> bool {
        matches!(
            self,
            Self::BaseColour | Self::Specular | Self::Emissive | Self::Alpha | Self::SpecularTint | Self::SheenColour
        )
    }
}

/// A texture and how a mesh's UVs land on it.
#[derive(Clone, Debug)]
pub struct TextureMap {
    pub texture: Arc<Texture>,
    /// To the image's own coordinates, in which 0,0 is the top left corner.
    pub image_from_uv: Affine2,
    pub uv_set: UvSet,
    pub sampler: Sampler,
}

impl TextureMap {
    fn alpha_at(&self, point: &SurfacePoint) -> f32 {
        let uv = match self.uv_set {
            UvSet::First => point.uv,
            UvSet::Second => point.second_uv,
        };
        if self.texture.lacks_alpha() {
            return 1.0;
        }
        let Ok(pixels) = self.texture.pixels() else { return 1.0 };
        let [.., alpha] = pixels.texel_at(self.image_from_uv.transform_point2(uv), self.sampler);
        f32::from(alpha) / 255.0
    }
}

impl PartialEq for TextureMap {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.texture, &other.texture)
            && self.image_from_uv == other.image_from_uv
            && self.uv_set == other.uv_set
            && self.sampler == other.sampler
    }
}

/// The fields of a [`Material`] that depend on a colour space.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct MaterialColours {
    pub base_colour: Vec3,
    pub ambient_scale: Vec3,
    pub ambient_colour: Vec3,
    pub specular: Vec3,
    pub emissive: Vec3,
}

/// What a file's numbers come to in each colour space.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ColourReadings {
    pub srgb: MaterialColours,
    pub linear: MaterialColours,
}

/// A Blinn-Phong material, which may stand in for a physical one. Colours are linear, and each is multiplied by its texture.
#[derive(Clone, Debug, PartialEq)]
pub struct Material {
    pub base_colour: Vec3,
    /// Ambient light is reflected by the base colour times `ambient_scale`, plus `ambient_colour`. A vertex colour
    /// tints the latter.
    pub ambient_scale: Vec3,
    pub ambient_colour: Vec3,
    pub specular: Vec3,
    pub shininess: f32,
    pub emissive: Vec3,
    pub opacity: f32,
    pub alpha_mode: AlphaMode,
    /// A cut-out has holes where its alpha is less than this.
    pub alpha_cutoff: f32,
    /// False for a surface that shows its base colour whatever the light.
    pub lit: bool,
    /// Whether its faces are unseen from behind.
    pub single_sided: bool,
    /// Whether its normals are turned round on back faces alone. Otherwise those that point into the surface are.
    pub trusts_normals: bool,
    pub vertex_colours: VertexColours,
    /// What the file's vertex colours are taken to be, where they were read as linear. `None` where they are sRGB.
    pub vertex_colour_space: Option<ColourSpace>,
    /// Whether lines and points take its maps, as faces do.
    pub textures_marks: bool,
    pub physical: Option<Physical>,
    pub normal_strength: f32,
    /// `None` where the format leaves no doubt about its colour space.
    pub colour_readings: Option<ColourReadings>,
    /// By [`TextureSlot`].
    pub maps: [Option<TextureMap>; TextureSlot::COUNT],
}

impl Default for Material {
    /// A light grey with a soft highlight, which shows the form of a bare scan.
    fn default() -> Self {
        Self {
            base_colour: Vec3::splat(0.55),
            ambient_scale: Vec3::ONE,
            ambient_colour: Vec3::ZERO,
            specular: Vec3::splat(0.09),
            shininess: 36.0,
            emissive: Vec3::ZERO,
            opacity: 1.0,
            alpha_mode: AlphaMode::Opaque,
            alpha_cutoff: 0.5,
            lit: true,
            single_sided: false,
            trusts_normals: false,
            vertex_colours: VertexColours::Replace,
            vertex_colour_space: None,
            textures_marks: false,
            physical: None,
            normal_strength: 1.0,
            colour_readings: None,
            maps: Default::default(),
        }
    }
}

impl Material {
    pub fn map(&self, slot: TextureSlot) -> Option<&TextureMap> {
        self.maps[slot as usize].as_ref()
    }

    pub fn set_map(&mut self, slot: TextureSlot, map: TextureMap) {
        self.maps[slot as usize] = Some(map);
    }

    pub fn read_colours_as(&mut self, space: ColourSpace) {
        self.vertex_colour_space = self.vertex_colour_space.and(Some(space));
        let Some(readings) = self.colour_readings else { return };
        let colours = match space {
            ColourSpace::Srgb => readings.srgb,
            ColourSpace::Linear => readings.linear,
        };
        self.base_colour = colours.base_colour;
        self.ambient_scale = colours.ambient_scale;
        self.ambient_colour = colours.ambient_colour;
        self.specular = colours.specular;
        self.emissive = colours.emissive;
    }

    /// Its own physical values, or else those of a dielectric whose highlight is as wide as its Blinn-Phong one.
    pub fn as_physical(&self) -> Physical {
        self.physical.unwrap_or_else(|| Physical {
            metallic: 0.0,
            roughness: (2.0 / (self.shininess + 2.0)).powf(0.25),
            specular_strength: f32::from(self.highlight_colour() != Vec3::ZERO),
            ..Physical::default()
        })
    }

    /// Its opacity and alpha mode, before any stood in for transmission.
    pub fn stated_alpha(&self) -> StatedAlpha {
        let own = StatedAlpha { opacity: self.opacity, mode: self.alpha_mode };
        self.physical.and_then(|physical| physical.stated_alpha).unwrap_or(own)
    }

    /// The colour at the peak of the highlight. The lobe's area goes roughly as 1 / shininess, so a wide one is dimmed
    /// in proportion, and reflects no more light in all than a narrow one.
    pub fn highlight_colour(&self) -> Vec3 {
        self.specular * (self.shininess / FULL_HIGHLIGHT_SHININESS).min(1.0)
    }

    /// Whether picking and depth maps meet the surface there, or see through it.
    pub fn is_present_at(&self, point: &SurfacePoint) -> bool {
        let least_alpha = match self.alpha_mode {
            AlphaMode::Opaque => return true,
            AlphaMode::Cutout => self.alpha_cutoff,
            AlphaMode::Blend => 0.01,
        };
        self.alpha_at(point) >= least_alpha
    }

    pub fn alpha_at(&self, point: &SurfacePoint) -> f32 {
        let maps = [TextureSlot::BaseColour, TextureSlot::Alpha].into_iter().filter_map(|slot| self.map(slot));
        let texture_alpha: f32 = maps.map(|map| map.alpha_at(point)).product();
        let vertex_alpha = if self.vertex_colours == VertexColours::Multiply { point.alpha } else { 1.0 };
        texture_alpha * vertex_alpha * self.opacity
    }
}
