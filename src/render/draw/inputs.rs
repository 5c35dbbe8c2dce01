//! What earlier passes hand to a pass over meshes, as bind group 3.

use std::collections::BTreeMap;

use crate::render::gpu::{Binding, Features, Gpu, sparse_bind_group, sparse_bind_group_layout};

/// Each binding's number in the shaders, its kind, and the features that read it.
const BINDINGS: &[(u32, Binding, Features)] = &[
    (0, Binding::Texture, Features::OCCLUSION),
    (1, Binding::IntegerTexture, Features::PEEL.union(Features::DEPTH_SLAB)),
    (2, Binding::IntegerTexture, Features::DEPTH_SLAB),
    (3, Binding::IntegerTexture, Features::DEPTH_SLAB),
    (4, Binding::Texture, Features::DFG_TABLE),
    (5, Binding::Sampler, Features::DFG_TABLE),
    (8, Binding::Uniform, Features::ENVIRONMENT),
    (9, Binding::Texture, Features::ENVIRONMENT),
    (10, Binding::Texture, Features::ENVIRONMENT),
    (11, Binding::Sampler, Features::ENVIRONMENT),
    (14, Binding::Uniform, Features::SHADOWS),
    (15, Binding::DepthTexture, Features::SHADOWS),
    (16, Binding::ComparisonSampler, Features::SHADOWS),
    (17, Binding::IntegerTexture, Features::SHADOWS),
    (20, Binding::Texture, Features::REFRACTION),
    (21, Binding::Sampler, Features::REFRACTION),
    (22, Binding::Uniform, Features::REFRACTION),
    (23, Binding::IntegerTexture, Features::BEHIND_GLASS),
    (25, Binding::Texture, Features::GROUND),
    (26, Binding::Sampler, Features::GROUND),
    (30, Binding::Texture, Features::REFRACTION),
];

fn bindings_of(features: Features) -> impl Iterator<Item = (u32, Binding)> {
    let used = BINDINGS.iter().filter(move |(.., readers)| features.intersects(*readers));
    used.map(|&(number, kind, _)| (number, kind))
}

#[derive(Clone)]
pub enum Input {
    Texture(wgpu::TextureView),
    Sampler(wgpu::Sampler),
    Uniform(wgpu::Buffer),
}

impl Input {
    fn resource(&self) -> wgpu::BindingResource<'_> {
        match self {
            Self::Texture(view) => wgpu::BindingResource::TextureView(view),
            Self::Sampler(sampler) => wgpu::BindingResource::Sampler(sampler),
            Self::Uniform(buffer) => buffer.as_entire_binding(),
        }
    }
}

#[derive(Clone)]
pub struct PassInputs {
    /// They are added to those of every draw call.
    pub features: Features,
    pub layout: wgpu::BindGroupLayout,
    pub bind_group: wgpu::BindGroup,
    /// By binding number.
    inputs: BTreeMap<u32, Input>,
}

impl PassInputs {
    /// `inputs` are those that the features read, in the order of their bindings.
    pub fn new(gpu: &Gpu, label: &str, features: Features, inputs: impl IntoIterator<Item = Input>) -> Self {
        let numbers = bindings_of(features).map(|(number, _)| number);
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
        let layout = sparse_bind_group_layout(gpu, label, wgpu::ShaderStages::FRAGMENT, bindings_of(features));
        let resources: Vec<_> = inputs.values().map(Input::resource).collect();
        let bind_group = sparse_bind_group(gpu, label, &layout, inputs.keys().copied().zip(&resources));
        Self { features, layout, bind_group, inputs }
    }
}
