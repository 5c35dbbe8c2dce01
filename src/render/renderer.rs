//! Whole pictures and depth maps: one frame for each pane and eye, put together and read back.

use glam::UVec2;

use super::coarse_pixels::{CoarsePixels, enlarged};
use super::context::{DrawOptions, ViewContext};
use super::draw::DrawStats;
use super::frame::FrameRenderer;
use super::gpu::{Gpu, RenderError, TargetPool, read_texture, size_of_texture};
use super::guides::guides;
use super::large_picture::{self, Captured};
use super::layout::{decorate_panes, eyes, moved};
use super::overlay::Overlay;
use super::passes::{BlitPass, Channels};
use super::planning::plan_detail;
use super::resources::TextureStreamer;
use super::tile_renderer::{PICTURE_FORMAT, TileRenderer};
use super::tiling::check_size;
use crate::load::Warning;
use crate::output::{DepthMap, IdMap, Image, Label, NormalMap, Srgba};
use crate::scene::{Scene, World};
use crate::settings::{Background, Layout, Rig, Settings};
use crate::viewing::Camera;

/// Draws scenes. It keeps each model on the GPU for as long as a [`Scene`] holds it, so reuse one for many pictures.
pub struct Renderer {
    pub(crate) gpu: Gpu,
    pub(super) frame: FrameRenderer,
    pub(super) tiles: TileRenderer,
    blit: BlitPass,
    targets: TargetPool,
}

impl std::fmt::Debug for Renderer {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_tuple("Renderer").field(&self.device_name()).finish()
    }
}

impl Renderer {
    /// Opens the best graphics device. It needs no display.
    pub fn new() -> Result<Self, RenderError> {
        Gpu::headless().map(Self::on)
    }

    /// Uses a device of the caller's, for drawing into their textures. Its faults go to their own error handler.
    pub fn with_device(device: &wgpu::Device, queue: &wgpu::Queue) -> Self {
        Self::on(Gpu::borrowed(device, queue))
    }

    pub(crate) fn on(gpu: Gpu) -> Self {
        Self {
            frame: FrameRenderer::new(&gpu),
            tiles: TileRenderer::new(&gpu),
            blit: BlitPass::new(&gpu),
            targets: TargetPool::new(&gpu),
            gpu,
        }
    }

    /// The adapter and its back end.
    pub fn device_name(&self) -> String {
        self.gpu.describe()
    }

    /// A picture of `settings.size`.
    pub fn render(&mut self, scene: &Scene, settings: &Settings) -> Result<Image, RenderError> {
        let world = scene.world(settings);
        self.render_rig(&world, &world.rig(settings)?, settings)
    }

    /// The distances for the same picture. For an anaglyph they are those from midway between the eyes.
    pub fn render_depth(&mut self, scene: &Scene, settings: &Settings) -> Result<DepthMap, RenderError> {
        let world = scene.world(settings);
        self.render_rig_depth(&world, &world.rig(settings)?, settings)
    }

    /// The normals of the surfaces that [`Self::render_depth`] measures.
    pub fn render_normals(&mut self, scene: &Scene, settings: &Settings) -> Result<NormalMap, RenderError> {
        let world = scene.world(settings);
        self.render_rig_normals(&world, &world.rig(settings)?, settings)
    }

    /// The parts that those surfaces belong to.
    pub fn render_ids(&mut self, scene: &Scene, settings: &Settings) -> Result<IdMap, RenderError> {
        let world = scene.world(settings);
        self.render_rig_ids(&world, &world.rig(settings)?, settings)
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
        let settings = Settings { size: size_of_texture(target).into(), ..settings.clone() };
        let world = scene.world(&settings);
        self.draw_rig(&world, &world.rig(&settings)?, &settings, target)?;
        self.trim_targets();
        self.checked(Ok(()))
    }

    /// What has kept pictures from being complete since the last call: textures that did not fit their memory budget at
    /// full detail, or that could no longer be read. Each is also logged.
    pub fn take_warnings(&mut self) -> Vec<Warning> {
        self.textures().take_warnings()
    }

    pub(crate) fn textures(&mut self) -> &mut TextureStreamer {
        self.frame.textures()
    }

    /// Changes whenever a frame had to compile or upload something, which makes its time no guide to the next one's.
    pub(crate) fn preparations(&self) -> usize {
        self.gpu.preparations()
    }

    /// Call after each whole picture, or each frame of a window: it frees the targets that a resize has left behind.
    pub(crate) fn trim_targets(&mut self) {
        self.targets.trim();
        self.tiles.trim_targets();
        self.frame.trim_targets();
    }

