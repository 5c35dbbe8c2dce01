//! A shadow map as the camera that it is, and the test that it makes of a point.

use glam::{DVec2, DVec3, UVec2};

use super::Observer;
use crate::scene::{MaterialOverrides, SHADOW_MAP_SIZE, SceneLight, World, shadow_views};
use crate::settings::{Background, Colour, Picture, Shading};
use crate::viewing::{Camera, Lens, Projection, View};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LightView {
    pub camera: Camera,
    pub view: View,
    /// How many maps the light has: one, or the six faces of a cube.
    pub faces: usize,
}

/// A point against the texel that it falls in. Distances are along the light's line of sight.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct DepthComparison {
    pub texel: UVec2,
    pub distance: f64,
    /// Of what is nearest at the texel's centre. `None` where the map is empty.
    pub stored: Option<f64>,
    /// In the world, at the point.
    pub texel_width: f64,
}

impl LightView {
    /// A `face` past the last gives the last. What a map does not fix, such as the up axis, comes from `like`.
    pub fn new(light: &SceneLight, face: usize, world: &World, like: &Camera) -> Option<Self> {
        let views = shadow_views(light, world, SHADOW_MAP_SIZE);
        let view = *views.get(face).or(views.last())?;
        Some(Self { camera: camera_of(&view, like), view, faces: views.len() })
    }

    /// Draws what the map holds: white is near the light, and black is empty.
    pub fn depth_picture(inspected: &Picture) -> Picture {
        Picture {
            shading: Shading::Depth,
            background: Background::Solid(Colour([0; 3])),
            wireframe: false,
            edges: false,
            samples: 1,
            ..Observer::picture(inspected)
        }
    }

    /// `None` for a point outside the map.
    pub fn compare(
        &self,
        point: DVec3,
        world: &World,
        picture: &Picture,
        overrides: &MaterialOverrides,
    ) -> Option<DepthComparison> {
        let size = self.view.size.as_dvec2();
        let texel = self.view.pixel_of(point)?.floor();
        if texel.cmplt(DVec2::ZERO).any() || texel.cmpge(size).any() {
            return None;
        }
        let nearest = world.cast(&self.view.ray(texel + 0.5), &Self::depth_picture(picture), overrides);
        let distance = self.view.distance_of(point);
        Some(DepthComparison {
            texel: texel.as_uvec2(),
            distance,
            stored: nearest.map(|hit| self.view.distance_of(hit.point)),
            texel_width: self.view.height_at(distance) / size.y,
        })
    }
}

fn camera_of(view: &View, like: &Camera) -> Camera {
    let frustum = view.frustum;
    let parallel = frustum.is_parallel();
    // A converging window is given on the near plane.
    let scale = if parallel { 1.0 } else { frustum.near };
    let low = frustum.low * scale;
    let high = frustum.high * scale;
    let back = view.world_from_view.z_axis.truncate();
    Camera {
        eye: view.eye(),
        target: view.eye() - back * frustum.near.midpoint(frustum.far),
        up: view.world_from_view.y_axis.truncate(),
        projection: if parallel { Projection::Orthographic } else { Projection::Perspective },
        lens: Lens::Window([low.x, high.x, low.y, high.y]),
        near: Some(frustum.near),
        far: Some(frustum.far),
        stereo: None,
        ..*like
    }
}
