//! Depth peeling (Everitt, 2001): the distance of each translucent layer in turn, into textures of its own.
//!
//! It runs at one sample, since OpenGL cannot read a multisampled texture through wgpu. The translucent pass then draws
//! one slab of depth around each layer, and so keeps its smooth edges.
//!
//! Only the device knows how many layers there are, so it is asked to peel as many as were last needed. A still
//! picture then waits for the counts, and peels on if it must. A moving one does not: its counts serve a later frame.

use std::collections::VecDeque;
use std::ops::Range;

use glam::UVec2;

use crate::render::context::ViewContext;
use crate::render::draw::{COVERAGE_FEATURES, DrawCall, DrawList, MeshPipelines, MeshState, PassInputs};
use crate::render::gpu::{
    Attachments, DepthScheme, Features, Gpu, Input, Queries, QueryResults, RenderError, TargetPool, size_of_texture,
    whole_view,
};
use crate::render::resources::MeshLayouts;

const FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::R32Uint;
const STATE: MeshState = MeshState { features: COVERAGE_FEATURES, ..MeshState::opaque("peel", "peel.wgsl") };
/// Layers past the last share its slab, and are only sorted by triangle. Large pictures keep fewer, to bound memory.
const MOST_LAYERS: usize = 16;
const FEWEST_LAYERS: usize = 8;
const MEMORY_BUDGET: usize = 256 << 20;
/// Every layer repeats every translucent draw, and a driver keeps them all until the frame ends. So thousands of
/// translucent draws get fewer layers, or are only sorted.
const DRAW_BUDGET: usize = 1 << 15;
/// How many more layers are peeled, once all so far have proved to hold something.
const LAYERS_IN_A_ROUND: usize = 4;
/// A layer shares its slab with all behind it, unordered, if it is in only one of so many pixels and so little of its
/// light gets through. A wrong order then changes those pixels by about 1 in 255.
const PIXELS_PER_NEGLIGIBLE: u64 = 1000;
const NEGLIGIBLE_LIGHT: f32 = 1.0 / 64.0;
/// The distance where there is no such layer, and that before the first. The middle of the two is still far in front.
const NO_LAYER: f32 = 1e30;
const BEFORE_FIRST: f32 = -2e30;

/// How a view's translucent surfaces are to be drawn.
#[derive(Default)]
pub struct Slabs {
    /// What the surfaces are drawn with for each slab, farthest first. Empty where one pass serves.
    pub inputs: Vec<PassInputs>,
    /// Whether the farthest slab, or the one pass, may hold several layers, which must then be sorted.
    pub needs_sorting: bool,
    /// The calls for that slab or pass, once they are sorted.
    pub sorted: Option<Vec<DrawCall>>,
}

pub struct PeelPass {
    gpu: Gpu,
    pipelines: MeshPipelines,
    /// Kept for the next frame.
    layers: Vec<wgpu::Texture>,
    /// One for each layer of a round. Made when they are first needed.
    queries: Option<Queries>,
    expected_layers: usize,
    /// The counts of moving pictures, the oldest first.
    in_flight: VecDeque<QueryResults>,
}

impl PeelPass {
    pub fn new(gpu: &Gpu, layouts: &MeshLayouts) -> Self {
        Self {
            gpu: gpu.clone(),
            pipelines: MeshPipelines::new(gpu, layouts, STATE),
            layers: Vec::new(),
            queries: None,
            expected_layers: 3,
            in_flight: VecDeque::new(),
        }
    }

    pub fn find_slabs(
        &mut self,
        context: &ViewContext<'_>,
        list: &DrawList,
        targets: &mut TargetPool,
    ) -> Result<Slabs, RenderError> {
        let size = context.view.size;
        self.layers.retain(|layer| size_of_texture(layer) == size && !list.queues.translucent.is_empty());
        if list.queues.translucent.is_empty() {
            return Ok(Slabs::default());
        }
        let most_layers = layers_allowed(size, list.queues.translucent.iter().map(DrawCall::draw_count).sum());
        if most_layers < 2 || !context.options.exact_translucency {
            return Ok(Slabs { needs_sorting: true, ..Slabs::default() });
        }
        let is_moving = context.options.is_moving;
        let job = &Peeling { context, list, most_layers };
        let layer_count =
            if is_moving { self.peel_without_waiting(job, targets)? } else { self.peel_all(job, targets)? };
        if layer_count < 2 {
            return Ok(Slabs::default());
        }
        let mut bounds = vec![self.constant_layer(BEFORE_FIRST)];
        bounds.extend(self.layers[..layer_count].iter().map(|layer| whole_view(layer, "peeled layer")));
        bounds.push(self.constant_layer(NO_LAYER));
        let slab = |around: &[wgpu::TextureView; 3]| {
            PassInputs::new(&self.gpu, "depth slab", Features::DEPTH_SLAB, around.clone().map(Input::Texture))
        };
        let inputs = bounds.array_windows().rev().map(slab).collect();
        Ok(Slabs { inputs, needs_sorting: layer_count == most_layers && !is_moving, sorted: None })
    }

