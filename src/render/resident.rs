//! What the GPU holds of one model. Each layer is uploaded when it is first drawn.

use std::collections::HashMap;
use std::sync::{Arc, Weak};

use glam::{DVec4, Vec3A};
use rayon::prelude::*;

use super::geometry::{Layer, Stretch, Uploader};
use super::materials::Finishes;
use super::pipelines::Layouts;
use super::shaders::Features;
use super::sieve::Sieve;
use super::{Gpu, RenderError};
use crate::geometry::Primitive;
use crate::scene::{Model, Run};
use crate::settings::Cull;
use crate::viewing::faces;

/// Past this many changes of material, translucent triangles are only sorted into slabs.
const MOST_SORTED_DRAWS: usize = 2048;

/// An index into the model's simplified levels, or `None` for the exact mesh.
pub type Detail = Option<usize>;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Content {
    Elements(Primitive, Detail),
    Edges(Detail),
}

pub struct Resident {
    pub model: Weak<Model>,
    pub finishes: Arc<Finishes>,
    pub uploader: Uploader,
    layers: HashMap<Content, Arc<Layer>>,
}

/// Interleaves the bits of a position in the unit cube, so that sorting by it keeps neighbours together.
fn morton(position: glam::DVec3) -> u32 {
    let cell = (position * 1023.0).as_uvec3().min(glam::UVec3::splat(1023));
    (0..30).map(|bit| (cell[bit % 3] >> (bit / 3) & 1) << bit).sum()
}

fn runs_at(model: &Model, primitive: Primitive, detail: Detail) -> Vec<(&Run, &[u32])> {
    let runs = model.runs_of(primitive);
    match detail.map(|level| &model.levels()[level]) {
        Some(level) => level.runs.iter().map(|(run, range)| (&runs[*run], &level.indices[range.clone()])).collect(),
        None => runs.iter().map(|run| (run, model.indices(run))).collect(),
    }
}

/// The outlines of the polygons that `keeps` accepts: each edge once for each part, as pairs of positions.
fn edges_by_part(model: &Model, detail: Detail, keeps: impl Fn(&[u32]) -> bool) -> Vec<(u32, Vec<u32>)> {
    let mut parts: Vec<Vec<[u32; 2]>> = vec![Vec::new(); model.parts.len()];
    for (run, triangles) in runs_at(model, Primitive::Triangle, detail) {
        let outline = |corners: &[u32]| {
            let ends = corners.iter().map(|&vertex| model.mesh.position_index(vertex));
            let edges = ends.clone().zip(ends.cycle().skip(1)).map(|(from, to)| [from.min(to), from.max(to)]);
            parts[run.part as usize].extend(keeps(corners).then_some(edges).into_iter().flatten());
        };
        match detail {
            Some(_) => triangles.chunks(3).for_each(outline),
            None => run.elements.clone().map(|face| model.mesh.faces.get(face)).for_each(outline),
        }
    }
    let unique = |(part, mut edges): (usize, Vec<[u32; 2]>)| {
        edges.par_sort_unstable();
        edges.dedup();
        (part as u32, edges.into_flattened())
    };
    parts.into_iter().enumerate().map(unique).collect()
}

impl Resident {
    pub fn new(gpu: &Gpu, layouts: &Layouts, model: &Arc<Model>) -> Result<Self, RenderError> {
        let finishes = Arc::new(Finishes::new(gpu, layouts, model)?);
        Ok(Self { model: Arc::downgrade(model), finishes, uploader: Uploader::new(model), layers: HashMap::new() })
    }

    pub fn layer_count(&self) -> usize {
        self.layers.len()
    }

