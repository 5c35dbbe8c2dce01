//! Occlusion culling: the largest faces in view are drawn into a depth pyramid, and boxes are held against it.
//!
//! It runs on the CPU, for the very view that is drawn. So nothing waits for the GPU, and nothing comes a frame late.
//! Its effort is in proportion to the triangles that it could save.

use glam::DMat4;

use super::grid_view::{Footprint, GridView, ModelSpace, SLACK};
use super::pyramid::{DepthGrid, DepthPyramid};
use super::rasteriser::{Rasteriser, ScreenTriangle};
use super::{Precision, Visible};
use crate::geometry::{Occluder, Primitive};
use crate::render::clearance::{UNDER_LINES_BIAS, clearance, most_constant_bias};
use crate::render::context::ViewContext;
use crate::scene::{Instance, MaterialOverrides, Run};
use crate::settings::{AlphaMode, Cull, Shading};
use crate::viewing::Bounds;

/// The grid has a cell for this many of the triangles in view, within limits.
const TRIANGLES_PER_CELL: usize = 16;
const FEWEST_CELLS: usize = 64 * 36;
const MOST_CELLS: usize = 320 * 180;
/// In pixels.
const SMALLEST_CELL: f64 = 2.0;
/// How many times over the grid may be drawn.
const MOST_OVERDRAW: usize = 12;
/// One in this many of the world's triangles may be an occluder, within limits.
const TRIANGLES_PER_OCCLUDER: usize = 32;
const FEWEST_OCCLUDERS: usize = 1024;
const MOST_OCCLUDERS: usize = 32_768;
/// The silhouette of an instance that is any smaller would cross most of its cells.
const FEWEST_CELLS_COVERED: usize = 25;

pub struct OcclusionCuller {
    grid: GridView,
    pyramid: DepthPyramid,
}

impl OcclusionCuller {
    /// `visible` is what the frustum leaves of each instance. `None` where nothing can be hidden, or where that is fewer
    /// than `fewest_triangles`.
    pub fn new(context: &ViewContext<'_>, visible: &[Visible], fewest_triangles: usize) -> Option<Self> {
        let in_view = context.world.instances.iter().zip(visible).filter(|(_, visible)| **visible != Visible::Nothing);
        let triangles: usize = in_view.map(|(instance, visible)| visible.triangles(instance)).sum();
        if triangles < fewest_triangles || !surfaces_hide_things(context) {
            return None;
        }
        let cells = (triangles / TRIANGLES_PER_CELL).clamp(FEWEST_CELLS, MOST_CELLS);
        let cell_size = (context.view.size.as_dvec2().element_product() / cells as f64).sqrt().max(SMALLEST_CELL);
        let grid = GridView::new(&context.view, cell_size, Precision::of(context))?;
        let depths = OccluderDrawer { context, overrides: context.overrides(), grid: &grid }.draw(visible)?;
        Some(Self { grid, pyramid: DepthPyramid::new(depths) })
    }

    pub fn model_space(&self, instance: &Instance) -> ModelSpace {
        self.grid.model_space(instance.world_from_model)
    }

    /// Whether nothing in a box of the model can be seen.
    pub fn hides(&self, space: &ModelSpace, bounds: &Bounds) -> bool {
        self.grid
            .footprint(space, bounds)
            .is_some_and(|Footprint { cells, depth, .. }| self.pyramid.hides(cells, depth))
    }

    /// False where every occluder lies to the side of a box, or behind it.
    pub fn may_hide_some(&self, space: &ModelSpace, bounds: &Bounds) -> bool {
        let Some(footprint) = self.grid.footprint(space, bounds) else { return true };
        self.pyramid.has_nearer(footprint.cells, footprint.farthest)
    }
}

/// Whether the view shows nothing of what lies behind an opaque surface.
pub fn surfaces_hide_things(context: &ViewContext<'_>) -> bool {
    let picture = context.picture();
    let sees_through = picture.wireframe || picture.section.is_some() || picture.shading == Shading::Overdraw;
    !sees_through && context.warp.is_none() && !has_glass(context)
}

/// Glass bends light round what stands before it.
fn has_glass(context: &ViewContext<'_>) -> bool {
    let assets = context.world.distinct_assets().map(|placed| &placed.asset);
    let physical = assets.filter(|asset| asset.has_physical_materials());
    let mut materials = physical.flat_map(|asset| asset.materials());
    materials.any(|entry| entry.material.physical.is_some_and(|physical| physical.transmission > 0.0))
}

