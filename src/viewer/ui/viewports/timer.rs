//! Finding how long a frame's pictures take, without making a graphics card wait.
//!
//! The device writes a timestamp before them and one after, which arrive a frame or two later. One frame is timed at a
//! time, so each result is about the quality that is still in force.

use std::time::{Duration, Instant};

use glam::UVec2;

use crate::render::{Gpu, Queries, QueryResults, RenderError};

/// Timing costs two submissions, and frames that follow each other faster than this are not slow.
const LEAST_INTERVAL: Duration = Duration::from_millis(30);

/// `Note` is whatever must be remembered of a frame until its time is known.
pub struct FrameTimer<Note> {
    gpu: Gpu,
    /// `None` where the timer waits instead: a software driver loses nothing by it, and some cards have no timestamps.
    clock: Option<Clock>,
    /// When the frame's first picture was begun, and the device's count of preparations then.
    started: Option<(Instant, usize)>,
    /// Whether that frame is being timed.
    is_timing: bool,
    last_timed: Option<Instant>,
    in_flight: Option<Timing<Note>>,
}

struct Clock {
    queries: Queries,
    /// Not every device can write a timestamp outside a pass.
    target: wgpu::TextureView,
}

struct Timing<Note> {
    note: Note,
    cpu_time: Duration,
    /// Uploading and compiling happen once, so the CPU's time then says nothing about the next frame.
    has_prepared: bool,
    device_time: DeviceTime,
}

enum DeviceTime {
    Known(Duration),
    Asked(Box<QueryResults>),
}

impl<Note> FrameTimer<Note> {
    pub fn new(gpu: &Gpu) -> Self {
        let has_clock = !gpu.profile.shares_cpu && gpu.device.features().contains(wgpu::Features::TIMESTAMP_QUERY);
        let clock = has_clock.then(|| Clock {
            queries: Queries::new(gpu, "frame time", wgpu::QueryType::Timestamp, 2),
            target: gpu
                .target("frame time", UVec2::ONE, wgpu::TextureFormat::Rgba8Unorm, 1)
                .create_view(&Default::default()),
        });
        Self { gpu: gpu.clone(), clock, started: None, is_timing: false, last_timed: None, in_flight: None }
    }

    /// Call before each picture.
    pub fn start(&mut self) {
        if self.started.is_some() {
            return;
        }
        self.started = Some((Instant::now(), self.gpu.preparations()));
        let is_due = self.clock.is_none() || self.last_timed.is_none_or(|time| time.elapsed() >= LEAST_INTERVAL);
        self.is_timing = is_due && self.in_flight.is_none();
        if let Some(clock) = self.clock.as_ref().filter(|_| self.is_timing) {
            self.gpu.submit(clock.timestamp(&self.gpu, 0));
        }
    }

    /// Call after the frame's last picture. Gives how long the caller has been held up since the first.
    pub fn stop(&mut self, note: Option<Note>) -> Result<Duration, RenderError> {
        let Some((started, preparations)) = self.started.take() else { return Ok(Duration::ZERO) };
        let cpu_time = started.elapsed();
        if let Some(note) = note.filter(|_| self.is_timing) {
            self.last_timed = Some(started);
            let device_time = match &self.clock {
                Some(clock) => DeviceTime::Asked(Box::new(clock.queries.submit(clock.timestamp(&self.gpu, 1), 2))),
                None => self.gpu.finish().map(|()| DeviceTime::Known(started.elapsed()))?,
            };
            let has_prepared = preparations != self.gpu.preparations();
            self.in_flight = Some(Timing { note, cpu_time, has_prepared, device_time });
        }
        Ok(started.elapsed())
    }

    pub fn is_waiting(&self) -> bool {
        self.in_flight.is_some()
    }

    /// The time of the frame that was timed, once it has arrived.
    pub fn take(&mut self) -> Result<Option<(Note, Duration)>, RenderError> {
        let has_arrived = |timing: &mut Timing<Note>| match &timing.device_time {
            DeviceTime::Known(_) => true,
            DeviceTime::Asked(results) => results.have_arrived(),
        };
        let Some(timing) = self.in_flight.take_if(has_arrived) else { return Ok(None) };
        // The device's time includes that in which it waited for the CPU.
        let device_time = match timing.device_time {
            DeviceTime::Known(time) => time,
            DeviceTime::Asked(results) => {
                let ticks = results.read()?;
                let nanoseconds =
                    ticks[1].saturating_sub(ticks[0]) as f64 * f64::from(self.gpu.queue.get_timestamp_period());
                Duration::from_nanos(nanoseconds as u64)
            }
        };
        let time = if timing.has_prepared {
            device_time.saturating_sub(timing.cpu_time)
        } else {
            device_time.max(timing.cpu_time)
        };
        Ok(Some((timing.note, time)))
    }
}

impl Clock {
    fn timestamp(&self, gpu: &Gpu, index: u32) -> wgpu::CommandEncoder {
        let mut encoder = gpu.encoder("frame time");
        let ops = wgpu::Operations::default();
        let attachment =
            wgpu::RenderPassColorAttachment { view: &self.target, depth_slice: None, resolve_target: None, ops };
        drop(encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            label: Some("frame time"),
            color_attachments: &[Some(attachment)],
            timestamp_writes: Some(wgpu::RenderPassTimestampWrites {
                query_set: &self.queries.set,
                beginning_of_pass_write_index: None,
                end_of_pass_write_index: Some(index),
            }),
            ..Default::default()
        }));
        encoder
    }
}
