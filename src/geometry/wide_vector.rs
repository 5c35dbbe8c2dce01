//! Four vectors side by side, so that one instruction serves them all. Each lane rounds as a `Vec3A` does.

use std::ops::Add;

use glam::{Mat4, Vec3A, Vec4};

pub const LANES: usize = 4;

#[derive(Clone, Copy)]
pub struct WideVector {
    pub x: Vec4,
    pub y: Vec4,
    pub z: Vec4,
}

impl WideVector {
    #[inline]
    pub fn new([a, b, c, d]: [Vec3A; LANES]) -> Self {
        let rows = Mat4::from_cols(a.extend(0.0), b.extend(0.0), c.extend(0.0), d.extend(0.0)).transpose();
        Self { x: rows.x_axis, y: rows.y_axis, z: rows.z_axis }
    }

    #[inline]
    pub fn length_squared(self) -> Vec4 {
        self.x * self.x + self.y * self.y + self.z * self.z
    }

    #[inline]
    pub fn cross(self, other: Self) -> Self {
        Self {
            x: self.y * other.z - self.z * other.y,
            y: self.z * other.x - self.x * other.z,
            z: self.x * other.y - self.y * other.x,
        }
    }

    #[inline]
    pub fn normalize_or_zero(self) -> Self {
        let scale = 1.0 / self.length_squared().sqrt();
        let has_direction = scale.cmpgt(Vec4::ZERO) & scale.cmplt(Vec4::INFINITY);
        let scaled = |axis: Vec4| Vec4::select(has_direction, axis * scale, Vec4::ZERO);
        Self { x: scaled(self.x), y: scaled(self.y), z: scaled(self.z) }
    }
}

impl Add for WideVector {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self { x: self.x + other.x, y: self.y + other.y, z: self.z + other.z }
    }
}
