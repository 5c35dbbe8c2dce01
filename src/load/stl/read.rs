//! From an STL file to a model.

use super::signature::Encoding;
use super::{binary, text};
use crate::geometry::paint_elements;
use crate::load::line_map::LineMap;
use crate::load::loaded::LoadedModel;
use crate::load::stream::Input;
use crate::load::warning::Warnings;
use crate::load::{LoadError, assembly};
use crate::scene::{Material, MaterialEntry, MaterialTable, ModelBuilder};

pub fn read(input: Input<'_>, encoding: Encoding) -> Result<LoadedModel, LoadError> {
    let path = input.path;
    let mut warnings = Warnings::default();
    let data = match encoding {
        Encoding::Binary => binary::parse(input, &mut warnings)?,
        Encoding::Text => text::parse(input, &mut warnings)?,
    };

    // The only bad indices are those of broken facets, which have had their warnings.
    let mut mesh = data.mesh.check(|_| {});
    if mesh.is_empty() {
        return Err(assembly::nothing_to_draw(path, warnings, "the STL file is empty, with no triangles"));
    }
    paint_elements(&mut mesh, &data.colours, &[]);
    drop(data.colours);

    let mut builder = ModelBuilder::new(mesh);
    for solid in data.solids {
        builder.assign_up_to([solid.first_facet, 0, 0]);
        builder.set_part(solid.name, None);
    }
    let built = builder.build(|| MaterialTable {
        materials: vec![MaterialEntry::new(String::new(), Material::default())],
        indices: vec![0],
        files: Vec::new(),
    });
    Ok(assembly::finish(built, path, [data.lines, LineMap::default(), LineMap::default()], warnings))
}
