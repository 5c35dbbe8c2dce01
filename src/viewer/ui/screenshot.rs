//! Saving the window's picture.

use std::path::{Path, PathBuf};

use glam::{DVec2, DVec3, dvec2};

use super::theme;
use crate::inspect::Observer;
use crate::output::{Image, Label, Srgba, identity, text_width};
use crate::render::{DrawOptions, Outputs, RenderError, Renderer, Shot, side_views};
use crate::settings::Settings;
use crate::text::figure;
use crate::viewer::state::session::Session;
use crate::viewer::state::tools::inspector::Inspector;
use crate::viewing::clip::{Planes, clip_segment};
use crate::viewing::{DepthRange, View};

/// Makes the observer's lines and labels easier to read in a picture.
const OBSERVER_PIXEL_RATIO: f64 = 1.4;
/// The sizes of the measurement's marks, in points.
const LINE_WIDTH: f64 = 1.5;
const DOT_WIDTH: f64 = 8.0;
const BORDER: f64 = 2.5;
const TEXT_HEIGHT: f64 = 15.0;

/// Into the working folder, under the first number that is free.
pub fn save(session: &mut Session, renderer: &mut Renderer, pixel_ratio: f64) {
    match render_and_write(session, renderer, pixel_ratio) {
        Ok(path) => {
            let saved = format!("Saved {}", identity(&path).display());
            match renderer.take_warnings().first() {
                Some(warning) => session.notices.error(format!("{saved}, but {}", warning.message)),
                None => session.notices.info(saved),
            }
        }
        Err(error) => session.notices.error(error.to_string()),
    }
}

fn render_and_write(
    session: &Session,
    renderer: &mut Renderer,
    pixel_ratio: f64,
) -> Result<PathBuf, Box<dyn std::error::Error>> {
    let image = match session.tools.inspector() {
        Some(inspector) => render_observer(session, inspector, renderer)?,
        None => {
            let shot = Shot {
                world: session.document.world(),
                rig: *session.cameras.rig(),
                settings: session.live_settings(),
                images: session.document.images().clone(),
            };
            let mut image = renderer.capture(&shot, Outputs::COLOUR)?.take_image();
            add_measurement(&mut image, session, pixel_ratio);
            image
        }
    };
    let stem = session.document.files().stem();
    let names = (1..).map(|number: u32| PathBuf::from(format!("{stem}-{number:03}.png")));
    let file = image.encode_to(Path::new("screenshot.png"))?;
    Ok(file.commit_as_new(names)?)
}

/// Draws the measurement in each view, as the window paints it.
fn add_measurement(image: &mut Image, session: &Session, pixel_ratio: f64) {
    let world = session.document.world();
    let ends = session.tools.measured_points(&world);
    for pane in session.layout().panes(image.size().into()) {
        for (view, corner) in side_views(session.cameras.of_pane(pane.index), &world, pane.size) {
            let origin = (pane.origin + corner).as_dvec2();
            draw_measurement(image, &view, origin, &ends, pixel_ratio);
        }
    }
}

fn draw_measurement(image: &mut Image, view: &View, origin: DVec2, ends: &[DVec3], pixel_ratio: f64) {
    let colour = Srgba(theme::MEASURE.to_array());
    let dark = Srgba(theme::DARK.to_array());
    let size = view.size.as_dvec2();
    if let [start, end] = *ends {
        let [from, to] = [start, end].map(|point| view.clip_from_world(DepthRange::WebGpu) * point.extend(1.0));
        if let Some(kept) = clip_segment(&Planes::new(DepthRange::WebGpu).0[..4], from, to) {
            let line = kept.map(|t| origin + view.pixel_of_clip(from.lerp(to, t)));
            image.stroke(line, (LINE_WIDTH + BORDER) * pixel_ratio, dark.faded(0.6));
            image.stroke(line, LINE_WIDTH * pixel_ratio, colour);

            let text = figure(start.distance(end), 6);
            let height = TEXT_HEIGHT * pixel_ratio;
            let half = dvec2(text_width(&text, height) + height * 0.4, height * 1.2) / 2.0;
            let above = line[0].midpoint(line[1]) - dvec2(0.0, height * 1.1);
            let centre = above.min(origin + size - half).max(origin + half);
            image.fill(centre, half, height * 0.2, dark.faded(0.9));
            image.write(&Label { centre, text, colour, height });
        }
    }
    for pixel in ends.iter().filter_map(|&end| view.pixel_of(end)) {
        if pixel.clamp(DVec2::ZERO, size) == pixel {
            image.stroke([origin + pixel; 2], (DOT_WIDTH + BORDER) * pixel_ratio, dark);
            image.stroke([origin + pixel; 2], DOT_WIDTH * pixel_ratio, colour);
        }
    }
}

/// What the observer sees, at the size of an ordinary picture.
fn render_observer(session: &Session, inspector: &Inspector, renderer: &mut Renderer) -> Result<Image, RenderError> {
    let world = session.document.world();
    let pipeline = inspector.pipeline(&session.document, &session.cameras, &world);
    let picture = Observer::picture(&session.document.settings().picture).with_marks_scaled(1.0 / OBSERVER_PIXEL_RATIO);
    let options = DrawOptions { pixel_ratio: OBSERVER_PIXEL_RATIO, ..DrawOptions::exact(&picture, pipeline.images) };
    let size = Settings::default().size.into();
    let (view, overlay) = inspector.observer().shot(&pipeline, size, options, inspector.traced());
    renderer.render_view(view, overlay)
}
