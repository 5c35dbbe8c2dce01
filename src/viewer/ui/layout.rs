//! One frame of the interface, from top to bottom.

use egui::{Panel, Ui};

use super::panels::side_panel::SidePanel;
use super::uv_view::UvView;
use super::viewports::panes::Panes;
use super::viewports::textures::ViewportTextures;
use super::widgets::padding;
use super::{help, inspector, menu_bar, popups, question, screenshot, status_bar, timeline};
use crate::render::RenderError;
use crate::viewer::state::commands;
use crate::viewer::state::session::Session;

const SIDE_PANEL_WIDTH: f32 = 288.0;
/// A window no wider than this, in points, has no side panel.
const ROOM_FOR_SIDE_PANEL: f32 = 520.0;

/// What the interface remembers between frames. Unlike egui's own memory, it outlives a graphics device.
#[derive(Default)]
pub struct Interface {
    side_panel: SidePanel,
    panes: Panes,
    uv_view: UvView,
}

impl Interface {
    pub fn show(&mut self, ui: &mut Ui, session: &mut Session, textures: &mut ViewportTextures) {
        let context = ui.ctx().clone();
        textures.begin_frame();
        if ui.input(|input| input.pointer.any_pressed()) {
            session.document.begin_drag();
        }
        if commands::timeline::advance(session) {
            context.request_repaint();
        }
        let radius = session.document.world().bounds.radius();
        let fast = ui.input(|input| input.modifiers.shift);
        if session.cameras.animate(radius, fast) {
            context.request_repaint();
        }

        Panel::top("menus").frame(padding(8, 4)).show(ui, |ui| menu_bar::show(ui, session));
        Panel::bottom("status").frame(padding(10, 2)).show(ui, |ui| status_bar::show(ui, session, textures));
        if !session.workspace.panel_hidden && ui.available_width() > ROOM_FOR_SIDE_PANEL {
            let panel = Panel::left("side").frame(padding(10, 6)).resizable(false).exact_size(SIDE_PANEL_WIDTH);
            panel.show(ui, |ui| self.side_panel.show(ui, session, textures));
        }
        if session.workspace.uv_layout_open {
            let room = ui.available_width();
            let panel = Panel::right("UV layout").frame(padding(4, 4)).default_size((room / 2.0).round());
            panel.size_range(room * 0.25..=room * 0.8).show(ui, |ui| self.uv_view.show(ui, session));
        } else {
            self.uv_view.close(ui);
        }
        if commands::timeline::has_clips(session) {
            Panel::bottom("timeline").frame(padding(8, 4)).resizable(false).show(ui, |ui| timeline::show(ui, session));
        }
        session.refresh_images();
        commands::camera::follow_model_camera(session);
        let middle = ui.available_rect_before_wrap();
        if session.tools.inspector().is_some() {
            inspector::layout::show(ui, session, &mut self.panes, textures);
        } else {
            self.panes.show(ui, middle, session, textures);
        }

        if let Some(error) = textures.end_frame(&context, &session.document.world()) {
            report_draw_error(session, error);
        }
        if let Some(warning) = textures.take_warning() {
            session.notices.error(warning);
        }
        if textures.quality().wants_coarser_meshes() {
            session.tasks.analysis.simplify(&session.document);
        }
        if std::mem::take(&mut session.requests.screenshot) {
            screenshot::save(session, textures.renderer_mut(), context.pixels_per_point().into());
        }
        if let Some(text) = session.requests.copy_text.take() {
            context.copy_text(text);
        }

        popups::progress(&context, session, middle);
        popups::checker_notice(&context, session, middle);
        popups::notice(&context, session, middle);
        popups::path_prompt(&context, session);
        help::show(&context, &mut session.workspace.help_open);
        question::show(&context, session);
        if !ui.input(|input| input.pointer.any_down()) {
            session.document.end_drag();
        }
    }
}

fn report_draw_error(session: &mut Session, error: RenderError) {
    match error {
        // The screen sees the loss too, and starts again.
        RenderError::DeviceLost => {}
        RenderError::OutOfMemory if session.document.settings().picture.samples > 1 => {
            session.document.adjust_picture(|picture| picture.samples = 1);
            session.notices.error("The graphics device ran out of memory, so multisampling is now off.");
        }
        other => session.notices.error(format!("The picture could not be drawn: {other}.")),
    }
}
