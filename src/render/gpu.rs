//! Opening a device, and turning its faults into errors.

use std::sync::{Arc, Mutex, PoisonError};

use wgpu::{Backend, Backends, DeviceType};

use crate::settings::SettingError;

const INSTALL_ADVICE: &str = if cfg!(target_os = "linux") {
    "Install your GPU's Vulkan driver. On Debian or Ubuntu, `sudo apt install mesa-vulkan-drivers libvulkan1` also \
     gives a software device that needs no GPU"
} else {
    "Install or update the graphics driver"
};

/// Why a picture could not be drawn.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum RenderError {
    /// The settings are out of range, or contradict each other.
    #[error(transparent)]
    Setting(#[from] SettingError),
    /// There is no device to draw with.
    #[error("no graphics adapter was found. {INSTALL_ADVICE}")]
    NoAdapter,
    /// The device's memory ran out.
    #[error("the graphics device ran out of memory; try a smaller --size, or --samples 1")]
    OutOfMemory,
    /// The device is gone. A new [`Renderer`](super::Renderer) may work.
    #[error("the graphics device was lost")]
    DeviceLost,
    /// The device refused something.
    #[error("the graphics device failed: {0}")]
    Device(String),
}

#[derive(Clone, Debug)]
pub struct Gpu {
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
    pub info: wgpu::AdapterInfo,
    /// Meshes are split to fit it.
    pub buffer_limit: u64,
    /// Whether triangles that cover no sample are better left out on the CPU.
    pub wants_sieve: bool,
    fault: Arc<Mutex<Option<RenderError>>>,
}

impl Gpu {
    pub fn headless() -> Result<Self, RenderError> {
        Self::open(wgpu::InstanceDescriptor::new_without_display_handle, |_| Ok(None)).map(|opened| opened.0)
    }

    /// Opens the best device that can present to the surface that `connect` makes, if it makes one.
    pub fn open(
        describe: impl Fn() -> wgpu::InstanceDescriptor,
        connect: impl Fn(&wgpu::Instance) -> Result<Option<wgpu::Surface<'static>>, wgpu::CreateSurfaceError>,
    ) -> Result<(Self, wgpu::Adapter, Option<wgpu::Surface<'static>>), RenderError> {
        let attempt = |backends: Backends| {
            let flags = wgpu::InstanceFlags::empty().with_env();
            let instance = wgpu::Instance::new(wgpu::InstanceDescriptor { backends, flags, ..describe() });
            let surface = connect(&instance).ok()?;
            let options = wgpu::RequestAdapterOptions {
                power_preference: wgpu::PowerPreference::from_env().unwrap_or(wgpu::PowerPreference::HighPerformance),
                compatible_surface: surface.as_ref(),
                ..Default::default()
            };
            Some((pollster::block_on(instance.request_adapter(&options)).ok()?, surface))
        };
        let is_real = |found: &(wgpu::Adapter, _)| found.0.get_info().device_type != DeviceType::Cpu;
        let has_gpu_node = || ["/dev/dri", "/dev/dxg"].iter().any(|node| std::path::Path::new(node).exists());
        // Starting OpenGL is slow, so it is tried only where it could do better.
        let found = match Backends::from_env() {
            Some(chosen) => attempt(chosen),
            None => match attempt(Backends::PRIMARY) {
                Some(found) if is_real(&found) || !has_gpu_node() => Some(found),
                Some(software) => attempt(Backends::GL).filter(is_real).or(Some(software)),
                None => attempt(Backends::GL),
            },
        };
        let (adapter, surface) = found.ok_or(RenderError::NoAdapter)?;
        Ok((Self::request(&adapter)?, adapter, surface))
    }

    fn request(adapter: &wgpu::Adapter) -> Result<Self, RenderError> {
        let info = adapter.get_info();
        // Where the device works in the CPU's memory, a staging copy of each mesh is pure waste.
        let shares_memory = info.device_type == DeviceType::Cpu && info.backend == Backend::Vulkan;
        let wanted = if shares_memory { wgpu::Features::MAPPABLE_PRIMARY_BUFFERS } else { wgpu::Features::empty() };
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
        let fault = Arc::clone(&gpu.fault);
        device.on_uncaptured_error(Arc::new(move |error: wgpu::Error| {
            let error = match error {
                wgpu::Error::OutOfMemory { .. } => RenderError::OutOfMemory,
                other => RenderError::Device(other.to_string()),
            };
            fault.lock().unwrap_or_else(PoisonError::into_inner).get_or_insert(error);
        }));
        let fault = Arc::clone(&gpu.fault);
        device.set_device_lost_callback(move |_, _| {
            *fault.lock().unwrap_or_else(PoisonError::into_inner) = Some(RenderError::DeviceLost);
        });
        Ok(gpu)
    }

