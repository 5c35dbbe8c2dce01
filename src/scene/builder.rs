//! From a checked mesh to a [`Model`]: sorting its elements into parts and materials.

use std::collections::HashMap;
use std::ops::Range;
use std::path::PathBuf;

use super::{MaterialEntry, Model, Part, Run};
use crate::geometry::{CheckedMesh, ElementCounts, Primitive};
use crate::viewing::Bounds;

pub struct ModelBuilder {
    mesh: CheckedMesh,
    /// Those of faces, of segments and of points.
    runs: [Vec<Run>; 3],
    parts: Vec<Part>,
    part_by_full_name: HashMap<String, u32>,
    /// The part that new elements join. It is only listed once it has some.
    current_part: Part,
    current_part_index: Option<u32>,
    current_material: u32,
}

/// What the elements ask of a material, so that a reader loads only the textures that can show.
#[derive(Clone, Copy, Debug, Default)]
pub struct MaterialUsage {
    pub is_used: bool,
    pub has_uvs: bool,
}

pub struct MaterialTable {
    /// As in [`Model::materials`].
    pub materials: Vec<MaterialEntry>,
    /// The index in `materials` for each number that was given to [`ModelBuilder::set_material`].
    pub indices: Vec<u32>,
    /// As in [`Model::files`].
    pub files: Vec<PathBuf>,
}

pub struct BuiltModel {
    pub model: Model,
    /// The faces that cross themselves, numbered as written.
    pub crossing_faces: Vec<usize>,
}

impl ModelBuilder {
    /// Elements begin in the part "default", with material 0.
    pub fn new(mesh: CheckedMesh) -> Self {
        Self {
            mesh,
            runs: Default::default(),
            parts: Vec::new(),
            part_by_full_name: HashMap::new(),
            current_part: empty_part(String::new(), None),
            current_part_index: None,
            current_material: 0,
        }
    }

    /// A name that comes again continues the same part. An empty name is "default".
    pub fn set_part(&mut self, name: String, object: Option<String>) {
        self.current_part = empty_part(name, object);
        self.current_part_index = None;
    }

    pub fn set_material(&mut self, material: u32) {
        self.current_material = material;
    }

    /// Gives the current part and material to the elements before `end`, numbered as written, that have none yet.
    pub fn assign_up_to(&mut self, end: ElementCounts) {
        for primitive in Primitive::ALL {
            let start = self.runs[primitive as usize].last().map_or(0, |run| run.elements.end);
            let end = self.mesh.kept_count(primitive, end[primitive as usize]);
            if start >= end {
                continue;
            }
            let mut next = start;
            while next < end {
                let has_uvs = primitive == Primitive::Triangle && self.mesh.has_uvs(next..next + 1);
                let alike_end = match primitive {
                    Primitive::Triangle => self.mesh.first_face_unlike(next..end, has_uvs),
                    Primitive::Segment | Primitive::Point => end,
                };
                self.add_run(primitive, next..alike_end, has_uvs);
                next = alike_end;
            }
        }
    }

    /// Continues the last run if it can.
    fn add_run(&mut self, primitive: Primitive, elements: Range<usize>, has_uvs: bool) {
        let part = self.list_current_part();
        let material = self.current_material;
        let runs = &mut self.runs[primitive as usize];
        match runs.last_mut() {
            Some(run) if run.part == part && run.material == material && run.has_uvs == has_uvs => {
                run.elements.end = elements.end;
            }
            _ => runs.push(Run { primitive, elements, part, material, has_uvs }),
        }
    }

    pub fn assign_rest(&mut self) {
        self.assign_up_to(self.mesh.written_counts());
    }

    fn list_current_part(&mut self) -> u32 {
        if let Some(index) = self.current_part_index {
            return index;
        }
        let next_index = self.parts.len() as u32;
        let index = *self.part_by_full_name.entry(self.current_part.full_name()).or_insert(next_index);
        if index == next_index {
            self.parts.push(self.current_part.clone());
        }
        self.current_part_index = Some(index);
        index
    }

    /// By the elements assigned so far, for each material number below `count`.
    pub fn material_usage(&self, count: usize) -> Vec<MaterialUsage> {
        let mut usages = vec![MaterialUsage::default(); count];
        for run in self.runs.iter().flatten() {
            let usage = &mut usages[run.material as usize];
            usage.is_used = true;
            usage.has_uvs |= run.has_uvs;
        }
        usages
    }

    /// Builds the mesh while `load_materials` runs, since either can take seconds.
    pub fn build(mut self, load_materials: impl FnOnce() -> MaterialTable + Send) -> BuiltModel {
        self.assign_rest();
        let (built, table) = rayon::join(|| self.mesh.build(), load_materials);
        let mut runs: Vec<Run> = self.runs.into_iter().flatten().collect();
        for run in &mut runs {
            run.material = table.indices[run.material as usize];
        }
        let mut model = Model::new(built.mesh, runs, self.parts, table.materials);
        model.files = table.files;
        BuiltModel { model, crossing_faces: built.crossing_faces }
    }
}

fn empty_part(name: String, object: Option<String>) -> Part {
    let name = if name.is_empty() { "default".to_owned() } else { name };
    Part { name, object, bounds: Bounds::EMPTY, triangles: 0 }
}
