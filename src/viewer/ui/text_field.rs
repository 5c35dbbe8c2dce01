//! A line of text to edit, in any script.

use std::sync::Arc;

use egui::text::LayoutJob;
use egui::{Galley, Response, TextBuffer, TextEdit, TextStyle, Ui};

pub fn text_field(ui: &mut Ui, text: &mut String, hint: &str, width: f32) -> Response {
    ui.add(TextEdit::singleline(text).hint_text(hint).desired_width(width).layouter(&mut layout))
}

/// egui's cursor counts on one glyph for each character, but egui pads right-to-left words with empty glyphs. The
/// cursor could then pass the end of the text, where selecting a word panics.
fn layout(ui: &Ui, text: &dyn TextBuffer, _wrap_width: f32) -> Arc<Galley> {
    let font = TextStyle::Body.resolve(ui.style());
    let mut job = LayoutJob::simple_singleline(text.as_str().to_owned(), font, ui.visuals().text_color());
    job.keep_trailing_whitespace = true;
    let mut galley = ui.fonts_mut(|fonts| fonts.layout_job(job));
    let characters = text.as_str().chars().count();
    if galley.rows.first().is_some_and(|row| row.glyphs.len() > characters) {
        let glyphs = &mut Arc::make_mut(&mut Arc::make_mut(&mut galley).rows[0].row).glyphs;
        while glyphs.len() > characters {
            let empty = glyphs.iter().rposition(|glyph| glyph.advance_width == 0.0);
            glyphs.remove(empty.unwrap_or(glyphs.len() - 1));
        }
    }
    galley
}
