//! What is drawn: models and their materials, the nodes that place them, and the world that results.

mod builder;
mod facts;
mod material;
mod model;
mod node;
mod pick;
mod simplify;
mod texture;
mod topology;
mod world;

pub use builder::{MaterialTable, MaterialUsage, ModelBuilder};
pub use facts::{Facts, Soundness};
pub use material::{AlphaMode, Material, TextureMap, TextureSlot, VertexColours};
pub use model::{Model, Part, Run};
pub use node::{Node, Scene};
pub use pick::Hit;
pub use simplify::{Level, compact};
pub use texture::{Sampler, Texture, Wrap};
pub use world::{Instance, World};
