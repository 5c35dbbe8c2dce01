//! Running a fragment shader over a whole target, with one triangle.

use wgpu::{BlendState, ColorWrites};

use super::{
    Attachments, DepthTest, Features, Gpu, Input, InputGroup, PipelineCache, PipelineDescriptor, Shader, TargetState,
};

/// What tells the pipelines of one such shader apart.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Variant {
    pub entry_point: &'static str,
    pub features: Features,
    pub blend: Option<BlendState>,
    pub write_mask: ColorWrites,
    pub depth_test: DepthTest,
}

impl Variant {
    pub const PLAIN: Self = Self {
        entry_point: "fragment_main",
        features: Features::empty(),
        blend: None,
        write_mask: ColorWrites::ALL,
        depth_test: DepthTest::Off,
    };
}

pub struct FullScreenShader {
    pub gpu: Gpu,
    file: &'static str,
    pipelines: PipelineCache<Variant>,
}

impl FullScreenShader {
    pub fn new(gpu: &Gpu, file: &'static str) -> Self {
        Self { gpu: gpu.clone(), file, pipelines: PipelineCache::new(gpu, file) }
    }

    /// `inputs` are bind group 0, in order.
    pub fn record(&mut self, pass: &mut wgpu::RenderPass<'_>, target: TargetState, variant: Variant, inputs: &[Input]) {
        let InputGroup { layout, bind_group } = InputGroup::new(&self.gpu, self.file, (0..).zip(inputs));
        self.pipelines.bind(pass, variant, target, || PipelineDescriptor {
            fragment_entry: variant.entry_point,
            blend: variant.blend,
            write_mask: variant.write_mask,
            depth_test: variant.depth_test,
            ..PipelineDescriptor::new(Shader::new(self.file, variant.features), vec![layout])
        });
        pass.set_bind_group(0, &bind_group, &[]);
        pass.draw(0..3, 0..1);
    }

    /// In a pass of its own, which replaces all that `target` holds.
    pub fn draw(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        target: &wgpu::Texture,
        entry_point: &'static str,
        inputs: &[Input],
    ) {
        let attachments = Attachments::colour_only(target);
        let mut pass = attachments.begin(encoder, self.file, Some(wgpu::Color::TRANSPARENT));
        self.record(&mut pass, attachments.state(), Variant { entry_point, ..Variant::PLAIN }, inputs);
    }
}
