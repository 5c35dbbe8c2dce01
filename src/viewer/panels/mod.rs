//! The side panel, one file for each tab.

mod camera;
mod look;
mod model;
mod tree;

use egui::Ui;

pub use camera::planes;

use super::canvas::Canvases;
use super::session::Session;
use super::widgets;

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Tab {
    #[default]
    Camera,
    Look,
    Scene,
    Model,
}

#[derive(Default)]
pub struct Panel {
    pub hidden: bool,
    pub tab: Tab,
    pub tree: tree::Tree,
    figures: model::Figures,
}

pub fn show(ui: &mut Ui, session: &mut Session, canvases: &Canvases) {
    ui.horizontal(|ui| {
        ui.spacing_mut().button_padding = egui::vec2(12.5, 4.0);
        let tabs = [(Tab::Camera, "Camera"), (Tab::Look, "Look"), (Tab::Scene, "Scene"), (Tab::Model, "Model")];
        widgets::segments(ui, &mut session.panel.tab, tabs);
    });
    ui.separator();
    let tab = session.panel.tab;
    if tab == Tab::Scene {
        return tree::show(ui, session);
    }
    egui::ScrollArea::vertical().id_salt(tab as u8).auto_shrink(false).show(ui, |ui| match tab {
        Tab::Camera => camera::show(ui, session),
        Tab::Look => look::show(ui, session),
        _ => model::show(ui, session, canvases),
    });
}

impl Session {
    /// Takes edited settings unless they are invalid, in which case the user is told why.
    fn revise(&mut self, settings: crate::settings::Settings) {
        match settings.validate() {
            Ok(()) => self.settings = settings,
            Err(error) => self.tell(error.in_words()),
        }
    }
}
