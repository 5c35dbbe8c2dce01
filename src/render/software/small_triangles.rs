//! Choosing, for each instance of a batch, the triangles that may show at a sample.

use glam::IVec2;
use rayon::prelude::*;

use super::sample_depths::SampleDepths;
use super::sample_test::{Kept, SampleTest, Sides};
use crate::geometry::Primitive;
use crate::render::context::ViewContext;
use crate::render::culling::Visible;
use crate::render::gpu::Profile;
use crate::render::resources::IndexRange;
use crate::scene::Instance;
use crate::settings::Cull;
use crate::viewing::Bounds;

const FEWEST_TRIANGLES: usize = 100_000;
/// How many vertices, or indices, one thread takes at a time.
const TASK_SIZE: usize = 3 << 14;

/// Whether culling is worth its time, for this many triangles.
pub fn pays_to_cull(profile: &Profile, context: &ViewContext<'_>, triangles: usize, samples: u32) -> bool {
    let sample_count = context.view.size.as_dvec2().element_product() * f64::from(samples);
    let is_dense = triangles >= FEWEST_TRIANGLES && triangles as f64 * 2.0 > sample_count;
    profile.culls_small_triangles && is_dense && context.warp.is_none()
}

pub struct Candidate<'a> {
    pub instance: &'a Instance,
    /// In the instance data.
    pub slot: u32,
    pub visible: &'a Visible,
}

/// The triangles that are left.
pub struct SmallTriangles {
    /// Each with its indices, in place of those that it names.
    ranges: Vec<(IndexRange<'static>, Vec<[u32; 3]>)>,
}

impl SmallTriangles {
    /// `ranges` are those of the candidates' model, each with the side that it loses.
    /// With `hides_itself`, those that lie behind others go too. `None` where the device's rounding is too coarse to
    /// tell which samples a triangle covers.
    pub fn cull(
        context: &ViewContext<'_>,
        candidates: &[Candidate<'_>],
        ranges: &[(IndexRange<'_>, Cull)],
        samples: u32,
        hides_itself: bool,
    ) -> Option<Self> {
        let bounds_of =
            |Candidate { instance, .. }: &Candidate<'_>| instance.model.bounds.transformed(instance.world_from_model);
        let bounds = candidates.iter().map(bounds_of).fold(Bounds::EMPTY, Bounds::union);
        let depths = (hides_itself && samples == 1).then(|| SampleDepths::new(context));
        let test = SampleTest::new(&context.view, &bounds, samples, depths)?;

        // A triangle can be buried by any other, so all are tested before the first is let through.
        let tested: Vec<_> =
            candidates.par_iter().flat_map_iter(|candidate| test_instance(&test, candidate, ranges)).collect();
        let ranges = tested.into_par_iter().map(|(range, kept)| (range, test.unburied(&kept))).collect();
        Some(Self { ranges })
    }

    /// By material and then by instance, as an instanced draw would have them.
    pub fn ranges(&self) -> Vec<IndexRange<'_>> {
        let mut ranges: Vec<_> =
            self.ranges.iter().map(|(range, left)| IndexRange { indices: left.as_flattened(), ..*range }).collect();
        ranges.sort_by_key(|range| range.material);
        ranges
    }
}

fn test_instance(
    test: &SampleTest,
    candidate: &Candidate<'_>,
    ranges: &[(IndexRange<'_>, Cull)],
) -> Vec<(IndexRange<'static>, Vec<Kept>)> {
    let &Candidate { instance, slot, visible } = candidate;
    let mesh = &instance.model.mesh;
    let window_from_model = test.window_from_world * instance.world_from_model;
    let vertices = (0..mesh.vertex_count() as u32).into_par_iter().with_min_len(TASK_SIZE);
    let projected: Vec<IVec2> =
        vertices.map(|vertex| test.project(&window_from_model, mesh.position(vertex))).collect();
    let depth_of = |vertex: u32| window_from_model.project_point3(mesh.position(vertex)).z;
    let is_mirrored = instance.is_mirrored();

    let mut tasks = Vec::new();
    let indices = mesh.indices(Primitive::Triangle);
    for &(range, cull) in ranges.iter().filter(|(range, _)| visible.has_part(instance, range.part)) {
        let Some(start) = range.indices.first().and_then(|first| indices.element_offset(first)) else { continue };
        let empty = IndexRange { indices: &[], slot: Some(slot), ..range };
        visible.visit_blocks(start..start + range.indices.len(), |piece| {
            tasks.extend(indices[piece].chunks(TASK_SIZE).map(|indices| (empty, indices, Sides { cull, is_mirrored })));
        });
    }
    let run = |(range, indices, sides): (IndexRange<'static>, &[u32], Sides)| {
        (range, test.keep_covering(indices.as_chunks().0, &projected, depth_of, sides))
    };
    tasks.into_par_iter().map(run).collect()
}
