//! Angle-weighted vertex normals (Thürmer and Wüthrich, 1998), for a mesh that has none.
//!
//! One pass averages the faces around each position. Only the few positions that lie on a crease, a seam, or the
//! border of a smoothing group or a flat region are then split, to get a normal for each of their corners.

use std::collections::HashMap;

use glam::{Vec3, Vec3A};
use rayon::prelude::*;

use super::face_normals::{FaceNormals, neighbours};
use super::planar_regions::{PlanarRegions, Region, TANGENT_DEGREES, connect};
use super::weld::near_positions;
use super::{Mesh, PackedNormal, bulk_filled, bulk_vec};

/// The smoothing group of faces that are not smoothed at all.
pub const FLAT: u32 = 0;
/// The group of faces that were given none. They are smoothed up to the crease angle.
pub const AUTO_SMOOTH: u32 = u32::MAX;
const CREASE_DEGREES: f32 = 40.0;
/// Comparing every pair of faces at one position is quadratic, so larger fans are left faceted.
const LARGEST_FAN: usize = 128;

pub struct Generated {
    /// `NONE` where no corner uses it.
    pub at_position: Vec<PackedNormal>,
    /// The corners that differ from their position, ascending.
    pub at_corner: Vec<(u32, PackedNormal)>,
}

/// `smoothing` gives the first face of each range of faces, ascending, with the range's smoothing group.
pub fn generate(mesh: &Mesh, smoothing: &[(usize, u32)]) -> Generated {
    let generator = Generator { mesh, smoothing, face_normals: FaceNormals::of(mesh) };
    let Accumulated { sums, mut is_split, mut at_corner } = generator.accumulate();
    let mut at_position = bulk_vec(sums.len());
    at_position.par_extend(sums.par_iter().map(|sum| PackedNormal::new(sum.normal.into())));
    let seams = if smoothing.is_empty() { weld_seams(mesh, &sums) } else { HashMap::new() };
    drop(sums);

    let creases = generator.crease_positions(&at_position);
    let crease_cosine = CREASE_DEGREES.to_radians().cos().into();
    let regions =
        if smoothing.is_empty() { PlanarRegions::of(mesh, &seams, crease_cosine) } else { PlanarRegions::default() };
    for &position in creases.iter().chain(seams.keys()).chain(&regions.borders) {
        is_split[position as usize] = true;
        at_position[position as usize] = PackedNormal::NONE;
    }

    let mut split_corners = generator.split_corners(&is_split, &seams);
    split_corners.par_sort_unstable();
    let fans = split_corners.par_chunk_by(|a, b| a.position == b.position && a.group == b.group);
    at_corner.par_extend(fans.flat_map_iter(|fan| generator.smooth_fan(fan, &regions)));
    at_corner.par_sort_unstable_by_key(|&(corner, _)| corner);
    Generated { at_position, at_corner }
}

/// What the faces around one position add up to.
#[derive(Clone, Copy, Default)]
#[repr(C)]
struct NormalSum {
    /// Each face counts by its angle here, which keeps the tessellation from showing.
    normal: Vec3,
    /// Each face adds the index of its next position and subtracts that of its previous one. Where the faces close
    /// around the position these cancel, so anything but zero means an open edge.
    edge_balance: u32,
}

struct Accumulated {
    /// One for each position.
    sums: Vec<NormalSum>,
    /// For each position, whether two smoothing groups meet there.
    is_split: Vec<bool>,
    /// The corners of flat faces, which take the face's own normal.
    at_corner: Vec<(u32, PackedNormal)>,
}

/// A corner at a split position. Sorting gathers each fan: the corners with one position and one smoothing group.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct SplitCorner {
    position: u32,
    group: u32,
    corner: u32,
    face: u32,
}

struct WeightedNormal {
    normal: Vec3A,
    angle: f32,
    region: Region,
}

struct Generator<'a> {
    mesh: &'a Mesh,
    smoothing: &'a [(usize, u32)],
    face_normals: FaceNormals,
}

