//! Running render jobs. One thread reads the next model and one encodes the last picture, while the device draws.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver, SyncSender};

use indicatif::{ProgressBar, ProgressStyle};

use super::outcome::{self, Failure};
use super::plan::Job;
use super::render::Args;
use crate::load::{Loaded, folder_of};
use crate::output::{self, DepthMap, Image, PendingFile, WriteError, identity};
use crate::render::{RenderError, Renderer};

enum Parcel<'a> {
    Picture(&'a Path, Image),
    Depth(&'a Path, DepthMap),
    Encoded(PendingFile),
    /// Ends a job. Its files are kept only if all of them could be made.
    End(Result<(), Failure>),
}

pub fn run(jobs: &[Job], args: &Args, makes_folders: bool) -> Result<(), Failure> {
    if jobs.is_empty() {
        return Ok(());
    }
    let total = jobs.len() as u64 * args.frame_count();
    let bar = if total > 1 { ProgressBar::new(total) } else { ProgressBar::hidden() };
    bar.set_style(
        ProgressStyle::with_template("{bar:40} {pos}/{len} pictures, {eta} left").unwrap_or_else(|_| bar.style()),
    );
    let (loads, loaded) = mpsc::sync_channel(0);
    let (parcels, delivered) = mpsc::sync_channel(2);
    let mut read = HashSet::new();
    let (drawn, written) = std::thread::scope(|scope| {
        scope.spawn(move || jobs.iter().try_for_each(|job| loads.send(args.flags.open_to_draw(&job.inputs)).ok()));
        let writer = scope.spawn(|| write_all(delivered, jobs.len() > 1, &bar));
        let mut painter = Painter { args, parcels, bar: &bar, read: &mut read, makes_folders, renderer: None };
        let drawn = painter.draw_all(jobs, loaded);
        // Freeing everything on the device takes time, and the process is about to end.
        std::mem::forget(painter.renderer.take());
        drop(painter);
        (drawn, writer.join())
    });
    bar.finish_and_clear();
    let (replacements, mut failures) = written.unwrap_or_else(|panic| std::panic::resume_unwind(panic));
    for draft in replacements {
        let committed = protect(draft.destination(), &read).and_then(|()| Ok(draft.commit()?));
        failures += committed.map_err(Failure::report).map_or(1, |()| 0);
    }
    match (drawn?, failures, jobs.len()) {
        ((), 0, _) => Ok(()),
        ((), _, 1) => Err(Failure::Told),
        ((), _, count) => Err(Failure::Fault(format!("{failures} of {count} inputs failed"))),
    }
}

fn protect(output: &Path, read: &HashSet<PathBuf>) -> Result<(), Failure> {
    match output.is_file() && read.contains(&identity(output)) {
        true => Err(Failure::Usage(format!("{} is read by a model, and is never written over", output.display()))),
        false => Ok(()),
    }
}

/// Gives the number of failed jobs, and the drafts that would replace a file. In a batch, those must wait until it is
/// known that no later model uses that file as a texture.
fn write_all(parcels: Receiver<Parcel<'_>>, is_batch: bool, bar: &ProgressBar) -> (Vec<PendingFile>, usize) {
    let (mut drafts, mut replacements, mut failures) = (Vec::<Result<PendingFile, WriteError>>::new(), Vec::new(), 0);
    for parcel in parcels {
        let draft = match parcel {
            Parcel::Picture(path, image) => image.encode_to(path),
            Parcel::Depth(path, map) => output::write_depth(path, map.size(), map.distances()),
            Parcel::Encoded(draft) => Ok(draft),
            Parcel::End(outcome) => {
                let made =
                    outcome.and(drafts.drain(..).collect::<Result<Vec<PendingFile>, _>>().map_err(Failure::from));
                let committed = made.and_then(|made| {
                    let (waiting, ready): (Vec<_>, _) =
                        made.into_iter().partition(|draft| is_batch && draft.destination().is_file());
                    replacements.extend(waiting);
                    Ok(ready.into_iter().try_for_each(PendingFile::commit)?)
                });
                failures += committed.map_err(|failure| bar.suspend(|| failure.report())).map_or(1, |()| 0);
                continue;
            }
        };
        drafts.push(draft.and_then(|mut draft| draft.close().map(|()| draft)));
    }
    (replacements, failures)
}

struct Painter<'a, 'b> {
    args: &'a Args,
    parcels: SyncSender<Parcel<'a>>,
    bar: &'a ProgressBar,
    read: &'b mut HashSet<PathBuf>,
    makes_folders: bool,
    renderer: Option<Renderer>,
}

impl<'a> Painter<'a, '_> {
    fn draw_all(&mut self, jobs: &'a [Job], loaded: Receiver<Result<Loaded, Failure>>) -> Result<(), Failure> {
        // The device opens while the first model is read.
        self.renderer = Renderer::new().ok();
        for (done, (job, loaded)) in (1..).zip(jobs.iter().zip(loaded)) {
            let outcome = loaded.and_then(|loaded| {
                self.read.extend(loaded.scene.files().into_iter().map(identity));
                self.bar.suspend(|| outcome::warn(&loaded.warnings, self.args.flags.strict))?;
                self.draw(job, &loaded)
            });
            match outcome {
                Err(failure) if self.renderer.is_none() && matches!(failure, Failure::Device(_)) => {
                    return Err(failure);
                }
                Err(failure @ Failure::Usage(_)) if jobs.len() == 1 => return Err(failure),
                Err(Failure::Usage(problem) | Failure::Device(problem)) if !job.inputs.is_empty() => {
                    let named = Failure::Fault(format!("{}: {problem}", job.inputs[0].display()));
                    drop(self.parcels.send(Parcel::End(Err(named))));
                }
                outcome => drop(self.parcels.send(Parcel::End(outcome))),
            }
            self.bar.set_position(done * self.args.frame_count());
        }
        Ok(())
    }

    /// Runs `work`, and once more on a new device if this one is lost.
    fn on_device<T>(&mut self, work: impl Fn(&mut Renderer) -> Result<T, RenderError>) -> Result<T, Failure> {
        match self.renderer.as_mut().map(&work) {
            None | Some(Err(RenderError::DeviceLost)) => {
                self.renderer = None;
                Ok(work(self.renderer.insert(Renderer::new()?))?)
            }
            Some(outcome) => Ok(outcome?),
        }
    }

    fn draw(&mut self, job: &'a Job, loaded: &Loaded) -> Result<(), Failure> {
        let (args, settings, world) = (self.args, &loaded.settings, loaded.scene.world(&loaded.settings.transform));
        let rigs = args.rigs(&world, settings)?;
        for output in job.outputs() {
            protect(output, self.read)?;
            if self.makes_folders {
                std::fs::create_dir_all(folder_of(output)).map_err(|cause| WriteError::new(output, cause))?;
            }
        }
        let picture = |painter: &mut Self, rig| {
            painter.on_device(|renderer| args.draw(renderer, &world, rig, settings)).inspect(|_| painter.bar.inc(1))
        };
        if let ([path], 2..) = (&job.pictures[..], rigs.len()) {
            let frames = rigs.iter().map(|rig| picture(self, rig).map(|image| (image.size(), image.rgba().to_vec())));
            let animation = output::write_animation(path, frames)?;
            drop(self.parcels.send(Parcel::Encoded(animation)));
        } else {
            for (path, rig) in job.pictures.iter().zip(&rigs) {
                let image = picture(self, rig)?;
                drop(self.parcels.send(Parcel::Picture(path, image)));
            }
        }
        for (path, rig) in job.depths.iter().zip(&rigs) {
            let map = self.on_device(|renderer| renderer.render_rig_depth(&world, rig, settings))?;
            drop(self.parcels.send(Parcel::Depth(path, map)));
        }
        Ok(())
    }
}
