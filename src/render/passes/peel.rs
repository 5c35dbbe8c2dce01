//! Depth peeling (Everitt, 2001): the distance of each translucent layer in turn, into textures of its own.
//!
//! It runs at one sample, since OpenGL cannot read a multisampled texture through wgpu. The translucent pass then draws
//! one slab of depth around each layer, and so keeps its smooth edges.

use glam::UVec2;

use crate::render::context::ViewContext;
use crate::render::draw::{COVERAGE_FEATURES, DrawList, Input, MeshPipelines, MeshState, PassInputs};
use crate::render::gpu::{
    Attachments, DepthScheme, Features, Gpu, OcclusionQuery, RenderError, TargetPool, size_of_texture, whole_view,
};
use crate::render::resources::MeshLayouts;

const FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::R32Uint;
const STATE: MeshState = MeshState { features: COVERAGE_FEATURES, ..MeshState::opaque("peel", "peel.wgsl") };
/// Layers past the last share its slab, and are only sorted by triangle. Large pictures keep fewer, to bound memory.
const MOST_LAYERS: usize = 16;
const FEWEST_LAYERS: usize = 8;
const MEMORY_BUDGET: usize = 256 << 20;
/// Every layer repeats every translucent draw, and a driver keeps them all until the frame ends. So thousands of
/// translucent instances get fewer layers, or are only sorted.
const DRAW_BUDGET: usize = 1 << 15;
/// The distance where there is no such layer, and that before the first. The middle of the two is still far in front.
const NO_LAYER: f32 = 1e30;
const BEFORE_FIRST: f32 = -2e30;

pub struct PeelPass {
    gpu: Gpu,
    pipelines: MeshPipelines,
    /// Kept for the next frame.
    layers: Vec<wgpu::Texture>,
}

impl PeelPass {
    pub fn new(gpu: &Gpu, layouts: &MeshLayouts) -> Self {
        Self { gpu: gpu.clone(), pipelines: MeshPipelines::new(gpu, layouts, STATE), layers: Vec::new() }
    }

    /// The slabs to draw, farthest first. There are none where one sorted pass is enough.
    pub fn find_slabs(
        &mut self,
        context: &ViewContext<'_>,
        list: &DrawList,
        targets: &mut TargetPool,
    ) -> Result<Vec<PassInputs>, RenderError> {
        let size = context.view.size;
        self.layers.retain(|layer| size_of_texture(layer) == size && !list.queues.translucent.is_empty());
        if list.queues.translucent.is_empty() || !context.options.exact_translucency {
            return Ok(Vec::new());
        }
        let draws = list.queues.translucent.iter().map(|call| call.copy_count() as usize).sum();
        let most_layers = layers_allowed(size, draws);
        if most_layers < 2 {
            return Ok(Vec::new());
        }
        let query = OcclusionQuery::new(&self.gpu);
        let mut views = vec![self.constant_layer(BEFORE_FIRST)];
        for index in 0..most_layers {
            if index == self.layers.len() {
                self.layers.push(self.gpu.target("peeled layer", size, FORMAT, 1));
            }
            let depth = DepthScheme::finest(context.picture().depth_buffer.range());
            let attachments = Attachments::with_depth(targets, &self.layers[index], 1, depth);
            let inputs = PassInputs::new(&self.gpu, "peel", Features::PEEL, [Input::Texture(views[index].clone())]);
            let found_any = query.any_samples_pass(&attachments, "peel", distance_bits(NO_LAYER), |pass| {
                self.pipelines.record(pass, attachments.state(), list, &list.queues.translucent, Some(&inputs));
            })?;
            if !found_any {
                break;
            }
            views.push(whole_view(&self.layers[index], "peeled layer"));
        }
        let layer_count = views.len() - 1;
        if layer_count < 2 {
            return Ok(Vec::new());
        }
        views.push(self.constant_layer(NO_LAYER));
        let slab = |around: &[wgpu::TextureView; 3]| {
            PassInputs::new(&self.gpu, "depth slab", Features::DEPTH_SLAB, around.clone().map(Input::Texture))
        };
        Ok(views.array_windows().rev().map(slab).collect())
    }

    fn constant_layer(&self, distance: f32) -> wgpu::TextureView {
        let texture = self.gpu.target("layer bound", UVec2::ONE, FORMAT, 1);
        self.gpu.queue.write_texture(
            texture.as_image_copy(),
            &distance.to_ne_bytes(),
            Default::default(),
            texture.size(),
        );
        whole_view(&texture, "layer bound")
    }
}

fn layers_allowed(size: UVec2, draws: usize) -> usize {
    let layer_bytes = size.x as usize * size.y as usize * size_of::<f32>();
    (MEMORY_BUDGET / layer_bytes).clamp(FEWEST_LAYERS, MOST_LAYERS).min(DRAW_BUDGET / draws)
}

fn distance_bits(distance: f32) -> wgpu::Color {
    wgpu::Color { r: f64::from(distance.to_bits()), ..wgpu::Color::TRANSPARENT }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn thousands_of_translucent_draws_get_fewer_layers() {
        assert_eq!([1, 2048, 8000, 20_000].map(|draws| layers_allowed(UVec2::splat(500), draws)), [16, 16, 4, 1]);
    }
}
