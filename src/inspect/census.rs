//! Counting what clipping and culling do to the faces.

use rayon::prelude::*;

use super::Pipeline;
use crate::geometry::Primitive;
use crate::viewing::clip::{Planes, clip_polygon};
use crate::viewing::faces;

/// Each face shown is inside, cut or outside.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Census {
    pub inside: usize,
    pub cut: usize,
    pub outside: usize,
    /// Of those not outside.
    pub back_facing: usize,
    /// Of those not outside, the ones that the cull mode removes.
    pub culled: usize,
}

impl std::ops::Add for Census {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            inside: self.inside + other.inside,
            cut: self.cut + other.cut,
            outside: self.outside + other.outside,
            back_facing: self.back_facing + other.back_facing,
            culled: self.culled + other.culled,
        }
    }
}

impl Census {
    pub fn of(pipeline: &Pipeline<'_>) -> Self {
        let (view, range) = (&pipeline.view, pipeline.picture.depth_range);
        let counts = pipeline.world.instances.iter().map(|instance| {
            let mesh = &instance.model.mesh;
            let planes = Planes::new(range).seen_from(view.clip_from_world(range) * instance.world_from_model);
            let eye = instance.world_from_model.inverse() * view.centre_of_projection();
            let outcodes: Vec<u8> =
                mesh.positions.par_iter().map(|position| planes.outcode(position.extend(1.0)).0).collect();
            let count = |face: usize| {
                let corners = mesh.faces.get(face);
                let codes = corners.iter().map(|&vertex| outcodes[mesh.position_index(vertex) as usize]);
                let (any, all) = codes.fold((0, u8::MAX), |(any, all), code| (any | code, all & code));
                let polygon = || corners.iter().map(|&vertex| mesh.position(vertex).extend(1.0)).collect::<Vec<_>>();
                if all != 0 || (any != 0 && clip_polygon(&planes.0, &polygon()).len() < 3) {
                    return Self { outside: 1, ..Self::default() };
                }
                let front = faces(mesh.area_vector(corners), mesh.position(corners[0]), eye);
                let [inside, cut, back_facing, culled] =
                    [any == 0, any != 0, !front, pipeline.picture.cull.removes(front)].map(usize::from);
                Self { inside, cut, outside: 0, back_facing, culled }
            };
            let runs =
                instance.model.runs_of(Primitive::Triangle).par_iter().filter(|run| instance.node.shows_part(run.part));
            runs.flat_map(|run| run.elements.clone()).map(count).reduce(Self::default, |a, b| a + b)
        });
        counts.fold(Self::default(), |a, b| a + b)
    }
}
