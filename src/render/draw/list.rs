//! The draw calls of one view, by pass.

use super::call::{DrawCall, Precedence};
use super::instancing::join_copies;
use super::uniforms::InstanceUniform;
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
    /// The same surfaces, with their normals, and with a call and a uniform for each part.
    Attributes,
    /// As for distances, without the surfaces that light passes through.
    Occluders,
    /// For a shadow map: the faces that stop most of the light.
    Shadow,
}

impl ListKind {
    /// In each pixel of its target.
    pub fn samples(self, picture: &Picture) -> u32 {
        if self == Self::Colour { picture.samples } else { 1 }
    }
}

pub const QUEUE_COUNT: usize = 7;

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

impl DrawQueues {
    pub fn lengths(&mut self) -> [usize; QUEUE_COUNT] {
        self.all_mut().map(|queue| queue.len())
    }

    pub fn all_mut(&mut self) -> [&mut Vec<DrawCall>; QUEUE_COUNT] {
        let Self { opaque, solids, cap, glass, translucent, edges, selection } = self;
        [opaque, solids, cap, glass, translucent, edges, selection]
    }
}

pub struct DrawList {
    pub queues: DrawQueues,
    pub instances: UniformArray,
    /// Those of the calls that draw several copies, if any do.
    pub transforms: Option<wgpu::Buffer>,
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
    /// For each of those that belongs to the world, its instance's place there.
    pub places: Vec<usize>,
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

    /// Gives the uniform of each copy that shares a call, for at most `most` of them.
    pub fn join_copies(&mut self, most: usize) -> Vec<u32> {
        let mut joined = Vec::new();
        for calls in self.queues.all_mut() {
            join_copies(calls, &self.instances, &mut joined, most);
        }
        joined
    }

    pub fn drop_unused_uniforms(&mut self) {
        let uniforms = std::mem::take(&mut self.instances);
        let mut new_places = vec![None; uniforms.len()];
        for call in self.queues.all_mut().into_iter().flatten() {
            let old_place = call.instance as usize;
            call.instance = *new_places[old_place].get_or_insert_with(|| {
                self.instances.push(uniforms[old_place]);
                self.instances.len() as u32 - 1
            });
        }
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
                stats.triangles += call.range.len() / 3 * call.copy_count() as usize;
            }
        }
        stats
    }
}
