//! Making buffers with their contents.

use bytemuck::Pod;

use super::{Gpu, RenderError};

/// The largest alignment that any device asks of a dynamic offset.
const UNIFORM_ALIGNMENT: usize = 256;
/// The most that waits in staging memory for one buffer.
const STAGING_BYTES: usize = 16 << 20;

/// A buffer of `size` bytes, filled with the pieces that `fill` hands to its argument. Their lengths divide by four.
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
    let mut instalment = Vec::with_capacity(STAGING_BYTES);
    let mut written = 0;
    let mut outcome = Ok(());
    fill(&mut |piece| {
        for bytes in piece.chunks(STAGING_BYTES / 4) {
            instalment.extend_from_slice(bytes);
            if instalment.len() >= STAGING_BYTES || written + instalment.len() == size {
                gpu.queue.write_buffer(&buffer, written as u64, &instalment);
                outcome = outcome.clone().and_then(|()| gpu.release_staging(instalment.len()));
                written += instalment.len();
                instalment.clear();
            }
        }
    });
    outcome.map(|()| buffer)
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
        for piece_length in [100_004, bytes.len()] {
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
