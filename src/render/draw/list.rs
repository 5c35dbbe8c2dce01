//! The draw calls of one view, by pass.

use super::call::{DrawCall, Precedence};
use super::uniforms::InstanceUniform;
use crate::geometry::Primitive;
use crate::render::gpu::{DepthScheme, Features, UniformArray};

/// What one picture cost.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct DrawStats {
    pub parts_drawn: usize,
    /// Wholly outside the frustum, and so never submitted.
    pub parts_culled: usize,
    pub draw_calls: usize,
    pub triangles: usize,
}

#[derive(Clone, Copy, PartialEq)]
pub enum ListKind {
    Colour,
    /// For a picture of distances, in which every surface is opaque.
    Distance,
    /// The same surfaces, with their normals, and with a call and a uniform for each part.
    Attributes,
    /// As for distances, without the surfaces that light passes through.
    Occluders,
    /// For a shadow map: the faces that stop most of the light.
    Shadow,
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
    /// Farthest first.
    pub translucent: Vec<DrawCall>,
    pub edges: Vec<DrawCall>,
    pub selection: Vec<DrawCall>,
}

pub struct DrawList {
    pub queues: DrawQueues,
    pub instances: UniformArray,
    /// The frame's uniform and `instances`.
    pub bind_group: wgpu::BindGroup,
    /// The depth buffer that the view asks for, with a stencil if there is a cap to draw.
    pub depth: DepthScheme,
    pub stats: DrawStats,
}

/// A list that is still being built.
#[derive(Default)]
pub struct PartialList {
    pub queues: DrawQueues,
    pub instances: Vec<InstanceUniform>,
    pub stats: DrawStats,
}

impl PartialList {
    pub fn add_instance(&mut self, uniform: InstanceUniform) -> u32 {
        self.instances.push(uniform);
        self.instances.len() as u32 - 1
    }

    /// Glass is queued as opaque, since it too hides what is behind it, but has a pass of its own.
    pub fn set_glass_apart(&mut self) {
        let glass = self.queues.opaque.extract_if(.., |call| call.key.features.contains(Features::TRANSMISSION));
        self.queues.glass.extend(glass);
    }

    pub fn final_stats(&self) -> DrawStats {
        let DrawQueues { opaque, glass, translucent, edges, solids, cap, selection } = &self.queues;
        let mut stats = DrawStats {
            draw_calls: [opaque, glass, translucent, edges, solids, cap, selection].map(Vec::len).iter().sum(),
            ..self.stats
        };
        for call in opaque.iter().chain(glass).chain(translucent) {
            let is_drawn_twice =
                call.key.features.contains(Features::OPAQUE_TEXELS_ONLY) || call.key.precedence == Precedence::Yields;
            if call.key.primitive == Primitive::Triangle && !is_drawn_twice {
                stats.triangles += call.range.len() / 3;
            }
        }
        stats
    }
}
