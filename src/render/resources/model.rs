//! What the GPU holds of one model. Each mesh is uploaded when it is first drawn.

use std::collections::HashMap;
use std::sync::{Arc, Weak};

use super::cut::cut_of;
use super::edges::{EdgeGroup, triangle_edges};
use super::mesh_uploader::MeshUploader;
use super::page::Page;
use super::{CutIndices, GpuMaterials, GpuMesh, IndexRange, VertexForm, polygon_edges};
use crate::geometry::{Cut, Hierarchy, Primitive, Solids, morton_code};
use crate::render::context::LocalSpace;
use crate::render::gpu::{Gpu, RenderError};
use crate::scene::{Lod, Model, Run};

/// With no more parts than this, the file's order is kept, which settles coplanar faces as other viewers do.
const MOST_PARTS_IN_FILE_ORDER: usize = 256;

/// A cut with no more elements than this is uploaded for each frame, which takes fewer draw calls than pages do, and
/// keeps its clusters in order. Edges have to be sorted first, so they get a smaller limit.
const MOST_ELEMENTS_UPLOADED: usize = 50_000;
const MOST_OUTLINED_AT_ONCE: usize = 10_000;

/// What a mesh holds.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Contents {
    Elements(Primitive),
    WideSegments,
    Edges(VertexForm),
}

impl Contents {
    fn primitive(self) -> Primitive {
        match self {
            Self::Elements(primitive) => primitive,
            Self::WideSegments | Self::Edges(_) => Primitive::Segment,
        }
    }

    fn form(self) -> VertexForm {
        match self {
            Self::Elements(Primitive::Point) | Self::WideSegments => VertexForm::InOrder,
            Self::Elements(_) => VertexForm::Indexed,
            Self::Edges(form) => form,
        }
    }
}

/// A level or a page, by its number in the hierarchy at an address.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Portion {
    hierarchy: usize,
    number: usize,
}

impl Portion {
    fn of(cut: Cut<'_>, number: usize) -> Self {
        Self { hierarchy: std::ptr::from_ref(cut.hierarchy).addr(), number }
    }
}

/// With no level, the mesh is exact.
type MeshKey = (Contents, Option<Portion>);

pub struct GpuModel {
    gpu: Gpu,
    source: Weak<Model>,
    /// The pose of `source` whose vertices are uploaded.
    pose: Weak<Model>,
    /// Shared by all the models of its asset.
    materials: Arc<GpuMaterials>,
    uploader: MeshUploader,
    meshes: HashMap<MeshKey, Arc<GpuMesh>>,
    pages: HashMap<(Contents, Portion), Page>,
    /// The triangles of the solids that a section last capped, with those solids.
    solids: Option<(Arc<Solids>, Arc<GpuMesh>)>,
}

impl GpuModel {
    pub(super) fn new(gpu: &Gpu, model: &Arc<Model>, materials: &Arc<GpuMaterials>) -> Self {
        Self {
            gpu: gpu.clone(),
            source: Arc::downgrade(model.undeformed()),
            pose: Arc::downgrade(model),
            materials: Arc::clone(materials),
            uploader: MeshUploader::new(gpu, model),
            meshes: HashMap::new(),
            pages: HashMap::new(),
            solids: None,
        }
    }

    pub(super) fn set_materials(&mut self, materials: &Arc<GpuMaterials>) {
        if Arc::ptr_eq(&self.materials, materials) {
            return;
        }
        // Meshes are batched by merged material.
        if !materials.merges_like(&self.materials) {
            self.meshes.clear();
            self.pages.clear();
        }
        self.materials = Arc::clone(materials);
    }

    /// Replaces the vertices, and keeps the materials and the indices. Draws that are queued keep the old vertices.
    pub(super) fn set_pose(&mut self, model: &Arc<Model>) -> Result<(), RenderError> {
        if self.pose.as_ptr() == Arc::as_ptr(model) {
            return Ok(());
        }
        self.pose = Arc::downgrade(model);
        self.uploader = MeshUploader::new(&self.gpu, model);
        self.solids = None;
        self.pages.clear();
        for (key, earlier) in std::mem::take(&mut self.meshes) {
            if let Some(mesh) = self.uploader.repose(&model.mesh, &earlier)? {
                self.meshes.insert(key, Arc::new(mesh));
            }
        }
        Ok(())
    }

