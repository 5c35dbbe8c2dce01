//! The bar under the viewports that plays and scrubs animations.

use egui::{Align, Button, ComboBox, DragValue, Layout, Pos2, Rect, Response, Shape, Slider, Stroke, Ui, Vec2, vec2};

use super::bindings;
use super::widgets::ROW_HEIGHT;
use crate::text::printable;
use crate::viewer::state::action::Action;
use crate::viewer::state::commands::perform::perform;
use crate::viewer::state::commands::timeline::{choose_clip, position, scrub};
use crate::viewer::state::session::Session;

const REST_POSE: &str = "Rest pose";
const MENU_WIDTH: f32 = 104.0;
const BUTTON_SIZE: Vec2 = vec2(24.0, ROW_HEIGHT);
const TIME_SIZE: Vec2 = vec2(54.0, ROW_HEIGHT);
/// With less room than this, in points, the buttons that step and loop give way to the slider.
const ROOM_FOR_ALL: f32 = 420.0;
/// Half the height of a button's symbol.
const SYMBOL: f32 = 5.0;

pub fn show(ui: &mut Ui, session: &mut Session) {
    let has_room = ui.available_width() >= ROOM_FOR_ALL;
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 4.0;
        clip_menu(ui, session);
        if has_room {
            transport_button(ui, session, Action::StepBack);
        }
        transport_button(ui, session, Action::Play);
        if has_room {
            transport_button(ui, session, Action::StepForward);
        }
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            if has_room {
                loop_button(ui, session);
            }
            time_controls(ui, session);
        });
    });
}

fn clip_menu(ui: &mut Ui, session: &mut Session) {
    let catalogue = session.document.scene().catalogue();
    let clips = catalogue.clips();
    let current = catalogue.chosen_clip(&session.document.settings().picture);
    let mut chosen = current.clone();
    let title = clips.iter().find(|clip| Some(&clip.selector) == current.as_ref()).map(|clip| printable(&clip.title));
    let menu = ComboBox::from_id_salt("clip").width(MENU_WIDTH).truncate();
    ui.allocate_ui(vec2(MENU_WIDTH, ROW_HEIGHT), |ui| {
        menu.selected_text(title.as_deref().unwrap_or(REST_POSE)).show_ui(ui, |ui| {
            ui.selectable_value(&mut chosen, None, REST_POSE);
            for clip in &clips {
                ui.selectable_value(&mut chosen, Some(clip.selector.clone()), printable(&clip.title));
            }
        });
    });
    if chosen != current {
        choose_clip(session, chosen);
    }
}

fn loop_button(ui: &mut Ui, session: &mut Session) {
    let loops = session.playback.loops();
    if ui.add(Button::new("Loop").selected(loops)).clicked() {
        session.playback.set_looping(!loops);
    }
}

/// From right to left: the time as a number, and a slider in all the room that is left.
fn time_controls(ui: &mut Ui, session: &mut Session) {
    let position = position(session);
    let (start, end) = position.map_or((0.0, 1.0), |position| (position.span.start, position.span.end));
    let mut time = position.unwrap_or_default().time;
    ui.add_enabled_ui(position.is_some(), |ui| {
        let field = DragValue::new(&mut time).speed(0.01).suffix(" s").update_while_editing(false);
        let field = ui.add_sized(TIME_SIZE, field.custom_formatter(|time, _| format!("{time:.2}")));
        let field = field.on_hover_text(format!("of {end:.2} s"));
        ui.spacing_mut().slider_width = (ui.available_width() - 4.0).max(1.0);
        let slider = Slider::new(&mut time, start..=end).show_value(false).smart_aim(false).trailing_fill(true);
        let slider = ui.add(slider.clamping(egui::SliderClamping::Edits));
        if (field.changed() || field.has_focus() || slider.changed()) && time.is_finite() {
            scrub(session, time);
        }
    });
}

fn transport_button(ui: &mut Ui, session: &mut Session, action: Action) {
    let response = ui.add_sized(BUTTON_SIZE, Button::new(""));
    paint_symbol(ui, &response, action, session.playback.is_playing());
    let binding = bindings::all().find(|binding| binding.action == action);
    let hint = binding.map_or(String::new(), |binding| format!("{}   {}", binding.name, binding.keys));
    if response.on_hover_text(hint).clicked() {
        perform(session, action);
    }
}

/// The symbols are drawn, since the built-in font has none.
fn paint_symbol(ui: &Ui, button: &Response, action: Action, is_playing: bool) {
    let colour = ui.style().interact(button).text_color();
    let at = |x: f32, y: f32| -> Pos2 { button.rect.center() + vec2(x, y) * SYMBOL };
    let bar = |x: f32, width: f32| {
        Shape::rect_filled(Rect::from_center_size(at(x, 0.0), vec2(width, SYMBOL * 2.0)), 0.0, colour)
    };
    let arrow = |base: f32, tip: f32| {
        // Clockwise, as egui's smoothing needs.
        let side = (tip - base).signum();
        Shape::convex_polygon(vec![at(base, -side), at(tip, 0.0), at(base, side)], colour, Stroke::NONE)
    };
    ui.painter().extend(match action {
        Action::StepBack => vec![bar(0.8, 2.0), arrow(0.3, -1.0)],
        Action::StepForward => vec![bar(-0.8, 2.0), arrow(-0.3, 1.0)],
        _ if is_playing => vec![bar(-0.6, 3.0), bar(0.6, 3.0)],
        _ => vec![arrow(-0.7, 1.0)],
    });
}
