//! Whole pictures: panes, stereo pairs and depth maps.

use std::collections::HashMap;

use glam::{DVec2, UVec2, dvec2};

use super::compose::takes_linear;
use super::pipelines::Pipelines;
use super::resident::Resident;
use super::targets::{Purpose, Targets, size_of};
use super::{Channels, DrawOptions, DrawStats, Gpu, Overlay, RenderError, ViewContext, pane_title};
use crate::output::{DepthMap, Image, Label, Srgba, text_width};
use crate::scene::{Scene, World};
use crate::settings::{Background, Layout, Rig, SettingError, Settings};
use crate::viewing::{Camera, Stereo, View};

const FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rgba8UnormSrgb;

/// Draws scenes. It keeps each model on the GPU for as long as a [`Scene`] holds it, so reuse one for many pictures.
pub struct Renderer {
    pub(crate) gpu: Gpu,
    pub(super) pipelines: Pipelines,
    pub(super) targets: Targets,
    /// By the model's address, which its weak reference keeps from being used again.
    pub(super) residents: HashMap<usize, Resident>,
}

impl std::fmt::Debug for Renderer {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_tuple("Renderer").field(&self.device_name()).finish()
    }
}

/// The views that make up a camera's picture, each with its corner: one, or two side by side.
pub fn side_views(camera: &Camera, world: &World<'_>, size: UVec2) -> Vec<(View, UVec2)> {
    let centre = camera.view(camera.eye_size(size), &world.hull);
    match camera.stereo {
        Some(Stereo::SideBySide) => {
            camera.stereo_pair(&centre).into_iter().zip([UVec2::ZERO, size - centre.size]).collect()
        }
        _ => vec![(centre, UVec2::ZERO)],
    }
}

impl Renderer {
    /// Opens the best graphics device. It needs no display.
    pub fn new() -> Result<Self, RenderError> {
        Gpu::headless().map(Self::on)
    }

    /// Uses a device of the caller's, for drawing into their textures. Its faults go to their own error handler.
    pub fn with_device(device: &wgpu::Device, queue: &wgpu::Queue) -> Self {
        Self::on(Gpu::borrowed(device, queue))
    }

    pub(crate) fn on(gpu: Gpu) -> Self {
        Self { pipelines: Pipelines::new(&gpu), gpu, targets: Targets::default(), residents: HashMap::new() }
    }

    /// The adapter and its back end.
    pub fn device_name(&self) -> String {
        self.gpu.describe()
    }

    /// A picture of `settings.size`.
    pub fn render(&mut self, scene: &Scene, settings: &Settings) -> Result<Image, RenderError> {
        let world = scene.world(&settings.transform);
        self.render_rig(&world, &settings.rig(&world.hull)?, settings)
    }

    /// The distances for the same picture. For an anaglyph they are those from midway between the eyes.
    pub fn render_depth(&mut self, scene: &Scene, settings: &Settings) -> Result<DepthMap, RenderError> {
        let world = scene.world(&settings.transform);
        self.render_rig_depth(&world, &settings.rig(&world.hull)?, settings)
    }

    /// Draws over the whole of a texture, whose size stands in for `settings.size`, and submits the work.
    ///
    /// The texture needs one sample and `RENDER_ATTACHMENT` usage. Alpha is premultiplied, and text is left out.
    pub fn draw(&mut self, scene: &Scene, settings: &Settings, target: &wgpu::Texture) -> Result<(), RenderError> {
        let is_colour = matches!(target.format().sample_type(None, None), Some(wgpu::TextureSampleType::Float { .. }));
        let is_flat = target.sample_count() == 1 && target.depth_or_array_layers() == 1;
        if !target.usage().contains(wgpu::TextureUsages::RENDER_ATTACHMENT) || !is_flat || !is_colour {
            return Err(RenderError::Device("the target must be a 2D colour attachment with one sample".to_owned()));
        }
        let settings = Settings { size: size_of(target).into(), ..settings.clone() };
        let world = scene.world(&settings.transform);
        self.draw_rig(&world, &settings.rig(&world.hull)?, &settings, target)?;
        self.checked(Ok(()))
    }

