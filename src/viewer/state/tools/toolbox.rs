//! Which tools are in use.

use glam::DVec3;

use super::inspector::Inspector;
use super::material_choice::MaterialChoice;
use super::measure::Measure;
use super::selection::Selection;
use crate::inspect::Step;
use crate::scene::{Scene, World};
use crate::viewing::Camera;

#[derive(Default)]
pub struct Tools {
    selection: Option<Selection>,
    material: Option<MaterialChoice>,
    measure: Option<Measure>,
    inspector: Option<Inspector>,
}

impl Tools {
    pub fn selection(&self) -> Option<Selection> {
        self.selection
    }

    pub fn select(&mut self, selection: Option<Selection>) {
        self.selection = selection;
        self.material = None;
    }

    /// The material that was clicked since the selection last changed.
    pub fn chosen_material(&self) -> Option<MaterialChoice> {
        self.material
    }

    pub fn choose_material(&mut self, choice: MaterialChoice) {
        self.material = Some(choice);
    }

    /// The chosen material, or else one that stands for the selection.
    pub fn shown_material(&self, scene: &Scene) -> Option<MaterialChoice> {
        self.material.or_else(|| MaterialChoice::first_of(scene, self.selection))
    }

    pub fn is_measuring(&self) -> bool {
        self.measure.is_some()
    }

    pub fn set_measuring(&mut self, on: bool) {
        self.measure = on.then(Measure::default);
    }

    pub fn measure_mut(&mut self) -> Option<&mut Measure> {
        self.measure.as_mut()
    }

    pub fn measured_points(&self, world: &World) -> Vec<DVec3> {
        self.measure.as_ref().map(|measure| measure.ends_in_world(world)).unwrap_or_default()
    }

    pub fn inspector(&self) -> Option<&Inspector> {
        self.inspector.as_ref()
    }

    pub fn inspector_mut(&mut self) -> Option<&mut Inspector> {
        self.inspector.as_mut()
    }

    pub fn open_inspector(&mut self, camera: &Camera, step: Step) {
        self.inspector = Some(Inspector::new(camera, step));
    }

    pub fn close_inspector(&mut self) {
        self.inspector = None;
    }

    /// Has the inspector, if it is open, start afresh at the same stage.
    pub fn restart_inspector(&mut self, camera: &Camera) {
        if let Some(inspector) = &mut self.inspector {
            inspector.restart(camera);
        }
    }

    /// Drops what pointed into models that have been replaced or taken away.
    pub fn forget_models(&mut self) {
        self.select(None);
        if let Some(measure) = &mut self.measure {
            measure.clear();
        }
    }
}
