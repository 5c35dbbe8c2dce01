//! How commands end, and how they speak.

use std::fmt::Display;
use std::io::{self, Write};
use std::process::ExitCode;

use crate::load::{LoadError, Warning};
use crate::output::WriteError;
use crate::render::RenderError;
use crate::settings::SettingError;
use crate::text::{is_unprintable, printable};

#[derive(Debug)]
pub enum Failure {
    Usage(String),
    /// A file could not be read or written.
    Fault(String),
    Device(String),
    /// Faults that have been printed already.
    Reported,
    /// The reader of standard output has had enough, as `head` does.
    ClosedPipe,
}

impl Failure {
    pub fn into_message(self) -> String {
        match self {
            Self::Usage(message) | Self::Fault(message) | Self::Device(message) => message,
            Self::Reported | Self::ClosedPipe => String::new(),
        }
    }

    /// Says what went wrong, and gives the exit status.
    pub fn report(self) -> ExitCode {
        if let Self::Usage(message) | Self::Fault(message) | Self::Device(message) = &self {
            say(format_args!("error: {}", printable(message)));
        }
        ExitCode::from(match self {
            Self::ClosedPipe => 0,
            Self::Fault(_) | Self::Device(_) | Self::Reported => 1,
            Self::Usage(_) => 2,
        })
    }
}

impl From<LoadError> for Failure {
    fn from(error: LoadError) -> Self {
        Self::Fault(error.to_string())
    }
}

impl From<WriteError> for Failure {
    fn from(error: WriteError) -> Self {
        Self::Fault(error.to_string())
    }
}

impl From<SettingError> for Failure {
    fn from(error: SettingError) -> Self {
        Self::Usage(error.to_string())
    }
}

impl From<RenderError> for Failure {
    fn from(error: RenderError) -> Self {
        match error {
            RenderError::Setting(error) => error.into(),
            RenderError::Load(error) => error.into(),
            other => Self::Device(other.to_string().replace('\n', " ")),
        }
    }
}

/// A failure to write to standard output.
impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self::ClosedPipe,
            _ => Self::Fault(format!("cannot write to standard output: {error}")),
        }
    }
}

/// A line on standard error. Unlike `eprintln!`, it does not panic when that is closed.
pub fn say(message: impl Display) {
    let _ = writeln!(io::stderr(), "{message}");
}

pub fn print(text: &(impl AsRef<[u8]> + ?Sized)) -> Result<(), Failure> {
    let mut out = io::stdout().lock();
    out.write_all(text.as_ref())?;
    Ok(out.flush()?)
}

/// One line of JSON, with whatever could disturb a terminal escaped.
pub fn print_json(value: &impl serde::Serialize) -> Result<(), Failure> {
    let json = serde_json::to_string(value).map_err(|error| Failure::Fault(error.to_string()))?;
    let mut line = String::with_capacity(json.len() + 1);
    for character in json.chars() {
        if is_unprintable(character) {
            line += &format!("\\u{:04x}", character as u32);
        } else {
            line.push(character);
        }
    }
    line.push('\n');
    print(&line)
}

/// Tells warnings and hints. With `strict`, any warning is a failure.
pub fn warn(warnings: &[Warning], strict: bool) -> Result<(), Failure> {
    for warning in warnings {
        let label = if warning.is_hint() { "hint" } else { "warning" };
        say(format_args!("{label}: {warning}"));
    }
    match warnings.iter().find(|warning| !warning.is_hint()) {
        Some(first) if strict => Err(Failure::Fault(format!("{}: --strict allows no warnings", first.file.display()))),
        _ => Ok(()),
    }
}

/// Ends the process while other threads are still at work.
pub fn exit_now(status: i32) -> ! {
    // A graphics driver's exit handlers would pull its compiler out from under those threads.
    #[cfg(target_os = "linux")]
    // SAFETY: `_exit` has no preconditions.
    unsafe {
        libc::_exit(status)
    }
    #[cfg(not(target_os = "linux"))]
    std::process::exit(status)
}
