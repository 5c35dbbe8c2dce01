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
    pub fn read(&self, world: &World, settings: &Settings) -> Reading {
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
        let hull = world.tight_hull(Fit::All);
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

#[cfg(test)]
mod tests {
    use glam::dvec3;

    use super::*;

    #[test]
    fn a_mend_gives_a_camera_that_is_saved_as_it_was_pasted() {
        let scene = crate::load("builtin:courtyard").unwrap().scene;
        let settings = Settings::default();
        let world = scene.world(&settings);
        let pasted = PastedText {
            view: "mat4x4((1,0,0,0), (0,1,0,0), (0,0,1,0), (0,2,40,1))".to_owned(),
            projection: "0.1 0 -0.03 0  0 0.1 0 0  0 0 -0.01 0  0 0 0 1".to_owned(),
            range: DepthRange::WebGpu,
        };
        let reading = pasted.read(&world, &settings);
        assert_eq!(reading.notes, [Some(Ok("by columns")), Some(Ok("by rows"))]);
        assert!(reading.trouble.is_some() && reading.camera.is_some());

        let mend = reading.mends.iter().find(|mend| mend.cause().contains("camera-to-world")).unwrap();
        let mended = PastedText::of(mend.matrices).read(&world, &settings);
        assert_eq!(mended.trouble, None);
        let size = settings.viewport();
        let saved = CameraSettings::of(&mended.camera.unwrap(), size).resolve(size, &[]).unwrap();
        assert_eq!(saved.eye, dvec3(0.0, 2.0, 40.0));
        let projection = saved.view(size, &[]).frustum.clip_from_view(pasted.range);
        assert!(projection.abs_diff_eq(mend.matrices.projection.unwrap(), 1e-9));
    }
}
