//! Fetching and decoding a file's images, each once.

use std::collections::{BTreeSet, HashMap};
use std::path::PathBuf;
use std::sync::Arc;

use gltf::json::{Image, Root};
use rayon::prelude::*;

use super::sources::{ImageSources, SourceError};
use crate::load::images;
use crate::scene::{Texture, TextureStatus};

/// How many bytes of undecoded images are held at a time, give or take one image.
const BATCH_BYTES: usize = 256 << 20;

/// Images with the same origin are one.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Origin<'a> {
    View(usize),
    Uri(&'a str),
    Nowhere,
}

impl<'a> Origin<'a> {
    fn of(image: &'a Image) -> Self {
        if let Some(view) = image.buffer_view {
            return Self::View(view.value());
        }
        image.uri.as_deref().map_or(Self::Nowhere, Self::Uri)
    }

    fn fetch(self, sources: &mut impl ImageSources) -> Fetched {
        let read = match self {
            Self::View(view) => sources.view_bytes(view).map(|bytes| (bytes, None)).map_err(SourceError::Unreadable),
            Self::Uri(uri) => sources.uri_bytes(uri),
            Self::Nowhere => Err(SourceError::Unreadable("it has neither a uri nor a bufferView".to_owned())),
        };
        match read {
            Ok((bytes, path)) => Fetched { bytes: Ok(bytes), path },
            Err(error) => Fetched { bytes: Err(error), path: None },
        }
    }
}

struct Fetched {
    bytes: Result<Vec<u8>, SourceError>,
    path: Option<PathBuf>,
}

impl Fetched {
    fn decode(self) -> LoadedImage {
        let open = |bytes| images::open(bytes, self.path.as_deref(), images::decode).map_err(SourceError::Unreadable);
        LoadedImage { texture: self.bytes.and_then(open).map(Arc::new), path: self.path }
    }
}

pub struct LoadedImage {
    pub texture: Result<Arc<Texture>, SourceError>,
    pub path: Option<PathBuf>,
}

impl LoadedImage {
    pub fn status(&self) -> TextureStatus {
        match &self.texture {
            Ok(texture) => TextureStatus::Found { size: texture.size() },
            Err(SourceError::Missing) => TextureStatus::Missing,
            Err(SourceError::Unreadable(reason)) => TextureStatus::Unreadable { reason: reason.clone() },
        }
    }
}

/// Every image index that it is given must exist.
pub struct ImageStore<'a> {
    root: &'a Root,
    loaded: HashMap<Origin<'a>, LoadedImage>,
}

impl<'a> ImageStore<'a> {
    /// Loads the first image of each list that can be had.
    pub fn load(root: &'a Root, choices: &[&[usize]], sources: &mut impl ImageSources) -> Self {
        let mut store = Self { root, loaded: HashMap::new() };
        loop {
            let best = choices.iter().map(|images| store.best_of(images));
            let untried = best.filter(|&image| store.get(image).is_none());
            let origins: BTreeSet<Origin<'a>> = untried.map(|image| Origin::of(&root.images[image])).collect();
            if origins.is_empty() {
                return store;
            }
            store.load_all(origins, sources);
        }
    }

    fn load_all(&mut self, mut origins: BTreeSet<Origin<'a>>, sources: &mut impl ImageSources) {
        while !origins.is_empty() {
            let mut batch = Vec::new();
            let mut held = 0;
            while held < BATCH_BYTES
                && let Some(origin) = origins.pop_first()
            {
                let fetched = origin.fetch(sources);
                held += fetched.bytes.as_ref().map_or(0, Vec::len);
                batch.push((origin, fetched));
            }
            self.loaded.par_extend(batch.into_par_iter().map(|(origin, fetched)| (origin, fetched.decode())));
        }
    }

    /// `None` for an image that was not looked for.
    pub fn get(&self, image: usize) -> Option<&LoadedImage> {
        self.loaded.get(&Origin::of(&self.root.images[image]))
    }

    /// The first that is not known to fail, or else the very first.
    pub fn best_of(&self, images: &[usize]) -> usize {
        let may_serve = |&image: &usize| self.get(image).is_none_or(|loaded| loaded.texture.is_ok());
        images.iter().copied().find(may_serve).unwrap_or(images[0])
    }

    /// Its URI, unless that holds the image itself.
    pub fn name(&self, index: usize) -> String {
        let image = &self.root.images[index];
        let is_data = |uri: &str| uri.get(..5).is_some_and(|scheme| scheme.eq_ignore_ascii_case("data:"));
        match Origin::of(image) {
            Origin::Uri(uri) if !is_data(uri) => uri.to_owned(),
            _ => image.name.clone().filter(|name| !name.is_empty()).unwrap_or_else(|| format!("image {index}")),
        }
    }
}
