//! The second camera, which looks at the first one and at the scene as each stage has it.

use glam::{DMat3, DVec2, DVec3, UVec2};

use super::fragments::ShadingVectors;
use super::sketch::Sketch;
use super::staging::Staging;
use super::{Pipeline, Step, Subject};
use crate::output::Srgba;
use crate::render::{DrawOptions, LocalSpace, Overlay, ViewContext, ViewEnvironment, Warp};
use crate::scene::Hit;
use crate::scene::SceneLight;
use crate::settings::{Cull, Lighting, Picture, Shading};
use crate::viewing::clip::clip_segment;
use crate::viewing::{Bounds, Camera, Lens, Projection, Ray, UpAxis, View};

/// As shaders/mesh.wgsl tints them, for legends.
pub const OUTSIDE_COLOUR: Srgba = Srgba::hex(0xd9625c);
pub const BACK_COLOUR: Srgba = Srgba::hex(0x5f8fd9);

const AZIMUTH: f64 = 44.0;
const ELEVATION: f64 = 20.0;
/// How far around the canonical box the geometry is drawn, in halves of the picture's height.
const BOX_REACH: f64 = 1.45;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Observer {
    pub camera: Camera,
    /// On the timeline of steps.
    pub moment: f64,
    pub tint_outside: bool,
    pub tint_back: bool,
    /// Draws the box of each thing that occlusion culling removes.
    pub box_occluded: bool,
    /// For a small viewport: the model is drawn larger, with fewer labels over it.
    pub close_up: bool,
    heading: f64,
    vectors: Option<ShadingVectors>,
}

impl Observer {
    /// Stands to the side of `inspected`.
    pub fn new(inspected: &Camera, step: Step) -> Self {
        let camera = Camera {
            eye: UpAxis::Y.orientation(AZIMUTH, ELEVATION) * DVec3::Z * 8.0,
            target: DVec3::ZERO,
            up: DVec3::Y,
            up_axis: UpAxis::Y,
            projection: Projection::Perspective,
            lens: Lens::Plain,
            fov: 18.5,
            near: None,
            far: None,
            stereo: None,
            ..*inspected
        };
        Self {
            camera,
            moment: step.moment(),
            tint_outside: true,
            tint_back: true,
            box_occluded: false,
            close_up: false,
            heading: inspected.angles().0,
            vectors: None,
        }
    }

    /// The same observer, of the world: that is where fragments are lit, and only there are the angles true.
    pub fn of_shading(self, vectors: Option<ShadingVectors>) -> Self {
        Self { moment: Step::World.moment(), vectors, ..self }
    }

    pub fn view(&self, size: UVec2) -> View {
        self.camera.view(size, &Bounds { min: DVec3::splat(-40.0), max: DVec3::splat(40.0) }.corners())
    }

    /// How the observer draws the model: whole, from both sides, and with a depth buffer that can be trusted.
    pub fn picture(inspected: &Picture) -> Picture {
        let depends_on_camera = matches!(inspected.shading, Shading::Depth | Shading::Overdraw | Shading::MipLevel);
        let shading = if depends_on_camera { Shading::Lit } else { inspected.shading };
        let Picture { wireframe, edges, samples, background, section, point_size, line_width, .. } = *inspected;
        Picture {
            shading,
            wireframe,
            edges,
            samples,
            background,
            section,
            point_size,
            line_width,
            cull: Cull::None,
            two_sided: true,
            tone_map: inspected.tone_map,
            exposure: inspected.exposure,
            texture: inspected.texture.clone(),
            filter: inspected.filter,
            alpha: inspected.alpha,
            colour_space: inspected.colour_space,
            ..Picture::default()
        }
    }

    fn staging<'a>(&self, pipeline: &'a Pipeline<'a>, size: UVec2) -> Staging<'a> {
        let observer_basis = DMat3::from_quat(UpAxis::Y.orientation(AZIMUTH, ELEVATION));
        Staging {
            pipeline,
            heading: self.heading,
            close_up: self.close_up,
            observer_basis,
            aspect: f64::from(size.x) / f64::from(size.y),
        }
    }

    /// What the observer sees at a pixel, even if the inspected camera does not.
    pub fn pick(&self, pipeline: &Pipeline<'_>, size: UVec2, pixel: DVec2) -> Option<Hit> {
        let ray = self.view(size).ray(pixel);
        let world_from_shown = self.staging(pipeline, size).shown_from_world(self.moment).inverse();
        let [start, end] = [ray.near, ray.far].map(|t| world_from_shown * ray.at(t).extend(1.0));
        // Only the stretch within the model's box is of interest, and there w is positive.
        let bounds = pipeline.world.bounds;
        let margin = bounds.radius() * 0.01;
        let sides = DVec3::AXES
            .map(|axis| [axis.extend(margin - axis.dot(bounds.min)), (-axis).extend(margin + axis.dot(bounds.max))]);
        let [origin, end] = clip_segment(sides.as_flattened(), start, end)?.map(|t| start.lerp(end, t).project());
        let world_ray = Ray { origin, direction: end - origin, near: 0.0, far: 1.0 };
        let overrides = pipeline.overrides();
        pipeline.world.cast(&world_ray, &Self::picture(pipeline.picture), &overrides)
    }

    /// `options` holds the result of [`Self::picture`].
    pub fn shot<'a>(
        &self,
        pipeline: &Pipeline<'a>,
        size: UVec2,
        options: DrawOptions<'a>,
        traced: Option<&Subject>,
    ) -> (ViewContext<'a>, Overlay) {
        let staging = self.staging(pipeline, size);
        let divided = (self.moment - Step::Clip.moment()).clamp(0.0, 1.0);
        let warp = Warp {
            stage_from_world: staging.shown_from_world(self.moment),
            inspected: pipeline.view,
            reach: (BOX_REACH / divided).min(1e4),
            tint_outside: self.tint_outside,
            tint_back: self.tint_back,
        };
        let view = self.view(size);
        let mut overlay = Overlay::new(&view, options.picture.depth_buffer.range(), options.pixel_ratio);
        if let Some(vectors) = &self.vectors {
            vectors.draw(&mut overlay, warp.stage_from_world);
        }
        let colour = Srgba::contrasting(options.picture.background.is_light());
        let mut sketch = Sketch::new(overlay, &staging, warp, self.moment, colour);
        if self.box_occluded {
            sketch.occluded_boxes();
        }
        let overlay = sketch.draw(traced);
        let place = |light| SceneLight::of(&light, view.world_from_view, &pipeline.world.bounds);
        let mut lights = Lighting::Studio.lights(UpAxis::Y).into_iter().map(place).collect();
        let environment = ViewEnvironment::of(pipeline.world, options.picture, options.images, UpAxis::Y, true);
        if let Some(environment) = &environment {
            environment.adjust(&mut lights);
        }
        let tone_map = pipeline.world.tone_map(options.picture);
        (
            ViewContext {
                world: pipeline.world,
                view,
                options,
                lights,
                environment,
                up: DVec3::Y,
                warp: Some(warp),
                tone_map,
                gpu_space: LocalSpace::for_view(pipeline.world, &pipeline.view),
            },
            overlay,
        )
    }
}
