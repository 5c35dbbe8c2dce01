//! The line at the foot of the window.

use egui::{Align, Layout, RichText, Ui};

use super::theme;
use super::viewports::textures::ViewportTextures;
use crate::text::{grouped, printable};
use crate::viewer::state::session::Session;
use crate::viewer::state::workspace::PanelTab;

pub fn show(ui: &mut Ui, session: &mut Session, textures: &ViewportTextures) {
    ui.horizontal(|ui| {
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            ui.weak(draw_counts(textures)).on_hover_text(textures.renderer().device_name());
            if textures.awaits_pipelines() {
                ui.weak("Compiling shaders…");
            } else if textures.is_sharpening() {
                ui.weak("Sharpening textures…");
            }
            warnings_button(ui, session);
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                let playlist = &session.playlist;
                if playlist.count() > 1 {
                    ui.label(format!("File {} of {}  · ", playlist.index() + 1, playlist.count()));
                }
                ui.add(egui::Label::new(RichText::new(hint(session)).color(theme::DIM)).truncate());
            });
        });
    });
}

fn draw_counts(textures: &ViewportTextures) -> String {
    let stats = textures.main_stats();
    let draft = if textures.shows_draft() { " (draft)" } else { "" };
    let triangles = match stats.triangles {
        0 => String::new(),
        1 => "1 triangle  ·  ".to_owned(),
        count => format!("{} triangles{draft}  ·  ", grouped(count)),
    };
    let culling = stats.culling;
    let occluded = match (culling.parts_occluded, culling.triangles_occluded) {
        (0, 0) => String::new(),
        (parts, triangles) => format!(", {} occluded ({} triangles)", grouped(parts), grouped(triangles)),
    };
    format!(
        "{triangles}parts: {} drawn, {} culled{occluded}",
        grouped(culling.parts_drawn),
        grouped(culling.parts_outside)
    )
}

fn warnings_button(ui: &mut Ui, session: &mut Session) {
    let all = session.document.warnings();
    let hints = all.iter().filter(|warning| warning.is_hint()).count();
    let in_words = |(count, noun): (usize, &str)| match count {
        0 => None,
        1 => Some(format!("1 {noun}")),
        _ => Some(format!("{count} {noun}s")),
    };
    let counts: Vec<String> =
        [(all.len() - hints, "warning"), (hints, "hint")].into_iter().filter_map(in_words).collect();
    if counts.is_empty() {
        return;
    }
    let text = counts.join(", ");
    if ui.button(RichText::new(text).color(theme::ACCENT)).clicked() {
        session.workspace.panel_hidden = false;
        session.workspace.panel_tab = PanelTab::Model;
    }
}

fn hint(session: &Session) -> String {
    let selected_name = session.tools.selection().and_then(|selection| selection.name_in(session.document.scene()));
    if session.cameras.motion().is_flying() {
        "Flying: W A S D move, Space and C rise and sink, drag or arrows look, Z and X roll, Tab leaves".into()
    } else if session.tools.is_measuring() {
        "Measuring: click two points. They snap to vertices nearby".into()
    } else if session.tools.inspector().is_some() {
        "Drag either view.  Click the model to trace it.  Comma and full stop change the stage.  F frames both".into()
    } else if let Some(name) = selected_name {
        format!("{}: F frames it, I isolates it, Delete hides it", printable(&name))
    } else if session.document.settings().picture.section.is_some() {
        "Drag the arrow to move the section.  K turns it off".into()
    } else if session.cameras.orbits_freely() {
        "Free orbit: Shift+R stands the view upright, R leaves".into()
    } else {
        "Drag to orbit, right-drag to pan, wheel to zoom.  H shows all keys".into()
    }
}
