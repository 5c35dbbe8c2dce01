//! Which reader takes which format.

use super::detect::{self, Format};
use super::finder::Finder;
use super::loaded::LoadedModel;
use super::strays::warn_of_strays;
use super::stream::Input;
use super::{LoadError, obj};

/// `finder` supplies the files that the model names.
pub fn read_model(input: Input<'_>, finder: Finder) -> Result<LoadedModel, LoadError> {
    let path = input.path;
    let mut loaded = read_format(input, finder)?;
    warn_of_strays(&mut loaded, path);
    Ok(loaded)
}

fn read_format(input: Input<'_>, finder: Finder) -> Result<LoadedModel, LoadError> {
    let format = detect::detect(&input.head, input.length);
    match format.map_err(|refusal| LoadError::new(input.path, None, refusal))? {
        Format::Obj => obj::read(input, finder),
    }
}
