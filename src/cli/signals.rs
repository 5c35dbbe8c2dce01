//! Clearing up when the process is told to end.

use super::{outcome, term};

/// What shells give for a process that SIGINT ended.
const INTERRUPTED_STATUS: i32 = 130;

/// Call it before any thread is started.
pub fn install_handlers() {
    // Passing a file size limit is then a write error like a full disk, and not a sudden death.
    #[cfg(unix)]
    // SAFETY: ignoring a signal installs no handler.
    unsafe {
        libc::signal(libc::SIGXFSZ, libc::SIG_IGN);
    }
    keeping_ignored_signals(|| {
        // If the handler cannot be set, Ctrl+C still ends the process; it only leaves a temporary file behind.
        let _ = ctrlc::set_handler(|| {
            let _held = crate::output::discard_pending_files();
            term::restore_terminal();
            outcome::say("frusta: interrupted");
            outcome::exit_now(INTERRUPTED_STATUS);
        });
    });
}

/// `nohup`, and a shell's `&`, protect a process by starting it with a signal ignored. ctrlc would take over all three.
#[cfg(unix)]
fn keeping_ignored_signals(install: impl FnOnce()) {
    use std::{mem, ptr};
    // SAFETY: zeroes are valid for these C structs, every pointer is null or to one of them, and no handler is set here.
    unsafe {
        let mut ignored = Vec::new();
        let mut blocked: libc::sigset_t = mem::zeroed();
        libc::sigemptyset(&mut blocked);
        for signal in [libc::SIGHUP, libc::SIGINT, libc::SIGTERM] {
            let mut action: libc::sigaction = mem::zeroed();
            if libc::sigaction(signal, ptr::null(), &mut action) == 0 && action.sa_sigaction == libc::SIG_IGN {
                ignored.push(signal);
                libc::sigaddset(&mut blocked, signal);
            }
        }
        // One that comes in between waits, and is dropped when it is ignored again.
        let mut mask: libc::sigset_t = mem::zeroed();
        libc::pthread_sigmask(libc::SIG_BLOCK, &blocked, &mut mask);
        install();
        for signal in ignored {
            libc::signal(signal, libc::SIG_IGN);
        }
        libc::pthread_sigmask(libc::SIG_SETMASK, &mask, ptr::null_mut());
    }
}

#[cfg(not(unix))]
fn keeping_ignored_signals(install: impl FnOnce()) {
    install();
}
