//! A device and its queue, with its faults turned into errors.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use glam::UVec2;
use wgpu::{Backend, TextureUsages};

use super::compiler::Compiler;
use super::panics::unless_device_fails;
use super::{Profile, RenderError, adapter};

/// Some drivers state a larger limit, which their signed 32-bit offsets cannot reach.
const LARGEST_BUFFER: u64 = 1 << 30;
const LARGE_UPLOAD: usize = 16 << 20;

#[derive(Clone, Debug)]
pub struct Gpu {
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
    pub info: wgpu::AdapterInfo,
    /// Meshes are split to fit it.
    pub buffer_limit: u64,
    pub profile: Profile,
    pub compiler: Arc<Compiler>,
    fault: Arc<Mutex<Option<RenderError>>>,
    /// Apart from `fault`, since running out of memory may be reported as the loss of the device.
    ran_out: Arc<AtomicBool>,
    preparations: Arc<AtomicUsize>,
    last_upload: Arc<Mutex<Option<wgpu::SubmissionIndex>>>,
}

impl Gpu {
    pub fn headless() -> Result<Self, RenderError> {
        let (gpu, ..) = Self::open(wgpu::InstanceDescriptor::new_without_display_handle, |_| Ok(None))?;
        Ok(gpu)
    }

    /// Opens the best device that can present to the surface that `connect` makes, if it makes one.
    pub fn open(
        describe: impl Fn() -> wgpu::InstanceDescriptor,
        connect: impl Fn(&wgpu::Instance) -> Result<Option<wgpu::Surface<'static>>, wgpu::CreateSurfaceError>,
    ) -> Result<(Self, wgpu::Adapter, Option<wgpu::Surface<'static>>), RenderError> {
        let chosen = adapter::choose(describe, connect).ok_or(RenderError::NoAdapter)?;
        Ok((Self::request(&chosen.adapter)?, chosen.adapter, chosen.surface))
    }

    fn request(adapter: &wgpu::Adapter) -> Result<Self, RenderError> {
        adapter::check(adapter)?;
        let info = adapter.get_info();
        let mut wanted = wgpu::Features::DEPTH32FLOAT_STENCIL8 | wgpu::Features::TIMESTAMP_QUERY;
        if Profile::of(&info).shares_cpu && info.backend == Backend::Vulkan {
            wanted |= wgpu::Features::MAPPABLE_PRIMARY_BUFFERS;
        }
        let descriptor = wgpu::DeviceDescriptor {
            label: Some("frusta"),
            required_features: adapter.features() & wanted,
            required_limits: adapter.limits(),
            memory_hints: wgpu::MemoryHints::MemoryUsage,
            ..Default::default()
        };
        let (device, queue) = pollster::block_on(adapter.request_device(&descriptor))
            .map_err(|error| RenderError::Device(error.to_string()))?;
        let gpu = Self::borrowed(&device, &queue);
        gpu.catch_faults();
        Ok(gpu)
    }

    fn catch_faults(&self) {
        let (fault, ran_out) = (Arc::clone(&self.fault), Arc::clone(&self.ran_out));
        self.device.on_uncaptured_error(Arc::new(move |error: wgpu::Error| {
            let error = match error {
                wgpu::Error::OutOfMemory { .. } => RenderError::OutOfMemory,
                other => RenderError::Device(other.to_string()),
            };
            ran_out.fetch_or(error == RenderError::OutOfMemory, Ordering::Relaxed);
            fault.lock().unwrap_or_else(PoisonError::into_inner).get_or_insert(error);
        }));
        let (fault, ran_out) = (Arc::clone(&self.fault), Arc::clone(&self.ran_out));
        self.device.set_device_lost_callback(move |_, message| {
            ran_out.fetch_or(message == "Out of memory", Ordering::Relaxed);
            *fault.lock().unwrap_or_else(PoisonError::into_inner) = Some(RenderError::DeviceLost);
        });
    }

    /// Another's device. Its error handlers are left alone.
    pub fn borrowed(device: &wgpu::Device, queue: &wgpu::Queue) -> Self {
        let info = device.adapter_info();
        Self {
            device: device.clone(),
            queue: queue.clone(),
            buffer_limit: device.limits().max_buffer_size.min(LARGEST_BUFFER),
            profile: Profile::of(&info),
            info,
            compiler: Arc::default(),
            ran_out: Arc::default(),
            last_upload: Arc::default(),
            fault: Arc::default(),
            preparations: Arc::default(),
        }
    }

    pub fn describe(&self) -> String {
        format!("{} on {:?}", self.info.name, self.info.backend)
    }

    pub fn largest_texture(&self) -> u32 {
        self.device.limits().max_texture_dimension_2d
    }

    /// Whether its memory has run out since the last call.
    pub fn take_ran_out(&self) -> bool {
        self.ran_out.swap(false, Ordering::Relaxed)
    }

    /// Counts a pipeline compiled or a mesh uploaded: work that later frames will not repeat.
    pub fn note_preparation(&self) {
        self.preparations.fetch_add(1, Ordering::Relaxed);
    }

    pub fn preparations(&self) -> usize {
        self.preparations.load(Ordering::Relaxed)
    }

    pub fn encoder(&self, label: &str) -> wgpu::CommandEncoder {
        self.device.create_command_encoder(&wgpu::CommandEncoderDescriptor { label: Some(label) })
    }

