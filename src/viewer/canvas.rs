//! The pictures in the window. Each is drawn only when it changes, so a hover or a tooltip costs no 3D work.

use std::collections::HashMap;
use std::time::{Duration, Instant};

use egui::{Pos2, Rect};
use glam::{DVec2, UVec2};

use super::quality::{Draft, Quality};
use super::session::Session;
use crate::geometry::Primitive;
use crate::inspect::{Observer, Subject};
use crate::output::Label;
use crate::render::{Channels, DrawOptions, DrawStats, RenderError, Renderer};
use crate::scene::World;
use crate::settings::{Background, Picture, Settings};
use crate::viewing::Camera;

/// How long the picture must hold still before the exact one is drawn.
const REST: Duration = Duration::from_millis(180);
pub const OBSERVER: usize = 4;

/// A rectangle of whole pixels in the window.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Area {
    pub origin: UVec2,
    pub size: UVec2,
    /// Pixels to a point.
    pub ratio: f32,
}

impl Area {
    pub fn of(rect: Rect, ratio: f32) -> Self {
        let [low, high] =
            [rect.min, rect.max].map(|corner| (glam::vec2(corner.x, corner.y) * ratio).round().as_uvec2());
        Self { origin: low, size: high.saturating_sub(low).max(UVec2::ONE), ratio }
    }

    pub fn rect(&self) -> Rect {
        Rect::from_min_max(self.position(DVec2::ZERO), self.position(self.size.as_dvec2()))
    }

    pub fn position(&self, pixel: DVec2) -> Pos2 {
        ((self.origin.as_dvec2() + pixel).as_vec2() / self.ratio).to_array().into()
    }

    pub fn pixel(&self, position: Pos2) -> DVec2 {
        (glam::vec2(position.x, position.y) * self.ratio).as_dvec2() - self.origin.as_dvec2()
    }

    /// The largest part with this width over height, in the middle.
    pub fn shaped(self, aspect: Option<f64>) -> Self {
        let Some(shape) = aspect.map(|aspect| DVec2::new(aspect, 1.0)) else { return self };
        let size =
            (shape * (self.size.as_dvec2() / shape).min_element()).round().as_uvec2().clamp(UVec2::ONE, self.size);
        Self { origin: self.origin + (self.size - size) / 2, size, ..self }
    }
}

/// Everything that a picture depends on.
#[derive(Clone, PartialEq)]
pub struct Motif {
    revision: u64,
    settings: Settings,
    camera: Camera,
    selection: Option<(usize, u32)>,
    /// The observer, the inspected picture's size, the node followed, and what is traced.
    pub observed: Option<(Observer, UVec2, Option<usize>, Option<Subject>)>,
}

impl Motif {
    pub fn new(session: &Session, camera: &Camera) -> Self {
        let selection = session.selection.and_then(|selection| Some((selection.node, selection.part?)));
        Self {
            revision: session.revision,
            settings: session.settings.clone(),
            camera: *camera,
            selection,
            observed: None,
        }
    }
}

struct Canvas {
    texture: wgpu::Texture,
    area: Area,
    motif: Motif,
    draft: Draft,
    labels: Vec<Label>,
    tally: DrawStats,
    in_use: bool,
}

pub struct Canvases {
    pub renderer: Renderer,
    pub quality: Quality,
    format: wgpu::TextureFormat,
    slots: HashMap<usize, Canvas>,
    last_change: Option<Instant>,
    /// How this frame's pictures were drawn and the time they took, if any were.
    spent: Option<(Draft, Duration)>,
    fault: Option<RenderError>,
}

impl Canvases {
    pub fn new(renderer: Renderer, surface: wgpu::TextureFormat) -> Self {
        // In the surface's own channel order, a picture can be copied onto it.
        let format = Some(surface.add_srgb_suffix())
            .filter(wgpu::TextureFormat::is_srgb)
            .unwrap_or(wgpu::TextureFormat::Rgba8UnormSrgb);
        Self {
            renderer,
            quality: Quality::new(),
            format,
            slots: HashMap::new(),
            last_change: None,
            spent: None,
            fault: None,
        }
    }

    pub fn begin_frame(&mut self) {
        self.slots.values_mut().for_each(|canvas| canvas.in_use = false);
        self.spent = None;
    }

