//! Draws into a texture of the caller's, on the caller's device.
//!
//!     cargo run --example own_texture

use frusta::wgpu;

const SIDE: u32 = 256;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env());
    let adapter = pollster::block_on(instance.request_adapter(&Default::default()))?;
    let (device, queue) = pollster::block_on(adapter.request_device(&Default::default()))?;
    let texture = device.create_texture(&wgpu::TextureDescriptor {
        label: Some("the caller's"),
        size: wgpu::Extent3d { width: SIDE, height: SIDE, depth_or_array_layers: 1 },
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format: wgpu::TextureFormat::Rgba8Unorm,
        usage: wgpu::TextureUsages::RENDER_ATTACHMENT | wgpu::TextureUsages::COPY_SRC,
        view_formats: &[],
    });

    let scene = frusta::load("builtin:courtyard")?.scene;
    let mut settings = frusta::Settings::default();
    settings.picture.background = frusta::Background::Transparent;
    frusta::Renderer::with_device(&device, &queue).draw(&scene, &settings, &texture)?;

    // The texture is ready for the caller's next pass. Here it is only read back, to show that it holds a picture.
    let buffer = device.create_buffer(&wgpu::BufferDescriptor {
        label: None,
        size: u64::from(SIDE * SIDE * 4),
        usage: wgpu::BufferUsages::COPY_DST | wgpu::BufferUsages::MAP_READ,
        mapped_at_creation: false,
    });
    let layout = wgpu::TexelCopyBufferLayout { offset: 0, bytes_per_row: Some(SIDE * 4), rows_per_image: None };
    let mut encoder = device.create_command_encoder(&Default::default());
    encoder.copy_texture_to_buffer(
        texture.as_image_copy(),
        wgpu::TexelCopyBufferInfo { buffer: &buffer, layout },
        texture.size(),
    );
    queue.submit([encoder.finish()]);
    buffer.map_async(wgpu::MapMode::Read, .., drop);
    device.poll(wgpu::PollType::wait_indefinitely())?;
    let covered = buffer.get_mapped_range(..)?.chunks(4).filter(|pixel| pixel[3] > 0).count();
    assert!((5000..40_000).contains(&covered), "the courtyard should fill part of the texture");
    println!("The courtyard covers {covered} of {} pixels.", SIDE * SIDE);
    Ok(())
}
