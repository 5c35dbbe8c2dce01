//! Shapes of our own.

use std::f64::consts::{PI, TAU};

use frusta::glam::{DVec3, dvec3};

use crate::mesh::Mesh;

/// About that of the Stanford bunny, so that the numbers in a file are as long.
pub const BOULDER_RADIUS: f64 = 0.07;

/// A lumpy ball. It is a grid of quads from top to bottom, twice as many around as down, with two triangles in each.
pub fn boulder(triangles: usize) -> Mesh {
    let rings = (triangles as f64 / 4.0).sqrt().round().max(2.0) as usize;
    let around = rings * 2;
    let position = |index: usize| {
        let down = PI * ((index / around) as f64 + 0.5) / (rings + 1) as f64;
        let turn = TAU * index as f64 / around as f64;
        let on_sphere = dvec3(down.sin() * turn.cos(), down.cos(), down.sin() * turn.sin());
        let lumps = |pitch: f64| (on_sphere * pitch + 1.0).map(f64::sin).element_product() / pitch;
        on_sphere * BOULDER_RADIUS * (1.0 + lumps(3.0) + lumps(9.0) * 0.6 + lumps(31.0) * 0.5)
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

/// About `count` points on the boulder, line by line as a scanner takes them.
pub fn cloud(count: usize) -> Mesh {
    Mesh { positions: boulder(count * 2).positions, triangles: Vec::new() }
}

/// Eighty triangles: an icosahedron, subdivided once and a little flattened. Its radius is 1.
pub fn pebble() -> Mesh {
    const AROUND: usize = 5;
    const TOP: usize = AROUND * 2;
    const BOTTOM: usize = TOP + 1;
    let mut mesh = Mesh { positions: Vec::new(), triangles: Vec::new() };
    // The belt zigzags: even corners are above the equator, and odd ones below.
    for upper in (0..TOP).step_by(2) {
        for (corner, height) in [(upper, 0.5), (upper + 1, -0.5)] {
            let turn = TAU * corner as f64 / TOP as f64;
            mesh.positions.push(dvec3(turn.sin(), height, turn.cos()));
        }
        let lower = upper + 1;
        let next_upper = (upper + 2) % TOP;
        let next_lower = next_upper + 1;
        mesh.triangles.extend([[TOP, upper, next_upper], [upper, lower, next_upper]]);
        mesh.triangles.extend([[lower, next_lower, next_upper], [BOTTOM, next_lower, lower]]);
    }
    mesh.positions.extend([DVec3::Y, DVec3::NEG_Y]);
    mesh.subdivide();
    for position in &mut mesh.positions {
        *position = position.normalize() * dvec3(1.0, 0.6, 0.8);
    }
    mesh
}
