//! Running a batch. One thread loads the next model and one encodes the last picture, while the device draws.

use std::sync::mpsc;

use indicatif::{ProgressBar, ProgressStyle};

use super::draw::{BatchOptions, BatchRenderer};
use super::plan::RenderTask;
use super::write::BatchWriter;
use crate::cli::outcome::Failure;

/// How many finished pictures may wait in memory to be encoded.
const WRITE_QUEUE_LENGTH: usize = 2;

pub fn run(tasks: &[RenderTask], options: &BatchOptions<'_>) -> Result<(), Failure> {
    if tasks.is_empty() {
        return Ok(());
    }
    let bar = progress_bar(tasks.len() as u64 * options.frame_count());
    let (scene_sender, scenes) = mpsc::sync_channel(0);
    let (request_sender, requests) = mpsc::sync_channel(WRITE_QUEUE_LENGTH);
    let mut writer = BatchWriter::new(tasks.len() > 1, &bar);

    let drawn = std::thread::scope(|scope| {
        scope.spawn(move || {
            for task in tasks {
                if scene_sender.send(options.flags.open_to_draw(&task.inputs)).is_err() {
                    break;
                }
            }
        });
        scope.spawn(|| writer.serve(requests));
        BatchRenderer::new(options, request_sender, &bar).draw_all(tasks, scenes)
    });
    bar.finish_and_clear();

    let failures = writer.finish(&drawn?);
    if failures == 0 {
        Ok(())
    } else if tasks.len() == 1 {
        Err(Failure::Reported)
    } else {
        Err(Failure::Fault(format!("{failures} of {} inputs failed", tasks.len())))
    }
}

fn progress_bar(pictures: u64) -> ProgressBar {
    let bar = if pictures > 1 { ProgressBar::new(pictures) } else { ProgressBar::hidden() };
    if let Ok(style) = ProgressStyle::with_template("{bar:40} {pos}/{len} pictures, {eta} left") {
        bar.set_style(style);
    }
    bar
}
