//! The inspector's paste box: the user's own matrices as text, and what they come to.

use glam::DMat4;

use crate::inspect::matrix_facts;
use crate::scene::World;
use crate::settings::{CameraSettings, Fit, Mend, Settings, matrix_text, parse_matrix};
use crate::viewing::{Camera, CameraMatrices, DepthRange};

#[derive(Clone, Default, PartialEq)]
pub struct PastedText {
    pub view: String,
    pub projection: String,
    pub range: DepthRange,
}

#[derive(Clone, Default)]
pub struct Reading {
    /// For the view and the projection: how the text was read, or why it was not.
    pub notes: [Option<Result<&'static str, String>>; 2],
    pub facts: Vec<(&'static str, String)>,
    /// Why they are no camera, or show nothing.
    pub trouble: Option<String>,
    pub mends: Vec<Mend>,
    pub camera: Option<Camera>,
}

impl PastedText {
    pub fn of(matrices: CameraMatrices) -> Self {
        let text = |matrix: Option<DMat4>| matrix.map(matrix_text).unwrap_or_default();
        Self { view: text(matrices.view), projection: text(matrices.projection), range: matrices.range }
    }

    /// `settings` give the size and the up axis.
    pub fn read(&self, world: &World<'_>, settings: &Settings) -> Reading {
        let mut reading = Reading::default();
        let mut parsed = [None; 2];
        for (index, text) in [&self.view, &self.projection].into_iter().enumerate() {
            if text.trim().is_empty() {
                continue;
            }
            let printed = parse_matrix(text);
            parsed[index] = printed.as_ref().ok().map(|printed| printed.matrix);
            reading.notes[index] =
                Some(printed.map(|printed| if printed.by_columns { "by columns" } else { "by rows" }));
        }
        let [view, projection] = parsed;
        let stated = CameraSettings {
            view_matrix: view,
            projection_matrix: projection,
            up_axis: settings.camera.up_axis,
            ..CameraSettings::default()
        };
        if !stated.has_matrices() || reading.notes.iter().flatten().any(Result::is_err) {
            return reading;
        }
        let hull = world.outline(Fit::All);
        let mut check = settings.matrix_check(&stated, &hull);
        check.range = self.range;
        reading.facts = matrix_facts(CameraMatrices { view, projection, range: self.range }, check.size);
        reading.trouble = match check.why_blank() {
            Ok(reason) => reason.map(|reason| format!("Nothing shows: {reason}.")),
            Err(error) => Some(format!("The {}.", error.in_words().replacen("-matrix", " matrix", 1))),
        };
        if reading.trouble.is_some() {
            reading.mends = check.mends();
        }
        reading.camera = check.restated().and_then(|camera| camera.resolve(check.size, &hull)).ok();
        reading
    }
}
