//! Each glTF mesh to one mesh, whose parts are its primitives.

use std::collections::HashMap;
use std::ops::Range;

use gltf::json::{self, mesh::Semantic};
use rayon::prelude::*;

use super::faults::Faults;
use super::materials::table_index;
use super::names::tidy_name;
use super::primitive::{IndexList, VertexKey, VertexSource, accessor_of};
use super::selection::{NO_VERTEX, Selection, renumber};
use super::vertices::Vertices;
use super::views::Views;
use crate::geometry::{CheckedMesh, FLAT, Mesh, MeshBuilder, Primitive, separate_faces};
use crate::load::WarningKind;
use crate::scene::animation::Deformation;
use crate::scene::{Part, Run};
use crate::viewing::Bounds;

/// A mesh that waits only for the materials.
pub struct ReadMesh {
    pub name: String,
    pub mesh: Mesh,
    pub runs: Vec<Run>,
    pub parts: Vec<Part>,
    /// A primitive with nothing to draw makes no part.
    pub primitive_of_part: Vec<usize>,
    pub deformation: Deformation,
}

/// Primitives of one mesh that have the same vertices, which are then read once.
struct Group<'a> {
    source: VertexSource<'a>,
    /// Each with its number in the mesh.
    lists: Vec<(usize, IndexList)>,
}

/// Where a primitive's elements lie in the mesh, before any is dropped.
struct Span {
    number: usize,
    kind: Primitive,
    elements: Range<usize>,
}

impl Span {
    fn kept_elements(&self, mesh: &CheckedMesh) -> Range<usize> {
        mesh.kept_count(self.kind, self.elements.start)..mesh.kept_count(self.kind, self.elements.end)
    }
}

/// One for each of the file's meshes; `None` where it has nothing to draw.
pub fn read_meshes(views: &Views<'_>, faults: &mut Faults) -> Vec<Option<ReadMesh>> {
    let meshes = &views.document.meshes;
    let mut position_uses = HashMap::new();
    for primitive in meshes.iter().flat_map(|(_, mesh)| &mesh.primitives) {
        *position_uses.entry(accessor_of(primitive, Semantic::Positions)).or_default() += 1;
    }
    let read = |index: usize| {
        let Ok(written) = meshes.get(index) else { return (None, Faults::default()) };
        let mut reader = MeshReader { index, written, views, position_uses: &position_uses, faults: Faults::default() };
        (reader.read(), reader.faults)
    };
    let (read, own_faults): (Vec<_>, Vec<_>) = (0..meshes.count()).into_par_iter().map(read).unzip();
    for own in own_faults {
        faults.append(own);
    }
    read
}

struct MeshReader<'a> {
    index: usize,
    written: &'a json::Mesh,
    views: &'a Views<'a>,
    /// How many primitives of the file have each accessor as their POSITION.
    position_uses: &'a HashMap<Option<usize>, usize>,
    faults: Faults,
}

impl<'a> MeshReader<'a> {
    fn read(&mut self) -> Option<ReadMesh> {
        let mut vertices = Vertices::default();
        let mut lists = Vec::new();
        for mut group in self.read_groups() {
            match self.append_vertices(&mut group, &mut vertices) {
                Ok(()) => lists.append(&mut group.lists),
                Err(cause) => self.faults.add(&group.source.place, format!("{cause}; it is left out")),
            }
        }
        lists.sort_by_key(|&(number, _)| number);

        let (mut builder, mut deformation) = match vertices.finish(self.views.budget) {
            Ok(finished) => finished,
            Err(cause) => {
                self.faults.add(format!("meshes[{}]", self.index), format!("{cause}; it is left out"));
                return None;
            }
        };
        // The specification asks for flat normals where there are none.
        builder.smoothing_groups = vec![(0, FLAT)];
        let spans: Vec<Span> =
            lists.into_iter().map(|(number, list)| append_list(&mut builder, number, list)).collect();
        let checked = self.check(builder, &spans);
        if checked.is_empty() {
            return None;
        }
        let name = self.name();
        let (runs, parts) = self.runs_and_parts(&checked, &spans, &name);
        let drawn = spans.iter().filter(|span| !span.kept_elements(&checked).is_empty());
        let primitive_of_part = drawn.map(|span| span.number).collect();
        if !deformation.targets.is_empty() || !deformation.influences.is_empty() {
            deformation.flat_faces = self.faces_without_normals(&checked, &spans);
        }
        let mut mesh = checked.build().mesh;
        mesh.has_fine_normals = true;
        separate_faces(&mut mesh, &deformation.flat_faces);
        Some(ReadMesh { name, mesh, runs, parts, primitive_of_part, deformation })
    }

    fn faces_without_normals(&self, mesh: &CheckedMesh, spans: &[Span]) -> Vec<Range<usize>> {
        let lacks_normals =
            |span: &&Span| accessor_of(&self.written.primitives[span.number], Semantic::Normals).is_none();
        let triangles = spans.iter().filter(|span| span.kind == Primitive::Triangle);
        triangles.filter(lacks_normals).map(|span| span.kept_elements(mesh)).collect()
    }

