//! A picture and its arrays on their way from the device, a pane or a tile at a time.

use std::collections::VecDeque;

use glam::{UVec2, Vec2, Vec3};

use super::gpu::{Gpu, Readback, RenderError};
use super::layout::decorate_panes;
use crate::output::{DepthMap, IdMap, Image, Label, NormalMap, Srgba};
use crate::settings::{Background, Rig};

/// A large texture comes back in bands of rows, since it may not fit in one buffer.
const LARGEST_BAND: u64 = 64 << 20;
/// Enough for a picture and its arrays, and it bounds the memory that a tiled picture takes.
const MOST_BANDS_IN_FLIGHT: usize = 2;

bitflags::bitflags! {
    /// What is wanted of a shot.
    #[derive(Clone, Copy, PartialEq)]
    pub struct Outputs: u8 {
        const COLOUR = 1;
        const DEPTH = 2;
        const NORMALS = 4;
        const IDS = 8;
    }
}

/// What the texels of a texture hold.
#[derive(Clone, Copy)]
pub enum Texels {
    Colours,
    /// As distance.wgsl writes them.
    Distances,
    /// As attributes.wgsl writes them.
    Attributes,
}

struct Band {
    readback: Readback,
    texels: Texels,
    row_bytes: usize,
    padded_row_bytes: usize,
    /// Where its first texel goes in the picture. It may go to several places.
    origins: Vec<UVec2>,
}

pub struct Capture {
    gpu: Gpu,
    in_flight: VecDeque<Band>,
    pub captured: Captured,
}

impl Capture {
    pub fn new(gpu: &Gpu, size: UVec2, outputs: Outputs, background: Background) -> Result<Self, RenderError> {
        let length = |output| if outputs.contains(output) { size.x as usize * size.y as usize } else { 0 };
        let captured = Captured {
            size,
            background,
            colours: zeroed(length(Outputs::COLOUR))?,
            distances: zeroed(length(Outputs::DEPTH))?,
            normals: zeroed(length(Outputs::NORMALS))?,
            ids: zeroed(length(Outputs::IDS))?,
            labels: Vec::new(),
            titled_panes: None,
        };
        Ok(Self { gpu: gpu.clone(), in_flight: VecDeque::new(), captured })
    }

    /// Starts copying a texture to each of `origins`. The texture can be drawn over at once.
    pub fn add(&mut self, texture: &wgpu::Texture, texels: Texels, origins: &[UVec2]) -> Result<(), RenderError> {
        let row_bytes = texture.width() * texture.format().block_copy_size(None).unwrap_or(0);
        let padded_row_bytes = row_bytes.next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT);
        let layout = wgpu::TexelCopyBufferLayout { bytes_per_row: Some(padded_row_bytes), ..Default::default() };
        let band_rows = (self.gpu.buffer_limit.min(LARGEST_BAND) / u64::from(padded_row_bytes)).max(1) as u32;
        for y in (0..texture.height()).step_by(band_rows as usize) {
            self.receive_all_but(MOST_BANDS_IN_FLIGHT - 1)?;
            let source =
                wgpu::TexelCopyTextureInfo { origin: wgpu::Origin3d { x: 0, y, z: 0 }, ..texture.as_image_copy() };
            let extent = wgpu::Extent3d { height: band_rows.min(texture.height() - y), ..texture.size() };
            let size = u64::from(padded_row_bytes * extent.height);
            let readback = Readback::start(&self.gpu, self.gpu.encoder("readback"), size, |encoder, buffer| {
                encoder.copy_texture_to_buffer(source, wgpu::TexelCopyBufferInfo { buffer, layout }, extent);
            });
            self.in_flight.push_back(Band {
                readback,
                texels,
                row_bytes: row_bytes as usize,
                padded_row_bytes: padded_row_bytes as usize,
                origins: origins.iter().map(|origin| origin + UVec2::Y * y).collect(),
            });
        }
        Ok(())
    }

    /// Waits for the last copies, but not for whatever has been drawn since.
    pub fn finish(mut self) -> Result<Captured, RenderError> {
        self.receive_all_but(0)?;
        Ok(self.captured)
    }

    fn receive_all_but(&mut self, left: usize) -> Result<(), RenderError> {
        while self.in_flight.len() > left
            && let Some(band) = self.in_flight.pop_front()
        {
            band.readback.read(|bytes| {
                for &origin in &band.origins {
                    for (y, row) in (origin.y..).zip(bytes.chunks(band.padded_row_bytes)) {
                        self.captured.write_row(origin.with_y(y), band.texels, &row[..band.row_bytes]);
                    }
                }
            })?;
        }
        Ok(())
    }
}

