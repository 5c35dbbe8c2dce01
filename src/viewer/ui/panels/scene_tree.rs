//! The Scene tab: nodes and parts. Only the rows in view are laid out, so any number of parts is quick.

use std::collections::BTreeSet;

use egui::{Align2, FontId, RichText, Sense, Ui, vec2};

use super::transform;
use crate::scene::{Node, Scene};
use crate::text::printable;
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

#[derive(Clone, Copy)]
struct Row {
    item: Selection,
    depth: usize,
}

/// What a node hands down to its children.
#[derive(Clone, Copy)]
struct Branch {
    depth: usize,
    listed: bool,
}

#[derive(Default)]
pub struct SceneTree {
    search: String,
    folded: BTreeSet<usize>,
    rows: Vec<Row>,
    /// The scene revision that `rows` lists; `None` when they must be listed again.
    listed_revision: Option<u64>,
}

impl SceneTree {
    pub fn show(&mut self, ui: &mut Ui, session: &mut Session) {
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
        if let Some(Selection { node, part: None }) = session.tools.selection() {
            egui::Panel::bottom("node").frame(widgets::padding(0, 2)).show(ui, |ui| node_controls(ui, session, node));
        }

        let revision = Some(session.document.scene_revision());
        if self.listed_revision != revision {
            self.listed_revision = revision;
            self.list(session.document.scene());
        }
        ui.spacing_mut().item_spacing.y = 0.0;
        let mut scroll = egui::ScrollArea::vertical().auto_shrink(false);
        if std::mem::take(&mut session.requests.reveal_selection)
            && let Some(index) = self.rows.iter().position(|row| Some(row.item) == session.tools.selection())
        {
            let centred = index as f32 * ROW_HEIGHT - ui.available_height() / 2.0;
            scroll = scroll.vertical_scroll_offset(centred.max(0.0));
        }
        scroll.show_rows(ui, ROW_HEIGHT, self.rows.len(), |ui, in_view| {
            for index in in_view {
                ui.horizontal(|ui| self.show_row(ui, session, self.rows[index]));
            }
        });
    }

    /// A search looks inside folded nodes too.
    fn list(&mut self, scene: &Scene) {
        let wanted = self.search.to_lowercase();
        let searching = !wanted.is_empty();
        let matches = |name: &str| !searching || name.to_lowercase().contains(&wanted);
        let mut branches: Vec<Branch> = Vec::new();
        self.rows.clear();
        for (index, node) in scene.nodes.iter().enumerate() {
            let root = Branch { depth: 0, listed: true };
            let Branch { depth, listed } = node.parent.map_or(root, |parent| branches[parent]);
            let open = listed && (searching || !self.folded.contains(&index));
            branches.push(Branch { depth: depth + 1, listed: open });

            let mut part_rows = Vec::new();
            if open && let Some(model) = node.model() {
                for (number, part) in (0..).zip(&model.parts) {
                    if matches(&part.name) || part.object.as_deref().is_some_and(matches) {
                        part_rows.push(Row { item: Selection { node: index, part: Some(number) }, depth: depth + 1 });
                    }
                }
            }
            if listed && (!part_rows.is_empty() || matches(&node.name)) {
                self.rows.push(Row { item: Selection { node: index, part: None }, depth });
            }
            self.rows.extend(part_rows);
        }
    }

    fn show_row(&mut self, ui: &mut Ui, session: &mut Session, Row { item, depth }: Row) {
        ui.spacing_mut().item_spacing.x = 2.0;
        ui.add_space(depth.min(DEEPEST_INDENT) as f32 * INDENT);
        let (_, arrow) = ui.allocate_exact_size(vec2(INDENT, ROW_HEIGHT), Sense::click());
        if item.part.is_none() {
            self.fold_arrow(ui, &arrow, item.node);
        }
        let scene = session.document.scene();
        let node = &scene.nodes[item.node];
        let name = item.part_in(scene).map_or_else(|| node_name(node), |part| part.full_name());
        let mut shown = item.part.map_or(!node.hidden, |part| node.shows_part(part));
        if ui.checkbox(&mut shown, "").changed() {
            edit::set_shown(session, item, shown);
        }
        let text = RichText::new(printable(&name)).color(if shown { theme::TEXT } else { theme::FAINT });
        let label = egui::Button::selectable(session.tools.selection() == Some(item), text).right_text("").truncate();
        let label = ui.add(label.min_size(vec2(ui.available_width(), 0.0)));
        if label.clicked() {
            session.tools.select(Some(item));
        }
        if label.double_clicked() {
            camera::frame_selection(session);
        }
    }

    fn fold_arrow(&mut self, ui: &Ui, response: &egui::Response, node: usize) {
        let folded = self.folded.contains(&node);
        let arrow = if folded { "▸" } else { "▾" };
        ui.painter().text(response.rect.center(), Align2::CENTER_CENTER, arrow, FontId::monospace(14.0), theme::DIM);
        if response.clicked() {
            if folded {
                self.folded.remove(&node);
            } else {
                self.folded.insert(node);
            }
            self.listed_revision = None;
        }
    }
}

fn node_name(node: &Node) -> String {
    if node.source.is_some() && node.model().is_none() {
        format!("{} (missing)", node.name)
    } else if node.name.is_empty() {
        "node".to_owned()
    } else {
        node.name.clone()
    }
}

fn node_controls(ui: &mut Ui, session: &mut Session, node: usize) {
    widgets::heading(ui, "Place the node");
    let mut edited = session.document.scene().nodes[node].transform;
    transform::show(ui, &mut edited, session.document.world().bounds.radius());
    edit::move_node(session, node, edited);
    if ui.button("Remove from the scene").clicked() {
        edit::remove_node(session, node);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn searching_lists_matching_parts_under_their_node() {
        let groups: String = (0..100_000).map(|index| format!("g Bolt{index}\nf 1 2 3\n")).collect();
        let scene =
            crate::load_from(format!("v 0 0 0\nv 1 0 0\nv 0 1 0\n{groups}").as_bytes(), "bolts.obj").unwrap().scene;
        let mut tree = SceneTree::default();
        tree.list(&scene);
        assert_eq!(tree.rows.len(), 100_001);
        tree.search = "bolt99999".into();
        tree.list(&scene);
        assert_eq!(tree.rows.iter().map(|row| row.item.part).collect::<Vec<_>>(), [None, Some(99_999)]);
    }
}
