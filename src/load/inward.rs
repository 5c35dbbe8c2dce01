//! The hint about a room whose walls, drawn from both sides, hide all that is in it.

use std::path::Path;

use glam::DVec3;

use super::{Remedy, Warning};
use crate::geometry::Primitive;
use crate::scene::{Asset, Moment};
use crate::viewing::Bounds;

const SAMPLES: usize = 4096;
/// The balance of the faces' cones about the centre: 1 if all turn inward, and -1 if all turn outward.
const LEAST_INWARD_BALANCE: f64 = 0.7;
/// The length of the mean normal: 0 for a closed surface, and 1 for a sheet, which hides nothing.
const MOST_OPENNESS: f64 = 0.45;
/// Floors and walls tell a room from a statue that is inside out. They are within 20° of level or upright.
const LEAST_WALL_SHARE: f64 = 0.55;
const WALL_TILT_DEGREES: f64 = 20.0;

struct Face {
    centre: DVec3,
    /// Toward its front, and as long as its area.
    area: DVec3,
    is_two_sided: bool,
}

pub fn hint_of_inward_faces(asset: &Asset, path: &Path) -> Option<Warning> {
    let faces = sample_faces(asset);
    let total_area: f64 = faces.iter().map(|face| face.area.length()).sum();
    let centre = Bounds::around(faces.iter().map(|face| face.centre)).centre();
    let inward_cone = |face: &Face| face.area.dot(centre - face.centre);
    let hiding: f64 = faces.iter().filter(|face| face.is_two_sided).map(inward_cone).sum();
    let balance = hiding / faces.iter().map(|face| inward_cone(face).abs()).sum::<f64>();
    let openness = faces.iter().map(|face| face.area).sum::<DVec3>().length() / total_area;
    let has_walls = [DVec3::Y, DVec3::Z].iter().any(|&up| wall_area(&faces, up) > total_area * LEAST_WALL_SHARE);

    let message = "its faces turn inward, as a room scan's do, so its walls hide what is inside; \
                   --cull back looks through the near ones";
    let is_room = balance > LEAST_INWARD_BALANCE && openness < MOST_OPENNESS && has_walls;
    is_room.then(|| Warning::hint(Remedy::Cull, path, message.to_owned()))
}

fn wall_area(faces: &[Face], up: DVec3) -> f64 {
    let (sine, cosine) = WALL_TILT_DEGREES.to_radians().sin_cos();
    let is_wall = |face: &&Face| !(sine..cosine).contains(&face.area.normalize_or_zero().dot(up).abs());
    faces.iter().filter(is_wall).map(|face| face.area.length()).sum()
}

/// Evenly spaced triangles of the rest pose. None, for a crowd of meshes.
fn sample_faces(asset: &Asset) -> Vec<Face> {
    let pose = asset.pose(Moment::at_rest(asset.tree().default_scene));
    let mut faces = Vec::new();
    if pose.placements.len() > SAMPLES {
        return faces;
    }
    let triangles: usize = pose.placements.iter().map(|placed| placed.model.mesh.count(Primitive::Triangle)).sum();
    // An odd step does not keep to one half of each quad.
    let step = (triangles / SAMPLES) | 1;
    for placement in &pose.placements {
        let (model, matrix) = (&placement.model, placement.asset_from_model);
        for (index, corners) in model.mesh.triangles().iter().enumerate().step_by(step) {
            let [a, b, c] = corners.map(|vertex| matrix.transform_point3(model.mesh.position(vertex)));
            let run = model.run_of_face(model.mesh.faces.face_of_triangle(index));
            faces.push(Face {
                centre: (a + b + c) / 3.0,
                area: (b - a).cross(c - a) / 2.0 * matrix.determinant().signum(),
                is_two_sided: !model.material(run.material).single_sided,
            });
        }
    }
    faces
}
