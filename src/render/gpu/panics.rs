//! wgpu panics on a lost device, where it could have returned an error. This turns it back into one.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

/// How its message begins. `Device::poll` panics for no other reason than a fault of the device.
const DEVICE_FAULT: &str = "Error in Device::poll";

fn is_device_fault(payload: &(dyn Any + Send)) -> bool {
    let message = payload.downcast_ref::<String>().map_or("", String::as_str);
    message.starts_with(DEVICE_FAULT)
}

/// `None` if `work` met a device that has failed. Any other panic goes on.
pub fn unless_device_fails<T>(work: impl FnOnce() -> T) -> Option<T> {
    // Whatever was half changed belongs to the failed device, and is dropped with it.
    match catch_unwind(AssertUnwindSafe(work)) {
        Ok(outcome) => Some(outcome),
        Err(payload) if is_device_fault(&*payload) => None,
        Err(payload) => resume_unwind(payload),
    }
}

/// Keeps those panics from being printed. The hook is the whole process's, so this is for a program to call.
pub fn silence_device_panics() {
    let report = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if !is_device_fault(panic.payload()) {
            report(panic);
        }
    }));
}
