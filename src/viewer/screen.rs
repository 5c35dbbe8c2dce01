//! The surface, the device and egui's painter: everything that must be made anew when the device is lost.

use std::sync::Arc;
use std::time::{Duration, Instant};

use glam::UVec2;
use wgpu::CurrentSurfaceTexture;
use winit::event::WindowEvent;
use winit::event_loop::ActiveEventLoop;
use winit::window::Window;

use super::frame_log::FrameLog;
use super::painter::Painter;
use super::state::session::Session;
use super::ui::layout::Interface;
use super::ui::theme;
use super::ui::viewports::textures::ViewportTextures;
use crate::render::{Gpu, RenderError, Renderer};

/// How soon to try again when the surface has no texture to give.
const RETRY: Duration = Duration::from_millis(100);
/// egui blends in sRGB values, so it wants a format that does not encode. Pictures are encoded on their way onto it.
const PREFERRED_FORMATS: [wgpu::TextureFormat; 2] = [wgpu::TextureFormat::Bgra8Unorm, wgpu::TextureFormat::Rgba8Unorm];

pub struct Screen {
    configuration: wgpu::SurfaceConfiguration,
    /// The size that the surface is configured for; `None` when it must be configured again.
    configured_size: Option<UVec2>,
    gpu: Gpu,
    textures: ViewportTextures,
    input: egui_winit::State,
    painter: Painter,
    /// After all that holds the queue: work that a lost device never finished keeps the surface's images in use.
    surface: wgpu::Surface<'static>,
    window: Arc<Window>,
    occluded: bool,
    log: Option<FrameLog>,
}

impl Screen {
    /// `texture_budget` is that of the screen before, if there was one.
    pub fn new(
        window: &Arc<Window>,
        event_loop: &ActiveEventLoop,
        texture_budget: Option<u64>,
    ) -> Result<Self, RenderError> {
        let describe =
            || wgpu::InstanceDescriptor::new_with_display_handle(Box::new(event_loop.owned_display_handle()));
        let (gpu, adapter, surface) =
            Gpu::open(describe, |instance| instance.create_surface(Arc::clone(window)).map(Some))?;
        let surface = surface.ok_or(RenderError::NoAdapter)?;
        let configuration = choose_configuration(&surface, &adapter)?;

        let context = egui::Context::default();
        theme::apply(&context);
        let scale = Some(window.scale_factor() as f32);
        let largest_texture = Some(gpu.largest_texture() as usize);
        let input = egui_winit::State::new(context, egui::ViewportId::ROOT, window, scale, None, largest_texture);
        let painter = Painter::new(&gpu, configuration.format);
        let mut renderer = Renderer::on(gpu.clone());
        if let Some(bytes) = texture_budget {
            renderer.textures().set_budget(bytes);
        }
        Ok(Self {
            log: FrameLog::start(&renderer.device_name()),
            textures: ViewportTextures::new(renderer, configuration.format),
            surface,
            configuration,
            configured_size: None,
            gpu,
            input,
            painter,
            window: Arc::clone(window),
            occluded: false,
        })
    }

    /// Gives it up after a fault, and gives the texture budget for the next one, which is lower if memory ran out.
    pub fn close(mut self, fault: RenderError) -> u64 {
        let renderer = self.textures.renderer_mut();
        let _ = renderer.checked::<()>(Err(fault));
        renderer.textures().budget()
    }

    pub fn is_typing(&self) -> bool {
        self.input.egui_ctx().text_edit_focused()
    }

    /// Gives whether the event calls for a repaint.
    pub fn input(&mut self, event: &WindowEvent) -> bool {
        if let WindowEvent::Occluded(occluded) = event {
            self.occluded = *occluded;
        }
        self.input.on_window_event(&self.window, event).repaint
    }

    /// Runs the interface and shows it. Gives the time until the next frame is wanted.
    pub fn frame(&mut self, session: &mut Session, interface: &mut Interface) -> Result<Duration, RenderError> {
        let inner = self.window.inner_size();
        let size = UVec2::new(inner.width, inner.height).min(UVec2::splat(self.gpu.largest_texture()));
        if size.min_element() == 0 || self.occluded {
            return Ok(Duration::MAX);
        }
        if std::mem::take(&mut session.requests.restart_graphics) {
            self.gpu.device.destroy();
        }
        // Whatever presenting the last frame left in the queue must not count toward this one's pictures.
        self.gpu.finish_if_software()?;

        let context = self.input.egui_ctx().clone();
        let input = self.input.take_egui_input(&self.window);
        let mut output = context.run_ui(input, |ui| interface.show(ui, session, &mut self.textures));
        self.input.handle_platform_output(&self.window, std::mem::take(&mut output.platform_output));
        let root = output.viewport_output.get(&egui::ViewportId::ROOT);
        let mut delay = root.map_or(Duration::MAX, |viewport| viewport.repaint_delay);

        let started = Instant::now();
        // Both lists are taken out before any early return, since egui wants none dropped unread.
        let updated = std::mem::take(&mut output.textures_delta.set);
        let freed = std::mem::take(&mut output.textures_delta.free);
        // egui's textures cannot be updated on a lost device; the new screen will bring its own.
        self.gpu.check()?;
        for (id, deltas) in updated {
            for delta in &deltas {
                self.painter.update_texture(id, delta);
            }
        }
        let shapes = context.tessellate(std::mem::take(&mut output.shapes), output.pixels_per_point);
        let preparing = started.elapsed();

        if let Some(target) = self.acquire(size)? {
            let overhead = match self.fill(&target.texture, &shapes, output.pixels_per_point) {
                Ok(painting) => preparing + painting,
                Err(error) => {
                    release(target);
                    return Err(error);
                }
            };
            self.textures.quality_mut().note_overhead(overhead);
            self.window.pre_present_notify();
            self.gpu.queue.present(target);
            if let Some(log) = &self.log {
                log.frame(&self.textures.describe_frame(), overhead);
            }
        } else {
            delay = delay.min(RETRY);
        }
        for id in &freed {
            self.painter.free_texture(id);
        }
        Ok(delay)
    }

