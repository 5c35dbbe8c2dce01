//! The flags that several commands share, and laying them over a scene's own settings.

use std::path::{Path, PathBuf};

use clap::Args;
use clap::builder::TypedValueParser;
use glam::{DMat4, DVec3};

use super::outcome::Failure;
use super::pose_flags::PoseFlags;
use super::values::{self, choice, number, numbers, vector};
use crate::load::{self, Loaded, Loader, NodeEntry, Progress, inline_table};
use crate::scene::Scene;
use crate::settings::{
    AlphaMode, Background, CameraSettings, ColourSpace, Cull, Environment, Filter, Fit, Highlight, Interpolation,
    Layout, Light, Lighting, Selector, Settings, Shading, ToneMap, camera_over,
};
use crate::viewing::{Bounds, DepthBuffer, DepthRange, Projection, StandardView, Stereo, UpAxis};

/// Copies each flag that was given into the field of the same name.
macro_rules! lay_over {
    ($flags:expr => $settings:expr; optional: $($field:ident)+) => {
        $(if $flags.$field.is_some() {
            $settings.$field.clone_from(&$flags.$field);
        })+
    };
    ($flags:expr => $settings:expr; $($field:ident)+) => { $($settings.$field = $flags.$field.unwrap_or($settings.$field);)+ };
}

