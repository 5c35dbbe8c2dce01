//! Keeping a new window within the monitor.

use winit::dpi::{LogicalSize, Size};
use winit::event_loop::ActiveEventLoop;

/// The rest of the monitor is left for the title bar and the desktop's own bars, whose sizes winit does not tell.
const USABLE_WIDTH: f64 = 0.96;
const USABLE_HEIGHT: f64 = 0.88;

/// Shrinks each side that the monitor has no room for.
pub fn fit(size: Size, event_loop: &ActiveEventLoop) -> Size {
    // Wayland has no primary monitor.
    let monitor = event_loop.primary_monitor().or_else(|| event_loop.available_monitors().next());
    let Some(monitor) = monitor else { return size };
    let scale = monitor.scale_factor();
    let room: LogicalSize<f64> = monitor.size().to_logical(scale);
    // A monitor that has not told its mode has no size.
    if room.width.min(room.height) < 2.0 {
        return size;
    }
    let wanted: LogicalSize<f64> = size.to_logical(scale);
    let width = wanted.width.min((room.width * USABLE_WIDTH).floor());
    let height = wanted.height.min((room.height * USABLE_HEIGHT).floor());
    LogicalSize::new(width, height).into()
}
