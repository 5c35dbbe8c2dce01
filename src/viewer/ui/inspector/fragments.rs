//! The Fragment stop: the camera's picture over the observer, and beside them the fragments on one pixel.

use egui::{Color32, Panel, Rect, RichText, Sense, Ui, vec2};

use super::observer;
use crate::inspect::TRACE_COLOUR;
use crate::inspect::fragments::{PixelTrace, Section, sections};
use crate::viewer::state::session::Session;
use crate::viewer::ui::theme;
use crate::viewer::ui::viewports::area::Area;
use crate::viewer::ui::viewports::labels;
use crate::viewer::ui::viewports::panes::Panes;
use crate::viewer::ui::viewports::textures::ViewportTextures;
use crate::viewer::ui::widgets::padding;

/// Of the width, up to [`WIDEST_LIST`] points.
const LIST_SHARE: f32 = 0.46;
const WIDEST_LIST: f32 = 470.0;
const NAME_WIDTH: f32 = 62.0;
/// Of the height. The observer has the rest.
const CAMERA_SHARE: f32 = 0.46;

/// `shape` is the width over the height of the camera's picture, unless its lens has its own.
pub fn show(ui: &mut Ui, session: &mut Session, panes: &mut Panes, textures: &mut ViewportTextures, shape: f64) {
    let whole = ui.available_rect_before_wrap();
    let list_width = (whole.width() * LIST_SHARE).min(WIDEST_LIST);
    let views = whole.with_max_x(whole.max.x - list_width);
    let (mut upper, lower) = views.split_top_bottom_at_fraction(CAMERA_SHARE);
    upper.max.y -= 2.0;
    let room = Area::of(upper, ui.pixels_per_point());
    let has_own_shape = session.cameras.main().fixed_aspect().is_some();
    let shaped = if has_own_shape { room } else { room.letterboxed(shape) };
    panes.show(ui, shaped.rect(), session, textures);
    labels::caption(ui, room, "The camera's picture: click a pixel".to_owned(), theme::TEXT);
    let picture = main_pane(shaped, session);

    let Some(inspector) = session.tools.inspector_mut() else { return };
    // Pixels are the camera's, even if a light was being inspected.
    inspector.look_from(None);
    let camera = session.cameras.main();
    let click = ui.input(|input| input.pointer.interact_pos().filter(|_| input.pointer.primary_clicked()));
    if let Some(position) = click
        && ui.rect_contains_pointer(picture.rect())
    {
        inspector.pixel_probe.click(picture.pixel(position), camera.eye_size(picture.size));
    }
    let traced = inspector.traced_point();
    inspector.pixel_probe.refresh(&session.document, camera, picture.size, traced);

    let trace = inspector.pixel_probe.trace();
    if let Some(trace) = trace {
        mark(ui, picture, trace);
    }
    Panel::right("fragments").frame(padding(12, 6)).resizable(false).exact_size(list_width).show(ui, |ui| {
        egui::ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            if let Some(trace) = trace {
                list(ui, trace);
            }
        });
    });
    observer::show(ui, Area::of(lower, ui.pixels_per_point()), session, textures);
}

/// A lens may leave bars around the picture.
fn main_pane(room: Area, session: &Session) -> Area {
    let size = session.cameras.picture_size().min(room.size);
    let picture = room.part((room.size - size) / 2, size);
    session.layout().panes(size).last().map_or(picture, |pane| picture.part(pane.origin, pane.size))
}

fn mark(ui: &Ui, picture: Area, trace: &PixelTrace) {
    let square = Rect::from_center_size(picture.position(trace.pixel.as_dvec2() + 0.5), vec2(9.0, 9.0));
    let painter = ui.painter_at(picture.rect());
    painter.rect_stroke(square, 0.0, (3.5, Color32::BLACK), egui::StrokeKind::Middle);
    painter.rect_stroke(square, 0.0, (1.5, theme::colour(TRACE_COLOUR)), egui::StrokeKind::Middle);
}

fn list(ui: &mut Ui, trace: &PixelTrace) {
    ui.spacing_mut().item_spacing.y = 2.0;
    ui.spacing_mut().interact_size.y = 15.0;
    for section in sections(trace) {
        heading(ui, &section);
        for row in section.rows {
            ui.horizontal_top(|ui| {
                ui.vertical(|ui| {
                    ui.set_width(NAME_WIDTH);
                    ui.label(RichText::new(row.name).size(12.5).color(theme::DIM));
                });
                ui.add(egui::Label::new(RichText::new(row.text).size(12.5)).wrap());
            });
        }
        ui.add_space(8.0);
    }
}

fn heading(ui: &mut Ui, section: &Section) {
    ui.horizontal_top(|ui| {
        let (swatch, _) = ui.allocate_exact_size(vec2(15.0, 15.0), Sense::hover());
        let fill =
            section.colour.map(|[red, green, blue, alpha]| Color32::from_rgba_unmultiplied(red, green, blue, alpha));
        ui.painter().rect(swatch, 3.0, fill.unwrap_or_default(), (1.0, theme::FAINT), egui::StrokeKind::Inside);
        let colour = if fill.is_some() { theme::ACCENT } else { theme::TEXT };
        ui.add(egui::Label::new(RichText::new(&section.title).color(colour)).wrap());
    });
}
