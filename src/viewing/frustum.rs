//! The viewing volume, and the projection matrix as three named steps.

use glam::{DMat4, DVec2, DVec3, DVec4, dvec4};

use super::{Bounds, DepthRange};

/// How the lines of sight run.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Sight {
    /// They meet at the eye.
    Converging,
    /// A point moves by `slant` in the picture for each unit that it lies behind the distance `plane`.
    Parallel { slant: DVec2, plane: f64 },
}

/// The part of view space that a camera sees.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Frustum {
    /// The window's left and bottom: at distance 1 where sight converges, so that it does not depend on `near`.
    pub low: DVec2,
    /// Its right and top.
    pub high: DVec2,
    pub near: f64,
    pub far: f64,
    pub sight: Sight,
}

/// The projection matrix is `depth * scale * shear`.
#[derive(Clone, Copy, Debug)]
pub struct Factors {
    /// Puts the volume's centre line on the axis.
    pub shear: DMat4,
    /// Brings its sides to 45 degrees, or a box to the size of the canonical one.
    pub scale: DMat4,
    /// Maps depth and, in perspective, copies -z into w.
    pub depth: DMat4,
}

fn from_rows(rows: [DVec4; 4]) -> DMat4 {
    DMat4::from_cols(rows[0], rows[1], rows[2], rows[3]).transpose()
}

impl Frustum {
    pub fn is_parallel(&self) -> bool {
        self.sight != Sight::Converging
    }

    /// How much longer a step of stored depth is at this distance than it would be if the steps were even.
    pub fn depth_crowding(&self, distance: f64) -> f64 {
        if self.is_parallel() { 1.0 } else { (distance / self.near) * (distance / self.far) }
    }

    pub fn factors(&self, range: DepthRange) -> Factors {
        let centre = (self.low + self.high) / 2.0;
        let scale = 2.0 / (self.high - self.low);
        let Self { near, far, .. } = *self;
        let (at_near, at_far) = range.ends();
        match self.sight {
            Sight::Converging => {
                let slope = (at_far * far - at_near * near) / (far - near);
                let offset = (at_near - at_far) * far * near / (far - near);
                Factors {
                    shear: DMat4 { z_axis: centre.extend(1.0).extend(0.0), ..DMat4::IDENTITY },
                    scale: DMat4::from_scale(scale.extend(1.0)),
                    depth: from_rows([DVec4::X, DVec4::Y, dvec4(0.0, 0.0, -slope, offset), DVec4::NEG_Z]),
                }
            }
            Sight::Parallel { slant, plane } => {
                let depth_row = dvec4(0.0, 0.0, at_near - at_far, at_near + at_far) / 2.0;
                Factors {
                    shear: DMat4 {
                        z_axis: (-slant).extend(1.0).extend(0.0),
                        w_axis: (-slant * plane - centre).extend((near + far) / 2.0).extend(1.0),
                        ..DMat4::IDENTITY
                    },
                    scale: DMat4::from_scale(scale.extend(2.0 / (far - near))),
                    depth: from_rows([DVec4::X, DVec4::Y, depth_row, DVec4::W]),
                }
            }
        }
    }

    pub fn clip_from_view(&self, range: DepthRange) -> DMat4 {
        let Factors { shear, scale, depth } = self.factors(range);
        depth * scale * shear
    }

    /// The view-space point at `distance` that lands on `ndc`.
    pub fn point_at(&self, ndc: DVec2, distance: f64) -> DVec3 {
        let on_window = self.low + (ndc + 1.0) / 2.0 * (self.high - self.low);
        match self.sight {
            Sight::Converging => on_window * distance,
            Sight::Parallel { slant, plane } => on_window - slant * (distance - plane),
        }
        .extend(-distance)
    }

    /// In view space, ordered as [`Bounds::corners`]: the first four are on the near plane.
    pub fn corners(&self) -> [DVec3; 8] {
        let volume = Bounds { min: DVec2::NEG_ONE.extend(self.near), max: DVec2::ONE.extend(self.far) };
        volume.corners().map(|corner| self.point_at(corner.truncate(), corner.z))
    }

    /// The centre of projection in view space. In a parallel projection it is a direction, with w = 0.
    pub fn centre_of_projection(&self) -> DVec4 {
        match self.sight {
            Sight::Converging => DVec4::W,
            Sight::Parallel { slant, .. } => slant.extend(1.0).normalize().extend(0.0),
        }
    }
}
