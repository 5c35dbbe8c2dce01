//! Building a draw list: culling each instance's parts, and queueing the rest for their passes.

use super::cap_sheet::cap_sheet;
use super::instance_builder::InstanceBuilder;
use super::list::PartialList;
use super::sort::instances_back_to_front;
use super::uniforms::FrameUniform;
use super::{DrawList, DrawStats, ListKind};
use crate::load::material_overrides;
use crate::output::IdMap;
use crate::render::context::ViewContext;
use crate::render::gpu::{DepthScheme, Gpu, RenderError, UniformArray, bind_group, buffer_from_slice};
use crate::render::resources::{MeshLayouts, ModelCache};
use crate::scene::{Instance, MaterialOverrides, PartIds};
use crate::viewing::DepthRange;
use crate::viewing::clip::Planes;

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
    for instance in instances_back_to_front(context) {
        let shown_parts = cull_parts(context, instance, &mut list.stats);
        // With the eye inside a solid, its cap can be in view though none of its faces is.
        if shown_parts.contains(&true) || context.picture().section.is_some() {
            let gpu_model = models.get(gpu, layouts, instance, &overrides)?;
            let lod = instance.model.level_for(context.options.detail);
            let first_id = ids.first_of(instance);
            InstanceBuilder { gpu, context, kind, instance, gpu_model, shown_parts, lod, first_id }
                .add_to(&mut list)?;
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
            shown_parts: vec![true],
            lod: None,
            first_id: IdMap::CAP,
        }
        .add_as_cap(&mut list)?;
        depth = depth.with_stencil(gpu);
    }
    let frame = buffer_from_slice(gpu, "frame", wgpu::BufferUsages::UNIFORM, &[FrameUniform::of(context)])?;
    let instances = UniformArray::new(gpu, "instances", &list.instances)?;
    let bind_group = bind_group(gpu, "frame", &layouts.frame, &[frame.as_entire_binding(), instances.binding()]);
    Ok(DrawList { stats: list.final_stats(), queues: list.queues, instances, bind_group, depth })
}

/// Which parts are neither hidden nor outside the frustum.
fn cull_parts(context: &ViewContext<'_>, instance: &Instance<'_>, stats: &mut DrawStats) -> Vec<bool> {
    let clip_from_model = context.culling_view().clip_from_world(DepthRange::WebGpu) * instance.world_from_model;
    let planes = Planes::new(DepthRange::WebGpu).seen_from(clip_from_model);
    let mut shown = vec![false; instance.model.parts.len()];
    for (index, part) in instance.model.parts.iter().enumerate() {
        if !instance.shows_part(index as u32) {
            continue;
        }
        if context.warp.is_none() && planes.exclude(&part.bounds) {
            stats.parts_culled += 1;
        } else {
            stats.parts_drawn += 1;
            shown[index] = true;
        }
    }
    shown
}
