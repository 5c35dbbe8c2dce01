//! The released library, named as a user's program names it. Things may be added, but no line here may have to change.
//!
//! Most of these tests have passed once they compile.

use std::error::Error;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::io::Cursor;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::str::FromStr;

use frusta::glam::{DMat4, DVec3};
use frusta::{
    AlphaMode, Background, Bounds, CameraMatrices, CameraSettings, Colour, ColourSpace, Cull, DepthBuffer, DepthMap,
    DepthRange, Environment, Filter, Fit, Highlight, IdMap, Image, Interpolation, Layout, Light, Lighting, LoadError,
    Loaded, MeshArrays, NormalMap, PartInfo, Picture, Projection, RenderError, Renderer, Scene, Selector, SettingError,
    Settings, Shading, StandardView, Stereo, ToneMap, Transform, UpAxis, Warning, WriteError,
};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::json;

use crate::support::*;

/// Compiles only if each type has all the bounds.
macro_rules! assert_implements {
    ($($type:ty),+ => $($bounds:tt)+) => {{
        fn check<T: $($bounds)+>() {}
        $(check::<$type>();)+
    }};
}

/// Compiles only if each field is public and has exactly this type.
macro_rules! assert_fields {
    ($owner:ty { $($field:ident: $type:ty),+ $(,)? }) => {
        $(let _: fn(&mut $owner) -> *mut $type = |owner| &raw mut owner.$field;)+
    };
}

