//! Scenes from a program's own arrays, and their lists of parts.

use frusta::{MeshArrays, Projection, Renderer, Scene, Settings, Shading, StandardView};

use crate::support::*;

const CORNERS: [[f32; 3]; 4] = [[-1.0, -1.0, 0.0], [1.0, -1.0, 0.0], [1.0, 1.0, 0.0], [-1.0, 1.0, 0.0]];

fn square() -> MeshArrays {
    MeshArrays::new(&CORNERS, &[[0, 1, 2], [0, 2, 3]])
}

#[test]
fn arrays_are_drawn_in_their_colours() {
    let mut arrays = square();
    arrays.colours = vec![[200, 40, 10]; 4];
    let scene = Scene::from_arrays(arrays).unwrap();
    let mut settings = Settings::default();
    settings.size = [16, 16];
    settings.camera.view = Some(StandardView::Front);
    settings.camera.projection = Some(Projection::Orthographic);
    settings.picture.shading = Shading::Unlit;
    let picture = Renderer::new().unwrap().render(&scene, &settings).unwrap();
    assert_eq!(picture.pixel(8, 8), [200, 40, 10, 255]);
}

#[test]
fn parts_are_listed_as_info_lists_them() {
    let folder = Folder::with("o house\ng wall\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\ng roof\nf 3 2 1\nf 1 2 3\n");
    let mut scene = frusta::load(folder.path("m.obj")).unwrap().scene;
    assert_eq!(serde_json::to_value(scene.parts()).unwrap(), folder.json("info m.obj")["parts"]);

    scene.append(Scene::from_arrays(square()).unwrap());
    scene.append(Scene::from_arrays(MeshArrays::new(&CORNERS, &[])).unwrap());
    let parts = scene.parts();
    let listed: Vec<(&str, usize)> = parts.iter().map(|part| (part.name.as_str(), part.triangles)).collect();
    assert_eq!(listed, [("wall", 1), ("roof", 2), ("mesh", 2), ("mesh", 0)]);
}

#[test]
fn bad_arrays_are_refused_with_the_cause() {
    let refusal = |spoil: fn(&mut MeshArrays)| {
        let mut arrays = square();
        spoil(&mut arrays);
        Scene::from_arrays(arrays).unwrap_err().to_string()
    };
    assert_eq!(refusal(|arrays| arrays.triangles[1][2] = 4), "mesh: triangles[1] names position 4, but there are 4");
    assert_eq!(refusal(|arrays| arrays.positions[2][0] = f64::NAN), "mesh: positions[2] is not finite");
    assert_eq!(refusal(|arrays| arrays.uvs = vec![[0.0; 2]]), "mesh: there are 1 uvs for 4 positions");
    assert_eq!(refusal(|arrays| arrays.positions.clear()), "mesh: there are 0 positions");
}
