//! The counts, size and materials of one part.

use glam::DVec3;

use crate::geometry::Primitive;
use crate::scene::Instance;
use crate::viewing::Bounds;

#[derive(Debug, Default, PartialEq)]
pub struct PartFacts {
    /// The positions that it uses.
    pub vertices: usize,
    pub faces: usize,
    pub triangles: usize,
    pub lines: usize,
    pub points: usize,
    /// Along the world's axes.
    pub size: DVec3,
    /// In order of first use.
    pub materials: Vec<u32>,
}

impl PartFacts {
    /// `part` is one of the asset's, and `copies` are the instances that have it. Each of them is counted.
    pub fn of(copies: &[Instance], part: u32) -> Self {
        let mut facts = Self::default();
        let Some(first) = copies.first() else { return facts };
        let model = &first.model;
        let part = part - first.first.part;
        let mut uses_position = vec![false; model.mesh.positions.len()];
        let mut uses_material = vec![false; model.materials.len()];
        for run in model.runs.iter().filter(|run| run.part == part) {
            match run.primitive {
                Primitive::Triangle => facts.faces += run.elements.len() * copies.len(),
                Primitive::Segment => facts.lines += run.elements.len() * copies.len(),
                Primitive::Point => facts.points += run.elements.len() * copies.len(),
            }
            facts.triangles += model.triangle_count(run) * copies.len();
            if !uses_material[run.material as usize] {
                uses_material[run.material as usize] = true;
                facts.materials.push(run.material);
            }
            for &vertex in model.indices(run) {
                uses_position[model.mesh.position_index(vertex) as usize] = true;
            }
        }
        let positions = (0..).zip(&uses_position).filter(|(_, used)| **used).map(|(position, _)| position);
        facts.vertices = positions.clone().count() * copies.len();
        let around = |copy: &Instance| Bounds::around(positions.clone().map(|position| copy.world_position(position)));
        facts.size = copies.iter().map(around).fold(Bounds::EMPTY, Bounds::union).size();
        facts
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::settings::Settings;

    #[test]
    fn a_part_counts_only_its_own_elements() {
        let text = "v 0 0 0\nv 2 0 0\nv 2 3 0\nv 0 3 0\nv 9 9 9\ng other\nf 1 2 5\n\
                    g wanted\nusemtl a\nf 1 2 3 4\nusemtl b\nf 1 2 3\nusemtl a\nl 1 3\n";
        let scene = crate::load_from(text.as_bytes(), "m.obj").unwrap().scene;
        let world = scene.world(&Settings::default());
        let size = DVec3::new(2.0, 3.0, 0.0);
        let expected =
            PartFacts { vertices: 4, faces: 2, triangles: 3, lines: 1, points: 0, size, materials: vec![1, 2] };
        assert_eq!(PartFacts::of(&world.instances, 1), expected);
    }
}
