//! A frame, as a list of passes.

use super::context::{DrawOptions, ViewContext};
use super::culling::{Culled, cull};
use super::draw::{
    DrawList, DrawStats, ListBuilder, ListKind, MeshPipelines, MeshState, PassInputs, tone_map_features,
};
use super::gpu::{Attachments, DepthTest, Features, Gpu, Input, RenderError, TargetPool, TargetState, device_memory};
use super::overlay::Overlay;
use super::passes::{
    CapPass, Casters, ContactShadowPass, DfgTable, DistancePass, EnvironmentPass, GlassPass, GroundPass, OcclusionPass,
    OutlinePass, OverdrawPass, OverlayBuffers, OverlayPass, PeelPass, ShadowPass, SkyPass, Slabs, SolidifyPass,
    TranslucentPass,
};
use super::planning::plan_detail;
use super::resources::{MeshLayouts, Sampling, TextureStreamer};
use crate::scene::{DetailPlan, TEXTURE_MEMORY};
use crate::settings::Background;

/// What is drawn into the frame, and before that into the picture that glass refracts.
#[derive(Clone, Copy)]
struct Contents<'a> {
    list: &'a DrawList,
    slabs: &'a Slabs,
    shapes: &'a OverlayBuffers,
    lighting: Option<&'a PassInputs>,
    occlusion: Option<&'a PassInputs>,
    ground: Option<&'a PassInputs>,
    sky: Option<&'a [Input; 3]>,
    /// They say how the sky is tone mapped.
    sky_features: Features,
}

/// Draws one view of the world into one texture.
pub struct FrameRenderer {
    gpu: Gpu,
    layouts: MeshLayouts,
    lists: ListBuilder,
    textures: TextureStreamer,
    targets: TargetPool,
    dfg: DfgTable,
    distance: DistancePass,
    attributes: DistancePass,
    overdraw: OverdrawPass,
    occlusion: OcclusionPass,
    shadow: ShadowPass,
    environment: EnvironmentPass,
    peel: PeelPass,
    opaque: MeshPipelines,
    sky: SkyPass,
    solidify: SolidifyPass,
    cap: CapPass,
    contact_shadow: ContactShadowPass,
    ground: GroundPass,
    glass: GlassPass,
    translucent: TranslucentPass,
    edges: MeshPipelines,
    outline: OutlinePass,
    overlay: OverlayPass,
}

impl FrameRenderer {
    pub fn new(gpu: &Gpu) -> Self {
        let layouts = MeshLayouts::new(gpu);
        Self {
            gpu: gpu.clone(),
            lists: ListBuilder::new(gpu, &layouts),
            textures: TextureStreamer::new(
                gpu,
                TEXTURE_MEMORY.on_device(device_memory(&gpu.device).filter(|_| !gpu.profile.shares_cpu)),
            ),
            targets: TargetPool::new(gpu),
            dfg: DfgTable::new(gpu),
            distance: DistancePass::new(gpu, &layouts),
            attributes: DistancePass::for_attributes(gpu, &layouts),
            overdraw: OverdrawPass::new(gpu, &layouts),
            occlusion: OcclusionPass::new(gpu),
            shadow: ShadowPass::new(gpu, &layouts),
            environment: EnvironmentPass::new(gpu),
            peel: PeelPass::new(gpu, &layouts),
            opaque: MeshPipelines::new(gpu, &layouts, MeshState::opaque("opaque", "surface.wgsl")),
            sky: SkyPass::new(gpu),
            solidify: SolidifyPass::new(gpu),
            cap: CapPass::new(gpu, &layouts, "surface.wgsl"),
            contact_shadow: ContactShadowPass::new(gpu),
            ground: GroundPass::new(gpu, &layouts),
            glass: GlassPass::new(gpu, &layouts),
            translucent: TranslucentPass::new(gpu, &layouts),
            edges: MeshPipelines::new(gpu, &layouts, MeshState::blended("edges", "edges.wgsl")),
            outline: OutlinePass::new(gpu, &layouts),
            overlay: OverlayPass::new(gpu),
            layouts,
        }
    }

