//! What the GPU holds of one model. Each mesh is uploaded when it is first drawn.

use std::collections::HashMap;
use std::sync::{Arc, Weak};

use glam::{DVec3, UVec3};

use super::edges::EdgeGroup;
use super::mesh::MeshUploader;
use super::{GpuMaterials, GpuMesh, IndexRange, MeshLayouts, VertexForm, polygon_edges};
use crate::geometry::{Primitive, Solids, release_freed_memory};
use crate::render::context::LocalSpace;
use crate::render::gpu::{Gpu, RenderError};
use crate::scene::{Asset, Instance, MaterialOverrides, Model, Run};

/// With no more parts than this, the file's order is kept, which settles coplanar faces as other viewers do.
const MOST_PARTS_IN_FILE_ORDER: usize = 256;
const FEWEST_INDICES_TO_RELEASE_FOR: usize = 500_000;

/// A level of detail: an index into the model's simplified levels, or `None` for the exact mesh.
pub type Lod = Option<usize>;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum MeshKey {
    Elements(Primitive, Lod),
    WideSegments,
    Edges(Lod, VertexForm),
}

pub struct GpuModel {
    gpu: Gpu,
    source: Weak<Model>,
    /// The pose of `source` whose vertices are uploaded.
    pose: Weak<Model>,
    /// Shared by all the models of its asset.
    materials: Arc<GpuMaterials>,
    uploader: MeshUploader,
    meshes: HashMap<MeshKey, Arc<GpuMesh>>,
    /// The triangles of the solids that a section last capped, with those solids.
    solids: Option<(Arc<Solids>, Arc<GpuMesh>)>,
}

impl GpuModel {
    fn new(gpu: &Gpu, model: &Arc<Model>, materials: &Arc<GpuMaterials>) -> Self {
        Self {
            gpu: gpu.clone(),
            source: Arc::downgrade(model.undeformed()),
            pose: Arc::downgrade(model),
            materials: Arc::clone(materials),
            uploader: MeshUploader::new(gpu, model),
            meshes: HashMap::new(),
            solids: None,
        }
    }

    fn set_materials(&mut self, materials: &Arc<GpuMaterials>) {
        if Arc::ptr_eq(&self.materials, materials) {
            return;
        }
        // Meshes are batched by merged material.
        if !materials.merges_like(&self.materials) {
            self.meshes.clear();
        }
        self.materials = Arc::clone(materials);
    }

    /// Replaces the vertices, and keeps the materials and the indices. Draws that are queued keep the old vertices.
    fn set_pose(&mut self, model: &Arc<Model>) -> Result<(), RenderError> {
        if self.pose.as_ptr() == Arc::as_ptr(model) {
            return Ok(());
        }
        self.pose = Arc::downgrade(model);
        self.uploader = MeshUploader::new(&self.gpu, model);
        self.solids = None;
        for (key, earlier) in std::mem::take(&mut self.meshes) {
            if let Some(mesh) = self.uploader.repose(&model.mesh, &earlier)? {
                self.meshes.insert(key, Arc::new(mesh));
            }
        }
        Ok(())
    }

    pub fn materials(&self) -> &Arc<GpuMaterials> {
        &self.materials
    }

    /// The space in which its vertices are stored.
    pub fn space(&self) -> LocalSpace {
        self.uploader.space()
    }

    /// The model's runs of one primitive, with merged materials.
    pub fn index_ranges<'a>(&self, model: &'a Model, primitive: Primitive, lod: Lod) -> Vec<IndexRange<'a>> {
        let range_of = |run: &Run, indices: &'a [u32]| IndexRange {
            material: self.materials.merged_index(run),
            part: run.part,
            indices,
        };
        let runs = model.runs_of(primitive);
        let Some(level) = lod.map(|level| &model.levels()[level]) else {
            return runs.iter().map(|run| range_of(run, model.indices(run))).collect();
        };
        level.runs.iter().map(|(run, range)| range_of(&runs[*run], &level.indices[range.clone()])).collect()
    }

    /// All its triangles, segments or points.
    pub fn elements(&mut self, model: &Model, primitive: Primitive, lod: Lod) -> Result<Arc<GpuMesh>, RenderError> {
        self.cached(MeshKey::Elements(primitive, lod), |this| {
            this.upload_batched(model, primitive, this.index_ranges(model, primitive, lod))
        })
    }

    /// All its segments, for drawing as instances.
    pub fn wide_segments(&mut self, model: &Model) -> Result<Arc<GpuMesh>, RenderError> {
        self.cached(MeshKey::WideSegments, |this| {
            this.upload_segments(model, this.index_ranges(model, Primitive::Segment, None), VertexForm::InOrder)
        })
    }

    /// The edges of all its polygons.
    pub fn edges(&mut self, model: &Model, lod: Lod, form: VertexForm) -> Result<Arc<GpuMesh>, RenderError> {
        self.cached(MeshKey::Edges(lod, form), |this| {
            this.upload_edges(model, &polygon_edges(model, lod, |_| true), form)
        })
    }

    /// The triangles that enclose space, wound consistently.
    pub fn solids(&mut self, model: &Model, solids: &Arc<Solids>, lod: Lod) -> Result<Arc<GpuMesh>, RenderError> {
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
        if form == VertexForm::InOrder && index_count >= FEWEST_INDICES_TO_RELEASE_FOR {
            // Reading and choosing leave large holes, and drawing is when memory peaks.
            release_freed_memory();
        }
        self.uploader.upload(&model.mesh, Primitive::Triangle, &ranges, form).map(Arc::new)
    }

    pub fn upload_in_order(
        &mut self,
        model: &Model,
        primitive: Primitive,
        ranges: &[IndexRange<'_>],
    ) -> Result<Arc<GpuMesh>, RenderError> {
        let form = if primitive == Primitive::Point { VertexForm::InOrder } else { VertexForm::Indexed };
        self.uploader.upload(&model.mesh, primitive, ranges, form).map(Arc::new)
    }
}

