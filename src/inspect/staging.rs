//! The matrices that show each step to the observer, or any moment between two.

use glam::{DMat3, DMat4, DQuat, DVec3, DVec4, dvec3};

use super::{Pipeline, Step};
use crate::viewing::{Bounds, DepthRange, Frustum};

/// Fits each step into the observer's picture.
pub struct Staging<'a> {
    pub pipeline: &'a Pipeline<'a>,
    /// The turn about the up axis that puts the camera side-on to the observer, in degrees.
    pub heading: f64,
    /// The observer's usual right, up and back, and its picture's width over its height.
    pub observer_basis: DMat3,
    pub aspect: f64,
    /// Lets the corners of the frustum go out of the picture, until it is a box.
    pub close_up: bool,
}

impl Staging<'_> {
    pub fn stage_from_world(&self, step: Step) -> DMat4 {
        let view = &self.pipeline.view;
        let range = self.pipeline.picture.depth_range;
        let factors = view.frustum.factors(range);
        match step {
            Step::Model => self.pipeline.world_from_model.inverse(),
            Step::World => DMat4::IDENTITY,
            Step::View => view.view_from_world,
            Step::Shear => factors.shear * view.view_from_world,
            Step::Scale => factors.scale * factors.shear * view.view_from_world,
            Step::Clip => {
                // Four dimensions cannot be shown, so w is left out.
                let clip = view.clip_from_world(range).transpose();
                DMat4 { w_axis: DVec4::W, ..clip }.transpose()
            }
            Step::Ndc => view.clip_from_world(range),
            Step::Window | Step::Raster | Step::Fragment => view.window_from_ndc(range) * view.clip_from_world(range),
        }
    }

    /// Lays a step's axes so that up stays up and away stays away; a mirror step would otherwise flatten the model.
    fn posture(&self, step: Step) -> DMat4 {
        let away = if self.pipeline.picture.depth_range == DepthRange::Reversed { 1.0 } else { -1.0 };
        match step {
            Step::Model | Step::World => {
                DMat4::from_quat(self.pipeline.camera.up_axis.orientation(self.heading, 0.0).inverse())
            }
            Step::View | Step::Shear | Step::Scale => DMat4::IDENTITY,
            Step::Clip | Step::Ndc => DMat4::from_scale(dvec3(1.0, 1.0, away)),
            // A depth of 1 would be invisible beside hundreds of pixels.
            Step::Window | Step::Raster | Step::Fragment => {
                DMat4::from_scale(dvec3(1.0, -1.0, away * f64::from(self.pipeline.view.size.y) * 0.8))
            }
        }
    }

    /// The world points that the picture of a step should hold.
    fn landmarks(&self, step: Step) -> Vec<DVec3> {
        let Pipeline { view, world, camera, .. } = self.pipeline;
        let mut frustum = view.frustum;
        let is_box = step >= Step::Ndc || (frustum.is_parallel() && step >= Step::Scale);
        if !is_box {
            // A far plane that lies a long way past the model would leave the model a speck.
            let farthest = world.hull.iter().map(|&point| view.distance_of(point)).fold(camera.distance(), f64::max);
            frustum = Frustum { far: frustum.far.min(farthest.max(frustum.near) * 1.5), ..frustum };
        }
        let mut points: Vec<DVec3> =
            frustum.corners().map(|corner| view.world_from_view.transform_point3(corner)).into();
        if self.close_up && step <= Step::Shear && !world.hull.is_empty() {
            points.clone_from(&world.hull);
        }
        if !is_box {
            points.push(view.eye());
        }
        if step <= Step::View {
            points.extend(&world.hull);
        }
        if step == Step::Model && !world.hull.is_empty() {
            points.clone_from(&world.hull);
        }
        points
    }

    /// The move and uniform scale that bring a step's landmarks into the middle of the observer's picture.
    fn fit(&self, step: Step, posed_from_world: DMat4) -> Fit {
        let seen = |point: DVec3| self.observer_basis.transpose() * posed_from_world.project_point3(point);
        let bounds = Bounds::around(self.landmarks(step).into_iter().map(seen));
        let half = bounds.size() / 2.0;
        let size = half.y.max(half.x / self.aspect).max(half.z / 2.5);
        Fit { centre: self.observer_basis * bounds.centre(), size: if size > 0.0 { size } else { 1.0 } }
    }

    pub fn shown_from_stage(&self, step: Step) -> DMat4 {
        let fit = self.fit(step, self.posture(step) * self.stage_from_world(step));
        fit.matrix() * self.posture(step)
    }

    /// Projective. w is near 1 around the target, so that blending two of these moves at an even pace.
    fn keyframe(&self, step: Step) -> DMat4 {
        let shown = self.shown_from_stage(step) * self.stage_from_world(step);
        let view = &self.pipeline.view;
        let middle = self.pipeline.camera.distance().clamp(view.frustum.near, view.frustum.far);
        shown / (shown * view.world_from_view * dvec3(0.0, 0.0, -middle).extend(1.0)).w
    }

    pub fn shown_from_world(&self, moment: f64) -> DMat4 {
        let from = Step::nearest(moment.floor());
        let to = Step::nearest(moment.ceil());
        let t = moment.fract();
        if from == to || from >= Step::View {
            return self.keyframe(from) * (1.0 - t) + self.keyframe(to) * t;
        }
        let linear_part = |step: Step| DMat3::from_mat4(self.posture(step) * self.stage_from_world(step));
        let linear = DMat4::from_mat3(interpolate_linear(linear_part(from), linear_part(to), t));
        self.fit(from, linear).lerp(self.fit(to, linear), t).matrix() * linear
    }
}

/// Blending the entries of two rotations would shrink the model on the way, so the rotations are slerped apart.
fn interpolate_linear(start: DMat3, end: DMat3, t: f64) -> DMat3 {
    let (start_rotation, start_stretch) = rotation_and_stretch(start);
    let (end_rotation, end_stretch) = rotation_and_stretch(end);
    DMat3::from_quat(start_rotation.slerp(end_rotation, t)) * (start_stretch * (1.0 - t) + end_stretch * t)
}

/// The stretch is scaled to keep volume.
fn rotation_and_stretch(linear: DMat3) -> (DQuat, DMat3) {
    let (_, rotation, _) = DMat4::from_mat3(linear).to_scale_rotation_translation();
    let rotation = rotation.normalize();
    let stretch = DMat3::from_quat(rotation.inverse()) * linear / linear.determinant().abs().cbrt();
    (rotation, stretch)
}

/// The point that goes to the middle of the observer's picture, and the length that becomes 1.
#[derive(Clone, Copy)]
struct Fit {
    centre: DVec3,
    size: f64,
}

impl Fit {
    fn lerp(self, other: Self, t: f64) -> Self {
        Self { centre: self.centre.lerp(other.centre, t), size: self.size + (other.size - self.size) * t }
    }

    fn matrix(self) -> DMat4 {
        DMat4::from_scale(DVec3::splat(1.0 / self.size)) * DMat4::from_translation(-self.centre)
    }
}
