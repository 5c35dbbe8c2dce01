//! Render pipelines, each compiled when it is first needed.

use std::collections::HashMap;

use wgpu::{
    BindingType, BlendComponent, BlendFactor, BlendOperation, BlendState, ColorWrites, CompareFunction, TextureFormat,
};

use super::Gpu;
use super::shaders::{Features, Shader};
use crate::geometry::Primitive;
use crate::settings::Cull;
use crate::viewing::{DepthBuffer, DepthRange};

/// A depth buffer's format, its value where nothing is drawn, and the test that lets nearer things through.
///
/// The default is reversed floats. Perspective crowds distant surfaces toward one end of the range, and floats are
/// finest near 0; with the far plane at 0 the two cancel, and precision is nearly even at every distance.
pub fn depth_scheme(buffer: DepthBuffer) -> (TextureFormat, f32, CompareFunction) {
    let format = match buffer.bits() {
        Some(16) => TextureFormat::Depth16Unorm,
        Some(_) => TextureFormat::Depth24Plus,
        None => TextureFormat::Depth32Float,
    };
    match buffer.range() {
        DepthRange::Reversed => (format, 0.0, CompareFunction::GreaterEqual),
        _ => (format, 1.0, CompareFunction::LessEqual),
    }
}

/// What a pass draws into.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Output {
    pub format: TextureFormat,
    pub samples: u32,
    pub depth: Option<DepthBuffer>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct MeshStyle {
    pub features: Features,
    pub primitive: Primitive,
    pub cull: Cull,
    pub mirrored: bool,
    /// Pushes surfaces back by about a pixel's worth of their slope, so that lines on them always win.
    pub recessed: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Job {
    Mesh(MeshStyle),
    Overlay { tested: bool },
    Place(Features, ColorWrites),
    MeasureOcclusion,
    ApplyOcclusion,
}

pub struct Layouts {
    pub frame: wgpu::BindGroupLayout,
    pub material: wgpu::BindGroupLayout,
    pub maps: wgpu::BindGroupLayout,
    pub place: wgpu::BindGroupLayout,
    pub measure_occlusion: wgpu::BindGroupLayout,
    pub apply_occlusion: wgpu::BindGroupLayout,
}

pub struct Pipelines {
    device: wgpu::Device,
    pub layouts: Layouts,
    compiled: HashMap<(Job, Output), wgpu::RenderPipeline>,
}

impl Layouts {
    fn new(device: &wgpu::Device) -> Self {
        let layout = |stages: wgpu::ShaderStages, types: &[BindingType]| {
            let entry = |(binding, &ty)| wgpu::BindGroupLayoutEntry { binding, visibility: stages, ty, count: None };
            let entries: Vec<_> = (0..).zip(types).map(entry).collect();
            device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label: None, entries: &entries })
        };
        let uniform = |has_dynamic_offset: bool| BindingType::Buffer {
            ty: wgpu::BufferBindingType::Uniform,
            has_dynamic_offset,
            min_binding_size: None,
        };
        let texture = |sample_type: wgpu::TextureSampleType| BindingType::Texture {
            sample_type,
            view_dimension: wgpu::TextureViewDimension::D2,
            multisampled: false,
        };
        let (colours, integers) =
            (texture(wgpu::TextureSampleType::Float { filterable: true }), texture(wgpu::TextureSampleType::Uint));
        let (sampled, fragment) =
            ([colours, BindingType::Sampler(wgpu::SamplerBindingType::Filtering)], wgpu::ShaderStages::FRAGMENT);
        Self {
            frame: layout(wgpu::ShaderStages::VERTEX_FRAGMENT, &[uniform(false), uniform(true)]),
            material: layout(fragment, &[uniform(true)]),
            maps: layout(fragment, &sampled.repeat(5)),
            place: layout(fragment, &sampled),
            measure_occlusion: layout(fragment, &[uniform(false), integers]),
            apply_occlusion: layout(fragment, &[uniform(false), integers, colours]),
        }
    }
}

