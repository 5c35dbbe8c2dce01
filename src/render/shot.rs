//! Drawing one view of the world into one texture.

use std::sync::Arc;

use glam::{DMat4, DVec3};

use super::draw_list::{Draw, DrawList};
use super::pipelines::{Job, Output, Pipelines, depth_scheme};
use super::resident::Resident;
use super::shaders::Features;
use super::targets::{Purpose, begin_pass};
use super::{DrawStats, Overlay, RenderError, Renderer, uniforms};
use crate::scene::World;
use crate::settings::{Background, Light, Picture};
use crate::viewing::View;

/// How to draw, for every view of a frame.
#[derive(Clone, Copy)]
pub struct DrawOptions<'a> {
    pub picture: &'a Picture,
    /// Pixels for each pixel of an ordinary screen; lines and points grow with it.
    pub pixel_ratio: f64,
    /// The share of its triangles that each model may keep, if it has been simplified.
    pub detail: f64,
    /// A node and one of its parts.
    pub selection: Option<(usize, u32)>,
}

impl<'a> DrawOptions<'a> {
    pub fn exact(picture: &'a Picture) -> Self {
        Self { picture, pixel_ratio: 1.0, detail: 1.0, selection: None }
    }
}

/// Carries the world into a stage of another camera's pipeline, for an observer to look at.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Warp {
    /// Projective, with the result about a unit across.
    pub stage_from_world: DMat4,
    pub inspected: View,
    /// Nothing is drawn farther than this from the stage's middle, along any axis.
    pub reach: f64,
    pub tint_outside: bool,
    pub tint_back: bool,
}

pub struct ViewContext<'a> {
    pub world: &'a World<'a>,
    pub view: View,
    pub look: DrawOptions<'a>,
    pub lights: Vec<Light>,
    /// Where the ambient light comes from.
    pub up: DVec3,
    pub warp: Option<Warp>,
}

fn clear_colour(background: Background) -> wgpu::Color {
    let Background::Solid(colour) = background else { return wgpu::Color::TRANSPARENT };
    let [r, g, b] = colour.linear().as_dvec3().to_array();
    wgpu::Color { r, g, b, a: 1.0 }
}

fn record(
    pass: &mut wgpu::RenderPass<'_>,
    pipelines: &mut Pipelines,
    frame: &wgpu::BindGroup,
    draws: &[Draw],
    output: Output,
) {
    let offset = |slot: u32| [slot * uniforms::STRIDE as u32];
    let mut previous: Option<&Draw> = None;
    for draw in draws {
        let (piece, features) = (&draw.layer.pieces[draw.piece], draw.style.features);
        let same =
            |last: &Draw| (last.style, last.piece) == (draw.style, draw.piece) && Arc::ptr_eq(&last.layer, &draw.layer);
        if !previous.replace(draw).is_some_and(same) {
            pass.set_pipeline(pipelines.get(Job::Mesh(draw.style), output));
            let uvs = piece.vertices.uvs.as_ref().filter(|_| features.has(Features::UVS));
            let colours = piece.vertices.colours.as_ref().filter(|_| features.has(Features::COLOURS));
            for (slot, buffer) in (0..).zip([Some(&piece.vertices.base), uvs, colours].into_iter().flatten()) {
                pass.set_vertex_buffer(slot, buffer.slice(..));
            }
            if let Some(indices) = &piece.indices {
                pass.set_index_buffer(indices.slice(..), wgpu::IndexFormat::Uint32);
            }
        }
        pass.set_bind_group(0, frame, &offset(draw.placement));
        pass.set_bind_group(1, &draw.finishes.uniforms, &offset(draw.material));
        if features.has(Features::MAPS) {
            pass.set_bind_group(2, draw.finishes.distinct[draw.material as usize].maps.as_ref(), &[]);
        }
        match piece.indices {
            Some(_) => pass.draw_indexed(draw.range.clone(), 0, 0..1),
            None if features.has(Features::SPRITE) => pass.draw(0..4, draw.range.clone()),
            None => pass.draw(draw.range.clone(), 0..1),
        }
    }
}

