//! An image of a material. A large one is held as the means to decode it.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use glam::UVec2;

use super::pixel_cache::CacheSlot;
use super::pixels::Pixels;

/// An image with no more texels is held decoded, and uploaded whole.
const MOST_SMALL_TEXELS: u64 = 512 * 512;
const THUMBNAIL_SIDE: u32 = 192;

/// An error is a whole sentence, which names the image.
type Decode = dyn Fn() -> Result<Pixels, String> + Send + Sync;

pub struct Texture {
    size: UVec2,
    lacks_alpha: bool,
    source: Source,
}

enum Source {
    Decoded(Arc<Pixels>),
    Encoded(Decoder),
}

struct Decoder {
    decode: Box<Decode>,
    cached: CacheSlot,
    thumbnail: OnceLock<Pixels>,
    /// Locked while decoding, so that two threads do not both do it.
    failure: Mutex<Option<String>>,
}

// The cache and the failure are whole at every step, and a `Scene` has always been safe to unwind past.
impl std::panic::UnwindSafe for Decoder {}
impl std::panic::RefUnwindSafe for Decoder {}

impl Texture {
    /// Held as it is, whatever its size.
    pub fn new(pixels: Pixels) -> Self {
        let lacks_alpha = matches!(pixels, Pixels::Rgb(_));
        Self { size: pixels.size(), lacks_alpha, source: Source::Decoded(Arc::new(pixels)) }
    }

    /// An image that has been decoded once, and that `decode` gives again.
    pub fn decoded(pixels: Pixels, decode: impl Fn() -> Result<Pixels, String> + Send + Sync + 'static) -> Self {
        if is_small(pixels.size()) {
            return Self::new(pixels);
        }
        let decoder = Decoder::new(Box::new(decode));
        let pixels = Arc::new(pixels);
        decoder.thumbnail.get_or_init(|| thumbnail_of(&pixels));
        decoder.cached.fill(&pixels);
        Self { size: pixels.size(), lacks_alpha: matches!(*pixels, Pixels::Rgb(_)), source: Source::Encoded(decoder) }
    }

    /// An image without alpha, which is not decoded until its pixels are asked for.
    pub fn deferred(size: UVec2, decode: impl Fn() -> Result<Pixels, String> + Send + Sync + 'static) -> Self {
        Self { size, lacks_alpha: true, source: Source::Encoded(Decoder::new(Box::new(decode))) }
    }

    pub fn size(&self) -> UVec2 {
        self.size
    }

    pub fn is_small(&self) -> bool {
        is_small(self.size)
    }

    /// Whether it is known to be opaque without a look at its pixels.
    pub fn lacks_alpha(&self) -> bool {
        self.lacks_alpha
    }

    /// Decodes it if need be, and keeps the result for a while. Only a file that changed, or whose damage its
    /// checksums hid, can fail here.
    pub fn pixels(&self) -> Result<Arc<Pixels>, String> {
        self.fetch(true)
    }

    /// The same, for a caller that will not soon ask again.
    pub fn pixels_once(&self) -> Result<Arc<Pixels>, String> {
        self.fetch(false)
    }

    /// Frees the pixels, if they can be decoded again.
    pub fn release(&self) {
        if let Source::Encoded(decoder) = &self.source {
            decoder.cached.clear();
        }
    }

    /// A small likeness, once decoding has been tried. This never waits.
    pub fn thumbnail(&self) -> Option<&Pixels> {
        match &self.source {
            Source::Decoded(pixels) => Some(pixels),
            Source::Encoded(decoder) => decoder.thumbnail.get(),
        }
    }

    /// Decodes it, unless another thread is doing so or has done.
    pub fn make_thumbnail(&self) {
        let Source::Encoded(decoder) = &self.source else { return };
        drop(decoder.failure.lock());
        if decoder.thumbnail.get().is_none() {
            // A failure leaves a blank thumbnail, and is told by whoever draws the texture.
            let _ = decoder.fetch(true);
        }
    }

    fn fetch(&self, keep: bool) -> Result<Arc<Pixels>, String> {
        match &self.source {
            Source::Decoded(pixels) => Ok(Arc::clone(pixels)),
            Source::Encoded(decoder) => decoder.fetch(keep),
        }
    }
}

impl std::fmt::Debug for Texture {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_tuple("Texture").field(&self.size).finish()
    }
}

impl Decoder {
    fn new(decode: Box<Decode>) -> Self {
        Self { decode, cached: CacheSlot::new(), thumbnail: OnceLock::new(), failure: Mutex::default() }
    }

    fn fetch(&self, keep: bool) -> Result<Arc<Pixels>, String> {
        let mut failure = self.failure.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(pixels) = self.cached.get() {
            return Ok(pixels);
        }
        if let Some(message) = &*failure {
            return Err(message.clone());
        }
        let pixels = match (self.decode)() {
            Ok(pixels) => Arc::new(pixels),
            Err(message) => {
                self.thumbnail.get_or_init(|| Pixels::from_fn(UVec2::ONE, |_, _| [u8::MAX; 4]));
                return Err(failure.insert(message).clone());
            }
        };
        self.thumbnail.get_or_init(|| thumbnail_of(&pixels));
        if keep {
            self.cached.fill(&pixels);
        }
        Ok(pixels)
    }
}

pub fn is_small(size: UVec2) -> bool {
    size.as_u64vec2().element_product() <= MOST_SMALL_TEXELS
}

fn thumbnail_of(pixels: &Pixels) -> Pixels {
    let full = pixels.size().as_u64vec2();
    let size = pixels.size().min(UVec2::splat(THUMBNAIL_SIDE));
    Pixels::from_fn(size, |x, y| {
        let texel = ((UVec2::new(x, y) * 2 + 1).as_u64vec2() * full / (size * 2).as_u64vec2()).as_uvec2();
        pixels.texel(texel.x, texel.y)
    })
}
