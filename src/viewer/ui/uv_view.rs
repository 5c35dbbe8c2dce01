//! The UV layout view. Its picture is drawn in the background, and the last one is moved about meanwhile.

use std::sync::Arc;
use std::thread::JoinHandle;
use std::time::Duration;

use egui::{Align, Align2, Color32, ColorImage, Id, Layout, Rect, Response, Sense, TextureHandle, Ui, pos2, vec2};
use glam::DVec2;

use super::action_button::action_button;
use super::viewports::area::Area;
use super::{theme, widgets};
use crate::scene::TextureSlot;
use crate::text::printable;
use crate::viewer::state::action::Action;
use crate::viewer::state::session::Session;
use crate::viewer::state::tools::material_choice::material_name;
use crate::viewer::state::tools::uv_layout::{UvFaces, UvLayout, UvPicture, UvWindow};

const POLL_INTERVAL: Duration = Duration::from_millis(15);
/// The natural logarithm of the zoom for one point of scrolling.
const ZOOM_PER_POINT: f64 = 0.005;
const FEWEST_PIXELS_PER_TILE: f64 = 1.0;
const MOST_PIXELS_PER_TILE: f64 = 1e6;

#[derive(Clone, PartialEq)]
struct Shot {
    layout: UvLayout,
    window: UvWindow,
}

struct Job {
    shot: Shot,
    thread: JoinHandle<UvPicture>,
}

/// Kept in egui's memory, so that it goes with the device that holds its texture.
#[derive(Clone)]
struct Drawn {
    shot: Shot,
    texture: TextureHandle,
    is_complete: bool,
}

#[derive(Default)]
pub struct UvView {
    wanted: Option<Shot>,
    /// Until it is moved, the layout is framed again when the view changes size.
    moved: bool,
    job: Option<Job>,
}

impl UvView {
    pub fn show(&mut self, ui: &mut Ui, session: &mut Session) {
        let subject = Subject::of(session);
        ui.horizontal(|ui| {
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                action_button(ui, session, Action::UvLayout, "×");
                if ui.button("Fit").on_hover_text("Show it all, as a double click does").clicked() {
                    self.wanted = None;
                }
                let title = subject.as_ref().map_or("UVs".to_owned(), |subject| format!("UVs of {}", subject.name));
                ui.with_layout(Layout::left_to_right(Align::Center), |ui| ui.add(egui::Label::new(title).truncate()));
            });
        });
        let (rect, response) = ui.allocate_exact_size(ui.available_size(), Sense::click_and_drag());
        ui.painter().rect_filled(rect, 0.0, theme::DARK);
        match subject {
            Some(subject) if subject.layout.has_uvs() => self.show_layout(ui, &response, subject.layout),
            Some(subject) => say(ui, rect, format!("There are no UVs on {}.", subject.name)),
            None => say(ui, rect, "There are no UVs to show.".to_owned()),
        }
    }

    /// Lets go of the model and the picture.
    pub fn close(&mut self, ui: &Ui) {
        *self = Self::default();
        ui.data_mut(|data| data.remove::<Drawn>(drawn_id()));
    }

    fn show_layout(&mut self, ui: &Ui, response: &Response, layout: UvLayout) {
        let area = Area::of(response.rect, ui.pixels_per_point());
        let mut window = match &self.wanted {
            Some(shot) if shot.layout == layout && (self.moved || shot.window.size == area.size) => shot.window,
            _ => {
                self.moved = false;
                layout.framed(area.size)
            }
        };
        window.size = area.size;
        self.moved |= navigate(ui, response, area, &mut window);
        let wanted = Shot { layout, window };

        self.collect_picture(ui);
        let drawn = ui.data(|data| data.get_temp::<Drawn>(drawn_id()));
        if self.job.is_none() && drawn.as_ref().is_none_or(|drawn| drawn.shot != wanted) {
            let shot = wanted.clone();
            let thread = std::thread::spawn(move || shot.layout.draw(&shot.window));
            self.job = Some(Job { shot: wanted.clone(), thread });
        }
        if self.job.is_some() {
            ui.ctx().request_repaint_after(POLL_INTERVAL);
        }
        if let Some(drawn) = drawn.filter(|drawn| drawn.shot.layout == wanted.layout) {
            paint(ui, area, &window, &drawn);
        } else {
            say(ui, response.rect, "Drawing…".to_owned());
        }
        if let Some(pointer) = response.hover_pos() {
            paint_coordinates(ui, area, &wanted, pointer);
        }
        self.wanted = Some(wanted);
        if response.double_clicked() {
            self.wanted = None;
            ui.ctx().request_repaint();
        }
    }

    fn collect_picture(&mut self, ui: &Ui) {
        if !self.job.as_ref().is_some_and(|job| job.thread.is_finished()) {
            return;
        }
        let Some(Job { shot, thread }) = self.job.take() else { return };
        let picture = thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        let size = shot.window.size.to_array().map(|side| side as usize);
        let image = ColorImage::from_rgba_unmultiplied(size, picture.pixels.as_flattened());
        let texture = ui.ctx().load_texture("UV layout", image, egui::TextureOptions::LINEAR);
        ui.data_mut(|data| data.insert_temp(drawn_id(), Drawn { shot, texture, is_complete: picture.is_complete }));
    }
}