#[derive(Args, Clone, Debug, Default)]
#[command(next_help_heading = "Camera (what is left out is chosen to show the whole model)")]
pub struct CameraFlags {
    /// A camera of the model's own, by name or counting from 1; other camera flags change only what they name
    #[arg(long, value_name = "NAME|N")]
    camera: Option<Selector>,
    /// Where the camera is
    #[arg(long, value_name = "X,Y,Z", value_parser = vector, allow_hyphen_values = true)]
    eye: Option<DVec3>,
    /// What it looks at
    #[arg(long, value_name = "X,Y,Z", value_parser = vector, allow_hyphen_values = true)]
    target: Option<DVec3>,
    /// The direction that is up in the picture; --up z is --up-axis z
    #[arg(long, value_name = "X,Y,Z", value_parser = vector, allow_hyphen_values = true)]
    up: Option<DVec3>,
    /// A standard view; with Y up, front looks from +Z
    #[arg(long, value_parser = choice::<StandardView>())]
    view: Option<StandardView>,
    /// Angle around the up axis: 0 is the front, 90 the right
    #[arg(long, value_name = "DEGREES", value_parser = number, allow_hyphen_values = true)]
    azimuth: Option<f64>,
    /// Angle above the horizon
    #[arg(long, value_name = "DEGREES", value_parser = number, allow_hyphen_values = true)]
    elevation: Option<f64>,
    /// The camera's turn about its line of sight, anticlockwise
    #[arg(long, value_name = "DEGREES", value_parser = number, allow_hyphen_values = true)]
    roll: Option<f64>,
    /// From the eye to the target
    #[arg(long, value_parser = number, allow_hyphen_values = true)]
    distance: Option<f64>,
    /// Frame the bulk of the model, or also the strays far from it [default: bulk]
    #[arg(long, value_name = "WHAT", value_parser = choice::<Fit>())]
    fit: Option<Fit>,
    /// The model's up direction; auto is z for STL [default: y, but auto in the window and the terminal]
    #[arg(long, value_name = "AXIS", value_parser = choice::<UpAxis>(), allow_hyphen_values = true)]
    up_axis: Option<UpAxis>,
    /// The kind of projection
    #[arg(long, value_name = "KIND", value_parser = choice::<Projection>())]
    projection: Option<Projection>,
    /// Vertical field of view [default: 35, or up to 75 to see the model from a given --eye]
    #[arg(long, value_name = "DEGREES", value_parser = number, allow_hyphen_values = true)]
    fov: Option<f64>,
    /// Distance of the near plane, along the view direction
    #[arg(long, value_parser = number, allow_hyphen_values = true)]
    near: Option<f64>,
    /// Distance of the far plane
    #[arg(long, value_parser = number, allow_hyphen_values = true)]
    far: Option<f64>,
    /// World height of the view in parallel projections
    #[arg(long, value_parser = number, allow_hyphen_values = true)]
    height: Option<f64>,
    /// Direction in which depth recedes in oblique projections [default: 45]
    #[arg(long, value_name = "DEGREES", value_parser = number, allow_hyphen_values = true)]
    oblique_angle: Option<f64>,
    /// Length at which a receding unit is drawn [default: 1 for cavalier, 0.5 for cabinet]
    #[arg(long, value_name = "FACTOR", value_parser = number, allow_hyphen_values = true)]
    oblique_scale: Option<f64>,
    /// Off-axis window on the near plane (at distance 1, without --near)
    #[arg(long, value_name = "L,R,B,T", value_parser = numbers::<4>, allow_hyphen_values = true)]
    frustum: Option<[f64; 4]>,
    /// Pinhole camera as in OpenCV: the top left pixel's centre is 0,0
    #[arg(long, value_name = "FX,FY,CX,CY", value_parser = numbers::<4>, allow_hyphen_values = true)]
    intrinsics: Option<[f64; 4]>,
    /// World to view: 16 numbers row by row, or as glm, glam, NumPy, three.js or a debugger prints them
    #[arg(long, value_name = "MATRIX", value_parser = values::matrix, allow_hyphen_values = true)]
    view_matrix: Option<DMat4>,
    /// View to clip, written likewise, in the convention of --depth-range
    #[arg(long, value_name = "MATRIX", value_parser = values::matrix, allow_hyphen_values = true)]
    projection_matrix: Option<DMat4>,
    /// A picture for each eye
    #[arg(long, value_name = "KIND", value_parser = choice::<Stereo>())]
    stereo: Option<Stereo>,
    /// Gap between the eyes [default: a thirtieth of the convergence]
    #[arg(long, value_name = "GAP", value_parser = number, allow_hyphen_values = true)]
    eye_separation: Option<f64>,
    /// Distance at which the eyes' pictures agree [default: the target's]
    #[arg(long, value_name = "DISTANCE", value_parser = number, allow_hyphen_values = true)]
    convergence: Option<f64>,
    /// One viewport, or top, front, right and the camera
    #[arg(long, value_parser = choice::<Layout>())]
    layout: Option<Layout>,
    /// A camera in place of top, front and right in turn, as in 'view="left", height=2'
    #[arg(long, value_name = "KEYS", value_parser = inline_table::<CameraSettings>)]
    pane: Vec<CameraSettings>,
    /// Move the model
    #[arg(long, value_name = "X,Y,Z", value_parser = vector, allow_hyphen_values = true)]
    translate: Option<DVec3>,
    /// Rotate it, in degrees about X, then Y, then Z
    #[arg(long, value_name = "X,Y,Z", value_parser = vector, allow_hyphen_values = true)]
    rotate: Option<DVec3>,
    /// Scale it
    #[arg(long, value_name = "X,Y,Z", value_parser = values::scale, allow_hyphen_values = true)]
    scale: Option<DVec3>,
    /// Size of the picture in pixels (for term, in characters) [default: 1280x720]
    #[arg(long, value_name = "WxH", value_parser = values::size, allow_hyphen_values = true)]
    pub size: Option<[u32; 2]>,
}

