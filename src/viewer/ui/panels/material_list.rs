//! The Materials tab. Only the rows in view are laid out, so any number of materials is quick.

use std::collections::HashSet;
use std::sync::Arc;

use egui::{Color32, Rect, RichText, Sense, Ui, vec2};

use super::material_details;
use super::previews::{Preview, Previews};
use crate::scene::{MaterialEntry, PartRun, Piece, Scene, TextureStatus};
use crate::text::printable;
use crate::viewer::state::session::Session;
use crate::viewer::state::tools::material_choice::{MaterialChoice, material_name};
use crate::viewer::ui::text_field::text_field;
use crate::viewer::ui::theme;

const ROW_HEIGHT: f32 = 26.0;
const BALL_SIZE: f32 = 22.0;
/// The most of the tab's height that the list takes.
const LIST_SHARE: f32 = 0.4;
/// A longer list gets a search field.
const MOST_WITHOUT_SEARCH: usize = 12;

struct Row {
    choice: MaterialChoice,
    /// The parts that have the material.
    parts: Vec<u32>,
}

#[derive(Default)]
pub struct MaterialList {
    search: String,
    rows: Vec<Row>,
    /// The rows that match the search.
    matches: Vec<usize>,
    listed_revision: Option<u64>,
    /// The row that the list was last scrolled to.
    revealed: Option<usize>,
}

impl MaterialList {
    pub fn show(&mut self, ui: &mut Ui, session: &mut Session) {
        let scene = session.document.scene();
        let revision = Some(session.document.scene_revision());
        if self.listed_revision != revision {
            self.listed_revision = revision;
            self.rows = list(scene);
            self.find_matches(scene);
        }
        if self.rows.is_empty() {
            ui.weak("There are no materials.");
            return;
        }
        let searchable = self.rows.len() > MOST_WITHOUT_SEARCH || !self.search.is_empty();
        if searchable && text_field(ui, &mut self.search, "Search", f32::INFINITY).changed() {
            self.find_matches(scene);
        }
        let shown = session.tools.shown_material(scene).and_then(|choice| self.row_of(scene, choice));
        ui.scope(|ui| self.show_rows(ui, session, shown));
        ui.separator();
        if let Some(row) = shown.map(|index| &self.rows[index]) {
            let scroll = egui::ScrollArea::vertical().id_salt("material").auto_shrink(false).min_scrolled_height(0.0);
            scroll.show(ui, |ui| material_details::show(ui, session, row.choice, &row.parts));
        }
    }

    fn find_matches(&mut self, scene: &Scene) {
        let wanted = self.search.to_lowercase();
        let matches =
            |row: &Row| row.choice.entry_in(scene).is_some_and(|entry| entry.name.to_lowercase().contains(&wanted));
        self.matches = (0..self.rows.len()).filter(|&index| matches(&self.rows[index])).collect();
    }

    /// Nodes that share an asset share its rows.
    fn row_of(&self, scene: &Scene, choice: MaterialChoice) -> Option<usize> {
        let asset = choice.asset_in(scene)?;
        self.rows.iter().position(|row| {
            row.choice.material == choice.material
                && row.choice.asset_in(scene).is_some_and(|own| Arc::ptr_eq(own, asset))
        })
    }

    fn show_rows(&mut self, ui: &mut Ui, session: &mut Session, shown: Option<usize>) {
        ui.spacing_mut().item_spacing.y = 0.0;
        let height = ui.available_height() * LIST_SHARE;
        let mut scroll =
            egui::ScrollArea::vertical().id_salt("materials").max_height(height).auto_shrink([false, true]);
        if self.revealed != shown
            && let Some(place) = self.matches.iter().position(|&index| Some(index) == shown)
        {
            scroll = scroll.vertical_scroll_offset(((place as f32 + 0.5) * ROW_HEIGHT - height / 2.0).max(0.0));
        }
        self.revealed = shown;
        scroll.show_rows(ui, ROW_HEIGHT, self.matches.len(), |ui, in_view| {
            for &index in &self.matches[in_view] {
                let row = &self.rows[index];
                if show_row(ui, session, row, Some(index) == shown) {
                    session.tools.choose_material(row.choice);
                    self.revealed = Some(index);
                    ui.ctx().request_repaint();
                }
            }
        });
    }
}