    /// Whether a scene still holds its model.
    pub(super) fn is_in_use(&self) -> bool {
        self.source.strong_count() > 0
    }

    #[cfg(test)]
    pub(super) fn mesh_count(&self) -> usize {
        self.meshes.len()
    }

    pub fn materials(&self) -> &Arc<GpuMaterials> {
        &self.materials
    }

    /// The space in which its vertices are stored.
    pub fn space(&self) -> LocalSpace {
        self.uploader.space()
    }

    /// The model's runs of one primitive, or else those of a cut through them, with merged materials.
    pub fn index_ranges<'a>(
        &self,
        model: &'a Model,
        primitive: Primitive,
        cut: Option<&'a CutIndices<'_>>,
    ) -> Vec<IndexRange<'a>> {
        match cut {
            Some(cut) => cut.spans().map(|span| self.index_range(span.run, span.indices)).collect(),
            None => model.runs_of(primitive).iter().map(|run| self.index_range(run, model.indices(run))).collect(),
        }
    }

    fn index_range<'a>(&self, run: &Run, indices: &'a [u32]) -> IndexRange<'a> {
        IndexRange { material: self.materials.merged_index(run), part: run.part, indices }
    }

    /// Its triangles, segments or points.
    pub fn elements(&mut self, model: &Model, primitive: Primitive, lod: Lod<'_>) -> Result<Arc<GpuMesh>, RenderError> {
        let contents = Contents::Elements(primitive);
        self.at_detail(model, contents, cut_of(lod, primitive), MOST_ELEMENTS_UPLOADED, |this| {
            let cut = CutIndices::of(model, primitive, lod);
            this.upload_batched(model, primitive, this.index_ranges(model, primitive, cut.as_ref()))
        })
    }

    /// All its segments, for drawing as instances.
    pub fn wide_segments(&mut self, model: &Model) -> Result<Arc<GpuMesh>, RenderError> {
        self.cached((Contents::WideSegments, None), |this| {
            this.upload_segments(model, this.index_ranges(model, Primitive::Segment, None), VertexForm::InOrder)
        })
    }

    /// The edges of its polygons.
    pub fn edges(&mut self, model: &Model, lod: Lod<'_>, form: VertexForm) -> Result<Arc<GpuMesh>, RenderError> {
        self.at_detail(model, Contents::Edges(form), cut_of(lod, Primitive::Triangle), MOST_OUTLINED_AT_ONCE, |this| {
            this.upload_edges(model, &polygon_edges(model, lod, |_| true), form)
        })
    }

    /// The exact mesh and whole levels are kept. Any other cut lasts for one frame.
    fn at_detail(
        &mut self,
        model: &Model,
        contents: Contents,
        lod: Lod<'_>,
        most_uploaded: usize,
        upload: impl FnOnce(&mut Self) -> Result<Arc<GpuMesh>, RenderError>,
    ) -> Result<Arc<GpuMesh>, RenderError> {
        let Some(cut) = lod else { return self.cached((contents, None), upload) };
        match cut.level {
            Some(level) => self.cached((contents, Some(Portion::of(cut, level))), upload),
            None if cut.element_count() <= most_uploaded => upload(self),
            None => self.paged(model, contents, cut),
        }
    }

    fn paged(&mut self, model: &Model, contents: Contents, cut: Cut<'_>) -> Result<Arc<GpuMesh>, RenderError> {
        let mut is_drawn = vec![false; cut.hierarchy.clusters().len()];
        for &cluster in cut.clusters {
            is_drawn[cluster as usize] = true;
        }
        let mut chunks = Vec::new();
        for number in Page::numbers_for(cut) {
            let key = (contents, Portion::of(cut, number as usize));
            if !self.pages.contains_key(&key) {
                let page = self.upload_page(model, contents, cut.hierarchy, number)?;
                self.pages.insert(key, page);
            }
            chunks.extend(self.pages[&key].chunks(&is_drawn));
        }
        Ok(Arc::new(GpuMesh { primitive: contents.primitive(), chunks }))
    }

    fn upload_page(
        &mut self,
        model: &Model,
        contents: Contents,
        hierarchy: &Hierarchy,
        number: u32,
    ) -> Result<Page, RenderError> {
        self.gpu.note_preparation();
        let clusters = CutIndices::new(model, hierarchy, Page::clusters_in(hierarchy, number));
        let mut edges = Vec::new();
        if let Contents::Edges(_) = contents {
            edges.extend(clusters.spans().map(|span| triangle_edges(&model.mesh, span.indices)));
        }
        let mut spans = Vec::new();
        for (index, span) in clusters.spans().enumerate() {
            let indices = edges.get(index).map_or(span.indices, Vec::as_slice);
            spans.push((span.cluster, self.index_range(span.run, indices)));
        }
        Page::upload(&mut self.uploader, &model.mesh, contents.primitive(), spans, contents.form())
    }

    /// The triangles that enclose space, wound consistently.
    pub fn solids(&mut self, model: &Model, solids: &Arc<Solids>, lod: Lod<'_>) -> Result<Arc<GpuMesh>, RenderError> {
        if solids.is_whole_mesh() {
            return self.elements(model, Primitive::Triangle, lod);
        }
        if let Some((known, mesh)) = &self.solids
            && Arc::ptr_eq(known, solids)
        {
            return Ok(Arc::clone(mesh));
        }
        self.gpu.note_preparation();
        let range = IndexRange { material: 0, part: 0, indices: &solids.indices(&model.mesh) };
        let mesh = self.upload_in_order(model, Primitive::Triangle, &[range])?;
        self.solids = Some((Arc::clone(solids), Arc::clone(&mesh)));
        Ok(mesh)
    }

    fn cached(
        &mut self,
        key: MeshKey,
        upload: impl FnOnce(&mut Self) -> Result<Arc<GpuMesh>, RenderError>,
    ) -> Result<Arc<GpuMesh>, RenderError> {
        if let Some(mesh) = self.meshes.get(&key) {
            return Ok(Arc::clone(mesh));
        }
        self.gpu.note_preparation();
        let mesh = upload(self)?;
        self.meshes.insert(key, Arc::clone(&mesh));
        Ok(mesh)
    }

    /// Takes the result of [`polygon_edges`].
    pub fn upload_edges(
        &mut self,
        model: &Model,
        edges: &[EdgeGroup],
        form: VertexForm,
    ) -> Result<Arc<GpuMesh>, RenderError> {
        let ranges = edges.iter().map(|group| IndexRange {
            material: self.materials.merged_index(&group.run),
            part: group.run.part,
            indices: &group.indices,
        });
        self.upload_segments(model, ranges.collect(), form)
    }

    fn upload_segments(
        &mut self,
        model: &Model,
        mut ranges: Vec<IndexRange<'_>>,
        form: VertexForm,
    ) -> Result<Arc<GpuMesh>, RenderError> {
        sort_for_batching(model, &mut ranges);
        self.uploader.upload(&model.mesh, Primitive::Segment, &ranges, form).map(Arc::new)
    }

    pub fn upload_batched(
        &mut self,
        model: &Model,
        primitive: Primitive,
        mut ranges: Vec<IndexRange<'_>>,
    ) -> Result<Arc<GpuMesh>, RenderError> {
        sort_for_batching(model, &mut ranges);
        self.upload_in_order(model, primitive, &ranges)
    }

    /// For triangles that were chosen for one view, and serve no other.
    pub fn upload_for_one_picture(
        &mut self,
        model: &Model,
        mut ranges: Vec<IndexRange<'_>>,
    ) -> Result<Arc<GpuMesh>, RenderError> {
        sort_for_batching(model, &mut ranges);
        let index_count = ranges.iter().map(|range| range.indices.len()).sum();
        let form = self.uploader.form_for_one_picture(&model.mesh, index_count);
        self.uploader.upload(&model.mesh, Primitive::Triangle, &ranges, form).map(Arc::new)
    }

    pub fn upload_in_order(
        &mut self,
        model: &Model,
        primitive: Primitive,
        ranges: &[IndexRange<'_>],
    ) -> Result<Arc<GpuMesh>, RenderError> {
        let form = Contents::Elements(primitive).form();
        self.uploader.upload(&model.mesh, primitive, ranges, form).map(Arc::new)
    }
}

/// Orders by material, for few draw calls; and within that by position, so that culling leaves few gaps.
fn sort_for_batching(model: &Model, ranges: &mut [IndexRange<'_>]) {
    let spatial_key = |part: u32| {
        if model.parts.len() <= MOST_PARTS_IN_FILE_ORDER {
            return 0;
        }
        morton_code(model.parts[part as usize].bounds.centre(), &model.bounds)
    };
    ranges.sort_by_cached_key(|range| (range.material, spatial_key(range.part)));
}
