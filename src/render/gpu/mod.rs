//! A thin layer over wgpu: the device, buffers, targets, shaders and pipelines. Nothing here knows of scenes.

mod adapter;
mod bindings;
mod buffers;
mod compiler;
mod depth;
mod device;
mod error;
mod features;
mod full_screen;
mod panics;
mod pipeline;
mod preprocess;
mod profile;
mod queries;
mod readback;
mod shaders;
mod targets;

pub use adapter::device_memory;
pub use bindings::{Binding, Input, InputGroup, bind_group, bind_group_layout, linear_filtering};
pub use buffers::{UniformArray, buffer_from_slice, buffer_with};
pub use compiler::Compiling;
pub use depth::DepthScheme;
pub use device::{Gpu, extent};
pub use error::RenderError;
pub use features::Features;
pub use full_screen::{FullScreenShader, Variant};
pub use panics::silence_device_panics;
pub use pipeline::{DepthTest, PipelineCache, PipelineDescriptor, TargetState};
pub use profile::{LevelRule, Profile};
pub use queries::{Queries, QueryResults};
pub use readback::Readback;
#[cfg(test)]
pub use shaders::validated_module;
pub use shaders::{Shader, texture_declarations};
pub use targets::{Attachments, TargetPool, size_of_texture, whole_view};
