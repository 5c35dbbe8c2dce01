//! Colours like a photograph of weathered stone, with detail at every scale.

use frusta::glam::{DVec3, Vec2, Vec3, vec2, vec3};

const OCTAVES: u32 = 8;
/// Of the coarsest octave, across a unit.
const FEWEST_CELLS: u32 = 4;
/// Each octave has three times the cells of the last, and this much of its contrast.
const PERSISTENCE: f32 = 0.66;
const STONE: Vec3 = vec3(176.0, 152.0, 124.0);
const MOSS: Vec3 = vec3(92.0, 118.0, 70.0);
/// The most that a camera's noise adds to a channel, or takes away.
const GRAIN: f32 = 13.0;

/// From -1 to 1.
pub fn random(x: u32, y: u32) -> f32 {
    let mut bits = x.wrapping_mul(0x9e37_79b1) ^ y.wrapping_mul(0x85eb_ca77);
    bits = (bits ^ bits >> 15).wrapping_mul(0x2c1b_3c6d);
    bits = (bits ^ bits >> 13).wrapping_mul(0x297a_2d39);
    bits as i32 as f32 / i32::MAX as f32
}

/// Value noise, which repeats every two units along x.
fn octave(place: Vec2, cells: u32) -> f32 {
    let scaled = place * cells as f32;
    let cell = scaled.as_uvec2();
    let blend = scaled - cell.as_vec2();
    let left = cell.x % (cells * 2);
    let right = (left + 1) % (cells * 2);
    let along = |y: u32| random(left, y) * (1.0 - blend.x) + random(right, y) * blend.x;
    let row = cell.y + cells;
    along(row) * (1.0 - blend.y) + along(row + 1) * blend.y
}

/// `place` is not negative. `grain` is from -1 to 1.
pub fn stone(place: Vec2, grain: f32) -> [u8; 3] {
    let mut relief = 0.0;
    let mut contrast = 0.25;
    for level in 0..OCTAVES {
        relief += octave(place, FEWEST_CELLS * 3u32.pow(level)) * contrast;
        contrast *= PERSISTENCE;
    }
    let moss = (octave(place, 7) * 2.0 - relief * 5.0).clamp(0.0, 1.0);
    let colour = STONE.lerp(MOSS, moss) * (1.0 + relief) + grain * GRAIN;
    colour.to_array().map(|channel| channel as u8)
}

/// For a model about as large as the boulder.
pub fn vertex_colour(position: DVec3) -> [u8; 3] {
    let point = position.as_vec3() * 5.0 + 2.0;
    stone(vec2(point.x + point.z * 0.5, point.y + point.z * 0.3), 0.0)
}
