//! The renderer as programs use it: from a scene and its settings to a picture or an array.

use crate::output::{DepthMap, IdMap, Image, NormalMap};
use crate::render::{Captured, Outputs, RenderError, Renderer, Shot, shows_environment};
use crate::scene::Scene;
use crate::settings::{Environment, Settings};

impl Renderer {
    /// A picture of `settings.size`.
    pub fn render(&mut self, scene: &Scene, settings: &Settings) -> Result<Image, RenderError> {
        Ok(self.capture_scene(scene, settings, Outputs::COLOUR)?.take_image())
    }

    /// The distances for the same picture. For an anaglyph they are those from midway between the eyes.
    pub fn render_depth(&mut self, scene: &Scene, settings: &Settings) -> Result<DepthMap, RenderError> {
        Ok(self.capture_scene(scene, settings, Outputs::DEPTH)?.take_depth())
    }

    /// The normals of the surfaces that [`Self::render_depth`] measures.
    pub fn render_normals(&mut self, scene: &Scene, settings: &Settings) -> Result<NormalMap, RenderError> {
        Ok(self.capture_scene(scene, settings, Outputs::NORMALS)?.take_normals())
    }

    /// The parts that those surfaces belong to.
    pub fn render_ids(&mut self, scene: &Scene, settings: &Settings) -> Result<IdMap, RenderError> {
        Ok(self.capture_scene(scene, settings, Outputs::IDS)?.take_ids())
    }

    /// Draws over the whole of a texture, whose size stands in for `settings.size`, and submits the work.
    ///
    /// The texture needs one sample and `RENDER_ATTACHMENT` usage. Alpha is premultiplied, and text is left out.
    pub fn draw(&mut self, scene: &Scene, settings: &Settings, target: &wgpu::Texture) -> Result<(), RenderError> {
        let is_colour = matches!(target.format().sample_type(None, None), Some(wgpu::TextureSampleType::Float { .. }));
        let is_flat = target.sample_count() == 1 && target.depth_or_array_layers() == 1;
        if !target.usage().contains(wgpu::TextureUsages::RENDER_ATTACHMENT) || !is_flat || !is_colour {
            return Err(RenderError::Device("the target must be a 2D colour attachment with one sample".to_owned()));
        }
        let settings = Settings { size: [target.width(), target.height()], ..settings.clone() };
        let shot = self.shot(scene, settings, Outputs::COLOUR)?;
        self.draw_shot(&shot, target)
    }

    fn capture_scene(&mut self, scene: &Scene, settings: &Settings, outputs: Outputs) -> Result<Captured, RenderError> {
        let shot = self.shot(scene, settings.clone(), outputs)?;
        self.capture(&shot, outputs)
    }

    fn shot(&self, scene: &Scene, mut settings: Settings, outputs: Outputs) -> Result<Shot, RenderError> {
        let world = scene.world(&settings);
        let rig = world.rig(&settings)?;
        // A map that would not show need not be readable.
        if !outputs.contains(Outputs::COLOUR) || !shows_environment(&settings.picture) {
            settings.picture.environment = Some(Environment::None);
        }
        Ok(Shot { world, rig, images: self.images.read(&settings.picture)?, settings })
    }
}