    /// `None` where this frame must be skipped.
    fn acquire(&mut self, size: UVec2) -> Result<Option<wgpu::SurfaceTexture>, RenderError> {
        if self.configured_size != Some(size) {
            self.configuration.width = size.x;
            self.configuration.height = size.y;
            self.surface.configure(&self.gpu.device, &self.configuration);
            self.configured_size = Some(size);
        }
        self.gpu.check()?;
        match self.surface.get_current_texture() {
            CurrentSurfaceTexture::Success(texture) => Ok(Some(texture)),
            CurrentSurfaceTexture::Suboptimal(texture) => {
                self.configured_size = None;
                Ok(Some(texture))
            }
            CurrentSurfaceTexture::Outdated => {
                self.configured_size = None;
                Ok(None)
            }
            CurrentSurfaceTexture::Timeout | CurrentSurfaceTexture::Occluded => Ok(None),
            CurrentSurfaceTexture::Lost | CurrentSurfaceTexture::Validation => {
                Err(self.gpu.explain("the window's surface was lost"))
            }
        }
    }

    /// Copies the viewports onto the window, and paints egui's shapes over them. Gives the time that it took.
    /// The wait for the display is left out, since drawing less would not shorten it.
    fn fill(
        &mut self,
        target: &wgpu::Texture,
        shapes: &[egui::ClippedPrimitive],
        pixels_per_point: f32,
    ) -> Result<Duration, RenderError> {
        let gpu = &self.gpu;
        // The panels' ground is this clear, which costs far less than filling them.
        let mut encoder = gpu.encoder("window");
        drop(begin_pass(
            &mut encoder,
            "clear window",
            target,
            wgpu::LoadOp::Clear(theme::clear_colour(target.format())),
        ));
        if gpu.profile.shares_cpu {
            // The driver holds back the first work on an image until the display has let go of it.
            gpu.submit(std::mem::replace(&mut encoder, gpu.encoder("window")));
            gpu.finish()?;
        }
        let started = Instant::now();
        self.textures.blit_onto(&mut encoder, target);
        let painting = self.painter.upload(shapes, UVec2::new(target.width(), target.height()), pixels_per_point)?;
        self.painter.record(&mut begin_pass(&mut encoder, "interface", target, wgpu::LoadOp::Load), &painting);
        let recording = started.elapsed();
        gpu.submit(encoder);
        gpu.finish_if_software()?;
        // A card's driver may wait for the display when the work is submitted.
        Ok(if gpu.profile.shares_cpu { started.elapsed() } else { recording })
    }
}

/// Gives an image back to a surface whose device is lost. wgpu only does that for one that is dropped while unwinding;
/// otherwise it keeps the image, and panics when the surface goes.
fn release(image: wgpu::SurfaceTexture) {
    let _ = std::panic::catch_unwind(std::panic::AssertUnwindSafe(move || {
        let _dropped_by_unwinding = image;
        std::panic::resume_unwind(Box::new(()));
    }));
}

fn choose_configuration(
    surface: &wgpu::Surface<'_>,
    adapter: &wgpu::Adapter,
) -> Result<wgpu::SurfaceConfiguration, RenderError> {
    let capabilities = surface.get_capabilities(adapter);
    let mut configuration = surface.get_default_config(adapter, 0, 0).ok_or(RenderError::NoAdapter)?;
    if let Some(format) = PREFERRED_FORMATS.into_iter().find(|format| capabilities.formats.contains(format)) {
        configuration.format = format;
    }
    configuration.usage |= capabilities.usages & wgpu::TextureUsages::COPY_DST;
    configuration.present_mode = wgpu::PresentMode::AutoVsync;
    Ok(configuration)
}

fn begin_pass(
    encoder: &mut wgpu::CommandEncoder,
    label: &str,
    target: &wgpu::Texture,
    load: wgpu::LoadOp<wgpu::Color>,
) -> wgpu::RenderPass<'static> {
    let view = &target.create_view(&wgpu::TextureViewDescriptor { label: Some("window"), ..Default::default() });
    let ops = wgpu::Operations { load, store: wgpu::StoreOp::Store };
    let attachments = [Some(wgpu::RenderPassColorAttachment { view, depth_slice: None, resolve_target: None, ops })];
    let descriptor =
        wgpu::RenderPassDescriptor { label: Some(label), color_attachments: &attachments, ..Default::default() };
    encoder.begin_render_pass(&descriptor).forget_lifetime()
}
