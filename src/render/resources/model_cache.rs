//! The models and materials that are on the GPU.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};

use super::{GpuMaterials, GpuModel, MeshLayouts};
use crate::render::gpu::{Gpu, RenderError};
use crate::scene::{Asset, Instance, MaterialOverrides, Model};

struct AssetMaterials {
    source: Weak<Asset>,
    /// Those that `materials` were made with.
    overrides: MaterialOverrides,
    materials: Arc<GpuMaterials>,
}

/// A model on the GPU, which the batches that draw it share. The lock only keeps a `Renderer` `Sync`.
#[derive(Clone)]
pub struct SharedModel(Arc<Mutex<GpuModel>>);

impl SharedModel {
    pub fn lock(&self) -> MutexGuard<'_, GpuModel> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// The poses of one model, the newest last. Each weak reference keeps its address from being used again.
type Poses = Vec<(Weak<Model>, SharedModel)>;

/// Keeps each pose of a model, and each asset's materials, on the GPU for as long as a scene holds them.
#[derive(Default)]
pub struct ModelCache {
    /// By the address of the undeformed model.
    models: HashMap<usize, (Weak<Model>, Poses)>,
    /// By the address of the asset.
    materials: HashMap<usize, AssetMaterials>,
}

impl ModelCache {
    pub fn get(
        &mut self,
        gpu: &Gpu,
        layouts: &MeshLayouts,
        instance: &Instance,
        overrides: &MaterialOverrides,
    ) -> Result<SharedModel, RenderError> {
        let model = &instance.model;
        let materials = self.materials_of(gpu, layouts, &instance.asset, overrides)?;
        let entry = self.models.entry(Arc::as_ptr(model.undeformed()).addr());
        let (_, poses) = entry.or_insert_with(|| (Arc::downgrade(model.undeformed()), Vec::new()));
        if let Some((_, known)) = poses.iter().find(|(pose, _)| pose.as_ptr() == Arc::as_ptr(model)) {
            known.lock().set_materials(&materials);
            return Ok(known.clone());
        }
        let mut gpu_model = GpuModel::new(gpu, model, &materials);
        // The undeformed model's indices may be those of a pack, which count other meshes' vertices too.
        if let Some((_, other)) = poses.iter().rfind(|(pose, _)| pose.as_ptr() != Arc::as_ptr(model.undeformed())) {
            gpu_model.reuse_indices(model, &other.lock())?;
        }
        let shared = SharedModel(Arc::new(Mutex::new(gpu_model)));
        poses.push((Arc::downgrade(model), shared.clone()));
        Ok(shared)
    }

    pub fn materials_of(
        &mut self,
        gpu: &Gpu,
        layouts: &MeshLayouts,
        asset: &Arc<Asset>,
        overrides: &MaterialOverrides,
    ) -> Result<Arc<GpuMaterials>, RenderError> {
        let address = Arc::as_ptr(asset).addr();
        let overrides = overrides.for_asset(asset);
        let views = match self.materials.get(&address) {
            Some(known) if known.overrides == overrides => return Ok(Arc::clone(&known.materials)),
            // Only animated colours have changed.
            Some(known) if known.overrides.at_rest() == overrides.at_rest() => known.materials.views.clone(),
            _ => {
                gpu.note_preparation();
                HashMap::new()
            }
        };
        let materials = Arc::new(GpuMaterials::new(gpu, layouts, asset, &overrides, views)?);
        let entry = AssetMaterials { source: Arc::downgrade(asset), overrides, materials: Arc::clone(&materials) };
        self.materials.insert(address, entry);
        Ok(materials)
    }

    pub fn free_unused(&mut self) {
        self.models.retain(|_, (_, poses)| {
            poses.retain(|(pose, _)| pose.strong_count() > 0);
            !poses.is_empty()
        });
        self.materials.retain(|_, materials| materials.source.strong_count() > 0);
    }

    /// For each pose of each model, how many meshes it keeps.
    #[cfg(test)]
    pub fn mesh_counts(&self) -> Vec<usize> {
        self.models.values().flat_map(|(_, poses)| poses).map(|(_, model)| model.lock().mesh_count()).collect()
    }
}
