//! The observer's picture of a stage, laid out and labelled as a lecture slide.

use glam::{DVec2, UVec2, dvec2};

use super::{
    BACK_COLOUR, CORNER_NAMES, GRID_LEGEND, Matrices, OUTSIDE_COLOUR, Observer, Pipeline, PixelGrid, Raster, Shape,
    Step,
};
use crate::choice::Choice;
use crate::output::{Image, Label, Srgba, text_width};
use crate::render::{DrawOptions, Overlay, RenderError, Renderer, Shot, ViewContext, check_size};
use crate::settings::{Background, Settings, Stage};
use crate::text::{figure, split_at_point};
use crate::viewing::View;

const ACCENT: Srgba = Srgba::hex(0xf0a030);
/// The layout is designed at this size, and scaled to fit.
const DESIGN: DVec2 = dvec2(1280.0, 720.0);
pub const MARGIN: f64 = 36.0;
pub const HEADER: f64 = 122.0;
const COLUMN: f64 = 320.0;

pub struct Slide {
    pub image: Image,
    scale: f64,
    /// Its size in the units of the design.
    pub extent: DVec2,
    pub colour: Srgba,
}

impl Slide {
    /// A blank slide of the shot's size, and the camera that it is to explain.
    pub fn for_shot(shot: &Shot) -> Result<(Self, Pipeline<'_>), RenderError> {
        let size = check_size(shot.settings.size)?;
        let picture = &shot.settings.picture;
        let background = picture.background;
        let ground = Srgba::ground(background).faded(f64::from(background != Background::Transparent));
        let scale = (size.as_dvec2() / DESIGN).min_element();
        let slide = Self {
            image: Image::filled(size, ground),
            scale,
            extent: size.as_dvec2() / scale,
            colour: Srgba::contrasting(background.is_light()),
        };
        Ok((slide, Pipeline::new(&shot.world, shot.rig.main(), size, picture, &shot.images, None)))
    }

    fn pixels(&self, design: DVec2) -> UVec2 {
        (design * self.scale).as_uvec2()
    }

    /// At the left, under the header.
    pub fn observer_picture(
        &mut self,
        renderer: &mut Renderer,
        pipeline: &Pipeline<'_>,
        observer: &Observer,
        size: DVec2,
    ) -> Result<(), RenderError> {
        // The sketch grows with the slide, but sizes that were given are in its pixels.
        let pixel_ratio = self.scale * 1.15;
        let picture = Observer::picture(pipeline.picture).with_marks_scaled(1.0 / pixel_ratio);
        let options = DrawOptions { pixel_ratio, ..DrawOptions::exact(&picture, pipeline.images) };
        let (context, overlay) = observer.shot(pipeline, self.pixels(size).max(UVec2::ONE), options, None);
        let image = renderer.render_view(context, overlay)?;
        self.image.paste(&image, self.pixels(dvec2(6.0, HEADER)));
        Ok(())
    }

    /// With a border.
    pub fn camera_picture(
        &mut self,
        renderer: &mut Renderer,
        pipeline: &Pipeline<'_>,
        settings: &Settings,
        corner: DVec2,
        size: DVec2,
    ) -> Result<(), RenderError> {
        let view = View { size: self.pixels(size).max(UVec2::ONE), ..pipeline.view };
        let options = DrawOptions { pixel_ratio: self.scale, ..DrawOptions::exact(pipeline.picture, pipeline.images) };
        let context = ViewContext::new(pipeline.world, &pipeline.camera, view, settings, options);
        let bare = Overlay::new(&view, pipeline.picture.depth_buffer.range(), self.scale);
        let image = renderer.render_view(context, bare)?;
        self.patch(corner + size / 2.0, size / 2.0 + 1.5, 0.0, self.colour.faded(0.35));
        self.image.paste(&image, self.pixels(corner));
        Ok(())
    }

    /// `anchor` is 0 to start at `at`, 0.5 to centre on it and 1 to end there. Gives the width.
    pub fn text(&mut self, at: DVec2, anchor: f64, text: &str, height: f64, colour: Srgba) -> f64 {
        let width = text_width(text, height);
        let centre = (at + DVec2::X * width * (0.5 - anchor)) * self.scale;
        self.image.write(&Label { centre, text: text.to_owned(), colour, height: height * self.scale });
        width
    }

