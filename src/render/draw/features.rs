//! Which shader features a draw needs, given its material, its mesh and the view.

use super::ListKind;
use crate::geometry::{Mesh, PackedNormal, Primitive};
use crate::render::context::{MOST_SPRITES, ViewContext};
use crate::render::gpu::Features;
use crate::render::resources::{GLASS_FEATURES, GpuMaterial, MAP_FEATURES, PBR_FEATURES};
use crate::scene::{LightSource, SceneLight};
use crate::settings::{Highlight, Interpolation, Shading, ToneMap};

/// In pixels. A smaller disc could fall between the pixels' centres.
const SMALLEST_SPRITE: f64 = std::f64::consts::SQRT_2;
/// In pixels. The ends of a wider line would show their corners.
const WIDEST_COARSE_CAP: f64 = 4.0;

const LIGHTING: Features = Features::LIT
    .union(Features::SPECULAR)
    .union(Features::SPECULAR_MAP)
    .union(Features::NORMAL_MAP)
    .union(Features::OCCLUSION_MAP)
    .union(PBR_FEATURES);
const NORMAL_MAPS: Features = Features::NORMAL_MAP.union(Features::CLEAR_COAT_NORMAL_MAP);
const ALPHA_MODES: Features = Features::CUTOUT.union(Features::BLEND);
const ALPHA_SOURCES: Features = Features::BASE_COLOUR_MAP.union(Features::ALPHA_MAP).union(Features::SECOND_UVS);
const VERTEX_ALPHA: Features = Features::VERTEX_COLOURS.union(Features::MULTIPLY_COLOURS);
/// The features that decide where a primitive has fragments at all.
pub const COVERAGE_FEATURES: Features = ALPHA_MODES
    .union(ALPHA_SOURCES)
    .union(VERTEX_ALPHA)
    .union(Features::TRANSMISSION)
    .union(Features::UVS)
    .union(Features::INSTANCED)
    .union(Features::POINT_SPRITES)
    .union(Features::WIDE_LINES)
    .union(Features::FINE_LINE_CAPS)
    .union(Features::AFFINE)
    .union(Features::SECTION)
    .union(Features::OBSERVER);

/// Chooses features for the primitives of one kind in one mesh.
pub struct FeatureChooser<'a> {
    pub context: &'a ViewContext<'a>,
    pub kind: ListKind,
    pub mesh: &'a Mesh,
    pub primitive: Primitive,
}

