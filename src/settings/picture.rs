//! How a picture is drawn.

use std::path::PathBuf;
use std::str::FromStr;

use glam::{DVec3, DVec4};
use serde::{Deserialize, Serialize};

use super::{
    AlphaMode, Colour, ColourSpace, Environment, Filter, Layout, Lighting, Selector, SettingError, require_finite,
};
use crate::choice::choices;
use crate::viewing::{DepthBuffer, DepthRange};

/// Of points and lines, in pixels.
const WIDEST_MARK: f64 = 1000.0;
const MOST_SHADOW_BIAS: f64 = 100.0;
const MOST_STOPS: f64 = 32.0;
const MOST_SUPERSAMPLING: u32 = 16;

choices! {
    /// What colours a surface.
    #[derive(Default)]
    Shading {
        /// Blinn-Phong lighting for every material.
        Phong = "phong",
        /// Lit, with one normal for each triangle.
        Flat = "flat",
        /// Colours and textures as they are.
        Unlit = "unlit",
        /// The world-space normal, with -1..1 as 0..255.
        Normals = "normals",
        /// White at the near plane and dark at the far one.
        Depth = "depth",
        /// A test pattern over the UVs.
        Checker = "checker",
        /// Each material by its own model of lighting.
        #[default]
        Lit = "lit",
        /// Physically based lighting for every material.
        Pbr = "pbr",
        /// Blinn-Phong lighting at the vertices, interpolated between them.
        Gouraud = "gouraud",
        /// How many fragments fall on each pixel: blue for 1, then cyan, green, yellow, orange, red, magenta, white.
        Overdraw = "overdraw",
        /// The colour texture's mip level: blue for 0, then cyan, green, yellow, orange, red, magenta, white.
        MipLevel = "mip-level",
    }
}

impl Shading {
    /// Whether its colours are measurements, which nothing may blend or darken.
    pub(crate) fn is_data(self) -> bool {
        matches!(self, Self::Normals | Self::Depth | Self::Overdraw | Self::MipLevel)
    }
}

choices! {
    /// How UVs, colours and normals vary across a triangle.
    #[derive(Default)]
    Interpolation {
        /// Evenly over the surface.
        #[default]
        Perspective = "perspective",
        /// Evenly over the screen, so that textures bend.
        Affine = "affine",
    }
}

choices! {
    /// Which faces are left out.
    #[derive(Default)]
    Cull {
        /// None, but for the backs of single-sided materials.
        #[default]
        None = "none",
        /// Those that face away.
        Back = "back",
        /// Those that face the camera.
        Front = "front",
    }
}

impl Cull {
    pub(crate) fn removes(self, front_facing: bool) -> bool {
        self == if front_facing { Self::Front } else { Self::Back }
    }
}

choices! {
    /// How the light from a lit surface is fitted to the display's range.
    ToneMap {
        /// It is clipped at white.
        None = "none",
        /// Khronos PBR Neutral, which keeps hues and rolls highlights off.
        Neutral = "neutral",
        /// The filmic curve of ACES, with more contrast.
        Aces = "aces",
    }
}

choices! {
    /// Things that can be marked on a model.
    Highlight {
        /// Edges of only one face.
        Boundary = "boundary",
        /// Edges of three faces or more.
        NonManifold = "non-manifold",
        /// Faces seen from behind.
        BackFaces = "back-faces",
        /// A short line along each vertex normal.
        Normals = "normals",
    }
}

choices! {
    /// The spaces that a vertex passes through, and the two steps from there to the pixel.
    Stage {
        Model = "model",
        World = "world",
        View = "view",
        Clip = "clip",
        Ndc = "ndc",
        Window = "window",
        Raster = "raster",
        Fragment = "fragment",
    }
}

/// What lies behind the model, written as `RRGGBB` or `transparent`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
#[non_exhaustive]
pub enum Background {
    /// One colour.
    Solid(Colour),
    /// Nothing: alpha is 0 there.
    Transparent,
}

impl Default for Background {
    fn default() -> Self {
        Self::Solid(Colour::hex(0x2a2e36))
    }
}

