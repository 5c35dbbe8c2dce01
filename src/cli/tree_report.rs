//! What `frusta info` says of a model's animations, cameras, scenes, lights and variants.

use serde::Serialize;

use crate::scene::animation::TimeSpan;
use crate::scene::tree::{LightShape, TreeLens, TreeLight};
use crate::scene::{ModelCamera, Scene, World};
use crate::text::figure;

#[derive(Serialize)]
struct AnimationReport<'a> {
    name: &'a str,
    /// The time of the last keyframe, in seconds.
    duration: f64,
    /// That of the first, unless it is 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    start: Option<f64>,
}

impl AnimationReport<'_> {
    fn times(&self) -> String {
        let start = self.start.map_or(String::new(), |start| format!("{} to ", figure(start, 4)));
        format!("{start}{} s", figure(self.duration, 4))
    }
}

#[derive(Serialize)]
struct CameraReport {
    name: String,
    projection: &'static str,
    fov: Option<f64>,
    height: Option<f64>,
    aspect: Option<f64>,
    near: f64,
    far: Option<f64>,
}

#[derive(Serialize)]
struct SceneReport<'a> {
    name: &'a str,
    default: bool,
}

#[derive(Serialize)]
struct LightReport<'a> {
    name: &'a str,
    kind: &'static str,
    intensity: f32,
}

#[derive(Default, Serialize)]
pub struct TreeReport<'a> {
    animations: Vec<AnimationReport<'a>>,
    cameras: Vec<CameraReport>,
    scenes: Vec<SceneReport<'a>>,
    lights: Vec<LightReport<'a>>,
    variants: Vec<&'a str>,
}

impl<'a> TreeReport<'a> {
    pub fn of(scene: &'a Scene, world: &World) -> Self {
        let mut report = Self { cameras: world.cameras.iter().map(camera_report).collect(), ..Self::default() };
        for &tree in scene.catalogue().trees() {
            for clip in &tree.clips {
                let TimeSpan { start, end } = TimeSpan::of(std::slice::from_ref(clip));
                report.animations.push(AnimationReport {
                    name: &clip.name,
                    duration: end,
                    start: (start > 0.0).then_some(start),
                });
            }
            for (index, scene) in tree.scenes.iter().enumerate() {
                report.scenes.push(SceneReport { name: &scene.name, default: index == tree.default_scene });
            }
            report.lights.extend(tree.nodes.iter().filter_map(|node| node.light.as_ref()).map(light_report));
            report.variants.extend(tree.variants.iter().map(|variant| variant.name.as_str()));
        }
        report
    }

    /// For the text form: only the kinds that the model has, with each item under its number.
    pub fn rows(&self) -> Vec<(&'static str, String)> {
        let mut rows = Vec::new();
        add_rows(&mut rows, "animations", self.animations.iter().map(|clip| (clip.name, clip.times())));
        add_rows(&mut rows, "cameras", self.cameras.iter().map(|camera| (&*camera.name, camera.projection.into())));
        if self.scenes.len() > 1 {
            let note = |scene: &SceneReport<'_>| if scene.default { "default" } else { "" }.to_owned();
            add_rows(&mut rows, "scenes", self.scenes.iter().map(|scene| (scene.name, note(scene))));
        }
        add_rows(&mut rows, "lights", self.lights.iter().map(|light| (light.name, light.kind.into())));
        add_rows(&mut rows, "variants", self.variants.iter().map(|&name| (name, String::new())));
        rows
    }
}

/// `items` gives each one's name, and a note on it.
fn add_rows<'a>(
    rows: &mut Vec<(&'static str, String)>,
    heading: &'static str,
    items: impl Iterator<Item = (&'a str, String)>,
) {
    for (number, (name, note)) in (1..).zip(items) {
        let name = if name.is_empty() { "unnamed" } else { name };
        let note = if note.is_empty() { note } else { format!(" ({note})") };
        rows.push((if number == 1 { heading } else { "" }, format!("{number}. {name}{note}")));
    }
}

fn camera_report(placed: &ModelCamera) -> CameraReport {
    let camera = &placed.camera;
    let (projection, fov, height, aspect) = match camera.lens {
        TreeLens::Perspective { fov, aspect } => ("perspective", Some(fov), None, aspect),
        TreeLens::Orthographic { width, height } => ("orthographic", None, Some(height), Some(width / height)),
    };
    CameraReport { name: placed.name().to_owned(), projection, fov, height, aspect, near: camera.near, far: camera.far }
}

fn light_report(light: &TreeLight) -> LightReport<'_> {
    let kind = match light.shape {
        LightShape::Directional => "directional",
        LightShape::Point => "point",
        LightShape::Spot { .. } => "spot",
    };
    LightReport { name: &light.name, kind, intensity: light.intensity }
}
