//! Driving the mesh and model builders, and putting their reports into OBJ's words and lines.

use std::path::Path;

use super::indices::{BEFORE_FIRST, UNREADABLE};
use super::mtl::{MaterialNames, MaterialRequest, MaterialSource, load_materials};
use crate::geometry::{ABSENT, BadIndex, CheckedMesh, IndexKind, MeshBuilder, Primitive};
use crate::load::finder::Finder;
use crate::load::line_map::LineMap;
use crate::load::loaded::LoadedModel;
use crate::load::warning::Warnings;
use crate::load::{LoadError, WarningKind, assembly, names};
use crate::scene::ModelBuilder;

pub struct Assembler<'a> {
    path: &'a Path,
    /// Indexed by primitive.
    element_lines: [LineMap; 3],
    warnings: Warnings,
}

impl<'a> Assembler<'a> {
    pub fn new(path: &'a Path, element_lines: [LineMap; 3], warnings: Warnings) -> Self {
        Self { path, element_lines, warnings }
    }

    pub fn check(&mut self, mesh: MeshBuilder) -> CheckedMesh {
        mesh.check(|bad| self.warn_of_index(bad))
    }

    fn warn_of_index(&mut self, bad: BadIndex) {
        if bad.kind == IndexKind::Position && bad.index == UNREADABLE {
            return;
        }
        let (kind, outcome) = match (bad.kind, bad.primitive) {
            (IndexKind::Uv, _) => (WarningKind::UvIndex, "the face is drawn without it"),
            (IndexKind::Normal, _) => (WarningKind::NormalIndex, "the face is drawn without it"),
            (IndexKind::Position, Primitive::Triangle) => (WarningKind::FaceIndex, "the face is left out"),
            (IndexKind::Position, Primitive::Segment) => (WarningKind::SegmentIndex, "the line is left out"),
            (IndexKind::Position, Primitive::Point) => (WarningKind::PointIndex, "the point is left out"),
        };
        let line = self.element_lines[bad.primitive as usize].line_of(bad.element);
        self.warnings.add(kind, line, || format!("{}; {outcome}", describe_index(bad)));
    }

    /// For a mesh with no elements. If it has no usable positions either, the file is refused, with `refusal` if given.
    pub fn show_as_points(&mut self, mesh: &mut CheckedMesh, refusal: Option<String>) -> Result<(), LoadError> {
        if let Some(surface) = self.warnings.first_of(WarningKind::FreeFormGeometry) {
            let message = "the file holds only free-form curves or surfaces (NURBS); export it again as polygons";
            return Err(LoadError::new(self.path, Some(surface.line), message));
        }
        mesh.use_positions_as_points();
        if !mesh.is_empty() {
            return Ok(());
        }
        if let Some(refusal) = refusal {
            return Err(LoadError::new(self.path, None, refusal));
        }
        let warnings = std::mem::take(&mut self.warnings);
        Err(assembly::nothing_to_draw(self.path, warnings, "the model is empty, with no vertices"))
    }

    /// For a builder whose elements are all assigned.
    pub fn finish(
        mut self,
        builder: ModelBuilder,
        names: MaterialNames<'_>,
        source: MaterialSource<'_>,
        finder: Finder,
    ) -> LoadedModel {
        let request = MaterialRequest { model: self.path, references: names.into_references(&builder) };
        let built = builder.build(|| load_materials(&request, source, finder, &mut self.warnings));
        assembly::finish(built, self.path, self.element_lines, self.warnings)
    }
}

/// Names the part after the current `o` and `g`, either of which may be empty.
pub fn set_part(builder: &mut ModelBuilder, object: &[u8], group: &[u8]) {
    let object = names::display_name(object);
    let group = names::display_name(group);
    if group.is_empty() {
        builder.set_part(object, None);
    } else if object.is_empty() || object == group {
        builder.set_part(group, None);
    } else {
        builder.set_part(group, Some(object));
    }
}

fn describe_index(bad: BadIndex) -> String {
    let noun = match bad.kind {
        IndexKind::Position => "vertex",
        IndexKind::Uv => "texture coordinate",
        IndexKind::Normal => "normal",
    };
    match bad.index {
        ABSENT => format!("{noun} 0 does not exist, since indices count from 1"),
        BEFORE_FIRST => format!("a negative index reaches back before the first {noun}"),
        index if (index as usize) < bad.available => format!("{noun} {} has no usable position", index + 1),
        index => format!("{noun} {} does not exist, since the file has {}", index + 1, bad.available),
    }
}
