//! The Raster stop, which takes the observer's place: the pixels under one triangle, magnified.

use egui::{Align2, FontId, Painter, Pos2, Rect, RichText, Sense, Ui, UiBuilder, Vec2, vec2};
use glam::{DVec2, dvec2};

use crate::choice::Choice;
use crate::inspect::{CORNER_NAMES, GRID_LEGEND, PixelGrid, Raster, Shape, TRACE_COLOUR};
use crate::output::Srgba;
use crate::settings::{Picture, Shading};
use crate::viewer::state::session::Session;
use crate::viewer::ui::{theme, widgets};

/// Those that show something of the rasteriser, after the usual one.
const SHADINGS: [Shading; 6] =
    [Shading::Lit, Shading::Flat, Shading::Gouraud, Shading::Phong, Shading::Overdraw, Shading::MipLevel];
const LINE_HEIGHT: f32 = 15.0;
/// The verdict, and a table of weights with its heading.
const FIGURES_HEIGHT: f32 = LINE_HEIGHT * 4.0 + 4.0;
const ROOM_FOR_LEGEND: f32 = 240.0;

/// `picture` is where the camera's picture is, on which the magnified part is marked.
pub fn show(ui: &mut Ui, rect: Rect, picture: Rect, session: &mut Session) {
    let picture_painter = ui.painter_at(picture);
    let mut ui = ui.new_child(UiBuilder::new().id_salt("raster").max_rect(rect.shrink2(vec2(8.0, 4.0))));
    ui.set_clip_rect(rect);
    ui.horizontal_wrapped(|ui| session.edit_picture(|picture| controls(ui, picture)));

    let Some(inspector) = session.tools.inspector_mut() else { return };
    inspector.refresh(&session.document, &session.cameras);
    let Some(raster) = inspector.raster(&session.document, &session.cameras) else {
        ui.weak("There is no triangle here to magnify. Click one in the camera's picture.");
        return;
    };
    if rect.height() > ROOM_FOR_LEGEND {
        ui.horizontal_wrapped(|ui| legend(ui, raster));
    }
    let room = ui.available_rect_before_wrap();
    let (above, below) = room.split_top_bottom_at_y((room.bottom() - FIGURES_HEIGHT).max(room.top()));
    let grid = PixelGrid::new(raster, to_glam(above.size()));
    let pointer = ui.interact(above, ui.scope_id().with("grid"), Sense::hover()).hover_pos();
    let sample = grid.chosen_sample(pointer.map(|pointer| to_glam(pointer - above.min)));
    let painter = ui.painter_at(above);
    for shape in grid.shapes(sample, Srgba::contrasting(false)) {
        paint(&painter, above.min, shape);
    }
    figures(ui.painter(), below.min + vec2(0.0, 4.0), raster, sample);

    let size = raster.picture_size.as_dvec2();
    let [low, high] = grid.extent().map(|corner| picture.min + to_egui(corner / size) * picture.size());
    let stroke = (1.5, theme::colour(TRACE_COLOUR));
    picture_painter.rect_stroke(Rect::from_min_max(low, high), 0.0, stroke, egui::StrokeKind::Outside);
}

fn controls(ui: &mut Ui, picture: &mut Picture) {
    ui.spacing_mut().button_padding.x = 4.0;
    ui.weak("Samples");
    widgets::segments(ui, &mut picture.samples, [(1, "1"), (4, "4")]);
    widgets::segments_of(ui, &mut picture.interpolation);
    let menu = egui::ComboBox::from_id_salt("shading").width(70.0).selected_text(picture.shading.name());
    menu.show_ui(ui, |ui| {
        ui.weak("Shading");
        for shading in SHADINGS {
            ui.selectable_value(&mut picture.shading, shading, shading.name());
        }
    });
}

fn legend(ui: &mut Ui, raster: &Raster) {
    ui.spacing_mut().item_spacing.y = 0.0;
    ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Extend);
    ui.label(RichText::new(raster.title()).small());
    for (colour, meaning) in GRID_LEGEND {
        ui.label(RichText::new(format!("■ {meaning}")).small().color(theme::colour(colour)));
    }
}

fn paint(painter: &Painter, origin: Pos2, shape: Shape) {
    let at = |place: DVec2| origin + to_egui(place);
    match shape {
        Shape::Square { centre, side, colour } => {
            painter.rect_filled(
                Rect::from_center_size(at(centre), Vec2::splat(side as f32)),
                0.0,
                theme::colour(colour),
            );
        }
        Shape::Line { ends, width, colour } => {
            painter.line_segment(ends.map(at), (width as f32, theme::colour(colour)));
        }
        Shape::Dot { centre, diameter, colour } => {
            painter.circle_filled(at(centre), diameter as f32 / 2.0, theme::colour(colour));
        }
        Shape::Text(label) => {
            widgets::tag(
                painter,
                at(label.centre),
                Align2::CENTER_CENTER,
                label.text,
                14.0,
                theme::colour(label.colour),
            );
        }
    }
}

fn figures(painter: &Painter, origin: Pos2, raster: &Raster, sample: DVec2) {
    let at = |x: f32, line: usize| origin + vec2(x, line as f32 * LINE_HEIGHT);
    let words = |line: usize, text: &str, colour| {
        painter.text(at(0.0, line), Align2::LEFT_TOP, text, FontId::proportional(12.5), colour);
    };
    let cells = |line: usize, texts: [&str; 3], colour| {
        for (column, text) in texts.into_iter().enumerate() {
            let right = 165.0 + column as f32 * 54.0;
            painter.text(at(right, line), Align2::RIGHT_TOP, text, FontId::monospace(12.0), colour);
        }
    };
    words(0, &format!("Sample {}", raster.verdict(sample)), theme::TEXT);
    words(1, "Barycentric weights", theme::DIM);
    cells(1, CORNER_NAMES, theme::DIM);
    for (line, (name, weights)) in (2..).zip(raster.weight_rows(sample)) {
        words(line, name, theme::DIM);
        cells(line, weights.each_ref().map(String::as_str), theme::TEXT);
    }
}

fn to_glam(vector: Vec2) -> DVec2 {
    dvec2(vector.x.into(), vector.y.into())
}

fn to_egui(vector: DVec2) -> Vec2 {
    vec2(vector.x as f32, vector.y as f32)
}
