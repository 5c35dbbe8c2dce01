//! Loads a model, sets a camera, and saves its picture and depth map.
//!
//!     cargo run --example colour_and_depth -- [MODEL [FOLDER]]

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let model = std::env::args().nth(1).unwrap_or("builtin:courtyard".into());
    let folder = std::env::args().nth(2).map_or_else(std::env::temp_dir, Into::into);

    let scene = frusta::load(model)?.scene;
    let mut settings = frusta::Settings::default();
    settings.camera.azimuth = Some(40.0);
    settings.camera.elevation = Some(25.0);

    let mut renderer = frusta::Renderer::new()?;
    renderer.render(&scene, &settings)?.save(folder.join("colour.png"))?;
    let depth = renderer.render_depth(&scene, &settings)?;
    depth.save(folder.join("depth.npy"))?;

    println!("Wrote colour.png and depth.npy in {}; the centre is {} away.", folder.display(), depth.at(640, 360));
    Ok(())
}
