//! Numbers that the device works out as it draws: counts of samples, and times.

use super::{Gpu, Readback, RenderError};

pub struct Queries {
    gpu: Gpu,
    pub set: wgpu::QuerySet,
    resolved: wgpu::Buffer,
}

impl Queries {
    pub fn new(gpu: &Gpu, label: &str, ty: wgpu::QueryType, count: u32) -> Self {
        let usage = wgpu::BufferUsages::QUERY_RESOLVE | wgpu::BufferUsages::COPY_SRC;
        Self {
            gpu: gpu.clone(),
            set: gpu.device.create_query_set(&wgpu::QuerySetDescriptor { label: Some(label), ty, count }),
            resolved: gpu.empty_buffer(label, (count * wgpu::QUERY_SIZE).into(), usage),
        }
    }

    /// Submits `encoder`, and starts reading back the first `count` results. The queries can be used again at once.
    pub fn submit(&self, mut encoder: wgpu::CommandEncoder, count: u32) -> QueryResults {
        let size = (count * wgpu::QUERY_SIZE).into();
        encoder.resolve_query_set(&self.set, 0..count, &self.resolved, 0);
        QueryResults(Readback::start(&self.gpu, encoder, size, |encoder, buffer| {
            encoder.copy_buffer_to_buffer(&self.resolved, 0, buffer, 0, size);
        }))
    }
}

pub struct QueryResults(Readback);

impl QueryResults {
    pub fn have_arrived(&self) -> bool {
        self.0.has_arrived()
    }

    /// Waits for them, unless they have arrived.
    pub fn read(self) -> Result<Vec<u64>, RenderError> {
        self.0.read(bytemuck::pod_collect_to_vec)
    }
}
