//! The Scene tab: nodes and parts. Only the rows in view are laid out, so any number of parts is quick.

use std::collections::BTreeSet;

use egui::{RichText, Sense, Ui};

use crate::scene::Scene;
use crate::text::printable;
use crate::viewer::actions::Action;
use crate::viewer::session::{Selection, Session};
use crate::viewer::{chrome, theme, widgets};

const ROW_HEIGHT: f32 = 20.0;

#[derive(Default)]
pub struct Tree {
    search: String,
    folded: BTreeSet<usize>,
    /// Each with its depth.
    rows: Vec<(Selection, usize)>,
    /// The revision that `rows` lists.
    listed: Option<u64>,
    /// Set to scroll to the selection.
    pub reveal: bool,
}

impl Tree {
    fn list(&mut self, scene: &Scene) {
        let wanted = self.search.to_lowercase();
        let matches = |name: &str| wanted.is_empty() || name.to_lowercase().contains(&wanted);
        // For each node: its depth, and whether what lies under it is listed.
        let mut above: Vec<(usize, bool)> = Vec::new();
        self.rows.clear();
        for (index, node) in scene.nodes.iter().enumerate() {
            let (depth, listed) = node.parent.map_or((0, true), |parent| (above[parent].0 + 1, above[parent].1));
            above.push((depth, listed && (!self.folded.contains(&index) || !wanted.is_empty())));
            let parts = (0..).zip(node.model().into_iter().filter(|_| above[index].1).flat_map(|model| &model.parts));
            let found = parts.filter(|(_, part)| matches(&part.name) || part.object.as_deref().is_some_and(matches));
            let mut found = found.map(|(part, _)| (Selection { node: index, part: Some(part) }, depth + 1)).peekable();
            if listed && (found.peek().is_some() || matches(&node.name)) {
                self.rows.push((Selection { node: index, part: None }, depth));
            }
            self.rows.extend(found);
        }
    }
}

pub fn show(ui: &mut Ui, session: &mut Session) {
    let tree = &mut session.panel.tree;
    let searched =
        ui.add(egui::TextEdit::singleline(&mut tree.search).hint_text("Search").desired_width(f32::INFINITY)).changed();
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 4.0;
        for (action, text) in [
            (Action::Frame, "Frame"),
            (Action::Isolate, "Isolate"),
            (Action::ShowAll, "Show all"),
            (Action::Add, "Add…"),
        ] {
            widgets::action(ui, session, action, text);
        }
    });
    if let Some(Selection { node, part: None }) = session.selection {
        egui::Panel::bottom("node").frame(chrome::bare(0, 2)).show(ui, |ui| placement(ui, session, node));
    }
    ui.spacing_mut().item_spacing.y = 0.0;
    let (tree, mut scroll) = (&mut session.panel.tree, egui::ScrollArea::vertical().auto_shrink(false));
    if tree.listed.replace(session.revision) != Some(session.revision) || searched {
        tree.list(&session.scene);
    }
    if std::mem::take(&mut tree.reveal)
        && let Some(row) = tree.rows.iter().position(|row| Some(row.0) == session.selection)
    {
        scroll = scroll.vertical_scroll_offset((row as f32 * ROW_HEIGHT - ui.available_height() / 2.0).max(0.0));
    }
    scroll.show_rows(ui, ROW_HEIGHT, tree.rows.len(), |ui, in_view| {
        for index in in_view {
            let (item, depth) = session.panel.tree.rows[index];
            ui.horizontal(|ui| row(ui, session, item, depth));
        }
    });
}

fn placement(ui: &mut Ui, session: &mut Session, node: usize) {
    widgets::heading(ui, "Place the node");
    let mut transform = session.scene.nodes[node].transform;
    super::model::transform(ui, &mut transform, session.world().bounds.radius());
    if transform != session.scene.nodes[node].transform && transform.validate().is_ok() {
        session.scene.nodes[node].transform = transform;
        session.scene_changed();
    }
    if ui.button("Remove from the scene").clicked() {
        session.remove_node(node);
    }
}

fn row(ui: &mut Ui, session: &mut Session, item: Selection, depth: usize) {
    let (node, tree) = (&session.scene.nodes[item.node], &mut session.panel.tree);
    ui.spacing_mut().item_spacing.x = 2.0;
    ui.add_space(depth.min(8) as f32 * 12.0);
    let (_, fold) = ui.allocate_exact_size(egui::vec2(12.0, ROW_HEIGHT), Sense::click());
    if item.part.is_none() {
        let open = !tree.folded.contains(&item.node);
        ui.painter().text(
            fold.rect.center(),
            egui::Align2::CENTER_CENTER,
            if open { "▾" } else { "▸" },
            egui::FontId::monospace(14.0),
            theme::DIM,
        );
        if fold.clicked() {
            _ = if open { tree.folded.insert(item.node) } else { tree.folded.remove(&item.node) };
            tree.listed = None;
        }
    }
    let (name, mut shown) = match item.part.zip(node.model()) {
        Some((part, model)) => (model.parts[part as usize].full_name(), node.shows_part(part)),
        None if node.source.is_some() && node.model().is_none() => (format!("{} (missing)", node.name), !node.hidden),
        None => (if node.name.is_empty() { "node".to_owned() } else { node.name.clone() }, !node.hidden),
    };
    if ui.checkbox(&mut shown, "").changed() {
        session.scene.set_shown(item.node, item.part, shown);
        session.scene_changed();
    }
    let text = RichText::new(printable(&name)).color(if shown { theme::TEXT } else { theme::FAINT });
    let label = egui::Button::selectable(session.selection == Some(item), text).right_text("").truncate();
    let label = ui.add(label.min_size(egui::vec2(ui.available_width(), 0.0)));
    if label.clicked() {
        session.selection = Some(item);
    }
    if label.double_clicked() {
        session.perform(Action::Frame);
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
        let mut tree = Tree::default();
        tree.list(&scene);
        assert_eq!(tree.rows.len(), 100_001);
        tree.search = "bolt99999".into();
        tree.list(&scene);
        assert_eq!(tree.rows.iter().map(|row| row.0.part).collect::<Vec<_>>(), [None, Some(99_999)]);
    }
}
