//! What earlier passes hand to a pass over meshes, as bind group 3.

use std::collections::BTreeMap;

use crate::render::gpu::{Features, Gpu, Input, InputGroup};

/// Each binding's number in the shaders, and the features that read it.
const BINDINGS: &[(u32, Features)] = &[
    (0, Features::OCCLUSION),
    (1, Features::PEEL.union(Features::DEPTH_SLAB)),
    (2, Features::DEPTH_SLAB),
    (3, Features::DEPTH_SLAB),
    (4, Features::DFG_TABLE),
    (5, Features::DFG_TABLE),
    (8, Features::ENVIRONMENT),
    (9, Features::ENVIRONMENT),
    (10, Features::ENVIRONMENT),
    (11, Features::ENVIRONMENT),
    (14, Features::SHADOWS),
    (15, Features::SHADOWS),
    (16, Features::SHADOWS),
    (17, Features::SHADOWS),
    (20, Features::REFRACTION),
    (21, Features::REFRACTION),
    (22, Features::REFRACTION),
    (23, Features::BEHIND_GLASS),
    (25, Features::GROUND),
    (26, Features::GROUND),
    (30, Features::REFRACTION),
];

#[derive(Clone)]
pub struct PassInputs {
    /// They are added to those of every draw call.
    pub features: Features,
    pub group: InputGroup,
    /// By binding number.
    inputs: BTreeMap<u32, Input>,
}

impl PassInputs {
    /// `inputs` are those that the features read, in the order of their bindings.
    pub fn new(gpu: &Gpu, label: &str, features: Features, inputs: impl IntoIterator<Item = Input>) -> Self {
        let numbers = BINDINGS.iter().filter(|(_, readers)| features.intersects(*readers)).map(|&(number, _)| number);
        Self::numbered(gpu, label, features, numbers.zip(inputs).collect())
    }

    /// What several passes hand on, as one group. `None` if they hand on nothing.
    pub fn joined(gpu: &Gpu, label: &str, parts: &[Option<&Self>]) -> Option<Self> {
        let mut features = Features::empty();
        let mut inputs = BTreeMap::new();
        for part in parts.iter().flatten() {
            features |= part.features;
            inputs.extend(part.inputs.clone());
        }
        (!inputs.is_empty()).then(|| Self::numbered(gpu, label, features, inputs))
    }

    /// The same, with features that read no binding.
    pub fn with(&self, features: Features) -> Self {
        Self { features: self.features | features, ..self.clone() }
    }

    fn numbered(gpu: &Gpu, label: &str, features: Features, inputs: BTreeMap<u32, Input>) -> Self {
        Self {
            features,
            group: InputGroup::new(gpu, label, inputs.iter().map(|(&number, input)| (number, input))),
            inputs,
        }
    }
}
