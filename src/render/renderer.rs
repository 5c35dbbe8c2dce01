//! Whole pictures and their arrays: a view for each pane and eye, put together on a texture or read back.

use glam::UVec2;

use super::capture::{Capture, Captured, Outputs, Texels};
use super::context::{DrawOptions, ViewContext};
use super::draw::DrawStats;
use super::frame::FrameRenderer;
use super::gpu::{Gpu, RenderError, size_of_texture};
use super::guides::guides;
use super::layout::{eyes, moved, side_views, view_origins};
use super::overlay::Overlay;
use super::passes::Channels;
use super::resources::TextureStreamer;
use super::shot::Shot;
use super::tile_renderer::{Destination, Layer, TileRenderer};
use super::tiling::check_size;
use crate::load::{ImageCache, Warning};
use crate::output::{Image, Label};
use crate::scene::World;
use crate::settings::{Layout, Pane, Settings};
use crate::viewing::Camera;

/// Draws scenes. It keeps each model on the GPU for as long as a [`Scene`](crate::Scene) holds it, so reuse one for many pictures.
pub struct Renderer {
    pub(crate) gpu: Gpu,
    pub(super) frame: FrameRenderer,
    pub(super) tiles: TileRenderer,
    /// For the public methods, which read the images that settings name before anything is drawn.
    pub(crate) images: ImageCache,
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
        Self { frame: FrameRenderer::new(&gpu), tiles: TileRenderer::new(&gpu), images: ImageCache::default(), gpu }
    }

    /// The adapter and its back end.
    pub fn device_name(&self) -> String {
        self.gpu.describe()
    }

    /// What has kept pictures from being complete since the last call: textures that did not fit their memory budget at
    /// full detail, or that could no longer be read. Each is also logged.
    pub fn take_warnings(&mut self) -> Vec<Warning> {
        self.textures().take_warnings()
    }

    pub(crate) fn textures(&mut self) -> &mut TextureStreamer {
        self.frame.textures()
    }

    /// Call after each whole picture, or each frame of a window: it frees the targets that a resize has left behind.
    pub(crate) fn trim_targets(&mut self) {
        self.tiles.trim_targets();
        self.frame.trim_targets();
    }

    /// After a fault of the device, nothing that was made on it for the failed picture can be trusted. If its memory ran
    /// out, the textures get less of it.
    pub(crate) fn checked<T>(&mut self, outcome: Result<T, RenderError>) -> Result<T, RenderError> {
        let mut outcome = self.gpu.check().and(outcome);
        if !matches!(outcome, Err(RenderError::OutOfMemory | RenderError::DeviceLost | RenderError::Device(_))) {
            return outcome;
        }
        if self.gpu.take_ran_out() {
            self.textures().lower_budget();
            if let Err(error @ RenderError::Device(_)) = &mut outcome {
                // It came from using something that could not be made.
                *error = RenderError::OutOfMemory;
            }
        }
        let budget = self.textures().budget();
        *self = Self { images: self.images.clone(), ..Self::on(self.gpu.clone()) };
        self.textures().set_budget(budget);
        // What was dropped is only freed once the device has finished with it.
        self.gpu.queue.submit([]);
        let _ = self.gpu.finish();
        outcome
    }

    /// Runs `draw`, and again for as long as it runs out of memory that the textures can give up.
    fn within_memory<T>(&mut self, draw: impl Fn(&mut Self) -> Result<T, RenderError>) -> Result<T, RenderError> {
        loop {
            let budget = self.textures().budget();
            let drawn = draw(self);
            self.trim_targets();
            match self.checked(drawn) {
                Err(RenderError::OutOfMemory) if self.textures().budget() < budget => {}
                outcome => return outcome,
            }
        }
    }

    /// Submits a shot's drawing, and the copies that bring it back. Other work can be started before it is finished.
    pub(crate) fn start(&mut self, shot: &Shot, outputs: Outputs) -> Result<Capture, RenderError> {
        self.within_memory(|renderer| renderer.draw_outputs(shot, outputs))
    }

    pub(crate) fn capture(&mut self, shot: &Shot, outputs: Outputs) -> Result<Captured, RenderError> {
        self.within_memory(|renderer| renderer.draw_outputs(shot, outputs)?.finish())
    }

    pub(crate) fn render_view(&mut self, context: ViewContext<'_>, overlay: Overlay) -> Result<Image, RenderError> {
        let size = check_size(context.view.size.into())?;
        self.within_memory(|renderer| {
            let mut capture = Capture::new(&renderer.gpu, size, Outputs::COLOUR, context.picture().background)?;
            capture.captured.labels.clone_from(&overlay.labels);
            renderer.draw_view(context.clone(), overlay.clone(), &mut Destination::Capture(&mut capture))?;
            Ok(capture.finish()?.take_image())
        })
    }

    /// Over the whole of `target`, which has the size that the shot's settings state.
    pub(crate) fn draw_shot(&mut self, shot: &Shot, target: &wgpu::Texture) -> Result<(), RenderError> {
        self.within_memory(|renderer| renderer.draw_panes(shot, &mut Destination::Texture(target)).map(drop))
    }

    fn draw_outputs(&mut self, shot: &Shot, outputs: Outputs) -> Result<Capture, RenderError> {
        let Shot { world, rig, settings, images } = shot;
        let mut capture = Capture::new(&self.gpu, check_size(settings.size)?, outputs, settings.picture.background)?;
        capture.captured.titled_panes = (settings.picture.layout == Layout::Quad).then_some(*rig);
        if outputs.contains(Outputs::COLOUR) {
            capture.captured.labels = self.draw_panes(shot, &mut Destination::Capture(&mut capture))?;
        }
        let arrays = outputs - Outputs::COLOUR;
        if arrays.is_empty() {
            return Ok(capture);
        }
        // One pass gives all the arrays, but depth alone has a cheaper one.
        let texels = if arrays == Outputs::DEPTH { Texels::Distances } else { Texels::Attributes };
        for pane in settings.picture.layout.panes(settings.size.into()) {
            let camera = &rig.0[pane.index];
            for (view, corner) in side_views(camera, world, pane.size) {
                let context =
                    ViewContext::new(world, camera, view, settings, DrawOptions::exact(&settings.picture, images));
                let origins = view_origins(pane, corner, view.size);
                self.tiles.draw_values(&mut self.frame, &context, texels, &mut capture, &origins)?;
            }
        }
        Ok(capture)
    }

    fn draw_panes(&mut self, shot: &Shot, destination: &mut Destination<'_>) -> Result<Vec<Label>, RenderError> {
        let Shot { world, rig, settings, images } = shot;
        let options = DrawOptions::exact(&settings.picture, images);
        let mut labels = Vec::new();
        for pane in settings.picture.layout.panes(settings.size.into()) {
            labels.extend(self.draw_pane(world, &rig.0[pane.index], settings, options, pane, destination)?.1);
        }
        Ok(labels)
    }

    /// One camera's picture, with its guides, over the whole of `target`.
    pub(crate) fn draw_camera(
        &mut self,
        world: &World,
        camera: &Camera,
        settings: &Settings,
        options: DrawOptions<'_>,
        target: &wgpu::Texture,
    ) -> Result<(DrawStats, Vec<Label>), RenderError> {
        let pane = Pane { index: 0, origin: UVec2::ZERO, size: size_of_texture(target) };
        self.draw_pane(world, camera, settings, options, pane, &mut Destination::Texture(target))
    }

    fn draw_pane(
        &mut self,
        world: &World,
        camera: &Camera,
        settings: &Settings,
        options: DrawOptions<'_>,
        pane: Pane,
        destination: &mut Destination<'_>,
    ) -> Result<(DrawStats, Vec<Label>), RenderError> {
        let mut stats = DrawStats::default();
        let mut labels = Vec::new();
        // The eyes of an anaglyph lie over each other, and so are drawn together.
        for overlaid in eyes(camera, world, pane.size).chunk_by(|a, b| a.origin == b.origin) {
            let mut layers = Vec::new();
            for eye in overlaid {
                let context = ViewContext::new(world, camera, eye.view, settings, options);
                layers.push(Layer { overlay: guides(&context, camera.up_axis), context, channels: eye.channels });
            }
            let first = &overlaid[0];
            let origins = view_origins(pane, first.origin, first.view.size);
            stats = self.tiles.draw(&mut self.frame, &layers, destination, &origins)?;
            labels.extend(moved(layers.swap_remove(0).overlay.labels, pane.origin + first.origin));
        }
        Ok((stats, labels))
    }

    /// One view, over the whole of `destination`.
    pub(crate) fn draw_view(
        &mut self,
        context: ViewContext<'_>,
        overlay: Overlay,
        destination: &mut Destination<'_>,
    ) -> Result<DrawStats, RenderError> {
        let layer = Layer { context, overlay, channels: Channels::All };
        self.tiles.draw(&mut self.frame, &[layer], destination, &[UVec2::ZERO])
    }

    /// Puts `source` at `origin` in `target`, and leaves the rest as it is.
    pub(crate) fn blit(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        source: &wgpu::Texture,
        target: &wgpu::Texture,
        origin: UVec2,
    ) {
        self.tiles.blit.record(encoder, source, target, origin, Channels::All);
    }
}