    /// `target` has the view's size, and a format that takes linear colours.
    pub fn draw_colour(
        &mut self,
        context: &ViewContext<'_>,
        overlay: &Overlay,
        target: &wgpu::Texture,
    ) -> Result<DrawStats, RenderError> {
        let culled = &cull(context, &self.gpu);
        let plan = if context.options.plan.is_none() { plan_detail(context, culled) } else { None };
        let options = DrawOptions { plan: context.options.plan.or(plan.as_ref()), ..context.options };
        let context = &ViewContext { options, ..context.clone() };
        let picture = context.picture();
        self.stream_textures(context, Sampling::for_colours(picture))?;

        let mut occlusion = None;
        if OcclusionPass::is_wanted(context) {
            let distances = self.draw_distances_of(context, culled, ListKind::Occluders)?;
            occlusion = Some(self.occlusion.draw(context, &distances, &mut self.targets)?);
        }

        let mut counts = None;
        if OverdrawPass::is_wanted(context) {
            let surfaces = self.lists.build(context, culled, ListKind::Distance)?;
            counts = Some(self.overdraw.count(context, &surfaces, &mut self.targets));
        }

        let shadows = self.shadow.draw(context, self.casters(context), &mut self.lists)?;
        let dfg = self.dfg.inputs(context);
        let environment = self.environment.inputs(context)?;
        let sky = self.sky.prepare(context)?;
        let lighting =
            PassInputs::joined(&self.gpu, "lighting", &[shadows.as_ref(), dfg.as_ref(), environment.as_ref()]);
        let ground = self.prepare_ground(context, lighting.as_ref())?;

        let list = self.lists.build(context, culled, ListKind::Colour)?;
        let mut slabs = self.peel.find_slabs(context, &list, &mut self.targets)?;
        if slabs.needs_sorting && !self.gpu.compiler.skips_drawing() {
            slabs.sorted = self.lists.sort_translucent(context, culled)?;
        }
        let mut encoder = self.gpu.encoder("frame");
        let selection = self.outline.draw_mask(&mut encoder, context, &list, &mut self.targets)?;

        let shapes = self.overlay.upload(overlay)?;
        let contents = Contents {
            list: &list,
            slabs: &slabs,
            shapes: &shapes,
            lighting: lighting.as_ref(),
            occlusion: occlusion.as_ref(),
            ground: ground.as_ref(),
            sky: sky.as_ref(),
            sky_features: tone_map_features(context.tone_map),
        };
        let refraction = self.draw_behind_glass(&mut encoder, context, contents)?;
        let attachments = Attachments::with_depth(&mut self.targets, target, picture.samples, list.depth);
        let state = attachments.state();

        // These share one render pass, so that a tiled GPU never writes the samples out between them.
        let mut pass = attachments.begin(&mut encoder, "main", Some(clear_colour(picture.background)));
        let needs_coverage = !matches!(picture.background, Background::Solid(_));
        if let Some(counts) = counts {
            self.overlay.record(&mut pass, state, shapes.in_scene.as_ref(), DepthTest::ReadOnly);
            self.overdraw.record(&mut pass, state, counts);
        } else {
            self.record_opaque(&mut pass, state, contents, needs_coverage);
            self.glass.record(&mut pass, state, &list, refraction.as_ref());
            self.record_blended(&mut pass, state, contents);
        }
        self.edges.record(&mut pass, state, &list, &list.queues.edges, None);
        if let Some(inputs) = &selection {
            self.outline.record(&mut pass, state, inputs);
        }
        self.overlay.record(&mut pass, state, shapes.on_top.as_ref(), DepthTest::Off);
        drop(pass);

        self.gpu.submit(encoder);
        Ok(DrawStats { spending: options.plan.map(DetailPlan::spending), ..list.stats })
    }

    fn prepare_ground(
        &mut self,
        context: &ViewContext<'_>,
        lighting: Option<&PassInputs>,
    ) -> Result<Option<PassInputs>, RenderError> {
        if !GroundPass::is_wanted(context) {
            return Ok(None);
        }
        if let Some(survey) = self.contact_shadow.survey(context, self.casters(context)) {
            let below = self.draw_distances(&survey.below(context), ListKind::Distance)?;
            let above = self.draw_distances(&survey.above(context), ListKind::Distance)?;
            self.contact_shadow.draw(survey, &below, &above)?;
        }
        let Some(shadow) = self.contact_shadow.shadow() else { return Ok(None) };
        self.ground.prepare(context, shadow, lighting)
    }

