//! Drawing the picture of one viewport, at one level of quality.

use super::area::Area;
use super::quality::QualityLevel;
use crate::inspect::{Observer, Pipeline};
use crate::output::Label;
use crate::render::{Compiling, Destination, DrawOptions, DrawStats, Pace, RenderError, Renderer};
use crate::settings::{Background, Settings};
use crate::viewer::state::document::Document;
use crate::viewer::state::viewport_key::ViewportKey;

/// Between them, they use every pipeline that a moving picture can.
const REHEARSED: [(QualityLevel, bool); 4] = [
    (QualityLevel::EXACT, true),
    (QualityLevel::EXACT, false),
    (QualityLevel { skip_effects: true, ..QualityLevel::EXACT }, false),
    (QualityLevel { skip_effects: true, skip_shadows: true, ..QualityLevel::EXACT }, false),
];

#[derive(Clone, Copy)]
pub struct PictureRequest<'a> {
    pub document: &'a Document,
    pub settings: &'a Settings,
    pub key: &'a ViewportKey,
    pub area: Area,
    pub level: QualityLevel,
    /// It waits for nothing, and so must be drawn again at rest.
    pub is_hurried: bool,
}

impl PictureRequest<'_> {
    /// `None` if pipelines must be compiled first. `target` then keeps what it held.
    pub fn draw(
        &self,
        renderer: &mut Renderer,
        target: &wgpu::Texture,
    ) -> Result<Option<(DrawStats, Vec<Label>)>, RenderError> {
        // A software driver does most of its compiling as it draws, whichever thread made the pipeline.
        let compiling = if renderer.gpu.profile.shares_cpu { Compiling::Wait } else { Compiling::Order };
        self.record(renderer, target, compiling, !self.level.skip_effects)
    }

    /// Orders the pipelines that the picture may come to need as it moves, so that none is compiled in mid-drag.
    pub fn rehearse(&self, renderer: &mut Renderer, target: &wgpu::Texture) -> Result<(), RenderError> {
        for (level, peels) in REHEARSED {
            Self { level, is_hurried: true, ..*self }.record(renderer, target, Compiling::Rehearse, peels)?;
        }
        Ok(())
    }

    fn record(
        &self,
        renderer: &mut Renderer,
        target: &wgpu::Texture,
        compiling: Compiling,
        peels: bool,
    ) -> Result<Option<(DrawStats, Vec<Label>)>, RenderError> {
        let is_final = self.level == QualityLevel::EXACT && !self.is_hurried;
        renderer.textures().set_pace(if is_final { Pace::Background } else { Pace::Draft });
        let compiler = renderer.gpu.compiler.clone();
        let (drawn, was_submitted) = compiler.during(compiling, || self.record_views(renderer, target, peels));
        // A screenshot waits for its textures.
        renderer.textures().set_pace(Pace::Wait);
        Ok(was_submitted.then_some(drawn?))
    }

    fn record_views(
        &self,
        renderer: &mut Renderer,
        texture: &wgpu::Texture,
        peels: bool,
    ) -> Result<(DrawStats, Vec<Label>), RenderError> {
        let &Self { document, settings, key, area, level, is_hurried } = self;
        let world = &*document.world();
        let images = document.images();
        let mut picture = match key.observer {
            Some(_) => Observer::picture(&settings.picture),
            None => settings.picture.clone(),
        };
        if level.skip_effects {
            picture.samples = 1;
            picture.supersample = 1;
            picture.occlusion = false;
        }
        if level.skip_shadows {
            picture.shadows = false;
            picture.ground = false;
        }
        if picture.background == Background::Transparent {
            picture.background = Background::default();
        }
        let pixel_ratio = f64::from(area.pixels_per_point);
        let options = DrawOptions {
            picture: &picture,
            images,
            pixel_ratio,
            detail: level.detail,
            plan: None,
            exact_translucency: peels,
            is_moving: is_hurried,
            selection: key.outlined,
            is_window: true,
            tile: None,
        };
        let Some(observed) = &key.observer else {
            return renderer.draw_camera(world, &key.camera, settings, options, texture);
        };
        let pipeline =
            Pipeline::new(world, &key.camera, observed.picture_size, &settings.picture, images, observed.followed);
        let (view, overlay) = observed.observer.shot(&pipeline, area.size, options, observed.traced.as_ref());
        let labels = overlay.labels.clone();
        Ok((renderer.draw_view(view, overlay, &mut Destination::Texture(texture))?, labels))
    }
}
