//! What serves llvmpipe alone: small-triangle culling on the CPU.
//!
//! A card discards the triangles that fall between its samples at no cost. llvmpipe sets up, stores and scans each one,
//! and in a dense scan they are nine in ten. Every test here errs toward keeping a triangle, so no pixel changes.

mod sample_depths;
mod sample_test;
mod small_triangles;

pub use small_triangles::{Candidate, SmallTriangles, pays_to_cull};
