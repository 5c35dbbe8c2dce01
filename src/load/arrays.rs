//! Scenes from a program's own arrays.

use std::path::Path;

use glam::{DVec3, Vec2, Vec3A};

use super::LoadError;
use crate::geometry::{Attribute, Faces, MeshBuilder, PackedNormal};
use crate::scene::{Asset, Material, MaterialEntry, MaterialTable, Model, ModelBuilder, Node, Scene};

/// A mesh as plain arrays, for [`Scene::from_arrays`]. `normals`, `uvs` and `colours` are each empty, or have one
/// item for each position.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct MeshArrays {
    /// The name of its part, and what errors call it.
    pub name: String,
    /// The vertices.
    pub positions: Vec<[f64; 3]>,
    /// Indices into `positions`, anticlockwise seen from the front. With none, the positions are a point cloud.
    pub triangles: Vec<[u32; 3]>,
    /// Without them, faces are smoothed up to a crease.
    pub normals: Vec<[f32; 3]>,
    /// For [`Picture::texture`](crate::Picture::texture), with 0,0 at the image's top left corner.
    pub uvs: Vec<[f32; 2]>,
    /// In sRGB.
    pub colours: Vec<[u8; 3]>,
}

impl MeshArrays {
    /// A bare mesh named "mesh", from `f32` or `f64` positions.
    pub fn new<T: Into<f64> + Copy>(positions: &[[T; 3]], triangles: &[[u32; 3]]) -> Self {
        Self {
            name: "mesh".to_owned(),
            positions: positions.iter().map(|position| position.map(Into::into)).collect(),
            triangles: triangles.to_vec(),
            ..Self::default()
        }
    }

    fn find_fault(&self) -> Option<String> {
        let count = self.positions.len();
        if count == 0 || u32::try_from(count).is_err() {
            return Some(format!("there are {count} positions"));
        }
        let lengths = [("normals", self.normals.len()), ("uvs", self.uvs.len()), ("colours", self.colours.len())];
        for (name, length) in lengths {
            if length != 0 && length != count {
                return Some(format!("there are {length} {name} for {count} positions"));
            }
        }
        if let Some(index) = self.positions.iter().position(|&position| !DVec3::from(position).is_finite()) {
            return Some(format!("positions[{index}] is not finite"));
        }
        let corners = self.triangles.as_flattened();
        let corner = corners.iter().position(|&index| index as usize >= count)?;
        Some(format!("triangles[{}] names position {}, but there are {count}", corner / 3, corners[corner]))
    }

    fn into_model(self) -> Model {
        let normals = self.normals.into_iter().map(|normal| PackedNormal::new(Vec3A::from(normal)));
        let arrays = MeshBuilder {
            positions: self.positions.into_iter().map(DVec3::from).collect(),
            faces: Faces::with_storage(self.triangles.into_flattened()),
            normals: Attribute { values: normals.collect(), corner_indices: None },
            uvs: Attribute { values: self.uvs.into_iter().map(Vec2::from).collect(), corner_indices: None },
            colours: self.colours.into_iter().map(|[red, green, blue]| [red, green, blue, u8::MAX]).collect(),
            ..MeshBuilder::default()
        };
        // `find_fault` has left no bad index to report.
        let mut mesh = arrays.check(|_| {});
        if mesh.is_empty() {
            mesh.use_positions_as_points();
        }
        let mut builder = ModelBuilder::new(mesh);
        builder.set_part(self.name, None);
        let materials = vec![MaterialEntry::new(String::new(), Material::default())];
        builder.build(|| MaterialTable { materials, indices: vec![0], files: Vec::new() }).model
    }
}

impl Scene {
    /// A scene of one part. [`Scene::append`] joins several.
    ///
    /// ```
    /// let corners = [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]];
    /// let scene = frusta::Scene::from_arrays(frusta::MeshArrays::new(&corners, &[[0, 1, 2]]))?;
    /// assert_eq!(scene.parts()[0].triangles, 1);
    /// # Ok::<(), frusta::LoadError>(())
    /// ```
    pub fn from_arrays(arrays: MeshArrays) -> Result<Self, LoadError> {
        if let Some(fault) = arrays.find_fault() {
            return Err(LoadError::new(Path::new(&arrays.name), None, fault));
        }
        let mut node = Node::default();
        node.name.clone_from(&arrays.name);
        node.set_asset(Asset::single(arrays.into_model()).into());
        Ok(Self::of_node(node))
    }
}
