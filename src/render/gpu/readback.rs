//! Bringing data back from the device, which goes on with later work meanwhile.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::{Gpu, RenderError};

/// A copy into the CPU's memory that has been submitted.
pub struct Readback {
    gpu: Gpu,
    buffer: wgpu::Buffer,
    submission: wgpu::SubmissionIndex,
    has_arrived: Arc<AtomicBool>,
}

impl Readback {
    /// Submits `encoder`, once `copy` has recorded into it the filling of a buffer of `size` bytes.
    pub fn start(
        gpu: &Gpu,
        mut encoder: wgpu::CommandEncoder,
        size: u64,
        copy: impl FnOnce(&mut wgpu::CommandEncoder, &wgpu::Buffer),
    ) -> Self {
        let buffer = gpu.empty_buffer("readback", size, wgpu::BufferUsages::COPY_DST | wgpu::BufferUsages::MAP_READ);
        copy(&mut encoder, &buffer);
        let submission = gpu.queue.submit([encoder.finish()]);
        let has_arrived = Arc::new(AtomicBool::new(false));
        let flag = Arc::clone(&has_arrived);
        // A failure to map shows when the range is asked for.
        buffer.map_async(wgpu::MapMode::Read, .., move |_| flag.store(true, Ordering::Release));
        Self { gpu: gpu.clone(), buffer, submission, has_arrived }
    }

    /// Whether [`Self::read`] would not have to wait.
    pub fn has_arrived(&self) -> bool {
        self.has_arrived.load(Ordering::Acquire)
    }

    /// Waits for the copy, but not for anything that was submitted after it.
    pub fn read<T>(self, take: impl FnOnce(&[u8]) -> T) -> Result<T, RenderError> {
        if !self.has_arrived() {
            self.gpu.wait_for(Some(self.submission))?;
        }
        let bytes = self.buffer.get_mapped_range(..).map_err(|error| self.gpu.explain(error))?;
        Ok(take(&bytes))
    }
}
