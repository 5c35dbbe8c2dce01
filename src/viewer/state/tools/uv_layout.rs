//! Drawing UV edges over their texture. Positions are in tiles: the unit square of UV space, with y running down.

use std::collections::HashSet;
use std::sync::Arc;

use glam::{DVec2, DVec4, UVec2, Vec2, Vec3, dvec2, dvec4};
use rayon::prelude::*;

use crate::scene::{Asset, Model, PartRun, Piece, Pixels, Run, TextureMap, Wrap};
use crate::viewing::clip::clip_segment;

/// No more pixels of edges than this are drawn, so that a mesh with scrambled UVs cannot take minutes.
const MOST_EDGE_PIXELS: usize = 100_000_000;
const GROUND: Vec3 = Vec3::new(20.0, 22.0, 26.0);
const BARE_TILE: Vec3 = Vec3::new(70.0, 76.0, 88.0);
const EDGE: Vec3 = Vec3::splat(255.0);
/// Less than 1, so that the texture shows through a dense mesh.
const EDGE_OPACITY: f32 = 0.7;
/// The texture is dimmed so that edges show on white, and its repeats more so.
const TILE_BRIGHTNESS: f32 = 0.6;
const REPEAT_BRIGHTNESS: f32 = 0.3;
const SAMPLE_OFFSETS: [DVec2; 4] = [dvec2(0.375, 0.125), dvec2(0.875, 0.375), dvec2(0.625, 0.875), dvec2(0.125, 0.625)];
/// The share of the view that a framed layout fills.
const FRAMED_SHARE: f64 = 0.92;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum UvFaces {
    OfPiece(Piece),
    OfMaterial(u32),
}

#[derive(Clone)]
pub struct UvLayout {
    pub asset: Arc<Asset>,
    pub faces: UvFaces,
    pub map: Option<TextureMap>,
}

/// Which part of the layout a picture shows.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct UvWindow {
    pub centre: DVec2,
    pub pixels_per_tile: DVec2,
    pub size: UVec2,
}

pub struct UvPicture {
    pub pixels: Vec<[u8; 4]>,
    /// False if there were too many edges to draw them all.
    pub is_complete: bool,
}

impl UvWindow {
    pub fn pixel_of(&self, point: DVec2) -> DVec2 {
        (point - self.centre) * self.pixels_per_tile + self.size.as_dvec2() / 2.0
    }

    pub fn point_at(&self, pixel: DVec2) -> DVec2 {
        (pixel - self.size.as_dvec2() / 2.0) / self.pixels_per_tile + self.centre
    }
}

impl PartialEq for UvLayout {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.asset, &other.asset) && self.faces == other.faces && self.map == other.map
    }
}

impl UvLayout {
    /// Each once, however many nodes share its mesh.
    fn runs(&self) -> impl Iterator<Item = (&Model, &Run)> {
        let piece = match self.faces {
            UvFaces::OfPiece(piece) => piece,
            UvFaces::OfMaterial(_) => Piece::Whole,
        };
        let is_wanted = |run: &Run| match self.faces {
            UvFaces::OfPiece(_) => run.has_uvs,
            UvFaces::OfMaterial(material) => run.has_uvs && run.material == material,
        };
        let mut seen = HashSet::new();
        let runs = self.asset.runs_of(piece).map(|PartRun { model, run, .. }| (model, run));
        runs.filter(move |&(_, run)| is_wanted(run) && seen.insert(std::ptr::from_ref(run)))
    }

    pub fn has_uvs(&self) -> bool {
        self.runs().next().is_some()
    }

    /// The window that holds the unit square and every edge, with square texels.
    pub fn framed(&self, size: UVec2) -> UvWindow {
        let mut low = DVec2::ZERO;
        let mut high = DVec2::ONE;
        for (model, run) in self.runs() {
            for &vertex in model.indices(run) {
                let point = point_of(model, vertex);
                low = low.min(point);
                high = high.max(point);
            }
        }
        let shape = self.map.as_ref().map_or(DVec2::ONE, |map| map.texture.size().as_dvec2());
        let scale = (size.as_dvec2() / ((high - low) * shape)).min_element() * FRAMED_SHARE;
        UvWindow { centre: low.midpoint(high), pixels_per_tile: shape * scale, size }
    }

    /// Takes a pass over every face, so call it off the thread that draws.
    pub fn draw(&self, window: &UvWindow) -> UvPicture {
        let edges = self.draw_edges(window);
        let image = self.map.as_ref().and_then(|map| map.texture.pixels().ok());
        let width = window.size.x as usize;
        let uv_from_tile = self.asset.image_from_uv().inverse();
        let shade = |(index, &coverage): (usize, &u8)| {
            let corner = dvec2((index % width) as f64, (index / width) as f64);
            let mut colour = Vec3::ZERO;
            for offset in SAMPLE_OFFSETS {
                let point = window.point_at(corner + offset).as_vec2();
                let uv = uv_from_tile.transform_point2(point);
                colour += self.ground_at(image.as_deref(), point, uv) / SAMPLE_OFFSETS.len() as f32;
            }
            let colour = colour.lerp(EDGE, f32::from(coverage) / 255.0 * EDGE_OPACITY);
            colour.round().extend(255.0).to_array().map(|channel| channel as u8)
        };
        let pixels = edges.coverage.par_iter().enumerate().map(shade).collect();
        UvPicture { pixels, is_complete: edges.drawn <= MOST_EDGE_PIXELS }
    }

