//! A texture for each viewport. It is drawn only when its key changes, so a hover or a tooltip costs no 3D work.

use std::collections::HashMap;
use std::sync::Arc;
use std::time::{Duration, Instant};

use glam::UVec2;

use super::area::Area;
use super::picture::PictureRequest;
use super::quality::{AdaptiveQuality, QualityLevel};
use super::sharpening::Sharpening;
use super::timer::FrameTimer;
use crate::output::Label;
use crate::render::{Compiling, DrawStats, RenderError, Renderer};
use crate::scene::{Spending, World};
use crate::settings::{Rig, Settings};
use crate::viewer::state::document::Document;
use crate::viewer::state::viewport_key::ViewportKey;

/// How long the picture must hold still before the exact one is drawn.
const REST: Duration = Duration::from_millis(180);
/// The same while a button is held, when more movement is likely.
const REST_WHILE_HELD: Duration = REST.saturating_mul(8);
/// How often to look whether the pipelines that a picture waits for have come.
const PIPELINE_POLL: Duration = Duration::from_millis(15);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum ViewportId {
    /// By its camera's index in the rig.
    Pane(usize),
    Observer,
    ShadowMap,
}

struct Viewport {
    texture: wgpu::Texture,
    area: Area,
    /// The last that was asked for.
    key: ViewportKey,
    /// What the texture holds. `None` before its first picture.
    picture: Option<DrawnPicture>,
    /// Whether the picture for `key` has to wait for its pipelines.
    awaits_pipelines: bool,
    /// The revision of the document that was last rehearsed.
    rehearsed: Option<u64>,
    in_use: bool,
}

struct DrawnPicture {
    level: QualityLevel,
    is_hurried: bool,
    /// The round of sharpening in which it was drawn.
    round: u64,
    labels: Vec<Label>,
    stats: DrawStats,
}

impl DrawnPicture {
    fn is_final(&self, round: u64) -> bool {
        self.level == QualityLevel::EXACT && !self.is_hurried && self.round == round
    }
}

/// How a frame's pictures were drawn.
#[derive(Clone, Copy)]
struct FrameWork {
    level: QualityLevel,
    /// Of the picture that drew most, among those that ran short if any did.
    spending: Option<Spending>,
}

pub struct ViewportTextures {
    renderer: Renderer,
    quality: AdaptiveQuality,
    sharpening: Sharpening,
    format: wgpu::TextureFormat,
    viewports: HashMap<ViewportId, Viewport>,
    last_movement: Option<Instant>,
    /// `None` if nothing has been drawn in this frame.
    work: Option<FrameWork>,
    timer: FrameTimer<FrameWork>,
    /// How long this frame's pictures held up the window.
    drawing_time: Duration,
    error: Option<RenderError>,
}

impl ViewportTextures {
    pub fn new(renderer: Renderer, surface_format: wgpu::TextureFormat) -> Self {
        // In the surface's own channel order, a picture can be copied onto it.
        let matching = surface_format.add_srgb_suffix();
        Self {
            timer: FrameTimer::new(&renderer.gpu),
            drawing_time: Duration::ZERO,
            renderer,
            quality: AdaptiveQuality::new(),
            sharpening: Sharpening::default(),
            format: if matching.is_srgb() { matching } else { wgpu::TextureFormat::Rgba8UnormSrgb },
            viewports: HashMap::new(),
            last_movement: None,
            work: None,
            error: None,
        }
    }

    pub fn renderer(&self) -> &Renderer {
        &self.renderer
    }

    pub fn renderer_mut(&mut self) -> &mut Renderer {
        &mut self.renderer
    }

    pub fn quality(&self) -> &AdaptiveQuality {
        &self.quality
    }

    pub fn quality_mut(&mut self) -> &mut AdaptiveQuality {
        &mut self.quality
    }

    pub fn begin_frame(&mut self) {
        for viewport in self.viewports.values_mut() {
            viewport.in_use = false;
        }
        self.work = None;
    }

