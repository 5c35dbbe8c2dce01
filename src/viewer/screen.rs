//! The surface, the device and egui's painter: everything that must be made anew when the device is lost.

use std::sync::Arc;
use std::time::{Duration, Instant};

use glam::UVec2;
use wgpu::CurrentSurfaceTexture;
use winit::event::WindowEvent;
use winit::event_loop::ActiveEventLoop;
use winit::window::Window;

use super::canvas::Canvases;
use super::session::Session;
use super::{chrome, theme};
use crate::render::{Gpu, RenderError, Renderer};

/// How soon to try again when the surface has no texture to give.
const RETRY: Duration = Duration::from_millis(100);

pub struct Screen {
    surface: wgpu::Surface<'static>,
    configuration: wgpu::SurfaceConfiguration,
    gpu: Gpu,
    canvases: Canvases,
    input: egui_winit::State,
    painter: egui_wgpu::Renderer,
    occluded: bool,
    /// With `FRUSTA_FRAME_LOG` set, each frame is logged with its time since then.
    log_start: Option<Instant>,
}

impl Screen {
    pub fn new(window: &Arc<Window>, event_loop: &ActiveEventLoop) -> Result<Self, RenderError> {
        let describe =
            || wgpu::InstanceDescriptor::new_with_display_handle(Box::new(event_loop.owned_display_handle()));
        let (gpu, adapter, surface) =
            Gpu::open(describe, |instance| instance.create_surface(Arc::clone(window)).map(Some))?;
        let surface = surface.ok_or(RenderError::NoAdapter)?;
        let abilities = surface.get_capabilities(&adapter);
        let mut configuration = surface.get_default_config(&adapter, 0, 0).ok_or(RenderError::NoAdapter)?;
        // egui blends in sRGB values, so it wants a plain format. Pictures are encoded on their way onto it.
        let plain = [wgpu::TextureFormat::Bgra8Unorm, wgpu::TextureFormat::Rgba8Unorm];
        configuration.format =
            plain.into_iter().find(|format| abilities.formats.contains(format)).unwrap_or(configuration.format);
        configuration.usage |= abilities.usages & wgpu::TextureUsages::COPY_DST;
        configuration.present_mode = wgpu::PresentMode::AutoVsync;
        let context = egui::Context::default();
        theme::apply(&context);
        let (scale, largest) = (Some(window.scale_factor() as f32), Some(gpu.largest_texture() as usize));
        let options = egui_wgpu::RendererOptions { dithering: false, ..Default::default() };
        Ok(Self {
            canvases: Canvases::new(Renderer::on(gpu.clone()), configuration.format),
            input: egui_winit::State::new(context, egui::ViewportId::ROOT, window, scale, None, largest),
            painter: egui_wgpu::Renderer::new(&gpu.device, configuration.format, options),
            occluded: false,
            log_start: std::env::var_os("FRUSTA_FRAME_LOG").map(|_| Instant::now()),
            surface,
            configuration,
            gpu,
        })
    }

    pub fn is_typing(&self) -> bool {
        self.input.egui_ctx().text_edit_focused()
    }

    /// Whether the event calls for a repaint.
    pub fn input(&mut self, window: &Window, event: &WindowEvent) -> bool {
        if let WindowEvent::Occluded(occluded) = event {
            self.occluded = *occluded;
        }
        self.input.on_window_event(window, event).repaint
    }

    /// `None` where this frame must be skipped.
    fn acquire(&mut self, size: UVec2) -> Result<Option<wgpu::SurfaceTexture>, RenderError> {
        if size != UVec2::new(self.configuration.width, self.configuration.height) {
            (self.configuration.width, self.configuration.height) = size.into();
            self.surface.configure(&self.gpu.device, &self.configuration);
        }
        self.gpu.check()?;
        let (texture, stale) = match self.surface.get_current_texture() {
            CurrentSurfaceTexture::Success(texture) => (Some(texture), false),
            CurrentSurfaceTexture::Suboptimal(texture) => (Some(texture), true),
            CurrentSurfaceTexture::Outdated => (None, true),
            CurrentSurfaceTexture::Timeout | CurrentSurfaceTexture::Occluded => (None, false),
            CurrentSurfaceTexture::Lost | CurrentSurfaceTexture::Validation => {
                return Err(self.gpu.explain("the window's surface was lost"));
            }
        };
        if stale {
            self.configuration.width = 0;
        }
        Ok(texture)
    }

