//! Making buffers with their contents.

use bytemuck::Pod;

use super::{Gpu, RenderError};

/// The largest alignment that any device asks of a dynamic offset.
const UNIFORM_ALIGNMENT: usize = 256;

/// A buffer of `size` bytes, filled with the pieces that `fill` hands to its argument.
pub fn buffer_with(
    gpu: &Gpu,
    label: &str,
    usage: wgpu::BufferUsages,
    size: usize,
    fill: impl FnOnce(&mut dyn FnMut(&[u8])),
) -> Result<wgpu::Buffer, RenderError> {
    let skips_staging = gpu.is_software() && gpu.device.features().contains(wgpu::Features::MAPPABLE_PRIMARY_BUFFERS);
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
    if !skips_staging {
        gpu.release_staging(size)?;
    }
    Ok(buffer)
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
