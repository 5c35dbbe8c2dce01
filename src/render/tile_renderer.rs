//! Drawing a view as tiles of off-axis frusta: for supersampling, and for pictures too large to draw in one piece.

use glam::UVec2;

use super::context::{DrawOptions, TileContext, ViewContext};
use super::draw::DrawStats;
use super::frame::FrameRenderer;
use super::gpu::{Gpu, RenderError, TargetPool, read_texture};
use super::overlay::Overlay;
use super::passes::{BlitPass, Channels, DownsamplePass, OcclusionPass};
use super::tiling::{Tile, TileLimits};
use crate::viewing::View;

pub const PICTURE_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rgba8UnormSrgb;
/// Room for the passes that read a pixel's neighbours, in pixels of an ordinary screen.
const MARGIN: f64 = 4.0;
/// The most pixels in the overview of a tiled picture.
const OVERVIEW_PIXELS: f64 = 4e6;

/// A view with its guides, and the channels of the picture that it fills.
pub struct Layer<'a> {
    pub context: &'a ViewContext<'a>,
    pub overlay: &'a Overlay,
    pub channels: Channels,
}

pub struct TileRenderer {
    gpu: Gpu,
    pub(super) limits: TileLimits,
    downsample: DownsamplePass,
    blit: BlitPass,
    targets: TargetPool,
}

impl TileRenderer {
    pub fn new(gpu: &Gpu) -> Self {
        Self {
            gpu: gpu.clone(),
            limits: TileLimits::new(gpu.largest_texture()),
            downsample: DownsamplePass::new(gpu),
            blit: BlitPass::new(gpu),
            targets: TargetPool::new(gpu),
        }
    }

    pub fn trim_targets(&mut self) {
        self.targets.trim();
    }

    /// One view over the whole of `target`, whose format must take linear colours.
    pub fn draw(
        &mut self,
        frame: &mut FrameRenderer,
        context: &ViewContext<'_>,
        overlay: &Overlay,
        target: &wgpu::Texture,
    ) -> Result<DrawStats, RenderError> {
        if context.picture().supersample == 1 && self.limits.hold(context.view.size) {
            return frame.draw_colour(context, overlay, target);
        }
        let layer = Layer { context, overlay, channels: Channels::All };
        let tiles = self.colour_tiles(context);
        let overview = self.draw_overview(frame, &layer, &tiles)?;
        let mut busiest = DrawStats::default();
        for (index, tile) in tiles.iter().enumerate() {
            if index > 0 {
                // What a tile uploads is only freed once it has been drawn.
                self.gpu.finish()?;
            }
            let stats = self.draw_tile(frame, &layer, &overview, tile, target, tile.origin)?;
            if stats.triangles >= busiest.triangles {
                busiest = stats;
            }
        }
        Ok(busiest)
    }