    fn stretches<'a>(&self, model: &'a Model, primitive: Primitive, detail: Detail) -> Vec<Stretch<'a>> {
        let slot = |run: &Run| self.finishes.slots[run.material as usize];
        let stretch = |(run, indices): (&Run, &'a [u32])| Stretch { material: slot(run), part: run.part, indices };
        runs_at(model, primitive, detail).into_iter().map(stretch).collect()
    }

    /// Orders by material, for few draw calls; and within that by place, so that culling leaves few gaps.
    fn upload(
        &mut self,
        gpu: &Gpu,
        model: &Model,
        primitive: Primitive,
        mut all: Vec<Stretch<'_>>,
    ) -> Result<Arc<Layer>, RenderError> {
        // With few parts, keeping the file's order settles coplanar faces the way that other viewers do.
        let (bounds, scatter) = (model.bounds, model.parts.len() > 256);
        let place =
            |part: u32| morton((model.parts[part as usize].bounds.centre() - bounds.min) / bounds.size().max_element());
        all.sort_by_cached_key(|stretch| (stretch.material, if scatter { place(stretch.part) } else { 0 }));
        self.uploader.layer(gpu, &model.mesh, primitive, &all).map(Arc::new)
    }

    fn upload_edges(&mut self, gpu: &Gpu, model: &Model, edges: &[(u32, Vec<u32>)]) -> Result<Arc<Layer>, RenderError> {
        let stretches = edges.iter().map(|(part, indices)| Stretch { material: 0, part: *part, indices });
        self.upload(gpu, model, Primitive::Segment, stretches.collect())
    }

    pub fn layer(&mut self, gpu: &Gpu, model: &Model, content: Content) -> Result<Arc<Layer>, RenderError> {
        if let Some(layer) = self.layers.get(&content) {
            return Ok(Arc::clone(layer));
        }
        let layer = match content {
            Content::Elements(primitive, detail) => {
                self.upload(gpu, model, primitive, self.stretches(model, primitive, detail))?
            }
            Content::Edges(detail) => self.upload_edges(gpu, model, &edges_by_part(model, detail, |_| true))?,
        };
        self.layers.insert(content, Arc::clone(&layer));
        Ok(layer)
    }

    /// The triangles of the parts shown that get through the sieve, and the number that do not.
    pub fn sifted(
        &mut self,
        gpu: &Gpu,
        model: &Model,
        sieve: &Sieve,
        shown: &[bool],
    ) -> Result<(Arc<Layer>, usize), RenderError> {
        let mut stretches = self.stretches(model, Primitive::Triangle, None);
        stretches.retain(|stretch| shown[stretch.part as usize]);
        let (kept, mut dropped) = (sieve.sift(&model.mesh, &stretches), 0);
        for (stretch, kept) in stretches.iter_mut().zip(&kept) {
            dropped += (std::mem::replace(&mut stretch.indices, kept).len() - kept.len()) / 3;
        }
        Ok((self.upload(gpu, model, Primitive::Triangle, stretches)?, dropped))
    }

    /// The edges of the faces that survive culling, for an eye in model space. The hardware cannot cull lines.
    pub fn culled_edges(
        &mut self,
        gpu: &Gpu,
        model: &Model,
        detail: Detail,
        cull: Cull,
        eye: DVec4,
    ) -> Result<Arc<Layer>, RenderError> {
        let keeps = |corners: &[u32]| {
            !cull.removes(faces(model.mesh.area_vector(corners), model.mesh.position(corners[0]), eye))
        };
        self.upload_edges(gpu, model, &edges_by_part(model, detail, keeps))
    }

    /// The translucent triangles of the parts shown, farthest first. `depth_row` gives a model point's distance.
    pub fn sorted_translucent(
        &mut self,
        gpu: &Gpu,
        model: &Model,
        detail: Detail,
        shown: &[bool],
        depth_row: DVec4,
    ) -> Result<Arc<Layer>, RenderError> {
        let (origin, toward) =
            (model.bounds.centre(), depth_row.truncate().normalize_or_zero() / model.bounds.radius());
        let depth = |triangle: &[u32; 3]| {
            Vec3A::from(triangle.map(|vertex| (model.mesh.position(vertex) - origin).dot(toward) as f32)).element_sum()
        };
        let mut triangles: Vec<(f32, u32, [u32; 3])> = Vec::new();
        for stretch in self.stretches(model, Primitive::Triangle, detail) {
            if shown[stretch.part as usize]
                && self.finishes.distinct[stretch.material as usize].features.has(Features::BLEND)
            {
                let entry = |triangle: &[u32; 3]| (depth(triangle), stretch.material, *triangle);
                triangles.extend(stretch.indices.as_chunks().0.iter().map(entry));
            }
        }
        triangles.par_sort_by(|a, b| b.0.total_cmp(&a.0));
        if triangles.chunk_by(|a, b| a.1 == b.1).count() > MOST_SORTED_DRAWS {
            let slabs = (MOST_SORTED_DRAWS / self.finishes.distinct.len()).max(1);
            let slab = triangles.len().div_ceil(slabs);
            triangles.par_chunks_mut(slab).for_each(|slab| slab.sort_by_key(|triangle| triangle.1));
        }
        let indices: Vec<u32> = triangles.iter().flat_map(|triangle| triangle.2).collect();
        let mut rest = &indices[..];
        let stretch = |same: &[(f32, u32, [u32; 3])]| Stretch {
            material: same[0].1,
            part: 0,
            indices: rest.split_off(..same.len() * 3).unwrap_or_default(),
        };
        let stretches: Vec<Stretch<'_>> = triangles.chunk_by(|a, b| a.1 == b.1).map(stretch).collect();
        self.uploader.layer(gpu, &model.mesh, Primitive::Triangle, &stretches).map(Arc::new)
    }
}
