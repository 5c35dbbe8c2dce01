//! The slide of the Fragment stop: a pixel's fragments, and the vectors that light the nearest.

use std::cell::RefCell;

use glam::{DVec2, UVec2, dvec2};

use super::fragments::{Section, ShadingVectors, check_pixel, sections, trace_pixel};
use super::slide::{HEADER, MARGIN, Slide, inset_size};
use super::{Observer, Step, TRACE_COLOUR};
use crate::output::{Image, Srgba, text_width};
use crate::render::{RenderError, Renderer, Shot};

const LIST_WIDTH: f64 = 500.0;
const NAME_WIDTH: f64 = 84.0;
const ROW_HEIGHT: f64 = 20.0;
const FONT_SIZE: f64 = 15.0;
/// The most room that the camera's picture takes.
const INSET: DVec2 = dvec2(256.0, 144.0);

/// `pixel` is of a picture of the slide's size, and by default the middle one.
pub fn render_fragment_slide(renderer: &mut Renderer, shot: &Shot, pixel: Option<UVec2>) -> Result<Image, RenderError> {
    let (mut slide, pipeline) = Slide::for_shot(shot)?;
    let pixel = pixel.unwrap_or(pipeline.view.size / 2);
    check_pixel(pixel, pipeline.view.size)?;
    let trace = trace_pixel(&pipeline, &shot.settings, pixel, &RefCell::default());
    let Slide { extent, colour, .. } = slide;
    let left = extent.x - MARGIN - LIST_WIDTH;

    let observer = Observer::new(&pipeline.camera, Step::Fragment).of_shading(ShadingVectors::of(&trace));
    slide.observer_picture(renderer, &pipeline, &observer, dvec2(left - 24.0, extent.y - HEADER - INSET.y))?;

    let inset = inset_size(&pipeline, INSET);
    let corner = dvec2(MARGIN, extent.y - inset.y - 16.0);
    slide.camera_picture(renderer, &pipeline, &shot.settings, corner, inset)?;
    let marked = corner + (pixel.as_dvec2() + 0.5) / pipeline.view.size.as_dvec2() * inset;
    slide.patch(marked, DVec2::splat(5.0), 0.0, Srgba::contrasting(true));
    slide.patch(marked, DVec2::splat(3.5), 0.0, TRACE_COLOUR);
    let caption = corner + inset + dvec2(14.0, -10.0);
    slide.text(caption, 0.0, "The camera's picture, with the pixel marked", 16.0, colour.faded(0.7));

    let sentence = Step::Fragment.caption(pipeline.view.frustum.is_parallel(), pipeline.picture.depth_range);
    slide.header(Step::Fragment, &sentence, extent.x);
    list(&mut slide, dvec2(left, HEADER + 22.0), extent.y - MARGIN, &sections(&trace));
    Ok(slide.image)
}

/// From `at` down to `bottom`.
fn list(slide: &mut Slide, mut at: DVec2, bottom: f64, sections: &[Section]) {
    let colour = slide.colour;
    let mut has_room = true;
    for section in sections {
        has_room &= at.y <= bottom;
        if !has_room {
            break;
        }
        slide.patch(at + DVec2::X * 8.0, DVec2::splat(8.0), 3.0, colour.faded(0.2));
        if let Some(swatch) = section.colour {
            slide.patch(at + DVec2::X * 8.0, DVec2::splat(7.0), 2.0, Srgba(swatch));
        }
        fitted_text(slide, at + DVec2::X * 24.0, &section.title, FONT_SIZE + 2.0, LIST_WIDTH - 24.0);
        at.y += ROW_HEIGHT + 2.0;
        for row in &section.rows {
            has_room &= at.y <= bottom;
            if !has_room {
                break;
            }
            slide.text(at, 0.0, &row.name, FONT_SIZE, colour.faded(0.7));
            fitted_text(slide, at + DVec2::X * NAME_WIDTH, &row.text, FONT_SIZE, LIST_WIDTH - NAME_WIDTH);
            at.y += ROW_HEIGHT;
        }
        at.y += 7.0;
    }
    if !has_room {
        let last = dvec2(at.x, bottom + ROW_HEIGHT + 2.0);
        slide.text(last, 0.0, "frusta trace --pixel prints the rest.", FONT_SIZE, colour.faded(0.7));
    }
}

/// Smaller, if it would be wider than `room`.
fn fitted_text(slide: &mut Slide, at: DVec2, text: &str, height: f64, room: f64) {
    let shrink = (room / text_width(text, height)).min(1.0);
    slide.text(at, 0.0, text, height * shrink, slide.colour);
}
