//! Bind groups and their layouts. Bindings are numbered in order from 0, unless the group is sparse.

use wgpu::{BindingType, TextureSampleType};

use super::Gpu;

#[derive(Clone, Copy)]
pub enum Binding {
    Uniform,
    /// One item of a [`UniformArray`](super::UniformArray).
    DynamicUniform,
    Texture,
    IntegerTexture,
    DepthTexture,
    ComparisonSampler,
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
            Self::DepthTexture => texture(TextureSampleType::Depth),
            Self::ComparisonSampler => BindingType::Sampler(wgpu::SamplerBindingType::Comparison),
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
    sparse_bind_group_layout(gpu, label, visibility, (0..).zip(bindings.iter().copied()))
}

pub fn sparse_bind_group_layout(
    gpu: &Gpu,
    label: &str,
    visibility: wgpu::ShaderStages,
    bindings: impl Iterator<Item = (u32, Binding)>,
) -> wgpu::BindGroupLayout {
    let mut entries = Vec::new();
    for (binding, kind) in bindings {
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
    sparse_bind_group(gpu, label, layout, (0..).zip(resources))
}

pub fn sparse_bind_group<'a>(
    gpu: &Gpu,
    label: &str,
    layout: &wgpu::BindGroupLayout,
    resources: impl Iterator<Item = (u32, &'a wgpu::BindingResource<'a>)>,
) -> wgpu::BindGroup {
    let mut entries = Vec::new();
    for (binding, resource) in resources {
        entries.push(wgpu::BindGroupEntry { binding, resource: resource.clone() });
    }
    gpu.device.create_bind_group(&wgpu::BindGroupDescriptor { label: Some(label), layout, entries: &entries })
}
