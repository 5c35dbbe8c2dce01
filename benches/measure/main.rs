//! The parts of `scripts/bench` that must run in-process. These make models:
//!
//!   measure make OUT BASE SUBDIVISIONS [uvs] [normals] [colours] [translucent]
//!   measure points OUT COUNT | scan OUT | town OUT | pebble OUT | assembly OUT
//!
//! BASE is an OBJ file, or a number of triangles for a shape of our own. For `make`, OUT ends in .obj, .stl, .ply or
//! .glb. These print seconds:
//!
//!   measure load FILE | tobj FILE | frame FILE SAMPLES

mod assembly;
mod atlas;
mod extras;
mod frame;
mod glb;
mod mesh;
mod noise;
mod obj;
mod ply;
mod scan;
mod shapes;
mod stl;
mod town;

use std::error::Error;
use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::Path;
use std::time::Instant;

use frusta::{Renderer, tobj};

use extras::Extras;
use mesh::Mesh;

type Outcome = Result<(), Box<dyn Error>>;

fn save(path: &str, mesh: &Mesh, extras: Extras) -> Outcome {
    let path = Path::new(path);
    let mut out = BufWriter::new(File::create(path)?);
    match path.extension().and_then(|extension| extension.to_str()) {
        Some("obj") => obj::write(&mut out, path, mesh, extras)?,
        Some("stl") => stl::write(&mut out, mesh)?,
        Some("ply") => ply::write(&mut out, mesh, extras)?,
        Some("glb") => glb::write(&mut out, mesh, extras)?,
        _ => return Err(format!("{} must end in .obj, .stl, .ply or .glb", path.display()).into()),
    }
    Ok(out.flush()?)
}

fn make(path: &str, base: &str, subdivisions: usize, extras: Extras) -> Outcome {
    let mut mesh = match base.parse() {
        Ok(triangles) => shapes::boulder(triangles),
        Err(_) => obj::read(base)?,
    };
    for _ in 0..subdivisions {
        mesh.subdivide();
    }
    save(path, &mesh, extras)
}

/// Freeing what was loaded is not timed.
fn print_time<T, E: Error + 'static>(load: impl FnOnce() -> Result<T, E>) -> Outcome {
    let start = Instant::now();
    let _loaded = load()?;
    println!("{}", start.elapsed().as_secs_f64());
    Ok(())
}

fn main() -> Outcome {
    let arguments: Vec<String> = std::env::args().skip(1).filter(|argument| argument != "--bench").collect();
    match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["make", path, base, subdivisions, ref extras @ ..] => {
            make(path, base, subdivisions.parse()?, Extras::parse(extras)?)?;
        }
        ["points", path, count] => save(path, &shapes::cloud(count.parse()?), Extras::parse(&["colours"])?)?,
        ["pebble", path] => save(path, &shapes::pebble(), Extras::default())?,
        ["scan", path] => scan::write(Path::new(path))?,
        ["assembly", path] => assembly::write(Path::new(path))?,
        ["town", path] => town::write(Path::new(path))?,
        ["load", path] => print_time(|| frusta::load(path))?,
        ["tobj", path] => print_time(|| tobj::load_obj(path, &tobj::LoadOptions::default()))?,
        ["frame", path, samples] => println!("{}", frame::median_seconds(path, samples.parse()?)?),
        ["device"] => println!("{}", Renderer::new()?.device_name()),
        _ => eprintln!("Run scripts/bench, which drives this program."),
    }
    Ok(())
}
