//! The defining property of each projection, measured in pictures. Nothing here uses Frusta's own mathematics.

use glam::{DMat3, DVec2, DVec3, dvec2, dvec3};
use image::RgbaImage;

use crate::support::*;

/// Where four small cubes at these points are drawn: red, green, blue and white.
fn marked(points: [DVec3; 4], half: f64, flags: &str) -> (Folder, RgbaImage) {
    let cubes = (0..).zip(points).map(|(index, point)| format!("usemtl {index}\n{}", cube(point, half)));
    let folder = Folder::with(format!("mtllib m.mtl\n{}", cubes.collect::<String>()));
    folder.write("m.mtl", "newmtl 0\nKd 1 0 0\nnewmtl 1\nKd 0 1 0\nnewmtl 2\nKd 0 0 1\nnewmtl 3\nKd 1 1 1\n");
    let image = folder.render(&format!("m.obj --shading unlit --background transparent --size 800x600 {flags}"));
    (folder, image)
}

fn spots(image: &RgbaImage, columns: std::ops::Range<u32>) -> [DVec2; 4] {
    [[1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 1, 1]].map(|colour| {
        let is_it = |pixel: [u8; 4]| [0, 1, 2].map(|channel| pixel[channel] / 128) == colour;
        centroid(image, |x, pixel| if columns.contains(&x) && is_it(pixel) { pixel[3].into() } else { 0.0 })
    })
}

fn measure(points: [DVec3; 4], flags: &str) -> [DVec2; 4] {
    spots(&marked(points, 0.015, flags).1, 0..800)
}

/// The pictures of unit steps along x, y and z.
fn axes(flags: &str) -> [DVec2; 3] {
    let [x, y, z, origin] =
        measure([DVec3::X, DVec3::Y, DVec3::Z, DVec3::ZERO], &format!("--target 0,0,0 --height 3 {flags}"));
    [x, y, z].map(|end| (end - origin) / dvec2(200.0, -200.0))
}

#[track_caller]
fn assert_near(found: DVec2, expected: DVec2, tolerance: f64) {
    assert!(found.abs_diff_eq(expected, tolerance), "{found} is not {expected}");
}

#[test]
fn cavalier_keeps_receding_lengths_and_cabinet_halves_them() {
    for (projection, length) in [("cavalier", 1.0), ("cabinet", 0.5)] {
        for (flag, angle) in [("", 45f64), ("--oblique-angle 150", 150.0), ("--oblique-angle -30", -30.0)] {
            let [x, y, z] = axes(&format!("--projection {projection} {flag}"));
            assert_near(x, DVec2::X, 0.003);
            assert_near(y, DVec2::Y, 0.003);
            assert_near(-z, DVec2::from_angle(angle.to_radians()) * length, 0.003);
        }
    }
}

#[test]
fn isometric_axes_are_equal_and_120_degrees_apart() {
    for (axis, angle) in axes("--view iso").into_iter().zip([-30f64, 90.0, 210.0]) {
        assert_near(axis, DVec2::from_angle(angle.to_radians()) * (2.0f64 / 3.0).sqrt(), 0.003);
    }
}

#[test]
fn the_six_standard_views_with_either_axis_up() {
    let point = dvec3(0.3, 0.6, 0.9);
    for (view, y_up, z_up) in [
        ("front", (0.3, 0.6), (0.3, 0.9)),
        ("back", (-0.3, 0.6), (-0.3, 0.9)),
        ("right", (-0.9, 0.6), (0.6, 0.9)),
        ("left", (0.9, 0.6), (-0.6, 0.9)),
        ("top", (0.3, -0.9), (0.3, 0.6)),
        ("bottom", (0.3, 0.9), (0.3, -0.6)),
    ] {
        for (up, expected) in [("y", y_up), ("z", z_up)] {
            let flags = format!(
                "m.obj --view {view} --up-axis {up} --target 0,0,0 --height 2 --size 100x100 --background transparent"
            );
            let spot = centroid(&Folder::with(cube(point, 0.1)).render(&flags), |_, pixel| pixel[3].into());
            assert_near((spot - 50.0) / dvec2(50.0, -50.0), expected.into(), 0.005);
        }
    }
}

#[test]
fn upright_projections_keep_verticals_vertical() {
    let posts = [dvec3(1.0, 0.0, 0.0), dvec3(1.0, 1.0, 0.0), dvec3(-1.0, 0.0, 0.0), dvec3(-1.0, 1.0, 0.0)];
    let measure =
        |projection| measure(posts, &format!("--eye 1.5,3,4 --target 0,0.5,0 --fov 40 --projection {projection}"));
    let [two, one, three] = ["two-point", "one-point", "perspective"].map(measure);
    for [a, b, c, d] in [two, one] {
        assert!((a.x - b.x).abs() < 0.4 && (c.x - d.x).abs() < 0.4);
    }
    assert!((one[0].y - one[2].y).abs() < 0.4 && (two[0].y - two[2].y).abs() > 10.0);
    assert!((three[0].x - three[1].x).abs() > 10.0);
}