#[derive(Args, Clone, Debug, Default)]
#[command(next_help_heading = "Picture (a switch also takes =false)")]
pub struct PictureFlags {
    /// What colours a surface
    #[arg(long, value_parser = choice::<Shading>())]
    shading: Option<Shading>,
    /// How UVs, colours and normals vary across a triangle; affine has no perspective correction
    #[arg(long, value_parser = choice::<Interpolation>())]
    interpolation: Option<Interpolation>,
    /// The colour texture for surfaces that have UVs and no texture
    #[arg(long, value_name = "FILE")]
    texture: Option<PathBuf>,
    /// How textures are read, in place of the file's own choice
    #[arg(long, value_parser = choice::<Filter>())]
    filter: Option<Filter>,
    /// What alpha does, in place of the file's or the guessed mode
    #[arg(long, value_name = "MODE", value_parser = choice::<AlphaMode>())]
    alpha: Option<AlphaMode>,
    /// Of MTL colours and glTF's vertex colours [default: srgb, but linear in glTF and where Blender wrote the file]
    #[arg(long, alias = "color-space", value_name = "SPACE", value_parser = choice::<ColourSpace>())]
    colour_space: Option<ColourSpace>,
    /// The width of points [default: 2 to 6, by their number]
    #[arg(long, value_name = "PIXELS", value_parser = number, allow_hyphen_values = true)]
    point_size: Option<f64>,
    /// The width of lines and edges [default: 1]
    #[arg(long, value_name = "PIXELS", value_parser = number, allow_hyphen_values = true)]
    line_width: Option<f64>,
    /// Draw the polygons' edges in place of surfaces
    #[arg(long, num_args = 0..=1, require_equals = true, default_missing_value = "true", hide_possible_values = true, value_name = "BOOL")]
    wireframe: Option<bool>,
    /// Draw the polygons' edges over surfaces
    #[arg(long, num_args = 0..=1, require_equals = true, default_missing_value = "true", hide_possible_values = true, value_name = "BOOL")]
    edges: Option<bool>,
    /// Which faces to leave out
    #[arg(long, value_name = "FACES", value_parser = choice::<Cull>())]
    cull: Option<Cull>,
    /// Draw single-sided materials from behind too
    #[arg(long, num_args = 0..=1, require_equals = true, default_missing_value = "true", hide_possible_values = true, value_name = "BOOL")]
    two_sided: Option<bool>,
    /// Samples in each pixel: 1 or 4 [default: 4]
    #[arg(long, value_name = "N")]
    samples: Option<u32>,
    /// RRGGBB, or transparent
    #[arg(long, value_name = "COLOUR")]
    background: Option<Background>,
    /// Draw a ground grid
    #[arg(long, num_args = 0..=1, require_equals = true, default_missing_value = "true", hide_possible_values = true, value_name = "BOOL")]
    pub grid: Option<bool>,
    /// Draw the axes in a corner
    #[arg(long, num_args = 0..=1, require_equals = true, default_missing_value = "true", hide_possible_values = true, value_name = "BOOL")]
    pub axes: Option<bool>,
    /// Draw the vanishing points and the horizon
    #[arg(long, num_args = 0..=1, require_equals = true, default_missing_value = "true", hide_possible_values = true, value_name = "BOOL")]
    vanishing: Option<bool>,
    /// Darken creases and corners (ambient occlusion)
    #[arg(long, num_args = 0..=1, require_equals = true, default_missing_value = "true", hide_possible_values = true, value_name = "BOOL")]
    occlusion: Option<bool>,
    /// How bright light is fitted to the display; neutral is Khronos PBR Neutral
    #[arg(long, value_name = "CURVE", value_parser = choice::<ToneMap>())]
    tone_map: Option<ToneMap>,
    /// Brighten or darken; each stop doubles the light
    #[arg(long, value_name = "STOPS", value_parser = number, allow_hyphen_values = true)]
    exposure: Option<f64>,
    /// Light from all around: an equirectangular .hdr or .exr, studio, or none [default: studio for PBR materials]
    #[arg(long, value_name = "FILE", value_parser = clap::builder::PathBufValueParser::new().map(Environment::from))]
    environment: Option<Environment>,
    /// Turn the environment about the up axis
    #[arg(long, value_name = "DEGREES", value_parser = number, allow_hyphen_values = true)]
    environment_rotation: Option<f64>,
    /// Scale its light
    #[arg(long, value_name = "FACTOR", value_parser = number, allow_hyphen_values = true)]
    environment_intensity: Option<f64>,
    /// Show the environment behind the model
    #[arg(long, num_args = 0..=1, require_equals = true, default_missing_value = "true", hide_possible_values = true, value_name = "BOOL")]
    skybox: Option<bool>,
    /// Let lights cast shadows
    #[arg(long, num_args = 0..=1, require_equals = true, default_missing_value = "true", hide_possible_values = true, value_name = "BOOL")]
    pub shadows: Option<bool>,
    /// Scale the offsets that keep surfaces from shadowing themselves; 0 shows acne
    #[arg(long, value_name = "FACTOR", value_parser = number, allow_hyphen_values = true)]
    shadow_bias: Option<f64>,
    /// Stand the model on an unseen floor that catches shadows
    #[arg(long, num_args = 0..=1, require_equals = true, default_missing_value = "true", hide_possible_values = true, value_name = "BOOL")]
    ground: Option<bool>,
    /// Average N by N pictures' worth of samples
    #[arg(long, value_name = "N")]
    supersample: Option<u32>,
    /// Ready-made lights
    #[arg(long, value_name = "PRESET", value_parser = choice::<Lighting>())]
    lighting: Option<Lighting>,
    /// A light of your own, as in 'direction=[1,2,3], intensity=0.8'; up to eight
    #[arg(long, value_name = "KEYS", value_parser = inline_table::<Light>)]
    light: Vec<Light>,
    /// Cut away the world where Ax + By + Cz is above D
    #[arg(long, value_name = "A,B,C,D", value_parser = numbers::<4>, allow_hyphen_values = true)]
    section: Option<[f64; 4]>,
    /// Mark these on the model
    #[arg(long, value_name = "WHAT", value_parser = choice::<Highlight>(), value_delimiter = ',')]
    highlight: Vec<Highlight>,
    /// The depth convention that trace and the inspector show [default: webgpu]
    #[arg(long, value_name = "RANGE", value_parser = choice::<DepthRange>())]
    depth_range: Option<DepthRange>,
    /// The depth buffer that the GPU uses [default: float-reversed]
    #[arg(long, value_name = "FORMAT", value_parser = choice::<DepthBuffer>())]
    depth_buffer: Option<DepthBuffer>,
}

