//! Lines, dots, fills and labels over a view. They are projected here, in f64, so they are exact at any scale.

use bytemuck::{Pod, Zeroable};
use glam::{DMat4, DVec2, DVec3, DVec4, Vec3, dvec2, dvec4};

use super::tiling::Tile;
use crate::output::{Label, Srgba, text_width};
use crate::viewing::clip::{clip_polygon, clip_segment};
use crate::viewing::{DepthRange, View};

const LABEL_HEIGHT: f64 = 14.0;
/// The directions in which a label is tried, in radians from the one asked for.
const LABEL_TURNS: [f64; 8] = [0.0, 0.8, -0.8, 1.6, -1.6, 2.4, -2.4, 3.1];

#[derive(Clone, Copy)]
pub struct Pen {
    pub colour: Srgba,
    /// In pixels of an ordinary screen.
    pub width: f64,
    /// Whether the model can hide it.
    pub depth_tested: bool,
}

impl Pen {
    pub fn new(colour: Srgba, width: f64) -> Self {
        Self { colour, width, depth_tested: true }
    }

    pub fn on_top(colour: Srgba, width: f64) -> Self {
        Self { colour, width, depth_tested: false }
    }
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct OverlayVertex {
    position: Vec3,
    /// Pixels from the middle of the line or dot, then its half width.
    offset: Vec3,
    colour: Srgba,
}

/// A vertex before it is packed: `window` is its pixel position and depth.
struct Corner {
    window: DVec3,
    offset: DVec3,
    colour: Srgba,
}

#[derive(Clone)]
pub struct Overlay {
    pub view: View,
    pub pixel_ratio: f64,
    clip_from_world: DMat4,
    /// A little outside the picture, and just in front of the eye.
    guard: [DVec4; 5],
    /// The triangles that the model can hide.
    pub(super) in_scene: Vec<OverlayVertex>,
    pub(super) on_top: Vec<OverlayVertex>,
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
            in_scene: Vec::new(),
            on_top: Vec::new(),
            labels: Vec::new(),
        }
    }

    /// The same shapes for one tile of the view. Labels are left out: they are written on the finished picture.
    pub(super) fn for_tile(&self, tile: &Tile, supersample: u32) -> Self {
        let whole = (self.view.size * supersample).as_dvec2();
        let size = tile.drawn_size.as_dvec2();
        let centre = ((tile.drawn_origin.as_dvec2() * 2.0 + size) / whole - 1.0) * dvec2(1.0, -1.0);
        let moved = |vertex: &OverlayVertex| {
            let ndc = (vertex.position.truncate().as_dvec2() - centre) * whole / size;
            let position = ndc.as_vec2().extend(vertex.position.z);
            OverlayVertex { position, offset: vertex.offset * supersample as f32, ..*vertex }
        };
        let in_scene = self.in_scene.iter().map(moved).collect();
        let on_top = self.on_top.iter().map(moved).collect();
        Self { in_scene, on_top, labels: Vec::new(), ..*self }
    }

    /// Pixel position and depth.
    fn window(&self, clip: DVec4) -> DVec3 {
        self.view.pixel_of_clip(clip).extend((clip.z / clip.w).clamp(-1e4, 1e4))
    }

    fn push_convex_polygon(&mut self, depth_tested: bool, corners: &[Corner]) {
        if !corners.iter().all(|corner| corner.window.is_finite()) {
            return;
        }
        let size = self.view.size.as_dvec2();
        let vertices = if depth_tested { &mut self.in_scene } else { &mut self.on_top };
        for last in 2..corners.len() {
            for corner in [&corners[0], &corners[last - 1], &corners[last]] {
                let ndc = (corner.window.truncate() / size * 2.0 - 1.0) * dvec2(1.0, -1.0);
                let position = ndc.extend(corner.window.z).as_vec3();
                vertices.push(OverlayVertex { position, offset: corner.offset.as_vec3(), colour: corner.colour });
            }
        }
    }

    fn stroke(&mut self, ends: [DVec3; 2], pen: Pen, colours: [Srgba; 2]) {
        let half_width = pen.width * self.pixel_ratio / 2.0;
        // Half a pixel more leaves room for the edge to fade.
        let reach = half_width + 0.5;
        let across = ((ends[1] - ends[0]).truncate().normalize_or_zero().perp() * reach).extend(0.0);
        let corner = |end: usize, side: f64| Corner {
            window: ends[end] + across * side,
            offset: DVec3::new(side * reach, 0.0, half_width),
            colour: colours[end],
        };
        self.push_convex_polygon(pen.depth_tested, &[corner(0, -1.0), corner(0, 1.0), corner(1, 1.0), corner(1, -1.0)]);
    }

    pub fn line(&mut self, start: DVec3, end: DVec3, pen: Pen) {
        self.fading_line(start, end, pen, [1.0, 1.0]);
    }

    pub fn fading_line(&mut self, start: DVec3, end: DVec3, pen: Pen, strength: [f64; 2]) {
        let [start, end] = [start, end].map(|point| self.clip_from_world * point.extend(1.0));
        if let Some(interval) = clip_segment(&self.guard, start, end) {
            let colours = interval.map(|t| pen.colour.faded(strength[0] + (strength[1] - strength[0]) * t));
            self.stroke(interval.map(|t| self.window(start.lerp(end, t))), pen, colours);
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

    pub fn line_loop(&mut self, corners: &[DVec3], pen: Pen) {
        for (&start, &end) in corners.iter().zip(corners.iter().cycle().skip(1)) {
            self.line(start, end, pen);
        }
    }

    /// The polygon must be convex.
    pub fn fill(&mut self, corners: &[DVec3], pen: Pen) {
        let clip: Vec<DVec4> = corners.iter().map(|point| self.clip_from_world * point.extend(1.0)).collect();
        let corner = |clip: DVec4| Corner { window: self.window(clip), offset: DVec3::Z, colour: pen.colour };
        let corners: Vec<Corner> = clip_polygon(&self.guard, &clip).into_iter().map(corner).collect();
        self.push_convex_polygon(pen.depth_tested, &corners);
    }

    pub fn dot(&mut self, point: DVec3, colour: Srgba, diameter: f64) {
        if let Some(pixel) = self.view.pixel_of(point) {
            self.pixel_dot(pixel, colour, diameter);
        }
    }

    pub fn pixel_line(&mut self, start: DVec2, end: DVec2, colour: Srgba, width: f64) {
        self.stroke([start.extend(0.0), end.extend(0.0)], Pen::on_top(colour, width), [colour; 2]);
    }

    pub fn pixel_dot(&mut self, centre: DVec2, colour: Srgba, diameter: f64) {
        let radius = diameter * self.pixel_ratio / 2.0;
        let offsets =
            [(-1.0, -1.0), (1.0, -1.0), (1.0, 1.0), (-1.0, 1.0)].map(|corner| DVec2::from(corner) * (radius + 0.5));
        let corner =
            |offset: DVec2| Corner { window: (centre + offset).extend(0.0), offset: offset.extend(radius), colour };
        self.push_convex_polygon(false, &offsets.map(corner));
    }

    /// Adds a label beside `pixel`, on the side toward `away` if there is room. It is moved to stay inside the picture
    /// and clear of earlier labels, or left out if it cannot be.
    pub fn label(&mut self, pixel: DVec2, away: DVec2, text: impl Into<String>, colour: Srgba) {
        let text = text.into();
        let height = LABEL_HEIGHT * self.pixel_ratio;
        let size = self.view.size.as_dvec2();
        let half_of = |text: &str| dvec2(text_width(text, height) + height * 0.5, height * 1.1) / 2.0;
        let half = half_of(&text);
        let spots = LABEL_TURNS.map(|turn| {
            let direction = DVec2::from_angle(turn).rotate(away.normalize_or(DVec2::NEG_Y));
            let centre = pixel + direction * height * 0.4 + direction / direction.abs().max_element() * half;
            centre.min(size - half).max(half)
        });
        let is_clear = |centre: &DVec2| {
            self.labels.iter().all(|other| (other.centre - centre).abs().cmpge(half + half_of(&other.text)).any())
        };
        let in_picture = pixel.cmpge(DVec2::ZERO).all() && pixel.cmple(size).all();
        if in_picture && let Some(centre) = spots.into_iter().find(is_clear) {
            self.labels.push(Label { centre, text, colour, height });
        }
    }
}