    /// Runs the interface and shows it. Gives the time until the next frame is wanted.
    pub fn frame(&mut self, window: &Window, session: &mut Session) -> Result<Duration, RenderError> {
        let size = UVec2::new(window.inner_size().width, window.inner_size().height)
            .min(UVec2::splat(self.gpu.largest_texture()));
        if size.min_element() == 0 || self.occluded {
            return Ok(Duration::MAX);
        }
        if std::mem::take(&mut session.restart_graphics) {
            self.gpu.device.destroy();
        }
        self.gpu.check()?;
        let context = self.input.egui_ctx().clone();
        let mut output =
            context.run_ui(self.input.take_egui_input(window), |ui| chrome::show(ui, session, &mut self.canvases));
        self.input.handle_platform_output(window, std::mem::take(&mut output.platform_output));
        let started = Instant::now();
        // egui's textures cannot be updated on a lost device; the new screen will bring its own.
        let healthy = self.gpu.check();
        for (id, deltas) in output.textures_delta.set.drain().filter(|_| healthy.is_ok()) {
            deltas.iter().for_each(|delta| self.painter.update_texture(&self.gpu.device, &self.gpu.queue, id, delta));
        }
        let freed = std::mem::take(&mut output.textures_delta.free);
        healthy?;
        let shapes = context.tessellate(std::mem::take(&mut output.shapes), output.pixels_per_point);
        let preparing = started.elapsed();
        let mut delay = output
            .viewport_output
            .get(&egui::ViewportId::ROOT)
            .map_or(Duration::MAX, |viewport| viewport.repaint_delay);
        if let Some(target) = self.acquire(size)? {
            // Waiting for the display's refresh is left out, since drawing less would not shorten it.
            let started = Instant::now();
            self.paint(&target.texture, &shapes, output.pixels_per_point)?;
            self.canvases.quality.note_overhead(preparing + started.elapsed());
            window.pre_present_notify();
            self.gpu.queue.present(target);
            if let Some(start) = self.log_start {
                use std::io::Write;
                let _ = writeln!(
                    std::io::stderr(),
                    "frame {:.4} {}",
                    start.elapsed().as_secs_f64(),
                    self.canvases.describe_frame()
                );
            }
        } else {
            delay = delay.min(RETRY);
        }
        freed.iter().for_each(|id| self.painter.free_texture(id));
        Ok(delay)
    }

    fn paint(
        &mut self,
        target: &wgpu::Texture,
        shapes: &[egui::ClippedPrimitive],
        pixels_per_point: f32,
    ) -> Result<(), RenderError> {
        let (gpu, view) = (&self.gpu, target.create_view(&Default::default()));
        let pass_on = |encoder: &mut wgpu::CommandEncoder, load: wgpu::LoadOp<wgpu::Color>| {
            let ops = wgpu::Operations { load, store: wgpu::StoreOp::Store };
            let attachment =
                wgpu::RenderPassColorAttachment { view: &view, depth_slice: None, resolve_target: None, ops };
            encoder
                .begin_render_pass(&wgpu::RenderPassDescriptor {
                    color_attachments: &[Some(attachment)],
                    ..Default::default()
                })
                .forget_lifetime()
        };
        // The panels' ground is this clear, which costs far less than filling them.
        let mut encoder = gpu.device.create_command_encoder(&Default::default());
        drop(pass_on(&mut encoder, wgpu::LoadOp::Clear(theme::clear_colour(target.format()))));
        gpu.queue.submit([encoder.finish()]);
        self.canvases.place_on(target);

        let screen =
            egui_wgpu::ScreenDescriptor { size_in_pixels: [target.width(), target.height()], pixels_per_point };
        let mut encoder = gpu.device.create_command_encoder(&Default::default());
        let uploads = self.painter.update_buffers(&gpu.device, &gpu.queue, &mut encoder, shapes, &screen);
        self.painter.render(&mut pass_on(&mut encoder, wgpu::LoadOp::Load), shapes, &screen);
        gpu.queue.submit(uploads.into_iter().chain([encoder.finish()]));
        gpu.finish()
    }
}
