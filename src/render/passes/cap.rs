//! The cap of a section, into the stencil, colour and depth of the frame or of the distance pass.
//!
//! Beyond the plane, a line of sight meets one more back face than front face for each solid that it is inside of. The
//! stencil buffer keeps that count, and a sheet in the plane is drawn wherever it is not zero.

use wgpu::{ColorWrites, CompareFunction, StencilFaceState, StencilOperation};

use crate::render::draw::{DrawList, MeshPipelines, MeshState, PassInputs};
use crate::render::gpu::{DepthTest, Gpu, TargetState};
use crate::render::resources::MeshLayouts;

/// The reference is 0, so the comparison always passes. With `Always`, wgpu would leave the reference unset, which Vulkan
/// forbids.
const fn count_by(pass_op: StencilOperation) -> StencilFaceState {
    StencilFaceState { compare: CompareFunction::LessEqual, pass_op, ..StencilFaceState::IGNORE }
}

const COUNT: MeshState = MeshState {
    write_mask: ColorWrites::empty(),
    depth_test: DepthTest::Off,
    stencil: [count_by(StencilOperation::DecrementWrap), count_by(StencilOperation::IncrementWrap)],
    ..MeshState::opaque("cap stencil", "stencil.wgsl")
};
const WHERE_INSIDE: StencilFaceState =
    StencilFaceState { compare: CompareFunction::NotEqual, ..StencilFaceState::IGNORE };

pub struct CapPass {
    count: MeshPipelines,
    sheet: MeshPipelines,
}

impl CapPass {
    /// `shader` is that of the surfaces which the cap is drawn among.
    pub fn new(gpu: &Gpu, layouts: &MeshLayouts, shader: &'static str) -> Self {
        let sheet = MeshState { stencil: [WHERE_INSIDE; 2], ..MeshState::opaque("cap", shader) };
        Self { count: MeshPipelines::new(gpu, layouts, COUNT), sheet: MeshPipelines::new(gpu, layouts, sheet) }
    }

    pub fn record(
        &mut self,
        pass: &mut wgpu::RenderPass<'_>,
        target: TargetState,
        list: &DrawList,
        inputs: Option<&PassInputs>,
    ) {
        self.count.record(pass, target, list, &list.queues.solids, None);
        self.sheet.record(pass, target, list, &list.queues.cap, inputs);
    }
}
