//! Edits that actions and the scene tree make.

use glam::DVec3;

use glam::DVec2;

use crate::scene::{NodeId, Scene};
use crate::settings::Transform;
use crate::viewer::state::document::EditKind;
use crate::viewer::state::key_light::KeyLight;
use crate::viewer::state::session::Session;
use crate::viewer::state::tools::selection::Selection;
use crate::viewer::state::workspace::PanelTab;

pub fn set_shown(session: &mut Session, item: Selection, shown: bool) {
    session.edit(EditKind::Visibility, |content| content.scene.set_shown(item.node, item.piece, shown));
}

pub fn hide_selection(session: &mut Session) {
    change_visibility(session, |scene, selection| scene.set_shown(selection.node, selection.piece, false));
}

pub fn isolate_selection(session: &mut Session) {
    change_visibility(session, |scene, selection| scene.isolate(selection.node, selection.piece));
}

fn change_visibility(session: &mut Session, change: impl FnOnce(&mut Scene, Selection)) {
    let Some(selection) = session.tools.selection() else {
        session.notices.info("Nothing is selected. Click a part first.");
        return;
    };
    session.edit(EditKind::Visibility, |content| change(&mut content.scene, selection));
    session.tools.select(None);
}

pub fn show_all(session: &mut Session) {
    session.edit(EditKind::Visibility, |content| content.scene.show_all());
    session.tools.select(None);
}

/// A scale that is dragged through zero is passed over without a word.
pub fn move_node(session: &mut Session, id: NodeId, transform: Transform) {
    if transform.validate().is_err() {
        return;
    }
    session.edit(EditKind::MoveNode, |content| {
        if let Some(node) = content.scene.node_mut(id) {
            node.transform = transform;
        }
    });
}

pub fn remove_node(session: &mut Session, node: usize) {
    if session.edit(EditKind::RemoveNode, |content| content.scene.remove(node)) {
        session.tools.restart_inspector(session.cameras.main());
        session.models_changed();
    }
}

/// A new section goes through the middle of the scene, across the axis that is nearest to the line of sight.
pub fn set_section(session: &mut Session, on: bool) {
    if !on {
        session.edit_picture(|picture| picture.section = None);
        return;
    }
    let back = session.cameras.active().aim().z_axis;
    let axis = back.abs().max_position();
    let normal = DVec3::AXES[axis] * back[axis].signum();
    let offset = normal.dot(session.document.world().bounds.centre());
    session.edit_picture(|picture| picture.section = Some(normal.extend(offset).to_array()));
    session.workspace.panel_tab = PanelTab::Model;
}

/// By degrees, to the right and down.
pub fn drag_key_light(session: &mut Session, by: DVec2) {
    if by == DVec2::ZERO {
        return;
    }
    let mut settings = session.document.settings().clone();
    KeyLight { camera: session.cameras.main(), world: &session.document.world(), images: session.document.images() }
        .drag(&mut settings, by);
    session.submit_settings(settings);
}
