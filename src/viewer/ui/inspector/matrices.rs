//! The Matrices tab.

use egui::{Align2, FontId, Painter, Rect, Sense, Ui, vec2};

use super::column::Column;
use crate::choice::Choice;
use crate::inspect::{Matrices, Matrix, Pipeline};
use crate::text::figure;
use crate::viewer::state::session::Session;
use crate::viewer::state::tools::matrix_cards::{MatrixCards, MatrixPage};
use crate::viewer::ui::{theme, widgets};

const PAGES: [(MatrixPage, &str); 3] = [
    (MatrixPage::Pipeline, "The pipeline"),
    (MatrixPage::ProjectionFactors, "P's factors"),
    (MatrixPage::Derived, "Camera, normals, product"),
];
/// Of the controls for copying, with the long hint and with the short one.
const COPY_WIDTH: f32 = 440.0;
const SHORT_COPY_WIDTH: f32 = 330.0;
const CARD_GAP: f32 = 6.0;

pub fn show(ui: &mut Ui, session: &mut Session) {
    let Some(inspector) = session.tools.inspector_mut() else { return };
    let world = session.document.world();
    let pipeline = inspector.pipeline(&session.document, &session.cameras, &world);
    let matrices = Matrices::of(&pipeline);
    let step = inspector.step();
    let cards = &mut inspector.matrix_cards;
    ui.horizontal(|ui| toolbar(ui, cards, &matrices, &pipeline));

    cards.forget_other_pages();
    let symbols = cards.page.symbols();
    let width = ((ui.available_width() + CARD_GAP) / symbols.len() as f32 - CARD_GAP).min(320.0);
    ui.horizontal(|ui| {
        for matrix in symbols.iter().filter_map(|symbol| matrices.with_symbol(symbol)) {
            let (rect, response) = ui.allocate_exact_size(vec2(width, 122.0), Sense::click());
            let painter = ui.painter_at(rect);
            card(&painter, rect, matrix, step.matrix() == Some(matrix.symbol));
            entries(&painter, rect, matrix, cards);
            if response.on_hover_text(format!("Copy as {}", cards.language.name())).clicked() {
                ui.ctx().copy_text(matrix.source(cards.language));
            }
        }
    });
}

fn toolbar(ui: &mut Ui, cards: &mut MatrixCards, matrices: &Matrices, pipeline: &Pipeline<'_>) {
    widgets::segments(ui, &mut cards.page, PAGES);
    if ui.available_width() > COPY_WIDTH {
        ui.add_space(ui.available_width() - COPY_WIDTH);
        ui.weak("Click a matrix to copy it as");
    } else {
        ui.add_space((ui.available_width() - SHORT_COPY_WIDTH).max(0.0));
        ui.weak("Copy as");
    }
    widgets::segments_of(ui, &mut cards.language);
    if ui.button("Copy all").clicked() {
        ui.ctx().copy_text(matrices.source(cards.language, pipeline));
    }
}

fn card(painter: &Painter, rect: Rect, matrix: &Matrix, current: bool) {
    let border = if current { theme::ACCENT } else { theme::CARD };
    painter.rect(rect, 5.0, theme::CARD, (1.0, border), egui::StrokeKind::Inside);
    let text = |at, text: &str, font, colour| painter.text(at, Align2::LEFT_CENTER, text, font, colour);
    let symbol = text(rect.min + vec2(10.0, 14.0), matrix.symbol, FontId::proportional(16.0), theme::ACCENT);
    text(symbol.right_center() + vec2(8.0, 0.0), matrix.role, FontId::proportional(13.0), theme::TEXT);
    text(rect.min + vec2(10.0, 31.0), matrix.name, FontId::monospace(10.5), theme::DIM);
}

fn entries(painter: &Painter, rect: Rect, matrix: &Matrix, cards: &mut MatrixCards) {
    let figures_of = |column| (0..matrix.order).map(|row| figure(matrix.value.col(column)[row], 4)).collect();
    let columns: Vec<Vec<String>> = (0..matrix.order).map(figures_of).collect();
    // Each column's width goes by its figures, so that all are written at one size.
    let characters: f32 = columns.iter().map(|figures| Column::characters(figures)).sum();
    let mut origin = rect.min + vec2(4.0, 43.0);
    for (column, figures) in columns.iter().enumerate() {
        let cell_size = vec2((rect.width() - 10.0) * Column::characters(figures) / characters, 18.5);
        let aligned = Column::new(figures, cell_size.x, 11.5);
        for (row, text) in figures.iter().enumerate() {
            let value = matrix.value.col(column)[row];
            let cell = Rect::from_min_size(origin + cell_size * vec2(0.0, row as f32), cell_size);
            let glow = cards.glow(matrix.symbol, row * 4 + column, value);
            if let Some(remaining) = glow {
                painter.rect_filled(cell.shrink(1.0), 3.0, theme::ACCENT.gamma_multiply(0.3));
                painter.ctx().request_repaint_after(remaining);
            }
            let colour = if text == "0" && glow.is_none() { theme::DIM } else { theme::TEXT };
            aligned.paint(painter, cell.right_center() - vec2(3.0, 0.0), text, colour);
        }
        origin.x += cell_size.x;
    }
}