    pub fn submit(&self, encoder: wgpu::CommandEncoder) {
        if !self.compiler.skips_drawing() {
            self.queue.submit([encoder.finish()]);
        }
    }

    pub fn empty_buffer(&self, label: &str, size: u64, usage: wgpu::BufferUsages) -> wgpu::Buffer {
        self.device.create_buffer(&wgpu::BufferDescriptor {
            label: Some(label),
            size,
            usage,
            mapped_at_creation: false,
        })
    }

    /// A texture to draw into. With one sample and a colour format, it can also be sampled and copied.
    pub fn target(&self, label: &str, size: UVec2, format: wgpu::TextureFormat, samples: u32) -> wgpu::Texture {
        let mut usage = TextureUsages::RENDER_ATTACHMENT;
        if samples == 1 && !format.has_depth_aspect() {
            usage |= TextureUsages::TEXTURE_BINDING | TextureUsages::COPY_SRC | TextureUsages::COPY_DST;
        }
        self.texture(label, size, format, usage, [1, samples])
    }

    /// A texture to be filled by copies and sampled.
    pub fn sampled_texture(&self, label: &str, size: UVec2, format: wgpu::TextureFormat, levels: u32) -> wgpu::Texture {
        let usage = TextureUsages::TEXTURE_BINDING | TextureUsages::COPY_SRC | TextureUsages::COPY_DST;
        self.texture(label, size, format, usage, [levels, 1])
    }

    pub fn texture(
        &self,
        label: &str,
        size: UVec2,
        format: wgpu::TextureFormat,
        usage: TextureUsages,
        [mip_level_count, sample_count]: [u32; 2],
    ) -> wgpu::Texture {
        self.device.create_texture(&wgpu::TextureDescriptor {
            label: Some(label),
            size: extent(size),
            mip_level_count,
            sample_count,
            dimension: wgpu::TextureDimension::D2,
            format,
            usage,
            view_formats: &[],
        })
    }

    /// Fills whole rows of one mip level.
    pub fn write_rows(&self, texture: &wgpu::Texture, mip_level: u32, rows: Range<u32>, bytes: &[u8]) {
        let size = UVec2::new((texture.width() >> mip_level).max(1), rows.len() as u32);
        let origin = wgpu::Origin3d { x: 0, y: rows.start, z: 0 };
        let destination = wgpu::TexelCopyTextureInfo { mip_level, origin, ..texture.as_image_copy() };
        let layout = wgpu::TexelCopyBufferLayout {
            bytes_per_row: Some((bytes.len() / rows.len()) as u32),
            ..Default::default()
        };
        self.queue.write_texture(destination, bytes, layout, extent(size));
    }

    /// Runs a call that panics if the device is lost, and takes that panic as the news of the loss.
    fn guard<T>(&self, call: impl FnOnce() -> T) -> Result<T, RenderError> {
        unless_device_fails(call).ok_or_else(|| {
            *self.fault.lock().unwrap_or_else(PoisonError::into_inner) = Some(RenderError::DeviceLost);
            RenderError::DeviceLost
        })
    }

    /// Reports the first fault since the last check. A lost device is reported every time.
    pub fn check(&self) -> Result<(), RenderError> {
        // A loss is only announced while polling.
        let _ = self.guard(|| self.device.poll(wgpu::PollType::Poll))?;
        let mut fault = self.fault.lock().unwrap_or_else(PoisonError::into_inner);
        if *fault == Some(RenderError::DeviceLost) {
            return Err(RenderError::DeviceLost);
        }
        fault.take().map_or(Ok(()), Err)
    }

    /// Waits for all submitted work.
    pub fn finish(&self) -> Result<(), RenderError> {
        self.wait_for(None)
    }

    /// Waits for all submitted work only where that costs nothing. A card must never run dry.
    pub fn finish_if_software(&self) -> Result<(), RenderError> {
        if self.profile.shares_cpu { self.finish() } else { self.check() }
    }

    /// Waits for the work up to a submission, or else for all.
    pub fn wait_for(&self, submission_index: Option<wgpu::SubmissionIndex>) -> Result<(), RenderError> {
        let waited = self.guard(|| self.device.poll(wgpu::PollType::Wait { submission_index, timeout: None }))?;
        self.check()?;
        waited.map(drop).map_err(|error| RenderError::Device(error.to_string()))
    }

    /// The fault behind a failed call, which says more than the call's own error.
    pub fn explain(&self, error: impl ToString) -> RenderError {
        self.finish().err().unwrap_or_else(|| RenderError::Device(error.to_string()))
    }

    /// Staging memory is only freed by a submit, so a large upload gets one of its own.
    pub fn release_staging(&self, size: usize) -> Result<(), RenderError> {
        if size < LARGE_UPLOAD {
            return Ok(());
        }
        let earlier = self.last_upload.lock().unwrap_or_else(PoisonError::into_inner).replace(self.queue.submit([]));
        // A card copies this upload while the CPU prepares the next.
        if earlier.is_some() {
            self.wait_for(earlier)?;
        }
        self.finish_if_software()
    }
}

pub fn extent(size: UVec2) -> wgpu::Extent3d {
    wgpu::Extent3d { width: size.x, height: size.y, depth_or_array_layers: 1 }
}
