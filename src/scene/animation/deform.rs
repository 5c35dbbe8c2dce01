//! Morphing and skinning a mesh, on the CPU, so that picking and measuring see what is drawn.

use std::ops::Range;

use glam::{DAffine3, DMat3, DMat4, DVec3, Vec3};
use rayon::prelude::*;

use super::deformation::{Deformation, MorphTarget};
use crate::geometry::{Mesh, PackedNormal};
use crate::scene::Model;
use crate::scene::tree::TreeMesh;

/// The fewest vertices that are worth a thread.
const BLOCK: usize = 1 << 12;

/// The mesh with its morph targets added by these weights, and then moved by these joint matrices.
pub fn deform(source: &TreeMesh, weights: &[f32], joints: Option<&[DMat4]>) -> Model {
    let deformer = Deformer::new(&source.deformation, weights, joints);
    let rest = &source.model.mesh;
    let mut mesh = rest.clone();
    mesh.positions = deformed_positions(source, weights, joints).into();
    mesh.normals.par_iter_mut().with_min_len(BLOCK).enumerate().for_each(|(vertex, normal)| {
        if *normal != PackedNormal::NONE {
            *normal = deformer.normal(rest.position_index(vertex as u32) as usize, *normal);
        }
    });
    mesh.tangents.par_iter_mut().with_min_len(BLOCK).enumerate().for_each(|(vertex, tangent)| {
        if let Some(skin) = deformer.blended_joints(rest.position_index(vertex as u32) as usize) {
            let direction = (skin.matrix3 * tangent.truncate().as_dvec3()).normalize_or_zero();
            *tangent = direction.as_vec3().extend(tangent.w * handedness(skin.matrix3) as f32);
        }
    });
    for faces in &source.deformation.flat_faces {
        flatten(&mut mesh, faces.clone());
    }
    Model::deformed(&source.model, mesh)
}

/// Only the positions of [`deform`].
pub fn deformed_positions(source: &TreeMesh, weights: &[f32], joints: Option<&[DMat4]>) -> Vec<DVec3> {
    let deformer = Deformer::new(&source.deformation, weights, joints);
    let positions = source.model.mesh.positions.par_iter().with_min_len(BLOCK);
    positions.enumerate().map(|(index, position)| deformer.position(index, position)).collect()
}

/// Gives each corner of these faces the face's own normal.
fn flatten(mesh: &mut Mesh, faces: Range<usize>) {
    let normal_of = |face| PackedNormal::new(mesh.area_vector(mesh.faces.get(face)).normalize_or_zero().as_vec3a());
    let normals: Vec<PackedNormal> = faces.clone().into_par_iter().with_min_len(BLOCK).map(normal_of).collect();
    for (face, normal) in faces.zip(normals) {
        for &vertex in mesh.faces.get(face) {
            mesh.normals[vertex as usize] = normal;
        }
    }
}

fn handedness(matrix: DMat3) -> f64 {
    if matrix.determinant() < 0.0 { -1.0 } else { 1.0 }
}

struct Deformer<'a> {
    deformation: &'a Deformation,
    /// Those whose weight is not 0.
    targets: Vec<(&'a MorphTarget, f32)>,
    /// Empty without a skin.
    joints: Vec<DAffine3>,
}

impl<'a> Deformer<'a> {
    fn new(deformation: &'a Deformation, weights: &[f32], joints: Option<&[DMat4]>) -> Self {
        let weighted = deformation.targets.iter().zip(weights.iter().copied());
        Self {
            deformation,
            targets: weighted.filter(|&(_, weight)| weight != 0.0).collect(),
            joints: joints.unwrap_or_default().iter().copied().map(DAffine3::from_mat4).collect(),
        }
    }

    /// One that would not be finite stays at rest.
    fn position(&self, index: usize, rest: DVec3) -> DVec3 {
        let morphed = rest + self.morph_offset(index, |target| &target.positions);
        let moved = self.blended_joints(index).map_or(morphed, |skin| skin.transform_point3(morphed));
        if moved.is_finite() { moved } else { rest }
    }

    fn normal(&self, index: usize, rest: PackedNormal) -> PackedNormal {
        let mut normal = rest.vector().as_dvec3() + self.morph_offset(index, |target| &target.normals);
        if let Some(skin) = self.blended_joints(index) {
            // The cofactor matrix is the inverse transpose but for its scale, and exists even where a joint is flat.
            let DMat3 { x_axis, y_axis, z_axis } = skin.matrix3;
            let cofactors = DMat3::from_cols(y_axis.cross(z_axis), z_axis.cross(x_axis), x_axis.cross(y_axis));
            normal = cofactors * normal * handedness(skin.matrix3);
        }
        normal.try_normalize().map_or(rest, |normal| rest.turned_to(normal.as_vec3a()))
    }

    fn morph_offset(&self, index: usize, offsets: impl Fn(&MorphTarget) -> &Vec<Vec3>) -> DVec3 {
        let mut sum = DVec3::ZERO;
        for &(target, weight) in &self.targets {
            if let Some(offset) = offsets(target).get(index) {
                sum += offset.as_dvec3() * f64::from(weight);
            }
        }
        sum
    }

