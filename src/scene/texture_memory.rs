//! How much memory textures may take, as shares of what this process can have.

use std::sync::LazyLock;

/// Overrides [`TextureMemory::on_device`], in MiB.
pub const BUDGET_VARIABLE: &str = "FRUSTA_TEXTURE_MEMORY";
const GIB: u64 = 1 << 30;
/// Where the system cannot be asked.
const ASSUMED_MEMORY: u64 = 8 * GIB;

pub static TEXTURE_MEMORY: LazyLock<TextureMemory> = LazyLock::new(TextureMemory::of_this_process);

/// In bytes.
pub struct TextureMemory {
    /// The user's own budget for mip levels.
    chosen: Option<u64>,
    /// The most for mip levels otherwise, since a device may share the machine's memory.
    most_on_device: u64,
    /// For images that are being decoded. One is always allowed, however large.
    pub decoding: u64,
    /// For decoded images that may be wanted again. The newest is always kept.
    pub decoded: u64,
    /// For the bytes of image files. Past it, they are read again when they are wanted.
    pub encoded: u64,
}

impl TextureMemory {
    /// For the mip levels that one renderer holds. A third of a card's memory is left for meshes and render targets.
    pub fn on_device(&self, card_memory: Option<u64>) -> u64 {
        self.chosen.unwrap_or(card_memory.map_or(u64::MAX, |bytes| bytes / 3 * 2).min(self.most_on_device))
    }

    fn of_this_process() -> Self {
        let memory = usable_memory().unwrap_or(ASSUMED_MEMORY);
        let chosen = std::env::var(BUDGET_VARIABLE).ok().and_then(|text| text.trim().parse::<u64>().ok());
        Self {
            chosen: chosen.map(|mebibytes| mebibytes.saturating_mul(1 << 20)),
            most_on_device: (memory / 8 * 3).min(4 * GIB),
            decoding: (memory / 5).min(GIB),
            decoded: (memory / 10).min(GIB),
            encoded: (memory / 10).min(GIB),
        }
    }
}

/// The machine's memory, or any lower limit on the process or its container.
#[cfg(unix)]
fn usable_memory() -> Option<u64> {
    // SAFETY: `sysconf` has no preconditions.
    let [pages, page_size] = [libc::_SC_PHYS_PAGES, libc::_SC_PAGESIZE].map(|name| unsafe { libc::sysconf(name) });
    let mut memory = u64::try_from(pages).ok()?.saturating_mul(u64::try_from(page_size).ok()?);
    for resource in [libc::RLIMIT_DATA, libc::RLIMIT_AS] {
        let mut limit = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
        // SAFETY: `limit` is a place for the answer.
        if unsafe { libc::getrlimit(resource, &raw mut limit) } == 0 {
            #[allow(clippy::unnecessary_cast, reason = "the type differs between systems")]
            let bytes = limit.rlim_cur as u64;
            memory = memory.min(bytes);
        }
    }
    let container = std::fs::read_to_string("/sys/fs/cgroup/memory.max").ok();
    Some(memory.min(container.and_then(|text| text.trim().parse().ok()).unwrap_or(u64::MAX)))
}

#[cfg(not(unix))]
fn usable_memory() -> Option<u64> {
    None
}