struct OccluderDrawer<'a> {
    context: &'a ViewContext<'a>,
    overrides: MaterialOverrides,
    grid: &'a GridView,
}

impl OccluderDrawer<'_> {
    /// `None` if no cell is covered.
    fn draw(&self, visible: &[Visible]) -> Option<DepthGrid> {
        let instances = &self.context.world.instances;
        let total = self.context.world.totals.triangles;
        let most_occluders = (total / TRIANGLES_PER_OCCLUDER).clamp(FEWEST_OCCLUDERS, MOST_OCCLUDERS);
        let cell_budget = self.grid.size.element_product() as usize * MOST_OVERDRAW;
        let mut rasteriser = Rasteriser::new(DepthGrid::empty(self.grid.size), self.grid.nearest_trusted, cell_budget);
        let mut occluders_left = most_occluders;
        for (index, footprint) in self.candidates(visible) {
            if rasteriser.is_spent() {
                break;
            }
            if rasteriser.grid.hides(footprint.cells, footprint.depth) {
                continue;
            }
            let instance = &instances[index];
            // Triangles that are smaller than a cell seldom cover one.
            let most_of_use = occluders_left.min(footprint.cells.count());
            let count = instance.model.mesh.count(Primitive::Triangle);
            if count > most_of_use && count <= most_occluders {
                continue;
            }
            let occluders = instance.model.occluders(most_occluders);
            if occluders.len() <= occluders_left {
                occluders_left -= occluders.len();
                rasteriser.draw(&self.set_up(instance, &visible[index], occluders));
            }
        }
        rasteriser.grid.depths.iter().any(|&depth| depth > 0.0).then_some(rasteriser.grid)
    }

    /// The indices of the instances that are large on the screen, the nearest first.
    fn candidates(&self, visible: &[Visible]) -> Vec<(usize, Footprint)> {
        let mut candidates = Vec::new();
        let world = self.context.world;
        let world_space = self.grid.model_space(DMat4::IDENTITY);
        for (index, bounds) in world.instance_bounds.iter().enumerate() {
            if visible[index] == Visible::Nothing {
                continue;
            }
            let footprint = self.grid.footprint(&world_space, bounds).unwrap_or_else(|| self.grid.everywhere());
            if footprint.cells.count() >= FEWEST_CELLS_COVERED && !world.instances[index].model.is_deformed() {
                candidates.push((index, footprint));
            }
        }
        candidates.sort_by(|(_, a), (_, b)| b.depth.total_cmp(&a.depth));
        candidates
    }

    fn set_up(&self, instance: &Instance, visible: &Visible, occluders: &[Occluder]) -> Vec<Option<ScreenTriangle>> {
        let model = &instance.model;
        let grid_from_model = self.grid.model_space(instance.world_from_model).grid_from_model;
        let is_mirrored = instance.is_mirrored();
        // A surface that is pushed back under its lines has the depth of a point some pixels away.
        let pushed_back = f64::from(clearance(self.context, model)) * f64::from(UNDER_LINES_BIAS.slope_scale);
        let reach = 0.5 + (SLACK + pushed_back) / self.grid.cell_size;
        let project = |vertex: u32| grid_from_model * model.mesh.position(vertex).extend(1.0);

        let mut triangles = Vec::with_capacity(occluders.len());
        while let Some(next) = occluders.get(triangles.len()) {
            let run = model.run_of_face(model.mesh.faces.face_of_triangle(next.triangle as usize));
            let run_end = model.index_range(run).end / 3;
            let cull = if visible.has_part(instance, run.part) { self.cull_if_solid(instance, run) } else { None };
            let set_up = |occluder: &Occluder| {
                let cull = cull?;
                let corners = model.mesh.triangles()[occluder.triangle as usize].map(project);
                let mut triangle = ScreenTriangle::new(corners, reach, occluder.neighbours)?;
                triangle.push_back(most_constant_bias(self.context.picture().depth_buffer, triangle.nearest));
                (!cull.removes(triangle.is_anticlockwise != is_mirrored)).then_some(triangle)
            };
            let in_run =
                occluders[triangles.len()..].iter().take_while(|occluder| (occluder.triangle as usize) < run_end);
            triangles.extend(in_run.map(set_up));
        }
        triangles
    }

    /// Which side of a run's faces is left out. `None` if they may have holes.
    fn cull_if_solid(&self, instance: &Instance, run: &Run) -> Option<Cull> {
        let material = self.overrides.apply(&instance.asset, run.material, run.has_uvs);
        (material.alpha_mode == AlphaMode::Opaque).then(|| self.context.picture().cull_for(material.single_sided))
    }
}
