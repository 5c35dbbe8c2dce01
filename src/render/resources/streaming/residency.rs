//! Bringing what the device holds of each texture into line with what pictures need and the budget allows.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use super::budget::share_out;
use super::demands::StreamedAsset;
use super::streamed::StreamedTexture;
use super::workers::{Finished, Job, Ticket, Workers};
use crate::load::{Warning, WarningKind};
use crate::render::gpu::{Gpu, RenderError};
use crate::render::resources::texel_format::AlphaUse;
use crate::render::resources::upload::Upload;
use crate::scene::{BUDGET_VARIABLE, PlacedAsset, World};

/// How many times levels have arrived.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Arrivals {
    pub all: u64,
    /// Of textures that shape shadows.
    pub with_alpha: u64,
}

pub struct Residency {
    gpu: Gpu,
    pub budget: u64,
    /// By the asset's address.
    assets: BTreeMap<usize, StreamedAsset>,
    workers: Workers,
    upload: Option<(Ticket, Upload)>,
    pub arrivals: Arrivals,
    pub warnings: Vec<Warning>,
}

impl Residency {
    pub fn new(gpu: &Gpu, budget: u64) -> Self {
        Self {
            gpu: gpu.clone(),
            budget,
            assets: BTreeMap::new(),
            workers: Workers::new(),
            upload: None,
            arrivals: Arrivals::default(),
            warnings: Vec::new(),
        }
    }

    pub fn asset(&mut self, world: &World, placed: &PlacedAsset) -> &mut StreamedAsset {
        self.assets.entry(Arc::as_ptr(&placed.asset).addr()).or_insert_with(|| StreamedAsset::new(world, placed))
    }

    pub fn textures(&self) -> impl Iterator<Item = &StreamedTexture> {
        self.assets.values().flat_map(|asset| &asset.textures)
    }

    pub fn free_unused(&mut self) {
        self.assets.retain(|_, asset| asset.source.strong_count() > 0);
    }

    pub fn begin_picture(&mut self) {
        for texture in self.assets.values_mut().flat_map(|asset| &mut asset.textures) {
            texture.begin_picture();
        }
    }

    /// Sets each texture's goal, and drops the levels that must make room.
    pub fn plan(&mut self, prefetches: bool) -> Result<(), RenderError> {
        let claims: Vec<_> = self.textures().map(|texture| texture.claim(prefetches)).collect();
        let goals = share_out(&claims, self.budget);
        let mut decisions = claims.iter().zip(goals);
        let mut has_dropped = false;
        for asset in self.assets.values_mut() {
            let mut is_lowered = false;
            for (index, (claim, goal)) in (0..asset.textures.len()).zip(&mut decisions) {
                is_lowered |= claim.needed.is_some() && goal > claim.needed;
                if asset.textures[index].set_goal(&self.gpu, goal) {
                    asset.rebind(&self.gpu, index);
                    has_dropped = true;
                }
            }
            if is_lowered {
                let message = format!(
                    "textures are shown with less detail than this view could use, to fit in {} MiB; \
                     set {BUDGET_VARIABLE} to allow more",
                    self.budget >> 20
                );
                warn(&mut self.warnings, WarningKind::TextureBudget, &asset.file, message);
            }
        }
        // Their memory is only freed once the copies have been made. A window, which prefetches, loads nothing before then.
        if has_dropped && !prefetches { self.gpu.finish() } else { Ok(()) }
    }

    pub fn is_busy(&self) -> bool {
        self.textures().any(|texture| texture.is_loading() || texture.missing_level().is_some())
    }

    pub fn is_uploading(&self) -> bool {
        self.upload.is_some()
    }

    /// Returns when every goal is met.
    pub fn complete(&mut self) -> Result<(), RenderError> {
        while self.textures().any(|texture| texture.missing_level().is_some()) {
            self.start_jobs();
            if self.upload.is_none() {
                // With nothing running, what is missing belongs to an asset that has gone.
                let Some(finished) = self.workers.take_finished(true) else { break };
                self.begin_upload(finished);
                self.start_jobs();
            }
            self.continue_upload(usize::MAX)?;
        }
        Ok(())
    }

    /// Does what can be done without waiting, and uploads about `allowance` bytes at most.
    pub fn advance(&mut self, mut allowance: usize) -> Result<(), RenderError> {
        while allowance > 0 {
            if self.upload.is_none() {
                let Some(finished) = self.workers.take_finished(false) else { break };
                self.begin_upload(finished);
            }
            allowance = allowance.saturating_sub(self.continue_upload(allowance)?);
        }
        self.start_jobs();
        Ok(())
    }

    /// What is in view goes first.
    fn start_jobs(&mut self) {
        for is_needed in [true, false] {
            for streamed in self.assets.values_mut() {
                let Some(asset) = streamed.source.upgrade() else { continue };
                let overrides = streamed.overrides();
                for (index, texture) in streamed.textures.iter_mut().enumerate() {
                    let (Some(level), Some(user)) = (texture.missing_level(), texture.user) else { continue };
                    if texture.is_loading() || texture.is_needed() != is_needed {
                        continue;
                    }
                    let job =
                        Job { asset: Arc::clone(&asset), overrides: overrides.clone(), texture: index, user, level };
                    if !self.workers.try_to_start(job) {
                        return;
                    }
                    texture.begin_loading(level);
                }
            }
        }
    }

    fn begin_upload(&mut self, Finished { ticket, chain }: Finished) {
        let Some(asset) = self.assets.get_mut(&ticket.asset.as_ptr().addr()) else {
            self.workers.give_back(ticket);
            return;
        };
        let texture = &mut asset.textures[ticket.texture];
        match chain {
            Ok(chain) => self.upload = Some((ticket, Upload::new(&self.gpu, chain, texture.key.format))),
            Err(message) => {
                texture.end_loading(None);
                warn(&mut self.warnings, WarningKind::UnreadableTexture, &asset.file, message);
                self.workers.give_back(ticket);
            }
        }
    }

    /// Gives the bytes that it wrote.
    fn continue_upload(&mut self, allowance: usize) -> Result<usize, RenderError> {
        let Some((ticket, mut upload)) = self.upload.take() else { return Ok(0) };
        self.gpu.note_preparation();
        let written = upload.advance(&self.gpu, allowance);
        if !upload.is_done() {
            self.upload = Some((ticket, upload));
            return written;
        }
        if let Some(asset) = self.assets.get_mut(&ticket.asset.as_ptr().addr()) {
            let texture = &mut asset.textures[ticket.texture];
            texture.end_loading(Some(upload.view()));
            self.arrivals.all += 1;
            self.arrivals.with_alpha += u64::from(texture.key.format.alpha != AlphaUse::Ignored);
            asset.rebind(&self.gpu, ticket.texture);
        }
        self.workers.give_back(ticket);
        written
    }
}

fn warn(warnings: &mut Vec<Warning>, kind: WarningKind, file: &Path, message: String) {
    let warning = Warning::new(kind, file, 0, message);
    if !warnings.contains(&warning) {
        log::warn!("{warning}");
        warnings.push(warning);
    }
}