#[test]
fn parallel_edges_meet_at_the_reported_vanishing_point() {
    let rails = [dvec3(-1.0, 0.0, 1.0), dvec3(-1.0, 0.0, -2.0), dvec3(1.0, 0.0, 1.0), dvec3(1.0, 0.0, -2.0)];
    for projection in ["perspective", "two-point", "one-point"] {
        let camera = format!("--eye 0.8,1.2,3.5 --target 0,0,0 --fov 60 --size 800x600 --projection {projection}");
        let (folder, image) = marked(rails, 0.03, &camera);
        let [a, b, c, d] = spots(&image, 0..800).map(|spot| spot.extend(1.0));
        let meeting = a.cross(b).cross(c.cross(d));
        let meeting = meeting.truncate() / meeting.z;
        let reported = &folder.json(&format!("trace m.obj --vertex 1 {camera}"))["vanishing_points"];
        assert_numbers(&reported[2], &meeting.to_array(), 1.5);
        assert_eq!(
            (reported[0].is_null(), reported[1].is_null()),
            (projection == "one-point", projection != "perspective")
        );
        let overlaid = marked(rails, 0.03, &format!("{camera} --vanishing")).1;
        assert!(overlaid.get_pixel(meeting.x as u32, meeting.y as u32)[3] > 0);
    }
}

#[test]
fn stereo_has_no_vertical_parallax_and_none_at_the_convergence() {
    let points = [dvec3(0.6, 1.0, 0.0), dvec3(-0.4, -0.7, 2.0), dvec3(0.9, -1.6, -3.0), dvec3(-0.7, 0.0, 0.0)];
    let camera = "--eye 0,0,5 --target 0,0,-1 --fov 40 --eye-separation 0.3 --convergence 5";
    let pair = marked(points, 0.03, &format!("{camera} --stereo side-by-side")).1;
    let focal = 300.0 / 20f64.to_radians().tan();
    for ((left, right), point) in spots(&pair, 0..400).into_iter().zip(spots(&pair, 400..800)).zip(points) {
        let parallax = focal * 0.3 * (1.0 / 5.0 - 1.0 / (5.0 - point.z));
        assert_near(right - left, dvec2(400.0 + parallax, 0.0), 0.4);
    }
    let folder = Folder::with(cube(dvec3(0.0, 0.5, 2.0), 0.03));
    let anaglyph =
        folder.render(&format!("m.obj {camera} --stereo anaglyph --size 800x600 --background 000000 --shading unlit"));
    let [red, cyan] = [0, 2].map(|channel| centroid(&anaglyph, |_, pixel| pixel[channel].into()));
    assert_near(cyan - red, dvec2(focal * 0.3 * (0.2 - 1.0 / 3.0), 0.0), 0.5);
}

#[test]
fn a_point_lands_where_the_intrinsics_say() {
    let points = [dvec3(0.5, 0.2, 2.0), dvec3(-0.6, 0.4, 3.0), dvec3(0.1, -0.5, 2.5), dvec3(0.0, 0.0, 1.5)];
    // OpenCV's camera looks along +z with y down.
    let found = measure(points, "--eye 0,0,0 --target 0,0,1 --up 0,-1,0 --intrinsics 700,650,380.25,320");
    for (spot, point) in found.into_iter().zip(points) {
        assert_near(spot - 0.5, point.truncate() / point.z * dvec2(700.0, 650.0) + dvec2(380.25, 320.0), 0.25);
    }
}

#[test]
fn the_quad_layout_is_four_pictures() {
    let folder = Folder::with(cube(dvec3(0.5, 0.0, 0.0), 0.5) + &cube(dvec3(0.0, 1.0, 1.0), 0.2));
    let quad = folder.render("m.obj --layout quad --size 400x300 --pane view=\"left\",height=3");
    let inner =
        |image: &RgbaImage, x: u32, y: u32| image::imageops::crop_imm(image, x + 3, y + 40, 194, 107).to_image();
    for (flags, x) in [("", 200), ("--view left --height 3", 0)] {
        assert!(inner(&quad, x, 0) == inner(&folder.render(&format!("m.obj --size 200x150 {flags}")), 0, 0), "{flags}");
    }
    assert!(difference(&inner(&quad, 0, 150), &inner(&quad, 200, 150)) > 0.02);
}

