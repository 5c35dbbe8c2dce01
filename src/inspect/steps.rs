//! The steps from model space to the pixel, and the words for each.

use crate::choice::{Choice, choices};
use crate::settings::Stage;
use crate::viewing::DepthRange;

choices! {
    /// The stages, with the projection taken apart between view and clip.
    #[derive(PartialOrd, Ord)]
    Step {
        Model = "Model",
        World = "World",
        View = "View",
        Shear = "shear",
        Scale = "scale",
        Clip = "Clip",
        Ndc = "NDC",
        Window = "Window",
        Raster = "Raster",
        Fragment = "Fragment",
    }
}

impl From<Stage> for Step {
    fn from(stage: Stage) -> Self {
        match stage {
            Stage::Model => Self::Model,
            Stage::World => Self::World,
            Stage::View => Self::View,
            Stage::Clip => Self::Clip,
            Stage::Ndc => Self::Ndc,
            Stage::Window => Self::Window,
            Stage::Raster => Self::Raster,
            Stage::Fragment => Self::Fragment,
        }
    }
}

impl Step {
    pub const LAST: f64 = (Self::ALL.len() - 1) as f64;

    /// Its place on the timeline, which runs from 0 to [`Self::LAST`].
    pub fn moment(self) -> f64 {
        self as usize as f64
    }

    pub fn nearest(moment: f64) -> Self {
        Self::ALL[moment.clamp(0.0, Self::LAST).round() as usize]
    }

    pub fn is_stage(self) -> bool {
        !matches!(self, Self::Shear | Self::Scale)
    }

    pub fn title(self) -> &'static str {
        match self {
            Self::Model => "Model space",
            Self::World => "World space",
            Self::View => "View space",
            Self::Shear => "After the shear",
            Self::Scale => "After the scale",
            Self::Clip => "Clip space",
            Self::Ndc => "Normalised device coordinates",
            Self::Window => "Window space",
            Self::Raster => "Rasterisation",
            Self::Fragment => "Fragments",
        }
    }

    /// The symbol of the matrix that leads to it.
    pub fn matrix(self) -> Option<&'static str> {
        match self {
            Self::Model | Self::Ndc | Self::Raster | Self::Fragment => None,
            Self::World => Some("M"),
            Self::View => Some("V"),
            Self::Shear => Some("H"),
            Self::Scale => Some("S"),
            Self::Clip => Some("N"),
            Self::Window => Some("W"),
        }
    }

    /// What happens at this step, in a line.
    pub fn caption(self, parallel: bool, range: DepthRange) -> String {
        let sentence = self.sentence(parallel);
        if self != Self::Clip {
            return sentence.to_owned();
        }
        let least_z = if range == DepthRange::OpenGl { "-w" } else { "0" };
        format!("{sentence} Clipping keeps -w ≤ x ≤ w, -w ≤ y ≤ w and {least_z} ≤ z ≤ w.")
    }

    fn sentence(self, parallel: bool) -> &'static str {
        match (self, parallel) {
            (Self::Model, _) => "The vertices as the file gives them, around the model's own origin and axes.",
            (Self::World, _) => {
                "M scales, rotates and moves the model into the world, where the camera and lights stand."
            }
            (Self::View, _) => {
                "V moves the whole world so that the eye is at the origin and looks down -z. Nothing changes shape."
            }
            (Self::Shear, false) => {
                "H slides the frustum's centre line onto the axis. A symmetric frustum is there already."
            }
            (Self::Shear, true) => {
                "H centres the viewing box on the origin, and straightens it if the projection is oblique."
            }
            (Self::Scale, false) => {
                "S stretches x and y until the frustum's sides stand at 45 degrees, whatever the field of view."
            }
            (Self::Scale, true) => "S scales the box to two units each way.",
            (Self::Clip, false) => "N remaps z and copies the distance into w.",
            (Self::Clip, true) => "N maps z to the depth range and leaves w at 1.",
            (Self::Ndc, false) => {
                "Dividing by w, the distance, shrinks far things more than near ones: the frustum becomes a box."
            }
            (Self::Ndc, true) => "w is 1 everywhere, so the divide changes nothing: size does not depend on distance.",
            (Self::Window, _) => {
                "The viewport stretches the box over the pixels, with y down. z is what the depth test compares."
            }
            (Self::Raster, _) => {
                "A triangle makes a fragment at each pixel where it covers a sample. Its corners snap to 1/256 of a pixel."
            }
            (Self::Fragment, _) => {
                "Each fragment on a pixel is tested and shaded. Those that pass are blended into its colour."
            }
        }
    }
}
