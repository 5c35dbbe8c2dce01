//! The pipeline inspector: the stage strip, the two views, and a tab of figures below.

mod clipping;
mod depth;
mod matrices;
mod strip;
mod trace;

use std::time::Instant;

use egui::{Panel, Sense, Ui};
use glam::DVec3;

pub use depth::z_fighting;

use super::canvas::{Area, Canvases, Motif, OBSERVER};
use super::panes::{self, Gesture};
use super::session::Session;
use super::{chrome, motion, theme, widgets};
use crate::inspect::{Census, Observer, Pipeline, Probe, Step, Subject, Trace};
use crate::output::Image;
use crate::render::{DrawOptions, RenderError, Renderer};
use crate::scene::{Hit, Scene, World};
use crate::settings::Settings;
use crate::viewing::Camera;

const MORPH_SECONDS: f64 = 0.9;
/// Below this height, in points, the views get all the room.
const ROOM_FOR_FIGURES: f32 = 380.0;

#[derive(Clone, Copy, PartialEq)]
enum Tab {
    Matrices,
    Trace,
    Clipping,
    Depth,
}

#[derive(Clone, Copy, PartialEq)]
enum Target {
    Vertex,
    Face,
    Point,
}

pub struct Inspector {
    observer: Observer,
    /// The moment it started from, the one it ends at, and when it began.
    morph: Option<(f64, f64, Instant)>,
    tab: Tab,
    /// What is followed.
    target: Target,
    /// Whether the user chose that. Until then, a click picks a vertex near it, or else the face under it.
    target_chosen: bool,
    probe: Option<Probe>,
    node: Option<usize>,
    pub trace: Option<Result<Trace, String>>,
    census: Option<Census>,
    /// What the trace and the census were worked out for.
    basis: Option<(Motif, glam::UVec2, Option<Probe>, Option<usize>)>,
    sheet: matrices::Sheet,
}

impl Inspector {
    pub fn new(camera: &Camera, step: Step) -> Self {
        Self {
            observer: Observer::new(camera, step),
            morph: None,
            tab: Tab::Matrices,
            target: Target::Vertex,
            target_chosen: false,
            probe: None,
            node: None,
            trace: None,
            census: None,
            basis: None,
            sheet: matrices::Sheet::default(),
        }
    }

    /// Starts afresh for another scene, at the same stage.
    pub fn adopt(&mut self, camera: &Camera) {
        *self = Self { tab: self.tab, ..Self::new(camera, Step::nearest(self.goal())) };
    }

    pub fn reframe(&mut self, camera: &Camera) {
        self.observer.camera = Observer::new(camera, Step::World).camera;
    }

    /// What the observer sees, at the size of an ordinary picture.
    pub fn screenshot(&self, session: &Session, renderer: &mut Renderer) -> Result<Image, RenderError> {
        let (world, picture) = (session.world(), Observer::picture(&session.settings.picture));
        let traced = self.traced();
        let look = DrawOptions { pixel_ratio: 1.4, ..DrawOptions::exact(&picture) };
        let (shot, overlay) =
            self.observer.shot(&self.pipeline(session, &world), Settings::default().size.into(), look, traced);
        renderer.render_view(&shot, &overlay)
    }

    fn traced(&self) -> Option<&Subject> {
        self.trace.iter().flatten().next().map(|trace| &trace.subject)
    }

    fn goal(&self) -> f64 {
        self.morph.map_or(self.observer.moment, |morph| morph.1)
    }

    fn go_to(&mut self, step: Step) {
        self.morph = Some((self.observer.moment, step.moment(), Instant::now()));
        self.sheet.follow(step);
    }

    pub fn advance(&mut self, steps: f64) {
        self.go_to(Step::nearest(self.goal() + steps));
    }

    pub fn pick(&mut self, scene: &Scene, hit: &Hit, near_vertex: bool) {
        let Some(model) = scene.nodes[hit.node].model() else { return };
        let wants_face =
            self.tab == Tab::Clipping || if self.target_chosen { self.target == Target::Face } else { !near_vertex };
        (self.target, self.probe) = match hit.face.filter(|_| wants_face) {
            Some(face) => (Target::Face, Some(Probe::Face(model.mesh.number_of_face(face)))),
            None if self.target == Target::Point => (Target::Point, Some(Probe::Point(hit.local))),
            None => (Target::Vertex, Some(Probe::Vertex(hit.position as usize + 1))),
        };
        self.node = Some(hit.node);
        self.tab = if self.tab == Tab::Clipping { Tab::Clipping } else { Tab::Trace };
    }

