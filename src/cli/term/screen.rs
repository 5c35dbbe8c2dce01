//! Taking over the terminal, and giving it back.

use std::io;
use std::sync::atomic::{AtomicBool, Ordering};

use crossterm::{cursor, execute, terminal};

static TAKEN_OVER: AtomicBool = AtomicBool::new(false);

/// Safe to call at any time, from any thread.
pub fn restore_terminal() {
    if TAKEN_OVER.swap(false, Ordering::SeqCst) {
        let _ = execute!(
            io::stdout(),
            crossterm::style::ResetColor,
            terminal::EnableLineWrap,
            cursor::Show,
            terminal::LeaveAlternateScreen
        );
        let _ = terminal::disable_raw_mode();
    }
}

/// Holds the terminal in raw mode on its alternate screen, and gives it back however the command ends.
pub struct RawScreen;

impl RawScreen {
    pub fn enter() -> io::Result<Self> {
        let report_panic = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            restore_terminal();
            report_panic(panic);
        }));
        terminal::enable_raw_mode()?;
        TAKEN_OVER.store(true, Ordering::SeqCst);
        let screen = Self;
        execute!(io::stdout(), terminal::EnterAlternateScreen, cursor::Hide, terminal::DisableLineWrap)?;
        Ok(screen)
    }
}

impl Drop for RawScreen {
    fn drop(&mut self) {
        restore_terminal();
    }
}
