//! The draw calls of one view, by pass.

use super::call::DrawCall;
use crate::geometry::Primitive;
use crate::render::culling::CullStats;
use crate::render::gpu::{DepthScheme, Features, UniformArray};
use crate::scene::Spending;
use crate::settings::Picture;

/// What one picture cost.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct DrawStats {
    pub culling: CullStats,
    pub draw_calls: usize,
    pub triangles: usize,
    /// `None` where the picture had no budget.
    pub spending: Option<Spending>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum ListKind {
    Colour,
    /// For a picture of distances, in which every surface is opaque.
    Distance,
    /// The same surfaces, with their normals, and with a call and an id for each part.
    Attributes,
    /// As for distances, without the surfaces that light passes through.
    Occluders,
    /// For a shadow map: the faces that stop most of the light.
    Shadow,
}

impl ListKind {
    /// How many samples each pixel of its target has.
    pub fn samples(self, picture: &Picture) -> u32 {
        if self == Self::Colour { picture.samples } else { 1 }
    }
}

#[derive(Default)]
pub struct DrawQueues {
    pub opaque: Vec<DrawCall>,
    /// The closed surfaces that a section caps.
    pub solids: Vec<DrawCall>,
    /// A sheet in the section plane, if there are solids.
    pub cap: Vec<DrawCall>,
    /// Surfaces that transmit light.
    pub glass: Vec<DrawCall>,
    /// In the order of their batches. Peeling puts them in order in each pixel.
    pub translucent: Vec<DrawCall>,
    pub edges: Vec<DrawCall>,
    pub selection: Vec<DrawCall>,
}

impl DrawQueues {
    pub fn all(&self) -> impl Iterator<Item = &DrawCall> {
        let Self { opaque, solids, cap, glass, translucent, edges, selection } = self;
        [opaque, solids, cap, glass, translucent, edges, selection].into_iter().flatten()
    }

    /// Those of the surfaces that are seen, each counted once.
    pub fn triangle_count(&self) -> usize {
        let mut triangles = 0;
        for call in self.opaque.iter().chain(&self.glass).chain(&self.translucent) {
            let is_drawn_twice = call.key.features.contains(Features::OPAQUE_TEXELS_ONLY) || call.is_second_side;
            if call.key.primitive == Primitive::Triangle && !is_drawn_twice {
                triangles += call.elements.len() / 3 * call.records.len();
            }
        }
        triangles
    }
}

pub struct DrawList {
    pub queues: DrawQueues,
    /// The instance data, as a vertex buffer and as uniforms.
    pub instance_buffer: wgpu::Buffer,
    pub instance_uniforms: UniformArray,
    /// The frame's uniform and `instance_uniforms`.
    pub bind_group: wgpu::BindGroup,
    /// The depth buffer that the view asks for, with a stencil if there is a cap to draw.
    pub depth: DepthScheme,
    pub stats: DrawStats,
}
