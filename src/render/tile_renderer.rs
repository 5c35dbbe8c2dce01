//! Drawing a view onto a texture or into a capture: in one frame if it can be, or else as tiles of off-axis frusta,
//! for supersampling and for pictures that are too large.

use glam::UVec2;

use super::capture::{Capture, Texels};
use super::context::{DrawOptions, TileContext, ViewContext};
use super::draw::{DrawStats, ListKind};
use super::frame::FrameRenderer;
use super::gpu::{Gpu, RenderError, TargetPool, size_of_texture};
use super::overlay::Overlay;
use super::passes::{BlitPass, Channels, DownsamplePass, OcclusionPass};
use super::tiling::{Tile, TileLimits};
use crate::viewing::View;

const PICTURE_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rgba8UnormSrgb;
/// Room for the passes that read a pixel's neighbours, in pixels of an ordinary screen.
const MARGIN: f64 = 4.0;
/// The most pixels in the overview of a tiled picture.
const OVERVIEW_PIXELS: f64 = 4e6;

/// A view with its guides, and the channels of the picture that it fills.
pub struct Layer<'a> {
    pub context: ViewContext<'a>,
    pub overlay: Overlay,
    pub channels: Channels,
}

pub enum Destination<'a> {
    Texture(&'a wgpu::Texture),
    Capture(&'a mut Capture),
}

pub struct TileRenderer {
    gpu: Gpu,
    pub(super) limits: TileLimits,
    downsample: DownsamplePass,
    pub(super) blit: BlitPass,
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

    /// Puts a view at each of `origins`. The layers are that one view, or the eyes of an anaglyph.
    pub fn draw(
        &mut self,
        frame: &mut FrameRenderer,
        layers: &[Layer<'_>],
        destination: &mut Destination<'_>,
        origins: &[UVec2],
    ) -> Result<DrawStats, RenderError> {
        let context = &layers[0].context;
        let size = context.view.size;
        let is_one_frame = context.picture().supersample == 1 && self.limits.hold(size);
        if let (Destination::Texture(target), [layer]) = (&destination, layers)
            && is_one_frame
            && size_of_texture(target) == size
            && target.format().is_srgb()
        {
            return frame.draw_colour(context, &layer.overlay, target);
        }

        let tiles = if is_one_frame { vec![Tile::whole(size)] } else { self.colour_tiles(context) };
        let mut overviews = Vec::new();
        for layer in layers {
            overviews.push(self.draw_overview(frame, layer, &tiles)?);
        }
        let mut busiest = DrawStats::default();
        for tile in &tiles {
            let finished = self.targets.get("finished tile", tile.size, PICTURE_FORMAT, 1);
            for (layer, overview) in layers.iter().zip(&overviews) {
                let is_eye = layer.channels != Channels::All;
                let target =
                    if is_eye { &self.targets.get("eye's tile", tile.size, PICTURE_FORMAT, 1) } else { &finished };
                let stats = if is_one_frame {
                    frame.draw_colour(&layer.context, &layer.overlay, target)?
                } else {
                    self.draw_tile(frame, layer, overview, tile, target)?
                };
                if is_eye {
                    self.blit.draw(target, &finished, UVec2::ZERO, layer.channels);
                }
                busiest = std::cmp::max_by_key(busiest, stats, |stats| stats.triangles);
            }
            match destination {
                Destination::Capture(capture) => {
                    capture.add(&finished, Texels::Colours, &offset(origins, tile.origin))?
                }
                Destination::Texture(target) => {
                    for origin in offset(origins, tile.origin) {
                        self.blit.draw(&finished, target, origin, Channels::All);
                    }
                    if tiles.len() > 1 && self.gpu.profile.culls_small_triangles {
                        // Each tile uploads triangles of its own, which are only freed once it has been drawn.
                        self.gpu.finish()?;
                    }
                }
            }
        }
        Ok(busiest)
    }

    /// Puts a view's distances or attributes at each of `origins`. They are never averaged.
    pub fn draw_values(
        &mut self,
        frame: &mut FrameRenderer,
        context: &ViewContext<'_>,
        texels: Texels,
        capture: &mut Capture,
        origins: &[UVec2],
    ) -> Result<(), RenderError> {
        let kind = if matches!(texels, Texels::Attributes) { ListKind::Attributes } else { ListKind::Distance };
        if self.limits.hold(context.view.size) {
            return capture.add(&frame.draw_distances(context, kind)?, texels, origins);
        }
        for tile in self.limits.divide(context.view.size, 1, 0) {
            let values = frame.draw_distances(&tile_context(context, &Overview::default(), &tile, 1), kind)?;
            capture.add(&values, texels, &offset(origins, tile.drawn_origin))?;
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
        let context = &layer.context;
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
            overview.occluders = Some(self.copy_of(&frame.draw_distances(&small, ListKind::Occluders)?));
        }
        overview.behind_glass = frame.draw_glass_overview(&small, &layer.overlay, PICTURE_FORMAT)?;
        Ok(overview)
    }

    /// A frame's own targets are drawn over by the next one.
    fn copy_of(&self, texture: &wgpu::Texture) -> wgpu::Texture {
        let copy = self.gpu.target("overview", size_of_texture(texture), texture.format(), 1);
        let mut encoder = self.gpu.encoder("overview");
        encoder.copy_texture_to_texture(texture.as_image_copy(), copy.as_image_copy(), texture.size());
        self.gpu.submit(encoder);
        copy
    }

    /// `target` has the tile's size.
    fn draw_tile(
        &mut self,
        frame: &mut FrameRenderer,
        layer: &Layer<'_>,
        overview: &Overview,
        tile: &Tile,
        target: &wgpu::Texture,
    ) -> Result<DrawStats, RenderError> {
        let supersample = layer.context.picture().supersample;
        let context = tile_context(&layer.context, overview, tile, supersample);
        let drawn = self.targets.get("tile", tile.drawn_size, PICTURE_FORMAT, 1);
        let stats = frame.draw_colour(&context, &layer.overlay.for_tile(tile, supersample), &drawn)?;
        self.downsample.draw(&drawn, tile, supersample, target)?;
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
    let tile_context = TileContext {
        view,
        whole,
        origin: tile.drawn_origin,
        supersample,
        occluders: overview.occluders.as_ref(),
        behind_glass: overview.behind_glass.as_ref(),
    };
    let pixel_ratio = context.options.pixel_ratio * f64::from(supersample);
    let options = DrawOptions { pixel_ratio, tile: Some(tile_context), ..context.options };
    ViewContext { view, options, ..context.clone() }
}

fn offset(origins: &[UVec2], by: UVec2) -> Vec<UVec2> {
    origins.iter().map(|origin| origin + by).collect()
}
