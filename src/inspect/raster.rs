//! The triangle that the Raster stop magnifies, and what is said of its samples.

use glam::{DVec2, DVec3, UVec2, dvec2};

use super::coverage::{ScreenTriangle, sample_offsets};
use super::{Pipeline, PointTrace, Subject};
use crate::scene::Instance;
use crate::viewing::{Bounds, faces};

/// With nothing traced, this many rays each way look for a triangle of about `HANDY_SPAN` pixels.
const SEARCH_RAYS: u32 = 15;
const HANDY_SPAN: f64 = 12.0;

pub struct Raster {
    pub triangle: ScreenTriangle,
    /// Its number in the file.
    pub face: usize,
    pub is_culled: bool,
    /// Of the part of the triangle that is in the picture, in pixels.
    pub bounds: Bounds,
    /// What to show if the triangle is too large to show whole.
    pub focus: DVec2,
    pub picture_size: UVec2,
    pub sample_offsets: &'static [DVec2],
}

impl Raster {
    /// `None` if no such triangle has any area in the picture.
    pub fn of(pipeline: &Pipeline<'_>, traced: Option<&Subject>) -> Option<Self> {
        match traced {
            None => Self::handy(pipeline),
            Some(Subject::Point(point)) => Self::at_point(pipeline, point),
            Some(Subject::Face(traced)) => {
                let instance = pipeline.instance()?;
                let face = instance.model.mesh.face_numbered(traced.face.saturating_sub(instance.first.face))?;
                Self::of_face(pipeline, &instance, face).into_iter().max_by(|a, b| a.span().total_cmp(&b.span()))
            }
        }
    }

    fn handy(pipeline: &Pipeline<'_>) -> Option<Self> {
        let spacing = pipeline.view.size.as_dvec2() / f64::from(SEARCH_RAYS);
        let mut found = Vec::new();
        for row in 0..SEARCH_RAYS {
            for column in 0..SEARCH_RAYS {
                found.extend(Self::under(pipeline, (dvec2(column.into(), row.into()) + 0.5) * spacing));
            }
        }
        // Both sides count, so that a sliver is not chosen.
        let misfit = |raster: &Self| (raster.bounds.size().truncate() / HANDY_SPAN).map(f64::ln).length();
        found.into_iter().min_by(|a, b| misfit(a).total_cmp(&misfit(b)))
    }

    fn at_point(pipeline: &Pipeline<'_>, point: &PointTrace) -> Option<Self> {
        let focus = point.window?.truncate();
        let raster = match point.vertex {
            Some(number) => Self::at_vertex(pipeline, number),
            None => Self::under(pipeline, focus),
        }?;
        Some(if point.outcode.0 == 0 { Self { focus, ..raster } } else { raster })
    }

    /// The largest triangle around a vertex, of those that face the camera if any does.
    fn at_vertex(pipeline: &Pipeline<'_>, number: usize) -> Option<Self> {
        let instance = pipeline.instance()?;
        let mesh = &instance.model.mesh;
        let position = number.checked_sub(instance.first.vertex + 1)? as u32;
        let mut around = Vec::new();
        for (index, corners) in mesh.triangles().iter().enumerate() {
            if corners.iter().any(|&vertex| mesh.position_index(vertex) == position) {
                let is_front = is_front_facing(pipeline, &instance, index);
                around.extend(Self::of_triangle(pipeline, &instance, index).map(|raster| (is_front, raster)));
            }
        }
        let best = around.into_iter().max_by_key(|(is_front, raster)| (*is_front, raster.span() as u64));
        best.map(|(_, raster)| raster)
    }

    /// The nearest triangle at a place in the picture.
    fn under(pipeline: &Pipeline<'_>, pixel: DVec2) -> Option<Self> {
        let overrides = pipeline.overrides();
        let hit = pipeline.world.cast(&pipeline.view.ray(pixel), pipeline.picture, &overrides)?;
        let instance = pipeline.world.instance(hit.instance)?;
        let inset = |raster: &Self| raster.triangle.weights(pixel).map_or(f64::MIN, |at| at.perspective.min_element());
        Self::of_face(pipeline, instance, hit.face?).into_iter().max_by(|a, b| inset(a).total_cmp(&inset(b)))
    }

    fn of_face(pipeline: &Pipeline<'_>, instance: &Instance, face: usize) -> Vec<Self> {
        let faces = &instance.model.mesh.faces;
        let triangles = faces.first_triangle(face)..faces.first_triangle(face + 1);
        triangles.filter_map(|index| Self::of_triangle(pipeline, instance, index)).collect()
    }

    fn of_triangle(pipeline: &Pipeline<'_>, instance: &Instance, index: usize) -> Option<Self> {
        let mesh = &instance.model.mesh;
        let in_world = |vertex: u32| instance.world_from_model.transform_point3(mesh.position(vertex));
        let triangle = ScreenTriangle::new(&pipeline.view, mesh.triangles()[index].map(in_world));
        let in_picture = triangle.in_picture();
        if in_picture.len() < 3 || triangle.edges().is_empty() {
            return None;
        }
        // A corner shows two edges at once.
        let middle = pipeline.view.size.as_dvec2() / 2.0;
        let focus = *in_picture.iter().min_by(|a, b| a.distance(middle).total_cmp(&b.distance(middle)))?;
        let face = mesh.faces.face_of_triangle(index);
        let material = instance.asset.material(instance.model.run_of_face(face).material);
        let cull = pipeline.picture.cull_for(material.single_sided);
        Some(Self {
            triangle,
            face: instance.face_number(face),
            is_culled: cull.removes(is_front_facing(pipeline, instance, index)),
            bounds: Bounds::around(in_picture.iter().map(|corner| corner.extend(0.0))),
            focus,
            picture_size: pipeline.view.size,
            sample_offsets: sample_offsets(pipeline.picture.samples),
        })
    }

    fn span(&self) -> f64 {
        self.bounds.size().max_element()
    }

    pub fn title(&self) -> String {
        let culled = if self.is_culled { ", which is culled before this" } else { "" };
        format!("A triangle of face {}{culled}", self.face)
    }

    /// Where a sample is, and whether it is covered.
    pub fn verdict(&self, sample: DVec2) -> String {
        format!("{}, {}: {}", sample.x, sample.y, self.triangle.coverage(sample).in_words())
    }

    /// The name of each kind of barycentric weight, and those of corners A, B and C at a sample.
    pub fn weight_rows(&self, sample: DVec2) -> Vec<(&'static str, [String; 3])> {
        let Some(weights) = self.triangle.weights(sample) else { return Vec::new() };
        let figures = |weights: DVec3| weights.to_array().map(|weight| format!("{weight:.3}"));
        vec![("on the screen", figures(weights.screen)), ("perspective-correct", figures(weights.perspective))]
    }
}

fn is_front_facing(pipeline: &Pipeline<'_>, instance: &Instance, triangle: usize) -> bool {
    let mesh = &instance.model.mesh;
    let corners = &mesh.triangles()[triangle];
    let eye = instance.world_from_model.inverse() * pipeline.view.centre_of_projection();
    faces(mesh.area_vector(corners), mesh.position(corners[0]), eye)
}