    fn name(&self) -> String {
        let name = tidy_name(self.written.name.as_deref().unwrap_or_default());
        if name.is_empty() { format!("mesh {}", self.index) } else { name }
    }

    fn place(&self, primitive: usize) -> String {
        format!("meshes[{}].primitives[{primitive}]", self.index)
    }

    fn read_groups(&mut self) -> Vec<Group<'a>> {
        let mut groups: Vec<Group<'a>> = Vec::new();
        let mut group_by_key: HashMap<VertexKey, usize> = HashMap::new();
        for (number, written) in self.written.primitives.iter().enumerate() {
            let source = VertexSource::open(written, self.place(number), self.views);
            match source.and_then(|source| Ok((source.read_indices(&mut self.faults)?, source))) {
                Ok((list, source)) => {
                    let next = groups.len();
                    let group = source.key().map_or(next, |key| *group_by_key.entry(key).or_insert(next));
                    if group == next {
                        groups.push(Group { source, lists: Vec::new() });
                    }
                    groups[group].lists.push((number, list));
                }
                Err(cause) => self.faults.add(self.place(number), format!("{cause}; it is left out")),
            }
        }
        groups
    }

    /// Afterwards the group's indices go by the mesh's vertices.
    fn append_vertices(&mut self, group: &mut Group<'_>, vertices: &mut Vertices) -> Result<(), String> {
        let vertex_count = group.lists[0].1.vertex_count;
        let uses = self.position_uses[&accessor_of(group.source.written, Semantic::Positions)];
        let mut lists: Vec<&mut [u32]> = group.lists.iter_mut().map(|(_, list)| list.indices.as_mut_slice()).collect();
        // An accessor that serves other groups too may hold the whole file's vertices.
        let selection =
            if uses > lists.len() { Selection::of_used(&mut lists) } else { Selection::First(vertex_count) };
        let start = vertices.append(&group.source, &selection, self.views, &mut self.faults)?;
        if start > 0 {
            renumber(&mut lists, |index| start + index);
        }
        Ok(())
    }

    fn check(&mut self, builder: MeshBuilder, spans: &[Span]) -> CheckedMesh {
        let mut first_broken = None;
        // Indices that are out of range have had their warning.
        let checked = builder.check(|bad| {
            if bad.index != NO_VERTEX && first_broken.is_none() {
                first_broken = spans.iter().find(|span| span.kind == bad.primitive && bad.element < span.elements.end);
            }
        });
        if let Some(span) = first_broken {
            let message = format!("{}: a position is not finite; what uses it is left out", self.place(span.number));
            self.faults.add_of_kind(WarningKind::NonFinitePosition, message);
        }
        checked
    }

    fn runs_and_parts(&mut self, mesh: &CheckedMesh, spans: &[Span], name: &str) -> (Vec<Run>, Vec<Part>) {
        let mut runs = Vec::new();
        let mut parts = Vec::new();
        for span in spans {
            let elements = span.kept_elements(mesh);
            if elements.is_empty() {
                continue;
            }
            let written = &self.written.primitives[span.number];
            let has_uvs = span.kind == Primitive::Triangle
                && accessor_of(written, Semantic::TexCoords(0)).is_some()
                && mesh.has_uvs(elements.start..elements.start + 1);
            let material = self.material_of(span.number);
            runs.push(Run { primitive: span.kind, elements, part: parts.len() as u32, material, has_uvs });

            let mut part = Part { name: name.to_owned(), object: None, bounds: Bounds::EMPTY, triangles: 0 };
            if self.written.primitives.len() > 1 {
                part.name = format!("primitive {}", span.number);
                part.object = Some(name.to_owned());
            }
            parts.push(part);
        }
        runs.sort_by_key(|run| run.primitive as usize);
        (runs, parts)
    }

    /// In the table of materials, where the default one comes first.
    fn material_of(&mut self, primitive: usize) -> u32 {
        let Some(index) = self.written.primitives[primitive].material else { return 0 };
        table_index(&self.views.document.root, index.value()).unwrap_or_else(|cause| {
            self.faults.add(self.place(primitive), format!("{cause}; the default material is used"));
            0
        })
    }
}

fn append_list(builder: &mut MeshBuilder, number: usize, list: IndexList) -> Span {
    let IndexList { kind, indices, .. } = list;
    let all = match kind {
        Primitive::Triangle => &mut builder.faces.corners,
        Primitive::Segment => &mut builder.segments,
        Primitive::Point => &mut builder.points,
    };
    let start = all.len() / kind.corners();
    if all.is_empty() {
        *all = indices;
    } else {
        all.extend(indices);
    }
    Span { number, kind, elements: start..all.len() / kind.corners() }
}
