//! An OBJ as photogrammetry writes it: a million triangles with UVs and no normals, under four 8192x8192 JPEGs.

use std::error::Error;
use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use frusta::glam::vec2;
use image::ImageResult;
use image::codecs::jpeg::JpegEncoder;
use rayon::prelude::*;

use crate::atlas::{self, CHARTS_AROUND, CHARTS_DOWN, CHARTS_ON_PAGE, Chart, PAGES};
use crate::mesh::Mesh;
use crate::{obj, shapes};

/// Along a chart's side.
const CHART_QUADS: usize = 25;
const CHART_CORNERS: usize = CHART_QUADS + 1;
const QUADS_AROUND: usize = CHARTS_AROUND * CHART_QUADS;
const QUADS_DOWN: usize = CHARTS_DOWN * CHART_QUADS;
const JPEG_QUALITY: u8 = 90;

pub fn write(path: &Path) -> Result<(), Box<dyn Error>> {
    let picture_name = |page: usize| format!("{}-{page}.jpg", path.file_stem().unwrap_or_default().display());
    (0..PAGES).into_par_iter().try_for_each(|page| write_picture(&path.with_file_name(picture_name(page)), page))?;

    let mut out = BufWriter::new(File::create(path)?);
    let material = |page: usize| format!("newmtl page{page}\nKd 1 1 1\nmap_Kd {}\n", picture_name(page));
    obj::write_library(&mut out, path, &(0..PAGES).map(material).collect::<String>())?;
    let mesh = shapes::boulder(QUADS_AROUND * QUADS_DOWN * 2);
    for &position in &mesh.positions {
        obj::write_vector(&mut out, "v", position)?;
    }
    let charts: Vec<Chart> =
        (0..PAGES).flat_map(|page| (0..CHARTS_ON_PAGE).map(move |cell| Chart::new(page, cell))).collect();
    for chart in &charts {
        write_uvs(&mut out, chart)?;
    }
    for (index, chart) in charts.iter().enumerate() {
        if index.is_multiple_of(CHARTS_ON_PAGE) {
            writeln!(out, "usemtl page{}", index / CHARTS_ON_PAGE)?;
        }
        write_faces(&mut out, &mesh, chart, index * CHART_CORNERS * CHART_CORNERS)?;
    }
    Ok(out.flush()?)
}

fn write_picture(path: &Path, page: usize) -> ImageResult<()> {
    let mut out = BufWriter::new(File::create(path)?);
    JpegEncoder::new_with_quality(&mut out, JPEG_QUALITY).encode_image(&atlas::paint(page))?;
    Ok(out.flush()?)
}

fn write_uvs(out: &mut impl Write, chart: &Chart) -> io::Result<()> {
    for y in 0..CHART_CORNERS {
        for x in 0..CHART_CORNERS {
            let uv = chart.uv(vec2(x as f32, y as f32) / CHART_QUADS as f32);
            writeln!(out, "vt {:.6} {:.6}", uv.x, uv.y)?;
        }
    }
    Ok(())
}

fn write_faces(out: &mut impl Write, mesh: &Mesh, chart: &Chart, first_uv: usize) -> io::Result<()> {
    /// From a quad's first UV to those of its two triangles, in the boulder's order.
    const UV_STEPS: [[usize; 3]; 2] = [[0, 1, CHART_CORNERS + 1], [0, CHART_CORNERS + 1, CHART_CORNERS]];
    for y in 0..CHART_QUADS {
        for x in 0..CHART_QUADS {
            let quad = (chart.row * CHART_QUADS + y) * QUADS_AROUND + chart.column * CHART_QUADS + x;
            for (triangle, steps) in mesh.triangles[quad * 2..].iter().zip(UV_STEPS) {
                let [a, b, c] = triangle.map(|index| index + 1);
                let [uv_a, uv_b, uv_c] = steps.map(|step| first_uv + y * CHART_CORNERS + x + step + 1);
                writeln!(out, "f {a}/{uv_a} {b}/{uv_b} {c}/{uv_c}")?;
            }
        }
    }
    Ok(())
}