#[derive(Args, Clone, Debug, Default)]
pub struct Flags {
    /// Make a warning a failure
    #[arg(long)]
    pub strict: bool,
    /// Hide the part, object or node of this name
    #[arg(long, value_name = "NAME")]
    hide: Vec<String>,
    /// Add a node as in a scene file, such as 'model="chair.obj", translate=[2,0,0]'
    #[arg(long, value_name = "KEYS", value_parser = inline_table::<NodeEntry>)]
    node: Vec<NodeEntry>,
    #[command(flatten)]
    pub camera: CameraFlags,
    #[command(flatten)]
    pub picture: PictureFlags,
    #[command(flatten)]
    pub pose: PoseFlags,
    /// Every scene that is opened with these flags shares it.
    #[arg(skip)]
    pub images: load::ImageCache,
}

impl CameraFlags {
    fn settings(&self) -> CameraSettings {
        macro_rules! same_names {
            ($($field:ident)+) => { CameraSettings { camera: self.camera.clone(), $($field: self.$field),+ } };
        }
        same_names!(eye target up view azimuth elevation roll distance fit up_axis projection fov near far height
            oblique_angle oblique_scale frustum intrinsics view_matrix projection_matrix stereo eye_separation convergence)
    }
}

impl Flags {
    /// Lays these flags over the settings of `scene`.
    pub fn apply(&self, settings: &mut Settings, scene: &Scene) {
        let Self { camera, picture, .. } = self;
        self.pose.apply(&mut settings.picture);
        lay_over!(camera => settings; size);
        lay_over!(camera => settings.transform; translate rotate scale);
        let fit = camera.fit.or(settings.camera.fit).unwrap_or_default();
        let mut stated = camera.settings();
        stated.resolve_up_axis(scene.conventions().up_axis);
        settings.camera.resolve_up_axis(scene.conventions().up_axis);
        let changes_more =
            CameraSettings { view_matrix: None, projection_matrix: None, ..stated.clone() } != Default::default();
        if changes_more && settings.camera.has_matrices() {
            // Taken apart, a scene's matrices can be changed one part at a time.
            let hull = scene.world(settings).tight_hull(fit);
            if let Ok(restated) = settings.matrix_check(&settings.camera, &hull).restated() {
                settings.camera = restated;
            }
        }
        let centre = || Bounds::around(scene.world(settings).tight_hull(fit)).centre();
        settings.camera = camera_over(&stated, &settings.camera, centre);
        lay_over!(camera => settings.picture; layout);
        // These two contradict each other, so the one that a flag asks for puts out the scene's other.
        if picture.wireframe == Some(true) {
            settings.picture.edges = false;
        }
        if picture.edges == Some(true) {
            settings.picture.wireframe = false;
        }
        lay_over!(picture => settings.picture; shading wireframe edges cull samples background grid axes vanishing
            occlusion lighting two_sided interpolation depth_range depth_buffer);
        lay_over!(picture => settings.picture; optional: section texture filter alpha colour_space point_size line_width
            tone_map);
        lay_over!(picture => settings.picture; exposure environment_rotation environment_intensity skybox shadows ground
            shadow_bias supersample);
        lay_over!(picture => settings.picture; optional: environment);
        if !picture.highlight.is_empty() {
            settings.picture.highlight.clone_from(&picture.highlight);
        }
        if !picture.light.is_empty() || picture.lighting.is_some() {
            settings.lights.clone_from(&picture.light);
        }
        if !camera.pane.is_empty() {
            settings.panes.clone_from(&camera.pane);
        }
    }