impl Background {
    /// Whether marks need to be dark to show on it.
    pub(crate) fn is_light(self) -> bool {
        matches!(self, Self::Solid(colour) if colour.linear().element_sum() > 0.9)
    }
}

impl FromStr for Background {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match text {
            "transparent" => Ok(Self::Transparent),
            _ => text.parse().map(Self::Solid).map_err(|problem| format!("{problem}, or transparent")),
        }
    }
}

impl TryFrom<String> for Background {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.parse()
    }
}

impl From<Background> for String {
    fn from(background: Background) -> Self {
        match background {
            Background::Solid(colour) => colour.into(),
            Background::Transparent => "transparent".to_owned(),
        }
    }
}

/// How a picture is drawn. Each field is the command-line flag of the same name.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
#[non_exhaustive]
pub struct Picture {
    /// What colours a surface.
    pub shading: Shading,
    /// Draws polygon edges in place of surfaces.
    pub wireframe: bool,
    /// Draws polygon edges over surfaces.
    pub edges: bool,
    /// Which faces are left out.
    pub cull: Cull,
    /// Draws single-sided materials from behind too.
    pub two_sided: bool,
    /// Samples in each pixel: 1 or 4.
    pub samples: u32,
    /// What lies behind the model.
    pub background: Background,
    /// Draws a ground grid.
    pub grid: bool,
    /// Draws the axes in a corner.
    pub axes: bool,
    /// Draws the vanishing points and the horizon.
    pub vanishing: bool,
    /// One viewport or four.
    pub layout: Layout,
    /// The ambient light, and the other lights unless the settings list their own.
    pub lighting: Lighting,
    /// Darkens creases and corners.
    pub occlusion: bool,
    /// For lit surfaces. By default Blinn-Phong lighting has none.
    pub tone_map: Option<ToneMap>,
    /// In stops: each doubles the light before it is tone mapped.
    pub exposure: f64,
    /// The light from all around. By default the studio for physical materials, and otherwise none.
    pub environment: Option<Environment>,
    /// Turns the environment about the up axis.
    pub environment_rotation: f64,
    /// Scales its light.
    pub environment_intensity: f64,
    /// Shows the environment behind the model.
    pub skybox: bool,
    /// Lights cast shadows.
    pub shadows: bool,
    /// Scales the offsets that keep a surface from shadowing itself. At 0 there is shadow acne.
    pub shadow_bias: f64,
    /// An unseen floor under the model catches shadows.
    pub ground: bool,
    /// Each pixel is the mean of this many by this many.
    pub supersample: u32,
    /// a, b, c and d: cuts away the world where ax + by + cz is above d.
    pub section: Option<[f64; 4]>,
    /// What is marked on the model.
    pub highlight: Vec<Highlight>,
    /// The convention in which matrices and coordinates are shown. It does not change the picture.
    pub depth_range: DepthRange,
    /// The depth buffer that the GPU uses.
    pub depth_buffer: DepthBuffer,
    /// An image for the surfaces that have UVs and no colour texture.
    pub texture: Option<PathBuf>,
    /// In place of each texture's own filter.
    pub filter: Option<Filter>,
    /// In place of each material's stated or guessed alpha mode.
    pub alpha: Option<AlphaMode>,
    /// Of MTL colours and glTF's vertex colours. By default sRGB, but linear in glTF and where Blender wrote the file.
    #[serde(alias = "color-space")]
    pub colour_space: Option<ColourSpace>,
    /// In pixels. By default, the more points there are, the smaller each is.
    pub point_size: Option<f64>,
    /// Of lines and edges, in pixels.
    pub line_width: Option<f64>,
    /// In seconds, held at the animation's ends. With neither this nor `animation`, models are in their rest pose.
    pub time: Option<f64>,
    /// The animation that `time` is in; the first by default. The name "all" plays them together.
    pub animation: Option<Selector>,
    /// Which of a model's scenes is shown, in place of the one that its file names.
    pub model_scene: Option<Selector>,
    /// How UVs, colours and normals vary across a triangle.
    pub interpolation: Interpolation,
    /// One of a model's variants of its materials.
    pub variant: Option<Selector>,
}

