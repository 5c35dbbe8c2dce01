//! How a picture is divided into panes, and the camera of each.

use glam::{UVec2, uvec2};

use crate::choice::choices;
use crate::viewing::Camera;

choices! {
    /// How the picture is divided.
    #[derive(Default)]
    Layout {
        /// The camera alone.
        #[default]
        Single = "single",
        /// Top, front, right, and the camera.
        Quad = "quad",
    }
}

/// One viewport of a picture.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pane {
    /// Its camera in the [`Rig`].
    pub index: usize,
    pub origin: UVec2,
    pub size: UVec2,
}

impl Layout {
    /// As in third-angle drawings, the top view lies above the front view, and the right view beside it.
    pub(crate) fn panes(self, size: UVec2) -> Vec<Pane> {
        if self == Self::Single || size.min_element() < 2 {
            return vec![Pane { index: Rig::MAIN, origin: UVec2::ZERO, size }];
        }
        let half = size / 2;
        let cells = [uvec2(0, 0), uvec2(0, 1), uvec2(1, 1), uvec2(1, 0)];
        let mut panes = Vec::new();
        for (index, cell) in cells.into_iter().enumerate() {
            // An odd pixel goes to the right column and the bottom row.
            panes.push(Pane { index, origin: cell * half, size: half + cell * (size % 2) });
        }
        panes
    }
}

/// The cameras of the three side panes, then the main one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rig(pub [Camera; 4]);

impl Rig {
    pub const MAIN: usize = 3;

    pub fn main(&self) -> &Camera {
        &self.0[Self::MAIN]
    }
}
