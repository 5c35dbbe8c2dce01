//! The window's layout, with the menus, status bar, notices and help sheet.

use std::time::{Duration, Instant};

use egui::{Align, Align2, Frame, Layout, Margin, Panel, RichText, Ui, vec2};

use super::actions::{Action, FLY_HELP, MENUS, POINTER_HELP};
use super::canvas::Canvases;
use super::files::{Purpose, file_name};
use super::session::Session;
use super::{inspector, panels, panes, theme, widgets};
use crate::render::RenderError;
use crate::settings::Rig;
use crate::text::grouped;

pub fn bare(horizontal: i8, vertical: i8) -> Frame {
    Frame::NONE.inner_margin(Margin::symmetric(horizontal, vertical))
}

pub fn show(ui: &mut Ui, session: &mut Session, canvases: &mut Canvases) {
    let context = ui.ctx().clone();
    canvases.begin_frame();
    let (radius, hurried) = (session.world().bounds.radius(), ui.input(|input| input.modifiers.shift));
    if session.motion.step(&mut session.rig, session.active, radius, hurried) {
        context.request_repaint();
    }
    Panel::top("menus").frame(bare(8, 4)).show(ui, |ui| menus(ui, session));
    Panel::bottom("status").frame(bare(10, 2)).show(ui, |ui| status(ui, session, canvases));
    if !session.panel.hidden && ui.available_width() > 520.0 {
        Panel::left("side")
            .frame(bare(10, 6))
            .resizable(false)
            .exact_size(288.0)
            .show(ui, |ui| panels::show(ui, session, canvases));
    }
    let middle = ui.available_rect_before_wrap();
    if session.inspector.is_some() {
        inspector::show(ui, session, canvases);
    } else {
        panes::show(ui, middle, session, canvases);
    }
    match canvases.end_frame(&session.world()) {
        // The screen sees the loss too, and starts again.
        None | Some(RenderError::DeviceLost) => {}
        Some(RenderError::OutOfMemory) if session.settings.picture.samples > 1 => {
            session.settings.picture.samples = 1;
            session.complain("The graphics device ran out of memory, so multisampling is now off.");
        }
        Some(fault) => session.complain(format!("The picture could not be drawn: {fault}.")),
    }
    if canvases.quality.moving.detail < 1.0 {
        session.simplify();
    }
    if std::mem::take(&mut session.screenshot) {
        session.take_screenshot(&mut canvases.renderer);
    }
    session.clipboard.take().into_iter().for_each(|text| context.copy_text(text));
    progress(&context, session, middle);
    notice(&context, session, middle);
    prompt(&context, session);
    help(&context, session);
}

fn menus(ui: &mut Ui, session: &mut Session) {
    egui::MenuBar::new().ui(ui, |ui| {
        ui.spacing_mut().button_padding.x = 7.0;
        for (title, bindings) in MENUS {
            ui.menu_button(title, |ui| {
                for &(action, key, name) in bindings {
                    let button =
                        egui::Button::new(name).shortcut_text(key).selected(session.is_on(action) == Some(true));
                    if ui.add(button).clicked() {
                        session.perform(action);
                    }
                }
            });
        }
        if ui.available_width() > 380.0 {
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                let shortcuts = [
                    (Action::Help, "Help"),
                    (Action::Inspector, "Pipeline inspector"),
                    (Action::Measure, "Measure"),
                    (Action::Quad, "Four views"),
                ];
                shortcuts.into_iter().for_each(|(action, text)| widgets::action(ui, session, action, text));
            });
        }
    });
}

fn status(ui: &mut Ui, session: &mut Session, canvases: &Canvases) {
    ui.horizontal(|ui| {
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            let tally = canvases.tally(Rig::MAIN);
            let draft = if canvases.shows_draft() { " (draft)" } else { "" };
            let parts = format!("parts: {} drawn, {} culled", grouped(tally.parts_drawn), grouped(tally.parts_culled));
            let triangles = match tally.triangles {
                0 => String::new(),
                1 => "1 triangle  ·  ".to_owned(),
                count => format!("{} triangles{draft}  ·  ", grouped(count)),
            };
            ui.weak(triangles + &parts).on_hover_text(canvases.renderer.device_name());
            if let count @ 1.. = session.warnings.len() {
                let text =
                    RichText::new(format!("{count} warning{}", if count == 1 { "" } else { "s" })).color(theme::ACCENT);
                if ui.button(text).clicked() {
                    (session.panel.hidden, session.panel.tab) = (false, panels::Tab::Model);
                }
            }
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                if let count @ 2.. = session.files.playlist.len() {
                    ui.label(format!("File {} of {count}  · ", session.files.place + 1));
                }
                ui.add(egui::Label::new(RichText::new(hint(session)).color(theme::DIM)).truncate());
            });
        });
    });
}

