//! Planning the detail of a view that has a budget.

use super::context::ViewContext;
use super::culling::Culled;
use crate::scene::{DetailPlan, DetailView};

/// `None` where everything is to be exact.
pub fn plan_detail<'a>(context: &ViewContext<'a>, culled: &Culled) -> Option<DetailPlan<'a>> {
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
    // What is occluded takes none of the budget, unless it casts a shadow.
    if !context.picture().shadows && culled.stats.triangles_occluded > 0 {
        let instances = world.instances.iter().zip(&culled.visible);
        let triangles: usize = instances.clone().map(|(instance, visible)| visible.triangles(instance)).sum();
        let elements = triangles + world.totals.points;
        if elements <= budget {
            return Some(DetailPlan::exact(world, elements));
        }
        view.show_only(instances.map(|(instance, visible)| visible.parts(instance)).collect());
    }
    Some(DetailPlan::new(world, &view, budget))
}