    /// After a fault, nothing that was made for the failed picture can be trusted.
    pub(crate) fn checked<T>(&mut self, outcome: Result<T, RenderError>) -> Result<T, RenderError> {
        let outcome = self.gpu.check().and(outcome);
        if outcome.is_err() {
            *self = Self::on(self.gpu.clone());
        }
        outcome
    }

    /// Reads back what `draw` puts into a texture, with the labels that it gives.
    fn capture(
        &mut self,
        size: UVec2,
        draw: impl FnOnce(&mut Self, &wgpu::Texture) -> Result<Vec<Label>, RenderError>,
    ) -> Result<Captured, RenderError> {
        let target = self.targets.get("picture", size, PICTURE_FORMAT, 1);
        let labels = draw(self, &target)?;
        Ok(Captured { pixels: read_texture(&self.gpu, &target)?, labels })
    }

    fn capture_rig(&mut self, world: &World, rig: &Rig, settings: &Settings) -> Result<Captured, RenderError> {
        let size = check_size(settings.size)?;
        if !self.tiles.limits.hold(size) {
            return large_picture::capture_rig(&mut self.tiles, &mut self.frame, world, rig, settings);
        }
        self.capture(size, |renderer, target| renderer.draw_rig(world, rig, settings, target))
    }

    /// Makes an image of what was captured, and writes its labels on it.
    fn finish(
        &mut self,
        captured: Result<Captured, RenderError>,
        size: UVec2,
        background: Background,
    ) -> Result<Image, RenderError> {
        let Captured { pixels, labels } = self.checked(captured)?;
        self.trim_targets();
        let mut image = Image::from_gpu(size, pixels, background == Background::Transparent);
        for label in &labels {
            image.tag(label, Srgba::ground(background));
        }
        Ok(image)
    }

    pub(crate) fn render_view(&mut self, context: &ViewContext<'_>, overlay: &Overlay) -> Result<Image, RenderError> {
        let size = check_size(context.view.size.into())?;
        let captured = if self.tiles.limits.hold(size) {
            self.capture(size, |renderer, target| {
                renderer.draw_view(context, overlay, target)?;
                Ok(overlay.labels.clone())
            })
        } else {
            large_picture::capture_view(&mut self.tiles, &mut self.frame, context, overlay)
        };
        self.finish(captured, size, context.picture().background)
    }

    pub(crate) fn render_rig(&mut self, world: &World, rig: &Rig, settings: &Settings) -> Result<Image, RenderError> {
        let picture = &settings.picture;
        let captured = self.capture_rig(world, rig, settings);
        let mut image = self.finish(captured, settings.size.into(), picture.background)?;
        if picture.layout == Layout::Quad {
            decorate_panes(&mut image, rig, picture);
        }
        Ok(image)
    }

    /// For a picture too small to carry text.
    pub(crate) fn render_unlabelled(
        &mut self,
        world: &World,
        rig: &Rig,
        settings: &Settings,
    ) -> Result<Image, RenderError> {
        let captured = self.capture_rig(world, rig, settings);
        let unlabelled = captured.map(|captured| Captured { labels: Vec::new(), ..captured });
        self.finish(unlabelled, settings.size.into(), settings.picture.background)
    }

    pub(crate) fn render_rig_depth(
        &mut self,
        world: &World,
        rig: &Rig,
        settings: &Settings,
    ) -> Result<DepthMap, RenderError> {
        let draw = |context: &ViewContext<'_>| self.frame.draw_distances(context);
        let distances = large_picture::capture_array(&mut self.tiles, world, rig, settings, draw, |&own: &f32| own);
        Ok(DepthMap::new(settings.size.into(), self.finish_array(distances)?))
    }

    pub(crate) fn render_rig_normals(
        &mut self,
        world: &World,
        rig: &Rig,
        settings: &Settings,
    ) -> Result<NormalMap, RenderError> {
        let draw = |context: &ViewContext<'_>| self.frame.draw_attributes(context);
        let keep = |&[x, y, z, _]: &[u32; 4]| [x, y, z].map(f32::from_bits);
        let normals = large_picture::capture_array(&mut self.tiles, world, rig, settings, draw, keep);
        Ok(NormalMap::new(settings.size.into(), self.finish_array(normals)?))
    }

    pub(crate) fn render_rig_ids(
        &mut self,
        world: &World,
        rig: &Rig,
        settings: &Settings,
    ) -> Result<IdMap, RenderError> {
        let draw = |context: &ViewContext<'_>| self.frame.draw_attributes(context);
        let keep = |&[.., id]: &[u32; 4]| id;
        let ids = large_picture::capture_array(&mut self.tiles, world, rig, settings, draw, keep);
        Ok(IdMap::new(settings.size.into(), self.finish_array(ids)?))
    }

