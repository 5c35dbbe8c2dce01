//! Taking the sun out of a panorama, to be a directional light.

use std::f32::consts::{PI, TAU};

use glam::Vec3;

use super::panorama::{Panorama, luminance};

/// In radians: how far from its middle the pieces of a sun may lie, as when leaves split it.
const REACH: f32 = 0.1;
/// In radians: the outer edge of the ring that counts as its surroundings.
const SURROUNDINGS: f32 = 0.15;
/// A sun is what exceeds both these multiples: of the whole panorama's mean, and of the mean of its surroundings.
const OVER_MEAN: f32 = 10.0;
const OVER_SURROUNDINGS: f32 = 4.0;
/// Of all the panorama's light. A lamp with less is left where it is.
const LEAST_SHARE: f32 = 0.02;
/// In radians: that of the real sun.
const LEAST_RADIUS: f32 = 0.0047;
/// The width of the grid on which it is first looked for.
const SEARCH_WIDTH: usize = 128;

#[derive(Clone, Copy, Debug)]
pub struct Sun {
    pub direction: Vec3,
    /// What a white matt surface that faces it reflects.
    pub colour: Vec3,
    /// In radians.
    pub angular_radius: f32,
}

struct Texel {
    x: usize,
    y: usize,
    direction: Vec3,
    solid_angle: f32,
    radiance: Vec3,
}

impl Texel {
    /// The share of its light that lies above a luminance.
    fn share_above(&self, threshold: f32) -> f32 {
        let own = luminance(self.radiance);
        if own > threshold { 1.0 - threshold / own } else { 0.0 }
    }

    fn light_above(&self, threshold: f32) -> Vec3 {
        self.radiance * (self.share_above(threshold) * self.solid_angle)
    }
}

/// The light that the panorama loses is exactly the sun's.
pub fn extract_sun(panorama: &mut Panorama) -> Option<Sun> {
    let mean = luminance(panorama.mean());
    let guess = brightest_direction(panorama);
    let middle = centroid(&texels_near(panorama, guess, REACH), mean * OVER_MEAN)?;
    let near = texels_near(panorama, middle, SURROUNDINGS);
    let (disc, ring): (Vec<_>, Vec<_>) = near.into_iter().partition(|texel| texel.direction.dot(middle) > REACH.cos());
    let threshold = (mean * OVER_MEAN).max(mean_luminance(&ring) * OVER_SURROUNDINGS);

    let direction = centroid(&disc, threshold)?;
    let irradiance: Vec3 = disc.iter().map(|texel| texel.light_above(threshold)).sum();
    if luminance(irradiance) < LEAST_SHARE * mean * 2.0 * TAU {
        return None;
    }
    let mut variance = 0.0;
    for texel in &disc {
        let weight = luminance(texel.light_above(threshold)) / luminance(irradiance);
        variance += weight * texel.direction.distance_squared(direction);
        panorama.dim(texel.x, texel.y, 1.0 - texel.share_above(threshold));
    }
    // A disc's mean squared distance from its middle is half its squared radius.
    let angular_radius = (2.0 * variance).sqrt().max(LEAST_RADIUS);
    Some(Sun { direction, colour: irradiance / PI, angular_radius })
}

/// On a coarse grid, so that a stray bright texel does not outdo a sun with more light.
fn brightest_direction(panorama: &Panorama) -> Vec3 {
    let coarse = panorama.resized(SEARCH_WIDTH);
    let mut most = 0.0;
    let mut direction = Vec3::Y;
    for y in 0..coarse.height() {
        for (x, &radiance) in coarse.row(y).iter().enumerate() {
            if luminance(radiance) > most {
                most = luminance(radiance);
                direction = coarse.direction(x, y);
            }
        }
    }
    direction
}

fn texels_near(panorama: &Panorama, middle: Vec3, angle: f32) -> Vec<Texel> {
    let polar = middle.y.clamp(-1.0, 1.0).acos();
    let mut texels = Vec::new();
    for y in (0..panorama.height()).filter(|&y| (panorama.polar_angle(y) - polar).abs() < angle) {
        let solid_angle = panorama.solid_angle(y);
        for (x, &radiance) in panorama.row(y).iter().enumerate() {
            let direction = panorama.direction(x, y);
            if direction.dot(middle) > angle.cos() {
                texels.push(Texel { x, y, direction, solid_angle, radiance });
            }
        }
    }
    texels
}

/// Where the light above a luminance comes from, if there is any.
fn centroid(texels: &[Texel], threshold: f32) -> Option<Vec3> {
    texels.iter().map(|texel| texel.direction * luminance(texel.light_above(threshold))).sum::<Vec3>().try_normalize()
}

fn mean_luminance(texels: &[Texel]) -> f32 {
    let light: f32 = texels.iter().map(|texel| luminance(texel.radiance) * texel.solid_angle).sum();
    light / texels.iter().map(|texel| texel.solid_angle).sum::<f32>()
}

#[cfg(test)]
mod tests {
    use glam::vec3;

    use super::*;

    fn sky_with_disc(middle: Vec3, radius: f32, radiance: f32) -> Panorama {
        Panorama::from_fn(512, |direction| {
            Vec3::splat(if direction.distance(middle) < radius { radiance } else { 0.5 })
        })
    }

    #[test]
    fn a_sun_keeps_its_energy_on_the_seam_at_the_pole_and_at_the_horizon() {
        for middle in [vec3(-0.8, 0.6, 0.0), Vec3::Y, Vec3::Z] {
            let mut sky = sky_with_disc(middle, 0.02, 20_000.0);
            let before = sky.mean();
            let sun = extract_sun(&mut sky).unwrap();
            assert!(sun.direction.distance(middle) < 0.005 && (sun.angular_radius - 0.02).abs() < 0.005, "{sun:?}");
            assert!((sky.mean() + sun.colour / 4.0).abs_diff_eq(before, 1e-3));
            assert!(sky.mean().x < 0.51);
        }
    }

    #[test]
    fn a_soft_box_a_faint_lamp_and_darkness_are_no_sun() {
        assert!(extract_sun(&mut sky_with_disc(Vec3::X, 0.3, 100.0)).is_none());
        assert!(extract_sun(&mut sky_with_disc(Vec3::X, 0.02, 30.0)).is_none());
        assert!(extract_sun(&mut Panorama::from_fn(512, |_| Vec3::ZERO)).is_none());
    }
}
