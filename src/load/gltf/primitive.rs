//! One primitive's indices, and the way to its attributes.

use gltf::json::accessor::Type;
use gltf::json::mesh::{self, Semantic};
use gltf::json::validation::Checked;
use rayon::prelude::*;

use super::draco::DracoMesh;
use super::elements::Elements;
use super::faults::Faults;
use super::selection::NO_VERTEX;
use super::views::Views;
use super::{accessor, extensions, modes};
use crate::geometry::Primitive;
use crate::load::WarningKind;

/// How many indices one thread takes at a time.
const BLOCK: usize = 1 << 18;

/// Where a primitive's vertices come from.
pub struct VertexSource<'a> {
    /// Names the primitive in warnings.
    pub place: String,
    pub written: &'a mesh::Primitive,
    views: &'a Views<'a>,
    draco: Option<DracoMesh>,
}

/// What a primitive draws.
pub struct IndexList {
    pub kind: Primitive,
    /// The corners of each element, with `NO_VERTEX` for one that does not exist.
    pub indices: Vec<u32>,
    /// How many vertices there are to choose from.
    pub vertex_count: usize,
}

/// Equal for primitives that have the same vertices.
#[derive(PartialEq, Eq, Hash)]
pub struct VertexKey {
    attributes: Vec<(Semantic, usize)>,
    targets: Vec<[Option<usize>; 2]>,
    /// The plain material needs vertex colours in another form.
    has_material: bool,
}

impl<'a> VertexSource<'a> {
    pub fn open(written: &'a mesh::Primitive, place: String, views: &'a Views<'a>) -> Result<Self, String> {
        let compression = written.extensions.as_ref().and_then(|own| own.others.get(extensions::DRACO));
        let draco = compression.map(|compression| DracoMesh::decode(views, compression)).transpose()?;
        Ok(Self { place, written, views, draco })
    }

    /// `None` for Draco data, whose vertices are its own.
    pub fn key(&self) -> Option<VertexKey> {
        if self.draco.is_some() {
            return None;
        }
        let mut key = VertexKey { attributes: Vec::new(), targets: Vec::new(), has_material: self.has_material() };
        for (semantic, index) in &self.written.attributes {
            if let Checked::Valid(semantic) = semantic {
                key.attributes.push((semantic.clone(), index.value()));
            }
        }
        for target in self.written.targets.iter().flatten() {
            key.targets.push([target.positions, target.normals].map(|index| index.map(|index| index.value())));
        }
        Some(key)
    }

    pub fn has_material(&self) -> bool {
        self.written.material.is_some_and(|index| index.value() < self.views.document.root.materials.len())
    }

    pub fn has(&self, semantic: Semantic) -> bool {
        accessor_of(self.written, semantic).is_some()
    }

    pub fn attribute(&self, semantic: Semantic, shapes: &[Type], faults: &mut Faults) -> Result<Elements<'a>, String> {
        let name = semantic.to_string();
        let index = accessor_of(self.written, semantic).ok_or_else(|| format!("it has no {name}"))?;
        match &self.draco {
            Some(draco) if draco.has_attribute(&name) => {
                draco.attribute(&name, accessor::layout(self.views, index, shapes)?, self.views.budget)
            }
            _ => accessor::open(self.views, index, shapes, faults),
        }
    }

    pub fn read_indices(&self, faults: &mut Faults) -> Result<IndexList, String> {
        let Checked::Valid(mut mode) = self.written.mode else { return Err("its mode is unknown".to_owned()) };
        let budget = self.views.budget;
        let positions = self.attribute(Semantic::Positions, &[Type::Vec3], faults)?;
        if positions.bytes.is_empty() && positions.sparse.is_none() && self.written.targets.is_none() {
            return Err("its POSITION has no data".to_owned());
        }
        let vertex_count = positions.count;
        let mut indices = if let Some(draco) = &self.draco {
            // Draco gives separate triangles, even for a strip.
            mode = mesh::Mode::Triangles;
            draco.indices()
        } else if let Some(index) = self.written.indices {
            accessor::open(self.views, index.value(), &[Type::Scalar], faults)?.read_indices(budget)?
        } else {
            budget.spend_on::<u32>(vertex_count)?;
            (0..vertex_count as u32).collect()
        };
        self.mark_missing_vertices(&mut indices, vertex_count, faults);

        let kind = modes::primitive_of(mode);
        let spare = indices.len() % kind.corners();
        if modes::growth(mode) == 1 && spare > 0 {
            faults.add(&self.place, format!("the last {spare} of its {} indices make nothing whole", indices.len()));
        }
        budget.spend_on::<u32>(indices.len() * (modes::growth(mode) - 1))?;
        Ok(IndexList { kind, indices: modes::to_list(mode, indices), vertex_count })
    }

    fn mark_missing_vertices(&self, indices: &mut [u32], vertex_count: usize, faults: &mut Faults) {
        let is_missing = |index: u32| index as usize >= vertex_count;
        let first_in = |block: &[u32]| block.iter().copied().find(|&index| is_missing(index));
        let Some(first) = indices.par_chunks(BLOCK).find_map_first(first_in) else { return };
        for index in indices.iter_mut().filter(|index| is_missing(**index)) {
            *index = NO_VERTEX;
        }
        let cause = format!("vertex {first} does not exist, since there are {vertex_count}");
        faults.add_of_kind(WarningKind::FaceIndex, format!("{}: {cause}; what uses it is left out", self.place));
    }
}

pub fn accessor_of(primitive: &mesh::Primitive, semantic: Semantic) -> Option<usize> {
    primitive.attributes.get(&Checked::Valid(semantic)).map(|index| index.value())
}
