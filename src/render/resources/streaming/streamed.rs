//! One large texture, as one asset uses it.

use std::sync::{Arc, Weak};

use glam::UVec2;

use super::budget::{Claim, chain_bytes};
use crate::render::gpu::Gpu;
use crate::render::resources::halving::level_size;
use crate::render::resources::texture_use::TextureKey;
use crate::render::resources::upload::{first_fitting_level, last_level, without_levels};
use crate::scene::{Texture, TextureSlot, is_small};

/// A map that has the texture.
#[derive(Clone, Copy)]
pub struct User {
    pub material: u32,
    pub has_uvs: bool,
    pub slot: TextureSlot,
}

struct Resident {
    level: u32,
    view: wgpu::TextureView,
}

/// Each level here is the first of a chain, so a lower one is finer.
pub struct StreamedTexture {
    pub key: TextureKey,
    /// It keeps the key's address from going to another texture.
    source: Weak<Texture>,
    size: UVec2,
    /// The largest that the device takes.
    finest: u32,
    /// So small that nothing is gained by going without it.
    coarsest: u32,
    /// `None` where the present overrides leave it unused.
    pub user: Option<User>,
    resident: Option<Resident>,
    loading: Option<u32>,
    has_failed: bool,
    /// What the views of the present picture can sample.
    needed: Option<u32>,
    /// The number of the last picture that needed it.
    last_needed: u64,
    goal: Option<u32>,
}

impl StreamedTexture {
    pub fn new(gpu: &Gpu, key: TextureKey, texture: &Arc<Texture>) -> Self {
        let size = texture.size();
        let finest = first_fitting_level(gpu, size);
        Self {
            key,
            source: Arc::downgrade(texture),
            size,
            finest,
            coarsest: (finest..last_level(size)).find(|&level| is_small(level_size(size, level))).unwrap_or(finest),
            user: None,
            resident: None,
            loading: None,
            has_failed: false,
            needed: None,
            last_needed: 0,
            goal: None,
        }
    }

    pub fn set_user(&mut self, user: Option<User>) {
        self.user = user;
        if self.source.strong_count() == 0 {
            self.resident = None;
        }
    }

    pub fn view(&self) -> Option<&wgpu::TextureView> {
        self.resident.as_ref().map(|resident| &resident.view)
    }

    pub fn level(&self) -> Option<u32> {
        self.resident.as_ref().map(|resident| resident.level)
    }

    /// The most that it could come to take.
    pub fn whole_bytes(&self) -> u64 {
        if self.user.is_some() || self.resident.is_some() { chain_bytes(self.size, self.finest) } else { 0 }
    }

    pub fn planned_bytes(&self) -> u64 {
        self.goal.map_or(0, |level| chain_bytes(self.size, level))
    }

    /// Whether no view could ask more of it.
    pub fn is_complete(&self) -> bool {
        self.user.is_none() || self.has_failed || self.level() == Some(self.finest)
    }

    pub fn begin_picture(&mut self) {
        self.needed = None;
    }

    pub fn need(&mut self, level: u32, picture: u64) {
        self.needed = Some(level.clamp(self.finest, self.coarsest).min(self.needed.unwrap_or(u32::MAX)));
        self.last_needed = picture;
    }

    /// Whether measuring could ask for a finer level. If memory is tight, what it holds may be taken away.
    pub fn can_gain_detail(&self, is_tight: bool) -> bool {
        self.needed != Some(self.finest) && (is_tight || self.held() != Some(self.finest))
    }

    /// `prefetches` asks for a little of it even while it is out of view.
    pub fn claim(&self, prefetches: bool) -> Claim {
        let can_load = self.user.is_some() && !self.has_failed;
        let needed = self.needed.filter(|_| can_load);
        let rest = (self.held().is_some() || (prefetches && can_load)).then_some(self.coarsest);
        Claim {
            size: self.size,
            finest: self.finest,
            needed,
            wanted: needed.map(|level| level.min(self.coarsest_exact())).or(rest),
            held: self.held(),
            last_needed: self.last_needed,
        }
    }

    /// Drops the levels that are finer than the goal, and gives whether there were any.
    pub fn set_goal(&mut self, gpu: &Gpu, goal: Option<u32>) -> bool {
        self.goal = goal;
        let (Some(level), Some(resident)) = (goal, &self.resident) else { return false };
        if level <= resident.level {
            return false;
        }
        self.resident = Some(Resident { level, view: without_levels(gpu, &resident.view, level - resident.level) });
        true
    }

    /// The goal, if that is finer than what the device holds and can be had.
    pub fn missing_level(&self) -> Option<u32> {
        let goal = self.goal?;
        let is_missing = self.level().is_none_or(|level| goal < level);
        (is_missing && self.user.is_some() && !self.has_failed).then_some(goal)
    }

    pub fn is_needed(&self) -> bool {
        self.needed.is_some()
    }

    pub fn is_loading(&self) -> bool {
        self.loading.is_some()
    }

    pub fn begin_loading(&mut self, level: u32) {
        self.loading = Some(level);
    }

    /// `None` if it could not be decoded.
    pub fn end_loading(&mut self, view: Option<wgpu::TextureView>) {
        match (self.loading.take(), view) {
            (Some(level), Some(view)) => self.resident = Some(Resident { level, view }),
            _ => self.has_failed = true,
        }
    }

    fn held(&self) -> Option<u32> {
        self.loading.or(self.level())
    }

    /// A sampler takes its level of detail from the first level's size, so only an exact halving leaves it the same.
    fn coarsest_exact(&self) -> u32 {
        let size = level_size(self.size, self.finest);
        self.finest + (size.x | size.y).trailing_zeros()
    }
}