    /// Changes whenever a frame had to compile or upload something, which makes its time no guide to the next one's.
    pub(crate) fn preparations(&self) -> usize {
        self.pipelines.count() + self.residents.values().map(Resident::layer_count).sum::<usize>()
    }

    /// After a fault, nothing that was made for the failed picture can be trusted.
    pub(crate) fn checked<T>(&mut self, outcome: Result<T, RenderError>) -> Result<T, RenderError> {
        self.gpu.check().and(outcome).inspect_err(|_| *self = Self::on(self.gpu.clone()))
    }

    pub(crate) fn check_size(&self, size: [u32; 2]) -> Result<UVec2, RenderError> {
        let limit = self.gpu.largest_texture();
        if size.iter().any(|&side| side > limit) {
            let problem = format!("{}x{} is past this adapter's limit of {limit} pixels a side", size[0], size[1]);
            return Err(SettingError::new("size", problem).into());
        }
        Ok(size.into())
    }

    /// Reads back what `draw` puts into a texture, and writes on it the labels that it gives.
    fn capture(
        &mut self,
        size: UVec2,
        background: Background,
        draw: impl FnOnce(&mut Self, &wgpu::Texture) -> Result<Vec<Label>, RenderError>,
    ) -> Result<Image, RenderError> {
        let target = self.targets.get(&self.gpu, Purpose::Picture, self.check_size(size.into())?, FORMAT, 1);
        let drawn = draw(self, &target).and_then(|labels| Ok((labels, self.gpu.read(&target)?)));
        let (labels, pixels) = self.checked(drawn)?;
        let mut image = Image::from_gpu(size, pixels, background == Background::Transparent);
        labels.iter().for_each(|label| image.tag(label, Srgba::ground(background)));
        Ok(image)
    }

    pub(crate) fn render_view(&mut self, shot: &ViewContext<'_>, overlay: &Overlay) -> Result<Image, RenderError> {
        self.capture(shot.view.size, shot.look.picture.background, |renderer, target| {
            renderer.draw_view(shot, overlay, target).map(|_| overlay.labels.clone())
        })
    }

    pub(crate) fn render_rig(
        &mut self,
        world: &World<'_>,
        rig: &Rig,
        settings: &Settings,
    ) -> Result<Image, RenderError> {
        let (size, picture) = (UVec2::from(settings.size), &settings.picture);
        let mut image =
            self.capture(size, picture.background, |renderer, target| renderer.draw_rig(world, rig, settings, target))?;
        if picture.layout == Layout::Quad {
            let (ink, half, middle) =
                (Srgba::contrasting(picture.background.is_light()), size.as_dvec2() / 2.0, (size / 2).as_dvec2());
            image.fill(dvec2(middle.x, half.y), dvec2(1.0, half.y), 0.0, ink.faded(0.25));
            image.fill(dvec2(half.x, middle.y), dvec2(half.x, 1.0), 0.0, ink.faded(0.25));
            for pane in picture.layout.panes(size) {
                let (text, height) = (pane_title(&rig.0[pane.index]), 14.0);
                let centre = pane.origin.as_dvec2() + dvec2(10.0 + text_width(&text, height) / 2.0, 16.0);
                if text_width(&text, height) + 20.0 < f64::from(pane.size.x) {
                    image.tag(&Label { centre, text, colour: ink, height }, Srgba::ground(picture.background));
                }
            }
        }
        Ok(image)
    }

    /// For a picture too small to carry text.
    pub(crate) fn render_unlabelled(
        &mut self,
        world: &World<'_>,
        rig: &Rig,
        settings: &Settings,
    ) -> Result<Image, RenderError> {
        self.capture(settings.size.into(), settings.picture.background, |renderer, target| {
            renderer.draw_rig(world, rig, settings, target).map(|_| Vec::new())
        })
    }