    fn finish_array<T>(&mut self, captured: Result<Vec<T>, RenderError>) -> Result<Vec<T>, RenderError> {
        let array = self.checked(captured)?;
        self.trim_targets();
        Ok(array)
    }

    fn draw_rig(
        &mut self,
        world: &World,
        rig: &Rig,
        settings: &Settings,
        target: &wgpu::Texture,
    ) -> Result<Vec<Label>, RenderError> {
        let size = size_of_texture(target);
        let options = DrawOptions::exact(&settings.picture);
        let mut labels = Vec::new();
        for pane in settings.picture.layout.panes(size) {
            let camera = &rig.0[pane.index];
            if pane.size == size && target.format().is_srgb() {
                return Ok(self.draw_pane(world, camera, settings, options, target)?.1);
            }
            let texture = self.targets.get("pane", pane.size, PICTURE_FORMAT, 1);
            let (_, pane_labels) = self.draw_pane(world, camera, settings, options, &texture)?;
            self.blit(&texture, target, pane.origin, Channels::All);
            labels.extend(moved(pane_labels, pane.origin));
        }
        Ok(labels)
    }

    /// One camera's picture, with its guides, over the whole of `target`, whose format must take linear colours.
    pub(crate) fn draw_pane(
        &mut self,
        world: &World,
        camera: &Camera,
        settings: &Settings,
        options: DrawOptions<'_>,
        target: &wgpu::Texture,
    ) -> Result<(DrawStats, Vec<Label>), RenderError> {
        let size = size_of_texture(target);
        let mut stats = DrawStats::default();
        let mut labels = Vec::new();
        for eye in eyes(camera, world, size) {
            let context = ViewContext::new(world, camera, eye.view, settings, options);
            if camera.stereo.is_none()
                && self.gpu.is_software()
                && let Some(coarse) = CoarsePixels::of(&context)
            {
                return self.draw_stretched(&coarse.context(&context), camera, target);
            }
            let overlay = guides(&context, camera.up_axis);
            if camera.stereo.is_none() {
                return Ok((self.draw_view(&context, &overlay, target)?, overlay.labels));
            }
            let texture = self.targets.get("eye", eye.view.size, target.format(), 1);
            stats = self.draw_view(&context, &overlay, &texture)?;
            if eye.origin.x == 0 && eye.view.size.x * 2 + 1 == size.x {
                // An odd width leaves a column between the eyes, which repeats the left one's edge.
                self.blit(&texture, target, UVec2::X, eye.channels);
            }
            self.blit(&texture, target, eye.origin, eye.channels);
            if eye.channels != Channels::Cyan {
                labels.extend(moved(overlay.labels, eye.origin));
            }
        }
        Ok((stats, labels))
    }

    /// As [`Self::draw_pane`], for a view with fewer pixels than `target`.
    fn draw_stretched(
        &mut self,
        context: &ViewContext<'_>,
        camera: &Camera,
        target: &wgpu::Texture,
    ) -> Result<(DrawStats, Vec<Label>), RenderError> {
        let overlay = guides(context, camera.up_axis);
        let texture = self.targets.get("coarse picture", context.view.size, target.format(), 1);
        let stats = self.draw_view(context, &overlay, &texture)?;
        self.blit.stretch(&texture, target);
        Ok((stats, enlarged(overlay.labels, size_of_texture(target).as_dvec2() / context.view.size.as_dvec2())))
    }

    /// One view over the whole of `target`, whose format must take linear colours.
    pub(crate) fn draw_view(
        &mut self,
        context: &ViewContext<'_>,
        overlay: &Overlay,
        target: &wgpu::Texture,
    ) -> Result<DrawStats, RenderError> {
        let own_plan = if context.options.plan.is_none() { plan_detail(context) } else { None };
        let Some(plan) = context.options.plan.or(own_plan.as_ref()) else {
            return self.tiles.draw(&mut self.frame, context, overlay, target);
        };
        let planned = ViewContext { options: DrawOptions { plan: Some(plan), ..context.options }, ..context.clone() };
        let stats = self.tiles.draw(&mut self.frame, &planned, overlay, target)?;
        Ok(DrawStats { spending: Some(plan.spending()), ..stats })
    }

    /// Puts `source` at `origin` in `target`, and leaves the rest as it is.
    pub(crate) fn blit(&mut self, source: &wgpu::Texture, target: &wgpu::Texture, origin: UVec2, channels: Channels) {
        self.blit.draw(source, target, origin, channels);
    }
}
