//! Which reader takes which format.

use super::detect::{self, Format};
use super::finder::Finder;
use super::loaded::LoadedModel;
use super::stream::Input;
use super::{LoadError, obj};

/// `finder` supplies the files that the model names.
pub fn read_model(input: Input<'_>, finder: Finder) -> Result<LoadedModel, LoadError> {
    let format = detect::detect(&input.head, input.length);
    match format.map_err(|refusal| LoadError::new(input.path, None, refusal))? {
        Format::Obj => obj::read(input, finder),
    }
}
