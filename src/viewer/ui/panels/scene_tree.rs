//! The Scene tab: nodes and parts. Only the rows in view are laid out, so any number of parts is quick.

use egui::{Align2, FontId, RichText, Sense, Ui, vec2};

use super::scene_rows::{Row, SceneRows};
use super::{model_choices, transform};
use crate::scene::tree::{LightShape, TreeNode};
use crate::scene::{Node, Piece};
use crate::settings::Selector;
use crate::text::{grouped, printable};
use crate::viewer::state::action::Action;
use crate::viewer::state::commands::{camera, edit};
use crate::viewer::state::session::Session;
use crate::viewer::state::tools::selection::Selection;
use crate::viewer::ui::action_button::action_button;
use crate::viewer::ui::text_field::text_field;
use crate::viewer::ui::theme;
use crate::viewer::ui::widgets::{self, ROW_HEIGHT};

const INDENT: f32 = 12.0;
const DEEPEST_INDENT: usize = 8;

#[derive(Default)]
pub struct SceneTree {
    search: String,
    rows: SceneRows,
    /// The scene revision that `rows` lists; `None` when they must be listed again.
    listed_revision: Option<u64>,
    /// The models' own scene that it lists.
    listed_scene: Option<Selector>,
}

impl SceneTree {
    pub fn show(&mut self, ui: &mut Ui, session: &mut Session) {
        model_choices::scenes(ui, session);
        model_choices::variants(ui, session);
        if text_field(ui, &mut self.search, "Search", f32::INFINITY).changed() {
            self.listed_revision = None;
        }
        ui.horizontal(|ui| {
            ui.spacing_mut().item_spacing.x = 4.0;
            action_button(ui, session, Action::Frame, "Frame");
            action_button(ui, session, Action::Isolate, "Isolate");
            action_button(ui, session, Action::ShowAll, "Show all");
            action_button(ui, session, Action::Add, "Add…");
        });
        if let Some(Selection { node, piece: Piece::Whole }) = session.tools.selection() {
            egui::Panel::bottom("node").frame(widgets::padding(0, 2)).show(ui, |ui| node_controls(ui, session, node));
        }

        let revealed =
            if std::mem::take(&mut session.requests.reveal_selection) { session.tools.selection() } else { None };
        if let Some(item) = revealed {
            self.rows.open_down_to(session.document.scene(), item);
            self.listed_revision = None;
        }
        let revision = Some(session.document.scene_revision());
        let picture = &session.document.settings().picture;
        if self.listed_revision != revision || self.listed_scene != picture.model_scene {
            self.listed_scene.clone_from(&picture.model_scene);
            self.listed_revision = revision;
            self.rows.list(session.document.scene(), picture, &self.search);
        }
        ui.spacing_mut().item_spacing.y = 0.0;
        let mut scroll = egui::ScrollArea::vertical().auto_shrink(false);
        if let Some(item) = revealed
            && let Some(index) = self.rows.all().iter().position(|row| row.item == item)
        {
            let centred = index as f32 * ROW_HEIGHT - ui.available_height() / 2.0;
            scroll = scroll.vertical_scroll_offset(centred.max(0.0));
        }
        scroll.show_rows(ui, ROW_HEIGHT, self.rows.all().len(), |ui, in_view| {
            for index in in_view {
                ui.horizontal(|ui| self.show_row(ui, session, self.rows.all()[index]));
            }
        });
    }

