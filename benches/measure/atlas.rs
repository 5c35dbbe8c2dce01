//! The scan's pictures. Each holds charts from all over the surface, askew and with black gaps between them.

use frusta::glam::{Vec2, vec2};
use image::RgbImage;
use rayon::prelude::*;

use crate::noise::{random, stone};

pub const PAGES: usize = 4;
/// The surface is cut into a grid of square charts.
pub const CHARTS_DOWN: usize = 20;
pub const CHARTS_AROUND: usize = CHARTS_DOWN * 2;
pub const CHARTS_ON_PAGE: usize = CHARTS_DOWN * CHARTS_AROUND / PAGES;
const PAGE_TEXELS: usize = 8192;
/// A page is a square grid of cells, with a chart in most of them.
const CELLS_ACROSS: usize = 15;
/// As a fraction of a cell.
const CHART_SIDE: f32 = 0.85;
const MOST_TILT_RADIANS: f32 = 0.12;
/// How far colour bleeds past a chart's edge, as a fraction of its side.
const BLEED: f32 = 0.01;
/// Shares no factor with the number of charts, so stepping by it visits each one.
const SHUFFLE_STEP: usize = 331;

pub struct Chart {
    /// Its place on the surface, in charts.
    pub column: usize,
    pub row: usize,
    /// On the page, in cells from the top left.
    centre: Vec2,
    /// The cosine and sine of its turn.
    tilt: Vec2,
}

impl Chart {
    pub fn new(page: usize, cell: usize) -> Self {
        let number = (page * CHARTS_ON_PAGE + cell) * SHUFFLE_STEP % (PAGES * CHARTS_ON_PAGE);
        let quarter_turns = (cell % 4) as f32 * std::f32::consts::FRAC_PI_2;
        Self {
            column: number % CHARTS_AROUND,
            row: number / CHARTS_AROUND,
            centre: vec2((cell % CELLS_ACROSS) as f32, (cell / CELLS_ACROSS) as f32) + 0.5,
            tilt: Vec2::from_angle(quarter_turns + random(number as u32, 1) * MOST_TILT_RADIANS),
        }
    }

    /// `inside` runs from 0 to 1 across the chart. As in OBJ, v grows upward.
    pub fn uv(&self, inside: Vec2) -> Vec2 {
        let on_page = (self.centre + self.tilt.rotate((inside - 0.5) * CHART_SIDE)) / CELLS_ACROSS as f32;
        vec2(on_page.x, 1.0 - on_page.y)
    }

    /// Where a point of the page, in cells, lies on the surface; if it is in this chart.
    fn surface_place(&self, on_page: Vec2) -> Option<Vec2> {
        let from_centre = (self.tilt * vec2(1.0, -1.0)).rotate(on_page - self.centre) / CHART_SIDE;
        if from_centre.abs().max_element() > 0.5 + BLEED {
            return None;
        }
        let in_charts = vec2(self.column as f32, self.row as f32) + from_centre + 0.5;
        Some(in_charts.max(Vec2::ZERO) / CHARTS_DOWN as f32)
    }
}

pub fn paint(page: usize) -> RgbImage {
    let charts: Vec<Chart> = (0..CHARTS_ON_PAGE).map(|cell| Chart::new(page, cell)).collect();
    let mut picture = RgbImage::new(PAGE_TEXELS as u32, PAGE_TEXELS as u32);
    let (texels, _) = picture.as_chunks_mut::<3>();
    texels.par_chunks_mut(PAGE_TEXELS).enumerate().for_each(|(y, row)| {
        for (x, texel) in row.iter_mut().enumerate() {
            let on_page = (vec2(x as f32, y as f32) + 0.5) * (CELLS_ACROSS as f32 / PAGE_TEXELS as f32);
            let chart = charts.get(on_page.y as usize * CELLS_ACROSS + on_page.x as usize);
            if let Some(place) = chart.and_then(|chart| chart.surface_place(on_page)) {
                *texel = stone(place, random(x as u32, (page * PAGE_TEXELS + y) as u32));
            }
        }
    });
    picture
}
