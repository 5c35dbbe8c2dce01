//! The shadow maps of every light, drawn into one atlas that is kept until the lights or the world change.

use super::casters::{CasterDetail, Casters};
use super::shadow_atlas::{ShadowAtlas, ShadowMap};
use crate::render::context::{DrawOptions, ViewContext};
use crate::render::culling::cull;
use crate::render::draw::{ListBuilder, ListKind, MeshPipelines, MeshState, PassInputs};
use crate::render::gpu::{
    DepthScheme, Features, Gpu, Input, RenderError, TargetState, linear_filtering, size_of_texture, whole_view,
};
use crate::render::resources::MeshLayouts;
use crate::scene::SHADOW_MAP_SIZE;
use crate::settings::Shading;
use crate::viewing::DepthRange;

const BLOCKER_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::R16Uint;

/// All that the atlas depends on.
#[derive(PartialEq)]
struct Contents {
    maps: Vec<ShadowMap>,
    casters: Casters,
    /// It is what the camera sees, or a surface would be shadowed by another version of itself.
    detail: Vec<CasterDetail>,
}

#[derive(Clone)]
struct AtlasTextures {
    depths: wgpu::Texture,
    blockers: wgpu::Texture,
}

pub struct ShadowPass {
    gpu: Gpu,
    casters: MeshPipelines,
    kept: Option<(Contents, AtlasTextures)>,
}

impl ShadowPass {
    pub fn new(gpu: &Gpu, layouts: &MeshLayouts) -> Self {
        let casters = MeshPipelines::new(gpu, layouts, MeshState::opaque("shadow", "shadow.wgsl"));
        Self { gpu: gpu.clone(), casters, kept: None }
    }

    /// `None` where the view has no shadows.
    pub fn draw(
        &mut self,
        context: &ViewContext<'_>,
        casters: Casters,
        builder: &mut ListBuilder,
    ) -> Result<Option<PassInputs>, RenderError> {
        if !context.picture().shadows {
            self.kept = None;
            return Ok(None);
        }
        let Some(atlas) = self.atlas_for(context) else { return Ok(None) };
        let mut contents = Contents { maps: atlas.maps().to_vec(), casters, detail: CasterDetail::of_all(context) };
        let textures = match self.kept.take() {
            Some((kept, textures)) if kept == contents => textures,
            stale => {
                let fitting = stale.filter(|(_, textures)| size_of_texture(&textures.depths) == atlas.size());
                let textures = fitting.map_or_else(|| self.new_textures(&atlas), |(_, textures)| textures);
                self.draw_maps(context, &contents, &textures, builder)?;
                textures
            }
        };
        // Maps that were recorded but not drawn must not be taken for current.
        if self.gpu.compiler.skips_drawing() {
            contents.maps.clear();
        }
        self.kept = Some((contents, textures.clone()));

        let comparison = wgpu::SamplerDescriptor { compare: Some(depth_scheme().nearer()), ..linear_filtering() };
        let inputs = [
            Input::uniform(&self.gpu, "shadows", atlas.uniform(context))?,
            Input::texture(&textures.depths),
            Input::ComparisonSampler(self.gpu.device.create_sampler(&comparison)),
            Input::texture(&textures.blockers),
        ];
        Ok(Some(PassInputs::new(&self.gpu, "shadows", Features::SHADOWS, inputs)))
    }

    fn atlas_for(&self, context: &ViewContext<'_>) -> Option<ShadowAtlas> {
        let picture = context.picture();
        let is_unlit = picture.wireframe || picture.shading.is_data() || picture.shading == Shading::Unlit;
        // An observer's lights stand on its stage, not in the world.
        if is_unlit || context.warp.is_some() {
            return None;
        }
        let must_be_quick = self.gpu.profile.halves_window_shadow_maps && context.options.is_window;
        let largest_map = if must_be_quick { SHADOW_MAP_SIZE / 2 } else { SHADOW_MAP_SIZE };
        ShadowAtlas::of(context, largest_map, self.gpu.largest_texture())
    }

    fn new_textures(&self, atlas: &ShadowAtlas) -> AtlasTextures {
        let texture = |label: &str, format: wgpu::TextureFormat| {
            let usage = wgpu::TextureUsages::RENDER_ATTACHMENT | wgpu::TextureUsages::TEXTURE_BINDING;
            self.gpu.texture(label, atlas.size(), format, usage, [1, 1])
        };
        AtlasTextures {
            depths: texture("shadow depths", depth_scheme().format),
            blockers: texture("shadow blockers", BLOCKER_FORMAT),
        }
    }

    /// A section needs no cap here: light that enters a cut solid meets the backs of its faces.
    fn draw_maps(
        &mut self,
        context: &ViewContext<'_>,
        contents: &Contents,
        textures: &AtlasTextures,
        builder: &mut ListBuilder,
    ) -> Result<(), RenderError> {
        let pixel_ratio = context.options.pixel_ratio / context.supersample();
        let options = DrawOptions { picture: &contents.casters.picture, pixel_ratio, ..context.options };
        let mut lists = Vec::new();
        for map in &contents.maps {
            let from_light = ViewContext { view: map.view, options, lights: Vec::new(), environment: None, ..*context };
            lists.push(builder.build(&from_light, &cull(&from_light, &self.gpu), ListKind::Shadow)?);
        }
        let state = TargetState { format: BLOCKER_FORMAT, samples: 1, depth: Some(depth_scheme()) };
        let mut encoder = self.gpu.encoder("shadows");
        let mut pass = begin(&mut encoder, textures);
        for (map, list) in contents.maps.iter().zip(&lists) {
            let origin = map.origin.as_vec2();
            let size = map.view.size.as_vec2();
            pass.set_viewport(origin.x, origin.y, size.x, size.y, 0.0, 1.0);
            pass.set_scissor_rect(map.origin.x, map.origin.y, map.view.size.x, map.view.size.y);
            self.casters.record(&mut pass, state, list, &list.queues.opaque, None);
        }
        drop(pass);
        self.gpu.submit(encoder);
        Ok(())
    }
}

fn depth_scheme() -> DepthScheme {
    DepthScheme::finest(DepthRange::Reversed)
}

fn begin<'a>(encoder: &'a mut wgpu::CommandEncoder, textures: &AtlasTextures) -> wgpu::RenderPass<'a> {
    let store = wgpu::StoreOp::Store;
    let blockers = wgpu::RenderPassColorAttachment {
        view: &whole_view(&textures.blockers, "shadow blockers"),
        depth_slice: None,
        resolve_target: None,
        ops: wgpu::Operations { load: wgpu::LoadOp::Clear(wgpu::Color::TRANSPARENT), store },
    };
    let depths = wgpu::RenderPassDepthStencilAttachment {
        view: &whole_view(&textures.depths, "shadow depths"),
        depth_ops: Some(wgpu::Operations { load: wgpu::LoadOp::Clear(depth_scheme().clear_value()), store }),
        stencil_ops: None,
    };
    encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
        label: Some("shadows"),
        color_attachments: &[Some(blockers)],
        depth_stencil_attachment: Some(depths),
        ..Default::default()
    })
}
