//! A mesh with its parts and materials, and what is worked out from them on demand.

use std::collections::{HashMap, HashSet};
use std::ops::Range;
use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use glam::{Affine2, DVec3};
use rayon::prelude::*;

use super::hierarchies::Hierarchies;
use super::recent::Recent;
use super::tangents::{add_tangents, tangent_map};
use super::uv_bounds::UvBounds;
use super::{Material, MaterialEntry, TextureSlot};
use crate::geometry::{
    Bvh, Hierarchy, Mesh, Occluder, Primitive, RunMap, Sheet, Solids, Strays, Topology, doubled_triangles,
    find_occluders, largest_sheets, tight_hull_of_vertices,
};
use crate::settings::AlphaMode;
use crate::viewing::Bounds;

/// How many indices one thread takes at a time when it finds bounds.
pub(super) const BOUNDS_BLOCK: usize = 1 << 16;
const MOST_TRIANGLES_WITH_SHEETS: usize = 1 << 15;

/// What lies under one `o` and `g`. A name that comes again continues the same part.
#[derive(Clone, Debug, PartialEq)]
pub struct Part {
    pub name: String,
    /// The object that holds this group, where the file names both.
    pub object: Option<String>,
    pub bounds: Bounds,
    pub triangles: usize,
}

impl Part {
    pub fn full_name(&self) -> String {
        self.object.as_ref().map_or_else(|| self.name.clone(), |object| format!("{object}/{}", self.name))
    }
}

/// Consecutive faces, segments or points with one part and one material, which all have UVs or all lack them.
#[derive(Clone, Debug, PartialEq)]
pub struct Run {
    pub primitive: Primitive,
    /// For triangles these are faces, not the triangles cut from them.
    pub elements: Range<usize>,
    pub part: u32,
    pub material: u32,
    pub has_uvs: bool,
}

impl Run {
    /// Equal for runs that are drawn alike.
    pub fn batch_key(&self) -> [u32; 3] {
        [self.part, self.material, self.has_uvs.into()]
    }
}

#[derive(Debug)]
pub struct Model {
    pub mesh: Mesh,
    /// Triangles, then segments, then points; each in file order.
    pub runs: Vec<Run>,
    pub parts: Vec<Part>,
    /// The first has no name, and serves elements that ask for none. The models of one file share the table.
    pub materials: Arc<[MaterialEntry]>,
    /// How its format lays UVs on an image, for a texture that no material places.
    pub image_from_uv: Affine2,
    /// Of the vertices that are drawn.
    pub bounds: Bounds,
    /// Every file that was read, or was looked for in vain.
    pub files: Vec<PathBuf>,
    /// The model of which this is one pose. It has the same faces, and works out all that depends on them alone.
    undeformed: Option<Arc<Self>>,
    strays: Option<Strays>,
    /// By the parts that are hidden, and the box that the vertices lie within.
    tight_hulls: Recent<(Vec<bool>, Bounds), [DVec3], 4>,
    occluders: OnceLock<Vec<Occluder>>,
    sheets: OnceLock<Vec<Vec<Sheet>>>,
    /// By primitive.
    bvhs: [OnceLock<Bvh>; 3],
    topology: OnceLock<Topology>,
    hierarchies: Hierarchies,
    doubled: OnceLock<HashSet<[u32; 3]>>,
    /// By the parts that are hidden.
    solids: Recent<Vec<bool>, Solids, 4>,
}

impl Model {
    /// Fills in each part's bounds and count.
    pub fn new(mesh: Mesh, runs: Vec<Run>, parts: Vec<Part>, materials: impl Into<Arc<[MaterialEntry]>>) -> Self {
        let mut model = Self::measured(mesh, runs, parts, materials.into());
        model.strays = Strays::of(&model.mesh, &model.bounds);
        model.complete_tangents();
        model
    }

    fn complete_tangents(&mut self) {
        for run in self.runs.iter().filter(|run| run.has_uvs && run.primitive == Primitive::Triangle) {
            let entry = self.materials.get(run.material as usize);
            if let Some(map) = entry.and_then(|entry| tangent_map(&entry.material)) {
                let indices = self.indices(run).to_vec();
                add_tangents(&mut self.mesh, &indices, map);
            }
        }
    }

    /// `rest` with a mesh whose vertices have moved. It is made for every frame, so no strays are looked for.
    pub(super) fn deformed(rest: &Arc<Self>, mesh: Mesh) -> Self {
        let mut model = Self::measured(mesh, rest.runs.clone(), rest.unmeasured_parts(), Arc::clone(&rest.materials));
        model.image_from_uv = rest.image_from_uv;
        model.undeformed = Some(Arc::clone(rest));
        model
    }

    /// A copy whose runs have other materials.
    pub(super) fn with_runs(&self, runs: Vec<Run>) -> Self {
        let model = Self::new(self.mesh.clone(), runs, self.unmeasured_parts(), Arc::clone(&self.materials));
        Self { image_from_uv: self.image_from_uv, ..model }
    }