    /// Hands each tile's pixels to `paste`, from left to right. The layers are one view, or the eyes of an anaglyph.
    pub fn read_colours(
        &mut self,
        frame: &mut FrameRenderer,
        layers: &[Layer<'_>],
        mut paste: impl FnMut(&[[u8; 4]], &Tile),
    ) -> Result<(), RenderError> {
        let tiles = self.colour_tiles(layers[0].context);
        let mut overviews = Vec::new();
        for layer in layers {
            overviews.push(self.draw_overview(frame, layer, &tiles)?);
        }
        for tile in &tiles {
            let finished = self.targets.get("finished tile", tile.size, PICTURE_FORMAT, 1);
            for (layer, overview) in layers.iter().zip(&overviews) {
                if layer.channels == Channels::All {
                    self.draw_tile(frame, layer, overview, tile, &finished, UVec2::ZERO)?;
                } else {
                    let eye = self.targets.get("eye's tile", tile.size, PICTURE_FORMAT, 1);
                    self.draw_tile(frame, layer, overview, tile, &eye, UVec2::ZERO)?;
                    self.blit.draw(&eye, &finished, UVec2::ZERO, layer.channels);
                }
            }
            paste(&read_texture(&self.gpu, &finished)?, tile);
        }
        Ok(())
    }

    /// Hands what `draw` gives for each tile to `paste`, from left to right. It is never averaged.
    pub fn read_values<T: bytemuck::Pod>(
        &mut self,
        context: &ViewContext<'_>,
        mut draw: impl FnMut(&ViewContext<'_>) -> Result<wgpu::Texture, RenderError>,
        mut paste: impl FnMut(&[T], &Tile),
    ) -> Result<(), RenderError> {
        let size = context.view.size;
        if self.limits.hold(size) {
            let whole = Tile { origin: UVec2::ZERO, size, drawn_origin: UVec2::ZERO, drawn_size: size };
            paste(&read_texture(&self.gpu, &draw(context)?)?, &whole);
            return Ok(());
        }
        for tile in self.limits.divide(size, 1, 0) {
            let values = draw(&tile_context(context, &Overview::default(), &tile, 1))?;
            let drawn = Tile { origin: tile.drawn_origin, size: tile.drawn_size, ..tile };
            paste(&read_texture(&self.gpu, &values)?, &drawn);
        }
        Ok(())
    }

    fn colour_tiles(&self, context: &ViewContext<'_>) -> Vec<Tile> {
        let supersample = context.picture().supersample;
        let margin = (MARGIN * context.options.pixel_ratio.max(1.0)).ceil() as u32;
        self.limits.divide(context.view.size, supersample, margin * supersample)
    }

    fn draw_overview(
        &mut self,
        frame: &mut FrameRenderer,
        layer: &Layer<'_>,
        tiles: &[Tile],
    ) -> Result<Overview, RenderError> {
        let context = layer.context;
        let mut overview = Overview::default();
        if tiles.len() == 1 {
            return Ok(overview);
        }
        let whole = (context.view.size * context.picture().supersample).as_dvec2();
        let scale = (OVERVIEW_PIXELS / whole.element_product()).sqrt().min(1.0);
        let size = (whole * scale).ceil().as_uvec2().min(UVec2::splat(self.limits.largest_side));
        let pixel_ratio = context.options.pixel_ratio * f64::from(size.y) / f64::from(context.view.size.y);
        let options = DrawOptions { pixel_ratio, ..context.options };
        let small = ViewContext { view: View { size, ..context.view }, options, ..context.clone() };
        if OcclusionPass::is_wanted(context) {
            overview.occluders = Some(self.copy_of(&frame.draw_occluders(&small)?));
        }
        overview.behind_glass = frame.draw_glass_overview(&small, layer.overlay, PICTURE_FORMAT)?;
        Ok(overview)
    }

    /// A frame's own targets are drawn over by the next one.
    fn copy_of(&self, texture: &wgpu::Texture) -> wgpu::Texture {
        let copy = self.gpu.target("overview", UVec2::new(texture.width(), texture.height()), texture.format(), 1);
        let mut encoder = self.gpu.encoder("overview");
        encoder.copy_texture_to_texture(texture.as_image_copy(), copy.as_image_copy(), texture.size());
        self.gpu.submit(encoder);
        copy
    }

    /// Puts the finished tile at `origin` in `target`.
    fn draw_tile(
        &mut self,
        frame: &mut FrameRenderer,
        layer: &Layer<'_>,
        overview: &Overview,
        tile: &Tile,
        target: &wgpu::Texture,
        origin: UVec2,
    ) -> Result<DrawStats, RenderError> {
        let supersample = layer.context.picture().supersample;
        let context = tile_context(layer.context, overview, tile, supersample);
        let drawn = self.targets.get("tile", tile.drawn_size, PICTURE_FORMAT, 1);
        let stats = frame.draw_colour(&context, &layer.overlay.for_tile(tile, supersample), &drawn)?;
        self.downsample.draw(&drawn, tile, supersample, target, origin)?;
        Ok(stats)
    }
}

/// The whole view at a modest size, for the effects that reach farther than any margin could.
#[derive(Default)]
struct Overview {
    occluders: Option<wgpu::Texture>,
    behind_glass: Option<wgpu::Texture>,
}

fn tile_context<'a>(
    context: &ViewContext<'a>,
    overview: &'a Overview,
    tile: &Tile,
    supersample: u32,
) -> ViewContext<'a> {
    let whole = View { size: context.view.size * supersample, ..context.view };
    let view = whole.cropped(tile.drawn_origin, tile.drawn_size);
    let place = TileContext {
        view,
        whole,
        origin: tile.drawn_origin,
        supersample,
        occluders: overview.occluders.as_ref(),
        behind_glass: overview.behind_glass.as_ref(),
    };
    let pixel_ratio = context.options.pixel_ratio * f64::from(supersample);
    let options = DrawOptions { pixel_ratio, tile: Some(place), ..context.options };
    ViewContext { view, options, ..context.clone() }
}