    /// Gives all that glass is drawn with. `None` where there is no glass in view.
    fn draw_behind_glass(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        context: &ViewContext<'_>,
        contents: Contents<'_>,
    ) -> Result<Option<PassInputs>, RenderError> {
        let Some(backdrop) = self.glass.backdrop(encoder, context, contents.list, &mut self.targets) else {
            return Ok(None);
        };
        let lighting = PassInputs::joined(&self.gpu, "behind glass", &[contents.lighting, Some(&backdrop.inputs)]);
        let behind = Contents { lighting: lighting.as_ref(), sky_features: Features::BEHIND_GLASS, ..contents };
        let state = backdrop.attachments.state();
        let mut pass = backdrop.begin(encoder);
        self.record_opaque(&mut pass, state, behind, true);
        self.record_blended(&mut pass, state, behind);
        if let Some(lighting) = behind.lighting {
            self.glass.record_farther(&mut pass, state, behind.list, lighting);
        }
        drop(pass);
        let refraction = self.glass.finish(encoder, context, &backdrop, &mut self.targets)?;
        Ok(PassInputs::joined(&self.gpu, "glass inputs", &[contents.lighting, Some(&refraction)]))
    }

    /// `needs_coverage` where the target's alpha must say which samples hold a surface.
    fn record_opaque(
        &mut self,
        pass: &mut wgpu::RenderPass<'_>,
        state: TargetState,
        contents: Contents<'_>,
        needs_coverage: bool,
    ) {
        let inputs = PassInputs::joined(&self.gpu, "opaque inputs", &[contents.lighting, contents.occlusion]);
        self.opaque.record(pass, state, contents.list, &contents.list.queues.opaque, inputs.as_ref());
        if needs_coverage {
            self.solidify.record(pass, state, contents.list);
        }
        self.cap.record(pass, state, contents.list, inputs.as_ref());
        if let Some(sky) = contents.sky {
            self.sky.record(pass, state, sky, contents.sky_features);
        }
    }

    fn record_blended(&mut self, pass: &mut wgpu::RenderPass<'_>, state: TargetState, contents: Contents<'_>) {
        self.ground.record(pass, state, contents.list, contents.ground);
        self.overlay.record(pass, state, contents.shapes.in_scene.as_ref(), DepthTest::ReadOnly);
        self.translucent.record(pass, state, contents.list, contents.slabs, contents.lighting);
    }

    /// What lies behind the view's glass, with its blurred mip levels. `None` where there is no glass in view.
    pub fn draw_glass_overview(
        &mut self,
        context: &ViewContext<'_>,
        overlay: &Overlay,
        format: wgpu::TextureFormat,
    ) -> Result<Option<wgpu::Texture>, RenderError> {
        if !context.uses_pbr()
            || self.lists.build(context, &cull(context, &self.gpu), ListKind::Colour)?.queues.glass.is_empty()
        {
            return Ok(None);
        }
        let unseen = self.targets.get("overview", context.view.size, format, 1);
        self.draw_colour(context, overlay, &unseen)?;
        Ok(self.glass.take_blurred())
    }

    /// The distance of the surface at each pixel's centre, as the bits of an f32. Attributes add its normal and id.
    pub fn draw_distances(&mut self, context: &ViewContext<'_>, kind: ListKind) -> Result<wgpu::Texture, RenderError> {
        self.draw_distances_of(context, &cull(context, &self.gpu), kind)
    }

    fn draw_distances_of(
        &mut self,
        context: &ViewContext<'_>,
        culled: &Culled,
        kind: ListKind,
    ) -> Result<wgpu::Texture, RenderError> {
        let has_attributes = kind == ListKind::Attributes;
        self.stream_textures(context, if has_attributes { Sampling::Normals } else { Sampling::Coverage })?;
        let list = self.lists.build(context, culled, kind)?;
        let mut encoder = self.gpu.encoder("distances");
        let pass = if has_attributes { &mut self.attributes } else { &mut self.distance };
        let distances = pass.draw(&mut encoder, context, &list, &mut self.targets);
        self.gpu.submit(encoder);
        Ok(distances)
    }

    pub fn trim_targets(&mut self) {
        self.targets.trim();
        self.textures.end_picture();
    }

    pub fn textures(&mut self) -> &mut TextureStreamer {
        &mut self.textures
    }

    fn stream_textures(&mut self, context: &ViewContext<'_>, sampling: Sampling) -> Result<(), RenderError> {
        self.textures.prepare(context, sampling, &self.layouts, &mut self.lists.models)
    }

    fn casters(&self, context: &ViewContext<'_>) -> Casters {
        Casters::of(context, self.textures.arrivals().with_alpha)
    }

    #[cfg(test)]
    pub fn models(&self) -> &super::resources::ModelCache {
        &self.lists.models
    }
}

fn clear_colour(background: Background) -> wgpu::Color {
    let Background::Solid(colour) = background else { return wgpu::Color::TRANSPARENT };
    let [r, g, b] = colour.linear().as_dvec3().to_array();
    wgpu::Color { r, g, b, a: 1.0 }
}
