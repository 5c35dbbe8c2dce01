//! Decoding images and making their mip levels on other threads, as many at once as there is room for.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Arc, LazyLock, Mutex, PoisonError, Weak};

use super::streamed::User;
use crate::render::resources::mipmaps::MipChain;
use crate::render::resources::texture_use::{MapImages, TextureFaces};
use crate::scene::{Asset, MaterialOverrides, TEXTURE_MEMORY};

/// Jobs that together take less than this are soon done, so there may be more of them than cores.
const QUICK_JOBS_BYTES: u64 = 128 << 20;
/// An image with its smaller levels, and the same with a copy of the image.
const BYTES_PER_TEXEL: u64 = 5;
const BYTES_PER_COPIED_TEXEL: u64 = 8;

/// Apart from rayon's own, where the frames of a window would have to queue behind this work.
static POOL: LazyLock<Option<rayon::ThreadPool>> = LazyLock::new(|| rayon::ThreadPoolBuilder::new().build().ok());

pub struct Job {
    pub asset: Arc<Asset>,
    pub overrides: MaterialOverrides,
    /// Among the asset's streamed textures.
    pub texture: usize,
    pub user: User,
    pub level: u32,
}

impl Job {
    fn bytes(&self) -> u64 {
        let material = self.overrides.apply(&self.asset, self.user.material, self.user.has_uvs);
        let Some(map) = material.map(self.user.slot) else { return 0 };
        let is_copied = self.level == 0 || !map.texture.lacks_alpha();
        let texels = map.texture.size().as_u64vec2().element_product();
        texels * if is_copied { BYTES_PER_COPIED_TEXEL } else { BYTES_PER_TEXEL }
    }

    fn run(&self) -> Result<MipChain, String> {
        let material = self.overrides.apply(&self.asset, self.user.material, self.user.has_uvs);
        let map = material.map(self.user.slot).ok_or("a material has lost its texture")?;
        let images = MapImages::decode(&material, self.user.slot, map)?;
        let reduce =
            || TextureFaces::of_texture(&self.asset, &self.overrides, &map.texture).mip_chain(images, map, self.level);
        Ok(match &*POOL {
            Some(pool) => pool.install(reduce),
            None => reduce(),
        })
    }
}

/// Says whose levels these are, and holds their room until it is given back.
pub struct Ticket {
    pub asset: Weak<Asset>,
    pub texture: usize,
    bytes: u64,
}

pub struct Finished {
    pub ticket: Ticket,
    pub chain: Result<MipChain, String>,
}

pub struct Workers {
    sender: Sender<Finished>,
    /// The lock only keeps a `Renderer` `Sync`.
    receiver: Mutex<Receiver<Finished>>,
    running: usize,
    bytes_in_use: u64,
}

impl Workers {
    pub fn new() -> Self {
        let (sender, receiver) = channel();
        Self { sender, receiver: Mutex::new(receiver), running: 0, bytes_in_use: 0 }
    }

    /// Gives false if there is no room for it yet.
    pub fn try_to_start(&mut self, job: Job) -> bool {
        let bytes = job.bytes();
        let total = self.bytes_in_use + bytes;
        let has_a_core = self.running < rayon::current_num_threads() || total < QUICK_JOBS_BYTES;
        if self.bytes_in_use > 0 && (total > TEXTURE_MEMORY.decoding || !has_a_core) {
            return false;
        }
        self.running += 1;
        self.bytes_in_use = total;
        let ticket = |job: &Job| Ticket { asset: Arc::downgrade(&job.asset), texture: job.texture, bytes };
        let spare_ticket = ticket(&job);
        let ticket = ticket(&job);
        let sender = self.sender.clone();
        let work = move || {
            let outcome = catch_unwind(AssertUnwindSafe(|| job.run()));
            let chain = outcome.unwrap_or_else(|_| Err("the decoder of a texture failed".to_owned()));
            drop(job);
            // Nobody is waiting if the renderer has gone.
            let _ = sender.send(Finished { ticket, chain });
        };
        if let Err(error) = std::thread::Builder::new().name("texture".to_owned()).spawn(work) {
            let chain = Err(format!("no thread could be started to decode a texture: {error}"));
            let _ = self.sender.send(Finished { ticket: spare_ticket, chain });
        }
        true
    }

    /// `None` if no job is running, or none has finished and `waits` is not set.
    pub fn take_finished(&mut self, waits: bool) -> Option<Finished> {
        let receiver = self.receiver.get_mut().unwrap_or_else(PoisonError::into_inner);
        let finished = if waits && self.running > 0 { receiver.recv().ok() } else { receiver.try_recv().ok() }?;
        self.running -= 1;
        Some(finished)
    }

    pub fn give_back(&mut self, ticket: Ticket) {
        self.bytes_in_use -= ticket.bytes;
    }
}
