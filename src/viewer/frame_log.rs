//! With `FRUSTA_FRAME_LOG` set, a line on standard error for each device and each frame.

use std::io::Write;
use std::time::{Duration, Instant};

pub struct FrameLog {
    start: Instant,
}

impl FrameLog {
    /// Starts the log of a device that has just been opened, if one is wanted.
    pub fn start(device_name: &str) -> Option<Self> {
        std::env::var_os("FRUSTA_FRAME_LOG")?;
        write_line(&format!("device {device_name}"));
        Some(Self { start: Instant::now() })
    }

    pub fn frame(&self, description: &str, overhead: Duration) {
        let time = self.start.elapsed().as_secs_f64();
        write_line(&format!("frame {time:.4} {description} {:.4}", overhead.as_secs_f64()));
    }
}

/// Unlike `eprintln!`, this does not panic when nobody is reading.
fn write_line(line: &str) {
    let _ = writeln!(std::io::stderr(), "{line}");
}
