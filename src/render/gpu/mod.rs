//! A thin layer over wgpu: the device, buffers, targets, shaders and pipelines. Nothing here knows of scenes.

mod adapter;
mod bindings;
mod buffers;
mod compiler;
mod depth;
mod device;
mod error;
mod features;
mod panics;
mod pipeline;
mod preprocess;
mod profile;
mod queries;
mod readback;
mod shaders;
mod targets;

pub use adapter::device_memory;
pub use bindings::{Binding, bind_group, bind_group_layout, sparse_bind_group, sparse_bind_group_layout};
pub use buffers::{UniformArray, buffer_from_slice, buffer_with};
pub use compiler::Compiling;
pub use depth::DepthScheme;
pub use device::Gpu;
pub use error::RenderError;
pub use features::Features;
pub use panics::silence_device_panics;
pub use pipeline::{DepthTest, PipelineCache, PipelineDescriptor, TargetState};
pub use profile::{LevelRule, Profile};
pub use queries::{Queries, QueryResults};
pub use readback::Readback;
#[cfg(test)]
pub use shaders::validated_module;
pub use shaders::{Shader, texture_declarations};
pub use targets::{Attachments, TargetPool, size_of_texture, whole_view};
