//! From an OBJ file to a model.

use super::assemble::{Assembler, set_part};
use super::chunk::{Directive, DirectiveKind};
use super::colours;
use super::mtl::{LibraryStatement, MaterialNames, MaterialSource};
use super::parse::{ParseOptions, parse};
use crate::geometry::{Attribute, MeshBuilder, Primitive};
use crate::load::finder::Finder;
use crate::load::loaded::LoadedModel;
use crate::load::stream::{self, Input};
use crate::load::{LoadError, detect, transcode};
use crate::scene::ModelBuilder;

pub fn read(input: Input<'_>, finder: Finder) -> Result<LoadedModel, LoadError> {
    read_with(input, finder, ParseOptions::default())
}

pub fn read_with(input: Input<'_>, finder: Finder, options: ParseOptions) -> Result<LoadedModel, LoadError> {
    let path = input.path;
    let text = transcode::from_wide(input.stream).map_err(|error| LoadError::io(path, &error))?;
    let (head, text) = stream::peek(text, stream::HEAD_LENGTH).map_err(|error| LoadError::io(path, &error))?;
    // The signature of another text format shows only now, if it was written in wide characters.
    if let Some(refusal) = detect::refusal_by_signature(&head) {
        return Err(LoadError::new(path, None, refusal));
    }
    let data = parse(text, input.length, options, path)?;

    let mut directives = data.directives;
    let mesh = MeshBuilder {
        positions: data.positions.into(),
        colours: Vec::new(),
        uvs: Attribute::per_corner(data.uvs, data.uv_indices),
        normals: Attribute::per_corner(data.normals, data.normal_indices),
        faces: data.faces,
        segments: data.segments,
        points: data.points,
        smoothing_groups: smoothing_groups(&directives),
        ..MeshBuilder::default()
    };

    let mut assembler = Assembler::new(path, data.element_lines, data.warnings);
    let mut mesh = assembler.check(mesh);
    if mesh.is_empty() {
        assembler.show_as_points(&mut mesh, detect::refusal_by_content(&head))?;
        for directive in &mut directives {
            directive.elements_before[Primitive::Point as usize] = directive.positions_before;
        }
    }
    colours::colour_mesh(&mut mesh, data.colours, &directives);

    let mut builder = ModelBuilder::new(mesh);
    let names = assign_parts_and_materials(&mut builder, &directives);
    Ok(assembler.finish(builder, names, MaterialSource::Libraries(library_statements(&directives)), finder))
}

fn smoothing_groups(directives: &[Directive]) -> Vec<(usize, u32)> {
    let mut groups = Vec::new();
    for directive in directives {
        if let DirectiveKind::SmoothingGroup(group) = directive.kind {
            groups.push((directive.elements_before[Primitive::Triangle as usize], group));
        }
    }
    groups
}

fn library_statements(directives: &[Directive]) -> Vec<LibraryStatement<'_>> {
    let mut statements = Vec::new();
    for directive in directives {
        if let DirectiveKind::MaterialLibrary(text) = &directive.kind {
            statements.push(LibraryStatement { text, line: directive.line });
        }
    }
    statements
}

fn assign_parts_and_materials<'a>(builder: &mut ModelBuilder, directives: &'a [Directive]) -> MaterialNames<'a> {
    let mut names = MaterialNames::new();
    let mut object: &[u8] = b"";
    for directive in directives {
        builder.assign_up_to(directive.elements_before);
        match &directive.kind {
            DirectiveKind::Object(name) => {
                object = name;
                set_part(builder, object, b"");
            }
            DirectiveKind::Group(group) => set_part(builder, object, group),
            DirectiveKind::UseMaterial(name) => builder.set_material(names.number_of(name, directive.line)),
            DirectiveKind::MaterialLibrary(_) | DirectiveKind::SmoothingGroup(_) | DirectiveKind::Polypaint(_) => {}
        }
    }
    builder.assign_rest();
    names
}