/// The choices in which one job's pipeline differs from another's.
struct Recipe<'a> {
    shader: Shader,
    features: Features,
    fragment: &'static str,
    groups: Vec<&'a wgpu::BindGroupLayout>,
    buffers: Vec<wgpu::VertexBufferLayout<'static>>,
    primitive: wgpu::PrimitiveState,
    blend: Option<BlendState>,
    writes: ColorWrites,
    tests_depth: bool,
    writes_depth: bool,
    recessed: bool,
}

impl<'a> Recipe<'a> {
    fn plain(shader: Shader, fragment: &'static str, groups: Vec<&'a wgpu::BindGroupLayout>) -> Self {
        Self {
            shader,
            features: Features::NONE,
            fragment,
            groups,
            buffers: Vec::new(),
            primitive: wgpu::PrimitiveState::default(),
            blend: None,
            writes: ColorWrites::ALL,
            tests_depth: false,
            writes_depth: false,
            recessed: false,
        }
    }

    fn mesh(layouts: &'a Layouts, style: MeshStyle, output: Output) -> Self {
        const BASE: &[wgpu::VertexAttribute] = &wgpu::vertex_attr_array![0 => Float32x3, 1 => Sint32];
        const UV: &[wgpu::VertexAttribute] = &wgpu::vertex_attr_array![2 => Float32x2];
        const COLOUR: &[wgpu::VertexAttribute] = &wgpu::vertex_attr_array![3 => Unorm8x4];
        let features = style.features;
        let sprite = features.has(Features::SPRITE);
        let step_mode = if sprite { wgpu::VertexStepMode::Instance } else { wgpu::VertexStepMode::Vertex };
        let streams =
            [(true, 16, BASE), (features.has(Features::UVS), 8, UV), (features.has(Features::COLOURS), 4, COLOUR)];
        let stream = |(_, array_stride, attributes)| wgpu::VertexBufferLayout { array_stride, step_mode, attributes };
        let for_distance = output.format == TextureFormat::R32Uint;
        let blends = features.has(Features::BLEND | Features::INK) && !for_distance;
        let groups = [&layouts.frame, &layouts.material]
            .into_iter()
            .chain(features.has(Features::MAPS).then_some(&layouts.maps));
        Self {
            features,
            buffers: streams.into_iter().filter(|stream| stream.0).map(stream).collect(),
            primitive: wgpu::PrimitiveState {
                topology: match style.primitive {
                    Primitive::Triangle => wgpu::PrimitiveTopology::TriangleList,
                    Primitive::Segment => wgpu::PrimitiveTopology::LineList,
                    Primitive::Point if sprite => wgpu::PrimitiveTopology::TriangleStrip,
                    Primitive::Point => wgpu::PrimitiveTopology::PointList,
                },
                front_face: if style.mirrored { wgpu::FrontFace::Cw } else { wgpu::FrontFace::Ccw },
                cull_mode: match style.cull {
                    Cull::None => None,
                    Cull::Back => Some(wgpu::Face::Back),
                    Cull::Front => Some(wgpu::Face::Front),
                },
                ..Default::default()
            },
            blend: blends.then_some(BlendState::PREMULTIPLIED_ALPHA_BLENDING),
            tests_depth: true,
            writes_depth: !blends,
            recessed: style.recessed,
            ..Self::plain(Shader::Mesh, if for_distance { "distance_main" } else { "fragment_main" }, groups.collect())
        }
    }

