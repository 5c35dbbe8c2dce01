//! What each action does.

use super::{camera, data_set, depart, edit, open, reload, save, timeline, undo};
use crate::inspect::Step;
use crate::settings::{Layout, Rig};
use crate::viewer::state::action::Action;
use crate::viewer::state::session::Session;
use crate::viewer::state::tasks::event::DialogKind;
use crate::viewer::state::tools::inspector::InspectorTab;
use crate::viewer::state::tools::light_choice::LightChoice;
use crate::viewing::{Camera, Projection, UpAxis};

/// Whether the action is a switch that is on.
pub fn is_on(session: &Session, action: Action) -> bool {
    let picture = &session.document.settings().picture;
    let camera = session.cameras.active();
    match action {
        Action::Parallel => camera.projection.is_parallel(),
        Action::UpAxis => camera.up_axis == UpAxis::Z,
        Action::FreeOrbit => session.cameras.orbits_freely(),
        Action::Fly => session.cameras.motion().is_flying(),
        Action::Spin => session.cameras.motion().is_spinning(),
        Action::Play => session.playback.is_playing(),
        Action::Quad => session.layout() == Layout::Quad,
        Action::Edges => picture.edges,
        Action::Wireframe => picture.wireframe,
        Action::Grid => picture.grid,
        Action::Occlusion => picture.occlusion,
        Action::Shadows => picture.shadows,
        Action::UvLayout => session.workspace.uv_layout_open,
        Action::Panel => !session.workspace.panel_hidden,
        Action::Inspector => session.tools.inspector().is_some(),
        Action::LookFromLight => session.tools.inspector().is_some_and(|inspector| inspector.light().is_some()),
        Action::Measure => session.tools.is_measuring(),
        Action::Section => picture.section.is_some(),
        Action::Help => session.workspace.help_open,
        _ => false,
    }
}

pub fn is_available(session: &Session, action: Action) -> bool {
    match action {
        Action::Undo => session.document.history().can_undo(),
        Action::Redo => session.document.history().can_redo(),
        Action::Play | Action::StepBack | Action::StepForward => timeline::has_clips(session),
        Action::PreviousCamera | Action::NextCamera | Action::AllCameras => session.data_set.is_some(),
        _ => true,
    }
}

pub fn perform(session: &mut Session, action: Action) {
    // What a switch is to become.
    let on = !is_on(session, action);
    match action {
        Action::Open => show_dialog(session, DialogKind::OpenFiles),
        Action::OpenFolder => show_dialog(session, DialogKind::OpenFolder),
        Action::Add => show_dialog(session, DialogKind::AddFiles),
        Action::OpenSample => open::open_paths(session, &[]),
        Action::Previous => open::step_playlist(session, -1),
        Action::Next => open::step_playlist(session, 1),
        Action::Reload => reload::everything(session),
        Action::Save => save::save(session),
        Action::SaveAs => show_dialog(session, DialogKind::SaveScene),
        Action::Screenshot => session.requests.screenshot = true,
        Action::CopyCommand => save::copy_command(session),
        Action::Quit => depart::quit(session),

        Action::Undo => undo::undo(session),
        Action::Redo => undo::redo(session),

        Action::Frame => camera::frame_selection(session),
        Action::FrameAll => camera::frame_all(session),
        Action::Look(view) => session.cameras.glide(|camera| camera.look_from(view)),
        Action::Parallel => {
            let projection = if on { Projection::Orthographic } else { Projection::Perspective };
            session.cameras.active_mut().set_projection(projection);
        }
        Action::UpAxis => session.cameras.set_up_axis(if on { UpAxis::Z } else { UpAxis::Y }),
        Action::FreeOrbit => session.cameras.set_free_orbit(on),
        Action::Upright => session.cameras.glide(Camera::stand_upright),
        Action::Fly => session.cameras.set_fly_mode(on),
        Action::Spin => session.cameras.motion_mut().set_spinning(on),
        Action::PreviousCamera => data_set::step(session, -1),
        Action::NextCamera => data_set::step(session, 1),
        Action::AllCameras => data_set::show_all(session),

        Action::Play => timeline::set_playing(session, on),
        Action::StepBack => timeline::step(session, -1.0),
        Action::StepForward => timeline::step(session, 1.0),

        Action::Quad => set_quad(session, on),
        Action::Edges => session.edit_picture(|picture| {
            picture.edges = on;
            picture.wireframe = false;
        }),
        Action::Wireframe => session.edit_picture(|picture| {
            picture.wireframe = on;
            picture.edges = false;
        }),
        Action::Grid => session.edit_picture(|picture| picture.grid = on),
        Action::Occlusion => session.edit_picture(|picture| picture.occlusion = on),
        Action::Shadows => session.edit_picture(|picture| picture.shadows = on),
        Action::UvLayout => session.workspace.uv_layout_open = on,
        Action::Panel => session.workspace.panel_hidden = !on,
        Action::RestartGraphics => session.requests.restart_graphics = true,
        Action::Help => session.workspace.help_open = on,

        Action::Inspector => set_inspector(session, on),
        Action::LookFromLight => look_from_light(session, on),
        Action::PreviousStep => advance_inspector(session, -1.0),
        Action::NextStep => advance_inspector(session, 1.0),
        Action::Measure => session.tools.set_measuring(on),
        Action::Section => edit::set_section(session, on),
        Action::HideSelected => edit::hide_selection(session),
        Action::Isolate => edit::isolate_selection(session),
        Action::ShowAll => edit::show_all(session),
        Action::Cancel => cancel(session),
    }
}

fn show_dialog(session: &Session, kind: DialogKind) {
    session.tasks.dialogs.show(kind, session.document.files());
}

fn set_quad(session: &mut Session, on: bool) {
    session.edit_picture(|picture| picture.layout = if on { Layout::Quad } else { Layout::Single });
    session.cameras.activate(Rig::MAIN);
    session.tools.close_inspector();
}

fn set_inspector(session: &mut Session, on: bool) {
    if on {
        session.tools.open_inspector(session.cameras.main(), Step::World);
    } else {
        session.tools.close_inspector();
    }
    session.cameras.activate(Rig::MAIN);
}

fn look_from_light(session: &mut Session, on: bool) {
    if session.tools.inspector().is_none() {
        set_inspector(session, true);
    }
    let Some(inspector) = session.tools.inspector_mut() else { return };
    if on {
        inspector.show_tab(InspectorTab::Shadows);
    }
    inspector.look_from(on.then(LightChoice::default));
}

fn advance_inspector(session: &mut Session, steps: f64) {
    if let Some(inspector) = session.tools.inspector_mut() {
        inspector.advance(steps);
    }
}

fn cancel(session: &mut Session) {
    if session.workspace.help_open {
        session.workspace.help_open = false;
        return;
    }
    session.tools.select(None);
    session.tools.set_measuring(false);
    session.notices.dismiss();
    session.workspace.path_prompt = None;
    session.cameras.motion_mut().set_flying(false);
    session.cameras.motion_mut().set_spinning(false);
}
