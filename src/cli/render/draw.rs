//! The thread of a batch that draws. Each frame is read back while the device draws the next.

use std::sync::mpsc::{Receiver, SyncSender};

use glam::UVec2;
use indicatif::ProgressBar;

use super::camera_file::{check_cameras, write_cameras};
use super::given_cameras::GivenCameras;
use super::inputs::InputFiles;
use super::plan::RenderTask;
use super::shots::Shots;
use super::write::WriteRequest;
use crate::cli::flags::Flags;
use crate::cli::inputs::pass_over;
use crate::cli::outcome::{self, Failure};
use crate::inspect::{render_fragment_slide, render_slide};
use crate::load::{Loaded, Warning, folder_of};
use crate::output::{self, Image, WriteError};
use crate::render::{Capture, Outputs, RecoveringRenderer, Shot};
use crate::settings::Stage;

/// What is the same for every task of a batch.
pub struct BatchOptions<'a> {
    pub flags: &'a Flags,
    /// The length of a turntable or an animation.
    pub frames: Option<u32>,
    /// One for each frame, in place of the scene's own.
    pub cameras: Option<&'a GivenCameras>,
    /// Asks for the inspector's slides in place of pictures.
    pub stage: Option<Stage>,
    /// The one that the fragment stage looks into.
    pub pixel: Option<UVec2>,
}

impl BatchOptions<'_> {
    pub fn frame_count(&self) -> u64 {
        self.frames.unwrap_or(1).into()
    }
}

/// A frame that the device is still drawing.
struct FrameInFlight<'a> {
    task: &'a RenderTask,
    /// Among the task's frames.
    index: usize,
    /// For drawing it again, should the device be lost.
    shot: Shot,
    outputs: Outputs,
    capture: Capture,
    /// What the writer must not be sent before this frame.
    held_back: Vec<WriteRequest<'a>>,
}

pub struct BatchRenderer<'a> {
    options: &'a BatchOptions<'a>,
    writer: SyncSender<WriteRequest<'a>>,
    bar: &'a ProgressBar,
    inputs: InputFiles,
    renderer: RecoveringRenderer,
    in_flight: Option<FrameInFlight<'a>>,
    /// The warnings that drawing the present task has given.
    told: Vec<Warning>,
}

impl<'a> BatchRenderer<'a> {
    /// Opens the device. A failure is told later, so that a fault in the first model comes before it.
    pub fn new(options: &'a BatchOptions<'a>, writer: SyncSender<WriteRequest<'a>>, bar: &'a ProgressBar) -> Self {
        Self {
            options,
            writer,
            bar,
            inputs: InputFiles::default(),
            renderer: RecoveringRenderer::open(),
            in_flight: None,
            told: Vec::new(),
        }
    }

    /// Draws each task's scene as it arrives, and gives the files that they were read from.
    pub fn draw_all(
        mut self,
        tasks: &'a [RenderTask],
        scenes: Receiver<Result<Loaded, Failure>>,
    ) -> Result<InputFiles, Failure> {
        for (index, task) in tasks.iter().enumerate() {
            let Some(loaded) = self.next_scene(&scenes) else { break };
            let outcome = match loaded {
                Ok(loaded) => self.draw_task(task, &loaded),
                Err(Failure::Fault(reason)) if task.is_incidental && !self.options.flags.strict => {
                    self.bar.suspend(|| pass_over(&reason));
                    Ok(())
                }
                Err(failure) => Err(failure),
            };
            let drawn = match outcome {
                // With no device, every other task would fail too.
                Err(failure @ Failure::Device(_)) if !self.renderer.has_device() => return Err(failure),
                Err(failure @ Failure::Usage(_)) if tasks.len() == 1 => return Err(failure),
                other => other.map_err(|failure| naming_input(task, failure)),
            };
            self.send(WriteRequest::EndTask(drawn));
            self.bar.set_position((index as u64 + 1) * self.options.frame_count());
        }
        self.receive_frame();
        // Freeing everything on the device takes time, and the process is about to end.
        std::mem::forget(self.renderer);
        Ok(self.inputs)
    }

    /// While a scene is still being read, the last frame need not wait for it.
    fn next_scene(&mut self, scenes: &Receiver<Result<Loaded, Failure>>) -> Option<Result<Loaded, Failure>> {
        scenes.try_recv().ok().or_else(|| {
            self.receive_frame();
            scenes.recv().ok()
        })
    }

