//! What the GPU holds of one model, in one pose. Each mesh is uploaded when it is first drawn.

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use super::cut::cut_of;
use super::edges::{EdgeGroup, triangle_edges};
use super::mesh_uploader::MeshUploader;
use super::{CutIndices, GpuMaterials, GpuMesh, IndexRange, VertexForm, polygon_edges};
use crate::geometry::{Cut, Hierarchy, Primitive, Solids, morton_code};
use crate::render::gpu::{Gpu, RenderError};
use crate::scene::{Instance, Lod, Model, Run};

/// With no more parts than this, the file's order is kept, which settles coplanar faces as other viewers do.
const MOST_PARTS_IN_FILE_ORDER: usize = 256;

/// A cut with no more elements than this is uploaded for each frame, which takes fewer draw calls than pages do, and
/// keeps its clusters in order. Edges have to be sorted first, so they get a smaller limit.
const MOST_ELEMENTS_UPLOADED: usize = 50_000;
const MOST_UPLOADED_AS_EDGES: usize = 10_000;
/// A hierarchy's clusters stay on the GPU in pages, so that a large cut is drawn with no upload.
const CLUSTERS_IN_A_PAGE: u32 = 1024;

/// What a mesh holds.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Contents {
    Elements(Primitive),
    WideSegments,
    Edges(VertexForm),
    /// The triangles that lie back to back with another, or all the others.
    Doubled(bool),
}

impl Contents {
    fn primitive(self) -> Primitive {
        match self {
            Self::Elements(primitive) => primitive,
            Self::WideSegments | Self::Edges(_) => Primitive::Segment,
            Self::Doubled(_) => Primitive::Triangle,
        }
    }

