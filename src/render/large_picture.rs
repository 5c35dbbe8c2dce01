//! Pictures and arrays that are put together in the CPU's memory, a tile at a time.

use glam::UVec2;

use super::context::{DrawOptions, ViewContext};
use super::frame::FrameRenderer;
use super::gpu::RenderError;
use super::guides::guides;
use super::layout::{eyes, moved, side_views};
use super::overlay::Overlay;
use super::passes::Channels;
use super::tile_renderer::{Layer, TileRenderer};
use super::tiling::check_size;
use crate::output::{Label, paste};
use crate::scene::World;
use crate::settings::{Rig, Settings};

/// A picture as the GPU gives it, and the labels that are still to be written on it.
pub struct Captured {
    pub pixels: Vec<[u8; 4]>,
    pub labels: Vec<Label>,
}

impl Captured {
    fn blank(size: UVec2) -> Self {
        Self { pixels: vec![[0; 4]; size.x as usize * size.y as usize], labels: Vec::new() }
    }
}

/// Where a view goes in its pane, in the order of pasting. An odd width leaves a column between two eyes, which repeats
/// the left one's edge.
fn places(corner: UVec2, view_size: UVec2, pane_size: UVec2) -> Vec<UVec2> {
    let leaves_gap = corner.x == 0 && view_size.x * 2 + 1 == pane_size.x;
    if leaves_gap { vec![UVec2::X, corner] } else { vec![corner] }
}

pub fn capture_view(
    tiles: &mut TileRenderer,
    frame: &mut FrameRenderer,
    context: &ViewContext<'_>,
    overlay: &Overlay,
) -> Result<Captured, RenderError> {
    let size = context.view.size;
    let mut picture = Captured { labels: overlay.labels.clone(), ..Captured::blank(size) };
    tiles.read_colours(frame, &[Layer { context, overlay, channels: Channels::All }], |pixels, tile| {
        paste(&mut picture.pixels, size, pixels, tile.size, tile.origin);
    })?;
    Ok(picture)
}

pub fn capture_rig(
    tiles: &mut TileRenderer,
    frame: &mut FrameRenderer,
    world: &World,
    rig: &Rig,
    settings: &Settings,
) -> Result<Captured, RenderError> {
    let size = UVec2::from(settings.size);
    let options = DrawOptions::exact(&settings.picture);
    let mut picture = Captured::blank(size);
    for pane in settings.picture.layout.panes(size) {
        let camera = &rig.0[pane.index];
        for together in eyes(camera, world, pane.size).chunk_by(|a, b| a.origin == b.origin) {
            let first = &together[0];
            let contexts: Vec<_> =
                together.iter().map(|eye| ViewContext::new(world, camera, eye.view, settings, options)).collect();
            let overlays: Vec<_> = contexts.iter().map(|context| guides(context, camera.up_axis)).collect();
            let mut layers = Vec::new();
            for (index, eye) in together.iter().enumerate() {
                layers.push(Layer { context: &contexts[index], overlay: &overlays[index], channels: eye.channels });
            }
            tiles.read_colours(frame, &layers, |pixels, tile| {
                for place in places(first.origin, first.view.size, pane.size) {
                    paste(&mut picture.pixels, size, pixels, tile.size, pane.origin + place + tile.origin);
                }
            })?;
            picture.labels.extend(moved(overlays[0].labels.clone(), pane.origin + first.origin));
        }
    }
    Ok(picture)
}

/// One value for each pixel of the picture, which `keep` takes from the texels that `draw` gives.
pub fn capture_array<Texel: bytemuck::Pod, Value: Copy + Default>(
    tiles: &mut TileRenderer,
    world: &World,
    rig: &Rig,
    settings: &Settings,
    mut draw: impl FnMut(&ViewContext<'_>) -> Result<wgpu::Texture, RenderError>,
    keep: impl Fn(&Texel) -> Value,
) -> Result<Vec<Value>, RenderError> {
    let size = check_size(settings.size)?;
    let count = size.x as usize * size.y as usize;
    let mut array = Vec::new();
    array.try_reserve_exact(count).map_err(|_| RenderError::OutOfMemory)?;
    array.resize(count, Value::default());
    for pane in settings.picture.layout.panes(size) {
        let camera = &rig.0[pane.index];
        for (view, corner) in side_views(camera, world, pane.size) {
            let context = ViewContext::new(world, camera, view, settings, DrawOptions::exact(&settings.picture));
            tiles.read_values(&context, &mut draw, |texels, tile| {
                let values: Vec<Value> = texels.iter().map(&keep).collect();
                for place in places(corner, view.size, pane.size) {
                    paste(&mut array, size, &values, tile.size, pane.origin + place + tile.origin);
                }
            })?;
        }
    }
    Ok(array)
}
