//! What is drawn: models and their materials, the nodes that place them, and the world that results.

mod builder;
mod facts;
mod graph;
mod instance;
mod material;
mod model;
mod node;
mod pick;
mod texture;
mod world;

pub use builder::{MaterialTable, MaterialUsage, ModelBuilder};
pub use facts::{Facts, Soundness};
pub use graph::Scene;
pub use instance::Instance;
pub use material::{Material, TextureMap, TextureSlot, VertexColours};
pub use model::{Model, Part, Run};
pub use node::Node;
pub use pick::Hit;
pub use texture::{Sampler, Texture, Wrap};
pub use world::World;
