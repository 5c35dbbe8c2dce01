//! Bind groups and their layouts.

use wgpu::{BindingResource, BindingType, ShaderStages, TextureSampleType};

use super::{Gpu, RenderError, buffer_from_slice, whole_view};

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

/// Something that a shader reads.
#[derive(Clone)]
pub enum Input {
    Texture(wgpu::TextureView),
    Sampler(wgpu::Sampler),
    ComparisonSampler(wgpu::Sampler),
    Uniform(wgpu::Buffer),
}

impl Input {
    /// Its top level.
    pub fn texture(texture: &wgpu::Texture) -> Self {
        Self::Texture(whole_view(texture, "input"))
    }

    pub fn uniform(gpu: &Gpu, label: &str, value: impl bytemuck::Pod) -> Result<Self, RenderError> {
        buffer_from_slice(gpu, label, wgpu::BufferUsages::UNIFORM, &[value]).map(Self::Uniform)
    }

    /// Trilinear, and clamped to the edges.
    pub fn linear_sampler(gpu: &Gpu) -> Self {
        Self::Sampler(gpu.device.create_sampler(&linear_filtering()))
    }

    fn binding(&self) -> (Binding, BindingResource<'_>) {
        match self {
            Self::Texture(view) => {
                let kind = match view.texture().format().sample_type(None, None) {
                    Some(TextureSampleType::Uint) => Binding::IntegerTexture,
                    Some(TextureSampleType::Depth) => Binding::DepthTexture,
                    _ => Binding::Texture,
                };
                (kind, BindingResource::TextureView(view))
            }
            Self::Sampler(sampler) => (Binding::Sampler, BindingResource::Sampler(sampler)),
            Self::ComparisonSampler(sampler) => (Binding::ComparisonSampler, BindingResource::Sampler(sampler)),
            Self::Uniform(buffer) => (Binding::Uniform, buffer.as_entire_binding()),
        }
    }
}

pub fn linear_filtering() -> wgpu::SamplerDescriptor<'static> {
    wgpu::SamplerDescriptor {
        mag_filter: wgpu::FilterMode::Linear,
        min_filter: wgpu::FilterMode::Linear,
        mipmap_filter: wgpu::MipmapFilterMode::Linear,
        ..Default::default()
    }
}

/// A bind group, with the layout that its inputs call for. wgpu takes equal layouts for one.
#[derive(Clone)]
pub struct InputGroup {
    pub layout: wgpu::BindGroupLayout,
    pub bind_group: wgpu::BindGroup,
}

impl InputGroup {
    /// Each input comes with its binding's number.
    pub fn new<'a>(gpu: &Gpu, label: &str, inputs: impl Iterator<Item = (u32, &'a Input)>) -> Self {
        let mut kinds = Vec::new();
        let mut resources = Vec::new();
        for (number, input) in inputs {
            let (kind, resource) = input.binding();
            kinds.push((number, kind));
            resources.push((number, resource));
        }
        let layout = bind_group_layout(gpu, label, kinds);
        Self { bind_group: bind_group(gpu, label, &layout, resources), layout }
    }
}

/// Uniforms are for both stages, and the rest for fragments alone.
pub fn bind_group_layout(
    gpu: &Gpu,
    label: &str,
    bindings: impl IntoIterator<Item = (u32, Binding)>,
) -> wgpu::BindGroupLayout {
    let mut entries = Vec::new();
    for (binding, kind) in bindings {
        let is_uniform = matches!(kind, Binding::Uniform | Binding::DynamicUniform);
        let visibility = if is_uniform { ShaderStages::VERTEX_FRAGMENT } else { ShaderStages::FRAGMENT };
        entries.push(wgpu::BindGroupLayoutEntry { binding, visibility, ty: kind.binding_type(), count: None });
    }
    gpu.device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label: Some(label), entries: &entries })
}

pub fn bind_group<'a>(
    gpu: &Gpu,
    label: &str,
    layout: &wgpu::BindGroupLayout,
    resources: impl IntoIterator<Item = (u32, BindingResource<'a>)>,
) -> wgpu::BindGroup {
    let entries: Vec<_> =
        resources.into_iter().map(|(binding, resource)| wgpu::BindGroupEntry { binding, resource }).collect();
    gpu.device.create_bind_group(&wgpu::BindGroupDescriptor { label: Some(label), layout, entries: &entries })
}
