//! How textures, alpha and colours are read. A material states these, and a picture may overrule it.

use crate::choice::choices;

choices! {
    /// How a texture is read between its texels.
    #[derive(Default)]
    Filter {
        /// Blends the nearest texels.
        #[default]
        Linear = "linear",
        /// Keeps each texel a sharp square, as pixel art wants.
        Nearest = "nearest",
    }
}

choices! {
    /// How a surface's alpha is used.
    #[derive(PartialOrd, Ord)]
    AlphaMode {
        /// Not at all.
        Opaque = "opaque",
        /// Each texel is there or not.
        Cutout = "cutout",
        /// As the share of the light behind that the surface stops.
        Blend = "blend",
    }
}

choices! {
    /// What the numbers of a colour mean.
    ColourSpace {
        /// Encoded for a display.
        Srgb = "srgb",
        /// In proportion to light.
        Linear = "linear",
    }
}
