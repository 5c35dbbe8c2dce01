//! The STL reader. `signature` tells its two forms apart, `binary` and `text` collect `Facets`, and `read` builds them.

mod binary;
mod block;
mod colours;
mod facets;
mod read;
mod record;
mod signature;
mod text;
mod welder;

pub use read::read;
pub use signature::{Encoding, has_exact_length, recognise};
