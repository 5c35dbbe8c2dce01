//! The tabs of the side panel.

use egui::Ui;

use super::facts::FactsTable;
use super::material_list::MaterialList;
use super::scene_tree::SceneTree;
use super::selected_part::SelectedPart;
use super::{camera, look, model};
use crate::viewer::state::session::Session;
use crate::viewer::state::workspace::PanelTab;
use crate::viewer::ui::viewports::textures::ViewportTextures;
use crate::viewer::ui::widgets;

const TABS: [(PanelTab, &str); 5] = [
    (PanelTab::Camera, "Camera"),
    (PanelTab::Look, "Look"),
    (PanelTab::Scene, "Scene"),
    (PanelTab::Model, "Model"),
    (PanelTab::Materials, "Materials"),
];

#[derive(Default)]
pub struct SidePanel {
    tree: SceneTree,
    facts: FactsTable,
    materials: MaterialList,
    selected_part: SelectedPart,
}

impl SidePanel {
    pub fn show(&mut self, ui: &mut Ui, session: &mut Session, textures: &ViewportTextures) {
        ui.horizontal(|ui| {
            ui.spacing_mut().button_padding = egui::vec2(5.0, 4.0);
            widgets::segments(ui, &mut session.workspace.panel_tab, TABS);
        });
        ui.separator();
        self.selected_part.show(ui, session);
        let tab = session.workspace.panel_tab;
        match tab {
            PanelTab::Camera => scrolling(ui, tab, |ui| camera::show(ui, session)),
            PanelTab::Look => scrolling(ui, tab, |ui| look::show(ui, session)),
            PanelTab::Materials => self.materials.show(ui, session),
            PanelTab::Scene => self.tree.show(ui, session),
            PanelTab::Model => scrolling(ui, tab, |ui| model::show(ui, session, &mut self.facts, textures)),
        }
    }
}

fn scrolling(ui: &mut Ui, tab: PanelTab, contents: impl FnOnce(&mut Ui)) {
    egui::ScrollArea::vertical().id_salt(tab as u8).auto_shrink(false).show(ui, contents);
}
