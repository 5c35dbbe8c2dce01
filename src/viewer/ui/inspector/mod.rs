//! The pipeline inspector: the stage strip, the two views, and a tab of figures below.

mod clipping;
mod column;
mod depth;
mod fragments;
pub mod layout;
mod matrices;
mod observer;
mod paste_box;
mod plot;
mod probe;
mod raster;
mod shadow_map;
mod shadows;
mod strip;
mod trace;
