//! The last steps of reading OBJ, STL and PLY, which each hold one mesh: from the builders' reports to warnings.

use std::path::Path;

use glam::{Affine2, Vec2};

use super::line_map::LineMap;
use super::loaded::LoadedModel;
use super::warning::Warnings;
use super::wrap::clamp_untiled_maps;
use super::{LoadError, WarningKind};
use crate::geometry::Primitive;
use crate::scene::{BuiltModel, trim_clear_sheets};

/// In these formats v runs up, and an image's rows run down.
pub const IMAGE_FROM_UV: Affine2 = Affine2::from_cols(Vec2::X, Vec2::NEG_Y, Vec2::Y);

pub fn finish(built: BuiltModel, path: &Path, element_lines: [LineMap; 3], mut warnings: Warnings) -> LoadedModel {
    let mut model = built.model;
    model.image_from_uv = IMAGE_FROM_UV;
    clamp_untiled_maps(&mut model);
    trim_clear_sheets(&mut [&mut model]);
    if let Some(&first) = built.crossing_faces.first() {
        let line = element_lines[Primitive::Triangle as usize].line_of(first);
        let subject = if line > 0 { "a polygon".to_owned() } else { format!("face {}", first + 1) };
        let message = || format!("{subject} crosses itself, so it may be filled wrongly");
        warnings.add_many(WarningKind::SelfCrossingFace, line, built.crossing_faces.len(), message);
    }
    LoadedModel { model, element_lines, warnings: warnings.finish(path) }
}

/// The first warning is the likeliest cause. `otherwise` serves where there is none.
pub fn nothing_to_draw(path: &Path, warnings: Warnings, otherwise: &str) -> LoadError {
    match warnings.finish(path).first() {
        Some(first) => LoadError::at(path, first.line, format!("nothing to draw: {}", first.message)),
        None => LoadError::new(path, None, format!("nothing to draw: {otherwise}")),
    }
}