    /// Brings one picture up to date, and gives its labels.
    pub fn show(
        &mut self,
        context: &egui::Context,
        id: ViewportId,
        area: Area,
        key: ViewportKey,
        document: &Document,
        settings: &Settings,
    ) -> &[Label] {
        // A change of scene is no movement, so it does not call for a draft.
        let previous = self.viewports.get(&id).filter(|viewport| viewport.key.has_same_scene(&key));
        let moved = previous.is_some_and(|previous| {
            previous.key != key
                || previous.area.size != area.size
                || previous.area.pixels_per_point != area.pixels_per_point
        });
        if moved {
            self.last_movement = Some(Instant::now());
        }
        let is_held = context.input(|input| input.pointer.any_down());
        let rest = if is_held { REST_WHILE_HELD } else { REST };
        let resting = self.last_movement.is_none_or(|movement| movement.elapsed() >= rest);
        let round = self.sharpening.round();
        let compiler = Arc::clone(&self.renderer.gpu.compiler);
        let is_due = previous.is_none_or(|previous| match &previous.picture {
            Some(picture) if !previous.awaits_pipelines => resting && !picture.is_final(round),
            _ => !compiler.is_busy(Compiling::Order),
        });
        let is_card = !self.renderer.gpu.profile.shares_cpu;
        let mut request = PictureRequest {
            document,
            settings,
            key: &key,
            area,
            level: QualityLevel::EXACT,
            is_hurried: is_card && !resting,
        };
        if moved || is_due {
            // A slow picture is better than none, while the pipelines of drafts are being compiled.
            if !resting && !compiler.is_busy(Compiling::Rehearse) {
                request.level = self.quality.while_moving();
            }
            // Whoever drags a light or a slider wants to see what becomes of the shadows.
            if is_held && previous.is_some_and(|previous| previous.key.camera == key.camera) {
                request.level.skip_shadows = false;
            }
            self.redraw(context, id, request);
            // A slow frame must not use up the pause that tells whether more input is coming.
            self.last_movement = if resting { None } else { Some(Instant::now()) };
            // The side panel was laid out with the old counts.
            context.request_repaint_after(REST / 2);
        } else if is_card && resting {
            self.rehearse(context, id, request);
        }
        let Some(viewport) = self.viewports.get_mut(&id) else { return &[] };
        viewport.area = area;
        viewport.in_use = true;
        if viewport.awaits_pipelines {
            context.request_repaint_after(PIPELINE_POLL);
        }
        let Some(picture) = &viewport.picture else { return &[] };
        if !picture.is_final(round) {
            context.request_repaint_after(REST / 2);
        }
        &picture.labels
    }

    fn redraw(&mut self, context: &egui::Context, id: ViewportId, request: PictureRequest<'_>) {
        let PictureRequest { area, level, is_hurried, .. } = request;
        let old = self.viewports.remove(&id);
        let rehearsed = old.as_ref().filter(|old| old.key.has_same_scene(request.key)).and_then(|old| old.rehearsed);
        let (texture, mut picture) = match old.filter(|old| texture_size(&old.texture) == area.size) {
            Some(old) => (old.texture, old.picture),
            None => (self.renderer.gpu.target("viewport", area.size, self.format, 1), None),
        };
        self.timer.start();
        let drawn = request.draw(&mut self.renderer, &texture);
        let awaits_pipelines = matches!(drawn, Ok(None));
        let round = self.sharpening.round();
        let budget = self.renderer.textures().budget();
        match self.checked(context, drawn) {
            Some(Some((stats, labels))) => {
                let spendings = self.work.and_then(|work| work.spending).into_iter().chain(stats.spending);
                let spending = spendings.max_by_key(|spending| (spending.is_limited, spending.elements));
                self.work = Some(FrameWork { level, spending });
                picture = Some(DrawnPicture { level, is_hurried, round, labels, stats });
            }
            Some(None) => {}
            None if self.renderer.textures().budget() < budget => return,
            // Trying again would only fail again.
            None => {
                picture =
                    Some(DrawnPicture { level, is_hurried, round, labels: Vec::new(), stats: DrawStats::default() })
            }
        }
        let key = request.key.clone();
        self.viewports.insert(id, Viewport { texture, area, key, picture, awaits_pipelines, rehearsed, in_use: true });
    }

