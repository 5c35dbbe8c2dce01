//! Finding the faces of a mesh that enclose space, which is what a section can cap.
//!
//! Faces are joined into patches across the edges that exactly two of them share. A patch is then dropped if it leaves
//! an edge unbalanced, with more faces walking it one way than the other. What remains has no boundary, so a ray that
//! leaves a point outside it meets as many fronts as backs, also where solids touch or overlap.

use rayon::prelude::*;

use super::Mesh;
use super::weld::weld_cracks;

/// Dropping a patch can open its neighbours. A mesh that takes more rounds than this is taken to enclose nothing.
const MOST_ROUNDS: usize = 64;

#[derive(Clone, Copy)]
struct HalfEdge {
    /// Welded positions, the lower first.
    ends: [u32; 2],
    face: u32,
    /// 1 if the face walks it from the lower position to the higher, else -1.
    direction: i8,
}

/// For each face: 1 if it bounds a solid as it is wound, -1 if it does so once turned over, and 0 if it bounds none.
#[derive(Debug)]
pub struct Solids(Vec<i8>);

impl Solids {
    /// `shown` lists the faces that count.
    pub fn of(mesh: &Mesh, shown: impl Iterator<Item = usize> + Clone) -> Self {
        let edges = sorted_half_edges(mesh, shown.clone());
        let by_edge = || edges.chunk_by(|a, b| a.ends == b.ends);
        let mut patches = Patches::new(mesh.faces.count());
        for uses in by_edge() {
            if let [a, b] = uses {
                patches.join(a.face, b.face, a.direction == b.direction);
            }
        }
        patches.settle();

        let is_simple = |uses: &[HalfEdge]| uses.len() == 2 && patches.balance(uses) == 0;
        let doubtful: Vec<&[HalfEdge]> = by_edge().filter(|uses| !is_simple(uses)).collect();
        let mut windings = vec![0; mesh.faces.count()];
        // Open borders go first, so that a fin is dropped and not the solid that it stands on.
        if (0..MOST_ROUNDS).any(|_| !patches.drop_open(&doubtful) && !patches.drop_unbalanced(&doubtful)) {
            for face in shown {
                windings[face] = patches.winding(face as u32);
            }
        }
        Self(windings)
    }

    pub fn winding(&self, face: usize) -> i8 {
        self.0[face]
    }

    /// Whether every face bounds a solid as it is wound.
    pub fn is_whole_mesh(&self) -> bool {
        self.0.iter().all(|&winding| winding == 1)
    }

    /// The triangles of the solids, wound consistently.
    pub fn indices(&self, mesh: &Mesh) -> Vec<u32> {
        let mut indices = Vec::new();
        for (face, &winding) in self.0.iter().enumerate().filter(|(_, winding)| **winding != 0) {
            for &[a, b, c] in &mesh.triangles()[mesh.faces.first_triangle(face)..mesh.faces.first_triangle(face + 1)] {
                indices.extend(if winding > 0 { [a, b, c] } else { [a, c, b] });
            }
        }
        indices
    }
}

fn sorted_half_edges(mesh: &Mesh, faces: impl Iterator<Item = usize>) -> Vec<HalfEdge> {
    let welded = weld_cracks(mesh);
    let mut edges = Vec::new();
    for face in faces {
        for edge in mesh.faces.edges(face) {
            let [start, end] = edge.map(|vertex| welded[mesh.position_index(vertex) as usize]);
            if start != end {
                let direction = if start < end { 1 } else { -1 };
                edges.push(HalfEdge { ends: [start.min(end), start.max(end)], face: face as u32, direction });
            }
        }
    }
    edges.par_sort_unstable_by_key(|edge| (edge.ends, edge.face));
    edges
}

/// A union-find over faces that also tracks which are wound against their patch.
struct Patches {
    parent: Vec<u32>,
    /// -1 where a face is wound against its parent. Once settled: against most of its patch.
    relative_winding: Vec<i8>,
    /// By root. A patch that is dropped has none.
    face_counts: Vec<u32>,
}

impl Patches {
    fn new(faces: usize) -> Self {
        Self { parent: (0..faces as u32).collect(), relative_winding: vec![1; faces], face_counts: vec![1; faces] }
    }

    /// A face's root, and its winding against that.
    fn find(&self, mut face: u32) -> (u32, i8) {
        let mut winding = 1;
        while self.parent[face as usize] != face {
            winding *= self.relative_winding[face as usize];
            face = self.parent[face as usize];
        }
        (face, winding)
    }

    fn join(&mut self, a: u32, b: u32, are_opposed: bool) {
        let (mut large, a_winding) = self.find(a);
        let (mut small, b_winding) = self.find(b);
        if large == small {
            return;
        }
        if self.face_counts[large as usize] < self.face_counts[small as usize] {
            std::mem::swap(&mut large, &mut small);
        }
        self.parent[small as usize] = large;
        self.relative_winding[small as usize] = a_winding * b_winding * if are_opposed { -1 } else { 1 };
        self.face_counts[large as usize] += self.face_counts[small as usize];
    }

    /// Points every face straight at its root, and lets the majority of each patch say which side is out.
    fn settle(&mut self) {
        let found: Vec<(u32, i8)> = (0..self.parent.len() as u32).into_par_iter().map(|face| self.find(face)).collect();
        let mut votes = vec![0i32; found.len()];
        for &(root, winding) in &found {
            votes[root as usize] += i32::from(winding);
        }
        for (face, &(root, winding)) in found.iter().enumerate() {
            self.parent[face] = root;
            self.relative_winding[face] = if votes[root as usize] < 0 { -winding } else { winding };
        }
    }

    fn face_count(&mut self, face: u32) -> &mut u32 {
        &mut self.face_counts[self.parent[face as usize] as usize]
    }

    /// 0 once the face's patch is dropped.
    fn winding(&self, face: u32) -> i8 {
        let is_dropped = self.face_counts[self.parent[face as usize] as usize] == 0;
        if is_dropped { 0 } else { self.relative_winding[face as usize] }
    }

    fn direction(&self, edge: &HalfEdge) -> i32 {
        i32::from(edge.direction * self.winding(edge.face))
    }

    fn balance(&self, uses: &[HalfEdge]) -> i32 {
        uses.iter().map(|edge| self.direction(edge)).sum()
    }

    /// Drops the patches that are alone on an edge. Gives whether there were any.
    fn drop_open(&mut self, edges: &[&[HalfEdge]]) -> bool {
        let mut dropped = false;
        for uses in edges {
            let mut left = uses.iter().filter(|edge| self.winding(edge.face) != 0);
            if let (Some(only), None) = (left.next(), left.next()) {
                *self.face_count(only.face) = 0;
                dropped = true;
            }
        }
        dropped
    }

    /// Drops the smallest patch that is too many at each edge, such as a wall inside a solid.
    fn drop_unbalanced(&mut self, edges: &[&[HalfEdge]]) -> bool {
        let mut dropped = false;
        for uses in edges {
            let excess = self.balance(uses);
            if excess == 0 {
                continue;
            }
            let faces_left = uses.iter().filter(|edge| self.winding(edge.face) != 0);
            let size = |edge: &HalfEdge| self.face_counts[self.parent[edge.face as usize] as usize];
            let culprit = faces_left.min_by_key(|edge| (self.direction(edge) != excess.signum(), size(edge)));
            if let Some(culprit) = culprit {
                *self.face_count(culprit.face) = 0;
                dropped = true;
            }
        }
        dropped
    }
}