    fn ground_at(&self, image: Option<&Pixels>, point: Vec2, uv: Vec2) -> Vec3 {
        let is_in_tile = point.floor() == Vec2::ZERO;
        let (Some(map), Some(image)) = (&self.map, image) else {
            return if is_in_tile { BARE_TILE } else { GROUND };
        };
        let in_image = map.image_from_uv.transform_point2(uv);
        let is_clamped = |axis: usize| map.sampler.wrap[axis] == Wrap::Clamp && in_image[axis].floor() != 0.0;
        if !is_in_tile && (is_clamped(0) || is_clamped(1)) {
            return GROUND;
        }
        let [red, green, blue, alpha] = image.texel_at(in_image, map.sampler).map(f32::from);
        let colour = BARE_TILE.lerp(Vec3::new(red, green, blue), alpha / 255.0);
        GROUND.lerp(colour, if is_in_tile { TILE_BRIGHTNESS } else { REPEAT_BRIGHTNESS })
    }

    fn draw_edges(&self, window: &UvWindow) -> EdgeMask {
        let mut mask = EdgeMask::new(window.size);
        for (model, face) in self.runs().flat_map(|(model, run)| run.elements.clone().map(move |face| (model, face))) {
            let corners = model.mesh.faces.get(face);
            let mut previous = window.pixel_of(point_of(model, corners[corners.len() - 1]));
            for &corner in corners {
                let pixel = window.pixel_of(point_of(model, corner));
                mask.line([previous, pixel]);
                previous = pixel;
            }
            if mask.drawn > MOST_EDGE_PIXELS {
                break;
            }
        }
        mask
    }
}

fn point_of(model: &Model, vertex: u32) -> DVec2 {
    model.image_from_uv.transform_point2(model.mesh.uvs[vertex as usize]).as_dvec2()
}

struct EdgeMask {
    size: UVec2,
    coverage: Vec<u8>,
    /// How many pixels long the lines so far are.
    drawn: usize,
}

impl EdgeMask {
    fn new(size: UVec2) -> Self {
        Self { size, coverage: vec![0; size.x as usize * size.y as usize], drawn: 0 }
    }

    /// The part of a line that is in the picture. Most are wholly in or out, and need no arithmetic.
    fn clipped(&self, [start, end]: [DVec2; 2]) -> Option<[DVec2; 2]> {
        let size = self.size.as_dvec2();
        let low = start.min(end);
        let high = start.max(end);
        if high.min_element() < 0.0 || low.cmpgt(size).any() {
            return None;
        }
        if low.min_element() >= 0.0 && high.cmple(size).all() {
            return Some([start, end]);
        }
        let sides = [DVec4::X, DVec4::Y, dvec4(-1.0, 0.0, 0.0, size.x), dvec4(0.0, -1.0, 0.0, size.y)];
        let kept = clip_segment(&sides, dvec4(start.x, start.y, 0.0, 1.0), dvec4(end.x, end.y, 0.0, 1.0))?;
        Some(kept.map(|t| start.lerp(end, t).clamp(DVec2::ZERO, size)))
    }

    /// Xiaolin Wu's line: each step along the longer axis is shared between two pixels.
    fn line(&mut self, ends: [DVec2; 2]) {
        let Some([start, end]) = self.clipped(ends) else { return };
        let along = (end - start).abs().max_position();
        let across = 1 - along;
        let slope = if end[along] == start[along] { 0.0 } else { (end - start)[across] / (end - start)[along] };
        for step in start[along].min(end[along]) as i64..=start[along].max(end[along]) as i64 {
            let position = start[across] + (step as f64 + 0.5 - start[along]) * slope - 0.5;
            let share = position - position.floor();
            let mut pixel = [step; 2];
            pixel[across] = position.floor() as i64;
            self.cover(pixel, 1.0 - share);
            pixel[across] += 1;
            self.cover(pixel, share);
            self.drawn += 1;
        }
    }

    fn cover(&mut self, [x, y]: [i64; 2], share: f64) {
        let width = i64::from(self.size.x);
        if (0..width).contains(&x) && (0..i64::from(self.size.y)).contains(&y) {
            let coverage = &mut self.coverage[(y * width + x) as usize];
            *coverage = (*coverage).max((share * 255.0) as u8);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_quad_has_four_edges_with_v_running_up_at_any_zoom() {
        let text = "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nvt .105 .105\nvt .505 .105\nvt .505 .305\nvt .105 .305\n\
                    g mapped\nf 1/1 2/2 3/3 4/4\ng bare\nf 1 2 3\n";
        let scene = crate::load_from(text.as_bytes(), "m.obj").unwrap().scene;
        let asset = Arc::clone(scene.nodes()[0].asset().unwrap());
        let model = scene.nodes()[0].model().unwrap();
        let layout = UvLayout { asset, faces: UvFaces::OfPiece(Piece::Part(0)), map: None };
        let window =
            UvWindow { centre: DVec2::splat(0.5), pixels_per_tile: DVec2::splat(100.0), size: UVec2::splat(100) };
        let picture = layout.draw(&window);
        let is_edge = |[x, y]: [usize; 2]| picture.pixels[y * 100 + x][0] > 150;
        assert_eq!([[30, 89], [30, 69], [10, 80], [50, 80]].map(is_edge), [true; 4]);
        assert_eq!([[30, 79], [30, 10], [70, 89]].map(is_edge), [false; 3]);

        let centre = point_of(model, 0).midpoint(point_of(model, 1));
        let close = layout.draw_edges(&UvWindow { centre, pixels_per_tile: DVec2::splat(1e8), ..window });
        assert!((100..=101).contains(&close.drawn), "one edge crosses the window, and only that much is drawn");
        assert!(!UvLayout { faces: UvFaces::OfPiece(Piece::Part(1)), ..layout }.has_uvs());
    }
}