/// Each output that was asked for can be taken once.
pub struct Captured {
    size: UVec2,
    background: Background,
    /// Each is empty unless it was asked for.
    colours: Vec<[u8; 4]>,
    distances: Vec<f32>,
    normals: Vec<[f32; 3]>,
    ids: Vec<u32>,
    /// The text that is still to be written on the picture.
    pub labels: Vec<Label>,
    /// The cameras of the quad layout, whose panes get borders and titles.
    pub titled_panes: Option<Rig>,
}

impl Captured {
    /// For a picture too small to carry text.
    pub fn take_unlabelled_image(&mut self) -> Image {
        Image::from_gpu(self.size, std::mem::take(&mut self.colours), self.background == Background::Transparent)
    }

    pub fn take_image(&mut self) -> Image {
        let mut image = self.take_unlabelled_image();
        for label in &self.labels {
            image.tag(label, Srgba::ground(self.background));
        }
        if let Some(rig) = &self.titled_panes {
            decorate_panes(&mut image, rig, self.background);
        }
        image
    }

    pub fn take_depth(&mut self) -> DepthMap {
        DepthMap::new(self.size, std::mem::take(&mut self.distances))
    }

    pub fn take_normals(&mut self) -> NormalMap {
        NormalMap::new(self.size, std::mem::take(&mut self.normals))
    }

    pub fn take_ids(&mut self) -> IdMap {
        IdMap::new(self.size, std::mem::take(&mut self.ids))
    }

    fn write_row(&mut self, origin: UVec2, texels: Texels, bytes: &[u8]) {
        let start = origin.y as usize * self.size.x as usize + origin.x as usize;
        match texels {
            Texels::Colours => fill(&mut self.colours, start, bytes, |colour| colour),
            Texels::Distances => fill(&mut self.distances, start, bytes, |distance| distance),
            Texels::Attributes => {
                fill(&mut self.normals, start, bytes, unpack_normal);
                fill(&mut self.distances, start, bytes, |[_, _, distance, _]: [u32; 4]| f32::from_bits(distance));
                fill(&mut self.ids, start, bytes, |[.., id]: [u32; 4]| id);
            }
        }
    }
}

fn zeroed<T: bytemuck::Zeroable>(length: usize) -> Result<Vec<T>, RenderError> {
    bytemuck::allocation::try_zeroed_vec(length).map_err(|()| RenderError::OutOfMemory)
}

/// Converts a row of texels into `array` from `start` on. An empty array stays empty.
fn fill<Texel: bytemuck::Pod, Value>(array: &mut [Value], start: usize, row: &[u8], convert: impl Fn(Texel) -> Value) {
    for (value, &texel) in array.iter_mut().skip(start).zip(bytemuck::cast_slice(row)) {
        *value = convert(texel);
    }
}

/// Undoes the octahedral mapping of attributes.wgsl. An id of 0 means that nothing was drawn.
fn unpack_normal([x, y, _, id]: [u32; 4]) -> [f32; 3] {
    if id == 0 {
        return [0.0; 3];
    }
    let unfolded = Vec2::new(f32::from_bits(x), f32::from_bits(y));
    let height = 1.0 - unfolded.abs().element_sum();
    Vec3::from((unfolded + unfolded.signum() * height.min(0.0), height)).normalize_or_zero().into()
}
