//! What the observer draws over the model: the frustum, the axes, the camera and whatever is traced.

use glam::{DMat3, DVec2, DVec3, dvec2, dvec3};

use super::staging::Staging;
use super::warped_overlay::WarpedOverlay;
use super::{FaceTrace, PointTrace, Step, Subject};
use crate::output::Srgba;
use crate::render::{AXIS_COLOURS, AXIS_NAMES, Overlay, Pen, Warp};
use crate::text::figure;
use crate::viewing::{Bounds, View};

pub const TRACE_COLOUR: Srgba = Srgba::hex(0xffd23f);
pub const CLIPPED_COLOUR: Srgba = Srgba::hex(0x3ddc97);
pub const OCCLUDED_COLOUR: Srgba = Srgba::hex(0xc58bff);

/// More would be one blot.
const MOST_OCCLUDED_BOXES: usize = 1500;
const STEREO_EYES: [(&str, Srgba); 2] = [("left eye", Srgba::hex(0xff6b6b)), ("right eye", Srgba::hex(0x35cfe0))];

/// The picture's corners in NDC, anticlockwise from the bottom left.
const NDC_CORNERS: [DVec2; 4] = [dvec2(-1.0, -1.0), dvec2(1.0, -1.0), dvec2(1.0, 1.0), dvec2(-1.0, 1.0)];
/// The moment at which the eye is put away, halfway through the divide that sends it to infinity.
const EYE_VANISHES: f64 = 5.5;

/// The figures of one moment.
pub struct Sketch<'a> {
    canvas: WarpedOverlay,
    staging: &'a Staging<'a>,
    inspected: View,
    moment: f64,
    /// The step nearest to the moment.
    step: Step,
    colour: Srgba,
}

impl<'a> Sketch<'a> {
    pub fn new(overlay: Overlay, staging: &'a Staging<'a>, warp: Warp, moment: f64, colour: Srgba) -> Self {
        let canvas = WarpedOverlay { overlay, warp };
        // Nothing moves after the window.
        let moment = moment.min(Step::Window.moment());
        Self { canvas, staging, inspected: warp.inspected, moment, step: Step::nearest(moment), colour }
    }

    pub fn draw(mut self, traced: Option<&Subject>) -> Overlay {
        match traced {
            Some(Subject::Point(point)) => self.traced_point(point),
            Some(Subject::Face(face)) => self.traced_face(face),
            None => {}
        }
        self.frustum();
        self.stereo_frusta();
        self.frustum_labels();
        self.axes();
        self.camera();
        self.canvas.overlay
    }

    /// On top, since they are most often inside something. Of too many, the largest.
    pub fn occluded_boxes(&mut self) {
        let pipeline = self.staging.pipeline;
        let mut boxes = Vec::new();
        pipeline.occluded(|instance, bounds| boxes.push(instance.world_corners(&bounds)));
        let diagonal = |corners: &[DVec3; 8]| corners[0].distance(corners[7]);
        boxes.sort_by(|a, b| diagonal(b).total_cmp(&diagonal(a)));
        let pen = Pen::on_top(OCCLUDED_COLOUR.faded(0.7), 1.0);
        for corners in boxes.iter().take(MOST_OCCLUDED_BOXES) {
            for [start, end] in Bounds::edges() {
                self.canvas.line(corners[start], corners[end], pen);
            }
        }
    }

    fn on_frustum(&self, ndc: DVec2, distance: f64) -> DVec3 {
        self.inspected.world_from_view.transform_point3(self.inspected.frustum.point_at(ndc, distance))
    }

    fn frustum_corners(&self, distance: f64) -> [DVec3; 4] {
        NDC_CORNERS.map(|ndc| self.on_frustum(ndc, distance))
    }

    /// 1 at a step, falling to 0 halfway to its neighbours.
    fn presence(&self) -> f64 {
        1.0 - (self.moment - self.moment.round()).abs() * 2.0
    }

    /// The camera belongs to the world, so it only appears as the model arrives there.
    fn frustum_colour(&self) -> Srgba {
        self.colour.faded(self.moment.min(1.0))
    }

    fn frustum(&mut self) {
        const RUNGS: u32 = 8;
        let colour = self.frustum_colour();
        let frustum = self.inspected.frustum;
        let apex = self.frustum_corners(0.0);
        let near = self.frustum_corners(frustum.near);
        let far = self.frustum_corners(frustum.far);
        self.canvas.fill(&far, Pen::new(colour.faded(0.025), 0.0));
        self.canvas.fill(&near, Pen::new(colour.faded(0.035), 0.0));
        self.canvas.line_loop(&near, Pen::new(colour, 2.0));
        self.canvas.line_loop(&far, Pen::new(colour.faded(0.6), 1.4));
        let fading = (Step::Ndc.moment() - self.moment).clamp(0.0, 1.0);
        for corner in 0..NDC_CORNERS.len() {
            self.canvas.line(near[corner], far[corner], Pen::new(colour.faded(0.6), 1.4));
            self.canvas.line(apex[corner], near[corner], Pen::new(colour.faded(0.2 * fading), 1.0));
        }
        // Evenly spaced in distance, these rungs show how the divide crowds depth toward the far plane.
        for rung in 1..RUNGS {
            let distance = frustum.near + (frustum.far - frustum.near) * f64::from(rung) / f64::from(RUNGS);
            let [bottom_left, bottom_right, _, top_left] = self.frustum_corners(distance);
            let pen = Pen::new(colour.faded(0.1), 1.0);
            self.canvas.line(bottom_left, bottom_right, pen);
            self.canvas.line(bottom_left, top_left, pen);
        }
    }