    fn rehearse(&mut self, context: &egui::Context, id: ViewportId, request: PictureRequest<'_>) {
        let Some(viewport) = self.viewports.get_mut(&id).filter(|viewport| !viewport.awaits_pipelines) else { return };
        let revision = Some(request.document.revision());
        if std::mem::replace(&mut viewport.rehearsed, revision) != revision {
            let rehearsed = request.rehearse(&mut self.renderer, &viewport.texture);
            self.checked(context, rehearsed);
        }
    }

    /// Keeps an error for the user, unless giving the textures less memory may have cured it.
    fn checked<T>(&mut self, context: &egui::Context, outcome: Result<T, RenderError>) -> Option<T> {
        let budget = self.renderer.textures().budget();
        let outcome = self.renderer.checked(outcome);
        if self.renderer.textures().budget() < budget {
            self.viewports.clear();
            context.request_repaint();
            return None;
        }
        outcome.map_err(|error| self.error = Some(error)).ok()
    }

    /// Call once the frame's pictures are drawn. Gives any error in drawing them.
    pub fn end_frame(&mut self, context: &egui::Context, world: &World) -> Option<RenderError> {
        self.viewports.retain(|_, viewport| viewport.in_use);
        let advanced = self
            .learn_time(world)
            .and_then(|()| self.sharpening.advance(context, &mut self.renderer, self.work.map(|_| self.drawing_time)));
        if self.checked(context, advanced).is_none() {
            // The renderer has started afresh.
            self.viewports.clear();
        }
        self.renderer.trim_targets();
        if self.timer.is_waiting() {
            context.request_repaint_after(REST / 2);
        }
        self.error.take()
    }

    fn learn_time(&mut self, world: &World) -> Result<(), RenderError> {
        self.drawing_time = self.timer.stop(self.work)?;
        if let Some((FrameWork { level, spending }, time)) = self.timer.take()? {
            let elements = world.element_count();
            self.quality.learn(level, time, spending.unwrap_or(Spending { elements, is_limited: false }), elements);
        }
        Ok(())
    }

    /// A warning about textures that the user has not been told yet.
    pub fn take_warning(&mut self) -> Option<String> {
        self.sharpening.take_news()
    }

    pub fn is_sharpening(&self) -> bool {
        self.sharpening.is_under_way()
    }

    /// Copies each picture to its place in the window.
    pub fn blit_onto(&mut self, encoder: &mut wgpu::CommandEncoder, target: &wgpu::Texture) {
        for viewport in self.viewports.values().filter(|viewport| viewport.picture.is_some()) {
            let far_corner = viewport.area.origin + viewport.area.size;
            if far_corner.cmple(texture_size(target)).all() {
                self.renderer.blit(encoder, &viewport.texture, target, viewport.area.origin);
            }
        }
    }

    /// Of the main camera's picture.
    pub fn main_stats(&self) -> DrawStats {
        let main = self.viewports.get(&ViewportId::Pane(Rig::MAIN)).and_then(|viewport| viewport.picture.as_ref());
        main.map(|picture| picture.stats).unwrap_or_default()
    }

    pub fn shows_draft(&self) -> bool {
        self.pictures().any(|picture| picture.level != QualityLevel::EXACT)
    }

    pub fn awaits_pipelines(&self) -> bool {
        self.viewports.values().any(|viewport| viewport.awaits_pipelines)
    }

    /// For the frame log.
    pub fn describe_frame(&self) -> String {
        let Some(FrameWork { level, .. }) = self.work else { return "kept".to_owned() };
        let kind = if level == QualityLevel::EXACT { "exact" } else { "draft" };
        let triangles: usize = self.pictures().map(|picture| picture.stats.triangles).sum();
        format!("{kind} {triangles} {:.4}", self.drawing_time.as_secs_f64())
    }

    fn pictures(&self) -> impl Iterator<Item = &DrawnPicture> {
        self.viewports.values().filter_map(|viewport| viewport.picture.as_ref())
    }
}

fn texture_size(texture: &wgpu::Texture) -> UVec2 {
    UVec2::new(texture.width(), texture.height())
}
