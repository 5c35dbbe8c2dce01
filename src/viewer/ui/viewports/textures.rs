//! A texture for each viewport. It is drawn only when its key changes, so a hover or a tooltip costs no 3D work.

use std::collections::HashMap;
use std::time::{Duration, Instant};

use glam::UVec2;

use super::area::Area;
use super::quality::{AdaptiveQuality, QualityLevel};
use super::sharpening::Sharpening;
use crate::inspect::{Observer, Pipeline};
use crate::output::Label;
use crate::render::{Destination, DrawOptions, DrawStats, Pace, RenderError, Renderer};
use crate::scene::{Spending, World};
use crate::settings::{Background, Rig, Settings};
use crate::viewer::state::document::Document;
use crate::viewer::state::viewport_key::ViewportKey;

/// How long the picture must hold still before the exact one is drawn.
const REST: Duration = Duration::from_millis(180);
/// The same while a button is held, when more movement is likely.
const REST_WHILE_HELD: Duration = REST.saturating_mul(8);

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
    key: ViewportKey,
    level: QualityLevel,
    /// The round of sharpening in which it was drawn.
    round: u64,
    labels: Vec<Label>,
    stats: DrawStats,
    in_use: bool,
}

/// How a frame's pictures were drawn, and the time that they took together.
#[derive(Clone, Copy)]
struct FrameCost {
    level: QualityLevel,
    time: Duration,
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
    cost: Option<FrameCost>,
    error: Option<RenderError>,
}