impl FeatureChooser<'_> {
    pub fn for_material(&self, material: &GpuMaterial) -> Features {
        let usable = self.usable(material);
        let mut features = match self.kind {
            ListKind::Colour => self.shading(usable, material) | self.diagnostics(),
            ListKind::Distance | ListKind::Occluders | ListKind::Shadow => alpha_features(usable),
            ListKind::Attributes => {
                alpha_features(usable) | self.normals(usable) | self.diagnostics() | Features::PART_IDS
            }
        };
        if features.contains(Features::TRANSMISSION) {
            // Blending only stood in for it.
            features = (features - Features::BLEND - Features::ALPHA_MAP) | material.glass_alpha;
        }
        if features.contains(Features::BLEND) && self.is_data() {
            features = (features - Features::BLEND) | Features::SKIP_CLEAR_TEXELS;
        }
        if features.contains(Features::LIT) {
            features |= light_features(&self.context.lights, features.contains(Features::SPECULAR));
            features |= tone_map_features(self.context.tone_map);
        }
        features.set(Features::AFFINE, self.is_affine());
        features | self.vertex_attributes(features) | self.for_marks()
    }

    /// It is a fault of the picture's own camera, which lights and the inspector's observer do not share.
    fn is_affine(&self) -> bool {
        let is_own_camera = self.kind != ListKind::Shadow && self.context.warp.is_none();
        self.context.picture().interpolation == Interpolation::Affine && self.is_surface() && is_own_camera
    }

    fn normals(&self, usable: Features) -> Features {
        if !self.has_normals() {
            return Features::empty();
        }
        Features::SHOW_NORMALS | (usable & (Features::NORMAL_MAP | Features::SECOND_UVS))
    }

    /// What every draw needs, even one in a flat colour.
    pub fn for_marks(&self) -> Features {
        let mut features = Features::empty();
        features.set(Features::SECTION, self.context.picture().section.is_some());
        features.set(Features::OBSERVER, self.context.warp.is_some());
        features.set(Features::POINT_SPRITES, self.primitive == Primitive::Point && self.points_are_sprites());
        if self.primitive == Primitive::Segment
            && let Some(width) = self.context.line_width()
        {
            features.insert(Features::WIDE_LINES);
            features.set(Features::FINE_LINE_CAPS, width > WIDEST_COARSE_CAP);
        }
        features
    }

    /// For the edges of faces that have this material. Over a surface, they need its colour to stand out from it.
    pub fn for_edges(&self, material: &GpuMaterial) -> Features {
        let picture = self.context.picture();
        if picture.wireframe || picture.shading.is_data() || picture.shading == Shading::Checker {
            return self.for_marks();
        }
        let maps = Features::BASE_COLOUR_MAP | Features::EMISSIVE_MAP | Features::SECOND_UVS;
        let colours = maps | Features::EMISSIVE | VERTEX_ALPHA | Features::TWICE_ENCODED_COLOURS;
        let features = (self.within_mesh(material.features) & colours) | Features::CONTRASTING_EDGES;
        features | self.vertex_attributes(features) | self.for_marks()
    }

    fn points_are_sprites(&self) -> bool {
        if self.context.picture().point_size.is_some() || self.context.grown_point_size().is_some() {
            self.context.point_size() >= SMALLEST_SPRITE
        } else {
            self.mesh.points.len() <= MOST_SPRITES || self.context.supersample() > 1.0
        }
    }

    /// Whether the picture holds measurements, which blending would falsify.
    fn is_data(&self) -> bool {
        match self.kind {
            ListKind::Colour => self.context.picture().shading.is_data(),
            ListKind::Distance | ListKind::Attributes | ListKind::Shadow => true,
            ListKind::Occluders => false,
        }
    }

    fn is_surface(&self) -> bool {
        self.primitive == Primitive::Triangle
    }

    fn is_point_cloud(&self) -> bool {
        self.primitive == Primitive::Point && self.mesh.faces.count() == 0
    }

    fn has_normals(&self) -> bool {
        let has_one = |&point: &u32| self.mesh.normals[point as usize] != PackedNormal::NONE;
        self.is_surface() || (self.is_point_cloud() && self.mesh.points.first().is_some_and(has_one))
    }

    /// These features, less those that the mesh has no attributes for.
    fn within_mesh(&self, mut features: Features) -> Features {
        if self.mesh.colours.is_empty() {
            features.remove(VERTEX_ALPHA);
        }
        if self.mesh.uvs.is_empty() {
            features.remove(MAP_FEATURES);
        }
        if self.mesh.second_uvs.is_empty() {
            features.remove(Features::SECOND_UVS);
        }
        features
    }

    /// A material's features, less those that these primitives cannot have.
    fn usable(&self, material: &GpuMaterial) -> Features {
        let mut features = self.within_mesh(material.features);
        if !self.is_surface() {
            features.remove(GLASS_FEATURES | Features::ANISOTROPY | Features::ANISOTROPY_MAP);
            features.remove(if material.textures_marks { NORMAL_MAPS } else { MAP_FEATURES });
        }
        if !self.has_normals() || !features.contains(Features::LIT) {
            features.remove(LIGHTING);
        }
        features
    }

    fn shading(&self, usable: Features, material: &GpuMaterial) -> Features {
        let shading = self.context.picture().shading;
        let mut features = alpha_features(usable);
        match shading {
            Shading::Lit | Shading::Pbr | Shading::Phong | Shading::Flat | Shading::Gouraud => {
                features = with_lighting_model(usable, shading);
                // With neither normals nor colours, a cloud would be one flat blot.
                let has_colours =
                    !self.mesh.colours.is_empty() || usable.intersects(Features::BASE_COLOUR_MAP | Features::EMISSIVE);
                let is_bare = self.is_point_cloud() && !self.has_normals() && !has_colours;
                features.set(Features::DEPTH_CUE, is_bare && self.context.warp.is_none());
            }
            Shading::Unlit => features = usable - LIGHTING,
            Shading::Normals => features |= self.normals(usable),
            // It has a pass of its own.
            Shading::Overdraw => {}
            Shading::MipLevel => {
                features |= Features::SHOW_MIP_LEVEL | (usable & (Features::BASE_COLOUR_MAP | Features::SECOND_UVS))
            }
            Shading::Depth => features |= Features::SHOW_DEPTH,
            Shading::Checker => {
                features.set(Features::LIT, self.has_normals());
                features.set(Features::CHECKER, self.is_surface() && !self.mesh.uvs.is_empty());
            }
        }
        // Lamps keep their glow where there is no lighting, and lines and points seldom have any.
        let keeps_glow = features.contains(Features::EMISSIVE) && (material.only_glows || !self.is_surface());
        features.set(Features::SHOW_EMISSIVE, keeps_glow && !features.contains(Features::LIT));
        features
    }

    fn diagnostics(&self) -> Features {
        let picture = self.context.picture();
        if !self.is_surface() {
            Features::empty()
        } else if picture.highlight.contains(&Highlight::BackFaces) {
            Features::TRIANGLES | Features::MARK_BACK_FACES
        } else {
            Features::TRIANGLES
        }
    }

    fn vertex_attributes(&self, features: Features) -> Features {
        let is_flat =
            self.is_surface() && self.kind == ListKind::Colour && self.context.picture().shading == Shading::Flat;
        let mut attributes = Features::empty();
        let is_brushed_along_uvs = features.contains(Features::ANISOTROPY) && !self.mesh.uvs.is_empty();
        attributes.set(Features::UVS, features.intersects(MAP_FEATURES | Features::CHECKER) || is_brushed_along_uvs);
        attributes.set(Features::NORMALS, features.intersects(Features::LIT | Features::SHOW_NORMALS) && !is_flat);
        if attributes.contains(Features::NORMALS) {
            attributes.set(Features::FINE_NORMALS, self.mesh.has_fine_normals);
            // The inspector's stages bend space, which only screen derivatives follow.
            let has_tangents = !self.mesh.tangents.is_empty() && self.context.warp.is_none();
            attributes.set(Features::TANGENTS, has_tangents && features.intersects(NORMAL_MAPS | Features::ANISOTROPY));
        }
        attributes
    }
}

