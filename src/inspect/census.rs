//! Counting what clipping and culling do to the faces.

use std::ops::Add;

use rayon::prelude::*;

use super::Pipeline;
use crate::geometry::Primitive;
use crate::scene::Instance;
use crate::settings::Cull;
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
    /// Of those not outside, the ones that the cull mode or a single-sided material removes.
    pub culled: usize,
    /// What occlusion culling keeps from the GPU.
    pub occluded_parts: usize,
    pub occluded_triangles: usize,
}

impl Add for Census {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            inside: self.inside + other.inside,
            cut: self.cut + other.cut,
            outside: self.outside + other.outside,
            back_facing: self.back_facing + other.back_facing,
            culled: self.culled + other.culled,
            occluded_parts: self.occluded_parts + other.occluded_parts,
            occluded_triangles: self.occluded_triangles + other.occluded_triangles,
        }
    }
}

impl Census {
    pub fn of(pipeline: &Pipeline<'_>) -> Self {
        let counts = pipeline.world.instances.iter().map(|instance| Self::of_instance(pipeline, instance));
        let stats = pipeline.occluded(|_, _| {});
        let occluded = Self {
            occluded_parts: stats.parts_occluded,
            occluded_triangles: stats.triangles_occluded,
            ..Self::default()
        };
        counts.fold(occluded, Self::add)
    }

    fn of_instance(pipeline: &Pipeline<'_>, instance: &Instance) -> Self {
        let mesh = &instance.model.mesh;
        let range = pipeline.picture.depth_range;
        let planes = Planes::new(range).seen_from(pipeline.view.clip_from_world(range) * instance.world_from_model);
        let eye = instance.world_from_model.inverse() * pipeline.view.centre_of_projection();
        let outcodes: Vec<u8> =
            mesh.positions.par_iter().map(|position| planes.outcode(position.extend(1.0)).0).collect();

        let count_face = |face: usize, cull: Cull| {
            let corners = mesh.faces.get(face);
            // Cohen-Sutherland: only a face with corners on both sides needs to be clipped.
            let mut any = 0;
            let mut all = u8::MAX;
            for &vertex in corners {
                let outcode = outcodes[mesh.position_index(vertex) as usize];
                any |= outcode;
                all &= outcode;
            }
            let polygon = || corners.iter().map(|&vertex| mesh.position(vertex).extend(1.0)).collect::<Vec<_>>();
            if all != 0 || (any != 0 && clip_polygon(&planes.0, &polygon()).len() < 3) {
                return Self { outside: 1, ..Self::default() };
            }
            let is_front_facing = faces(mesh.area_vector(corners), mesh.position(corners[0]), eye);
            Self {
                inside: usize::from(any == 0),
                cut: usize::from(any != 0),
                outside: 0,
                back_facing: usize::from(!is_front_facing),
                culled: usize::from(cull.removes(is_front_facing)),
                ..Self::default()
            }
        };
        let runs = instance.model.runs_of(Primitive::Triangle);
        let shown = runs.par_iter().filter(|run| instance.shows_part(run.part));
        let counts = shown.flat_map(|run| {
            let cull = pipeline.picture.cull_for(instance.asset.material(run.material).single_sided);
            run.elements.clone().into_par_iter().map(move |face| count_face(face, cull))
        });
        counts.reduce(Self::default, Self::add)
    }
}
