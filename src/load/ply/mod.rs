//! The PLY reader.
//!
//! `header` lists the elements. `binary` or `text` reads each one a `Batch` of rows at a time, with a column for each
//! property that is wanted; `vertices`, `splats` and `primitives` take what they know from those. `read` joins the steps.

mod batch;
mod binary;
mod body;
mod colours;
mod header;
mod materials;
mod primitives;
mod read;
mod recount;
mod scalar;
mod splats;
mod text;
mod vertices;

pub use read::read;