    fn unmeasured_parts(&self) -> Vec<Part> {
        self.parts.iter().map(|part| Part { bounds: Bounds::EMPTY, triangles: 0, ..part.clone() }).collect()
    }

    fn measured(mesh: Mesh, runs: Vec<Run>, parts: Vec<Part>, materials: Arc<[MaterialEntry]>) -> Self {
        let mut model = Self {
            mesh,
            runs,
            parts,
            materials,
            image_from_uv: Affine2::IDENTITY,
            bounds: Bounds::EMPTY,
            files: Vec::new(),
            undeformed: None,
            strays: None,
            tight_hulls: Recent::default(),
            occluders: OnceLock::new(),
            sheets: OnceLock::new(),
            bvhs: Default::default(),
            topology: OnceLock::new(),
            hierarchies: Hierarchies::default(),
            doubled: OnceLock::new(),
            solids: Recent::default(),
        };
        let run_bounds: Vec<Bounds> = model.runs.par_iter().map(|run| model.bounds_of(run)).collect();
        for (run, bounds) in model.runs.iter().zip(run_bounds) {
            let triangles = model.triangle_count(run);
            let part = &mut model.parts[run.part as usize];
            part.bounds = part.bounds.union(bounds);
            part.triangles += triangles;
            model.bounds = model.bounds.union(bounds);
        }
        model
    }

    /// The same for every pose of a model, and so the one to remember things by.
    pub fn undeformed(self: &Arc<Self>) -> &Arc<Self> {
        self.undeformed.as_ref().unwrap_or(self)
    }

    pub fn is_deformed(&self) -> bool {
        self.undeformed.is_some()
    }

    /// The few elements that lie far from the rest, if there are any.
    pub fn strays(&self) -> Option<&Strays> {
        self.strays.as_ref()
    }

    /// The bounds without the strays: the scale at which the model is seen.
    pub fn bulk(&self) -> Bounds {
        self.strays.as_ref().map_or(self.bounds, |strays| strays.bulk)
    }

    /// Leaves all that lies outside a box out of the bulk.
    pub(super) fn narrow_bulk(&mut self, bulk: Bounds) {
        self.strays = Some(Strays::with_fringe(self.strays.take(), bulk));
    }

    /// Points whose convex hull closely holds the vertices that are shown and lie `within` a box. Built on first use.
    pub(super) fn tight_hull(&self, hidden_parts: &[bool], within: Bounds) -> Arc<[DVec3]> {
        let shown = self.runs.iter().filter(|run| hidden_parts.get(run.part as usize) != Some(&true));
        let indices = shown.map(|run| self.indices(run));
        self.tight_hulls.get((hidden_parts.to_vec(), within), || tight_hull_of_vertices(&self.mesh, indices, &within))
    }

    fn bounds_of(&self, run: &Run) -> Bounds {
        let blocks = self.indices(run).par_chunks(BOUNDS_BLOCK);
        blocks.map(|block| self.mesh.bounds_of(block)).reduce(|| Bounds::EMPTY, Bounds::union)
    }

    /// Where a run lies among the mesh's indices for its kind of primitive.
    pub fn index_range(&self, run: &Run) -> Range<usize> {
        let first_index = |element: usize| match run.primitive {
            Primitive::Triangle => self.mesh.faces.first_triangle(element) * 3,
            other => element * other.corners(),
        };
        first_index(run.elements.start)..first_index(run.elements.end)
    }

    pub fn indices(&self, run: &Run) -> &[u32] {
        &self.mesh.indices(run.primitive)[self.index_range(run)]
    }

    pub fn triangle_count(&self, run: &Run) -> usize {
        if run.primitive == Primitive::Triangle { self.indices(run).len() / 3 } else { 0 }
    }

    pub fn runs_of(&self, primitive: Primitive) -> &[Run] {
        let before = |kind: usize| self.runs.partition_point(|run| (run.primitive as usize) < kind);
        &self.runs[before(primitive as usize)..before(primitive as usize + 1)]
    }

    pub fn run_of_face(&self, face: usize) -> &Run {
        self.run_of(Primitive::Triangle, face)
    }

    /// `element` is a face, a segment or a point.
    pub fn run_of(&self, primitive: Primitive, element: usize) -> &Run {
        let runs = self.runs_of(primitive);
        &runs[runs.partition_point(|run| run.elements.end <= element)]
    }

    pub fn material(&self, index: u32) -> &Material {
        &self.materials[index as usize].material
    }

    /// Whether any face has UVs and no colour texture.
    pub fn has_untextured_uvs(&self) -> bool {
        self.runs.iter().any(|run| run.has_uvs && self.material(run.material).map(TextureSlot::BaseColour).is_none())
    }

