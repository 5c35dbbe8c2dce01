//! Making buffers with their contents.

use bytemuck::Pod;

use super::{Gpu, RenderError};

/// The largest alignment that any device asks of a dynamic offset.
const UNIFORM_ALIGNMENT: usize = 256;
/// The most that waits in staging memory for one buffer.
const STAGING_BYTES: usize = 16 << 20;

/// A buffer of `size` bytes, filled with the pieces that `fill` hands to its argument.
pub fn buffer_with(
    gpu: &Gpu,
    label: &str,
    usage: wgpu::BufferUsages,
    size: usize,
    fill: impl FnOnce(&mut dyn FnMut(&[u8])),
) -> Result<wgpu::Buffer, RenderError> {
    let skips_staging =
        gpu.profile.shares_cpu && gpu.device.features().contains(wgpu::Features::MAPPABLE_PRIMARY_BUFFERS);
    if !skips_staging && size >= STAGING_BYTES {
        return buffer_in_instalments(gpu, label, usage, size, fill);
    }
    let buffer = gpu.device.create_buffer(&wgpu::BufferDescriptor {
        label: Some(label),
        size: size.max(4) as u64,
        usage: if skips_staging { usage | wgpu::BufferUsages::MAP_WRITE } else { usage },
        mapped_at_creation: true,
    });
    let mut mapped = buffer.get_mapped_range_mut(..).map_err(|error| gpu.explain(error))?;
    let mut written = 0;
    fill(&mut |piece| {
        mapped.slice(written..written + piece.len()).copy_from_slice(piece);
        written += piece.len();
    });
    drop(mapped);
    buffer.unmap();
    Ok(buffer)
}

/// A buffer that is mapped at creation would have a staging copy of its whole size.
fn buffer_in_instalments(
    gpu: &Gpu,
    label: &str,
    usage: wgpu::BufferUsages,
    size: usize,
    fill: impl FnOnce(&mut dyn FnMut(&[u8])),
) -> Result<wgpu::Buffer, RenderError> {
    let buffer = gpu.empty_buffer(label, size as u64, usage | wgpu::BufferUsages::COPY_DST);
    let mut writer = StagedWriter { gpu, buffer: &buffer, staging: None, written: 0 };
    let mut outcome = Ok(());
    fill(&mut |piece| {
        if outcome.is_ok() {
            outcome = writer.write(piece);
        }
    });
    outcome?;
    drop(writer);
    Ok(buffer)
}

struct StagedWriter<'a> {
    gpu: &'a Gpu,
    buffer: &'a wgpu::Buffer,
    /// For the instalment in hand. Dropping it queues its copy.
    staging: Option<wgpu::QueueWriteBufferView>,
    written: usize,
}

impl StagedWriter<'_> {
    fn write(&mut self, mut bytes: &[u8]) -> Result<(), RenderError> {
        while !bytes.is_empty() {
            let mut staging = match self.staging.take() {
                Some(staging) => staging,
                None => self.next_staging()?,
            };
            let start = self.written % STAGING_BYTES;
            let (taken, rest) = bytes.split_at(bytes.len().min(staging.len() - start));
            let end = start + taken.len();
            staging.slice(start..end).copy_from_slice(taken);
            self.written += taken.len();
            bytes = rest;
            if end < staging.len() {
                self.staging = Some(staging);
            } else {
                drop(staging);
                self.gpu.release_staging(STAGING_BYTES)?;
            }
        }
        Ok(())
    }

    fn next_staging(&self) -> Result<wgpu::QueueWriteBufferView, RenderError> {
        let offset = self.written as u64;
        let size = wgpu::BufferSize::new((self.buffer.size() - offset).min(STAGING_BYTES as u64));
        let staging = size.and_then(|size| self.gpu.queue.write_buffer_with(self.buffer, offset, size));
        staging.ok_or_else(|| self.gpu.explain("a buffer cannot be written"))
    }
}

pub fn buffer_from_slice<T: Pod>(
    gpu: &Gpu,
    label: &str,
    usage: wgpu::BufferUsages,
    items: &[T],
) -> Result<wgpu::Buffer, RenderError> {
    buffer_with(gpu, label, usage, size_of_val(items), |write| write(bytemuck::cast_slice(items)))
}

/// Uniforms that share a buffer. A draw picks one by its dynamic offset.
#[derive(Clone)]
pub struct UniformArray {
    buffer: wgpu::Buffer,
    stride: usize,
}

impl UniformArray {
    pub fn new<T: Pod>(gpu: &Gpu, label: &str, items: &[T]) -> Result<Self, RenderError> {
        let stride = size_of::<T>().next_multiple_of(UNIFORM_ALIGNMENT);
        let mut bytes = vec![0; items.len().max(1) * stride];
        for (slot, item) in bytes.chunks_mut(stride).zip(items) {
            slot[..size_of::<T>()].copy_from_slice(bytemuck::bytes_of(item));
        }
        Ok(Self { buffer: buffer_from_slice(gpu, label, wgpu::BufferUsages::UNIFORM, &bytes)?, stride })
    }

    /// A window onto one item.
    pub fn binding(&self) -> wgpu::BindingResource<'_> {
        let size = wgpu::BufferSize::new(self.stride as u64);
        wgpu::BindingResource::Buffer(wgpu::BufferBinding { buffer: &self.buffer, offset: 0, size })
    }

    pub fn offset_of(&self, index: u32) -> u32 {
        index * self.stride as u32
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn instalments_hold_every_piece_in_its_place() {
        let gpu = Gpu::headless().unwrap();
        let words: Vec<u32> = (0..(STAGING_BYTES / 2 + 5) as u32).collect();
        let bytes: &[u8] = bytemuck::cast_slice(&words);
        for piece_length in [100_003, bytes.len()] {
            let buffer = buffer_in_instalments(&gpu, "test", wgpu::BufferUsages::MAP_READ, bytes.len(), |write| {
                for piece in bytes.chunks(piece_length) {
                    write(piece);
                }
            });
            let buffer = buffer.unwrap();
            buffer.map_async(wgpu::MapMode::Read, .., Result::unwrap);
            gpu.finish().unwrap();
            assert!(buffer.get_mapped_range(..).unwrap()[..] == *bytes);
        }
    }
}
