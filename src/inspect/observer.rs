//! The second camera, which looks at the first one and at the scene as each stage has it.

use glam::{DMat4, DVec2, DVec3, DVec4, UVec2, dvec2, dvec3};

use super::steps::Staging;
use super::{Pipeline, PointTrace, Step, Subject};
use crate::output::Srgba;
use crate::render::{AXIS_COLOURS, AXIS_NAMES, DrawOptions, Overlay, Pen, ViewContext, Warp};
use crate::scene::Hit;
use crate::settings::{Cull, Lighting, Picture, Shading};
use crate::text::figure;
use crate::viewing::clip::{clip_polygon, clip_segment};
use crate::viewing::{Bounds, Camera, Lens, Projection, Ray, UpAxis};

pub const TRACE_COLOUR: Srgba = Srgba::hex(0xffd23f);
pub const CLIPPED_COLOUR: Srgba = Srgba::hex(0x3ddc97);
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
    heading: f64,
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
        Self { camera, moment: step.moment(), tint_outside: true, tint_back: true, heading: inspected.angles().0 }
    }

    pub fn view(&self, size: UVec2) -> crate::viewing::View {
        self.camera.view(size, &Bounds { min: DVec3::splat(-40.0), max: DVec3::splat(40.0) }.corners())
    }

    /// How the observer draws the model: whole, from both sides, and with a depth buffer that can be trusted.
    pub fn picture(inspected: &Picture) -> Picture {
        let shading = if inspected.shading == Shading::Depth { Shading::Phong } else { inspected.shading };
        let Picture { wireframe, edges, samples, background, section, .. } = *inspected;
        Picture { shading, wireframe, edges, samples, background, section, cull: Cull::None, ..Picture::default() }
    }

    fn staging<'a>(&self, pipeline: &'a Pipeline<'a>, size: UVec2) -> Staging<'a> {
        let observer_basis = glam::DMat3::from_quat(UpAxis::Y.orientation(AZIMUTH, ELEVATION));
        Staging { pipeline, heading: self.heading, observer_basis, aspect: f64::from(size.x) / f64::from(size.y) }
    }

    /// What the observer sees at a pixel, even if the inspected camera does not.
    pub fn pick(&self, pipeline: &Pipeline<'_>, size: UVec2, pixel: DVec2) -> Option<Hit> {
        let (ray, world_from_shown) =
            (self.view(size).ray(pixel), self.staging(pipeline, size).shown_from_world(self.moment).inverse());
        let [start, end] = [ray.near, ray.far].map(|t| world_from_shown * ray.at(t).extend(1.0));
        // Only the stretch within the model's box is of interest, and there w is positive.
        let (bounds, margin) = (pipeline.world.bounds, pipeline.world.bounds.radius() * 0.01);
        let sides = DVec3::AXES
            .map(|axis| [axis.extend(margin - axis.dot(bounds.min)), (-axis).extend(margin + axis.dot(bounds.max))]);
        let [origin, end] = clip_segment(sides.as_flattened(), start, end)?.map(|t| start.lerp(end, t).project());
        pipeline
            .world
            .cast(&Ray { origin, direction: end - origin, near: 0.0, far: 1.0 }, &Self::picture(pipeline.picture))
    }

    /// `look` holds the result of [`Self::picture`].
    pub fn shot<'a>(
        &self,
        pipeline: &Pipeline<'a>,
        size: UVec2,
        look: DrawOptions<'a>,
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
        let mut sketch = Sketch {
            overlay: Overlay::new(&view, look.picture.depth_buffer.range(), look.pixel_ratio),
            staging: &staging,
            warp: &warp,
            moment: self.moment,
            plain: Srgba::contrasting(look.picture.background.is_light()),
        };
        traced.inspect(|subject| sketch.trace(subject));
        sketch.frustum();
        sketch.axes();
        sketch.camera();
        let lights = Lighting::Studio.lights(UpAxis::Y);
        (
            ViewContext { world: pipeline.world, view, options: look, lights, up: DVec3::Y, warp: Some(warp) },
            sketch.overlay,
        )
    }
}