    /// Grows each material's bounds to hold its faces that have UVs.
    pub fn extend_uv_bounds(&self, by_material: &mut [UvBounds]) {
        for run in self.runs.iter().filter(|run| run.has_uvs) {
            let bounds = &mut by_material[run.material as usize];
            *bounds = bounds.union(UvBounds::around(&self.mesh.uvs, self.indices(run)));
        }
    }

    /// Built on first use.
    pub fn bvh(&self, primitive: Primitive) -> &Bvh {
        get_or_work_out(&self.bvhs[primitive as usize], || Bvh::new(&self.mesh, primitive, &self.bulk()))
    }

    /// The triangles that are likeliest to hide others. The first call decides how many there may be.
    pub fn occluders(&self, most: usize) -> &[Occluder] {
        get_or_work_out::<Vec<_>>(&self.occluders, || find_occluders(&self.mesh, most, self.parts.len() > 1))
    }

    /// For each run of triangles, its largest flat stretches. A scan has none worth looking for. Built on first use.
    pub(super) fn sheets(&self) -> &[Vec<Sheet>] {
        let sheets_of = |run: &Run| {
            let Range { start, end } = self.index_range(run);
            if self.triangle_count(run) > MOST_TRIANGLES_WITH_SHEETS {
                Vec::new()
            } else {
                largest_sheets(&self.mesh, start / 3..end / 3)
            }
        };
        get_or_work_out::<Vec<_>>(&self.sheets, || {
            self.runs_of(Primitive::Triangle).par_iter().map(sheets_of).collect()
        })
    }

    /// The box around each block of its triangles. Built on first use.
    pub fn block_bounds(&self) -> &[Bounds] {
        self.bvh(Primitive::Triangle).blocks()
    }

    /// Slow on first use, when it sorts every edge.
    pub fn topology(&self) -> &Topology {
        self.topology.get_or_init(|| Topology::of(&self.mesh, self.bulk().centre()))
    }

    /// The topology, if it has been worked out already.
    pub fn known_topology(&self) -> Option<&Topology> {
        self.topology.get()
    }

    /// The triangles that lie back to back with another. In a large opaque model it may hold only some of them, which is
    /// enough to tell that there are any.
    pub fn doubled_triangles(&self) -> &HashSet<[u32; 3]> {
        if let Some(rest) = &self.undeformed {
            return rest.doubled_triangles();
        }
        self.doubled.get_or_init(|| {
            let blends = self.runs.iter().any(|run| self.material(run.material).alpha_mode == AlphaMode::Blend);
            doubled_triangles(&self.mesh, self.bulk().radius(), blends)
        })
    }

    /// The faces that still enclose space with these parts hidden.
    pub(super) fn solids(&self, hidden_parts: &[bool]) -> Arc<Solids> {
        if let Some(rest) = &self.undeformed {
            return rest.solids(hidden_parts);
        }
        let runs = self.runs_of(Primitive::Triangle).iter();
        let shown = runs.filter(|run| hidden_parts.get(run.part as usize) != Some(&true));
        self.solids.get(hidden_parts.to_vec(), || Solids::of(&self.mesh, shown.flat_map(|run| run.elements.clone())))
    }

    /// Builds a stand-in for the levels of detail, if they will be long in coming.
    pub fn simplify_roughly(&self) {
        let rest = self.undeformed.as_deref().unwrap_or(self);
        rest.hierarchies.build_rough(&rest.mesh, &rest.bulk(), |primitive| rest.run_map(primitive));
    }

    /// Builds the levels of detail, once. It takes a while, so call it off the thread that draws.
    pub fn simplify(&self) {
        let rest = self.undeformed.as_deref().unwrap_or(self);
        rest.hierarchies.build_full(&rest.mesh, &rest.bulk(), |primitive| rest.run_map(primitive));
    }

    fn run_map(&self, primitive: Primitive) -> RunMap {
        // Runs that are drawn alike need no border kept between them, so the first stands for them all.
        let mut firsts = HashMap::new();
        let mut map = RunMap::default();
        for (number, run) in self.runs_of(primitive).iter().enumerate() {
            let first = *firsts.entry(run.batch_key()).or_insert(number);
            map.push(first, self.index_range(run).len() / primitive.corners());
        }
        map
    }

    /// The best levels of detail that have been built so far.
    pub fn hierarchy(&self) -> Option<&Hierarchy> {
        self.undeformed.as_deref().unwrap_or(self).hierarchies.best()
    }

    /// Its triangles and points, which are what a budget counts.
    pub fn element_count(&self) -> usize {
        self.mesh.count(Primitive::Triangle) + self.mesh.count(Primitive::Point)
    }
}

/// Unlike `get_or_init`, it holds no lock while working. A thread that shares out the work may be handed other work
/// meanwhile, which could wait for that same lock.
fn get_or_work_out<T>(cell: &OnceLock<T>, work_out: impl FnOnce() -> T) -> &T {
    cell.get().unwrap_or_else(|| {
        let value = work_out();
        cell.get_or_init(|| value)
    })
}