    pub fn patch(&mut self, centre: DVec2, half: DVec2, rounding: f64, colour: Srgba) {
        self.image.fill(centre * self.scale, half * self.scale, rounding * self.scale, colour);
    }

    pub fn header(&mut self, step: Step, caption: &str, width: f64) {
        self.text(dvec2(MARGIN, 48.0), 0.0, step.title(), 36.0, self.colour);
        self.text(dvec2(MARGIN, 96.0), 0.0, caption, 21.0, self.colour.faded(0.85));
        let mut right = width - MARGIN;
        for stage in Stage::ALL.iter().rev().map(|&stage| Step::from(stage)) {
            let half = dvec2(text_width(stage.name(), 16.0) / 2.0 + 12.0, 15.0);
            let centre = dvec2(right - half.x, 48.0);
            self.patch(centre, half, 15.0, if stage == step { ACCENT } else { self.colour.faded(0.08) });
            let colour = if stage == step { Srgba::contrasting(true) } else { self.colour.faded(0.75) };
            self.text(centre, 0.5, stage.name(), 16.0, colour);
            right -= half.x * 2.0 + 20.0;
            if stage != Step::Model {
                self.text(dvec2(right + 10.0, 47.0), 0.5, "›", 18.0, self.colour.faded(0.5));
            }
        }
    }

    fn legend(&mut self, at: DVec2, colour: Srgba, meaning: &str) {
        self.patch(at, DVec2::splat(7.0), 3.0, colour);
        self.text(at + DVec2::X * 16.0, 0.0, meaning, 16.0, self.colour.faded(0.85));
    }

    /// What was done to reach this stage, from `at` downward.
    fn operation(&mut self, at: DVec2, step: Step, pipeline: &Pipeline<'_>) {
        let matrices = Matrices::of(pipeline);
        let symbol = if step == Step::Clip { Some("P") } else { step.matrix() };
        let Some(matrix) = symbol.and_then(|symbol| matrices.with_symbol(symbol)) else {
            let lines = match step {
                Step::Ndc => ["The perspective divide", "ndc = (x / w,  y / w,  z / w)"],
                _ => ["No matrix yet", "clip = P · V · M · model"],
            };
            self.text(at, 0.0, lines[0], 16.0, self.colour.faded(0.7));
            self.text(at + DVec2::Y * 36.0, 0.0, lines[1], 21.0, self.colour);
            return;
        };
        self.text(at, 0.0, &format!("{} = {}", matrix.symbol, matrix.name), 16.0, self.colour.faded(0.7));
        self.patch(at + dvec2(COLUMN / 2.0, 76.0), dvec2(COLUMN / 2.0, 58.0), 6.0, self.colour.faded(0.06));
        for (row, values) in (0..).zip(matrix.rows()) {
            for (column, value) in (1..).zip(values) {
                let text = figure(value, 3);
                let place = dvec2(f64::from(column) * 76.0 - 34.0, 37.0 + f64::from(row) * 26.0);
                let colour = self.colour.faded(if text == "0" { 0.55 } else { 1.0 });
                let (whole, fraction) = split_at_point(&text);
                self.text(at + place, 1.0, whole, 16.0, colour);
                self.text(at + place, 0.0, fraction, 16.0, colour);
            }
        }
    }

    fn shape(&mut self, origin: DVec2, shape: Shape) {
        let scale = self.scale;
        let at = |place: DVec2| (origin + place) * scale;
        match shape {
            Shape::Square { centre, side, colour } => {
                self.patch(origin + centre, DVec2::splat(side / 2.0), 1.0, colour)
            }
            Shape::Line { ends, width, colour } => self.image.stroke(ends.map(at), width * scale, colour),
            Shape::Dot { centre, diameter, colour } => self.image.stroke([at(centre); 2], diameter * scale, colour),
            Shape::Text(label) => {
                self.text(origin + label.centre, 0.5, &label.text, label.height * 1.3, label.colour);
            }
        }
    }

