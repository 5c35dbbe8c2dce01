//! What earlier passes hand to a pass over meshes, as bind group 3.

use crate::render::gpu::{Binding, Features, Gpu, sparse_bind_group, sparse_bind_group_layout};

/// Each binding's number in the shaders, its kind, and the features that read it.
const BINDINGS: &[(u32, Binding, Features)] = &[
    (0, Binding::Texture, Features::OCCLUSION),
    (1, Binding::IntegerTexture, Features::PEEL.union(Features::DEPTH_SLAB)),
    (2, Binding::IntegerTexture, Features::DEPTH_SLAB),
    (3, Binding::IntegerTexture, Features::DEPTH_SLAB),
];

fn bindings_of(features: Features) -> impl Iterator<Item = (u32, Binding)> {
    let used = BINDINGS.iter().filter(move |(.., readers)| features.intersects(*readers));
    used.map(|&(number, kind, _)| (number, kind))
}

pub struct PassInputs {
    /// They are added to those of every draw call.
    pub features: Features,
    pub layout: wgpu::BindGroupLayout,
    pub bind_group: wgpu::BindGroup,
}

impl PassInputs {
    /// `resources` are those that the features read, in the order of their bindings.
    pub fn new(gpu: &Gpu, label: &str, features: Features, resources: &[wgpu::BindingResource<'_>]) -> Self {
        let layout = sparse_bind_group_layout(gpu, label, wgpu::ShaderStages::FRAGMENT, bindings_of(features));
        let numbered = bindings_of(features).map(|(number, _)| number).zip(resources);
        Self { features, bind_group: sparse_bind_group(gpu, label, &layout, numbered), layout }
    }
}
