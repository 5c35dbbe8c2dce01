//! The parts of `scripts/bench` that must run in-process. Each prints seconds.
//!
//!   measure make OUT BASE SUBDIVISIONS [full]   BASE is an OBJ file, or a number of triangles for a shape of our own
//!   measure load FILE | tobj FILE | frame FILE SAMPLES

use std::collections::HashMap;
use std::error::Error;
use std::f64::consts::{PI, TAU};
use std::io::{BufWriter, Write};
use std::time::Instant;

use frusta::glam::DVec3;
use frusta::{Renderer, tobj, wgpu};

type Outcome = Result<(), Box<dyn Error>>;

struct Mesh {
    positions: Vec<DVec3>,
    triangles: Vec<[usize; 3]>,
}

/// A lumpy ball, about the size of the Stanford bunny so that its numbers are as long.
fn boulder(triangles: usize) -> Mesh {
    let rings = (triangles as f64 / 4.0).sqrt().round().max(2.0) as usize;
    let around = rings * 2;
    let position = |index: usize| {
        let (down, turn) =
            (PI * ((index / around) as f64 + 0.5) / (rings + 1) as f64, TAU * index as f64 / around as f64);
        let on_sphere = DVec3::new(down.sin() * turn.cos(), down.cos(), down.sin() * turn.sin());
        let lumps = |pitch: f64| (on_sphere * pitch + 1.0).map(f64::sin).element_product() / pitch;
        on_sphere * 0.07 * (1.0 + lumps(3.0) + lumps(9.0) * 0.6 + lumps(31.0) * 0.5)
    };
    let quad = |index: usize| {
        let beside = index - index % around + (index + 1) % around;
        [[index, beside, beside + around], [index, beside + around, index + around]]
    };
    Mesh {
        positions: (0..(rings + 1) * around).map(position).collect(),
        triangles: (0..rings * around).flat_map(quad).collect(),
    }
}

fn read(path: &str) -> Result<Mesh, Box<dyn Error>> {
    let (models, _) = tobj::load_obj(path, &tobj::LoadOptions { triangulate: true, ..Default::default() })?;
    let mesh = &models.first().ok_or("the base model is empty")?.mesh;
    Ok(Mesh {
        positions: mesh.positions.as_chunks().0.iter().map(|point: &[_; 3]| point.map(f64::from).into()).collect(),
        triangles: mesh
            .indices
            .as_chunks()
            .0
            .iter()
            .map(|corners: &[u32; 3]| corners.map(|index| index as usize))
            .collect(),
    })
}

fn subdivide(Mesh { mut positions, triangles }: Mesh) -> Mesh {
    let mut midpoints = HashMap::new();
    let mut between = |a: usize, b: usize| {
        *midpoints.entry((a.min(b), a.max(b))).or_insert_with(|| {
            positions.push(positions[a].midpoint(positions[b]));
            positions.len() - 1
        })
    };
    let split = |[a, b, c]: [usize; 3]| {
        let (ab, bc, ca) = (between(a, b), between(b, c), between(c, a));
        [[a, ab, ca], [ab, b, bc], [ca, bc, c], [ab, bc, ca]]
    };
    let triangles = triangles.into_iter().flat_map(split).collect();
    Mesh { positions, triangles }
}

fn make(path: &str, base: &str, subdivisions: usize, full: bool) -> Outcome {
    let base = base.parse().map_or_else(|_| read(base), |triangles| Ok(boulder(triangles)))?;
    let mesh = (0..subdivisions).fold(base, |mesh, _| subdivide(mesh));
    let mut out = BufWriter::new(std::fs::File::create(path)?);
    for point in &mesh.positions {
        writeln!(out, "v {:.6} {:.6} {:.6}", point.x, point.y, point.z)?;
        if full {
            let normal = point.normalize_or_zero();
            writeln!(
                out,
                "vt {:.6} {:.6}\nvn {:.6} {:.6} {:.6}",
                point.x * 5.0,
                point.y * 5.0,
                normal.x,
                normal.y,
                normal.z
            )?;
        }
    }
    for [a, b, c] in mesh.triangles.iter().map(|triangle| triangle.map(|index| index + 1)) {
        if full { writeln!(out, "f {a}/{a}/{a} {b}/{b}/{b} {c}/{c}/{c}") } else { writeln!(out, "f {a} {b} {c}") }?;
    }
    Ok(out.flush()?)
}

fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let start = Instant::now();
    (work(), start.elapsed().as_secs_f64())
}

/// The median of a turn's frames, each drawn into a texture and waited for.
fn frame(path: &str, samples: u32) -> Result<f64, Box<dyn Error>> {
    let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env());
    let adapter = pollster::block_on(instance.request_adapter(&Default::default()))?;
    let (device, queue) = pollster::block_on(adapter.request_device(&Default::default()))?;
    let target = device.create_texture(&wgpu::TextureDescriptor {
        label: None,
        size: wgpu::Extent3d { width: 1280, height: 720, depth_or_array_layers: 1 },
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format: wgpu::TextureFormat::Rgba8UnormSrgb,
        usage: wgpu::TextureUsages::RENDER_ATTACHMENT,
        view_formats: &[],
    });
    let (frusta::Loaded { scene, mut settings, .. }, mut times) = (frusta::load(path)?, Vec::new());
    let mut renderer = Renderer::with_device(&device, &queue);
    settings.picture.samples = samples;
    for step in 0..12 {
        settings.camera.azimuth = Some(f64::from(step) * 30.0);
        let start = Instant::now();
        renderer.draw(&scene, &settings, &target)?;
        device.poll(wgpu::PollType::wait_indefinitely())?;
        times.push(start.elapsed().as_secs_f64());
    }
    times[1..].sort_by(f64::total_cmp);
    Ok(times[6])
}

fn main() -> Outcome {
    let arguments: Vec<String> = std::env::args().skip(1).filter(|argument| argument != "--bench").collect();
    match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["make", path, base, subdivisions, ref rest @ ..] => make(path, base, subdivisions.parse()?, rest == ["full"])?,
        ["load", path] => {
            let (loaded, time) = timed(|| frusta::load(path));
            loaded.map(|_| println!("{time}"))?;
        }
        ["tobj", path] => {
            let (loaded, time) = timed(|| tobj::load_obj(path, &tobj::LoadOptions::default()));
            loaded.map(|_| println!("{time}"))?;
        }
        ["frame", path, samples] => println!("{}", frame(path, samples.parse()?)?),
        ["device"] => println!("{}", Renderer::new()?.device_name()),
        _ => eprintln!("Run scripts/bench, which drives this program."),
    }
    Ok(())
}
