//! A normal in four bytes. mesh/vertex.wgsl unpacks it in the same way.

use glam::{IVec2, IVec3, UVec4, Vec2, Vec2Swizzles, Vec3A, Vec4};

use super::wide_vector::{LANES, WideVector};

/// A unit vector in three signed 10-bit fields, which are quick to make and to read. Zero means that there is none.
/// With the top bit set, it is a point on an unfolded octahedron, in two signed 15-bit fields.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(transparent)]
pub struct PackedNormal(u32);

impl PackedNormal {
    pub const NONE: Self = Self(0);
    /// The field value that stands for 1.
    const SCALE: f32 = 511.0;
    const FIELD_MASK: u32 = (1 << 10) - 1;
    /// Adding 1.5 * 2^23 rounds an `f32` to an integer, and leaves that in its low bits, in two's complement.
    const ROUNDING_BIAS: f32 = 12_582_912.0;
    const FINE: u32 = 1 << 31;
    const FINE_SCALE: f32 = 16383.0;
    const FINE_MASK: u32 = (1 << 15) - 1;

    #[inline]
    pub fn new(direction: Vec3A) -> Self {
        let biased = direction.normalize_or_zero() * Self::SCALE + Self::ROUNDING_BIAS;
        let [x, y, z] = biased.to_array().map(|value| value.to_bits() & Self::FIELD_MASK);
        Self(x | y << 10 | z << 20)
    }

    /// As [`Self::new`] of each lane.
    #[inline]
    pub(super) fn of_lanes(directions: WideVector) -> [Self; LANES] {
        let units = directions.normalize_or_zero();
        let fields = |axis: Vec4| {
            let biased = axis * Self::SCALE + Self::ROUNDING_BIAS;
            bytemuck::cast::<_, UVec4>(biased.to_array()) & Self::FIELD_MASK
        };
        bytemuck::cast(fields(units.x) | fields(units.y) << 10_u32 | fields(units.z) << 20_u32)
    }

    /// Within a hundredth of a degree. Ten bits are within a tenth, whose steps show in a gently curved mirror.
    pub fn fine(direction: Vec3A) -> Self {
        let Some(unit) = direction.try_normalize() else { return Self::NONE };
        let point = unit / unit.abs().element_sum();
        let unfolded = if point.z < 0.0 { fold(point.truncate()) } else { point.truncate() };
        let [x, y] =
            (unfolded * Self::FINE_SCALE).round().to_array().map(|value| value as i32 as u32 & Self::FINE_MASK);
        Self(Self::FINE | x | y << 15)
    }

    /// Another direction, as precise as this one.
    pub fn turned_to(self, direction: Vec3A) -> Self {
        if self.is_fine() { Self::fine(direction) } else { Self::new(direction) }
    }

    fn is_fine(self) -> bool {
        self.0 & Self::FINE != 0
    }

    /// Inlined, it is worked out for coarse normals too, and thrown away.
    #[inline(never)]
    fn fine_vector(self) -> Vec3A {
        let bits = self.0 as i32;
        let unfolded = (IVec2::new(bits << 17, bits << 2) >> 17i32).as_vec2() / Self::FINE_SCALE;
        let height = 1.0 - unfolded.abs().element_sum();
        let across = if height < 0.0 { fold(unfolded) } else { unfolded };
        Vec3A::from(across.extend(height)).normalize()
    }

    #[inline]
    pub fn vector(self) -> Vec3A {
        if self.is_fine() {
            return self.fine_vector();
        }
        let bits = self.0 as i32;
        // Shifting each field to the top and back extends its sign.
        let fields = IVec3::new(bits << 22, bits << 12, bits << 2) >> 22i32;
        fields.as_vec3a() * (1.0 / Self::SCALE)
    }
}

/// Between the octahedron's lower half and the corners of the square, either way.
fn fold(point: Vec2) -> Vec2 {
    (1.0 - point.yx().abs()).copysign(point)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_fine_normal_is_within_a_hundredth_of_a_degree_and_exact_on_the_axes() {
        for step in 0..5000 {
            let angle = step as f32;
            let direction = Vec3A::new(angle.sin(), (angle * 1.7).cos(), (angle * 0.3).sin()).normalize();
            assert!(PackedNormal::fine(direction).vector().distance(direction) < 0.01f32.to_radians());
        }
        for axis in Vec3A::AXES.into_iter().flat_map(|axis| [axis, -axis]) {
            assert_eq!(PackedNormal::fine(axis).vector(), axis);
        }
        assert_eq!(PackedNormal::fine(Vec3A::NAN), PackedNormal::NONE);
    }
}
