//! Reading an environment map, so that it is ready before a frame asks for it.

use std::path::Path;

use super::event::{EventSender, ImageUse, TaskEvent, spawn};
use crate::load::{self, ImageCache};

pub struct EnvironmentReading {
    images: ImageCache,
    sender: EventSender,
    serial: u64,
}

impl EnvironmentReading {
    pub fn new(images: ImageCache, sender: EventSender) -> Self {
        Self { images, sender, serial: 0 }
    }

    pub fn start(&mut self, path: &Path) {
        self.read(path, |_| false);
    }

    /// For a file that may as well be meant as a texture.
    pub fn start_or_take_as_texture(&mut self, path: &Path) {
        self.read(path, load::is_shaped_as_texture);
    }

    pub fn is_latest(&self, serial: u64) -> bool {
        serial == self.serial
    }

    fn read(&mut self, path: &Path, is_texture: fn(&Path) -> bool) {
        self.serial += 1;
        let serial = self.serial;
        let path = path.to_owned();
        let images = self.images.clone();
        spawn(&self.sender, move || {
            let outcome = if is_texture(&path) {
                Ok(ImageUse::Texture)
            } else {
                images.environment(&path).map(|_| ImageUse::Environment).map_err(|error| error.to_string())
            };
            TaskEvent::EnvironmentRead { serial, path, outcome }
        });
    }
}