    /// Another's device. Its error handlers are left alone.
    pub fn borrowed(device: &wgpu::Device, queue: &wgpu::Queue) -> Self {
        // Some drivers state a limit that their signed 32-bit offsets cannot reach.
        let buffer_limit = device.limits().max_buffer_size.min(1 << 30);
        let info = device.adapter_info();
        Self {
            device: device.clone(),
            queue: queue.clone(),
            wants_sieve: info.backend == Backend::Vulkan && info.name.starts_with("llvmpipe"),
            info,
            buffer_limit,
            fault: Arc::default(),
        }
    }

    pub fn describe(&self) -> String {
        format!("{} on {:?}", self.info.name, self.info.backend)
    }

    pub fn largest_texture(&self) -> u32 {
        self.device.limits().max_texture_dimension_2d
    }

    /// Reports the first fault since the last check. A lost device is reported every time.
    pub fn check(&self) -> Result<(), RenderError> {
        // A loss is only announced while polling.
        let _ = self.device.poll(wgpu::PollType::Poll);
        let mut fault = self.fault.lock().unwrap_or_else(PoisonError::into_inner);
        fault.take_if(|fault| *fault != RenderError::DeviceLost).or(fault.clone()).map_or(Ok(()), Err)
    }

    /// Waits for all submitted work.
    pub fn finish(&self) -> Result<(), RenderError> {
        let waited = self.device.poll(wgpu::PollType::wait_indefinitely());
        self.check().and(waited.map(drop).map_err(|error| RenderError::Device(error.to_string())))
    }

    /// The fault behind a failed call, which says more than the call's own error.
    pub fn explain(&self, error: impl ToString) -> RenderError {
        self.finish().err().unwrap_or_else(|| RenderError::Device(error.to_string()))
    }

    /// A buffer of `size` bytes, filled with the pieces that `fill` hands to its argument.
    pub fn buffer(
        &self,
        usage: wgpu::BufferUsages,
        size: usize,
        fill: impl FnOnce(&mut dyn FnMut(&[u8])),
    ) -> Result<wgpu::Buffer, RenderError> {
        let direct = self.info.device_type == DeviceType::Cpu
            && self.device.features().contains(wgpu::Features::MAPPABLE_PRIMARY_BUFFERS);
        let buffer = self.device.create_buffer(&wgpu::BufferDescriptor {
            label: None,
            size: size.max(4) as u64,
            usage: if direct { usage | wgpu::BufferUsages::MAP_WRITE } else { usage },
            mapped_at_creation: true,
        });
        let (mut mapped, mut at) = (buffer.get_mapped_range_mut(..).map_err(|error| self.explain(error))?, 0);
        fill(&mut |piece| {
            mapped.slice(at..at + piece.len()).copy_from_slice(piece);
            at += piece.len();
        });
        drop(mapped);
        buffer.unmap();
        if !direct {
            self.release_staging(size)?;
        }
        Ok(buffer)
    }

    /// Staging memory is only freed by a submit, so a large upload gets one of its own.
    pub fn release_staging(&self, size: usize) -> Result<(), RenderError> {
        if size < 16 << 20 {
            return Ok(());
        }
        self.queue.submit([]);
        self.finish()
    }

    pub fn buffer_of<T: bytemuck::Pod>(
        &self,
        usage: wgpu::BufferUsages,
        items: &[T],
    ) -> Result<wgpu::Buffer, RenderError> {
        self.buffer(usage, size_of_val(items), |write| write(bytemuck::cast_slice(items)))
    }

    pub fn bind(&self, layout: &wgpu::BindGroupLayout, resources: &[wgpu::BindingResource<'_>]) -> wgpu::BindGroup {
        let entries = (0..)
            .zip(resources)
            .map(|(binding, resource)| wgpu::BindGroupEntry { binding, resource: resource.clone() });
        self.device.create_bind_group(&wgpu::BindGroupDescriptor {
            label: None,
            layout,
            entries: &entries.collect::<Vec<_>>(),
        })
    }
}