impl Renderer {
    fn prepare(
        &mut self,
        shot: &ViewContext<'_>,
        for_distance: bool,
    ) -> Result<(DrawList, wgpu::BindGroup), RenderError> {
        self.residents.retain(|_, resident| resident.model.strong_count() > 0);
        let (gpu, layouts, mut list) = (&self.gpu, &self.pipelines.layouts, DrawList::default());
        for instance in shot.instances_by_distance() {
            let resident = match self.residents.entry(Arc::as_ptr(instance.model).addr()) {
                std::collections::hash_map::Entry::Occupied(known) => known.into_mut(),
                std::collections::hash_map::Entry::Vacant(slot) => {
                    slot.insert(Resident::new(gpu, layouts, instance.model)?)
                }
            };
            list.add_instance(gpu, shot, instance, resident, for_distance)?;
        }
        list.count_draws();
        let frame = gpu.buffer_of(wgpu::BufferUsages::UNIFORM, &[shot.frame_uniform(shot.point_size())])?;
        let placements = gpu.buffer_of(wgpu::BufferUsages::UNIFORM, &uniforms::strided(&list.placements))?;
        Ok((list, gpu.bind(&layouts.frame, &[frame.as_entire_binding(), uniforms::one_of(&placements)])))
    }

    /// `target` has the view's size, and a format that takes linear colours.
    pub(crate) fn draw_view(
        &mut self,
        shot: &ViewContext<'_>,
        overlay: &Overlay,
        target: &wgpu::Texture,
    ) -> Result<DrawStats, RenderError> {
        let (picture, size) = (shot.look.picture, shot.view.size);
        let occluded = picture.occlusion && !picture.wireframe && shot.warp.is_none();
        let occlusion = occluded.then(|| self.measure_occlusion(shot)).transpose()?;
        let (list, frame) = self.prepare(shot, false)?;
        let [behind, on_top] = overlay.upload(&self.gpu)?;
        let output = Output { format: target.format(), samples: picture.samples, depth: Some(picture.depth_buffer) };
        let (depth_format, empty, _) = depth_scheme(picture.depth_buffer);
        let mut attachment = |format| self.targets.get(&self.gpu, Purpose::Attachment, size, format, output.samples);
        let (depth, multisampled) = (attachment(depth_format), (output.samples > 1).then(|| attachment(output.format)));
        let (colour, resolve) = multisampled.as_ref().map_or((target, None), |samples| (samples, Some(target)));

        let mut encoder = self.gpu.device.create_command_encoder(&Default::default());
        let mut pass =
            begin_pass(&mut encoder, colour, Some(clear_colour(picture.background)), resolve, Some((&depth, empty)));
        let pipelines = &mut self.pipelines;
        record(&mut pass, pipelines, &frame, &list.solid, output);
        if let Some(occlusion) = &occlusion {
            pass.set_pipeline(pipelines.get(Job::ApplyOcclusion, output));
            pass.set_bind_group(0, occlusion, &[]);
            pass.draw(0..3, 0..1);
        }
        for (shapes, tested, then) in [(behind, true, &[&list.blended, &list.marks][..]), (on_top, false, &[])] {
            if let Some((vertices, count)) = shapes {
                pass.set_pipeline(pipelines.get(Job::Overlay { tested }, output));
                pass.set_vertex_buffer(0, vertices.slice(..));
                pass.draw(0..count, 0..1);
            }
            then.iter().for_each(|draws| record(&mut pass, pipelines, &frame, draws, output));
        }
        drop(pass);
        self.gpu.queue.submit([encoder.finish()]);
        Ok(list.tally)
    }

    /// The distance of the surface at each pixel's centre, as the bits of an f32.
    pub(super) fn draw_distances(&mut self, shot: &ViewContext<'_>) -> Result<wgpu::Texture, RenderError> {
        let (list, frame) = self.prepare(shot, true)?;
        let buffer = shot.look.picture.depth_buffer;
        let output = Output { format: wgpu::TextureFormat::R32Uint, samples: 1, depth: Some(buffer) };
        let (depth_format, empty, _) = depth_scheme(buffer);
        let [distances, depth] = [output.format, depth_format]
            .map(|format| self.targets.get(&self.gpu, Purpose::Attachment, shot.view.size, format, 1));
        let mut encoder = self.gpu.device.create_command_encoder(&Default::default());
        let mut pass =
            begin_pass(&mut encoder, &distances, Some(wgpu::Color::TRANSPARENT), None, Some((&depth, empty)));
        record(&mut pass, &mut self.pipelines, &frame, &list.solid, output);
        drop(pass);
        self.gpu.queue.submit([encoder.finish()]);
        Ok(distances)
    }
}
