//! The sheet that a section's cap is drawn with. As a model of its own, it is shaded like any other surface.

use std::sync::{Arc, LazyLock};

use glam::{DMat3, DMat4, DVec3, DVec4, Vec3, Vec3A};

use crate::geometry::{Faces, Mesh, PackedNormal, Primitive};
use crate::scene::{Asset, Instance, Material, MaterialEntry, Model, Moment, Node, Part, PlacedAsset, Run};
use crate::viewing::Bounds;

const COLOUR: Vec3 = Vec3::new(0.72, 0.2, 0.09);

/// The square around the unit circle, facing +z.
static SHEET: LazyLock<Arc<Asset>> = LazyLock::new(|| {
    let corners = [(-1.0, -1.0), (1.0, -1.0), (1.0, 1.0), (-1.0, 1.0)];
    let mesh = Mesh {
        positions: corners.map(|(x, y)| DVec3::new(x, y, 0.0)).into(),
        normals: vec![PackedNormal::new(Vec3A::Z); corners.len()],
        faces: Faces::with_storage(vec![0, 1, 2, 0, 2, 3]),
        ..Mesh::default()
    };
    let run = Run { primitive: Primitive::Triangle, elements: 0..2, part: 0, material: 0, has_uvs: false };
    let part = Part { name: String::new(), object: None, bounds: Bounds::EMPTY, triangles: 0 };
    let material = Material { base_colour: COLOUR, specular: Vec3::ZERO, ..Material::default() };
    let materials = vec![MaterialEntry::new(String::new(), material)];
    Arc::new(Asset::single(Model::new(mesh, vec![run], vec![part], materials)))
});

/// The sheet, lying in `plane` and wide enough to cross all of `bounds`.
pub fn cap_sheet(plane: DVec4, bounds: &Bounds) -> Instance {
    let normal = plane.truncate();
    let centre = bounds.centre() - normal * plane.dot(bounds.centre().extend(1.0));
    let (across, along) = normal.any_orthonormal_pair();
    let axes = DMat3::from_cols(across, along, normal) * bounds.radius() * 1.01;
    let placed = PlacedAsset {
        index: usize::MAX,
        asset: Arc::clone(&SHEET),
        pose: SHEET.pose(Moment::at_rest(0)),
        sweep: None,
        world_from_asset: DMat4::from_mat3_translation(axes, centre),
    };
    Instance::new(&Node::default(), &placed, 0)
}
