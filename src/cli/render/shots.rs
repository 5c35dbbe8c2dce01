//! What each frame of a task shows: one picture, a turntable, an animation, or the cameras of a data set.

use super::given_cameras::GivenCameras;
use super::turntable::turntable;
use crate::render::Shot;
use crate::scene::animation::TimeSpan;
use crate::scene::{PictureImages, Scene};
use crate::settings::{Rig, SettingError, Settings};

/// A turntable goes round in about this many seconds, with its frames shown for no less and no longer than these.
const TURN_CENTISECONDS: u32 = 400;
const SHORTEST_FRAME_CENTISECONDS: u32 = 2;
const LONGEST_FRAME_CENTISECONDS: u32 = 25;

enum Sequence<'a> {
    /// The cameras of each frame.
    Still(Vec<Rig>),
    /// The frames divide one loop evenly, from the time `first` on.
    Clip {
        frames: usize,
        first: f64,
        span: TimeSpan,
    },
    Given(&'a GivenCameras),
}

pub struct Shots<'a> {
    scene: &'a Scene,
    settings: &'a Settings,
    images: PictureImages,
    sequence: Sequence<'a>,
}

impl<'a> Shots<'a> {
    pub fn new(
        scene: &'a Scene,
        settings: &'a Settings,
        images: PictureImages,
        frames: Option<u32>,
    ) -> Result<Self, SettingError> {
        let world = scene.world(settings);
        let rig = world.rig(settings)?;
        let picture = &settings.picture;
        let sequence = match (frames, scene.catalogue().time_span(picture)) {
            (None, _) => Sequence::Still(vec![rig]),
            (Some(frames), Some(span)) if picture.animation.is_some() => {
                Sequence::Clip { frames: frames as usize, first: span.clamp(picture.time.unwrap_or(0.0)), span }
            }
            (Some(frames), _) => Sequence::Still(turntable(&world, &world.spell_out_cameras(settings)?, frames)?),
        };
        Ok(Self { scene, settings, images, sequence })
    }

    pub fn through(cameras: &'a GivenCameras, scene: &'a Scene, settings: &'a Settings, images: PictureImages) -> Self {
        Self { scene, settings, images, sequence: Sequence::Given(cameras) }
    }

    pub fn count(&self) -> usize {
        match &self.sequence {
            Sequence::Still(rigs) => rigs.len(),
            Sequence::Clip { frames, .. } => *frames,
            Sequence::Given(cameras) => cameras.count() as usize,
        }
    }

    /// How long a GIF or video shows each frame, in seconds.
    pub fn frame_seconds(&self) -> f64 {
        match self.sequence {
            Sequence::Still(_) | Sequence::Given(_) => {
                let share = TURN_CENTISECONDS / self.count() as u32;
                f64::from(share.clamp(SHORTEST_FRAME_CENTISECONDS, LONGEST_FRAME_CENTISECONDS)) / 100.0
            }
            Sequence::Clip { frames, span, .. } => span.length() / frames as f64,
        }
    }

    pub fn get(&self, frame: usize) -> Result<Shot, SettingError> {
        let mut settings = self.settings.clone();
        if let Sequence::Clip { frames, first, span } = self.sequence {
            // The end is left out, since in a loop it is the start again.
            settings.picture.time = Some(span.wrap(first + span.length() * frame as f64 / frames as f64));
        }
        let world = self.scene.world(&settings);
        if let Sequence::Given(cameras) = self.sequence {
            settings = cameras.settings(frame, &settings, &world);
        }
        let rig = match &self.sequence {
            Sequence::Still(rigs) => rigs[frame],
            Sequence::Clip { .. } | Sequence::Given(_) => world.rig(&settings)?,
        };
        Ok(Shot { world, rig, settings, images: self.images.clone() })
    }
}