    /// Linear blend skinning. Joints that the skin lacks are passed over; `None` if none is left.
    fn blended_joints(&self, index: usize) -> Option<DAffine3> {
        let mut sum = DAffine3::ZERO;
        let mut total = 0.0;
        for influence in self.deformation.influences.iter().filter_map(|set| set.get(index)) {
            for (joint, weight) in influence.joints.into_iter().zip(influence.weights.map(f64::from)) {
                if weight > 0.0
                    && let Some(matrix) = self.joints.get(usize::from(joint))
                {
                    sum.matrix3 += matrix.matrix3 * weight;
                    sum.translation += matrix.translation * weight;
                    total += weight;
                }
            }
        }
        (total > 0.0).then(|| DAffine3 { matrix3: sum.matrix3 / total, translation: sum.translation / total })
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use glam::{Vec3A, Vec4, dvec3};

    use super::*;
    use crate::geometry::{Faces, Primitive};
    use crate::scene::animation::Influence;
    use crate::scene::{Part, Run};
    use crate::viewing::Bounds;

    /// The corners 0, X and Y, facing +Z.
    fn triangle(deformation: Deformation) -> TreeMesh {
        let mesh = Mesh {
            positions: [DVec3::ZERO, DVec3::X, DVec3::Y].into(),
            normals: vec![PackedNormal::new(Vec3A::Z); 3],
            tangents: vec![Vec4::new(0.0, 1.0, 0.0, -1.0); 3],
            faces: Faces::with_storage(vec![0, 1, 2]),
            ..Mesh::default()
        };
        let run = Run { primitive: Primitive::Triangle, elements: 0..1, part: 0, material: 0, has_uvs: false };
        let part = Part { name: "triangle".into(), object: None, bounds: Bounds::EMPTY, triangles: 0 };
        let model = Arc::new(Model::new(mesh, vec![run], vec![part], Vec::new()));
        TreeMesh { name: String::new(), model, deformation }
    }

    fn offsets(positions: [Vec3; 3]) -> MorphTarget {
        MorphTarget { positions: positions.into(), ..MorphTarget::default() }
    }

    #[test]
    fn morphing_comes_before_skinning_and_directions_turn_too() {
        let bound = Influence { joints: [0; 4], weights: [1.0, 0.0, 0.0, 0.0] };
        let targets = vec![offsets([Vec3::Y; 3]), offsets([Vec3::X; 3])];
        let source = triangle(Deformation { targets, influences: vec![vec![bound; 3]], ..Deformation::default() });
        let quarter_turn = DMat4::from_rotation_x(std::f64::consts::FRAC_PI_2);
        let model = deform(&source, &[2.0, -0.5], Some(&[quarter_turn]));
        assert!(model.mesh.positions.at(2).abs_diff_eq(dvec3(-0.5, 0.0, 3.0), 1e-12));
        assert_eq!(model.mesh.normals[2], PackedNormal::new(Vec3A::NEG_Y));
        assert!(model.mesh.tangents[2].abs_diff_eq(Vec4::new(0.0, 0.0, 1.0, -1.0), 1e-6));
        assert!(model.parts[0].bounds.max.abs_diff_eq(dvec3(0.5, 0.0, 3.0), 1e-12));
        assert_eq!(model.parts[0].triangles, 1);
    }

    #[test]
    fn weights_are_normalised_over_the_joints_that_exist() {
        let first_set = vec![
            Influence { joints: [0, 9, 0, 0], weights: [1.0, 5.0, 0.0, 0.0] },
            Influence { joints: [9; 4], weights: [1.0; 4] },
            Influence { joints: [0; 4], weights: [0.0, -1.0, f32::NAN, 0.0] },
        ];
        let mut second_set = vec![Influence::default(); 3];
        second_set[0] = Influence { joints: [1; 4], weights: [3.0, 0.0, 0.0, 0.0] };
        let source = triangle(Deformation { influences: vec![first_set, second_set], ..Deformation::default() });
        let joints = [DVec3::X * 4.0, DVec3::Z * 4.0].map(DMat4::from_translation);
        assert_eq!(
            deform(&source, &[], Some(&joints)).mesh.positions,
            [dvec3(1.0, 0.0, 3.0), DVec3::X, DVec3::Y].into()
        );
    }

    #[test]
    fn a_normal_stays_square_to_a_sheared_or_a_flat_face() {
        let expected = PackedNormal::new(Vec3A::new(-1.0, 0.0, 1.0));
        let bound = Influence { joints: [0; 4], weights: [1.0; 4] };
        let skinned = triangle(Deformation { influences: vec![vec![bound; 3]], ..Deformation::default() });
        let shear = DMat4::from_mat3(DMat3::from_cols(dvec3(1.0, 0.0, 1.0), DVec3::Y, DVec3::Z));
        assert_eq!(deform(&skinned, &[], Some(&[shear])).mesh.normals, [expected; 3]);

        let targets = vec![offsets([Vec3::ZERO, Vec3::Z, Vec3::ZERO])];
        let flat_faces = std::iter::once(0..1).collect();
        let flat = triangle(Deformation { targets, flat_faces, ..Deformation::default() });
        assert_eq!(deform(&flat, &[1.0], None).mesh.normals, [expected; 3]);
    }
}