impl Generator<'_> {
    #[inline]
    fn group_of(&self, face: usize) -> u32 {
        let ranges_begun = self.smoothing.partition_point(|&(first_face, _)| first_face <= face);
        self.smoothing[..ranges_begun].last().map_or(AUTO_SMOOTH, |&(_, group)| group)
    }

    /// Adds the normal of each smooth face to its positions.
    fn accumulate(&self) -> Accumulated {
        let faces = &self.mesh.faces;
        let position_count = self.mesh.positions.len();
        let has_groups = !self.smoothing.is_empty();
        let mut sums = bulk_filled(NormalSum::default(), position_count);
        let mut last_group = if has_groups { vec![FLAT; position_count] } else { Vec::new() };
        let mut is_split = vec![false; position_count];
        let mut at_corner = Vec::new();
        for (face, &normal) in self.face_normals.normals.iter().enumerate() {
            let group = self.group_of(face);
            if group == FLAT {
                at_corner.extend(faces.range(face).map(|corner| (corner as u32, normal)));
                continue;
            }
            let corners = faces.get(face);
            add_face(corners, normal.vector(), &self.face_normals.corner_angles[faces.range(face)], &mut sums);
            if has_groups {
                for &position in corners {
                    let previous = std::mem::replace(&mut last_group[position as usize], group);
                    is_split[position as usize] |= previous != FLAT && previous != group;
                }
            }
        }
        Accumulated { sums, is_split, at_corner }
    }

    /// The positions where two faces may meet at more than the crease angle.
    fn crease_positions(&self, mean_normals: &[PackedNormal]) -> Vec<u32> {
        // Faces within half the crease angle of their mean are all within the whole angle of each other.
        let min_cosine = (CREASE_DEGREES / 2.0).to_radians().cos();
        let faces = &self.mesh.faces;
        collect_in_parallel(faces.count(), |face, found| {
            let normal = self.face_normals.normals[face];
            if normal == PackedNormal::NONE || self.group_of(face) != AUTO_SMOOTH {
                return;
            }
            let normal = normal.vector();
            for &position in faces.get(face) {
                if mean_normals[position as usize].vector().dot(normal) < min_cosine {
                    found.push(position);
                }
            }
        })
    }

    fn split_corners(&self, is_split: &[bool], seams: &HashMap<u32, u32>) -> Vec<SplitCorner> {
        let faces = &self.mesh.faces;
        collect_in_parallel(faces.count(), |face, found| {
            for (corner, position) in faces.range(face).zip(faces.get(face)) {
                if !is_split[*position as usize] {
                    continue;
                }
                let group = self.group_of(face);
                if group != FLAT {
                    let position = *seams.get(position).unwrap_or(position);
                    found.push(SplitCorner { position, group, corner: corner as u32, face: face as u32 });
                }
            }
        })
    }

    /// The normal of each corner at one position, within one smoothing group.
    fn smooth_fan(&self, fan: &[SplitCorner], regions: &PlanarRegions) -> Vec<(u32, PackedNormal)> {
        let weighted = |split: &SplitCorner| WeightedNormal {
            normal: self.face_normals.normals[split.face as usize].vector(),
            angle: f32::from(self.face_normals.corner_angles[split.corner as usize]),
            region: regions.of_face(split.face),
        };
        let faces: Vec<WeightedNormal> = fan.iter().map(weighted).collect();
        let normals = if fan[0].group != AUTO_SMOOTH {
            vec![faces.iter().map(|face| face.normal * face.angle).sum(); fan.len()]
        } else if fan.len() > LARGEST_FAN {
            faces.iter().map(|face| face.normal).collect()
        } else {
            smooth_up_to_creases(&faces)
        };
        fan.iter().zip(normals).map(|(split, normal)| (split.corner, PackedNormal::new(normal))).collect()
    }
}

/// The normal of each face at a position that they share.
fn smooth_up_to_creases(faces: &[WeightedNormal]) -> Vec<Vec3A> {
    let [crease_cosine, tangent_cosine] = [CREASE_DEGREES, TANGENT_DEGREES].map(|degrees| degrees.to_radians().cos());
    let all = || 0..faces.len();
    let cosine = |a: usize, b: usize| faces[a].normal.dot(faces[b].normal);
    // Two faces also blend by way of a third, or a curve of uneven triangles would show seams.
    let blend = |&[a, b]: &[usize; 2]| cosine(a, b) >= crease_cosine && faces[a].region.blends_with(&faces[b].region);
    let groups = connect(faces.len(), all().flat_map(|a| (0..a).map(move |b| [a, b])).filter(blend));

    let mean_around = |own: usize| {
        let blended = all().filter(|&other| groups[other] == groups[own] && cosine(own, other) >= crease_cosine);
        blended.map(|other| faces[other].normal * faces[other].angle).sum()
    };
    let leader_of = |own: usize| {
        let outranks =
            |&other: &usize| groups[other] != groups[own] && faces[other].region.outranks(&faces[own].region);
        let leaders = all().filter(outranks).filter(|&other| cosine(own, other) >= tangent_cosine);
        leaders.max_by(|&a, &b| cosine(own, a).total_cmp(&cosine(own, b)))
    };
    all().map(|own| mean_around(leader_of(own).unwrap_or(own))).collect()
}

#[inline]
fn add_face(corners: &[u32], normal: Vec3A, angles: &[u8], sums: &mut [NormalSum]) {
    let mut add_corner = |index: usize, [previous, next]: [u32; 2]| {
        let sum = &mut sums[corners[index] as usize];
        sum.normal += Vec3::from(normal * f32::from(angles[index]));
        sum.edge_balance = sum.edge_balance.wrapping_add(next.wrapping_sub(previous));
    };
    // Nearly every face of a large mesh is a triangle, so that case is unrolled.
    if let &[a, b, c] = corners {
        add_corner(0, [c, b]);
        add_corner(1, [a, c]);
        add_corner(2, [b, a]);
    } else {
        for index in 0..corners.len() {
            add_corner(index, neighbours(corners, index));
        }
    }
}

/// Maps each position on a seam between patches to one that lies at the same place, so that smoothing crosses it.
fn weld_seams(mesh: &Mesh, sums: &[NormalSum]) -> HashMap<u32, u32> {
    let on_open_edges = (0..sums.len()).filter(|&position| sums[position].edge_balance != 0);
    near_positions(&mesh.positions, on_open_edges)
}

/// Collects, in order, what `visit` finds at each index below `count`.
fn collect_in_parallel<T: Send>(count: usize, visit: impl Fn(usize, &mut Vec<T>) + Sync) -> Vec<T> {
    const BLOCK: usize = 1 << 15;
    let visit_block = |block: usize| {
        let mut found = Vec::new();
        for index in block * BLOCK..count.min((block + 1) * BLOCK) {
            visit(index, &mut found);
        }
        found
    };
    (0..count.div_ceil(BLOCK)).into_par_iter().flat_map_iter(visit_block).collect()
}
