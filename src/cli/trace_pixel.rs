//! `frusta trace --pixel`.

use std::cell::RefCell;
use std::fmt::Write;

use glam::UVec2;

use super::outcome::{self, Failure};
use crate::inspect::Pipeline;
use crate::inspect::fragments::{PixelTrace, check_pixel, sections, trace_pixel};
use crate::settings::Settings;

pub fn run(pipeline: &Pipeline<'_>, settings: &Settings, pixel: UVec2, json: bool) -> Result<(), Failure> {
    check_pixel(pixel, pipeline.view.size)?;
    let trace = trace_pixel(pipeline, settings, pixel, &RefCell::default());
    if json { outcome::print_json(&trace) } else { outcome::print(&table(&trace)) }
}

fn table(trace: &PixelTrace) -> String {
    let mut paragraphs = Vec::new();
    for section in sections(trace) {
        let mut text = section.title + "\n";
        for row in section.rows {
            let _ = writeln!(text, "  {:11}{}", row.name, row.text);
        }
        paragraphs.push(text);
    }
    paragraphs.join("\n")
}
