//! Carrying on when a device is lost.

use std::time::Duration;

use super::gpu::RenderError;
use super::renderer::Renderer;
use crate::load::Warning;

/// How long to wait before each new device in turn. A driver that is resetting refuses devices for a few seconds.
pub const RESTART_DELAYS: [Duration; 6] = [
    Duration::ZERO,
    Duration::from_millis(100),
    Duration::from_millis(400),
    Duration::from_secs(1),
    Duration::from_secs(2),
    Duration::from_secs(4),
];

/// A renderer that replaces its device whenever that is lost.
pub struct RecoveringRenderer {
    /// `None` while no device can be opened.
    renderer: Option<Renderer>,
    /// That of the last device, which may have been lost for want of memory.
    texture_budget: Option<u64>,
}

impl RecoveringRenderer {
    /// A failure to open the device is told by the first [`Self::run`].
    pub fn open() -> Self {
        Self { renderer: Renderer::new().ok(), texture_budget: None }
    }

    pub fn has_device(&self) -> bool {
        self.renderer.is_some()
    }

    pub fn take_warnings(&mut self) -> Vec<Warning> {
        self.renderer.as_mut().map(Renderer::take_warnings).unwrap_or_default()
    }

    /// Runs `work`, and again on a new device for as long as that may help.
    pub fn run<T>(&mut self, work: impl Fn(&mut Renderer) -> Result<T, RenderError>) -> Result<T, RenderError> {
        let mut delays = RESTART_DELAYS.into_iter();
        let mut was_lost = false;
        loop {
            let failure = match self.attempt(&work) {
                Err(RenderError::DeviceLost) => RenderError::DeviceLost,
                Err(refusal) if was_lost && self.renderer.is_none() => refusal,
                outcome => return outcome,
            };
            was_lost = true;
            // A driver may hold back new devices until the lost one is gone.
            if let Some(mut lost) = self.renderer.take() {
                self.texture_budget = Some(lost.textures().budget());
            }
            std::thread::sleep(delays.next().ok_or(failure)?);
        }
    }

    /// Runs `work` once.
    pub fn attempt<T>(&mut self, work: impl Fn(&mut Renderer) -> Result<T, RenderError>) -> Result<T, RenderError> {
        if let Some(renderer) = &mut self.renderer {
            return work(renderer);
        }
        let renderer = self.renderer.insert(Renderer::new()?);
        if let Some(bytes) = self.texture_budget {
            renderer.textures().set_budget(bytes);
        }
        work(renderer)
    }
}
