//! Warnings and hints: their kinds, and collecting them.

use std::fmt;
use std::path::{Path, PathBuf};

use super::error::located;
use super::names;
use crate::settings::{Cull, Settings, Shading};

/// How many different messages of one kind are listed before the rest are only counted.
const LISTED_PER_KIND: usize = 20;
const LONGEST_QUOTE: usize = 200;

/// Repeats of one kind are folded into one warning.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum WarningKind {
    // Syntax.
    TruncatedFile,
    UnknownStatement,
    FreeFormGeometry,
    TooFewNumbers,
    NotANumber,
    WrongCount,
    MissingProperty,
    TrailingText,
    DoubtfulThousands,
    NonFinitePosition,
    NonFiniteUv,
    NonFiniteNormal,
    MalformedFace,
    TooFewCorners,
    MalformedLineOrPoint,
    // Geometry.
    FaceIndex,
    SegmentIndex,
    PointIndex,
    UvIndex,
    NormalIndex,
    SelfCrossingFace,
    Stray,
    SplatsAsPoints,
    // Materials.
    MissingLibrary,
    MalformedLibrary,
    MaterialValue,
    UndefinedMaterial,
    RedefinedMaterial,
    InvisibleMaterial,
    MissingTexture,
    SubstitutedTexture,
    UnreadableTexture,
    TextureBudget,
    // glTF.
    MalformedGltf,
    MissingBuffer,
    UnsupportedExtension,
    // Archives.
    SeveralModels,
    // Scenes.
    UnreadableModel,
    NothingToHide,
    UnusedTexture,
    NoUvs,
    // Cameras.
    LensDistortion,
    /// The file is sound, or passed in an earlier release.
    Hint(Remedy),
}

/// The setting that a hint advises. Once it is given, the hint is not.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Remedy {
    None,
    Animation,
    ColourSpace,
    Cull,
    Fit,
    Shading,
}

impl Remedy {
    fn is_applied(self, settings: &Settings) -> bool {
        let picture = &settings.picture;
        match self {
            Self::None => false,
            Self::Animation => picture.animation.is_some(),
            Self::ColourSpace => picture.colour_space.is_some(),
            Self::Cull => picture.cull != Cull::None,
            Self::Fit => settings.camera.fit.is_some(),
            Self::Shading => picture.shading != Shading::default(),
        }
    }
}

impl WarningKind {
    /// Whether it shows damage, as opposed to something merely missing or unsupported.
    fn is_damage(self) -> bool {
        !matches!(
            self,
            Self::FreeFormGeometry
                | Self::NonFiniteUv
                | Self::NonFiniteNormal
                | Self::SelfCrossingFace
                | Self::Stray
                | Self::SplatsAsPoints
                | Self::MissingLibrary
                | Self::RedefinedMaterial
                | Self::InvisibleMaterial
                | Self::MissingTexture
                | Self::SubstitutedTexture
                | Self::TextureBudget
                | Self::UnusedTexture
                | Self::NoUvs
                | Self::UnsupportedExtension
                | Self::SeveralModels
                | Self::LensDistortion
                | Self::Hint(_)
        )
    }
}

/// Something in a file that could not be shown as written or, as a hint, that will not look as its maker meant.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Warning {
    /// The file at fault.
    pub file: PathBuf,
    /// Where it first happens, counted from 1; 0 for data that came from no text.
    pub line: usize,
    /// The cause, and what was done about it.
    pub message: String,
    /// How many times it happens.
    pub count: usize,
    kind: WarningKind,
}

impl Warning {
    pub(crate) fn new(kind: WarningKind, file: &Path, line: usize, message: String) -> Self {
        Self { file: file.to_owned(), line, message, count: 1, kind }
    }

    pub(crate) fn hint(remedy: Remedy, file: &Path, message: String) -> Self {
        Self::new(WarningKind::Hint(remedy), file, 0, message)
    }

    pub(crate) fn is_hint(&self) -> bool {
        matches!(self.kind, WarningKind::Hint(_))
    }

    /// Whether it is a hint whose advice these settings already follow.
    pub(crate) fn is_heeded_by(&self, settings: &Settings) -> bool {
        matches!(self.kind, WarningKind::Hint(remedy) if remedy.is_applied(settings))
    }

    /// The kind of damage that it shows, as opposed to something merely missing or unsupported.
    pub(crate) fn damage(&self) -> Option<WarningKind> {
        self.kind.is_damage().then_some(self.kind)
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let line = (self.line > 0).then_some(self.line);
        out.write_str(&located(&self.file, line, &self.message))
    }
}

/// Collects one model's warnings, folding repeats.
#[derive(Debug, Default)]
pub struct Warnings(Vec<Warning>);

impl Warnings {
    /// About the model's own file. Only the first of a kind is spelled out.
    pub fn add(&mut self, kind: WarningKind, line: usize, message: impl FnOnce() -> String) {
        self.add_many(kind, line, 1, message);
    }

    pub fn add_many(&mut self, kind: WarningKind, line: usize, count: usize, message: impl FnOnce() -> String) {
        match self.0.iter_mut().find(|warning| warning.kind == kind) {
            Some(first) => first.count += count,
            None => self.0.push(Warning { count, ..Warning::new(kind, Path::new(""), line, message()) }),
        }
    }

    /// For faults that each need a fix of their own, such as missing files.
    pub fn list(&mut self, kind: WarningKind, file: &Path, line: usize, message: String) {
        let same_kind = self.0.iter_mut().filter(|warning| warning.kind == kind);
        for (index, warning) in same_kind.enumerate() {
            if warning.message == message || index + 1 == LISTED_PER_KIND {
                warning.count += 1;
                return;
            }
        }
        self.0.push(Warning::new(kind, file, line, message));
    }

    /// Takes over the warnings of a later block of the file, whose lines were counted from its own start.
    pub fn append(&mut self, later: &mut Self, lines_before: usize) {
        for warning in later.0.drain(..) {
            self.add_many(warning.kind, warning.line + lines_before, warning.count, || warning.message);
        }
    }

    pub fn first_of(&self, kind: WarningKind) -> Option<&Warning> {
        self.0.iter().find(|warning| warning.kind == kind)
    }

    /// In order of file and line, the model's own first.
    pub fn finish(self, model: &Path) -> Vec<Warning> {
        let mut warnings = self.0;
        for warning in &mut warnings {
            if warning.file.as_os_str().is_empty() {
                warning.file = model.to_owned();
            }
            if warning.count > 1 {
                warning.message += &format!(" (the first of {} like it)", warning.count);
            }
        }
        warnings.sort_by_cached_key(|warning| (warning.file != model, warning.file.clone(), warning.line));
        warnings
    }
}

/// A short quotation from a file, for a message.
pub fn quote(bytes: &[u8]) -> String {
    if bytes.len() > LONGEST_QUOTE {
        format!("\"{}…\"", String::from_utf8_lossy(&bytes[..LONGEST_QUOTE]))
    } else {
        format!("\"{}\"", names::decode(bytes))
    }
}