    fn of(layouts: &'a Layouts, job: Job, output: Output) -> Self {
        const OVERLAY: &[wgpu::VertexAttribute] =
            &wgpu::vertex_attr_array![0 => Float32x3, 1 => Float32x3, 2 => Unorm8x4];
        let component = |src_factor, dst_factor, operation| BlendComponent { src_factor, dst_factor, operation };
        match job {
            Job::Mesh(style) => Self::mesh(layouts, style, output),
            Job::Overlay { tested } => Self {
                buffers: vec![wgpu::VertexBufferLayout {
                    array_stride: 28,
                    step_mode: Default::default(),
                    attributes: OVERLAY,
                }],
                blend: Some(BlendState::PREMULTIPLIED_ALPHA_BLENDING),
                tests_depth: tested,
                ..Self::plain(Shader::Overlay, "fragment_main", Vec::new())
            },
            Job::Place(features, writes) => {
                // The second eye of an anaglyph must not erase the first one's coverage.
                let alpha = component(BlendFactor::One, BlendFactor::One, BlendOperation::Max);
                let blend = (!writes.contains(ColorWrites::RED))
                    .then_some(BlendState { color: BlendComponent::REPLACE, alpha });
                Self { features, writes, blend, ..Self::plain(Shader::Place, "fragment_main", vec![&layouts.place]) }
            }
            Job::MeasureOcclusion => Self::plain(Shader::Occlusion, "measure_main", vec![&layouts.measure_occlusion]),
            Job::ApplyOcclusion => {
                let multiply = component(BlendFactor::Zero, BlendFactor::Src, BlendOperation::Add);
                Self {
                    blend: Some(BlendState { color: multiply, alpha: BlendComponent::REPLACE }),
                    writes: ColorWrites::COLOR,
                    ..Self::plain(Shader::Occlusion, "apply_main", vec![&layouts.apply_occlusion])
                }
            }
        }
    }

    fn depth_state(&self, buffer: DepthBuffer) -> wgpu::DepthStencilState {
        let (format, _, nearer) = depth_scheme(buffer);
        let away = if buffer.range() == DepthRange::Reversed { -1 } else { 1 } * i32::from(self.recessed);
        wgpu::DepthStencilState {
            format,
            depth_write_enabled: Some(self.writes_depth),
            depth_compare: Some(if self.tests_depth { nearer } else { CompareFunction::Always }),
            stencil: Default::default(),
            bias: wgpu::DepthBiasState { constant: away * 8, slope_scale: away as f32 * 1.5, clamp: 0.0 },
        }
    }

    fn compile(&self, device: &wgpu::Device, output: Output) -> wgpu::RenderPipeline {
        let source = wgpu::ShaderSource::Wgsl(self.shader.source(self.features).into());
        let module = &device.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source });
        let groups: Vec<_> = self.groups.iter().copied().map(Some).collect();
        let layout = wgpu::PipelineLayoutDescriptor { label: None, bind_group_layouts: &groups, immediate_size: 0 };
        let buffers: Vec<_> = self.buffers.iter().cloned().map(Some).collect();
        let target = wgpu::ColorTargetState { format: output.format, blend: self.blend, write_mask: self.writes };
        device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: Some(&format!("{:?}", self.shader)),
            layout: Some(&device.create_pipeline_layout(&layout)),
            vertex: wgpu::VertexState {
                module,
                entry_point: None,
                compilation_options: Default::default(),
                buffers: &buffers,
            },
            primitive: self.primitive,
            depth_stencil: output.depth.map(|buffer| self.depth_state(buffer)),
            multisample: wgpu::MultisampleState { count: output.samples, ..Default::default() },
            fragment: Some(wgpu::FragmentState {
                module,
                entry_point: Some(self.fragment),
                compilation_options: Default::default(),
                targets: &[Some(target)],
            }),
            multiview_mask: None,
            cache: None,
        })
    }
}

impl Pipelines {
    pub fn new(gpu: &Gpu) -> Self {
        Self { device: gpu.device.clone(), layouts: Layouts::new(&gpu.device), compiled: HashMap::new() }
    }

    pub fn get(&mut self, job: Job, output: Output) -> &wgpu::RenderPipeline {
        self.compiled
            .entry((job, output))
            .or_insert_with(|| Recipe::of(&self.layouts, job, output).compile(&self.device, output))
    }

    pub fn count(&self) -> usize {
        self.compiled.len()
    }
}
