//! All that one picture is drawn from.

use std::sync::Arc;

use crate::scene::{PictureImages, World};
use crate::settings::{Rig, Settings};

#[derive(Clone)]
pub struct Shot {
    pub world: Arc<World>,
    /// These cameras stand in for those of `settings`.
    pub rig: Rig,
    pub settings: Settings,
    pub images: PictureImages,
}