    /// Gives how many layers need a slab.
    fn peel_all(&mut self, job: &Peeling<'_>, targets: &mut TargetPool) -> Result<usize, RenderError> {
        let mut counts = Vec::new();
        let mut end = self.expected_layers.clamp(2, job.most_layers);
        loop {
            let Some(results) = self.peel(job, targets, counts.len()..end) else { return Ok(end) };
            counts.extend(results.read()?);
            self.expected_layers = job.layers_needed(&counts);
            if self.expected_layers <= end {
                self.in_flight.clear();
                return Ok(counts[..self.expected_layers].iter().filter(|&&count| count > 0).count());
            }
            end = job.most_layers.min(end + LAYERS_IN_A_ROUND);
        }
    }

    /// Gives how many layers were peeled. Those that turn out empty do no harm.
    fn peel_without_waiting(&mut self, job: &Peeling<'_>, targets: &mut TargetPool) -> Result<usize, RenderError> {
        while let Some(counts) = self.in_flight.pop_front_if(|counts| counts.have_arrived()) {
            // It only grows, since the counts may be those of another pane.
            self.expected_layers = self.expected_layers.max(job.layers_needed(&counts.read()?));
        }
        let layer_count = self.expected_layers.clamp(2, job.most_layers);
        let counts = self.peel(job, targets, 0..layer_count);
        self.in_flight.extend(counts);
        Ok(layer_count)
    }

    /// Submits the peeling of these layers, and gives the samples that pass in each. `None` if they were not drawn.
    fn peel(&mut self, job: &Peeling<'_>, targets: &mut TargetPool, round: Range<usize>) -> Option<QueryResults> {
        let &Peeling { context, list, .. } = job;
        while self.layers.len() < round.end {
            self.layers.push(self.gpu.target("peeled layer", context.view.size, FORMAT, 1));
        }
        let new_queries = || Queries::new(&self.gpu, "peel", wgpu::QueryType::Occlusion, MOST_LAYERS as u32);
        let queries = self.queries.take().unwrap_or_else(new_queries);
        let depth = DepthScheme::finest(context.picture().depth_buffer.range());
        let mut encoder = self.gpu.encoder("peel");
        for (query, layer) in (0..).zip(round.clone()) {
            let nearer = match layer.checked_sub(1) {
                Some(nearer) => whole_view(&self.layers[nearer], "peeled layer"),
                None => self.constant_layer(BEFORE_FIRST),
            };
            let inputs = PassInputs::new(&self.gpu, "peel", Features::PEEL, [Input::Texture(nearer)]);
            let attachments = Attachments::with_depth(targets, &self.layers[layer], 1, depth);
            let mut pass =
                attachments.begin_with_queries(&mut encoder, "peel", Some(distance_bits(NO_LAYER)), Some(&queries.set));
            pass.begin_occlusion_query(query);
            self.pipelines.record(&mut pass, attachments.state(), list, &list.queues.translucent, Some(&inputs));
            pass.end_occlusion_query();
        }
        let queries = self.queries.insert(queries);
        (!self.gpu.compiler.skips_drawing()).then(|| queries.submit(encoder, round.len() as u32))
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

struct Peeling<'a> {
    context: &'a ViewContext<'a>,
    list: &'a DrawList,
    most_layers: usize,
}

impl Peeling<'_> {
    /// Up to and with the first layer that is empty or negligible. If there is none, one more than were counted.
    fn layers_needed(&self, sample_counts: &[u64]) -> usize {
        let varying_alpha = Features::BASE_COLOUR_MAP | Features::ALPHA_MAP | Features::VERTEX_COLOURS;
        let clearness = |call: &DrawCall| {
            if call.key.features.intersects(varying_alpha) {
                1.0
            } else {
                1.0 - call.materials.get(call.material).opacity
            }
        };
        let clearest = self.list.queues.translucent.iter().map(clearness).fold(0.0, f32::max);
        let few_pixels = self.context.view.size.as_u64vec2().element_product() / PIXELS_PER_NEGLIGIBLE;
        let is_last = |(depth, &count)| count == 0 || (count <= few_pixels && clearest.powi(depth) <= NEGLIGIBLE_LIGHT);
        let last = (0..).zip(sample_counts).position(is_last).unwrap_or(sample_counts.len());
        self.most_layers.min(last + 1)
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
