//! Choosing an adapter, and finding what it can do.

use wgpu::{Backends, DeviceType};

use super::RenderError;

pub struct Chosen {
    pub adapter: wgpu::Adapter,
    pub surface: Option<wgpu::Surface<'static>>,
}

impl Chosen {
    fn is_hardware(&self) -> bool {
        self.adapter.get_info().device_type != DeviceType::Cpu
    }
}

/// The best adapter that can present to the surface that `connect` makes, if it makes one.
pub fn choose(
    describe: impl Fn() -> wgpu::InstanceDescriptor,
    connect: impl Fn(&wgpu::Instance) -> Result<Option<wgpu::Surface<'static>>, wgpu::CreateSurfaceError>,
) -> Option<Chosen> {
    let attempt = |backends: Backends| {
        let flags = wgpu::InstanceFlags::empty().with_env();
        let instance = wgpu::Instance::new(wgpu::InstanceDescriptor { backends, flags, ..describe() });
        let surface = connect(&instance).ok()?;
        let options = wgpu::RequestAdapterOptions {
            power_preference: wgpu::PowerPreference::from_env().unwrap_or(wgpu::PowerPreference::HighPerformance),
            compatible_surface: surface.as_ref(),
            ..Default::default()
        };
        let adapter = pollster::block_on(instance.request_adapter(&options)).ok()?;
        Some(Chosen { adapter, surface })
    };
    if let Some(backends) = Backends::from_env() {
        return attempt(backends);
    }
    // Starting OpenGL is slow, so it is tried only where it could do better.
    match attempt(Backends::PRIMARY) {
        Some(chosen) if chosen.is_hardware() || !has_gpu_node() => Some(chosen),
        Some(software) => {
            attempt(Backends::GL).filter(|gl| gl.is_hardware() && check(&gl.adapter).is_ok()).or(Some(software))
        }
        None => attempt(Backends::GL),
    }
}

fn has_gpu_node() -> bool {
    ["/dev/dri", "/dev/dxg"].iter().any(|node| std::path::Path::new(node).exists())
}

/// Refuses OpenGL before 4.2 that has compute shaders. wgpu then takes it that shaders state their own bindings, which
/// the GLSL of those versions cannot, so every picture would be blank.
pub fn check(adapter: &wgpu::Adapter) -> Result<(), RenderError> {
    let info = adapter.get_info();
    // OpenGL ES puts its name before its version, and is not affected.
    let version = info.driver_info.get(..3).and_then(|text| text.parse::<f32>().ok());
    let has_compute = adapter.get_downlevel_capabilities().flags.contains(wgpu::DownlevelFlags::COMPUTE_SHADERS);
    match version {
        Some(version) if info.backend == wgpu::Backend::Gl && version < 4.2 && has_compute => {
            Err(RenderError::Device(format!(
                "{} has OpenGL {version:.1} with compute shaders, which cannot be drawn with. Use Vulkan or OpenGL 4.2; \
             with Mesa, MESA_EXTENSION_OVERRIDE=-GL_ARB_compute_shader also works",
                info.name
            )))
        }
        _ => Ok(()),
    }
}

/// The bytes in the device's largest heap of its own memory. Only Vulkan is asked.
#[cfg(any(windows, target_os = "linux"))]
pub fn device_memory(device: &wgpu::Device) -> Option<u64> {
    const DEVICE_LOCAL: u32 = 1;
    // SAFETY: the handles are only read from, and `device` keeps them alive.
    let memory = unsafe {
        let device = device.as_hal::<wgpu::hal::api::Vulkan>()?;
        device.shared_instance().raw_instance().get_physical_device_memory_properties(device.raw_physical_device())
    };
    memory
        .memory_heaps_as_slice()
        .iter()
        .filter(|heap| heap.flags.as_raw() & DEVICE_LOCAL != 0)
        .map(|heap| heap.size)
        .max()
}

#[cfg(not(any(windows, target_os = "linux")))]
pub fn device_memory(_: &wgpu::Device) -> Option<u64> {
    None
}
