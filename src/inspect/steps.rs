//! The steps from model space to the window, and the matrices that show each one, or any moment between two.

use glam::{DMat3, DMat4, DVec3, DVec4, dvec3};

use super::Pipeline;
use crate::choice::{Choice, choices};
use crate::settings::Stage;
use crate::viewing::{Bounds, DepthRange, Frustum};

choices! {
    /// The stages, with the projection taken apart between view and clip.
    Step {
        Model = "Model",
        World = "World",
        View = "View",
        Shear = "shear",
        Scale = "scale",
        Clip = "Clip",
        Ndc = "NDC",
        Window = "Window",
    }
}

impl From<Stage> for Step {
    fn from(stage: Stage) -> Self {
        match stage {
            Stage::Model => Self::Model,
            Stage::World => Self::World,
            Stage::View => Self::View,
            Stage::Clip => Self::Clip,
            Stage::Ndc => Self::Ndc,
            Stage::Window => Self::Window,
        }
    }
}

impl Step {
    pub const LAST: f64 = (Self::ALL.len() - 1) as f64;

    /// Its place on the timeline, which runs from 0 to [`Self::LAST`].
    pub fn moment(self) -> f64 {
        self as usize as f64
    }

    pub fn nearest(moment: f64) -> Self {
        Self::ALL[moment.clamp(0.0, Self::LAST).round() as usize]
    }

    pub fn is_stage(self) -> bool {
        !matches!(self, Self::Shear | Self::Scale)
    }

    pub fn title(self) -> &'static str {
        match self {
            Self::Model => "Model space",
            Self::World => "World space",
            Self::View => "View space",
            Self::Shear => "After the shear",
            Self::Scale => "After the scale",
            Self::Clip => "Clip space",
            Self::Ndc => "Normalised device coordinates",
            Self::Window => "Window space",
        }
    }

    /// The symbol of the matrix that leads to it.
    pub fn matrix(self) -> Option<&'static str> {
        [None, Some("M"), Some("V"), Some("H"), Some("S"), Some("N"), None, Some("W")][self as usize]
    }

    pub fn sentence(self, parallel: bool) -> &'static str {
        match (self, parallel) {
            (Self::Model, _) => "The vertices as the file gives them, around the model's own origin and axes.",
            (Self::World, _) => {
                "M scales, rotates and moves the model into the world, where the camera and lights stand."
            }
            (Self::View, _) => {
                "V moves the whole world so that the eye is at the origin and looks down -z. Nothing changes shape."
            }
            (Self::Shear, false) => {
                "H slides the frustum's centre line onto the axis. A symmetric frustum is there already."
            }
            (Self::Shear, true) => {
                "H centres the viewing box on the origin, and straightens it if the projection is oblique."
            }
            (Self::Scale, false) => {
                "S stretches x and y until the frustum's sides stand at 45 degrees, whatever the field of view."
            }
            (Self::Scale, true) => "S scales the box to two units each way.",
            (Self::Clip, false) => {
                "N remaps z and copies the distance into w. Whatever has x, y or z beyond w is clipped here."
            }
            (Self::Clip, true) => {
                "N maps z to the depth range and leaves w at 1. Whatever is outside the box is clipped here."
            }
            (Self::Ndc, false) => {
                "Dividing by w, the distance, shrinks far things more than near ones: the frustum becomes a box."
            }
            (Self::Ndc, true) => "w is 1 everywhere, so the divide changes nothing: size does not depend on distance.",
            (Self::Window, _) => {
                "The viewport stretches the box over the pixels, with y down. z is what the depth test compares."
            }
        }
    }
}

/// Fits each step into the observer's picture.
pub struct Staging<'a> {
    pub pipeline: &'a Pipeline<'a>,
    /// The turn about the up axis that puts the camera side-on to the observer, in degrees.
    pub heading: f64,
    /// The observer's usual right, up and back, and its picture's width over its height.
    pub observer_basis: DMat3,
    pub aspect: f64,
}

