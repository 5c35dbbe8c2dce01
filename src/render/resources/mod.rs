//! What the GPU holds of a scene between frames: meshes, materials and textures.

mod coverage;
mod cpu_texture;
mod cut;
mod cutout;
mod edges;
mod glass;
mod halving;
mod layouts;
mod map_bindings;
mod material;
mod mesh;
mod mesh_uploader;
mod mipmaps;
mod model;
mod model_cache;
mod packing;
mod padding;
mod panorama;
mod physical;
mod streaming;
mod texel_format;
mod texel_mask;
mod texture;
mod texture_use;
mod upload;
mod vertex_buffers;

pub use cpu_texture::CpuTextures;
pub use cut::CutIndices;
pub use edges::polygon_edges;
pub use glass::GLASS_FEATURES;
#[cfg(test)]
pub use glass::GlassUniform;
pub use layouts::{MAP_FEATURES, MeshLayouts, feature_of_slot, texture_slot_declarations};
pub use material::{GpuMaterial, GpuMaterials};
#[cfg(test)]
pub use material::{MaterialUniform, UvTransform};
pub use mesh::{DrawRange, GpuMesh, IndexRange, VertexForm};
pub use model::GpuModel;
pub use model_cache::{ModelCache, SharedModel};
pub use packing::pack_small_meshes;
pub use panorama::{FilteredAtlas, panorama_sampler, upload_panorama};
pub use physical::PBR_FEATURES;
#[cfg(test)]
pub use physical::PhysicalUniform;
pub use streaming::{Pace, Sampling, TextureStreamer};
