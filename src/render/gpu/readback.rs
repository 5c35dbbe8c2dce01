//! Bringing a texture back to the CPU.

use super::{Gpu, RenderError};

/// A very large picture comes back in bands, since it may not fit in one buffer.
const LARGEST_BAND: u64 = 64 << 20;

/// The texels of a texture that has one `T` to each, top row first.
pub fn read_texture<T: bytemuck::Pod>(gpu: &Gpu, texture: &wgpu::Texture) -> Result<Vec<T>, RenderError> {
    let width = texture.width();
    let height = texture.height();
    let row_bytes = width * size_of::<T>() as u32;
    let padded_row = row_bytes.next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT);
    let band_rows = ((gpu.buffer_limit.min(LARGEST_BAND) / u64::from(padded_row)) as u32).clamp(1, height);
    let buffer = gpu.device.create_buffer(&wgpu::BufferDescriptor {
        label: Some("readback"),
        size: u64::from(padded_row * band_rows),
        usage: wgpu::BufferUsages::COPY_DST | wgpu::BufferUsages::MAP_READ,
        mapped_at_creation: false,
    });
    let mut texels = Vec::new();
    texels.try_reserve_exact(width as usize * height as usize).map_err(|_| RenderError::OutOfMemory)?;
    for y in (0..height).step_by(band_rows as usize) {
        let rows = band_rows.min(height - y);
        let layout = wgpu::TexelCopyBufferLayout { offset: 0, bytes_per_row: Some(padded_row), rows_per_image: None };
        let mut encoder = gpu.encoder("readback");
        encoder.copy_texture_to_buffer(
            wgpu::TexelCopyTextureInfo { origin: wgpu::Origin3d { x: 0, y, z: 0 }, ..texture.as_image_copy() },
            wgpu::TexelCopyBufferInfo { buffer: &buffer, layout },
            wgpu::Extent3d { width, height: rows, depth_or_array_layers: 1 },
        );
        gpu.submit(encoder);
        // A failure to map shows when the range is asked for.
        buffer.map_async(wgpu::MapMode::Read, .., drop);
        gpu.finish()?;
        let mapped = buffer.get_mapped_range(..).map_err(|error| gpu.explain(error))?;
        for row in mapped.chunks(padded_row as usize).take(rows as usize) {
            texels.extend_from_slice(bytemuck::cast_slice(&row[..row_bytes as usize]));
        }
        drop(mapped);
        buffer.unmap();
    }
    Ok(texels)
}