/// The distance along a ray to a triangle.
fn meet(origin: DVec3, direction: DVec3, [a, b, c]: [DVec3; 3]) -> Option<f64> {
    let DVec3 { x: u, y: v, z: t } = DMat3::from_cols(b - a, c - a, -direction).inverse() * (origin - a);
    (u >= 0.0 && v >= 0.0 && u + v <= 1.0 && t > 0.0).then_some(t)
}

#[test]
fn depth_agrees_with_ray_casting_under_every_projection() {
    let hill = |x: i32, z: i32| dvec3(f64::from(x) * 0.5, (f64::from(x * 5 + z * 3)).sin() * 0.4, f64::from(z) * 0.5);
    let cell =
        |(x, z)| [[hill(x, z), hill(x, z + 1), hill(x + 1, z)], [hill(x + 1, z), hill(x, z + 1), hill(x + 1, z + 1)]];
    let triangles: Vec<[DVec3; 3]> = (-3..3).flat_map(|x| (-3..3).map(move |z| (x, z))).flat_map(cell).collect();
    let spell =
        |corners: &[DVec3; 3]| corners.map(|DVec3 { x, y, z }| format!("v {x} {y} {z}\n")).concat() + "f -3 -2 -1\n";
    let folder = Folder::with(triangles.iter().map(spell).collect::<String>());

    let eye = dvec3(2.0, 3.0, 4.0);
    let basis = |back: DVec3| {
        let (back, right) = (back.normalize(), DVec3::Y.cross(back).normalize());
        DMat3::from_cols(right, back.cross(right), back)
    };
    let (tilted, level, square) = (basis(eye), basis(eye.with_y(0.0)), DMat3::IDENTITY);
    let (size, half) = (dvec2(121.0, 90.0), dvec2(121.0 / 90.0, 1.0));
    // Each gives the ray of a point in -1..1, in the camera's frame: its start at distance 0, and its step for one unit.
    type Rays = Box<dyn Fn(DVec2) -> (DVec2, DVec2)>;
    let lens = |centre: DVec2, reach: DVec2| -> Rays { Box::new(move |ndc| (DVec2::ZERO, centre + ndc * reach)) };
    let fov = half * 20f64.to_radians().tan();
    let shifted = |frame: DMat3| lens((frame.transpose() * eye).truncate() / -(frame.transpose() * eye).z, fov);
    let parallel = |slant: DVec2| -> Rays { Box::new(move |ndc| (ndc * half * 2.0 + slant * eye.length(), -slant)) };
    let cases = [
        ("--fov 40", tilted, lens(DVec2::ZERO, fov)),
        ("--frustum -0.4,0.8,-0.7,0.3 --near 2", tilted, lens(dvec2(0.1, -0.1), dvec2(0.3, 0.25))),
        ("--intrinsics 121,90,50,40", tilted, lens(dvec2(10.0 / 121.0, -4.5 / 90.0), DVec2::splat(0.5))),
        ("--fov 40 --projection two-point", level, shifted(level)),
        ("--fov 40 --projection one-point", square, shifted(square)),
        ("--height 4 --projection orthographic", tilted, parallel(DVec2::ZERO)),
        ("--height 4 --projection cavalier", tilted, parallel(DVec2::from_angle(45f64.to_radians()))),
        (
            "--height 4 --projection cabinet --oblique-angle 120",
            tilted,
            parallel(DVec2::from_angle(120f64.to_radians()) / 2.0),
        ),
    ];
    for (flags, frame, rays) in cases {
        let depth = folder.depth(&format!("m.obj --eye 2,3,4 --target 0,0,0 --size 121x90 {flags}"));
        let (mut covered, mut wrong) = (0, 0);
        for (y, row) in (0u32..).zip(&depth) {
            for (x, &found) in (0u32..).zip(row) {
                let (start, step) = rays(((dvec2(x.into(), y.into()) + 0.5) / size * 2.0 - 1.0) * dvec2(1.0, -1.0));
                let (origin, direction) = (eye + frame * start.extend(0.0), frame * step.extend(-1.0));
                let cast = triangles.iter().filter_map(|&corners| meet(origin, direction, corners)).reduce(f64::min);
                covered += usize::from(cast.is_some());
                wrong += usize::from((f64::from(found) - cast.unwrap_or(0.0)).abs() > cast.unwrap_or(0.0) * 0.002);
            }
        }
        assert!(covered > 1000 && wrong * 100 <= covered, "{wrong} of {covered} are wrong with {flags}");
    }
}

#[test]
fn an_odd_width_leaves_no_empty_column_of_depth_between_the_eyes() {
    let folder = Folder::with(SQUARE);
    let depth = folder.depth("m.obj --eye 0,0,1 --target 0,0,0 --fov 30 --stereo side-by-side --size 33x16");
    assert!(depth.iter().flatten().all(|distance| (distance - 1.0).abs() < 1e-4), "{:?}", depth[8]);
}
