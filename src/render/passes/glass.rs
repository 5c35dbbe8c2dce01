//! Surfaces that transmit light, into the frame's colour and depth.
//!
//! All that lies behind the nearest glass in each pixel is first drawn into a picture of floats, with no tone map. Other
//! glass is blended into that picture. The nearest then refracts and blurs it, and is drawn as if opaque.

use bytemuck::{Pod, Zeroable};
use glam::{Vec2, Vec3, Vec4};
use wgpu::{BlendComponent, BlendFactor, BlendOperation, BlendState, ColorWrites, RenderPass, TextureFormat};

use super::blur_chain::BlurChain;
use crate::render::context::ViewContext;
use crate::render::draw::{COVERAGE_FEATURES, DrawList, MeshPipelines, MeshState, PassInputs};
use crate::render::gpu::{Attachments, DepthScheme, Features, Gpu, Input, RenderError, TargetPool, TargetState};
use crate::render::resources::MeshLayouts;
use crate::settings::Background;

const SHADER: &str = "glass.wgsl";
const PICTURE_FORMAT: TextureFormat = TextureFormat::Rgba16Float;
/// The distance of the nearest glass where there is none: everything is behind it.
const NO_GLASS: f32 = -1e30;

const NEAREST: MeshState = MeshState { features: COVERAGE_FEATURES, ..MeshState::opaque("nearest glass", "peel.wgsl") };
const MULTIPLY: BlendComponent =
    BlendComponent { src_factor: BlendFactor::Zero, dst_factor: BlendFactor::Src, operation: BlendOperation::Add };
const TINT: MeshState = MeshState {
    blend: Some(BlendState { color: MULTIPLY, alpha: BlendComponent::REPLACE }),
    write_mask: ColorWrites::COLOR,
    ..MeshState::blended("glass tint", SHADER)
};

/// Mirrors `Backdrop` in mesh/refraction.wgsl.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct BackdropUniform {
    background: Vec4,
    origin: Vec2,
    extent: Vec2,
}

/// The picture of what lies behind glass, while it is being drawn.
pub struct Backdrop {
    pub attachments: Attachments,
    /// Surfaces that are drawn with these are not tone mapped, and are left out in front of glass.
    pub inputs: PassInputs,
    picture: wgpu::Texture,
    /// Alpha is 1 where the frame's background is solid.
    background: Vec4,
}

impl Backdrop {
    /// The picture's alpha is the share of each pixel that is not plain background.
    pub fn begin<'a>(&self, encoder: &'a mut wgpu::CommandEncoder) -> RenderPass<'a> {
        let [r, g, b] = self.background.truncate().as_dvec3().to_array();
        self.attachments.begin(encoder, "behind glass", Some(wgpu::Color { r, g, b, a: 0.0 }))
    }
}

pub struct GlassPass {
    gpu: Gpu,
    nearest: MeshPipelines,
    solid: MeshPipelines,
    tint: MeshPipelines,
    blended: MeshPipelines,
    blur: BlurChain,
}

impl GlassPass {
    pub fn new(gpu: &Gpu, layouts: &MeshLayouts) -> Self {
        Self {
            gpu: gpu.clone(),
            nearest: MeshPipelines::new(gpu, layouts, NEAREST),
            solid: MeshPipelines::new(gpu, layouts, MeshState::opaque("glass", SHADER)),
            tint: MeshPipelines::new(gpu, layouts, TINT),
            blended: MeshPipelines::new(gpu, layouts, MeshState::blended("farther glass", SHADER)),
            blur: BlurChain::new(gpu),
        }
    }

    /// Finds the nearest glass. `None` if there is none in view.
    pub fn backdrop(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        context: &ViewContext<'_>,
        list: &DrawList,
        targets: &mut TargetPool,
    ) -> Option<Backdrop> {
        if list.queues.glass.is_empty() {
            return None;
        }
        let distances = targets.get("nearest glass", context.view.size, TextureFormat::R32Uint, 1);
        let depth = DepthScheme::finest(context.picture().depth_buffer.range());
        let attachments = Attachments::with_depth(targets, &distances, 1, depth);
        let clear = wgpu::Color { r: f64::from(NO_GLASS.to_bits()), ..wgpu::Color::TRANSPARENT };
        let mut pass = attachments.begin(encoder, "nearest glass", Some(clear));
        self.nearest.record(&mut pass, attachments.state(), list, &list.queues.glass, None);

        let distances = Input::texture(&distances);
        let picture = targets.get("behind glass", context.view.size, PICTURE_FORMAT, 1);
        Some(Backdrop {
            attachments: Attachments::with_depth(targets, &picture, context.picture().samples, list.depth),
            inputs: PassInputs::new(&self.gpu, "behind glass", Features::BEHIND_GLASS, [distances]),
            picture,
            background: match context.picture().background {
                Background::Solid(colour) => colour.linear().extend(1.0),
                _ => Vec3::ONE.extend(0.0),
            },
        })
    }

    /// The glass behind the nearest, into the backdrop. `inputs` include the backdrop's.
    pub fn record_farther(
        &mut self,
        pass: &mut RenderPass<'_>,
        target: TargetState,
        list: &DrawList,
        inputs: &PassInputs,
    ) {
        // Where a map makes part of a surface opaque, such as a window's frame, that part must hide things properly.
        let mut mapped = list.queues.glass.clone();
        mapped
            .retain(|call| call.key.features.intersects(Features::TRANSMISSION_MAP | Features::METALLIC_ROUGHNESS_MAP));
        self.solid.record(pass, target, list, &mapped, Some(&inputs.with(Features::OPAQUE_TEXELS_ONLY)));
        self.tint.record(pass, target, list, &list.queues.glass, Some(&inputs.with(Features::GLASS_TINT)));
        self.blended.record(pass, target, list, &list.queues.glass, Some(inputs));
    }

    /// Blurs a backdrop that has been drawn, and gives what the nearest glass reads.
    pub fn finish(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        context: &ViewContext<'_>,
        backdrop: &Backdrop,
        targets: &mut TargetPool,
    ) -> Result<PassInputs, RenderError> {
        let mut uniform = BackdropUniform { background: backdrop.background, origin: Vec2::ZERO, extent: Vec2::ONE };
        let chain = match context.options.tile.and_then(|tile| tile.behind_glass) {
            Some(overview) => {
                let whole = context.whole_view().size.as_vec2();
                uniform.origin = context.tile_origin().as_vec2() / whole;
                uniform.extent = context.view.size.as_vec2() / whole;
                overview.create_view(&Default::default())
            }
            None => self.blur.draw(encoder, &backdrop.picture, targets),
        };
        let inputs = [
            Input::Texture(chain),
            Input::linear_sampler(&self.gpu),
            Input::uniform(&self.gpu, "backdrop", uniform)?,
            Input::texture(&backdrop.picture),
        ];
        Ok(PassInputs::new(&self.gpu, "refraction", Features::REFRACTION, inputs))
    }

    /// Gives away the last backdrop's blurred chain, so that nothing draws over it.
    pub fn take_blurred(&mut self) -> Option<wgpu::Texture> {
        self.blur.chain.take()
    }

    /// `inputs` include those from [`Self::finish`].
    pub fn record(
        &mut self,
        pass: &mut RenderPass<'_>,
        target: TargetState,
        list: &DrawList,
        inputs: Option<&PassInputs>,
    ) {
        self.solid.record(pass, target, list, &list.queues.glass, inputs);
    }
}
