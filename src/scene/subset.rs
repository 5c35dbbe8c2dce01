//! What is left of a model with some of its parts hidden.

use std::sync::{Arc, OnceLock, Weak};

use super::Model;
use crate::geometry::{Primitive, Topology};
use crate::viewing::Bounds;

#[derive(Debug)]
pub struct Subset {
    /// Keeps the address from going to another model.
    model: Weak<Model>,
    /// By the model's parts.
    pub hidden_parts: Vec<bool>,
    pub bounds: Option<Bounds>,
    /// The same without the strays; `None` if only they are shown.
    pub bulk: Option<Bounds>,
    topology: OnceLock<Topology>,
}

impl Subset {
    pub fn of(model: &Arc<Model>, hidden_parts: &[bool]) -> Self {
        let boxes = model.parts.iter().zip(hidden_parts).filter(|(_, hidden)| !**hidden).map(|(part, _)| part.bounds);
        Self {
            model: Arc::downgrade(model),
            hidden_parts: hidden_parts.to_vec(),
            bounds: boxes.clone().reduce(Bounds::union),
            bulk: boxes.filter_map(|bounds| bounds.intersection(model.bulk())).reduce(Bounds::union),
            topology: OnceLock::new(),
        }
    }

    pub fn is_of(&self, model: &Arc<Model>) -> bool {
        self.model.as_ptr() == Arc::as_ptr(model)
    }

    /// Takes the model that it was made with. Slow on first use.
    pub fn topology(&self, model: &Model) -> &Topology {
        self.topology.get_or_init(|| {
            let shown = model.runs_of(Primitive::Triangle).iter().filter(|run| !self.hidden_parts[run.part as usize]);
            let faces: Vec<_> = shown.map(|run| run.elements.clone()).collect();
            Topology::of_faces(&model.mesh, &faces, model.bulk().centre())
        })
    }

    pub fn knows_topology(&self) -> bool {
        self.topology.get().is_some()
    }
}