fn hint(session: &Session) -> String {
    match session.selected_part() {
        _ if session.motion.flying => {
            "Flying: W A S D move, Space and C rise and sink, drag or arrows look, Z and X roll, Tab leaves".into()
        }
        _ if session.measure.is_some() => "Measuring: click two points. They snap to vertices nearby".into(),
        _ if session.inspector.is_some() => {
            "Drag either view.  Click the model to trace it.  Comma and full stop change the stage.  F frames both"
                .into()
        }
        Some(part) => {
            format!("{}: F frames it, I isolates it, Delete hides it", crate::text::printable(&part.full_name()))
        }
        None => "Drag to orbit, right-drag to pan, wheel to zoom.  H shows all keys".into(),
    }
}

fn floating(context: &egui::Context, id: &str, at: egui::Pos2, pivot: Align2, contents: impl FnOnce(&mut Ui)) {
    let area =
        egui::Area::new(egui::Id::unique(id)).pivot(pivot).fixed_pos(at).order(egui::Order::Foreground).fade_in(false);
    area.show(context, |ui| Frame::popup(ui.style()).inner_margin(10).show(ui, contents));
}

fn progress(context: &egui::Context, session: &Session, middle: egui::Rect) {
    let Some(loading) = &session.files.loading else { return };
    context.request_repaint_after(Duration::from_millis(100));
    floating(context, "progress", middle.center(), Align2::CENTER_CENTER, |ui| {
        let fraction = loading.progress.fraction().unwrap_or(0.0);
        let name = loading.paths.first().map_or("the sample".to_owned(), |path| file_name(path));
        ui.label(format!("{} {name}", if fraction < 1.0 { "Reading" } else { "Preparing" }));
        ui.add(egui::ProgressBar::new(fraction).desired_width(280.0).desired_height(6.0).fill(theme::ACCENT));
    });
}

fn notice(context: &egui::Context, session: &mut Session, middle: egui::Rect) {
    session.notice.take_if(|notice| notice.until.is_some_and(|until| until <= Instant::now()));
    let Some(notice) = &session.notice else { return };
    notice.until.inspect(|until| context.request_repaint_after(until.saturating_duration_since(Instant::now())));
    let mut dismissed = false;
    floating(context, "notice", middle.center_bottom() - vec2(0.0, 14.0), Align2::CENTER_BOTTOM, |ui| {
        let colour = if notice.until.is_some() { theme::TEXT } else { theme::TROUBLE };
        let width = (middle.width() - 140.0).clamp(120.0, 640.0);
        let text = ui.painter().layout(notice.text.clone(), egui::FontId::proportional(13.5), colour, width);
        ui.horizontal(|ui| {
            ui.label(text);
            dismissed = notice.until.is_none() && ui.button("Dismiss").clicked();
        });
    });
    session.notice.take_if(|_| dismissed);
}

fn prompt(context: &egui::Context, session: &mut Session) {
    let Some((purpose, text)) = &mut session.files.prompt else { return };
    let (purpose, mut answer) = (*purpose, None);
    floating(context, "prompt", context.content_rect().center(), Align2::CENTER_CENTER, |ui| {
        ui.label(if purpose == Purpose::Save { "Save the scene as" } else { "The path of a model, scene or folder" });
        ui.add(egui::TextEdit::singleline(text).desired_width(420.0)).request_focus();
        ui.small("This desktop has no file dialog (xdg-desktop-portal or zenity). Enter accepts; Escape cancels.");
        match ui.input(|input| [egui::Key::Enter, egui::Key::Escape].map(|key| input.key_pressed(key))) {
            [true, _] if !text.trim().is_empty() => answer = Some(vec![text.trim().into()]),
            [_, true] => answer = Some(Vec::new()),
            _ => {}
        }
    });
    if answer.is_some() {
        session.files.prompt = None;
        session.use_choice(purpose, answer);
        context.request_repaint();
    }
}

fn help(context: &egui::Context, session: &mut Session) {
    let section = |ui: &mut Ui, title: &str, rows: Vec<(&'static str, &str)>| {
        widgets::heading(ui, title);
        widgets::table(ui, title, rows.into_iter().map(|(key, name)| (key, name.trim_end_matches('…').to_owned())));
    };
    let menu = |ui: &mut Ui, index: usize| {
        let (title, bindings) = MENUS[index];
        section(
            ui,
            title,
            bindings.iter().filter(|binding| !binding.1.is_empty()).map(|binding| (binding.1, binding.2)).collect(),
        );
    };
    let window = egui::Window::new("Mouse and keys").open(&mut session.help).collapsible(false).resizable(false);
    window.anchor(Align2::CENTER_CENTER, [0.0, 0.0]).show(context, |ui| {
        ui.horizontal_top(|ui| {
            ui.spacing_mut().item_spacing.x = 30.0;
            ui.vertical(|ui| {
                section(ui, "Mouse", POINTER_HELP.to_vec());
                section(ui, "Fly mode", FLY_HELP.to_vec());
            });
            ui.vertical(|ui| [1, 2].map(|index| menu(ui, index)));
            ui.vertical(|ui| [0, 3].map(|index| menu(ui, index)));
        });
    });
}
