//! Which triangles cover a pixel's centre, by the rasteriser's own rule.

use glam::{DMat3, DVec2, DVec3, UVec2, dvec2};

use crate::geometry::Primitive;
use crate::scene::Instance;
use crate::viewing::{DepthRange, View};

/// A GPU snaps corners to this many places in a pixel.
const SUBPIXELS: f64 = 256.0;
/// In pixels. Products of snapped coordinates beyond this would not be exact.
const SNAPPED_REACH: f64 = 1e5;

/// A triangle over a pixel's centre.
pub struct Cover {
    pub triangle: usize,
    pub front_facing: bool,
    /// The corners in the world, as columns.
    pub corners: DMat3,
    /// The corners as homogeneous pixel positions, measured from the pixel's centre.
    projected: [DVec3; 3],
    pixel: UVec2,
}

impl Cover {
    /// Perspective-correct, at an offset in pixels from the centre.
    pub fn weights_at(&self, offset: DVec2) -> DVec3 {
        let areas = DVec3::from(edges(self.projected).map(|edge| edge.dot(offset.extend(1.0))));
        areas / areas.element_sum()
    }

    pub fn weights(&self) -> DVec3 {
        self.weights_at(DVec2::ZERO)
    }

    pub fn screen_weights(&self) -> DVec3 {
        let scaled = self.weights() * DVec3::from(self.projected.map(|corner| corner.z));
        scaled / scaled.element_sum()
    }

    /// How the weights change per pixel, across and down. As on a GPU, each 2 by 2 block of pixels shares them.
    pub fn weight_steps(&self) -> [DVec3; 2] {
        let first = -(self.pixel % 2).as_dvec2();
        DVec2::AXES.map(|step| self.weights_at(first + step) - self.weights_at(first))
    }

    pub fn point(&self) -> DVec3 {
        self.corners * self.weights()
    }

    pub fn pixel(&self) -> UVec2 {
        self.pixel
    }

    /// The unit normal on the side that is seen from along `to_eye`.
    pub fn seen_side(&self, to_eye: DVec3) -> DVec3 {
        let DMat3 { x_axis: a, y_axis: b, z_axis: c } = self.corners;
        let normal = (b - a).cross(c - a).normalize_or_zero();
        normal * normal.dot(to_eye).signum()
    }
}

/// In the mesh's order. What lies beyond the near and far planes is clipped, and makes no fragment.
pub fn covers(instance: &Instance, view: &View, pixel: UVec2) -> Vec<Cover> {
    let model = &instance.model;
    let centre = pixel.as_dvec2() + 0.5;
    let model_from_world = instance.world_from_model.inverse();

    // Snapping may move an edge over the centre, so the rays around it are tried too.
    let mut hits = Vec::new();
    for y in [0.0, -1.0, 1.0] {
        for x in [0.0, -1.0, 1.0] {
            let ray = view.ray(centre + dvec2(x, y) / SUBPIXELS).transformed(model_from_world);
            if model.bounds.is_hit_by(&ray) {
                model.bvh(Primitive::Triangle).visit_hits(&model.mesh, ray, |hit| hits.push(hit));
            }
        }
    }
    hits.sort_by_key(|hit| hit.triangle);
    hits.dedup_by_key(|hit| hit.triangle);

    let window_from_world = view.window_from_ndc(DepthRange::WebGpu) * view.clip_from_world(DepthRange::WebGpu);
    let project = |point: DVec3| {
        let window = window_from_world * point.extend(1.0);
        (dvec2(window.x, window.y) - centre * window.w).extend(window.w)
    };
    let mut covers = Vec::new();
    for hit in hits {
        let points = model.mesh.triangles()[hit.triangle].map(|vertex| instance.world_position(vertex));
        let corners = DMat3::from_cols(points[0], points[1], points[2]);
        let projected = points.map(project);
        let cover = Cover { triangle: hit.triangle, front_facing: hit.front_facing, corners, projected, pixel };
        if holds_centre(projected.map(snapped)) && cover.weights().is_finite() {
            covers.push(cover);
        }
    }
    covers
}

fn snapped(corner: DVec3) -> DVec3 {
    let place = corner.truncate() / corner.z;
    if corner.z > 0.0 && place.abs().max_element() < SNAPPED_REACH {
        ((place * SUBPIXELS).round() / SUBPIXELS).extend(1.0)
    } else {
        corner
    }
}

/// The line opposite each corner.
fn edges([a, b, c]: [DVec3; 3]) -> [DVec3; 3] {
    [b.cross(c), c.cross(a), a.cross(b)]
}

/// A centre on an edge belongs to the triangle for which that is a top or a left edge.
fn holds_centre(corners: [DVec3; 3]) -> bool {
    let edges = edges(corners);
    let area = edges[0].dot(corners[0]);
    let is_inside = |edge: DVec3| {
        let inward = edge * area.signum();
        let is_top_left = inward.x > 0.0 || (inward.x == 0.0 && inward.y > 0.0);
        inward.z > 0.0 || (inward.z == 0.0 && is_top_left)
    };
    area != 0.0 && edges.into_iter().all(is_inside)
}
