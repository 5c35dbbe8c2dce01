//! How the channels of an image are meant.

/// What a material does with an image's alpha.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum AlphaUse {
    /// It hides nothing, so every texel keeps its colour. The mipmaps do not keep it.
    Ignored,
    Blend,
    /// Texels below the cutoff are holes.
    Cutout(u8),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TexelFormat {
    pub srgb: bool,
    pub alpha: AlphaUse,
}