impl ViewportTextures {
    pub fn new(renderer: Renderer, surface_format: wgpu::TextureFormat) -> Self {
        // In the surface's own channel order, a picture can be copied onto it.
        let matching = surface_format.add_srgb_suffix();
        Self {
            renderer,
            quality: AdaptiveQuality::new(),
            sharpening: Sharpening::default(),
            format: if matching.is_srgb() { matching } else { wgpu::TextureFormat::Rgba8UnormSrgb },
            viewports: HashMap::new(),
            last_movement: None,
            cost: None,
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
        self.cost = None;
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
        let was_draft = previous.is_some_and(|previous| previous.level != QualityLevel::EXACT);
        let is_blurred = previous.is_some_and(|previous| previous.round != self.sharpening.round());

        if previous.is_none() || moved || (resting && is_blurred) || (resting && was_draft) {
            let mut level = if resting { QualityLevel::EXACT } else { self.quality.while_moving() };
            // Whoever drags a light or a slider wants to see what becomes of the shadows.
            if is_held && previous.is_some_and(|previous| previous.key.camera == key.camera) {
                level.skip_shadows = false;
            }
            self.redraw(id, area, key, level, document, settings);
            // A slow frame must not use up the pause that tells whether more input is coming.
            self.last_movement = if resting { None } else { Some(Instant::now()) };
            // The side panel was laid out with the old counts.
            context.request_repaint_after(REST / 2);
        }
        let Some(viewport) = self.viewports.get_mut(&id) else { return &[] };
        if viewport.level != QualityLevel::EXACT || viewport.round != self.sharpening.round() {
            context.request_repaint_after(REST / 2);
        }
        viewport.area = area;
        viewport.in_use = true;
        &viewport.labels
    }

    fn redraw(
        &mut self,
        id: ViewportId,
        area: Area,
        key: ViewportKey,
        level: QualityLevel,
        document: &Document,
        settings: &Settings,
    ) {
        let reusable = self.viewports.remove(&id).filter(|old| texture_size(&old.texture) == area.size);
        let texture = match reusable {
            Some(old) => old.texture,
            None => self.renderer.gpu.target("viewport", area.size, self.format, 1),
        };
        let round = self.sharpening.round();
        let mut viewport = Viewport {
            texture,
            area,
            key,
            level,
            round,
            labels: Vec::new(),
            stats: DrawStats::default(),
            in_use: true,
        };

        let preparations = self.renderer.preparations();
        let started = Instant::now();
        self.renderer.textures().set_pace(if level == QualityLevel::EXACT { Pace::Background } else { Pace::Draft });
        let drawn = draw(&mut self.renderer, &viewport, document, settings);
        // A screenshot waits for its textures.
        self.renderer.textures().set_pace(Pace::Wait);
        let submitted = Instant::now();
        let finished = self.renderer.gpu.finish().and(drawn);
        match self.renderer.checked(finished) {
            Ok((stats, labels)) => {
                viewport.stats = stats;
                viewport.labels = labels;
            }
            Err(error) => self.error = Some(error),
        }
        // Uploading and compiling happen once, so they say nothing about the next frame.
        let prepared = preparations != self.renderer.preparations();
        let time = if prepared { submitted.elapsed() } else { started.elapsed() };
        let earlier = self.cost.map_or(Duration::ZERO, |cost| cost.time);
        let spendings = self.cost.and_then(|cost| cost.spending).into_iter().chain(viewport.stats.spending);
        let spending = spendings.max_by_key(|spending| (spending.is_limited, spending.elements));
        self.cost = Some(FrameCost { level, time: earlier + time, spending });
        self.viewports.insert(id, viewport);
    }

    /// Call once the frame's pictures are drawn. Gives any new warning about their textures.
    pub fn sharpen(&mut self, context: &egui::Context) -> Option<String> {
        if let Err(error) = self.sharpening.advance(context, &mut self.renderer, self.cost.map(|cost| cost.time)) {
            self.error = Some(error);
            // The renderer has started afresh.
            self.viewports.clear();
        }
        self.sharpening.take_news()
    }

    pub fn is_sharpening(&self) -> bool {
        self.sharpening.is_under_way()
    }

    /// Frees the pictures that are gone, learns from the frame's time, and gives any error in drawing it.
    pub fn end_frame(&mut self, world: &World) -> Option<RenderError> {
        self.viewports.retain(|_, viewport| viewport.in_use);
        self.renderer.trim_targets();
        if let Some(FrameCost { level, time, spending }) = self.cost {
            let elements = world.element_count();
            self.quality.learn(level, time, spending.unwrap_or(Spending { elements, is_limited: false }), elements);
        }
        self.error.take()
    }

    /// Copies each picture to its place in the window.
    pub fn blit_onto(&mut self, target: &wgpu::Texture) {
        for viewport in self.viewports.values() {
            let far_corner = viewport.area.origin + viewport.area.size;
            if far_corner.cmple(texture_size(target)).all() {
                self.renderer.blit(&viewport.texture, target, viewport.area.origin);
            }
        }
    }

    /// Of the main camera's picture.
    pub fn main_stats(&self) -> DrawStats {
        self.viewports.get(&ViewportId::Pane(Rig::MAIN)).map(|viewport| viewport.stats).unwrap_or_default()
    }

    pub fn shows_draft(&self) -> bool {
        self.viewports.values().any(|viewport| viewport.level != QualityLevel::EXACT)
    }

    /// For the frame log.
    pub fn describe_frame(&self) -> String {
        let Some(FrameCost { level, time, .. }) = self.cost else { return "kept".to_owned() };
        let kind = if level == QualityLevel::EXACT { "exact" } else { "draft" };
        let triangles: usize = self.viewports.values().map(|viewport| viewport.stats.triangles).sum();
        format!("{kind} {triangles} {:.4}", time.as_secs_f64())
    }
}

fn texture_size(texture: &wgpu::Texture) -> UVec2 {
    UVec2::new(texture.width(), texture.height())
}

fn draw(
    renderer: &mut Renderer,
    viewport: &Viewport,
    document: &Document,
    settings: &Settings,
) -> Result<(DrawStats, Vec<Label>), RenderError> {
    let Viewport { key, level, texture, area, .. } = viewport;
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
        exact_translucency: !level.skip_effects,
        is_moving: false,
        selection: key.outlined,
        is_window: true,
        tile: None,
    };
    let Some(observed) = &key.observer else {
        return renderer.draw_camera(world, &key.camera, settings, options, texture);
    };
    let pipeline =
        Pipeline::new(world, &key.camera, observed.picture_size, &settings.picture, images, observed.followed);
    let (view, overlay) = observed.observer.shot(&pipeline, texture_size(texture), options, observed.traced.as_ref());
    let labels = overlay.labels.clone();
    Ok((renderer.draw_view(view, overlay, &mut Destination::Texture(texture))?, labels))
}