    fn draw_task(&mut self, task: &'a RenderTask, loaded: &Loaded) -> Result<(), Failure> {
        self.inputs.add(loaded);
        self.told.clear();
        self.bar.suspend(|| outcome::warn(&loaded.warnings_to_tell(), self.options.flags.strict))?;
        let settings = &loaded.settings;
        let images = self.options.flags.images.read(&settings.picture)?;
        let shots = match self.options.cameras {
            Some(cameras) => Shots::through(cameras, &loaded.scene, settings, images),
            None => Shots::new(&loaded.scene, settings, images, self.options.frames)?,
        };
        if task.camera_file.is_some() {
            check_cameras(&shots)?;
        }
        self.prepare_outputs(task)?;
        if let Some(path) = &task.camera_file {
            self.send(WriteRequest::Encoded(write_cameras(path, &shots, &task.pictures)?));
        }

        let mut outputs: Outputs = task.arrays.iter().map(|files| files.kind.output()).collect();
        let is_animation = task.pictures.len() == 1 && shots.count() > 1;
        if task.format.is_video() {
            let frames = (0..shots.count()).map(|frame| self.draw_picture(&shots.get(frame)?));
            let video = output::write_video(&task.pictures[0], task.format, shots.frame_seconds(), frames)?;
            self.send(WriteRequest::Encoded(video));
        } else if is_animation {
            let frames = (0..shots.count()).map(|frame| {
                let image = self.draw_picture(&shots.get(frame)?)?;
                Ok::<_, Failure>((image.size(), image.rgba().to_vec()))
            });
            let animation = output::write_animation(&task.pictures[0], shots.frame_seconds(), frames)?;
            self.send(WriteRequest::Encoded(animation));
        } else if self.options.stage.is_some() {
            for (frame, path) in task.pictures.iter().enumerate() {
                let image = self.draw_picture(&shots.get(frame)?)?;
                self.send(WriteRequest::Picture(path, task.format, image));
            }
        } else {
            outputs.insert(Outputs::COLOUR);
        }
        if !outputs.is_empty() {
            for frame in 0..shots.count() {
                self.start_frame(task, frame, shots.get(frame)?, outputs)?;
            }
        }
        Ok(())
    }

    fn start_frame(&mut self, task: &'a RenderTask, index: usize, shot: Shot, outputs: Outputs) -> Result<(), Failure> {
        let started = self.renderer.attempt(|renderer| renderer.start(&shot, outputs));
        // The frame before holds on to its device, which must be gone before a lost one is replaced.
        self.receive_frame();
        let capture = started.or_else(|_| self.renderer.run(|renderer| renderer.start(&shot, outputs)))?;
        self.in_flight = Some(FrameInFlight { task, index, shot, outputs, capture, held_back: Vec::new() });
        self.tell_warnings()
    }

    /// Waits for the frame in flight, if there is one, and hands its files to the writer.
    fn receive_frame(&mut self) {
        let Some(FrameInFlight { task, index, shot, outputs, capture, held_back }) = self.in_flight.take() else {
            return;
        };
        match capture.finish().or_else(|_| self.renderer.run(|renderer| renderer.capture(&shot, outputs))) {
            Ok(mut captured) => {
                if outputs.contains(Outputs::COLOUR) {
                    self.send(WriteRequest::Picture(&task.pictures[index], task.format, captured.take_image()));
                    self.bar.inc(1);
                }
                for files in &task.arrays {
                    self.send(WriteRequest::Array(&files.paths[index], files.kind.take_from(&mut captured)));
                }
            }
            Err(error) => self.send(WriteRequest::Lost(naming_input(task, error.into()))),
        }
        for request in held_back {
            self.send(request);
        }
    }

    fn prepare_outputs(&self, task: &RenderTask) -> Result<(), Failure> {
        for output in task.outputs() {
            self.inputs.check_output(output)?;
            std::fs::create_dir_all(folder_of(output)).map_err(|cause| WriteError::new(output, cause))?;
        }
        Ok(())
    }

    fn draw_picture(&mut self, shot: &Shot) -> Result<Image, Failure> {
        self.receive_frame();
        let stage = self.options.stage;
        let pixel = self.options.pixel;
        let image = self.renderer.run(|renderer| match stage {
            Some(Stage::Fragment) => render_fragment_slide(renderer, shot, pixel),
            Some(stage) => render_slide(renderer, shot, stage),
            None => Ok(renderer.capture(shot, Outputs::COLOUR)?.take_image()),
        })?;
        self.tell_warnings()?;
        self.bar.inc(1);
        Ok(image)
    }

    /// Each is told once, however many frames give it.
    fn tell_warnings(&mut self) -> Result<(), Failure> {
        let mut warnings = self.renderer.take_warnings();
        warnings.retain(|warning| !self.told.contains(warning));
        if warnings.is_empty() {
            return Ok(());
        }
        self.told.extend_from_slice(&warnings);
        self.bar.suspend(|| outcome::warn(&warnings, self.options.flags.strict))
    }

    fn send(&mut self, request: WriteRequest<'a>) {
        if let Some(frame) = &mut self.in_flight {
            return frame.held_back.push(request);
        }
        // This only fails if the writer has panicked, and that is passed on when its thread is joined.
        let _ = self.writer.send(request);
    }
}

fn naming_input(task: &RenderTask, failure: Failure) -> Failure {
    match (failure, task.inputs.first()) {
        (Failure::Usage(problem) | Failure::Device(problem), Some(input)) => {
            Failure::Fault(format!("{}: {problem}", input.display()))
        }
        (other, _) => other,
    }
}
