//! What is drawn: models and their materials, the nodes that place them, and the world that results.

pub mod animation;
mod asset;
mod builder;
mod catalogue;
mod facts;
mod floor;
mod framing;
mod graph;
mod instance;
mod light;
mod lighting;
mod material;
mod material_entry;
mod model;
mod model_camera;
mod node;
mod outlines;
mod overrides;
mod part_list;
mod physical;
mod pick;
mod placed_asset;
mod pose;
mod recent;
#[allow(dead_code)]
mod shadow_views;
mod subset;
mod sweep;
#[cfg(test)]
pub mod tests;
mod texture;
#[allow(dead_code)]
pub mod tree;
mod tree_index;
mod uv_bounds;
mod world;

pub use asset::{Asset, PartRun, Piece};
pub use builder::{BuiltModel, MaterialTable, MaterialUsage, ModelBuilder};
pub use catalogue::chosen_scene;
pub use facts::{Facts, Soundness};
pub use floor::Floor;
pub use framing::outline_of;
pub use graph::Scene;
pub use instance::{Instance, InstanceId};
pub use light::{LightSource, MAX_SCENE_LIGHTS, SceneLight};
pub use lighting::scene_lights;
pub use material::{ColourReadings, Material, MaterialColours, TextureMap, TextureSlot, UvSet, VertexColours};
pub use material_entry::{MaterialEntry, TextureFile, TextureStatus};
pub use model::{Model, Part, Run};
pub use model_camera::{ModelCamera, find_camera};
pub use node::Node;
pub use overrides::{FallbackTexture, MaterialOverrides};
pub use part_list::{PartInfo, distinct_assets, list_parts};
pub use physical::{Physical, SpecularGlossiness, StatedAlpha};
pub use pick::Hit;
pub use placed_asset::PlacedAsset;
pub use pose::Moment;
#[allow(unused_imports)]
pub use shadow_views::{SHADOW_MAP_BORDER, SHADOW_MAP_SIZE, shadow_views};
pub use texture::{Sampler, Texture, UV_SLACK, Wrap};
pub use uv_bounds::UvBounds;
pub use world::World;
