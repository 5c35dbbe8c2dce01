//! Lines, dots, fills and labels over a view. They are projected here, in f64, so they are exact at any scale.

use bytemuck::{Pod, Zeroable};
use glam::{DMat4, DVec2, DVec3, DVec4, Vec3, dvec2, dvec4};

use super::{Gpu, RenderError};
use crate::output::{Label, Srgba, text_width};
use crate::viewing::clip::{clip_polygon, clip_segment};
use crate::viewing::{DepthRange, View};

#[derive(Clone, Copy)]
pub struct Pen {
    pub ink: Srgba,
    /// In pixels of an ordinary screen.
    pub width: f64,
    /// Whether the model can hide it.
    pub tested: bool,
}

impl Pen {
    pub fn new(ink: Srgba, width: f64) -> Self {
        Self { ink, width, tested: true }
    }

    pub fn on_top(ink: Srgba, width: f64) -> Self {
        Self { ink, width, tested: false }
    }
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Vertex {
    position: Vec3,
    offset: Vec3,
    ink: Srgba,
}

pub struct Overlay {
    pub view: View,
    pub pixel_ratio: f64,
    clip_from_world: DMat4,
    /// A little outside the picture, and just in front of the eye.
    guard: [DVec4; 5],
    /// Hidden by the model, then on top of it.
    vertices: [Vec<Vertex>; 2],
    pub labels: Vec<Label>,
}

impl Overlay {
    /// `range` is the depth buffer's.
    pub fn new(view: &View, range: DepthRange, pixel_ratio: f64) -> Self {
        let sides = [DVec4::X, DVec4::NEG_X, DVec4::Y, DVec4::NEG_Y].map(|side| side + DVec4::W * 1.1);
        Self {
            view: *view,
            pixel_ratio,
            clip_from_world: view.clip_from_world(range),
            guard: [sides[0], sides[1], sides[2], sides[3], dvec4(0.0, 0.0, 0.0, 1.0)],
            vertices: Default::default(),
            labels: Vec::new(),
        }
    }

    /// Pixel position and depth.
    fn window(&self, clip: DVec4) -> DVec3 {
        self.view.pixel_of_clip(clip).extend((clip.z / clip.w).clamp(-1e4, 1e4))
    }

    fn push(&mut self, tested: bool, corners: &[(DVec3, DVec3, Srgba)]) {
        let size = self.view.size.as_dvec2();
        let vertex = |&(window, offset, ink): &(DVec3, DVec3, Srgba)| {
            let ndc = (window.truncate() / size * 2.0 - 1.0) * dvec2(1.0, -1.0);
            Vertex { position: ndc.extend(window.z).as_vec3(), offset: offset.as_vec3(), ink }
        };
        if corners.iter().all(|corner| corner.0.is_finite()) {
            let fan = (2..corners.len()).flat_map(|last| [&corners[0], &corners[last - 1], &corners[last]]);
            self.vertices[usize::from(!tested)].extend(fan.map(vertex));
        }
    }

    fn stroke(&mut self, [start, end]: [DVec3; 2], pen: Pen, [start_ink, end_ink]: [Srgba; 2]) {
        let half = pen.width * self.pixel_ratio / 2.0;
        let across = ((end - start).truncate().normalize_or_zero().perp() * (half + 0.5)).extend(0.0);
        let corner = |point: DVec3, side: f64, ink: Srgba| {
            (point + across * side, DVec3::new(side * (half + 0.5), 0.0, half), ink)
        };
        let corners = [(start, -1.0, start_ink), (start, 1.0, start_ink), (end, 1.0, end_ink), (end, -1.0, end_ink)];
        self.push(pen.tested, &corners.map(|(point, side, ink)| corner(point, side, ink)));
    }

    pub fn line(&mut self, start: DVec3, end: DVec3, pen: Pen) {
        self.fading_line(start, end, pen, [1.0, 1.0]);
    }

    pub fn fading_line(&mut self, start: DVec3, end: DVec3, pen: Pen, strength: [f64; 2]) {
        let [start, end] = [start, end].map(|point| self.clip_from_world * point.extend(1.0));
        if let Some(interval) = clip_segment(&self.guard, start, end) {
            let inks = interval.map(|t| pen.ink.faded(strength[0] + (strength[1] - strength[0]) * t));
            self.stroke(interval.map(|t| self.window(start.lerp(end, t))), pen, inks);
        }
    }

