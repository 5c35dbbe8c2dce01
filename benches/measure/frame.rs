//! Timing frames.

use std::error::Error;
use std::time::Instant;

use frusta::{Renderer, wgpu};

const FRAMES_IN_TURN: u32 = 12;

/// Over one turn of the camera. Each frame is drawn into a texture and waited for.
pub fn median_seconds(path: &str, samples: u32) -> Result<f64, Box<dyn Error>> {
    let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env());
    let adapter = pollster::block_on(instance.request_adapter(&Default::default()))?;
    let (device, queue) = pollster::block_on(adapter.request_device(&Default::default()))?;
    let target = device.create_texture(&wgpu::TextureDescriptor {
        label: Some("timed frame"),
        size: wgpu::Extent3d { width: 1280, height: 720, depth_or_array_layers: 1 },
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format: wgpu::TextureFormat::Rgba8UnormSrgb,
        usage: wgpu::TextureUsages::RENDER_ATTACHMENT,
        view_formats: &[],
    });
    let frusta::Loaded { scene, mut settings, .. } = frusta::load(path)?;
    let mut renderer = Renderer::with_device(&device, &queue);
    settings.picture.samples = samples;
    let mut times = Vec::new();
    for step in 0..FRAMES_IN_TURN {
        settings.camera.azimuth = Some(f64::from(step * 360 / FRAMES_IN_TURN));
        let start = Instant::now();
        renderer.draw(&scene, &settings, &target)?;
        device.poll(wgpu::PollType::wait_indefinitely())?;
        times.push(start.elapsed().as_secs_f64());
    }
    // The first frame also uploads and compiles.
    let steady = &mut times[1..];
    steady.sort_by(f64::total_cmp);
    Ok(steady[steady.len() / 2])
}
