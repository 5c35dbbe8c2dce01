//! Makes every sample that holds a surface opaque.
//!
//! Alpha-to-coverage spends a cut-out's alpha on choosing samples, so it has no 1 to write into them. That only shows
//! on a transparent background.

use crate::render::draw::DrawList;
use crate::render::gpu::{DepthTest, Features, Gpu, PipelineCache, PipelineDescriptor, Shader, TargetState};

pub struct SolidifyPass(PipelineCache<()>);

impl SolidifyPass {
    pub fn new(gpu: &Gpu) -> Self {
        Self(PipelineCache::new(gpu, "solidify"))
    }

    pub fn record(&mut self, pass: &mut wgpu::RenderPass<'_>, target: TargetState, list: &DrawList) {
        let has_cutouts = list.queues.opaque.iter().any(|call| call.key.features.contains(Features::CUTOUT));
        if target.samples == 1 || !has_cutouts {
            return;
        }
        let describe = || {
            let mut features = Features::empty();
            features.set(Features::REVERSED_DEPTH, list.depth.away() < 0);
            PipelineDescriptor {
                write_mask: wgpu::ColorWrites::ALPHA,
                depth_test: DepthTest::Behind,
                ..PipelineDescriptor::new(Shader::new("solidify.wgsl", features), Vec::new())
            }
        };
        self.0.bind(pass, (), target, describe);
        pass.draw(0..3, 0..1);
    }
}
