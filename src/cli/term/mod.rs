//! `frusta term`: the viewer in a terminal.

mod characters;
mod outline;
mod screen;
mod viewer;

use std::io::{self, IsTerminal};
use std::path::PathBuf;
use std::time::Duration;

use crossterm::event::{self, Event, KeyCode, KeyEvent, KeyEventKind, KeyModifiers};
use crossterm::terminal;
use glam::UVec2;

use super::flags::Flags;
use super::outcome::{self, Failure};
use screen::RawScreen;
pub use screen::restore_terminal;
use viewer::TerminalViewer;

/// Columns and rows, where the terminal does not tell its own.
const DEFAULT_CELLS: UVec2 = UVec2::new(80, 24);

#[derive(clap::Args)]
#[command(after_help = "Keys:
  x y z    turn the model about that axis (capitals: the other way)
  arrows   orbit
  + -      zoom
  [ ]      move the centre of projection nearer or farther, as far as parallel
  w        shaded or ASCII wire frame
  b        remove back faces, or not
  f        frame the model again
  q        quit

Examples:
  frusta term model.obj
  frusta term model.obj --ascii --cull back --size 100x40 > model.txt")]
pub struct Args {
    /// A model (OBJ, glTF, STL, PLY, or a ZIP that holds one) or a scene file [default: the built-in sample]
    path: Option<PathBuf>,
    /// A wire frame in plain characters, as with --wireframe or NO_COLOR
    #[arg(long)]
    ascii: bool,
    #[command(flatten)]
    flags: Flags,
}

pub fn run(args: &Args) -> Result<(), Failure> {
    args.flags.check(args.path.as_slice())?;
    let mut loaded = args.flags.open_to_draw(args.path.as_slice())?;
    super::up_axis::default_to_own(&mut loaded, args.path.as_slice());
    outcome::warn(&loaded.warnings_to_tell(), args.flags.strict)?;
    let no_colour = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
    let ascii = args.ascii || no_colour || loaded.settings.picture.wireframe;
    let images = args.flags.images.read(&loaded.settings.picture)?;
    if io::stdout().is_terminal() {
        let (columns, rows) = terminal::size().unwrap_or_default();
        return interact(TerminalViewer::new(&loaded, images, picture_cells(columns, rows), ascii)?);
    }
    let cells = args.flags.camera.size.map_or(DEFAULT_CELLS, UVec2::from);
    let mut viewer = TerminalViewer::new(&loaded, images, cells, ascii)?;
    let rows = viewer.draw()?;
    outcome::warn(viewer.warnings(), args.flags.strict)?;
    outcome::print(&(rows.join("\n") + "\n"))
}

/// The size of the picture in a terminal, whose last row is the status line.
fn picture_cells(columns: u16, rows: u16) -> UVec2 {
    if columns == 0 || rows == 0 {
        return DEFAULT_CELLS;
    }
    UVec2::new(columns.into(), u32::from(rows).max(2) - 1)
}

fn interact(mut viewer: TerminalViewer) -> Result<(), Failure> {
    let unusable = |error: io::Error| Failure::Fault(format!("cannot use the terminal: {error}"));
    // The first frame is drawn beforehand, so that a failure leaves the screen as it was.
    let mut rows = viewer.draw()?;
    let _screen = RawScreen::enter().map_err(unusable)?;
    loop {
        rows.push(viewer.status());
        show(&rows)?;
        // Everything that is waiting is taken before the next frame, so a slow link never falls behind the keys.
        loop {
            match event::read().map_err(unusable)? {
                Event::Resize(columns, lines) => viewer.resize(picture_cells(columns, lines)),
                Event::Key(key) if is_quit(key) => return Ok(()),
                Event::Key(key) if key.kind != KeyEventKind::Release => viewer.press(key.code)?,
                _ => {}
            }
            if !event::poll(Duration::ZERO).map_err(unusable)? {
                break;
            }
        }
        rows = viewer.draw()?;
    }
}

fn show(rows: &[String]) -> Result<(), Failure> {
    const ERASE_LINE: &str = "\x1b[2K";
    let mut text = String::new();
    for (line, row) in (1..).zip(rows) {
        text += &format!("\x1b[{line};1H");
        // A row of blocks covers its whole line, and erasing it first would flicker.
        if !row.contains('▀') {
            text += ERASE_LINE;
        }
        text += row;
    }
    outcome::print(&text)
}

fn is_quit(key: KeyEvent) -> bool {
    let control = key.modifiers.contains(KeyModifiers::CONTROL);
    matches!((key.code, control), (KeyCode::Char('q' | 'Q') | KeyCode::Esc, _) | (KeyCode::Char('c' | 'd'), true))
}