    /// Finds the mistakes that need no model, before any time is spent on one.
    pub fn check(&self, paths: &[PathBuf]) -> Result<(), Failure> {
        let mut settings = Settings::default();
        if paths.iter().any(|path| load::is_scene_file(path)) {
            // A scene may supply what these flags lack, such as the --stereo for a --convergence.
            if self.camera.convergence.is_some() || self.camera.eye_separation.is_some() {
                settings.camera.stereo = Some(Stereo::Anaglyph);
            }
            if self.camera.oblique_angle.is_some() || self.camera.oblique_scale.is_some() {
                settings.camera.projection = Some(Projection::Cavalier);
            }
        }
        self.apply(&mut settings, &Scene::default());
        self.node.iter().try_for_each(NodeEntry::validate)?;
        settings.validate()?;
        // Every input of a batch would fail for the same reason.
        if let Some(texture) = &self.picture.texture {
            self.images.texture(texture)?;
        }
        if let Some(Environment::File(path)) = &self.picture.environment {
            self.images.environment(path)?;
        }
        Ok(())
    }

    /// Whether `--node` names something to draw, so that no path is needed.
    pub fn has_nodes(&self) -> bool {
        !self.node.is_empty()
    }

    /// These flags without `--node` and `--hide`, which belong to the files that they were given with.
    #[cfg(feature = "viewer")]
    pub fn for_other_files(&self) -> Self {
        Self { node: Vec::new(), hide: Vec::new(), ..self.clone() }
    }

    /// Opens files as one scene, with these flags laid over it. With nothing named, it is the sample.
    pub fn open(&self, paths: &[PathBuf], progress: &Progress) -> Result<Loaded, Failure> {
        let sample = [PathBuf::from(load::COURTYARD)];
        let mut loader = Loader::new(progress);
        let mut loaded = loader.open_together(if paths.is_empty() && !self.has_nodes() { &sample } else { paths })?;
        loader.add_nodes(&self.node, Path::new("--node"), &mut loaded);
        for name in loaded.scene.hide(&self.hide) {
            let message = format!("--hide: nothing is named \"{name}\"");
            let file = paths.first().unwrap_or(&sample[0]);
            loaded.warnings.push(load::Warning::new(load::WarningKind::NothingToHide, file, 0, message));
        }
        self.apply(&mut loaded.settings, &loaded.scene);
        // They are decoded on the thread that loads, so that the one that draws finds them ready.
        self.images.read(&loaded.settings.picture)?;
        if let Some(texture) = &loaded.settings.picture.texture {
            loaded.warnings.extend(load::check_texture(texture, &loaded.scene));
        }
        Ok(loaded)
    }

    /// Like [`Self::open`], for commands that have no use for a scene with nothing in it.
    pub fn open_to_draw(&self, paths: &[PathBuf]) -> Result<Loaded, Failure> {
        let loaded = self.open(paths, &Progress::default())?;
        if loaded.scene.nodes().iter().any(|node| node.asset().is_some()) {
            let world = loaded.scene.world(&loaded.settings);
            // Nothing is wrong with the file, so `--strict` lets these pass.
            super::outcome::warn(&load::check_checker(&loaded.settings.picture, &world), false)?;
            if let Some(warning) = world.matrix_warning(&loaded.settings) {
                super::outcome::say(format_args!("warning: {warning}"));
            }
            return Ok(loaded);
        }
        if let Some(warning) = loaded.warnings.first() {
            return Err(Failure::Fault(format!("{warning}; so there is nothing to draw")));
        }
        let source = paths.first().map_or(Path::new("--node"), PathBuf::as_path);
        Err(Failure::Fault(format!("{}: the scene has no models", source.display())))
    }
}
