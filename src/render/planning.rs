//! Planning the detail of a view that has a budget.

use super::context::ViewContext;
use super::culling::cull;
use crate::scene::{DetailPlan, DetailView};

/// `None` where everything is to be exact.
pub fn plan_detail<'a>(context: &ViewContext<'a>) -> Option<DetailPlan<'a>> {
    if context.options.detail >= 1.0 {
        return None;
    }
    let world = context.world;
    let budget = (world.element_count() as f64 * context.options.detail) as usize;
    if context.warp.is_some() {
        // An observer sees the world bent, and what the inspected camera does not.
        let view = DetailView::even(f64::from(context.view.size.y) / (2.0 * world.bounds.radius()));
        return Some(DetailPlan::new(world, &view, budget));
    }
    let mut view = DetailView::new(&context.view, context.picture().shadows);
    if !context.picture().shadows {
        // What is occluded takes none of the budget.
        let culled = cull(context, &context.overrides());
        if culled.stats.triangles_occluded > 0 {
            let instances = world.instances.iter().zip(&culled.shown);
            let left =
                instances.map(|(instance, shown)| shown.triangles(&instance.model) + instance.model.mesh.points.len());
            let left: usize = left.sum();
            if left <= budget {
                return Some(DetailPlan::exact(world, left));
            }
            view.show_only(culled.shown.into_iter().map(|shown| shown.parts).collect());
        }
    }
    Some(DetailPlan::new(world, &view, budget))
}