    /// The magnified pixels, left of the column that begins at `at`, and in that column one sample's figures.
    /// `inset` is the corner and size of the camera's picture, on which those pixels are marked.
    fn raster(&mut self, at: DVec2, height: f64, inset: [DVec2; 2], pipeline: &Pipeline<'_>) {
        let dim = self.colour.faded(0.7);
        let Some(raster) = Raster::of(pipeline, None) else {
            self.text(dvec2(at.x, height) / 2.0, 0.5, "No triangle was found in the picture.", 21.0, dim);
            return;
        };
        let origin = dvec2(MARGIN, HEADER + 12.0);
        let grid = PixelGrid::new(&raster, dvec2(at.x, height) - origin - 24.0);
        let sample = grid.chosen_sample(None);
        for shape in grid.shapes(sample, self.colour) {
            self.shape(origin, shape);
        }
        let [low, high] = grid.extent().map(|corner| inset[0] + corner / raster.picture_size.as_dvec2() * inset[1]);
        self.patch((low + high) / 2.0, (high - low) / 2.0 + 1.0, 0.0, ACCENT.faded(0.8));

        let line = |number: f64| at + DVec2::Y * number * 26.0;
        let cell = |number: f64, column: usize| line(number) + DVec2::X * (200.0 + column as f64 * 60.0);
        self.text(line(0.0), 0.0, &format!("{}. The marked sample:", raster.title()), 16.0, dim);
        self.text(line(1.0), 0.0, &raster.verdict(sample), 16.0, self.colour);
        self.text(line(2.5), 0.0, "Barycentric weights", 16.0, dim);
        for (column, name) in CORNER_NAMES.into_iter().enumerate() {
            self.text(cell(2.5, column), 1.0, name, 16.0, dim);
        }
        for (row, (name, weights)) in (0..).zip(raster.weight_rows(sample)) {
            let number = 3.5 + f64::from(row);
            self.text(line(number), 0.0, name, 16.0, dim);
            for (column, weight) in weights.iter().enumerate() {
                self.text(cell(number, column), 1.0, weight, 16.0, self.colour);
            }
        }
        for (row, (colour, meaning)) in (0..).zip(GRID_LEGEND) {
            self.legend(dvec2(at.x + 7.0, height - MARGIN - f64::from(2 - row) * 26.0), colour, meaning);
        }
    }
}

/// The largest that the camera's picture can be within `room`.
pub fn inset_size(pipeline: &Pipeline<'_>, room: DVec2) -> DVec2 {
    let shape = pipeline.view.size.as_dvec2();
    shape * (room / shape).min_element()
}

pub fn render_slide(renderer: &mut Renderer, shot: &Shot, stage: Stage) -> Result<Image, RenderError> {
    let picture = &shot.settings.picture;
    let camera = shot.rig.main();
    let step = Step::from(stage);
    let (mut slide, pipeline) = Slide::for_shot(shot)?;
    let extent = slide.extent;
    // Where the column of explanations begins.
    let left = extent.x - MARGIN - COLUMN;

    if step != Step::Raster {
        let area = dvec2(left - 12.0, extent.y - HEADER - 8.0);
        slide.observer_picture(renderer, &pipeline, &Observer::new(camera, step), area)?;
    }
    let inset = inset_size(&pipeline, dvec2(COLUMN, 220.0));
    let corner = dvec2(left, HEADER + 44.0);
    slide.camera_picture(renderer, &pipeline, &shot.settings, corner, inset)?;

    slide.header(step, &step.caption(pipeline.view.frustum.is_parallel(), picture.depth_range), extent.x);
    slide.text(dvec2(left, HEADER + 26.0), 0.0, "The camera's picture", 16.0, slide.colour.faded(0.7));
    if step == Step::Raster {
        slide.raster(corner + DVec2::Y * (inset.y + 36.0), extent.y, [corner, inset], &pipeline);
        return Ok(slide.image);
    }
    slide.operation(corner + DVec2::Y * (inset.y + 36.0), step, &pipeline);
    let convention = format!("{}, {} depth range", camera.projection.name(), picture.depth_range.name());
    slide.text(dvec2(left, extent.y - MARGIN), 0.0, &convention, 16.0, slide.colour.faded(0.7));
    let legend_row = |row: f64| dvec2(left + 7.0, extent.y - MARGIN - 6.0 - row * 26.0);
    slide.legend(legend_row(2.0), OUTSIDE_COLOUR, "outside the frustum");
    slide.legend(legend_row(1.0), BACK_COLOUR, "facing away from the camera");
    Ok(slide.image)
}
