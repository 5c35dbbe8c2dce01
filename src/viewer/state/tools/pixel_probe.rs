//! The pixel that the inspector's Fragment stop looks into.

use std::cell::RefCell;

use glam::{DVec2, DVec3, UVec2};

use crate::inspect::Pipeline;
use crate::inspect::fragments::{PixelTrace, ShadingVectors, trace_pixel};
use crate::render::CpuTextures;
use crate::viewer::state::document::Document;
use crate::viewing::{Camera, View};

/// All that the trace depends on.
#[derive(PartialEq)]
struct PixelKey {
    revision: u64,
    scene_revision: u64,
    view: View,
    pixel: UVec2,
}

#[derive(Default)]
pub struct PixelProbe {
    /// As a share of the picture's size, so that it stays inside when that changes.
    clicked: Option<DVec2>,
    trace: Option<PixelTrace>,
    key: Option<PixelKey>,
    textures: RefCell<CpuTextures>,
}

impl PixelProbe {
    pub fn click(&mut self, place: DVec2, size: UVec2) {
        self.clicked = Some(((place.floor() + 0.5) / size.as_dvec2()).fract());
    }

    pub fn trace(&self) -> Option<&PixelTrace> {
        self.trace.as_ref()
    }

    pub fn vectors(&self) -> Option<ShadingVectors> {
        ShadingVectors::of(self.trace.as_ref()?)
    }

    /// Until a pixel is clicked, it is that of the `traced` point, or else the middle one.
    pub fn refresh(&mut self, document: &Document, camera: &Camera, size: UVec2, traced: Option<DVec3>) {
        let world = document.world();
        let settings = document.settings();
        let pipeline = Pipeline::new(&world, camera, size, &settings.picture, document.images(), None);
        let view = pipeline.view;
        let extent = view.size.as_dvec2();
        let place = self.clicked.map(|share| share * extent).or_else(|| view.pixel_of(traced?));
        let pixel = place.unwrap_or(extent / 2.0).as_uvec2().min(view.size - 1);
        let key = PixelKey { revision: document.revision(), scene_revision: document.scene_revision(), view, pixel };
        if self.key.as_ref() != Some(&key) {
            self.trace = Some(trace_pixel(&pipeline, settings, pixel, &self.textures));
            self.key = Some(key);
        }
    }
}
