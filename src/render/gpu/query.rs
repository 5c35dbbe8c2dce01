//! Asking the device whether a pass drew anything.

use wgpu::BufferUsages;

use super::{Attachments, Gpu, RenderError};

pub struct OcclusionQuery {
    gpu: Gpu,
    set: wgpu::QuerySet,
    resolved: wgpu::Buffer,
    readable: wgpu::Buffer,
}

impl OcclusionQuery {
    pub fn new(gpu: &Gpu) -> Self {
        let label = Some("occlusion query");
        let buffer = |usage: BufferUsages| {
            let size = wgpu::QUERY_SIZE.into();
            gpu.device.create_buffer(&wgpu::BufferDescriptor { label, size, usage, mapped_at_creation: false })
        };
        Self {
            gpu: gpu.clone(),
            set: gpu.device.create_query_set(&wgpu::QuerySetDescriptor {
                label,
                ty: wgpu::QueryType::Occlusion,
                count: 1,
            }),
            resolved: buffer(BufferUsages::QUERY_RESOLVE | BufferUsages::COPY_SRC),
            readable: buffer(BufferUsages::COPY_DST | BufferUsages::MAP_READ),
        }
    }

    /// Runs a render pass, and waits for it.
    pub fn any_samples_pass(
        &self,
        attachments: &Attachments,
        label: &str,
        clear: wgpu::Color,
        record: impl FnOnce(&mut wgpu::RenderPass<'_>),
    ) -> Result<bool, RenderError> {
        let mut encoder = self.gpu.encoder(label);
        let mut pass = attachments.begin_with_queries(&mut encoder, label, Some(clear), Some(&self.set));
        pass.begin_occlusion_query(0);
        record(&mut pass);
        pass.end_occlusion_query();
        drop(pass);
        encoder.resolve_query_set(&self.set, 0..1, &self.resolved, 0);
        encoder.copy_buffer_to_buffer(&self.resolved, 0, &self.readable, 0, None);
        self.gpu.submit(encoder);

        // A failure to map shows when the range is asked for.
        self.readable.map_async(wgpu::MapMode::Read, .., drop);
        self.gpu.finish()?;
        let count = self.readable.get_mapped_range(..).map_err(|error| self.gpu.explain(error))?;
        let any = count.iter().any(|&byte| byte != 0);
        drop(count);
        self.readable.unmap();
        Ok(any)
    }
}