/// Orders by material, for few draw calls; and within that by position, so that culling leaves few gaps.
fn sort_for_batching(model: &Model, ranges: &mut [IndexRange<'_>]) {
    let spatial_key = |part: u32| {
        if model.parts.len() <= MOST_PARTS_IN_FILE_ORDER {
            return 0;
        }
        let offset = model.parts[part as usize].bounds.centre() - model.bounds.min;
        morton_code(offset / model.bounds.size().max_element())
    };
    ranges.sort_by_cached_key(|range| (range.material, spatial_key(range.part)));
}

/// Interleaves the bits of a position in the unit cube, so that sorting by it keeps neighbours together.
fn morton_code(position: DVec3) -> u32 {
    let cell = (position * 1023.0).as_uvec3().min(UVec3::splat(1023));
    (0..30).map(|bit| (cell[bit % 3] >> (bit / 3) & 1) << bit).sum()
}

struct AssetMaterials {
    source: Weak<Asset>,
    /// Those that `materials` were made with.
    overrides: MaterialOverrides,
    materials: Arc<GpuMaterials>,
}

/// Keeps each model, and each asset's materials, on the GPU for as long as a scene holds them.
#[derive(Default)]
pub struct ModelCache {
    /// By the undeformed model's address, which its weak reference keeps from being used again.
    models: HashMap<usize, GpuModel>,
    /// Likewise by the asset's address.
    materials: HashMap<usize, AssetMaterials>,
}

impl ModelCache {
    pub fn get(
        &mut self,
        gpu: &Gpu,
        layouts: &MeshLayouts,
        instance: &Instance<'_>,
        overrides: &MaterialOverrides,
    ) -> Result<&mut GpuModel, RenderError> {
        let materials = self.materials_of(gpu, layouts, instance.asset, overrides)?;
        let slot = self.models.entry(Arc::as_ptr(instance.model.undeformed()).addr());
        let gpu_model = slot.or_insert_with(|| GpuModel::new(gpu, &instance.model, &materials));
        gpu_model.set_materials(&materials);
        gpu_model.set_pose(&instance.model)?;
        Ok(gpu_model)
    }

    pub fn materials_of(
        &mut self,
        gpu: &Gpu,
        layouts: &MeshLayouts,
        asset: &Arc<Asset>,
        overrides: &MaterialOverrides,
    ) -> Result<Arc<GpuMaterials>, RenderError> {
        let address = Arc::as_ptr(asset).addr();
        if let Some(known) = self.materials.get(&address)
            && known.overrides == *overrides
        {
            return Ok(Arc::clone(&known.materials));
        }
        gpu.note_preparation();
        let materials = Arc::new(GpuMaterials::new(gpu, layouts, asset, overrides)?);
        let source = Arc::downgrade(asset);
        let entry = AssetMaterials { source, overrides: overrides.clone(), materials: Arc::clone(&materials) };
        self.materials.insert(address, entry);
        Ok(materials)
    }

    pub fn free_unused(&mut self) {
        self.models.retain(|_, model| model.source.strong_count() > 0);
        self.materials.retain(|_, materials| materials.source.strong_count() > 0);
    }

    /// For each model, how many meshes it keeps.
    #[cfg(test)]
    pub fn mesh_counts(&self) -> Vec<usize> {
        self.models.values().map(|model| model.meshes.len()).collect()
    }
}
