//! Bind groups and their layouts, with bindings numbered in order from 0.

use wgpu::{BindingType, TextureSampleType};

use super::Gpu;

#[derive(Clone, Copy)]
pub enum Binding {
    Uniform,
    /// One item of a [`UniformArray`](super::UniformArray).
    DynamicUniform,
    Texture,
    IntegerTexture,
    Sampler,
}

impl Binding {
    fn binding_type(self) -> BindingType {
        let uniform = |has_dynamic_offset: bool| BindingType::Buffer {
            ty: wgpu::BufferBindingType::Uniform,
            has_dynamic_offset,
            min_binding_size: None,
        };
        let texture = |sample_type: TextureSampleType| BindingType::Texture {
            sample_type,
            view_dimension: wgpu::TextureViewDimension::D2,
            multisampled: false,
        };
        match self {
            Self::Uniform => uniform(false),
            Self::DynamicUniform => uniform(true),
            Self::Texture => texture(TextureSampleType::Float { filterable: true }),
            Self::IntegerTexture => texture(TextureSampleType::Uint),
            Self::Sampler => BindingType::Sampler(wgpu::SamplerBindingType::Filtering),
        }
    }
}

pub fn bind_group_layout(
    gpu: &Gpu,
    label: &str,
    visibility: wgpu::ShaderStages,
    bindings: &[Binding],
) -> wgpu::BindGroupLayout {
    let mut entries = Vec::new();
    for (binding, kind) in (0..).zip(bindings) {
        entries.push(wgpu::BindGroupLayoutEntry { binding, visibility, ty: kind.binding_type(), count: None });
    }
    gpu.device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label: Some(label), entries: &entries })
}

pub fn bind_group(
    gpu: &Gpu,
    label: &str,
    layout: &wgpu::BindGroupLayout,
    resources: &[wgpu::BindingResource<'_>],
) -> wgpu::BindGroup {
    let mut entries = Vec::new();
    for (binding, resource) in (0..).zip(resources) {
        entries.push(wgpu::BindGroupEntry { binding, resource: resource.clone() });
    }
    gpu.device.create_bind_group(&wgpu::BindGroupDescriptor { label: Some(label), layout, entries: &entries })
}
