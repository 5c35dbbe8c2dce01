//! Makes every sample that holds a surface opaque.
//!
//! Alpha-to-coverage spends a cut-out's alpha on choosing samples, so it has no 1 to write into them. That only shows
//! on a transparent background.

use crate::render::draw::DrawList;
use crate::render::gpu::{DepthTest, Features, FullScreenShader, Gpu, TargetState, Variant};

pub struct SolidifyPass(FullScreenShader);

impl SolidifyPass {
    pub fn new(gpu: &Gpu) -> Self {
        Self(FullScreenShader::new(gpu, "solidify.wgsl"))
    }

    pub fn record(&mut self, pass: &mut wgpu::RenderPass<'_>, target: TargetState, list: &DrawList) {
        let has_cutouts = list.queues.opaque.iter().any(|call| call.key.features.contains(Features::CUTOUT));
        if target.samples == 1 || !has_cutouts {
            return;
        }
        let mut variant =
            Variant { write_mask: wgpu::ColorWrites::ALPHA, depth_test: DepthTest::Behind, ..Variant::PLAIN };
        variant.features.set(Features::REVERSED_DEPTH, list.depth.away() < 0);
        self.0.record(pass, target, variant, &[]);
    }
}
