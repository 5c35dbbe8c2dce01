//! How a picture is divided among panes and eyes.

use glam::{DVec3, UVec2, dvec2};

use super::passes::Channels;
use crate::choice::Choice;
use crate::output::{Image, Label, Srgba, text_width};
use crate::scene::World;
use crate::settings::{Background, Layout, Pane, Rig};
use crate::viewing::{Camera, StandardView, Stereo, View};

const TITLE_HEIGHT: f64 = 14.0;
const TITLE_MARGIN: f64 = 10.0;

/// One eye's share of a pane.
pub struct Eye {
    pub view: View,
    pub origin: UVec2,
    pub channels: Channels,
}

/// The views that make up a camera's picture, each with its corner: one, or two side by side.
pub fn side_views(camera: &Camera, world: &World, size: UVec2) -> Vec<(View, UVec2)> {
    let centre = world.view(camera, camera.eye_size(size));
    if camera.stereo != Some(Stereo::SideBySide) {
        return vec![(centre, UVec2::ZERO)];
    }
    let [left, right] = camera.stereo_pair(&centre);
    vec![(left, UVec2::ZERO), (right, size - centre.size)]
}

/// Like [`side_views`], but an anaglyph has two as well, one over the other.
pub fn eyes(camera: &Camera, world: &World, size: UVec2) -> Vec<Eye> {
    if camera.stereo == Some(Stereo::Anaglyph) {
        let [left, right] = camera.stereo_pair(&world.view(camera, size));
        return vec![
            Eye { view: left, origin: UVec2::ZERO, channels: Channels::Red },
            Eye { view: right, origin: UVec2::ZERO, channels: Channels::Cyan },
        ];
    }
    let sides = side_views(camera, world, size).into_iter();
    sides.map(|(view, origin)| Eye { view, origin, channels: Channels::All }).collect()
}

/// Where a view with this corner goes in the picture, in the order of pasting. An odd width leaves a column between two
/// eyes, which repeats the left one's edge.
pub fn view_origins(pane: Pane, corner: UVec2, view_size: UVec2) -> Vec<UVec2> {
    let leaves_gap = corner.x == 0 && view_size.x * 2 + 1 == pane.size.x;
    let origin = pane.origin + corner;
    if leaves_gap { vec![origin + UVec2::X, origin] } else { vec![origin] }
}

/// A pane's standard view, if it has one, and its projection.
pub fn pane_title(camera: &Camera) -> String {
    let looks_from = |view: &&StandardView| {
        let (azimuth, elevation) = view.angles();
        let back = camera.up_axis.orientation(azimuth, elevation) * DVec3::Z;
        back.abs_diff_eq(camera.aim().z_axis, 1e-6)
    };
    let view = StandardView::ALL.iter().find(looks_from).map_or("camera", |view| view.name());
    format!("{}{} · {}", view[..1].to_uppercase(), &view[1..], camera.projection.name())
}

/// Draws the lines between the panes of the quad layout, and their titles.
pub fn decorate_panes(image: &mut Image, rig: &Rig, background: Background) {
    let size = UVec2::from(image.size());
    let colour = Srgba::contrasting(background.is_light());
    let half = size.as_dvec2() / 2.0;
    let middle = (size / 2).as_dvec2();
    image.fill(dvec2(middle.x, half.y), dvec2(1.0, half.y), 0.0, colour.faded(0.25));
    image.fill(dvec2(half.x, middle.y), dvec2(half.x, 1.0), 0.0, colour.faded(0.25));
    for pane in Layout::Quad.panes(size) {
        let text = pane_title(&rig.0[pane.index]);
        let width = text_width(&text, TITLE_HEIGHT);
        if width + TITLE_MARGIN * 2.0 < f64::from(pane.size.x) {
            let centre = pane.origin.as_dvec2() + dvec2(TITLE_MARGIN + width / 2.0, 16.0);
            image.tag(&Label { centre, text, colour, height: TITLE_HEIGHT }, Srgba::ground(background));
        }
    }
}

pub fn moved(labels: Vec<Label>, by: UVec2) -> impl Iterator<Item = Label> {
    labels.into_iter().map(move |label| Label { centre: label.centre + by.as_dvec2(), ..label })
}
