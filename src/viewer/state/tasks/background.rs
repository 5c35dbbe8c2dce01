//! All of a session's background tasks.

use super::analysis::Analysis;
use super::dialogs::Dialogs;
use super::environment::EnvironmentReading;
use super::event::EventSender;
use super::loading::Loading;
use super::reloading::Reloading;
use super::watcher::Watcher;
use crate::load::ImageCache;
use crate::viewer::state::launch::Opener;

pub struct Tasks {
    pub loading: Loading,
    pub reloading: Reloading,
    pub watcher: Watcher,
    pub analysis: Analysis,
    pub environment: EnvironmentReading,
    pub dialogs: Dialogs,
    /// The tasks leave the images that they have read here.
    pub images: ImageCache,
}

impl Tasks {
    pub fn new(opener: Opener, images: ImageCache, sender: EventSender) -> Self {
        Self {
            loading: Loading::new(opener, sender.clone()),
            reloading: Reloading::new(sender.clone()),
            watcher: Watcher::new(sender.clone()),
            analysis: Analysis::new(sender.clone()),
            environment: EnvironmentReading::new(images.clone(), sender.clone()),
            dialogs: Dialogs::new(sender),
            images,
        }
    }
}