/// Holds each variant to its number under `as`, and to its name in serde.
macro_rules! assert_variants {
    ($type:ident { $($variant:ident = $number:literal $name:literal,)+ }) => {
        assert_implements!($type => Copy + Debug + Eq + Hash + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
        $(
            assert_eq!($type::$variant as isize, $number, "{}", $name);
            assert_eq!(json!($type::$variant), $name);
            assert_eq!(serde_json::from_value::<$type>(json!($name)).unwrap(), $type::$variant);
        )+
    };
}

#[test]
fn the_types_keep_their_traits() {
    assert_implements!(Background, Bounds, Colour, Light, Transform => Copy);
    assert_implements!(Colour => Eq + FromStr<Err = String> + TryFrom<String, Error = String>);
    assert_implements!(Background => FromStr<Err = String> + TryFrom<String, Error = String>);
    assert_implements!(String => From<Colour> + From<Background>);
    assert_implements!(Bounds => Serialize);
    assert_implements!(Background, CameraSettings, Colour, Light, Picture, Transform => Serialize + DeserializeOwned);
    assert_implements!(Background, CameraSettings, Light, Loaded, Picture, Scene, Settings, Transform => Default);
    assert_implements!(Cull, DepthBuffer, DepthRange, Layout, Lighting, Projection, Shading, UpAxis => Default);
    assert_implements!(
        Background, Bounds, CameraSettings, Colour, DepthMap, Image, Light, LoadError, Picture, RenderError,
        SettingError, Settings, Transform, Warning
        => Clone + Debug + PartialEq + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static
    );
    assert_implements!(Loaded, Scene => Clone + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static);
    assert_implements!(Renderer, WriteError => Debug + Send + Sync + Unpin + 'static);
    assert_implements!(LoadError, RenderError, SettingError, WriteError => Error);
    assert_implements!(Warning => Display);
    assert_implements!(RenderError => From<SettingError> + From<LoadError>);
    assert_implements!(
        CameraMatrices, Environment, IdMap, MeshArrays, NormalMap, PartInfo, Selector
        => Clone + Debug + PartialEq + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static
    );
    assert_implements!(CameraMatrices => Copy);
    assert_implements!(Filter, Fit, Interpolation, MeshArrays => Default);
    assert_implements!(AlphaMode => Ord);
    assert_implements!(PartInfo => Eq + Serialize);
    assert_implements!(Environment => Eq + Hash + Serialize + DeserializeOwned + From<PathBuf> + Into<PathBuf>);
    assert_implements!(Selector => Eq + Display + FromStr + From<&'static str> + Serialize + DeserializeOwned);
}

#[test]
fn the_structs_keep_their_fields() {
    assert_fields!(Loaded { scene: Scene, settings: Settings, warnings: Vec<Warning>, hints: Vec<Warning>, });
    assert_fields!(LoadError { file: PathBuf, line: Option<usize>, message: String, });
    assert_fields!(Warning { file: PathBuf, line: usize, message: String, count: usize });
    assert_fields!(WriteError { path: PathBuf, cause: std::io::Error });
    assert_fields!(Transform { translate: DVec3, rotate: DVec3, scale: DVec3 });
    assert_fields!(Settings {
        size: [u32; 2],
        camera: CameraSettings,
        panes: Vec<CameraSettings>,
        transform: Transform,
        picture: Picture,
        lights: Vec<Light>,
    });
    assert_fields!(CameraSettings {
        eye: Option<DVec3>,
        target: Option<DVec3>,
        up: Option<DVec3>,
        view: Option<StandardView>,
        azimuth: Option<f64>,
        elevation: Option<f64>,
        roll: Option<f64>,
        distance: Option<f64>,
        up_axis: Option<UpAxis>,
        projection: Option<Projection>,
        fov: Option<f64>,
        near: Option<f64>,
        far: Option<f64>,
        height: Option<f64>,
        oblique_angle: Option<f64>,
        frustum: Option<[f64; 4]>,
        intrinsics: Option<[f64; 4]>,
        stereo: Option<Stereo>,
        eye_separation: Option<f64>,
        convergence: Option<f64>,
        camera: Option<Selector>,
        fit: Option<Fit>,
        oblique_scale: Option<f64>,
        view_matrix: Option<DMat4>,
        projection_matrix: Option<DMat4>,
    });
    assert_fields!(Picture {
        shading: Shading,
        wireframe: bool,
        edges: bool,
        cull: Cull,
        samples: u32,
        background: Background,
        grid: bool,
        axes: bool,
        vanishing: bool,
        layout: Layout,
        lighting: Lighting,
        occlusion: bool,
        section: Option<[f64; 4]>,
        highlight: Vec<Highlight>,
        depth_range: DepthRange,
        depth_buffer: DepthBuffer,
        two_sided: bool,
        tone_map: Option<ToneMap>,
        exposure: f64,
        environment: Option<Environment>,
        environment_rotation: f64,
        environment_intensity: f64,
        skybox: bool,
        shadows: bool,
        shadow_bias: f64,
        ground: bool,
        supersample: u32,
        texture: Option<PathBuf>,
        filter: Option<Filter>,
        alpha: Option<AlphaMode>,
        colour_space: Option<ColourSpace>,
        point_size: Option<f64>,
        line_width: Option<f64>,
        time: Option<f64>,
        animation: Option<Selector>,
        model_scene: Option<Selector>,
        variant: Option<Selector>,
        interpolation: Interpolation,
    });
    assert_fields!(Light {
        direction: Option<DVec3>,
        position: Option<DVec3>,
        colour: Colour,
        intensity: f64,
        follow_camera: bool,
        specular: bool,
        aim: Option<DVec3>,
        cone: f64,
        inner_cone: Option<f64>,
        shadow: bool,
        softness: f64,
    });
    assert_fields!(PartInfo { name: String, object: Option<String>, triangles: usize, });
    assert_fields!(CameraMatrices {
        world_from_view: DMat4,
        view_from_world: DMat4,
        clip_from_view: DMat4,
        window_from_ndc: DMat4,
        near: f64,
        far: f64,
    });
    assert_fields!(MeshArrays {
        name: String,
        positions: Vec<[f64; 3]>,
        triangles: Vec<[u32; 3]>,
        normals: Vec<[f32; 3]>,
        uvs: Vec<[f32; 2]>,
        colours: Vec<[u8; 3]>,
    });
    // Users can write these two out in full, so they can never gain a field.
    let _: fn(DVec3, DVec3) -> Bounds = |min, max| Bounds { min, max };
    let _: fn([u8; 3]) -> Colour = Colour;
}

#[test]
fn the_enums_keep_their_variants_numbers_and_names() {
    assert_variants!(Projection {
        Perspective = 0 "perspective",
        Orthographic = 1 "orthographic",
        Cavalier = 2 "cavalier",
        Cabinet = 3 "cabinet",
        OnePoint = 4 "one-point",
        TwoPoint = 5 "two-point",
    });
    assert_variants!(StandardView {
        Front = 0 "front",
        Back = 1 "back",
        Left = 2 "left",
        Right = 3 "right",
        Top = 4 "top",
        Bottom = 5 "bottom",
        Iso = 6 "iso",
    });
    assert_variants!(UpAxis { Y = 0 "y", Z = 1 "z", });
    assert_variants!(Stereo { Anaglyph = 0 "anaglyph", SideBySide = 1 "side-by-side", });
    assert_variants!(DepthRange { OpenGl = 0 "opengl", WebGpu = 1 "webgpu", Reversed = 2 "reversed", });
    assert_variants!(DepthBuffer {
        Bits16 = 0 "16",
        Bits24 = 1 "24",
        Float = 2 "float",
        Bits16Reversed = 3 "16-reversed",
        Bits24Reversed = 4 "24-reversed",
        FloatReversed = 5 "float-reversed",
    });
    assert_variants!(Shading {
        Phong = 0 "phong",
        Flat = 1 "flat",
        Unlit = 2 "unlit",
        Normals = 3 "normals",
        Depth = 4 "depth",
        Checker = 5 "checker",
        Lit = 6 "lit",
        Pbr = 7 "pbr",
        Gouraud = 8 "gouraud",
        Overdraw = 9 "overdraw",
        MipLevel = 10 "mip-level",
    });
    assert_variants!(AlphaMode { Opaque = 0 "opaque", Cutout = 1 "cutout", Blend = 2 "blend", });
    assert_variants!(ColourSpace { Srgb = 0 "srgb", Linear = 1 "linear", });
    assert_variants!(Filter { Linear = 0 "linear", Nearest = 1 "nearest", });
    assert_variants!(Fit { Bulk = 0 "bulk", All = 1 "all", });
    assert_variants!(Interpolation { Perspective = 0 "perspective", Affine = 1 "affine", });
    assert_variants!(ToneMap { None = 0 "none", Neutral = 1 "neutral", Aces = 2 "aces", });
    let environments = [Environment::None, Environment::Studio, Environment::File("a.hdr".into())];
    assert_eq!(json!(environments), json!(["none", "studio", "a.hdr"]));
    assert_eq!(json!([Selector::Number(2), Selector::Name("Walk".to_owned())]), json!([2, "Walk"]));
    let _: fn(LoadError) -> RenderError = RenderError::Load;
    assert_variants!(Cull { None = 0 "none", Back = 1 "back", Front = 2 "front", });
    assert_variants!(Layout { Single = 0 "single", Quad = 1 "quad", });
    assert_variants!(Highlight {
        Boundary = 0 "boundary",
        NonManifold = 1 "non-manifold",
        BackFaces = 2 "back-faces",
        Normals = 3 "normals",
    });
    assert_variants!(Lighting {
        Studio = 0 "studio",
        Headlight = 1 "headlight",
        Sun = 2 "sun",
        Raking = 3 "raking",
        Soft = 4 "soft",
    });
    let _: fn(Colour) -> Background = Background::Solid;
    let _: Background = Background::Transparent;
    let _: fn(SettingError) -> RenderError = RenderError::Setting;
    let _: fn(String) -> RenderError = RenderError::Device;
    let _: [RenderError; 3] = [RenderError::NoAdapter, RenderError::OutOfMemory, RenderError::DeviceLost];
}

#[test]
#[allow(clippy::type_complexity)]
fn the_functions_keep_their_signatures() {
    use frusta::{tobj, wgpu};

    let _: fn() -> ExitCode = frusta::cli::main;
    let _: fn(PathBuf) -> Result<Loaded, LoadError> = frusta::load;
    let _: fn(Cursor<Vec<u8>>, PathBuf) -> Result<Loaded, LoadError> = frusta::load_from;
    let _: fn(&[tobj::Model], &[tobj::Material], PathBuf) -> Result<Loaded, LoadError> = Scene::from_tobj;
    let _: fn(&Scene) -> Option<Bounds> = Scene::bounds;
    let _: fn(&mut Scene, Scene) = Scene::append;
    let _: fn(&Bounds) -> DVec3 = Bounds::centre;
    let _: fn(&Bounds) -> DVec3 = Bounds::size;

    let _: fn() -> Result<Renderer, RenderError> = Renderer::new;
    let _: fn(&wgpu::Device, &wgpu::Queue) -> Renderer = Renderer::with_device;
    let _: fn(&Renderer) -> String = Renderer::device_name;
    let _: fn(&mut Renderer, &Scene, &Settings) -> Result<Image, RenderError> = Renderer::render;
    let _: fn(&mut Renderer, &Scene, &Settings) -> Result<DepthMap, RenderError> = Renderer::render_depth;
    let _: fn(&mut Renderer, &Scene, &Settings, &wgpu::Texture) -> Result<(), RenderError> = Renderer::draw;

    let _: fn(&Image) -> [u32; 2] = Image::size;
    let _: fn(&Image, u32, u32) -> [u8; 4] = Image::pixel;
    let _: fn(&Image) -> &[u8] = Image::rgba;
    let _: fn(&Image, PathBuf) -> Result<(), WriteError> = Image::save;
    let _: fn(&DepthMap) -> [u32; 2] = DepthMap::size;
    let _: fn(&DepthMap, u32, u32) -> f32 = DepthMap::at;
    let _: fn(&DepthMap) -> &[f32] = DepthMap::distances;
    let _: fn(&DepthMap, PathBuf) -> Result<(), WriteError> = DepthMap::save;

    let _: fn(&Scene) -> Vec<PartInfo> = Scene::parts;
    let _: fn(MeshArrays) -> Result<Scene, LoadError> = Scene::from_arrays;
    let _: fn(&[[f32; 3]], &[[u32; 3]]) -> MeshArrays = MeshArrays::new;
    let _: fn(&[[f64; 3]], &[[u32; 3]]) -> MeshArrays = MeshArrays::new;
    let _: fn(&Scene, &Settings) -> Result<CameraMatrices, SettingError> = CameraMatrices::new;
    let _: fn(&mut Renderer, &Scene, &Settings) -> Result<NormalMap, RenderError> = Renderer::render_normals;
    let _: fn(&mut Renderer, &Scene, &Settings) -> Result<IdMap, RenderError> = Renderer::render_ids;
    let _: fn(&mut Renderer) -> Vec<Warning> = Renderer::take_warnings;
    let _: fn(&NormalMap) -> [u32; 2] = NormalMap::size;
    let _: fn(&NormalMap, u32, u32) -> [f32; 3] = NormalMap::at;
    let _: fn(&NormalMap) -> &[[f32; 3]] = NormalMap::normals;
    let _: fn(&NormalMap, PathBuf) -> Result<(), WriteError> = NormalMap::save;
    let _: fn(&IdMap) -> [u32; 2] = IdMap::size;
    let _: fn(&IdMap, u32, u32) -> u32 = IdMap::at;
    let _: fn(&IdMap) -> &[u32] = IdMap::ids;
    let _: fn(&IdMap, PathBuf) -> Result<(), WriteError> = IdMap::save;
    assert_eq!(IdMap::CAP, u32::MAX);
}

/// The arguments are as general as they were: any path, and a reader that borrows and cannot seek.
#[test]
fn paths_and_readers_may_be_of_any_kind() {
    fn read_and_save(reader: impl std::io::Read + Send, paths: [impl AsRef<Path>; 5]) -> Result<(), Box<dyn Error>> {
        let [name, file, other, picture, depth] = paths;
        let mut loaded = frusta::load_from(reader, name)?;
        loaded.scene.append(frusta::load(file)?.scene);
        let _unused = || Scene::from_tobj(&[], &[], other);
        loaded.settings.size = [8, 6];
        let mut renderer = Renderer::new()?;
        renderer.render(&loaded.scene, &loaded.settings)?.save(picture)?;
        renderer.render_depth(&loaded.scene, &loaded.settings)?.save(depth)?;
        Ok(())
    }
    let folder = Folder::with(SQUARE);
    let paths = ["piped.obj", "m.obj", "m.obj", "out.png", "out.npy"].map(|name| folder.path(name));
    read_and_save(TRIANGLE.as_bytes(), paths).unwrap();
    assert_eq!(folder.image("out.png").dimensions(), (8, 6));
    assert!(folder.read("out.npy").starts_with(b"\x93NUMPY"));
}

/// The default shading is left out: it is the best that each release has.
#[test]
fn the_defaults_keep_their_values_and_their_names_in_serde() {
    let settings = Settings::default();
    assert_eq!(settings.size, [1280, 720]);
    assert!(settings.panes.is_empty() && settings.lights.is_empty());
    assert_eq!(Projection::default(), Projection::Perspective);
    assert_eq!(UpAxis::default(), UpAxis::Y);
    let picture = json!({
        "wireframe": false, "edges": false, "cull": "none", "samples": 4, "background": "2a2e36", "grid": false,
        "axes": false, "vanishing": false, "layout": "single", "lighting": "studio", "occlusion": false,
        "section": null, "highlight": [], "depth-range": "webgpu", "depth-buffer": "float-reversed",
        "two-sided": false, "exposure": 0.0, "environment-rotation": 0.0, "environment-intensity": 1.0,
        "skybox": false, "shadows": false, "shadow-bias": 1.0, "ground": false, "supersample": 1,
        "interpolation": "perspective",
    });
    let light = json!({
        "direction": null, "position": null, "colour": "ffffff", "intensity": 1.0, "follow-camera": false,
        "specular": true, "cone": 30.0, "shadow": true, "softness": 1.5,
    });
    let transform = json!({ "translate": [0.0, 0.0, 0.0], "rotate": [0.0, 0.0, 0.0], "scale": [1.0, 1.0, 1.0] });
    for (found, released) in
        [(json!(settings.picture), picture), (json!(Light::default()), light), (json!(settings.transform), transform)]
    {
        for (key, value) in released.as_object().unwrap() {
            assert_eq!(found.get(key), Some(value), "{key}");
        }
    }
}
