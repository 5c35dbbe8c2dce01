//! The models and materials that are on the GPU.

use std::collections::HashMap;
use std::sync::{Arc, Weak};

use super::{GpuMaterials, GpuModel, MeshLayouts};
use crate::render::gpu::{Gpu, RenderError};
use crate::scene::{Asset, Instance, MaterialOverrides};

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
        instance: &Instance,
        overrides: &MaterialOverrides,
    ) -> Result<&mut GpuModel, RenderError> {
        let materials = self.materials_of(gpu, layouts, &instance.asset, overrides)?;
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
        self.models.retain(|_, model| model.is_in_use());
        self.materials.retain(|_, materials| materials.source.strong_count() > 0);
    }

    /// For each model, how many meshes it keeps.
    #[cfg(test)]
    pub fn mesh_counts(&self) -> Vec<usize> {
        self.models.values().map(GpuModel::mesh_count).collect()
    }
}