    fn pipeline<'a>(&self, session: &'a Session, world: &'a World<'a>) -> Pipeline<'a> {
        Pipeline::new(world, session.rig.main(), session.picture_size, &session.settings.picture, self.node)
    }

    /// Works out the trace and the census again if anything they depend on has changed. Gives whether it had.
    fn refresh(&mut self, session: &Session) -> bool {
        let basis = Some((Motif::new(session, session.rig.main()), session.picture_size, self.probe, self.node));
        let changed = self.basis != basis;
        if changed {
            let world = session.world();
            self.trace = self.probe.map(|probe| self.pipeline(session, &world).trace(self.node, probe));
            (self.basis, self.census) = (basis, None);
        }
        changed
    }

    fn animate(&mut self, ui: &Ui) {
        let Some((start, goal, began)) = self.morph else { return };
        let t = began.elapsed().as_secs_f64() / (MORPH_SECONDS * (goal - start).abs().sqrt()).max(0.01);
        self.observer.moment = if t < 1.0 { start + (goal - start) * motion::eased(t) } else { goal };
        self.morph.take_if(|_| t >= 1.0);
        ui.ctx().request_repaint();
    }

    fn figures(&mut self, ui: &mut Ui, session: &mut Session) {
        ui.horizontal(|ui| {
            let tabs = [
                (Tab::Matrices, "Matrices"),
                (Tab::Trace, "Trace"),
                (Tab::Clipping, "Clipping and culling"),
                (Tab::Depth, "Depth"),
            ];
            widgets::segments(ui, &mut self.tab, tabs);
            if ui.available_width() > 296.0 {
                ui.add_space(ui.available_width() - 296.0);
                ui.weak("Depth range");
            }
            widgets::segments_of(ui, &mut session.settings.picture.depth_range);
        });
        ui.separator();
        egui::ScrollArea::both().id_salt(self.tab as u8).auto_shrink(false).show(ui, |ui| {
            ui.set_width(ui.available_width().max(if self.tab == Tab::Clipping { 900.0 } else { 710.0 }));
            match self.tab {
                Tab::Matrices => {
                    let world = session.world();
                    let pipeline = self.pipeline(session, &world);
                    self.sheet.show(ui, &pipeline, Step::nearest(self.observer.moment));
                }
                Tab::Trace => trace::show(ui, self),
                Tab::Clipping => clipping::show(ui, self, session),
                Tab::Depth => depth::show(ui, self, session),
            }
        });
    }

    fn observe(&mut self, ui: &Ui, area: Area, session: &Session, canvases: &mut Canvases) {
        let response = ui.interact(area.rect(), ui.scope_id().with("observer"), Sense::click_and_drag());
        let (gesture, world, view) =
            (Gesture::read(ui, &response, area), session.world(), self.observer.view(area.size));
        gesture.apply(&mut self.observer.camera, &view, None, None, 1.0);
        if gesture.double_click {
            self.reframe(session.rig.main());
        } else if let Some(hit) = gesture
            .click
            .then(|| self.observer.pick(&self.pipeline(session, &world), area.size, gesture.pixel))
            .flatten()
        {
            self.pick(&session.scene, &hit, true);
        }
        if self.refresh(session) {
            // The figures below were laid out before the pointer had its say.
            ui.ctx().request_repaint();
        }
        let mut motif = Motif::new(session, session.rig.main());
        let traced = self.traced().cloned();
        motif.observed = Some((self.observer, session.picture_size, self.node, traced));
        panes::paint_labels(ui, area, canvases.show(ui.ctx(), OBSERVER, area, motif, &world));
        panes::caption(
            ui,
            area,
            format!("Observer: {}", Step::nearest(self.observer.moment).title().to_lowercase()),
            theme::TEXT,
        );
        clipping::legend(ui, area, &self.observer);
    }
}

/// Lends the inspector out, so that it and the rest of the session can be changed together.
fn with_inspector(session: &mut Session, work: impl FnOnce(&mut Inspector, &mut Session)) {
    if let Some(mut inspector) = session.inspector.take() {
        work(&mut inspector, session);
        session.inspector = Some(inspector);
    }
}

pub fn show(ui: &mut Ui, session: &mut Session, canvases: &mut Canvases) {
    with_inspector(session, |inspector, session| {
        inspector.animate(ui);
        let parallel = session.rig.main().projection.is_parallel();
        Panel::top("stages").frame(chrome::bare(12, 6)).show(ui, |ui| strip::show(ui, inspector, parallel));
        if ui.available_height() > ROOM_FOR_FIGURES {
            let panel = Panel::bottom("figures").frame(chrome::bare(12, 6)).resizable(false).exact_size(206.0);
            panel.show(ui, |ui| inspector.figures(ui, session));
        }
    });
    let (mut picture, observer) = ui.available_rect_before_wrap().split_left_right_at_fraction(0.42);
    picture.max.x -= 2.0;
    panes::show(ui, picture, session, canvases);
    let ratio = ui.pixels_per_point();
    panes::caption(ui, Area::of(picture, ratio), "The camera's picture".to_owned(), theme::TEXT);
    with_inspector(session, |inspector, session| inspector.observe(ui, Area::of(observer, ratio), session, canvases));
}

/// The first corner's or the point's place in the model, for switching to a typed point.
fn anchor(subject: &Subject) -> DVec3 {
    match subject {
        Subject::Point(point) => point.model,
        Subject::Face(face) => face.corners[0].model,
    }
}