fn drawn_id() -> Id {
    Id::unique("UV layout picture")
}

/// The chosen material, or else the selected part, or else the material that stands for the scene.
struct Subject {
    name: String,
    layout: UvLayout,
}

impl Subject {
    fn of(session: &Session) -> Option<Self> {
        let scene = session.document.scene();
        let choice = session.tools.shown_material(scene)?;
        let asset = choice.asset_in(scene)?;
        let mut faces = UvFaces::OfMaterial(choice.material);
        let mut name = if choice.material == 0 {
            "the faces with no material".to_owned()
        } else {
            format!("material “{}”", material_name(choice.entry_in(scene)?))
        };
        if session.tools.chosen_material().is_none()
            && let Some(selection) = session.tools.selection()
            && let Some(piece_name) = selection.name_in(scene)
        {
            faces = UvFaces::OfPiece(selection.piece);
            let noun = if selection.part().is_some() { "part" } else { "node" };
            name = format!("{noun} “{}”", printable(&piece_name));
        }
        let material = session.document.material_overrides().apply(asset, choice.material, true);
        let map = TextureSlot::ALL.into_iter().find_map(|slot| material.map(slot)).cloned();
        Some(Self { name, layout: UvLayout { asset: Arc::clone(asset), faces, map } })
    }
}

/// Pans with a drag, and zooms about the pointer. Gives whether the window moved.
fn navigate(ui: &Ui, response: &Response, area: Area, window: &mut UvWindow) -> bool {
    let before = *window;
    let dragged = response.drag_delta() * area.pixels_per_point;
    window.centre -= DVec2::new(dragged.x.into(), dragged.y.into()) / window.pixels_per_tile;
    let scrolled = ui.input(|input| f64::from(input.smooth_scroll_delta().y));
    let zoom = (scrolled * ZOOM_PER_POINT).exp() * f64::from(ui.input(|input| input.zoom_delta()));
    let scale = window.pixels_per_tile.y * zoom;
    let has_room = if zoom > 1.0 { scale < MOST_PIXELS_PER_TILE } else { scale > FEWEST_PIXELS_PER_TILE };
    if let Some(pointer) = response.hover_pos()
        && zoom != 1.0
        && has_room
    {
        let held = window.point_at(area.pixel(pointer));
        window.centre = held + (window.centre - held) / zoom;
        window.pixels_per_tile *= zoom;
    }
    *window != before
}

fn paint(ui: &Ui, area: Area, window: &UvWindow, drawn: &Drawn) {
    let painter = ui.painter_at(area.rect());
    let rect_of =
        |low, high| Rect::from_min_max(area.position(window.pixel_of(low)), area.position(window.pixel_of(high)));
    let old = drawn.shot.window;
    let place = rect_of(old.point_at(DVec2::ZERO), old.point_at(old.size.as_dvec2()));
    painter.image(drawn.texture.id(), place, Rect::from_min_max(pos2(0.0, 0.0), pos2(1.0, 1.0)), Color32::WHITE);
    painter.rect_stroke(rect_of(DVec2::ZERO, DVec2::ONE), 0.0, (1.0, theme::ACCENT), egui::StrokeKind::Outside);
    if !drawn.is_complete {
        let text = "Too many edges to draw them all".to_owned();
        widgets::tag(&painter, area.rect().center_top(), Align2::CENTER_TOP, text, 13.0, theme::ACCENT);
    }
}

fn paint_coordinates(ui: &Ui, area: Area, shot: &Shot, pointer: egui::Pos2) {
    let point = shot.window.point_at(area.pixel(pointer)).as_vec2();
    let uv = shot.layout.asset.image_from_uv().inverse().transform_point2(point);
    let text = format!("u {:.4}   v {:.4}", uv.x, uv.y);
    let corner = area.rect().left_bottom() + vec2(8.0, -6.0);
    widgets::tag(&ui.painter_at(area.rect()), corner, Align2::LEFT_BOTTOM, text, 12.0, theme::TEXT);
}

fn say(ui: &Ui, rect: Rect, text: String) {
    let galley = ui.painter().layout(text, egui::FontId::proportional(13.5), theme::DIM, rect.width() - 24.0);
    ui.painter_at(rect).galley(rect.center() - galley.size() / 2.0, galley, theme::DIM);
}