impl Staging<'_> {
    pub fn stage_from_world(&self, step: Step) -> DMat4 {
        let (view, range) = (&self.pipeline.view, self.pipeline.picture.depth_range);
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
            Step::Window => view.window_from_ndc(range) * view.clip_from_world(range),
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
            Step::Window => DMat4::from_scale(dvec3(1.0, -1.0, away * f64::from(self.pipeline.view.size.y) * 0.8)),
        }
    }

    /// The world points that the picture of a step should hold.
    fn landmarks(&self, step: Step) -> Vec<DVec3> {
        let Pipeline { view, world, camera, .. } = self.pipeline;
        let mut frustum = view.frustum;
        let is_box =
            step as usize >= Step::Ndc as usize || (frustum.is_parallel() && step as usize >= Step::Scale as usize);
        if !is_box {
            // A far plane that lies a long way past the model would leave the model a speck.
            let farthest = world.hull.iter().map(|&point| view.distance_of(point)).fold(camera.distance(), f64::max);
            frustum = Frustum { far: frustum.far.min(farthest.max(frustum.near) * 1.5), ..frustum };
        }
        let mut points: Vec<DVec3> =
            frustum.corners().map(|corner| view.world_from_view.transform_point3(corner)).into();
        if !is_box {
            points.push(view.eye());
        }
        if step as usize <= Step::View as usize {
            points.extend(&world.hull);
        }
        if step == Step::Model && !world.hull.is_empty() {
            points.clone_from(&world.hull);
        }
        points
    }

    /// The move and uniform scale that bring a step's landmarks into the middle of the observer's picture.
    fn fit(&self, step: Step, posed_from_world: DMat4) -> (DVec3, f64) {
        let seen = |point: DVec3| self.observer_basis.transpose() * posed_from_world.project_point3(point);
        let bounds = Bounds::around(self.landmarks(step).into_iter().map(seen));
        let half = bounds.size() / 2.0;
        let size = half.y.max(half.x / self.aspect).max(half.z / 2.5);
        (self.observer_basis * bounds.centre(), if size > 0.0 { size } else { 1.0 })
    }

    pub fn shown_from_stage(&self, step: Step) -> DMat4 {
        let (centre, size) = self.fit(step, self.posture(step) * self.stage_from_world(step));
        fitted(centre, size) * self.posture(step)
    }

    /// Projective. w is near 1 around the target, so that blending two of these moves at an even pace.
    fn keyframe(&self, step: Step) -> DMat4 {
        let (shown, view) = (self.shown_from_stage(step) * self.stage_from_world(step), &self.pipeline.view);
        let middle = self.pipeline.camera.distance().clamp(view.frustum.near, view.frustum.far);
        shown / (shown * view.world_from_view * dvec3(0.0, 0.0, -middle).extend(1.0)).w
    }

    pub fn shown_from_world(&self, moment: f64) -> DMat4 {
        let (from, to, t) = (Step::nearest(moment.floor()), Step::nearest(moment.ceil()), moment.fract());
        if from == to || from as usize >= Step::View as usize {
            return self.keyframe(from) * (1.0 - t) + self.keyframe(to) * t;
        }
        // Blending the entries of two rotations would shrink the model on the way, so the turn is made properly.
        let [start, end] = [from, to].map(|step| DMat3::from_mat4(self.posture(step) * self.stage_from_world(step)));
        let [start_turn, end_turn] =
            [start, end].map(|linear| DMat4::from_mat3(linear).to_scale_rotation_translation().1.normalize());
        let stretch = |linear: DMat3, turn: glam::DQuat| {
            DMat3::from_quat(turn.inverse()) * linear / linear.determinant().abs().cbrt()
        };
        let linear = DMat3::from_quat(start_turn.slerp(end_turn, t))
            * (stretch(start, start_turn) * (1.0 - t) + stretch(end, end_turn) * t);
        let [(start_centre, start_size), (end_centre, end_size)] =
            [from, to].map(|step| self.fit(step, DMat4::from_mat3(linear)));
        fitted(start_centre.lerp(end_centre, t), start_size + (end_size - start_size) * t) * DMat4::from_mat3(linear)
    }
}

fn fitted(centre: DVec3, size: f64) -> DMat4 {
    DMat4::from_scale(DVec3::splat(1.0 / size)) * DMat4::from_translation(-centre)
}