    /// Each eye's own frustum, either side of the one whose matrices are shown.
    fn stereo_frusta(&mut self) {
        let camera = &self.staging.pipeline.camera;
        if camera.stereo.is_none() || self.step == Step::Model {
            return;
        }
        for (view, (name, colour)) in camera.stereo_pair(&self.inspected).into_iter().zip(STEREO_EYES) {
            let corners = |distance: f64| {
                NDC_CORNERS.map(|ndc| view.world_from_view.transform_point3(view.frustum.point_at(ndc, distance)))
            };
            let near = corners(view.frustum.near);
            let far = corners(view.frustum.far);
            let starts = if self.moment < EYE_VANISHES { corners(0.0) } else { near };
            let pen = Pen::new(colour.faded(0.8), 1.3);
            self.canvas.line_loop(&near, pen);
            self.canvas.line_loop(&far, pen);
            for (start, end) in starts.into_iter().zip(far) {
                self.canvas.line(start, end, pen);
            }
            self.canvas.label(far[3], name, colour);
        }
    }

    fn frustum_labels(&mut self) {
        // In a close-up these corners lie over the model.
        if self.step == Step::Model || (self.staging.close_up && self.step <= Step::Shear) {
            return;
        }
        let colour = self.frustum_colour();
        let View { frustum, size, .. } = self.inspected;
        let [bottom_left, bottom_right, top_right, top_left] = self.frustum_corners(frustum.near);
        let [_, far_bottom_right, far_top_right, _] = self.frustum_corners(frustum.far);
        let (near_z, far_z) = self.staging.pipeline.picture.depth_range.ends();
        let (quantity, at_near, at_far) = match self.step {
            Step::Clip if !frustum.is_parallel() => (": w =", frustum.near, frustum.far),
            Step::Clip | Step::Ndc => (": z =", near_z, far_z),
            Step::Window => (": depth", near_z.max(0.0), far_z),
            _ => ("", frustum.near, frustum.far),
        };
        self.canvas.label(bottom_right, format!("near{quantity} {}", figure(at_near, 4)), colour);
        self.canvas.label(far_bottom_right, format!("far{quantity} {}", figure(at_far, 4)), colour);

        let faint = colour.faded(0.7);
        if self.step == Step::Ndc {
            self.canvas.label(bottom_left, "-1, -1", faint);
            self.canvas.label(far_top_right, "1, 1", faint);
        } else if self.step == Step::Window {
            self.canvas.label(bottom_left, format!("0, {}", size.y), faint);
            self.canvas.label(top_left, "0, 0", faint);
            self.canvas.label(top_right, format!("{}, 0", size.x), faint);
        }
    }

    /// In the observer's space. It is shortened if that keeps its tip and name in the picture.
    fn arrow(&mut self, start: DVec3, direction: DVec3, axis: usize, text: &str) {
        let colour = AXIS_COLOURS[axis].faded(self.presence());
        let overlay = &mut self.canvas.overlay;
        let view = overlay.view;
        let margin = 20.0 * overlay.pixel_ratio;
        let fits = |pixel: DVec2| pixel.min(view.size.as_dvec2() - pixel).min_element() > margin;
        let mut ends = (5..=20).rev().map(|twentieths| start + direction * f64::from(twentieths) / 20.0);
        let end = ends.find(|&end| view.pixel_of(end).is_some_and(fits)).unwrap_or(start + direction);
        overlay.line(start, end, Pen::new(colour, 2.2));
        overlay.line(start, end, Pen::on_top(colour.faded(0.35), 2.2));

        let Some(tail) = view.pixel_of(start) else { return };
        let Some(tip) = view.pixel_of(end) else { return };
        let along = (tip - tail).normalize_or_zero() * 8.0 * overlay.pixel_ratio;
        for side in [0.45, -0.45] {
            overlay.pixel_line(tip, tip - along + along.perp() * side, colour, 2.0);
        }
        overlay.label(tip, along, text, colour);
    }

