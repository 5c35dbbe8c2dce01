//! Choosing an adapter.

use wgpu::{Backends, DeviceType};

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
        Some(software) => attempt(Backends::GL).filter(Chosen::is_hardware).or(Some(software)),
        None => attempt(Backends::GL),
    }
}

fn has_gpu_node() -> bool {
    ["/dev/dri", "/dev/dxg"].iter().any(|node| std::path::Path::new(node).exists())
}
