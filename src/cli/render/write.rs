//! The thread of a batch that encodes pictures, and keeps a task's files only if all of them could be made.

use std::path::Path;
use std::sync::mpsc::Receiver;

use indicatif::ProgressBar;

use super::arrays::Array;
use super::inputs::InputFiles;
use crate::cli::outcome::Failure;
use crate::output::{self, Format, Image, PendingFile, WriteError};

pub enum WriteRequest<'a> {
    Picture(&'a Path, Format, Image),
    Array(&'a Path, Array),
    Encoded(PendingFile),
    /// A frame of the task in hand could not be read back.
    Lost(Failure),
    /// Ends a task, and says whether it was drawn.
    EndTask(Result<(), Failure>),
}

pub struct BatchWriter<'a> {
    has_several_tasks: bool,
    bar: &'a ProgressBar,
    /// The files of the task in hand.
    pending: Vec<Result<PendingFile, Failure>>,
    /// Those that would replace a file. They wait until it is known that no later model uses it as a texture.
    replacements: Vec<PendingFile>,
    failures: usize,
}

impl<'a> BatchWriter<'a> {
    pub fn new(has_several_tasks: bool, bar: &'a ProgressBar) -> Self {
        Self { has_several_tasks, bar, pending: Vec::new(), replacements: Vec::new(), failures: 0 }
    }

    pub fn serve(&mut self, requests: Receiver<WriteRequest<'_>>) {
        for request in requests {
            match request {
                WriteRequest::Picture(path, format, image) => {
                    self.hold(output::write_image(path, format, image.size(), image.rgba()))
                }
                WriteRequest::Array(path, array) => self.hold(array.write(path)),
                WriteRequest::Encoded(file) => self.hold(Ok(file)),
                WriteRequest::Lost(failure) => self.pending.push(Err(failure)),
                WriteRequest::EndTask(drawn) => {
                    if let Err(failure) = self.end_task(drawn) {
                        self.report(failure);
                    }
                }
            }
        }
    }

    /// Replaces the files that no model has read, and gives the number of failures.
    pub fn finish(mut self, inputs: &InputFiles) -> usize {
        for file in std::mem::take(&mut self.replacements) {
            if let Err(failure) = inputs.check_output(file.destination()) {
                self.report(failure);
            } else if let Err(error) = file.commit() {
                self.report(error.into());
            }
        }
        self.failures
    }

    /// The file is closed while it waits, since a turntable may have more frames than a process has descriptors.
    fn hold(&mut self, file: Result<PendingFile, WriteError>) {
        let closed = file.and_then(|mut file| {
            file.close()?;
            Ok(file)
        });
        self.pending.push(closed.map_err(Failure::from));
    }

    fn end_task(&mut self, drawn: Result<(), Failure>) -> Result<(), Failure> {
        let files: Result<Vec<PendingFile>, Failure> = self.pending.drain(..).collect();
        drawn?;
        for file in files? {
            if self.has_several_tasks && file.destination().is_file() {
                self.replacements.push(file);
            } else {
                file.commit()?;
            }
        }
        Ok(())
    }

    fn report(&mut self, failure: Failure) {
        self.bar.suspend(|| failure.report());
        self.failures += 1;
    }
}