    /// A line on a surface: brought a few pixels toward the eye, so that the surface does not hide it.
    pub fn surface_line(&mut self, start: DVec3, end: DVec3, pen: Pen) {
        let eye = self.view.centre_of_projection();
        let [start, end] = [start, end].map(|point| {
            let pixel = self.view.height_at(self.view.distance_of(point)).abs() / f64::from(self.view.size.y);
            point + (eye.truncate() - point * eye.w).normalize_or_zero() * pixel * 4.0 * self.pixel_ratio
        });
        self.line(start, end, pen);
    }

    pub fn outline(&mut self, corners: &[DVec3], pen: Pen) {
        corners.iter().zip(corners.iter().cycle().skip(1)).for_each(|(&start, &end)| self.line(start, end, pen));
    }

    /// The polygon must be convex.
    pub fn fill(&mut self, corners: &[DVec3], pen: Pen) {
        let clip: Vec<DVec4> = corners.iter().map(|point| self.clip_from_world * point.extend(1.0)).collect();
        let corners =
            clip_polygon(&self.guard, &clip).into_iter().map(|corner| (self.window(corner), DVec3::Z, pen.ink));
        self.push(pen.tested, &corners.collect::<Vec<_>>());
    }

    pub fn dot(&mut self, point: DVec3, ink: Srgba, diameter: f64) {
        if let Some(pixel) = self.view.pixel_of(point) {
            self.pixel_dot(pixel, ink, diameter);
        }
    }

    pub fn pixel_line(&mut self, start: DVec2, end: DVec2, ink: Srgba, width: f64) {
        self.stroke([start.extend(0.0), end.extend(0.0)], Pen::on_top(ink, width), [ink; 2]);
    }

    pub fn pixel_dot(&mut self, centre: DVec2, ink: Srgba, diameter: f64) {
        let radius = diameter * self.pixel_ratio / 2.0;
        let offsets =
            [(-1.0, -1.0), (1.0, -1.0), (1.0, 1.0), (-1.0, 1.0)].map(|corner| DVec2::from(corner) * (radius + 0.5));
        self.push(false, &offsets.map(|offset| ((centre + offset).extend(0.0), offset.extend(radius), ink)));
    }

    /// Adds a label beside `pixel`, on the side toward `away` if there is room. It is moved to stay inside the picture
    /// and clear of earlier labels, or left out if it cannot be.
    pub fn label(&mut self, pixel: DVec2, away: DVec2, text: impl Into<String>, ink: Srgba) {
        let (text, height, size) = (text.into(), 14.0 * self.pixel_ratio, self.view.size.as_dvec2());
        let half_of = |text: &str| dvec2(text_width(text, height) + height * 0.5, height * 1.1) / 2.0;
        let half = half_of(&text);
        let spots = [0.0, 0.8, -0.8, 1.6, -1.6, 2.4, -2.4, 3.1].map(|turn| {
            let direction = DVec2::from_angle(turn).rotate(away.normalize_or(DVec2::NEG_Y));
            let centre = pixel + direction * height * 0.4 + direction / direction.abs().max_element() * half;
            centre.min(size - half).max(half)
        });
        let is_clear = |centre: &DVec2| {
            self.labels.iter().all(|other| (other.centre - centre).abs().cmpge(half + half_of(&other.text)).any())
        };
        let in_picture = pixel.cmpge(DVec2::ZERO).all() && pixel.cmple(size).all();
        if let Some(centre) = spots.into_iter().find(is_clear).filter(|_| in_picture) {
            self.labels.push(Label { centre, text, colour: ink, height });
        }
    }

    pub(super) fn upload(&self, gpu: &Gpu) -> Result<[Option<(wgpu::Buffer, u32)>; 2], RenderError> {
        let upload = |vertices: &[Vertex]| match vertices.len() as u32 {
            0 => Ok(None),
            count => gpu.buffer_of(wgpu::BufferUsages::VERTEX, vertices).map(|buffer| Some((buffer, count))),
        };
        Ok([upload(&self.vertices[0])?, upload(&self.vertices[1])?])
    }
}
