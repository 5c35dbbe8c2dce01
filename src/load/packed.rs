//! Reading the model in an archive.

use std::fs::File;
use std::io;
use std::sync::Arc;

use super::archive::{Archive, Source, choose_model};
use super::finder::Finder;
use super::loaded::LoadedAsset;
use super::stream::Input;
use super::{LoadError, Progress, dispatch};

/// `file` is the regular file that `input` comes from, if there is one.
pub fn read_model(input: Input<'_>, file: Option<File>, progress: &Progress) -> Result<LoadedAsset, LoadError> {
    let root = input.path;
    let archive = Arc::new(open(input, file, progress).map_err(|error| LoadError::io(root, &error))?);
    let choice = choose_model(&archive)?;
    let path = &choice.path;
    let finder = Finder::in_archive(Arc::clone(&archive), path);

    progress.start_file(archive.stated_size(path));
    let outcome = archive.with_stream(path, |stream| {
        let input = Input::of_unpacked(stream, path, progress).map_err(|error| LoadError::io(path, &error))?;
        dispatch::read_model(input, finder)
    });
    // Which file passed the limit is down to chance, so the whole archive is refused.
    archive.check_size().map_err(|error| LoadError::io(root, &error))?;
    let mut read = outcome.map_err(|error| LoadError::io(path, &error))??;
    if let Some(warning) = choice.warning {
        read.warnings.insert(0, warning);
    }
    Ok(read)
}

fn open(input: Input<'_>, file: Option<File>, progress: &Progress) -> io::Result<Archive> {
    match file {
        Some(file) if !input.is_gzipped => Archive::open(Source::of_file(file)?, input.length, input.path),
        _ => {
            let source = Source::of_stream(input.stream)?;
            Archive::open(source, progress.bytes_read(), input.path)
        }
    }
}
