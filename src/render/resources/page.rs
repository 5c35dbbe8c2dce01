//! Pages of a hierarchy's clusters, which stay on the GPU, so that a large cut is drawn with no upload.

use std::ops::Range;

use super::mesh::BufferChunk;
use super::mesh_uploader::MeshUploader;
use super::{GpuMesh, IndexRange, VertexForm};
use crate::geometry::{Cut, Hierarchy, Mesh, Primitive};
use crate::render::gpu::RenderError;

const CLUSTERS_IN_A_PAGE: u32 = 1024;

pub struct Page {
    mesh: GpuMesh,
    /// For each of the mesh's ranges.
    clusters: Vec<u32>,
}

impl Page {
    /// The pages that hold a cut's clusters, the finest and so the nearest first.
    pub fn numbers_for(cut: Cut<'_>) -> Vec<u32> {
        let mut numbers: Vec<u32> = cut.clusters.iter().map(|cluster| cluster / CLUSTERS_IN_A_PAGE).collect();
        numbers.sort_unstable();
        numbers.dedup();
        numbers
    }

    pub fn clusters_in(hierarchy: &Hierarchy, number: u32) -> Range<u32> {
        number * CLUSTERS_IN_A_PAGE..((number + 1) * CLUSTERS_IN_A_PAGE).min(hierarchy.clusters().len() as u32)
    }

    /// `spans` are ranges, each with its cluster.
    pub fn upload(
        uploader: &mut MeshUploader,
        mesh: &Mesh,
        primitive: Primitive,
        mut spans: Vec<(u32, IndexRange<'_>)>,
        form: VertexForm,
    ) -> Result<Self, RenderError> {
        spans.sort_by_key(|(_, range)| range.material);
        let ranges: Vec<IndexRange<'_>> = spans.iter().map(|&(_, range)| range).collect();
        let mesh = uploader.upload(mesh, primitive, &ranges, form)?;
        // A span becomes several ranges where it runs over the end of a buffer.
        let mut uploaded = mesh.ranges();
        let mut clusters = Vec::new();
        for (cluster, span) in spans {
            let mut left = span.indices.len();
            while left > 0
                && let Some(piece) = uploaded.next()
            {
                left -= piece.range.len();
                clusters.push(cluster);
            }
        }
        drop(uploaded);
        Ok(Self { mesh, clusters })
    }

    /// Its buffers, with only the ranges of the clusters that are drawn.
    pub fn chunks(&self, is_drawn: &[bool]) -> Vec<BufferChunk> {
        let mut clusters = self.clusters.iter();
        let mut chunks = Vec::new();
        for chunk in &self.mesh.chunks {
            let ranges = chunk.ranges.iter().zip(&mut clusters).filter(|&(_, &cluster)| is_drawn[cluster as usize]);
            chunks.push(chunk.with_ranges(ranges.map(|(range, _)| range.clone()).collect()));
        }
        chunks
    }
}
