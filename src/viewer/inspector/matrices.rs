//! The Matrices tab.

use std::collections::HashMap;
use std::time::{Duration, Instant};

use egui::{Align2, FontId, Rect, Sense, Ui, vec2};

use crate::choice::Choice;
use crate::inspect::{Language, Matrices, Matrix, Pipeline, Step};
use crate::text::figure;
use crate::viewer::{theme, widgets};

/// How long an entry stays lit after it changes.
const GLOW: Duration = Duration::from_millis(1200);
const PAGES: [(&[&str], &str); 3] = [
    (&["M", "V", "P", "W"], "The pipeline"),
    (&["H", "S", "N", "P"], "P's factors"),
    (&["C", "Mn", "PVM"], "Camera, normals, product"),
];

pub struct Sheet {
    page: usize,
    language: Language,
    /// Each matrix's entries as last shown, and when each changed.
    seen: HashMap<&'static str, [(f64, Option<Instant>); 16]>,
}

impl Default for Sheet {
    fn default() -> Self {
        Self { page: 0, language: Language::Rust, seen: HashMap::new() }
    }
}

impl Sheet {
    /// Turns to the page with the matrix that leads to a step.
    pub fn follow(&mut self, step: Step) {
        self.page = usize::from(matches!(step, Step::Shear | Step::Scale | Step::Clip));
    }

    pub fn show(&mut self, ui: &mut Ui, pipeline: &Pipeline<'_>, step: Step) {
        let matrices = Matrices::of(pipeline);
        ui.horizontal(|ui| {
            widgets::segments(ui, &mut self.page, PAGES.iter().map(|page| page.1).enumerate());
            let (hint, width) =
                if ui.available_width() > 440.0 { ("Click a matrix to copy it as", 440.0) } else { ("Copy as", 330.0) };
            ui.add_space((ui.available_width() - width).max(0.0));
            ui.weak(hint);
            widgets::segments_of(ui, &mut self.language);
            if ui.button("Copy all").clicked() {
                ui.ctx().copy_text(matrices.source(self.language, pipeline));
            }
        });
        let symbols = PAGES[self.page].0;
        self.seen.retain(|symbol, _| symbols.contains(symbol));
        let width = ((ui.available_width() + 6.0) / symbols.len() as f32 - 6.0).min(320.0);
        ui.horizontal(|ui| {
            for matrix in symbols.iter().filter_map(|symbol| matrices.with_symbol(symbol)) {
                let (rect, response) = ui.allocate_exact_size(vec2(width, 122.0), Sense::click());
                self.card(ui, rect, matrix, step.matrix() == Some(matrix.symbol));
                if response.on_hover_text(format!("Copy as {}", self.language.name())).clicked() {
                    ui.ctx().copy_text(matrix.source(self.language));
                }
            }
        });
    }

    fn card(&mut self, ui: &Ui, rect: Rect, matrix: &Matrix, current: bool) {
        let painter = ui.painter_at(rect);
        painter.rect(
            rect,
            5.0,
            theme::CARD,
            (1.0, if current { theme::ACCENT } else { theme::CARD }),
            egui::StrokeKind::Inside,
        );
        let symbol = painter.text(
            rect.min + vec2(10.0, 14.0),
            Align2::LEFT_CENTER,
            matrix.symbol,
            FontId::proportional(16.0),
            theme::ACCENT,
        );
        painter.text(
            symbol.right_center() + vec2(8.0, 0.0),
            Align2::LEFT_CENTER,
            matrix.role,
            FontId::proportional(13.0),
            theme::TEXT,
        );
        painter.text(
            rect.min + vec2(10.0, 31.0),
            Align2::LEFT_CENTER,
            matrix.name,
            FontId::monospace(10.5),
            theme::DIM,
        );
        let values = matrix.value.transpose().to_cols_array();
        let seen = self.seen.entry(matrix.symbol).or_insert(values.map(|value| (value, None)));
        let cell = vec2((rect.width() - 10.0) / 4.0, 18.5);
        for index in (0..16).filter(|index| index % 4 < matrix.order && index / 4 < matrix.order) {
            let (text, (last, changed)) = (figure(values[index], 4), &mut seen[index]);
            if figure(*last, 6) != figure(values[index], 6) {
                (*last, *changed) = (values[index], Some(Instant::now()));
            }
            let place = Rect::from_min_size(
                rect.min + vec2(4.0, 43.0) + cell * vec2((index % 4) as f32, (index / 4) as f32),
                cell,
            );
            let glow = changed.and_then(|changed| GLOW.checked_sub(changed.elapsed()));
            if let Some(left) = glow {
                painter.rect_filled(place.shrink(1.0), 3.0, theme::ACCENT.gamma_multiply(0.3));
                ui.ctx().request_repaint_after(left);
            }
            let colour = if text == "0" && glow.is_none() { theme::FAINT } else { theme::TEXT };
            let size = (cell.x / (text.len() as f32 + 0.6) * 1.6).min(11.5);
            painter.text(
                place.right_center() - vec2(3.0, 0.0),
                Align2::RIGHT_CENTER,
                text,
                FontId::monospace(size),
                colour,
            );
        }
    }
}