    fn show_row(&mut self, ui: &mut Ui, session: &mut Session, row: Row) {
        let item = row.item;
        ui.spacing_mut().item_spacing.x = 2.0;
        ui.add_space(row.depth.min(DEEPEST_INDENT) as f32 * INDENT);
        let (_, arrow) = ui.allocate_exact_size(vec2(INDENT, ROW_HEIGHT), Sense::click());
        if let Some(is_open) = row.is_open {
            self.fold_arrow(ui, &arrow, item, is_open);
        }
        let look = RowLook::of(&session.document.scene().nodes()[item.node], row);
        let mut is_ticked = look.is_ticked;
        if ui.add_visible(look.can_hide, egui::Checkbox::without_text(&mut is_ticked)).changed() {
            edit::set_shown(session, item, is_ticked);
        }
        let text = RichText::new(printable(&look.name)).color(if look.is_shown { theme::TEXT } else { theme::FAINT });
        let note = RichText::new(look.note).small().color(theme::DIM);
        let label = egui::Button::selectable(session.tools.selection() == Some(item), text).right_text(note).truncate();
        let label = ui.add(label.min_size(vec2(ui.available_width(), 0.0)));
        if label.clicked() {
            session.tools.select(Some(item));
        }
        if label.double_clicked() {
            camera::frame_selection(session);
        }
    }

    fn fold_arrow(&mut self, ui: &Ui, response: &egui::Response, item: Selection, is_open: bool) {
        let arrow = if is_open { "▾" } else { "▸" };
        ui.painter().text(response.rect.center(), Align2::CENTER_CENTER, arrow, FontId::monospace(14.0), theme::DIM);
        if response.clicked() {
            self.rows.set_open(item, !is_open);
            self.listed_revision = None;
        }
    }
}

struct RowLook {
    name: String,
    note: String,
    can_hide: bool,
    is_ticked: bool,
    /// A row that is ticked is still hidden with the branch that it lies under.
    is_shown: bool,
}

impl RowLook {
    fn of(node: &Node, row: Row) -> Self {
        let piece = row.item.piece;
        let Some((asset, full_name)) = node.asset().and_then(|asset| Some((asset, asset.name_of(piece)?))) else {
            let is_shown = !node.hidden;
            return Self { name: node_name(node), note: String::new(), can_hide: true, is_ticked: is_shown, is_shown };
        };
        let mut parts = asset.parts_of(piece);
        let can_hide = !parts.is_empty();
        let is_ticked = !node.hidden_names().contains(&full_name);
        let name = match piece {
            // The row above has the rest of its name.
            Piece::Part(part) if asset.single_model().is_none() => asset.parts()[part as usize].name.clone(),
            _ => full_name,
        };
        let note = row.tree_node.map(|number| note_on(&asset.tree().nodes[number])).unwrap_or_default();
        Self { name, note, can_hide, is_ticked, is_shown: !can_hide || parts.any(|part| node.shows_part(part)) }
    }
}

/// What a node of a file's tree holds, besides one mesh.
fn note_on(node: &TreeNode) -> String {
    let mut words = Vec::new();
    if node.copies.len() > 1 {
        words.push(format!("× {}", grouped(node.copies.len())));
    }
    if node.skin.is_some() {
        words.push("skinned".to_owned());
    }
    if node.camera.is_some() {
        words.push("camera".to_owned());
    }
    if let Some(light) = &node.light {
        let kind = match light.shape {
            LightShape::Directional => "directional",
            LightShape::Point => "point",
            LightShape::Spot { .. } => "spot",
        };
        words.push(format!("{kind} light"));
    }
    words.join(", ")
}

fn node_name(node: &Node) -> String {
    if node.source.is_some() && node.asset().is_none() {
        format!("{} (missing)", node.name)
    } else if node.name.is_empty() {
        "node".to_owned()
    } else {
        node.name.clone()
    }
}

fn node_controls(ui: &mut Ui, session: &mut Session, node: usize) {
    widgets::heading(ui, "Place the node");
    let shown = &session.document.scene().nodes()[node];
    let mut edited = shown.transform;
    transform::show(ui, &mut edited, session.document.world().bounds.radius());
    if edited != shown.transform {
        edit::move_node(session, shown.id(), edited);
    }
    if ui.button("Remove from the scene").clicked() {
        edit::remove_node(session, node);
    }
}