    fn form(self) -> VertexForm {
        match self {
            Self::Elements(Primitive::Point) | Self::WideSegments => VertexForm::InOrder,
            Self::Elements(_) | Self::Doubled(_) => VertexForm::Indexed,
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

const EXACT_TRIANGLES: MeshKey = (Contents::Elements(Primitive::Triangle), None);

pub struct GpuModel {
    gpu: Gpu,
    /// Shared by all the models of its asset.
    pub materials: Arc<GpuMaterials>,
    pub uploader: MeshUploader,
    /// Few, so a search is quicker than a hash.
    meshes: Vec<(MeshKey, Arc<GpuMesh>)>,
    pages: HashMap<(Contents, Portion), GpuMesh>,
    /// The triangles of the solids that a section last capped, with those solids.
    solids: Option<(Arc<Solids>, Arc<GpuMesh>)>,
}

impl GpuModel {
    pub(super) fn new(gpu: &Gpu, model: &Model, materials: &Arc<GpuMaterials>) -> Self {
        Self {
            gpu: gpu.clone(),
            materials: Arc::clone(materials),
            uploader: MeshUploader::new(gpu, model),
            meshes: Vec::new(),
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

    /// Takes over the indices of another pose of the same model.
    pub(super) fn reuse_indices(&mut self, model: &Model, other_pose: &Self) -> Result<(), RenderError> {
        if !self.materials.merges_like(&other_pose.materials) {
            return Ok(());
        }
        for (key, earlier) in &other_pose.meshes {
            if let Some(mesh) = self.uploader.repose(&model.mesh, earlier)? {
                self.meshes.push((*key, Arc::new(mesh)));
            }
        }
        Ok(())
    }

    #[cfg(test)]
    pub(super) fn mesh_count(&self) -> usize {
        self.meshes.len()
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

    /// The same, in the order in which they are drawn.
    pub fn sorted_ranges<'a>(
        &self,
        model: &'a Model,
        primitive: Primitive,
        cut: Option<&'a CutIndices<'_>>,
    ) -> Vec<IndexRange<'a>> {
        let mut ranges = self.index_ranges(model, primitive, cut);
        sort_for_batching(model, &mut ranges);
        ranges
    }

    fn index_range<'a>(&self, run: &Run, indices: &'a [u32]) -> IndexRange<'a> {
        IndexRange::new(self.materials.merged_index(run), run.part, indices)
    }

    /// Its triangles, segments or points.
    pub fn elements(&mut self, model: &Model, primitive: Primitive, lod: Lod<'_>) -> Result<Arc<GpuMesh>, RenderError> {
        let contents = Contents::Elements(primitive);
        self.at_detail(model, contents, cut_of(lod, primitive), MOST_ELEMENTS_UPLOADED, |this| {
            let cut = CutIndices::of(model, primitive, lod);
            this.upload_in_order(model, primitive, &this.sorted_ranges(model, primitive, cut.as_ref()))
        })
    }

    /// Whether all its triangles have been uploaded.
    pub(super) fn has_triangles(&self) -> bool {
        self.find(EXACT_TRIANGLES).is_some()
    }

    pub(super) fn set_triangles(&mut self, mesh: GpuMesh) {
        self.meshes.push((EXACT_TRIANGLES, Arc::new(mesh)));
    }

    /// The triangles that lie back to back with another, or else all the others.
    pub fn doubled_or_not(&mut self, model: &Model, lod: Lod<'_>, doubled: bool) -> Result<Arc<GpuMesh>, RenderError> {
        self.at_detail(model, Contents::Doubled(doubled), cut_of(lod, Primitive::Triangle), usize::MAX, |this| {
            let cut = CutIndices::of(model, Primitive::Triangle, lod);
            let ranges = this.sorted_ranges(model, Primitive::Triangle, cut.as_ref());
            let is_wanted = |corners: &&[u32; 3]| model.doubled_triangles().contains(*corners) == doubled;
            let wanted_of = |range: &IndexRange<'_>| {
                range.indices.as_chunks().0.iter().filter(is_wanted).flatten().copied().collect()
            };
            let wanted: Vec<Vec<u32>> = ranges.iter().map(wanted_of).collect();
            let ranges: Vec<_> =
                ranges.iter().zip(&wanted).map(|(range, indices)| IndexRange { indices, ..*range }).collect();
            this.upload_in_order(model, Primitive::Triangle, &ranges)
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
        self.at_detail(model, Contents::Edges(form), cut_of(lod, Primitive::Triangle), MOST_UPLOADED_AS_EDGES, |this| {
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
        // The finest pages come first, and they are the nearest.
        for number in cut.clusters.iter().map(|cluster| cluster / CLUSTERS_IN_A_PAGE).collect::<BTreeSet<u32>>() {
            let key = (contents, Portion::of(cut, number as usize));
            if !self.pages.contains_key(&key) {
                let page = self.upload_page(model, contents, cut.hierarchy, number)?;
                self.pages.insert(key, page);
            }
            for chunk in &self.pages[&key].chunks {
                let drawn = chunk.ranges.iter().filter(|range| is_drawn[range.cluster as usize]);
                chunks.push(chunk.with_ranges(drawn.cloned().collect()));
            }
        }
        Ok(Arc::new(GpuMesh { primitive: contents.primitive(), chunks }))
    }

    fn upload_page(
        &mut self,
        model: &Model,
        contents: Contents,
        hierarchy: &Hierarchy,
        number: u32,
    ) -> Result<GpuMesh, RenderError> {
        self.gpu.note_preparation();
        let end = ((number + 1) * CLUSTERS_IN_A_PAGE).min(hierarchy.clusters().len() as u32);
        let clusters = CutIndices::new(model, hierarchy, number * CLUSTERS_IN_A_PAGE..end);
        let mut edges = Vec::new();
        if let Contents::Edges(_) = contents {
            edges.extend(clusters.spans().map(|span| triangle_edges(&model.mesh, span.indices)));
        }
        let mut ranges = Vec::new();
        for (index, span) in clusters.spans().enumerate() {
            let indices = edges.get(index).map_or(span.indices, Vec::as_slice);
            ranges.push(IndexRange { cluster: span.cluster, ..self.index_range(span.run, indices) });
        }
        ranges.sort_by_key(|range| range.material);
        self.uploader.upload(&model.mesh, contents.primitive(), &ranges, contents.form())
    }

    /// The triangles that enclose space, wound consistently.
    pub fn solids(&mut self, instance: &Instance, lod: Lod<'_>) -> Result<Arc<GpuMesh>, RenderError> {
        let (model, solids) = (&instance.model, &instance.solids());
        if solids.is_whole_mesh() {
            return self.elements(model, Primitive::Triangle, lod);
        }
        if let Some((known, mesh)) = &self.solids
            && Arc::ptr_eq(known, solids)
        {
            return Ok(Arc::clone(mesh));
        }
        self.gpu.note_preparation();
        // Parts are mixed, so any that is shown stands for all.
        let part = (0..).find(|&part| instance.shows_part(part)).unwrap_or(0);
        let indices = solids.indices(&model.mesh);
        let mesh = self.upload_in_order(model, Primitive::Triangle, &[IndexRange::new(0, part, &indices)])?;
        self.solids = Some((Arc::clone(solids), Arc::clone(&mesh)));
        Ok(mesh)
    }

    fn find(&self, key: MeshKey) -> Option<&Arc<GpuMesh>> {
        self.meshes.iter().find(|(known, _)| *known == key).map(|(_, mesh)| mesh)
    }

    fn cached(
        &mut self,
        key: MeshKey,
        upload: impl FnOnce(&mut Self) -> Result<Arc<GpuMesh>, RenderError>,
    ) -> Result<Arc<GpuMesh>, RenderError> {
        if let Some(mesh) = self.find(key) {
            return Ok(Arc::clone(mesh));
        }
        self.gpu.note_preparation();
        let mesh = upload(self)?;
        self.meshes.push((key, Arc::clone(&mesh)));
        Ok(mesh)
    }

    /// Takes the result of [`polygon_edges`].
    pub fn upload_edges(
        &mut self,
        model: &Model,
        edges: &[EdgeGroup],
        form: VertexForm,
    ) -> Result<Arc<GpuMesh>, RenderError> {
        let ranges = edges.iter().map(|group| self.index_range(&group.run, &group.indices));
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

    /// For triangles that were chosen for a single view.
    pub fn upload_for_one_picture(
        &mut self,
        model: &Model,
        ranges: &[IndexRange<'_>],
    ) -> Result<Arc<GpuMesh>, RenderError> {
        let index_count = ranges.iter().map(|range| range.indices.len()).sum();
        let form = self.uploader.form_for_one_picture(&model.mesh, index_count);
        self.uploader.upload(&model.mesh, Primitive::Triangle, ranges, form).map(Arc::new)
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