    /// The axes of the nearest step's own space.
    fn axes(&mut self) {
        let step = self.step;
        let shown_from_stage = match step {
            Step::Model | Step::World => {
                self.canvas.warp.stage_from_world * self.staging.stage_from_world(step).inverse()
            }
            _ => self.staging.shown_from_stage(step),
        };
        let origin = shown_from_stage.w_axis.truncate();
        let in_reach = origin.length() < 2.2;
        let start = if in_reach { origin } else { dvec3(0.0, -0.6, 0.0) };
        let length = match step {
            Step::Model => 1.0,
            Step::World | Step::Window => 0.55,
            _ => 0.42,
        };
        for (axis, name) in AXIS_NAMES.into_iter().enumerate() {
            let direction = shown_from_stage.col(axis).truncate().normalize_or_zero() * length;
            if step == Step::Window && name == "z" {
                self.arrow(start, direction * 0.7, axis, "depth");
            } else {
                self.arrow(start, direction, axis, name);
            }
        }
        if !in_reach {
            let colour = self.colour.faded(0.7 * self.presence());
            self.canvas.label_shown(start, "axes (the origin is far off)", colour);
        }
    }

    /// The eye, and in the world its body and its own three axes.
    fn camera(&mut self) {
        if self.step == Step::Model || self.moment >= EYE_VANISHES {
            return;
        }
        let Some(eye) = self.canvas.shown(self.inspected.eye()) else { return };
        let shown_axis = |axis: usize| self.canvas.warp.stage_from_world * self.inspected.world_from_view.col(axis);
        let axes = [0, 1, 2].map(|axis| shown_axis(axis).truncate().normalize_or_zero());
        let basis = DMat3::from_cols(axes[0], axes[1], axes[2]);

        let strength = (Step::Shear.moment() - self.moment).clamp(0.0, 1.0);
        let body = Bounds { min: dvec3(-0.045, -0.035, 0.0), max: dvec3(0.045, 0.035, 0.13) }.corners();
        for edge in Bounds::edges() {
            let [start, end] = edge.map(|corner| eye + basis * body[corner]);
            self.canvas.overlay.line(start, end, Pen::new(self.colour.faded(0.8 * strength), 1.3));
        }
        if self.step == Step::World && !self.staging.close_up {
            for (axis, name) in ["right", "up", "back"].into_iter().enumerate() {
                self.arrow(eye, axes[axis] * 0.3, axis, name);
            }
        }
        let overlay = &mut self.canvas.overlay;
        overlay.dot(eye, self.colour, 7.0);
        if let Some(pixel) = overlay.view.pixel_of(eye) {
            overlay.label(pixel, DVec2::Y, "eye", self.colour);
        }
    }

    /// The point, its coordinates, and its line of sight through the near plane.
    fn traced_point(&mut self, point: &PointTrace) {
        if self.step != Step::Model
            && let Some(ndc) = point.ndc
        {
            let on_picture = self.on_frustum(ndc.truncate(), self.inspected.frustum.near);
            let start = if self.moment < EYE_VANISHES { self.on_frustum(ndc.truncate(), 0.0) } else { on_picture };
            self.canvas.line(start, point.world, Pen::new(TRACE_COLOUR, 1.5));
            self.canvas.line(start, point.world, Pen::on_top(TRACE_COLOUR.faded(0.25), 1.5));
            self.canvas.dot(on_picture, TRACE_COLOUR, 4.0);
        }
        self.canvas.dot(point.world, TRACE_COLOUR, 8.0);

        let [model, world, view, clip, ndc, window] = point.stages();
        let (_, coordinates) = match self.step {
            Step::Model => model,
            Step::World => world,
            Step::View => view,
            Step::Shear | Step::Scale => return,
            Step::Clip => clip,
            Step::Ndc => ndc,
            Step::Window | Step::Raster | Step::Fragment => window,
        };
        let figures: Vec<String> = coordinates.iter().map(|&value| figure(value, 3)).collect();
        self.canvas.label(point.world, figures.join(", "), TRACE_COLOUR);
    }

    /// The face as it was given, and what clipping leaves of it.
    fn traced_face(&mut self, face: &FaceTrace) {
        const MOST_DRAWN: usize = 4096;
        const MOST_NUMBERED: usize = 8;
        let world = |points: &[PointTrace]| points.iter().take(MOST_DRAWN).map(|point| point.world).collect::<Vec<_>>();
        if face.corners.len() <= 4 {
            self.canvas.fill(&world(&face.clipped), Pen::on_top(CLIPPED_COLOUR.faded(0.3), 0.0));
        }
        self.canvas.line_loop(&world(&face.corners), Pen::on_top(TRACE_COLOUR, 1.6));
        self.canvas.line_loop(&world(&face.clipped), Pen::on_top(CLIPPED_COLOUR, 2.4));
        for corner in face.clipped.iter().take(MOST_DRAWN).filter(|corner| corner.vertex.is_none()) {
            self.canvas.dot(corner.world, CLIPPED_COLOUR, 7.0);
        }
        for (number, corner) in (1..=MOST_NUMBERED).zip(&face.corners) {
            self.canvas.dot(corner.world, TRACE_COLOUR, 5.0);
            self.canvas.label(corner.world, number.to_string(), TRACE_COLOUR);
        }
    }
}