/// A material's own features name its own model, which some shadings overrule.
fn with_lighting_model(features: Features, shading: Shading) -> Features {
    match shading {
        Shading::Phong => features - PBR_FEATURES,
        Shading::Gouraud if features.contains(Features::LIT) => {
            (features - PBR_FEATURES - NORMAL_MAPS) | Features::GOURAUD
        }
        Shading::Pbr if features.contains(Features::LIT) => features | Features::PBR,
        _ => features,
    }
}

/// Only what decides where a surface has holes.
fn alpha_features(features: Features) -> Features {
    if !features.intersects(ALPHA_MODES) {
        return Features::empty();
    }
    let vertex_alpha = if features.contains(VERTEX_ALPHA) { VERTEX_ALPHA } else { Features::empty() };
    (features & (ALPHA_MODES | ALPHA_SOURCES)) | vertex_alpha
}

pub fn tone_map_features(tone_map: ToneMap) -> Features {
    match tone_map {
        ToneMap::None => Features::empty(),
        ToneMap::Neutral => Features::NEUTRAL_TONE_MAP,
        ToneMap::Aces => Features::ACES_TONE_MAP,
    }
}

fn is_bounded(light: &SceneLight) -> bool {
    light.cone().is_some() || matches!(light.source, LightSource::Point { range: Some(_), .. })
}

fn light_features(lights: &[SceneLight], has_highlights: bool) -> Features {
    let mut features = Features::empty();
    features.set(Features::POINT_LIGHTS, lights.iter().any(|light| light.position().w != 0.0));
    features.set(Features::BOUNDED_LIGHTS, lights.iter().any(is_bounded));
    features.set(Features::FILL_SPECULAR, has_highlights && lights.iter().skip(1).any(|light| light.specular));
    features.set(Features::SECOND_LIGHT, lights.len() > 1);
    features.set(Features::THIRD_LIGHT, lights.len() > 2);
    features.set(Features::MORE_LIGHTS, lights.len() > 3);
    features
}
