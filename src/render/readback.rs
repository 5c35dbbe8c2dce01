//! Bringing a texture back to the CPU.

use super::{Gpu, RenderError};

impl Gpu {
    /// The texels of a texture with four bytes to each, top row first.
    pub fn read<T: bytemuck::Pod>(&self, texture: &wgpu::Texture) -> Result<Vec<T>, RenderError> {
        let (width, height) = (texture.width(), texture.height());
        let padded_row = (width * 4).next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT);
        // A very large picture comes back in bands, since it may not fit in one buffer.
        let band = ((self.buffer_limit.min(64 << 20) / u64::from(padded_row)) as u32).clamp(1, height);
        let buffer = self.device.create_buffer(&wgpu::BufferDescriptor {
            label: None,
            size: u64::from(padded_row * band),
            usage: wgpu::BufferUsages::COPY_DST | wgpu::BufferUsages::MAP_READ,
            mapped_at_creation: false,
        });
        let mut texels = Vec::new();
        texels.try_reserve_exact(width as usize * height as usize).map_err(|_| RenderError::OutOfMemory)?;
        for y in (0..height).step_by(band as usize) {
            let rows = band.min(height - y);
            let layout =
                wgpu::TexelCopyBufferLayout { offset: 0, bytes_per_row: Some(padded_row), rows_per_image: None };
            let mut encoder = self.device.create_command_encoder(&Default::default());
            encoder.copy_texture_to_buffer(
                wgpu::TexelCopyTextureInfo { origin: wgpu::Origin3d { x: 0, y, z: 0 }, ..texture.as_image_copy() },
                wgpu::TexelCopyBufferInfo { buffer: &buffer, layout },
                wgpu::Extent3d { width, height: rows, depth_or_array_layers: 1 },
            );
            self.queue.submit([encoder.finish()]);
            // A failure to map shows when the range is asked for.
            buffer.map_async(wgpu::MapMode::Read, .., drop);
            self.finish()?;
            let mapped = buffer.get_mapped_range(..).map_err(|error| self.explain(error))?;
            for row in mapped.chunks(padded_row as usize).take(rows as usize) {
                texels.extend_from_slice(bytemuck::cast_slice(&row[..width as usize * 4]));
            }
            drop(mapped);
            buffer.unmap();
        }
        Ok(texels)
    }
}
