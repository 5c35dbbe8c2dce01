//! Building a draw list: culling each instance's parts, and queueing the rest for their passes.

use super::cap_sheet::cap_sheet;
use super::instance_builder::InstanceBuilder;
use super::instancing::InstanceTransform;
use super::list::PartialList;
use super::order::near_to_far;
use super::sort::instances_back_to_front;
use super::thinning::thin;
use super::uniforms::FrameUniform;
use super::{DrawList, ListKind};
use crate::load::material_overrides;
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
    let overrides = material_overrides(context.picture())?;
    let mut list = PartialList::default();
    let ids = if kind == ListKind::Attributes { PartIds::of(context.world) } else { PartIds::default() };
    let culled = if gpu.takes_shortcuts { cull(context, &overrides) } else { cull_to_frustum(context) };
    list.stats.culling = culled.stats;
    for place in instances_back_to_front(context) {
        let instance = &context.world.instances[place];
        let shown = &culled.shown[place];
        // With the eye inside a solid, its cap can be in view though none of its faces is.
        if shown.has_any() || context.picture().section.is_some() {
            let gpu_model = models.get(gpu, layouts, instance, &overrides)?;
            let lod = context.lod_of(instance);
            let first_id = ids.first_of(instance);
            InstanceBuilder { gpu, context, kind, instance, gpu_model, shown, lod, first_id }.add_to(&mut list)?;
            list.places.resize(list.instances.len(), place);
        }
    }
    list.set_glass_apart();
    let mut depth = DepthScheme::of(context.picture().depth_buffer);
    if !list.queues.solids.is_empty()
        && let Some(plane) = context.picture().section_plane()
    {
        let instance = &cap_sheet(plane, &context.world.bounds);
        let gpu_model = models.get(gpu, layouts, instance, &MaterialOverrides::default())?;
        InstanceBuilder {
            gpu,
            context,
            kind,
            instance,
            gpu_model,
            shown: &Shown::of_parts(vec![true]),
            lod: None,
            first_id: IdMap::CAP,
        }
        .add_as_cap(&mut list)?;
        depth = depth.with_stencil(gpu);
    }
    let mut transforms = None;
    if gpu.takes_shortcuts {
        // llvmpipe takes a pixel's centroid from the samples that pass the depth test, so there the order would show.
        if !gpu.is_software() || kind.samples(context.picture()) == 1 {
            list.queues.opaque = near_to_far(std::mem::take(&mut list.queues.opaque), context);
        }
        transforms = share_calls(gpu, context, kind, &mut list)?;
    }
    let frame = buffer_from_slice(gpu, "frame", wgpu::BufferUsages::UNIFORM, &[FrameUniform::of(context)])?;
    let instances = UniformArray::new(gpu, "instances", &list.instances)?;
    let bind_group = bind_group(gpu, "frame", &layouts.frame, &[frame.as_entire_binding(), instances.binding()]);
    Ok(DrawList { stats: list.final_stats(), queues: list.queues, instances, transforms, bind_group, depth })
}

/// Joins the calls of copies, and uploads their transforms if there are any.
fn share_calls(
    gpu: &Gpu,
    context: &ViewContext<'_>,
    kind: ListKind,
    list: &mut PartialList,
) -> Result<Option<wgpu::Buffer>, RenderError> {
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
