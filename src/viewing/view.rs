//! A camera worked out for one picture: everything needed to go between the world and pixels.

use glam::{DMat3, DMat4, DVec2, DVec3, DVec4, UVec2, dvec2, dvec3};

use super::{DepthRange, Frustum, Ray};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct View {
    /// The camera matrix.
    pub world_from_view: DMat4,
    pub view_from_world: DMat4,
    pub frustum: Frustum,
    pub size: UVec2,
    /// What the camera looks at. Precision on the GPU is centred here.
    pub target: DVec3,
}

impl View {
    pub fn eye(&self) -> DVec3 {
        self.world_from_view.w_axis.truncate()
    }

    pub fn clip_from_world(&self, range: DepthRange) -> DMat4 {
        self.frustum.clip_from_view(range) * self.view_from_world
    }

    /// The viewport matrix.
    pub fn window_from_ndc(&self, range: DepthRange) -> DMat4 {
        let half = self.size.as_dvec2() / 2.0;
        let (depth_scale, depth_offset) = if range == DepthRange::OpenGl { (0.5, 0.5) } else { (1.0, 0.0) };
        DMat4::from_translation(half.extend(depth_offset)) * DMat4::from_scale(dvec3(half.x, -half.y, depth_scale))
    }

    pub fn distance_of(&self, point: DVec3) -> f64 {
        -self.view_from_world.transform_point3(point).z
    }

    pub fn pixel_of_clip(&self, clip: DVec4) -> DVec2 {
        (dvec2(clip.x, -clip.y) / clip.w + 1.0) / 2.0 * self.size.as_dvec2()
    }

    /// Where a world point lands; `None` behind the eye.
    pub fn pixel_of(&self, point: DVec3) -> Option<DVec2> {
        let clip = self.clip_from_world(DepthRange::WebGpu) * point.extend(1.0);
        (clip.w > 0.0).then(|| self.pixel_of_clip(clip))
    }

    /// False only if the points all lie well beyond one side of the picture, so that neither of two eyes sees them.
    pub fn may_see(&self, points: &[DVec3]) -> bool {
        const WIDENING: f64 = 1.5;
        let clip_from_world = self.clip_from_world(DepthRange::WebGpu);
        let is_beyond = |side: DVec2, point: &DVec3| {
            let clip = clip_from_world * point.extend(1.0);
            side.dot(dvec2(clip.x, clip.y)) > clip.w * WIDENING
        };
        let sides = [DVec2::X, DVec2::NEG_X, DVec2::Y, DVec2::NEG_Y];
        !sides.into_iter().any(|side| points.iter().all(|point| is_beyond(side, point)))
    }

    /// The line of sight through a pixel position, in the world. Its `t` is the distance along the view direction.
    pub fn ray(&self, pixel: DVec2) -> Ray {
        let ndc = (pixel / self.size.as_dvec2() * 2.0 - 1.0) * dvec2(1.0, -1.0);
        let Frustum { near, far, .. } = self.frustum;
        let origin = self.frustum.point_at(ndc, 0.0);
        let reach = near.abs().max(far.abs());
        let direction = (self.frustum.point_at(ndc, reach) - origin) / reach;
        Ray { origin, direction, near, far }.transformed(self.world_from_view)
    }

    /// The world height that the picture covers at this distance.
    pub fn height_at(&self, distance: f64) -> f64 {
        (self.frustum.high.y - self.frustum.low.y) * if self.frustum.is_parallel() { 1.0 } else { distance }
    }

    /// The eye as a homogeneous world point: a direction in parallel projections.
    pub fn centre_of_projection(&self) -> DVec4 {
        self.world_from_view * self.frustum.centre_of_projection()
    }

    /// Where lines along a world direction meet in the picture; `None` if they stay parallel.
    pub fn vanishing_point(&self, direction: DVec3) -> Option<DVec2> {
        let clip = self.clip_from_world(DepthRange::WebGpu) * direction.normalize().extend(0.0);
        (clip.w.abs() > 1e-9).then(|| self.pixel_of_clip(clip))
    }

    /// A rectangle of the picture as a view of its own, with an off-axis frustum.
    pub fn cropped(&self, origin: UVec2, size: UVec2) -> Self {
        let Frustum { low, high, .. } = self.frustum;
        let pixel = (high - low) / self.size.as_dvec2() * dvec2(1.0, -1.0);
        let top_left = dvec2(low.x, high.y) + origin.as_dvec2() * pixel;
        let bottom_right = top_left + size.as_dvec2() * pixel;
        let low = dvec2(top_left.x, bottom_right.y);
        let high = dvec2(bottom_right.x, top_left.y);
        Self { frustum: Frustum { low, high, ..self.frustum }, size, ..*self }
    }

    /// One of two parallel stereo cameras, `offset` along right, whose window meets the other's at `convergence`.
    pub fn stereo_eye(&self, offset: f64, convergence: f64) -> Self {
        let shift = dvec2(-offset / convergence, 0.0);
        Self {
            world_from_view: self.world_from_view * DMat4::from_translation(DVec3::X * offset),
            view_from_world: DMat4::from_translation(DVec3::NEG_X * offset) * self.view_from_world,
            frustum: Frustum { low: self.frustum.low + shift, high: self.frustum.high + shift, ..self.frustum },
            ..*self
        }
    }
}

/// Whether a face whose anticlockwise corners give `normal` is turned toward a homogeneous eye.
pub fn faces(normal: DVec3, corner: DVec3, eye: DVec4) -> bool {
    normal.dot(eye.truncate() - corner * eye.w) >= 0.0
}

/// The inverse transpose, which keeps normals square to the surface under any scale.
pub fn normal_matrix(transform: DMat4) -> DMat3 {
    DMat3::from_mat4(transform).inverse().transpose()
}
