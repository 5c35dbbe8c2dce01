//! The window in which the user pastes a camera's matrices, and the button that opens it.

use egui::{Align2, Id, Label, Rect, RichText, Ui, Vec2, vec2};

use crate::settings::Rig;
use crate::viewer::state::document::PoseKey;
use crate::viewer::state::session::Session;
use crate::viewer::state::tools::pasted_matrices::{PastedText, Reading};
use crate::viewer::ui::text_field::text_field;
use crate::viewer::ui::{theme, widgets};
use crate::viewing::Camera;

/// Lower down, notices would cover the button.
const BELOW_CAPTION: Vec2 = vec2(6.0, 30.0);
const WIDTH: f32 = 400.0;
const FIELD_WIDTH: f32 = 220.0;
/// What the title bar and the margins take of the height.
const FRAME_HEIGHT: f32 = 110.0;
const HINT: &str = "Paste them as glm, glam, NumPy, three.js or a debugger prints them. Either may be left out.";

#[derive(Clone, Default)]
struct PasteBox {
    is_open: bool,
    text: PastedText,
    /// Reading takes a pass over the models, so it is kept until one of these changes.
    read_for: Option<(PastedText, PoseKey, u64)>,
    reading: Reading,
}

/// `picture` is where the camera's picture is.
pub fn show(ui: &mut Ui, picture: Rect, session: &mut Session) {
    let id = Id::unique("paste box");
    let mut state: PasteBox = ui.data(|data| data.get_temp(id)).unwrap_or_default();
    let button = egui::Area::new(id.with("button")).fade_in(false);
    button.fixed_pos(picture.left_top() + BELOW_CAPTION).show(ui.ctx(), |ui| {
        if ui.add(egui::Button::new("Your matrices…").wrap_mode(egui::TextWrapMode::Extend)).clicked() {
            state.is_open = !state.is_open;
            if state.read_for.is_none() {
                let settings = session.document.settings();
                state.text = PastedText::of(settings.matrix_check(&settings.camera, &[]).given());
            }
        }
    });

    let screen = ui.ctx().content_rect();
    let mut is_open = state.is_open;
    let window = egui::Window::new("Your matrices").open(&mut is_open).collapsible(false).resizable(false);
    window.pivot(Align2::RIGHT_TOP).default_pos(screen.right_top() + vec2(-8.0, 36.0)).show(ui.ctx(), |ui| {
        ui.set_width(WIDTH);
        ui.set_max_height(screen.height() - FRAME_HEIGHT);
        egui::ScrollArea::vertical().show(ui, |ui| contents(ui, picture, &mut state, session));
    });
    state.is_open &= is_open;
    ui.data_mut(|data| data.insert_temp(id, state));
}

fn contents(ui: &mut Ui, picture: Rect, state: &mut PasteBox, session: &mut Session) {
    fields(ui, &mut state.text, &state.reading);
    let key = Some((state.text.clone(), session.document.pose_key(), session.document.revision()));
    if key != state.read_for {
        state.reading = state.text.read(&session.document.world(), &session.live_settings());
        state.read_for = key;
        ui.ctx().request_repaint();
    }
    let reading = &state.reading;
    ui.separator();
    if reading.notes.iter().all(Option::is_none) {
        ui.weak(HINT);
    }
    if let Some(trouble) = &reading.trouble {
        ui.colored_label(theme::TROUBLE, trouble);
    }
    for mend in &reading.mends {
        ui.horizontal_top(|ui| {
            if ui.button("Mend").on_hover_text("Puts the corrected numbers in the boxes").clicked() {
                state.text = PastedText::of(mend.matrices);
                ui.ctx().request_repaint();
            }
            ui.add(Label::new(format!("Perhaps {}.", mend.cause())).wrap());
        });
    }
    if let Some(camera) = reading.camera {
        let hides_picture = ui.min_rect().x_range().contains(picture.center().x);
        ui.horizontal(|ui| {
            if ui.button("Look through them").clicked() {
                look_through(session, camera);
                state.is_open = !hides_picture;
                let range = state.text.range;
                session.edit_picture(|picture| picture.depth_range = range);
                ui.ctx().request_repaint();
            }
            if reading.trouble.is_none() {
                ui.weak("They are a camera, and it faces the model.");
            }
        });
    }
    widgets::table(ui, "matrix facts", reading.facts.iter().cloned());
}

fn fields(ui: &mut Ui, text: &mut PastedText, reading: &Reading) {
    let boxes = [("View", &mut text.view), ("Projection", &mut text.projection)];
    for ((label, text), note) in boxes.into_iter().zip(&reading.notes) {
        widgets::row(ui, label, |ui| {
            text_field(ui, text, "16 numbers", FIELD_WIDTH);
            if let Some(Ok(order)) = note {
                ui.weak(*order);
            }
        });
        if let Some(Err(problem)) = note {
            ui.label(RichText::new(format!("{label}: {problem}")).color(theme::TROUBLE));
        }
    }
    widgets::row(ui, "Depth range", |ui| widgets::segments_of(ui, &mut text.range));
}

fn look_through(session: &mut Session, camera: Camera) {
    session.cameras.motion_mut().set_spinning(false);
    session.cameras.activate(Rig::MAIN);
    *session.cameras.active_mut() = camera;
    if let Some(inspector) = session.tools.inspector_mut() {
        inspector.reframe(&camera);
    }
}