    /// Brings one picture up to date, and gives its labels.
    pub fn show(
        &mut self,
        context: &egui::Context,
        slot: usize,
        area: Area,
        motif: Motif,
        world: &World<'_>,
    ) -> &[Label] {
        let known = self.slots.get(&slot).filter(|canvas| canvas.motif.revision == motif.revision);
        let changed = known.is_none_or(|canvas| {
            canvas.motif != motif || (canvas.area.size, canvas.area.ratio) != (area.size, area.ratio)
        });
        if changed && known.is_some() {
            self.last_change = Some(Instant::now());
        }
        let held = context.input(|input| input.pointer.any_down());
        let resting = self.last_change.is_none_or(|change| change.elapsed() >= if held { REST * 8 } else { REST });
        let draft = if resting { Draft::EXACT } else { self.quality.moving };
        if changed || (resting && known.is_some_and(|canvas| canvas.draft != Draft::EXACT)) {
            self.redraw(slot, area, motif, draft, world);
            // A slow frame must not use up the pause that tells whether more input is coming.
            self.last_change = self.last_change.filter(|_| !resting).map(|_| Instant::now());
            // The side panel was laid out with the old counts.
            context.request_repaint_after(REST / 2);
        }
        let Some(canvas) = self.slots.get_mut(&slot) else { return &[] };
        if canvas.draft != Draft::EXACT {
            context.request_repaint_after(REST / 2);
        }
        (canvas.area, canvas.in_use) = (area, true);
        &canvas.labels
    }

    fn redraw(&mut self, slot: usize, area: Area, motif: Motif, draft: Draft, world: &World<'_>) {
        let size = area.size;
        let old = self
            .slots
            .remove(&slot)
            .map(|canvas| canvas.texture)
            .filter(|old| (old.width(), old.height()) == size.into());
        let texture = old.unwrap_or_else(|| self.renderer.gpu.target("viewport", size, self.format, 1));
        let (started, preparations) = (Instant::now(), self.renderer.preparations());
        let drawn = self.draw(&motif, draft, f64::from(area.ratio), world, &texture);
        let submitted = Instant::now();
        let finished = self.renderer.gpu.finish().and(drawn);
        let (tally, labels) =
            self.renderer.checked(finished).map_err(|fault| self.fault = Some(fault)).unwrap_or_default();
        let time = if preparations == self.renderer.preparations() { started } else { submitted }.elapsed();
        self.spent = Some((draft, time + self.spent.map_or(Duration::ZERO, |spent| spent.1)));
        self.slots.insert(slot, Canvas { texture, area, motif, draft, labels, tally, in_use: true });
    }

    fn draw(
        &mut self,
        motif: &Motif,
        draft: Draft,
        pixel_ratio: f64,
        world: &World<'_>,
        texture: &wgpu::Texture,
    ) -> Result<(DrawStats, Vec<Label>), RenderError> {
        let stated = &motif.settings.picture;
        let mut picture = if motif.observed.is_some() { Observer::picture(stated) } else { stated.clone() };
        if draft.plain {
            picture = Picture { samples: 1, occlusion: false, ..picture };
        }
        if picture.background == Background::Transparent {
            picture.background = Background::default();
        }
        let look = DrawOptions { picture: &picture, pixel_ratio, detail: draft.detail, selection: motif.selection };
        let Some((observer, viewport, node, traced)) = &motif.observed else {
            return self.renderer.draw_pane(world, &motif.camera, &motif.settings, look, texture);
        };
        let pipeline = crate::inspect::Pipeline::new(world, &motif.camera, *viewport, stated, *node);
        let (shot, overlay) =
            observer.shot(&pipeline, UVec2::new(texture.width(), texture.height()), look, traced.as_ref());
        Ok((self.renderer.draw_view(&shot, &overlay, texture)?, overlay.labels))
    }

    /// Frees the pictures that are gone, learns from the frame's time, and gives any fault in drawing it.
    pub fn end_frame(&mut self, world: &World<'_>) -> Option<RenderError> {
        self.slots.retain(|_, canvas| canvas.in_use);
        if let Some((draft, time)) = self.spent {
            let count = |detail: f64| {
                world.instances.iter().map(|each| each.model.triangles_at(each.model.level_for(detail))).sum::<usize>()
            };
            let total =
                world.instances.iter().map(|instance| instance.model.mesh.count(Primitive::Triangle)).sum::<usize>();
            self.quality.learn(draft, time, count(draft.detail) as f64 / total.max(1) as f64, total);
        }
        self.fault.take()
    }

    pub fn place_on(&mut self, target: &wgpu::Texture) {
        let room = UVec2::new(target.width(), target.height());
        for canvas in self.slots.values().filter(|canvas| (canvas.area.origin + canvas.area.size).cmple(room).all()) {
            self.renderer.blit(&canvas.texture, target, canvas.area.origin, Channels::All);
        }
    }

    pub fn tally(&self, slot: usize) -> DrawStats {
        self.slots.get(&slot).map(|canvas| canvas.tally).unwrap_or_default()
    }

    pub fn shows_draft(&self) -> bool {
        self.slots.values().any(|canvas| canvas.draft != Draft::EXACT)
    }

    pub fn describe_frame(&self) -> String {
        let triangles: usize = self.slots.values().map(|canvas| canvas.tally.triangles).sum();
        match self.spent {
            Some((draft, time)) => format!(
                "{} {triangles} {:.4}",
                if draft == Draft::EXACT { "exact" } else { "draft" },
                time.as_secs_f64()
            ),
            None => "kept".to_owned(),
        }
    }
}
