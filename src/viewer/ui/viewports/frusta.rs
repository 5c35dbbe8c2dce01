//! The wire frames that stand for a data set's cameras.

use glam::DVec3;

use crate::load::CalibratedCamera;
use crate::viewer::state::data_set::DataSet;
use crate::viewing::{Bounds, View};

/// More would only hide the model, and slow every frame.
const MOST_FRUSTA: usize = 1000;
/// A frustum's length, as a share of the radius of the model and the cameras together.
const LENGTH: f64 = 0.07;
/// The height of the mark on a frustum's top edge, as a share of the picture's.
const UP_MARK: f64 = 0.3;

pub struct WireFrustum {
    pub edges: Vec<[DVec3; 2]>,
    pub is_current: bool,
}

/// None while the view is through one of the cameras, so that its picture is clear.
pub fn wire_frusta(data_set: &DataSet, scene: &Bounds, view: &View) -> Vec<WireFrustum> {
    let cameras = data_set.cameras();
    let is_looked_through = data_set.current().is_some_and(|index| cameras[index].eye() == view.eye());
    if !data_set.shows_frusta || is_looked_through {
        return Vec::new();
    }
    let length = Bounds::around(cameras.iter().map(CalibratedCamera::eye)).union(*scene).radius() * LENGTH;
    let stride = cameras.len().div_ceil(MOST_FRUSTA);
    let mut frusta = Vec::new();
    for (index, camera) in cameras.iter().enumerate() {
        let is_current = data_set.current() == Some(index);
        if is_current || index.is_multiple_of(stride) {
            frusta.push(WireFrustum { edges: edges(camera, length), is_current });
        }
    }
    frusta
}

fn edges(camera: &CalibratedCamera, length: f64) -> Vec<[DVec3; 2]> {
    let starts = camera.corners_at(0.0);
    let ends = camera.corners_at(length);
    let mut edges = Vec::new();
    for (corner, start) in starts.into_iter().enumerate() {
        edges.push([start, ends[corner]]);
        edges.push([ends[corner], ends[(corner + 1) % ends.len()]]);
    }
    let [top_left, top_right, _, bottom_left] = ends;
    let peak = top_left.midpoint(top_right) + (top_left - bottom_left) * UP_MARK;
    edges.push([top_left, peak]);
    edges.push([top_right, peak]);
    edges
}
