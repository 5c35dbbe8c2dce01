//! What floats over the picture: a load's progress, a notice, and the prompt for a path.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use egui::{Align2, Context, Frame, Key, Pos2, Rect, Ui, vec2};

use super::text_field::text_field;
use super::{theme, widgets};
use crate::load::check_checker;
use crate::text::printable;
use crate::viewer::state::commands::events::use_chosen_paths;
use crate::viewer::state::session::Session;
use crate::viewer::state::source_files::file_name;
use crate::viewer::state::tasks::event::DialogKind;

const PROGRESS_INTERVAL: Duration = Duration::from_millis(100);

fn floating(context: &Context, id: &str, at: Pos2, pivot: Align2, contents: impl FnOnce(&mut Ui)) {
    let area =
        egui::Area::new(egui::Id::unique(id)).pivot(pivot).fixed_pos(at).order(egui::Order::Foreground).fade_in(false);
    area.show(context, |ui| Frame::popup(ui.style()).inner_margin(10).show(ui, contents));
}

pub fn progress(context: &Context, session: &Session, over: Rect) {
    let Some(request) = session.tasks.loading.pending() else { return };
    context.request_repaint_after(PROGRESS_INTERVAL);
    let fraction = request.progress.fraction().unwrap_or(0.0);
    let verb = if fraction < 1.0 { "Reading" } else { "Preparing" };
    let name = request.paths.first().map_or("the sample".to_owned(), |path| file_name(path));
    floating(context, "progress", over.center(), Align2::CENTER_CENTER, |ui| {
        ui.label(format!("{verb} {name}"));
        ui.add(egui::ProgressBar::new(fraction).desired_width(280.0).desired_height(6.0).fill(theme::ACCENT));
    });
}

pub fn notice(context: &Context, session: &mut Session, over: Rect) {
    let Some(notice) = session.notices.current() else { return };
    if let Some(until) = notice.until {
        context.request_repaint_after(until.saturating_duration_since(Instant::now()));
    }
    let is_problem = notice.until.is_none();
    let colour = if is_problem { theme::TROUBLE } else { theme::TEXT };
    let width = (over.width() - 140.0).clamp(120.0, 640.0);
    let mut dismissed = false;
    floating(context, "notice", over.center_bottom() - vec2(0.0, 14.0), Align2::CENTER_BOTTOM, |ui| {
        let text = ui.painter().layout(notice.text.clone(), egui::FontId::proportional(13.5), colour, width);
        ui.horizontal(|ui| {
            ui.label(text);
            if is_problem {
                dismissed = ui.button("Dismiss").clicked();
            }
        });
    });
    if dismissed {
        session.notices.dismiss();
    }
}

/// Stays for as long as the checker is asked of a model that has no UVs.
pub fn checker_notice(context: &Context, session: &Session, over: Rect) {
    let warnings = check_checker(&session.document.settings().picture, &session.document.world());
    let text = match &warnings[..] {
        [] => return,
        [only] => format!("{} has no UVs for the checker.", printable(&file_name(&only.file))),
        several => format!("{} models have no UVs for the checker.", several.len()),
    };
    let painter = context.layer_painter(egui::LayerId::background()).with_clip_rect(over);
    widgets::tag(&painter, over.center_top() + vec2(0.0, 12.0), Align2::CENTER_TOP, text, 14.0, theme::ACCENT);
}

pub fn path_prompt(context: &Context, session: &mut Session) {
    let Some(prompt) = &mut session.workspace.path_prompt else { return };
    let kind = prompt.kind;
    let title = match kind {
        DialogKind::SaveScene => "Save the scene as",
        DialogKind::Texture => "The path of an image",
        DialogKind::Environment => "The path of an .hdr or .exr map",
        _ => "The path of a model, scene or folder",
    };
    floating(context, "prompt", context.content_rect().center(), Align2::CENTER_CENTER, |ui| {
        ui.label(title);
        text_field(ui, &mut prompt.text, "", 420.0).request_focus();
        ui.small("This desktop has no file dialog (xdg-desktop-portal or zenity). Enter accepts; Escape cancels.");
    });
    let typed = prompt.text.trim();
    let pressed = |key: Key| context.input(|input| input.key_pressed(key));
    let paths = if pressed(Key::Enter) && !typed.is_empty() {
        vec![PathBuf::from(typed)]
    } else if pressed(Key::Escape) {
        Vec::new()
    } else {
        return;
    };
    session.workspace.path_prompt = None;
    use_chosen_paths(session, kind, paths);
    context.request_repaint();
}