/// Every asset's materials. The default material is listed only where something has it.
fn list(scene: &Scene) -> Vec<Row> {
    let mut rows = Vec::new();
    let mut seen = HashSet::new();
    for (index, node) in scene.nodes().iter().enumerate() {
        let Some(asset) = node.asset() else { continue };
        if !seen.insert(Arc::as_ptr(asset)) {
            continue;
        }
        let mut parts_by_material = vec![Vec::new(); asset.materials().len()];
        for PartRun { part, run, .. } in asset.runs_of(Piece::Whole) {
            parts_by_material[run.material as usize].push(part);
        }
        for (material, mut parts) in (0..).zip(parts_by_material) {
            parts.sort_unstable();
            parts.dedup();
            if material > 0 || !parts.is_empty() {
                rows.push(Row { choice: MaterialChoice { node: index, material }, parts });
            }
        }
    }
    rows
}

/// Gives whether it was clicked.
fn show_row(ui: &mut Ui, session: &Session, row: &Row, is_shown: bool) -> bool {
    let scene = session.document.scene();
    let Some(asset) = row.choice.asset_in(scene) else { return false };
    let entry = &asset.materials()[row.choice.material as usize];
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), ROW_HEIGHT), Sense::click());
    if is_shown {
        ui.painter().rect_filled(rect, 4.0, ui.visuals().selection.bg_fill);
    } else if response.hovered() {
        ui.painter().rect_filled(rect, 4.0, theme::CARD);
    }
    let ball = Rect::from_min_size(rect.min + vec2(4.0, (ROW_HEIGHT - BALL_SIZE) / 2.0), vec2(BALL_SIZE, BALL_SIZE));
    let overrides = session.document.material_overrides();
    Previews { asset, overrides: &overrides }.paint(ui, ball, row.choice.material, Preview::Ball);

    let mut note = RichText::new("").small();
    if let Some(problem) = problem(entry) {
        note = RichText::new(problem).small().color(theme::TROUBLE);
    } else if row.parts.is_empty() {
        note = RichText::new("unused").small().color(theme::DIM);
    } else if scene.nodes().len() > 1 {
        note = RichText::new(printable(&scene.nodes()[row.choice.node].name)).small().color(theme::DIM);
    }
    let room = rect.with_min_x(ball.right() + 8.0).with_max_x(rect.right() - 6.0);
    let note_width = paint_text(ui, note, room.with_min_x(room.center().x), egui::Align2::RIGHT_CENTER);
    let name = RichText::new(material_name(entry)).color(theme::TEXT);
    paint_text(ui, name, room.with_max_x(room.right() - note_width - 6.0), egui::Align2::LEFT_CENTER);
    response.clicked()
}

/// Cuts the text short to fit, and gives its width.
fn paint_text(ui: &Ui, text: RichText, room: Rect, align: egui::Align2) -> f32 {
    let truncate = Some(egui::TextWrapMode::Truncate);
    let galley = egui::WidgetText::from(text).into_galley(ui, truncate, room.width(), egui::TextStyle::Body);
    let place = align.align_size_within_rect(galley.size(), room);
    ui.painter().galley(place.min, galley, Color32::WHITE);
    place.width()
}

fn problem(entry: &MaterialEntry) -> Option<&'static str> {
    if !entry.is_defined {
        return Some("not defined");
    }
    entry.texture_files().iter().find_map(|file| match file.status {
        TextureStatus::Missing => Some("texture missing"),
        TextureStatus::Unreadable { .. } => Some("texture unreadable"),
        TextureStatus::Found { .. } | TextureStatus::Skipped => None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_material_lists_its_parts_once_and_can_be_searched_for() {
        let text = "v 0 0 0\nv 1 0 0\nv 0 1 0\ng a\nusemtl Oak\nf 1 2 3\ng b\nf 1 2 3\nusemtl tin\nf 1 2 3\n\
                    g a\nusemtl Oak\nf 1 2 3\n";
        let scene = crate::load_from(text.as_bytes(), "m.obj").unwrap().scene;
        let mut materials = MaterialList { rows: list(&scene), search: "oak".into(), ..MaterialList::default() };
        materials.find_matches(&scene);
        assert_eq!(materials.rows.iter().map(|row| &row.parts[..]).collect::<Vec<_>>(), [&[0, 1][..], &[1]]);
        assert_eq!(materials.matches, [0]);
    }
}
