//! From a PLY file to a model.

use super::body::Body;
use super::header::{self, Header};
use super::primitives::{Primitives, TextureChange};
use super::splats::Chunks;
use super::{materials, vertices};
use crate::geometry::{ABSENT, Attribute, BadIndex, MeshBuilder, Primitive, paint_elements};
use crate::load::byte_reader::ByteReader;
use crate::load::colours::is_uniform;
use crate::load::finder::Finder;
use crate::load::line_map::LineMap;
use crate::load::loaded::LoadedModel;
use crate::load::scanner::Scanner;
use crate::load::stream::Input;
use crate::load::warning::Warnings;
use crate::load::{LoadError, WarningKind, assembly, transcode};
use crate::scene::ModelBuilder;

pub fn read(input: Input<'_>, finder: Finder) -> Result<LoadedModel, LoadError> {
    let path = input.path;
    let mut warnings = Warnings::default();
    let stream = transcode::from_wide(input.stream).map_err(|error| LoadError::io(path, &error))?;
    let mut scanner = Scanner::new(ByteReader::new(stream));
    let header = header::parse(&mut scanner, path, &mut warnings)?;

    let mut body = Body::new(scanner, &header, path);
    let mut primitives = Primitives::default();
    let mut mesh = read_elements(&mut body, &header, input.length, &mut primitives, &mut warnings)?;
    body.finish(&mut warnings)?;

    let face_count = primitives.faces.count();
    mesh.faces = primitives.faces;
    mesh.segments = primitives.segments;
    if !primitives.uvs.is_empty() {
        mesh.uvs = Attribute::per_corner(primitives.uvs, primitives.uv_indices);
    }
    // Of colours on both faces and vertices, one kind is usually a mere default.
    let vertex_colours_win = !mesh.colours.is_empty() && is_uniform(&primitives.face_colours);
    if vertex_colours_win || !is_uniform(&mesh.colours) {
        primitives.face_colours = Vec::new();
    }

    let mut mesh = mesh.check(|bad| warn_of_index(bad, &primitives.lines, &mut warnings));
    if mesh.is_empty() {
        mesh.use_positions_as_points();
    } else {
        paint_elements(&mut mesh, &primitives.face_colours, &primitives.segment_colours);
    }
    if mesh.is_empty() {
        return Err(assembly::nothing_to_draw(path, warnings, "the PLY file is empty, with no vertices"));
    }

    let mut builder = ModelBuilder::new(mesh);
    if !header.textures.is_empty() {
        let lines = &primitives.lines[Primitive::Triangle as usize];
        assign_textures(&mut builder, &primitives.texture_changes, header.textures.len(), lines, &mut warnings);
        builder.assign_up_to([face_count, 0, 0]);
        // Edges and points have no texture.
        builder.set_material(0);
    }
    builder.assign_rest();
    let usages = builder.material_usage(header.textures.len() + 1);
    let built = builder.build(|| materials::load(&header.textures, &usages, path, finder, &mut warnings));
    Ok(assembly::finish(built, path, primitives.lines, warnings))
}

/// Gives the vertices, and adds to `primitives` what joins them.
fn read_elements(
    body: &mut Body<'_>,
    header: &Header,
    file_length: u64,
    primitives: &mut Primitives,
    warnings: &mut Warnings,
) -> Result<MeshBuilder, LoadError> {
    let mut mesh = None;
    let mut chunks = Chunks::default();
    for element in header.elements.iter().filter(|element| element.count > 0) {
        let capacity = element.likely_count(file_length);
        match element.name.as_str() {
            "vertex" | "vertices" | "point" if mesh.is_none() => {
                mesh = Some(vertices::read(body, element, &chunks, capacity, warnings)?);
            }
            "vertex" => {
                let message = || "only the first element \"vertex\" is read".to_owned();
                warnings.add(WarningKind::UnknownStatement, element.line, message);
                body.skip(element, warnings)?;
            }
            "face" | "faces" | "polygon" => primitives.read_faces(body, element, capacity, warnings)?,
            "tristrips" => primitives.read_strips(body, element, warnings)?,
            "edge" | "edges" => primitives.read_edges(body, element, warnings)?,
            "chunk" => chunks = Chunks::read(body, element, warnings)?,
            _ => body.skip(element, warnings)?,
        }
    }
    Ok(mesh.unwrap_or_default())
}

fn warn_of_index(bad: BadIndex, lines: &[LineMap; 3], warnings: &mut Warnings) {
    if bad.index == ABSENT {
        return;
    }
    let is_face = bad.primitive == Primitive::Triangle;
    let kind = if is_face { WarningKind::FaceIndex } else { WarningKind::SegmentIndex };
    warnings.add(kind, lines[bad.primitive as usize].line_of(bad.element), || {
        let cause = if (bad.index as usize) < bad.available {
            "has no usable position".to_owned()
        } else {
            format!("does not exist, since the file has {}, counted from 0", bad.available)
        };
        let noun = if is_face { "face" } else { "edge" };
        format!("vertex {} {cause}; {noun} {} is left out", bad.index, bad.element + 1)
    });
}

/// Faces have the first texture until they say otherwise. Those after the last change are left to be assigned.
fn assign_textures(
    builder: &mut ModelBuilder,
    changes: &[TextureChange],
    texture_count: usize,
    lines: &LineMap,
    warnings: &mut Warnings,
) {
    builder.set_material(1);
    for change in changes {
        builder.assign_up_to([change.first_face, 0, 0]);
        let mut material = usize::try_from(change.texture).map_or(0, |texture| texture + 1);
        if material > texture_count {
            let face = change.first_face + 1;
            let message = || format!("face {face} has texture {}, which the header does not name", change.texture);
            warnings.add(WarningKind::UndefinedMaterial, lines.line_of(change.first_face), message);
            material = 0;
        }
        builder.set_material(material as u32);
    }
}
