//! The things in a pane that take the pointer before the model does.

use egui::{Pos2, Ui};
use glam::DVec2;

use super::area::Area;
use super::axis_gizmo::AxisGizmo;
use super::gesture::Gesture;
use super::section_handle::SectionHandle;
use crate::render::side_views;
use crate::viewer::state::session::Session;
use crate::viewer::state::tools::section_grip::SectionGrip;

/// The section's handle as it was when a drag took hold of it.
#[derive(Clone, Copy)]
pub struct SectionDrag {
    grip: SectionGrip,
    from: DVec2,
}

/// One of each for each eye.
pub struct Handles {
    pane: usize,
    area: Area,
    gizmos: Vec<AxisGizmo>,
    sections: Vec<SectionHandle>,
}

impl Handles {
    pub fn of(session: &Session, pane: usize, area: Area) -> Self {
        let world = session.document.world();
        let picture = &session.document.settings().picture;
        let mut handles = Self { pane, area, gizmos: Vec::new(), sections: Vec::new() };
        for (view, corner) in side_views(session.cameras.of_pane(pane), &world, area.size) {
            let area = area.part(corner, view.size);
            if picture.axes {
                handles.gizmos.push(AxisGizmo::new(&view, area));
            }
            if let Some(plane) = picture.section_plane()
                && let Some(grip) = SectionGrip::find(&view, plane, &world.bounds)
            {
                handles.sections.push(SectionHandle { grip, area });
            }
        }
        handles
    }

    pub fn contains(&self, pointer: Pos2) -> bool {
        self.gizmos.iter().any(|gizmo| gizmo.contains(pointer)) || self.section_at(pointer).is_some()
    }

    fn section_at(&self, pointer: Pos2) -> Option<&SectionHandle> {
        self.sections.iter().find(|handle| handle.contains(pointer))
    }

    /// Acts on what the gesture does to a handle, and takes that out of it.
    pub fn respond(&self, session: &mut Session, gesture: &mut Gesture, drag: &mut Option<SectionDrag>) {
        if let Some(from) = gesture.grabbed {
            *drag = self.section_at(self.area.position(from)).map(|handle| SectionDrag { grip: handle.grip, from });
        }
        if let Some(SectionDrag { grip, from }) = *drag
            && let Some(to) = gesture.turned_to
        {
            session.edit_picture(|picture| picture.section = Some(grip.section_after(to - from)));
            gesture.turn = DVec2::ZERO;
        }
        if !gesture.is_held {
            *drag = None;
        }

        let pointer = self.area.position(gesture.pixel);
        if gesture.click && self.contains(pointer) {
            gesture.click = false;
            if let Some(direction) = self.gizmos.iter().find_map(|gizmo| gizmo.direction_at(pointer)) {
                session.cameras.activate(self.pane);
                session.cameras.look_from_axis(direction);
            }
        }
    }

    pub fn paint(&self, ui: &Ui, pointer: Option<Pos2>, section_held: bool) {
        for handle in &self.sections {
            handle.paint(ui, pointer, section_held);
        }
        for gizmo in &self.gizmos {
            gizmo.paint(ui, pointer);
        }
    }
}
