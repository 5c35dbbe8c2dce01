//! Grouping a world's instances into batches, each of which one instanced draw call can serve.

use std::collections::{HashMap, HashSet};
use std::ops::Range;
use std::sync::Arc;

use super::cap_sheet::cap_sheet;
use crate::render::context::{LocalSpace, ViewContext};
use crate::render::gpu::{Gpu, RenderError};
use crate::render::resources::{MeshLayouts, ModelCache, SharedModel, pack_small_meshes};
use crate::scene::{Asset, Instance, MaterialOverrides, Model, Underlay, World};

/// With no more batches than this, they keep the file's order, so the later of two faces in one plane is seen.
const MOST_IN_FILE_ORDER: usize = 256;

/// Equal for instances that differ only in their transforms.
#[derive(PartialEq, Eq, Hash)]
struct BatchKey<'a> {
    model: *const Model,
    hidden_parts: &'a [bool],
    is_mirrored: bool,
    underlays: &'a [Underlay],
}

pub struct Batch {
    pub gpu_model: SharedModel,
    /// The one that the model's vertices are stored in.
    pub vertex_space: LocalSpace,
    /// Of one instance. It is kept here so that finding runs need not reach into the model.
    pub element_count: usize,
    /// Of its instances, in the instance data.
    pub slots: Range<u32>,
}

pub struct Batches {
    world_serial: u64,
    overrides: MaterialOverrides,
    /// In the order in which they are drawn. It never depends on the view, so faces in one plane do not flicker.
    pub list: Vec<Batch>,
    /// For each slot, the index of its instance in `World::instances`.
    pub instance_indices: Vec<usize>,
    /// The sheet that a section's cap is drawn with, if there is a section. Its slot follows those of the world.
    pub cap: Option<Batch>,
}

impl Batches {
    pub fn new(
        gpu: &Gpu,
        layouts: &MeshLayouts,
        models: &mut ModelCache,
        context: &ViewContext<'_>,
    ) -> Result<Self, RenderError> {
        let (world, overrides) = (context.world, context.overrides());
        let mut groups = group_instances(world);
        if groups.len() > MOST_IN_FILE_ORDER {
            sort_by_material(&mut groups, &world.instances);
        }
        let mut batch_of = |instance: &Instance, overrides: &MaterialOverrides, slots: Range<usize>| {
            let gpu_model = models.get(gpu, layouts, instance, overrides)?;
            let vertex_space = gpu_model.lock().uploader.space;
            Ok::<_, RenderError>(Batch {
                gpu_model,
                vertex_space,
                element_count: instance.model.element_count(),
                slots: slots.start as u32..slots.end as u32,
            })
        };
        let mut list = Vec::with_capacity(groups.len());
        let mut instance_indices = Vec::with_capacity(world.instances.len());
        for group in &groups {
            let first_slot = instance_indices.len();
            instance_indices.extend(group);
            list.push(batch_of(&world.instances[group[0]], &overrides, first_slot..instance_indices.len())?);
        }
        let cap_slot = instance_indices.len();
        let sheet = context.picture().section_plane().map(|plane| cap_sheet(plane, &world.bounds));
        let cap =
            sheet.map(|sheet| batch_of(&sheet, &MaterialOverrides::default(), cap_slot..cap_slot + 1)).transpose()?;

        let batches = Self { world_serial: world.serial, overrides, list, instance_indices, cap };
        batches.pack_meshes(gpu, world)?;
        Ok(batches)
    }

    pub fn serve(&self, context: &ViewContext<'_>) -> bool {
        let lacks_cap = context.picture().section_plane().is_some() && self.cap.is_none();
        self.world_serial == context.world.serial && self.overrides == context.overrides() && !lacks_cap
    }

    /// The instance in a slot of the world that these batches are for.
    pub fn instance<'a>(&self, world: &'a World, slot: u32) -> &'a Instance {
        &world.instances[self.instance_indices[slot as usize]]
    }

    fn pack_meshes(&self, gpu: &Gpu, world: &World) -> Result<(), RenderError> {
        let mut seen = HashSet::new();
        let mut locked = Vec::new();
        for batch in &self.list {
            let model = &self.instance(world, batch.slots.start).model;
            if seen.insert(Arc::as_ptr(model)) {
                locked.push((&**model, batch.gpu_model.lock()));
            }
        }
        pack_small_meshes(gpu, locked.iter_mut().map(|(model, gpu_model)| (*model, &mut **gpu_model)).collect())
    }
}

/// The indices of each batch's instances. Batches are in the order of their first instances.
fn group_instances(world: &World) -> Vec<Vec<usize>> {
    let mut group_of_key = HashMap::new();
    let mut groups: Vec<Vec<usize>> = Vec::new();
    for (index, instance) in world.instances.iter().enumerate() {
        let key = BatchKey {
            model: Arc::as_ptr(&instance.model),
            hidden_parts: instance.hidden_parts(),
            is_mirrored: instance.is_mirrored(),
            underlays: world.underlays(instance.id),
        };
        let group = *group_of_key.entry(key).or_insert(groups.len());
        if group == groups.len() {
            groups.push(Vec::new());
        }
        groups[group].push(index);
    }
    groups
}

/// Brings together the batches that need the same pipeline and bind groups. Materials keep the order of their first use.
fn sort_by_material(groups: &mut [Vec<usize>], instances: &[Instance]) {
    let material_of = |group: &[usize]| {
        let Instance { asset, model, .. } = &instances[group[0]];
        (Arc::as_ptr(asset), model.runs.first().map(|run| run.material))
    };
    let mut ranks: HashMap<(*const Asset, Option<u32>), usize> = HashMap::new();
    for (index, group) in groups.iter().enumerate() {
        ranks.entry(material_of(group)).or_insert(index);
    }
    groups.sort_by_cached_key(|group| (ranks[&material_of(group)], instances[group[0]].is_mirrored()));
}
