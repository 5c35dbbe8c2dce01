//! The conventions for depth in clip space.

use crate::choice::choices;

choices! {
    /// Where clip space puts the near and far planes.
    #[derive(Default)]
    DepthRange {
        /// Near at -1, far at 1.
        OpenGl = "opengl",
        /// Near at 0, far at 1.
        #[default]
        WebGpu = "webgpu",
        /// Near at 1, far at 0.
        Reversed = "reversed",
    }
}

impl DepthRange {
    /// NDC depth at the near plane and at the far plane.
    pub(crate) fn ends(self) -> (f64, f64) {
        match self {
            Self::OpenGl => (-1.0, 1.0),
            Self::WebGpu => (0.0, 1.0),
            Self::Reversed => (1.0, 0.0),
        }
    }
}