/// Draws world-space figures as they are at one moment.
struct Sketch<'a> {
    overlay: Overlay,
    staging: &'a Staging<'a>,
    warp: &'a Warp,
    moment: f64,
    plain: Srgba,
}

impl Sketch<'_> {
    /// Only what lies inside these has a positive w, so nothing wraps round through infinity.
    fn limits(&self) -> [DVec4; 6] {
        [DVec4::X, DVec4::Y, DVec4::Z, -DVec4::X, -DVec4::Y, -DVec4::Z]
            .map(|side| side + DVec4::W * self.warp.reach * 1.3)
    }

    fn warped(&self, point: DVec3) -> DVec4 {
        self.warp.stage_from_world * point.extend(1.0)
    }

    fn shown(&self, point: DVec3) -> Option<DVec3> {
        let point = self.warped(point);
        self.limits().iter().all(|limit| limit.dot(point) > 0.0).then(|| point.project())
    }

    fn line(&mut self, start: DVec3, end: DVec3, pen: Pen) {
        let (start, end) = (self.warped(start), self.warped(end));
        if let Some([from, to]) = clip_segment(&self.limits(), start, end) {
            self.overlay.line(start.lerp(end, from).project(), start.lerp(end, to).project(), pen);
        }
    }

    fn outline(&mut self, corners: &[DVec3], pen: Pen) {
        corners.iter().zip(corners.iter().cycle().skip(1)).for_each(|(&start, &end)| self.line(start, end, pen));
    }

    fn fill(&mut self, corners: &[DVec3], pen: Pen) {
        let warped: Vec<DVec4> = corners.iter().map(|&corner| self.warped(corner)).collect();
        self.overlay
            .fill(&clip_polygon(&self.limits(), &warped).into_iter().map(DVec4::project).collect::<Vec<_>>(), pen);
    }

    fn dot(&mut self, point: DVec3, ink: Srgba, diameter: f64) {
        if let Some(shown) = self.shown(point) {
            self.overlay.dot(shown, Srgba::contrasting(true), diameter + 3.0);
            self.overlay.dot(shown, ink, diameter);
        }
    }

    /// Beside a point of the observer's space, on the side away from the middle of the picture.
    fn label_shown(&mut self, shown: DVec3, text: impl Into<String>, ink: Srgba) {
        if let Some(pixel) = self.overlay.view.pixel_of(shown) {
            self.overlay.label(pixel, pixel - self.overlay.view.size.as_dvec2() / 2.0, text, ink);
        }
    }

    fn label(&mut self, point: DVec3, text: impl Into<String>, ink: Srgba) {
        if let Some(shown) = self.shown(point) {
            self.label_shown(shown, text, ink);
        }
    }

    fn on_frustum(&self, ndc: DVec2, distance: f64) -> DVec3 {
        let view = &self.warp.inspected;
        view.world_from_view.transform_point3(view.frustum.point_at(ndc, distance))
    }

    /// 1 at a step, falling to 0 halfway to its neighbours.
    fn presence(&self) -> f64 {
        1.0 - (self.moment - self.moment.round()).abs() * 2.0
    }

    fn frustum(&mut self) {
        const AROUND: [DVec2; 4] = [dvec2(-1.0, -1.0), dvec2(1.0, -1.0), dvec2(1.0, 1.0), dvec2(-1.0, 1.0)];
        // The camera belongs to the world, so it only appears as the model arrives there.
        let (ink, frustum) = (self.plain.faded(self.moment.min(1.0)), self.warp.inspected.frustum);
        let [near, far] = [frustum.near, frustum.far].map(|distance| AROUND.map(|ndc| self.on_frustum(ndc, distance)));
        self.fill(&far, Pen::new(ink.faded(0.025), 0.0));
        self.fill(&near, Pen::new(ink.faded(0.035), 0.0));
        self.outline(&near, Pen::new(ink, 2.0));
        self.outline(&far, Pen::new(ink.faded(0.6), 1.4));
        let fading = (Step::Ndc.moment() - self.moment).clamp(0.0, 1.0);
        for (index, ndc) in AROUND.into_iter().enumerate() {
            self.line(near[index], far[index], Pen::new(ink.faded(0.6), 1.4));
            self.line(self.on_frustum(ndc, 0.0), near[index], Pen::new(ink.faded(0.2 * fading), 1.0));
        }
        // Evenly spaced in distance, these rungs show how the divide crowds depth toward the far plane.
        for rung in 1..8 {
            let distance = frustum.near + (frustum.far - frustum.near) * f64::from(rung) / 8.0;
            let [a, b, _, c] = AROUND.map(|ndc| self.on_frustum(ndc, distance));
            [b, c].into_iter().for_each(|end| self.line(a, end, Pen::new(ink.faded(0.1), 1.0)));
        }
        if self.moment < 0.5 {
            return;
        }
        let (size, (at_near, at_far)) = (self.warp.inspected.size, self.staging.pipeline.picture.depth_range.ends());
        let texts = match Step::nearest(self.moment) {
            Step::Clip if !frustum.is_parallel() => [("near: w =", frustum.near), ("far: w =", frustum.far)],
            Step::Clip | Step::Ndc => [("near: z =", at_near), ("far: z =", at_far)],
            Step::Window => [("near: depth", at_near.max(0.0)), ("far: depth", at_far)],
            _ => [("near", frustum.near), ("far", frustum.far)],
        };
        for ((name, value), corner) in texts.into_iter().zip([near[1], far[1]]) {
            self.label(corner, format!("{name} {}", figure(value, 4)), ink);
        }
        match Step::nearest(self.moment) {
            Step::Ndc => [(near[0], "-1, -1"), (far[2], "1, 1")]
                .into_iter()
                .for_each(|(at, text)| self.label(at, text, ink.faded(0.7))),
            Step::Window => self.label(near[0], format!("0, {}", size.y), ink.faded(0.7)),
            _ => {}
        }
        if Step::nearest(self.moment) == Step::Window {
            self.label(near[3], "0, 0", ink.faded(0.7));
            self.label(near[2], format!("{}, 0", size.x), ink.faded(0.7));
        }
    }

    fn arrow(&mut self, start: DVec3, direction: DVec3, axis: usize, text: &str, strength: f64) {
        // It is shortened if that keeps its tip and name in the picture.
        let (view, margin) = (self.overlay.view, 20.0 * self.overlay.pixel_ratio);
        let fits = |pixel: DVec2| pixel.min(view.size.as_dvec2() - pixel).min_element() > margin;
        let mut ends = (5..=20).rev().map(|twentieths| start + direction * f64::from(twentieths) / 20.0);
        let end = ends.find(|&end| view.pixel_of(end).is_some_and(fits)).unwrap_or(start + direction);
        let ink = AXIS_COLOURS[axis].faded(strength);
        self.overlay.line(start, end, Pen::new(ink, 2.2));
        self.overlay.line(start, end, Pen::on_top(ink.faded(0.35), 2.2));
        let (Some(from), Some(tip)) = (self.overlay.view.pixel_of(start), self.overlay.view.pixel_of(end)) else {
            return;
        };
        let along = (tip - from).normalize_or_zero() * 8.0 * self.overlay.pixel_ratio;
        [0.45, -0.45]
            .into_iter()
            .for_each(|side| self.overlay.pixel_line(tip, tip - along + along.perp() * side, ink, 2.0));
        self.overlay.label(tip, along, text, ink);
    }

    /// The axes of the nearest step's own space.
    fn axes(&mut self) {
        let step = Step::nearest(self.moment);
        let shown_from_stage: DMat4 = match step {
            Step::Model | Step::World => self.warp.stage_from_world * self.staging.stage_from_world(step).inverse(),
            _ => self.staging.shown_from_stage(step),
        };
        let origin = shown_from_stage.w_axis.truncate();
        let in_reach = origin.length() < 2.2;
        let length = match step {
            Step::Model => 1.0,
            Step::World | Step::Window => 0.55,
            _ => 0.42,
        };
        let start = if in_reach { origin } else { dvec3(0.0, -0.6, 0.0) };
        for (axis, name) in AXIS_NAMES.into_iter().enumerate() {
            let name = if (step, axis) == (Step::Window, 2) { "depth" } else { name };
            let direction = shown_from_stage.col(axis).truncate().normalize_or_zero() * length;
            self.arrow(start, direction * if name == "depth" { 0.7 } else { 1.0 }, axis, name, self.presence());
        }
        if !in_reach {
            self.label_shown(start, "axes (the origin is far off)", self.plain.faded(0.7 * self.presence()));
        }
    }

    /// The eye, and in the world its body and its own three axes.
    fn camera(&mut self) {
        let view = self.warp.inspected;
        let Some(eye) = self.shown(view.eye()).filter(|_| (0.5..5.5).contains(&self.moment)) else { return };
        let axes = [0, 1, 2]
            .map(|axis| (self.warp.stage_from_world * view.world_from_view.col(axis)).truncate().normalize_or_zero());
        let strength = (Step::Shear.moment() - self.moment).clamp(0.0, 1.0);
        let body = Bounds { min: dvec3(-0.045, -0.035, 0.0), max: dvec3(0.045, 0.035, 0.13) }.corners();
        for edge in Bounds::edges() {
            let [start, end] =
                edge.map(|corner| eye + glam::DMat3::from_cols(axes[0], axes[1], axes[2]) * body[corner]);
            self.overlay.line(start, end, Pen::new(self.plain.faded(0.8 * strength), 1.3));
        }
        if Step::nearest(self.moment) == Step::World {
            for (axis, name) in ["right", "up", "back"].into_iter().enumerate() {
                self.arrow(eye, axes[axis] * 0.3, axis, name, self.presence());
            }
        }
        self.overlay.dot(eye, self.plain, 7.0);
        if let Some(pixel) = self.overlay.view.pixel_of(eye) {
            self.overlay.label(pixel, DVec2::Y, "eye", self.plain);
        }
    }

    fn trace(&mut self, subject: &Subject) {
        const MOST_DRAWN: usize = 4096;
        let world = |points: &[PointTrace]| points.iter().take(MOST_DRAWN).map(|point| point.world).collect::<Vec<_>>();
        match subject {
            Subject::Point(point) => {
                if let Some(ndc) = point.ndc.filter(|_| self.moment >= 0.5).map(DVec3::truncate) {
                    let on_picture = self.on_frustum(ndc, self.warp.inspected.frustum.near);
                    let start = if self.moment < 5.5 { self.on_frustum(ndc, 0.0) } else { on_picture };
                    self.line(start, point.world, Pen::new(TRACE_COLOUR, 1.5));
                    self.line(start, point.world, Pen::on_top(TRACE_COLOUR.faded(0.25), 1.5));
                    self.dot(on_picture, TRACE_COLOUR, 4.0);
                }
                self.dot(point.world, TRACE_COLOUR, 8.0);
                let stage = [0, 1, 2, 9, 9, 3, 4, 5][Step::nearest(self.moment) as usize];
                let values = point
                    .stages()
                    .get(stage)
                    .map(|stage| stage.1.iter().map(|&value| figure(value, 3)).collect::<Vec<_>>());
                values.inspect(|values| self.label(point.world, values.join(", "), TRACE_COLOUR));
            }
            Subject::Face(face) => {
                if face.corners.len() <= 4 {
                    self.fill(&world(&face.clipped), Pen::on_top(CLIPPED_COLOUR.faded(0.3), 0.0));
                }
                self.outline(&world(&face.corners), Pen::on_top(TRACE_COLOUR, 1.6));
                self.outline(&world(&face.clipped), Pen::on_top(CLIPPED_COLOUR, 2.4));
                for corner in face.clipped.iter().take(MOST_DRAWN).filter(|corner| corner.vertex.is_none()) {
                    self.dot(corner.world, CLIPPED_COLOUR, 7.0);
                }
                for (number, corner) in (1..=8).zip(&face.corners) {
                    self.dot(corner.world, TRACE_COLOUR, 5.0);
                    self.label(corner.world, number.to_string(), TRACE_COLOUR);
                }
            }
        }
    }
}
