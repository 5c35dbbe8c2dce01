//! The table of what each lobe of the physical model reflects of an even light, by view angle and roughness.

use std::f32::consts::{PI, TAU};

use glam::{UVec2, Vec3};
use half::f16;

use crate::render::context::ViewContext;
use crate::render::draw::PassInputs;
use crate::render::gpu::{Features, Gpu, Input};

/// Columns go by the square root of n·v, since most happens at grazing angles. Rows go by roughness.
const SIZE: usize = 32;
const GGX_SAMPLES: u32 = 256;
const SHEEN_SAMPLES: u32 = 64;
/// As in mesh/microfacet.wgsl.
const LEAST_COSINE: f32 = 1e-3;
const LEAST_SHEEN_ROUGHNESS: f32 = 0.2;

/// Works the table out when a view first needs it.
pub struct DfgTable {
    gpu: Gpu,
    inputs: Option<PassInputs>,
}

impl DfgTable {
    pub fn new(gpu: &Gpu) -> Self {
        Self { gpu: gpu.clone(), inputs: None }
    }

    pub fn inputs(&mut self, context: &ViewContext<'_>) -> Option<PassInputs> {
        context.uses_pbr().then(|| self.inputs.get_or_insert_with(|| upload(&self.gpu)).clone())
    }
}

fn upload(gpu: &Gpu) -> PassInputs {
    let texture = gpu.sampled_texture("DFG table", UVec2::splat(SIZE as u32), wgpu::TextureFormat::Rgba16Float, 1);
    let texels: Vec<[u16; 4]> =
        table().into_iter().map(|texel| texel.map(|value| f16::from_f32(value).to_bits())).collect();
    gpu.write_rows(&texture, 0, 0..SIZE as u32, bytemuck::cast_slice(&texels));
    PassInputs::new(gpu, "DFG table", Features::DFG_TABLE, [Input::texture(&texture), Input::linear_sampler(gpu)])
}

/// Row by row. Each texel holds the fields of `Dfg` in mesh/microfacet.wgsl.
fn table() -> Vec<[f32; 4]> {
    let fraction = |index: usize| index as f32 / (SIZE - 1) as f32;
    let cosines: [f32; SIZE] = std::array::from_fn(|column| fraction(column).powi(2).max(LEAST_COSINE));
    let ggx_points = hammersley(GGX_SAMPLES);
    let sheen_points = hammersley(SHEEN_SAMPLES);
    let mut texels = Vec::with_capacity(SIZE * SIZE);
    for row in 0..SIZE {
        let roughness = fraction(row);
        let sums = cosines.map(|cosine| integrate_ggx(cosine, roughness, &ggx_points));
        let mean = mean_albedo(&sums, &cosines);
        for (sum, cosine) in sums.into_iter().zip(cosines) {
            texels.push([sum.scale, sum.bias, mean, integrate_sheen(cosine, roughness, &sheen_points)]);
        }
    }
    texels
}

/// GGX reflects f0 * scale + f90 * bias in one bounce.
#[derive(Clone, Copy, Default)]
struct SplitSum {
    scale: f32,
    bias: f32,
}

/// Over the hemisphere, weighted by the cosine.
fn mean_albedo(sums: &[SplitSum], cosines: &[f32]) -> f32 {
    let albedo = |column: usize| sums[column].scale + sums[column].bias;
    let ring = |outer: usize| cosines[outer].powi(2) - cosines[outer - 1].powi(2);
    (1..sums.len()).map(|column| (albedo(column - 1) + albedo(column)) / 2.0 * ring(column)).sum()
}

/// One of a set of points that lie evenly on a cylinder: x and y on the unit circle, and z from 0 to 1.
type CylinderPoint = Vec3;

fn hammersley(count: u32) -> Vec<CylinderPoint> {
    let point = |index: u32| {
        let turn = index.reverse_bits() as f32 / 2f32.powi(32) + 0.5 / count as f32;
        let (sine, cosine) = (turn * TAU).sin_cos();
        Vec3::new(cosine, sine, (index as f32 + 0.5) / count as f32)
    };
    (0..count).map(point).collect()
}

fn direction_at(cosine: f32) -> Vec3 {
    Vec3::new((1.0 - cosine * cosine).sqrt(), 0.0, cosine)
}

/// Samples the normals that the eye can see (Dupuy and Benyoub 2023), which leaves only shadowing in the weight.
fn integrate_ggx(n_dot_v: f32, roughness: f32, points: &[CylinderPoint]) -> SplitSum {
    let alpha = (roughness * roughness).max(1e-4);
    let stretch = Vec3::new(alpha, alpha, 1.0);
    let to_eye = direction_at(n_dot_v);
    let stretched_eye = (to_eye * stretch).normalize();
    // 1 + 2 Λ, in Smith's terms.
    let hiding = |cosine: f32| (alpha * alpha * (1.0 / (cosine * cosine) - 1.0) + 1.0).sqrt();
    let masking = hiding(n_dot_v);
    let mut sum = SplitSum::default();
    for point in points {
        let height = point.z * (1.0 + stretched_eye.z) - stretched_eye.z;
        let on_cap = (point.truncate() * (1.0 - height * height).sqrt()).extend(height);
        let halfway = ((on_cap + stretched_eye) * stretch).normalize();
        let v_dot_h = to_eye.dot(halfway);
        let n_dot_l = 2.0 * v_dot_h * halfway.z - n_dot_v;
        if n_dot_l > 0.0 {
            let weight = (1.0 + masking) / (masking + hiding(n_dot_l)) / points.len() as f32;
            let grazing = (1.0 - v_dot_h).max(0.0).powi(5);
            sum.scale += weight * (1.0 - grazing);
            sum.bias += weight * grazing;
        }
    }
    sum
}

/// Samples directions to the light, more densely near the horizon, where the lobe lies.
fn integrate_sheen(n_dot_v: f32, roughness: f32, points: &[CylinderPoint]) -> f32 {
    let exponent = roughness.max(LEAST_SHEEN_ROUGHNESS).powi(-2);
    let to_eye = direction_at(n_dot_v);
    let mut sum = 0.0;
    for point in points {
        let n_dot_l = point.z * point.z;
        let to_light = (point.truncate() * (1.0 - n_dot_l * n_dot_l).sqrt()).extend(n_dot_l);
        let n_dot_h = (to_light + to_eye).normalize().z;
        let distribution = (2.0 + exponent) * (1.0 - n_dot_h * n_dot_h).max(0.0).powf(exponent / 2.0) / TAU;
        let visibility = 0.25 / (n_dot_l + n_dot_v - n_dot_l * n_dot_v);
        let solid_angle = 4.0 * PI * point.z / points.len() as f32;
        sum += distribution * visibility * n_dot_l * solid_angle;
    }
    sum
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_mirror_follows_schlick_and_the_roughest_lobe_keeps_one_less_ln_2() {
        let points = hammersley(GGX_SAMPLES);
        let mirror = integrate_ggx(0.5, 0.0, &points);
        assert!((mirror.bias - 1.0 / 32.0).abs() < 1e-3 && (mirror.scale - 31.0 / 32.0).abs() < 1e-3);
        let rough = integrate_ggx(1.0, 1.0, &points);
        assert!((rough.scale + rough.bias - (1.0 - std::f32::consts::LN_2)).abs() < 2e-3);
    }

    #[test]
    fn every_texel_is_a_number_that_f16_holds() {
        assert!(table().as_flattened().iter().all(|value| (0.0..100.0).contains(value)));
    }
}