    pub(crate) fn render_rig_depth(
        &mut self,
        world: &World<'_>,
        rig: &Rig,
        settings: &Settings,
    ) -> Result<DepthMap, RenderError> {
        let size = self.check_size(settings.size)?;
        let mut map = DepthMap::empty(size);
        for pane in settings.picture.layout.panes(size) {
            let camera = &rig.0[pane.index];
            for (view, corner) in side_views(camera, world, pane.size) {
                let shot = ViewContext::new(world, camera, view, settings, DrawOptions::exact(&settings.picture));
                let distances = self.draw_distances(&shot).and_then(|texture| self.gpu.read(&texture));
                map.paste(&self.checked(distances)?, view.size, pane.origin + corner);
            }
        }
        Ok(map)
    }

    fn draw_rig(
        &mut self,
        world: &World<'_>,
        rig: &Rig,
        settings: &Settings,
        target: &wgpu::Texture,
    ) -> Result<Vec<Label>, RenderError> {
        let (size, mut labels) = (size_of(target), Vec::new());
        for pane in settings.picture.layout.panes(size) {
            let direct = pane.size == size && target.format().is_srgb();
            let texture =
                if direct { target.clone() } else { self.targets.get(&self.gpu, Purpose::Pane, pane.size, FORMAT, 1) };
            let (_, own) =
                self.draw_pane(world, &rig.0[pane.index], settings, DrawOptions::exact(&settings.picture), &texture)?;
            labels.extend(moved(own, pane.origin.as_dvec2()));
            if !direct {
                self.blit(&texture, target, pane.origin, Channels::All);
            }
        }
        Ok(labels)
    }

    /// One camera's picture, with its guides, over the whole of `target`.
    pub(crate) fn draw_pane(
        &mut self,
        world: &World<'_>,
        camera: &Camera,
        settings: &Settings,
        look: DrawOptions<'_>,
        target: &wgpu::Texture,
    ) -> Result<(DrawStats, Vec<Label>), RenderError> {
        debug_assert!(takes_linear(target.format()));
        let (size, sides) = (size_of(target), side_views(camera, world, size_of(target)));
        let eyes: Vec<(View, UVec2, Channels)> = match camera.stereo {
            Some(Stereo::Anaglyph) => {
                let [left, right] = camera.stereo_pair(&sides[0].0);
                vec![(left, UVec2::ZERO, Channels::Red), (right, UVec2::ZERO, Channels::Cyan)]
            }
            _ => sides.into_iter().map(|(view, corner)| (view, corner, Channels::All)).collect(),
        };
        let (mut tally, mut labels) = (DrawStats::default(), Vec::new());
        for &(view, corner, channels) in &eyes {
            let shot = ViewContext::new(world, camera, view, settings, look);
            let overlay = shot.guides(camera.up_axis);
            if eyes.len() == 1 {
                return Ok((self.draw_view(&shot, &overlay, target)?, overlay.labels));
            }
            let eye = self.targets.get(&self.gpu, Purpose::Eye, view.size, target.format(), 1);
            tally = self.draw_view(&shot, &overlay, &eye)?;
            if corner.x == 0 && view.size.x * 2 + 1 == size.x {
                // An odd width leaves a column between the eyes, which repeats the left one's edge.
                self.blit(&eye, target, UVec2::X, channels);
            }
            self.blit(&eye, target, corner, channels);
            labels.extend(moved(overlay.labels, corner.as_dvec2()).filter(|_| channels != Channels::Cyan));
        }
        Ok((tally, labels))
    }
}

fn moved(labels: Vec<Label>, by: DVec2) -> impl Iterator<Item = Label> {
    labels.into_iter().map(move |label| Label { centre: label.centre + by, ..label })
}

impl<'a> ViewContext<'a> {
    pub fn new(world: &'a World<'a>, camera: &Camera, view: View, settings: &Settings, look: DrawOptions<'a>) -> Self {
        Self { world, view, look, lights: settings.active_lights(camera), up: camera.up_axis.vector(), warp: None }
    }
}
