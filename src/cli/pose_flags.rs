//! The flags that choose a model's scene, variant and pose, which `info` takes too.

use clap::Args;

use super::values::number;
use crate::settings::{Picture, Selector, SettingError, require_finite};

#[derive(Args, Clone, Debug, Default)]
#[command(next_help_heading = "Pose (with neither --time nor --animation, the rest pose)")]
pub struct PoseFlags {
    /// The pose at this time, held at the animation's ends
    #[arg(long, value_name = "SECONDS", value_parser = number, allow_hyphen_values = true)]
    time: Option<f64>,
    /// Which animation, by name or counting from 1, or all of them together. With --frames it plays in place of the turntable [default: the first]
    #[arg(long, value_name = "NAME|N|all")]
    animation: Option<Selector>,
    /// Which of the model's scenes, by name or counting from 1 [default: the one that its file names]
    #[arg(long, value_name = "NAME|N")]
    model_scene: Option<Selector>,
    /// Which variant of the model's materials, by name or counting from 1
    #[arg(long, value_name = "NAME|N")]
    variant: Option<Selector>,
}

impl PoseFlags {
    pub fn check(&self) -> Result<(), SettingError> {
        require_finite("time", self.time)
    }

    pub fn apply(&self, picture: &mut Picture) {
        picture.time = self.time.or(picture.time);
        picture.animation = self.animation.clone().or(picture.animation.take());
        picture.model_scene = self.model_scene.clone().or(picture.model_scene.take());
        picture.variant = self.variant.clone().or(picture.variant.take());
    }
}