impl Default for Picture {
    fn default() -> Self {
        Self {
            shading: Shading::default(),
            wireframe: false,
            edges: false,
            cull: Cull::default(),
            two_sided: false,
            samples: 4,
            background: Background::default(),
            grid: false,
            axes: false,
            vanishing: false,
            layout: Layout::default(),
            lighting: Lighting::default(),
            occlusion: false,
            tone_map: None,
            exposure: 0.0,
            environment: None,
            environment_rotation: 0.0,
            environment_intensity: 1.0,
            skybox: false,
            shadows: false,
            shadow_bias: 1.0,
            ground: false,
            supersample: 1,
            section: None,
            highlight: Vec::new(),
            depth_range: DepthRange::default(),
            depth_buffer: DepthBuffer::default(),
            texture: None,
            filter: None,
            alpha: None,
            colour_space: None,
            point_size: None,
            line_width: None,
            time: None,
            animation: None,
            model_scene: None,
            interpolation: Interpolation::default(),
            variant: None,
        }
    }
}

impl Picture {
    pub(crate) fn validate(&self) -> Result<(), SettingError> {
        require_finite("time", self.time)?;
        require_finite("section", self.section.into_iter().flatten())?;
        if self.section_plane().is_some_and(|plane| !plane.is_finite()) {
            return Err(SettingError::new("section", "needs a normal other than 0,0,0"));
        }
        if self.wireframe && self.edges {
            return Err(SettingError::conflict("wireframe", "edges", "a wire frame has no surface to draw edges over"));
        }
        require_finite("environment-rotation", [self.environment_rotation])?;
        if !(0.0..=1e6).contains(&self.environment_intensity) {
            return Err(SettingError::new("environment-intensity", "must be from 0 to a million"));
        }
        if !(-MOST_STOPS..=MOST_STOPS).contains(&self.exposure) {
            return Err(SettingError::new("exposure", format!("must be from -{MOST_STOPS} to {MOST_STOPS} stops")));
        }
        if !(1..=MOST_SUPERSAMPLING).contains(&self.supersample) {
            return Err(SettingError::new("supersample", format!("must be from 1 to {MOST_SUPERSAMPLING}")));
        }
        if !(0.0..=MOST_SHADOW_BIAS).contains(&self.shadow_bias) {
            return Err(SettingError::new("shadow-bias", format!("must be from 0 to {MOST_SHADOW_BIAS}")));
        }
        if ![1, 4].contains(&self.samples) {
            return Err(SettingError::new("samples", "must be 1 or 4"));
        }
        for (name, size) in [("point-size", self.point_size), ("line-width", self.line_width)] {
            if size.is_some_and(|size| !(size > 0.0 && size <= WIDEST_MARK)) {
                return Err(SettingError::new(name, format!("must be above 0 and at most {WIDEST_MARK} pixels")));
            }
        }
        Ok(())
    }

    /// Which faces of a material are left out. Back faces that are to be marked must be drawn.
    pub(crate) fn cull_for(&self, single_sided: bool) -> Cull {
        let shows_backs = self.two_sided || self.highlight.contains(&Highlight::BackFaces);
        if self.cull == Cull::None && single_sided && !shows_backs { Cull::Back } else { self.cull }
    }

    /// The same, with the point size and line width that were given multiplied by `factor`.
    pub(crate) fn with_marks_scaled(&self, factor: f64) -> Self {
        let point_size = self.point_size.map(|size| size * factor);
        let line_width = self.line_width.map(|width| width * factor);
        Self { point_size, line_width, ..self.clone() }
    }

    /// The section as a unit plane whose dot product with a point is positive where that is cut away.
    pub(crate) fn section_plane(&self) -> Option<DVec4> {
        self.section.map(|[a, b, c, d]| DVec4::new(a, b, c, -d) / DVec3::new(a, b, c).length())
    }

    pub(crate) fn cuts_away(&self, point: DVec3) -> bool {
        self.section_plane().is_some_and(|plane| plane.dot(point.extend(1.0)) > 0.0)
    }
}
