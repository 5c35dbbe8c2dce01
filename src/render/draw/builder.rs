//! Building a draw list: culling the world, queueing what is left for its passes, and ordering and joining the calls.

use super::cap_sheet::cap_sheet;
use super::instance_builder::InstanceBuilder;
use super::instancing::InstanceTransform;
use super::list::PartialList;
use super::order::near_to_far;
use super::repeats::{Dependence, Likeness, Original, Repeats};
use super::sort::instances_back_to_front;
use super::thinning::thin;
use super::uniforms::FrameUniform;
use super::{DrawList, ListKind};
use crate::output::IdMap;
use crate::render::context::ViewContext;
use crate::render::culling::{Shown, cull, cull_to_frustum};
use crate::render::gpu::{DepthScheme, Gpu, RenderError, UniformArray, bind_group, buffer_from_slice};
use crate::render::resources::{MeshLayouts, ModelCache};
use crate::scene::{MaterialOverrides, PartIds};

pub fn build_draw_list(
    gpu: &Gpu,
    layouts: &MeshLayouts,
    models: &mut ModelCache,
    context: &ViewContext<'_>,
    kind: ListKind,
) -> Result<DrawList, RenderError> {
    models.free_unused();
    let mut builder = ListBuilder { gpu, layouts, models, context, kind, list: PartialList::default() };
    builder.add_world()?;
    builder.list.set_glass_apart();
    let mut depth = DepthScheme::of(context.picture().depth_buffer);
    if builder.add_cap()? {
        depth = depth.with_stencil(gpu);
    }
    let mut transforms = None;
    if true {
        builder.order_opaque();
        transforms = builder.share_calls()?;
    }
    let list = builder.list;
    let frame = buffer_from_slice(gpu, "frame", wgpu::BufferUsages::UNIFORM, &[FrameUniform::of(context)])?;
    let instances = UniformArray::new(gpu, "instances", &list.instances)?;
    let bind_group = bind_group(gpu, "frame", &layouts.frame, &[frame.as_entire_binding(), instances.binding()]);
    Ok(DrawList { stats: list.final_stats(), queues: list.queues, instances, transforms, bind_group, depth })
}

struct ListBuilder<'a> {
    gpu: &'a Gpu,
    layouts: &'a MeshLayouts,
    models: &'a mut ModelCache,
    context: &'a ViewContext<'a>,
    kind: ListKind,
    list: PartialList,
}

impl ListBuilder<'_> {
    fn add_world(&mut self) -> Result<(), RenderError> {
        let Self { gpu, context, kind, .. } = *self;
        let list = &mut self.list;
        let overrides = context.overrides();
        let ids = if kind == ListKind::Attributes { PartIds::of(context.world) } else { PartIds::default() };
        let culled = if gpu.profile.fewest_triangles_to_occlude == 0 {
            cull(context, &overrides)
        } else {
            cull_to_frustum(context)
        };
        list.stats.culling = culled.stats;
        let selected_node = context.options.selection.map(|(node, _)| node);
        let has_section = context.picture().section.is_some();
        // Each copy has ids of its own, and is cut in a place of its own.
        let may_repeat = kind != ListKind::Attributes && !has_section;
        let mut repeats = Repeats::default();
        for place in instances_back_to_front(context) {
            let instance = &context.world.instances[place];
            let shown = &culled.shown[place];
            // With the eye inside a solid, its cap can be in view though none of its faces is.
            if !shown.has_any() && !has_section {
                continue;
            }
            let lod = context.lod_of(instance);
            let is_selected = selected_node == Some(instance.id.node);
            let likeness = if may_repeat && !is_selected { Likeness::of(instance, lod) } else { None };
            if likeness.as_ref().is_some_and(|likeness| repeats.repeat(context, likeness, instance, shown, list)) {
                list.places.push(place);
                continue;
            }
            let gpu_model = self.models.get(gpu, self.layouts, instance, &overrides)?;
            let vertex_space = gpu_model.space();
            let uniform = list.instances.len();
            let starts = list.queues.lengths();
            let first_id = ids.first_of(instance);
            let dependence = Dependence::Nothing;
            let dependence =
                InstanceBuilder { gpu, context, kind, instance, gpu_model, shown, lod, first_id, dependence }
                    .add_to(list)?;
            list.places.resize(list.instances.len(), place);
            if let Some(likeness) = likeness {
                let ends = list.queues.lengths();
                let calls = std::array::from_fn(|queue| starts[queue]..ends[queue]);
                repeats.remember(likeness, Original { instance, shown, dependence, vertex_space, uniform, calls });
            }
        }
        Ok(())
    }

    /// Gives whether there is one.
    fn add_cap(&mut self) -> Result<bool, RenderError> {
        let Self { gpu, context, kind, .. } = *self;
        let Some(plane) = context.picture().section_plane() else { return Ok(false) };
        if self.list.queues.solids.is_empty() {
            return Ok(false);
        }
        let instance = &cap_sheet(plane, &context.world.bounds);
        InstanceBuilder {
            gpu,
            context,
            kind,
            instance,
            gpu_model: self.models.get(gpu, self.layouts, instance, &MaterialOverrides::default())?,
            shown: &Shown::of_parts(vec![true]),
            lod: None,
            first_id: IdMap::CAP,
            dependence: Dependence::Placement,
        }
        .add_as_cap(&mut self.list)?;
        Ok(true)
    }

    fn order_opaque(&mut self) {
        // llvmpipe takes a pixel's centroid from the samples that pass the depth test, so there the order would show.
        if self.gpu.profile.shares_cpu && self.kind.samples(self.context.picture()) > 1 {
            return;
        }
        let calls = std::mem::take(&mut self.list.queues.opaque);
        self.list.queues.opaque = near_to_far(calls, &self.list.places, self.context);
    }

    /// Joins the calls of copies, and uploads their transforms if there are any.
    fn share_calls(&mut self) -> Result<Option<wgpu::Buffer>, RenderError> {
        let Self { gpu, context, kind, .. } = *self;
        let list = &mut self.list;
        let joined = list.join_copies(gpu.buffer_limit as usize / size_of::<InstanceTransform>());
        if joined.is_empty() {
            return Ok(None);
        }
        for call in &mut list.queues.opaque {
            let Some(copies) = call.copies.clone() else { continue };
            let instance_of = |copy: u32| &context.world.instances[list.places[joined[copy as usize] as usize]];
            let instances: Vec<_> = copies.map(instance_of).collect();
            call.survivors = thin(gpu, context, call, &instances, kind.samples(context.picture()))?;
        }
        let transform_of = |&uniform: &u32| InstanceTransform::of(&list.instances[uniform as usize]);
        let transforms: Vec<InstanceTransform> = joined.iter().map(transform_of).collect();
        list.drop_unused_uniforms();
        buffer_from_slice(gpu, "instance transforms", wgpu::BufferUsages::VERTEX, &transforms).map(Some)
    }
}
