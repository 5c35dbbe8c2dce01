//! `frusta term`: the viewer in a terminal.

use std::io::{self, IsTerminal};
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use crossterm::event::{self, Event, KeyCode, KeyEvent, KeyEventKind, KeyModifiers};
use crossterm::{cursor, execute, terminal};
use glam::{DQuat, DVec3, UVec2};

use super::flags::Flags;
use super::outcome::{self, Failure};
use super::term_frame::Style;
use crate::render::Renderer;
use crate::scene::World;
use crate::settings::{Background, Colour, Cull, Rig, SettingError, Settings, Shading};
use crate::text::figure;
use crate::viewing::Camera;

const KEYS: &str = "q quit  x y z turn  arrows orbit  + - zoom  [ ] eye  w wire  b back faces  f frame";
const TURN: f64 = 10.0;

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
    /// An OBJ file or a scene file [default: the built-in sample]
    path: Option<PathBuf>,
    /// A wire frame in plain characters, as with --wireframe or NO_COLOR
    #[arg(long)]
    ascii: bool,
    #[command(flatten)]
    flags: Flags,
}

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

/// Holds the terminal, and gives it back however the command ends.
struct Takeover;

impl Takeover {
    fn begin() -> io::Result<Self> {
        let report_panic = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            restore_terminal();
            report_panic(panic);
        }));
        terminal::enable_raw_mode()?;
        TAKEN_OVER.store(true, Ordering::SeqCst);
        let takeover = Self;
        execute!(io::stdout(), terminal::EnterAlternateScreen, cursor::Hide, terminal::DisableLineWrap)?;
        Ok(takeover)
    }
}

impl Drop for Takeover {
    fn drop(&mut self) {
        restore_terminal();
    }
}

struct Session<'a> {
    renderer: Renderer,
    world: World<'a>,
    settings: Settings,
    cells: UVec2,
    ascii: bool,
    /// `None` until a key moves the camera, so that it is framed anew for each size.
    camera: Option<Camera>,
}

pub fn run(args: &Args) -> Result<(), Failure> {
    args.flags.check(args.path.as_slice())?;
    let loaded = args.flags.open_to_draw(args.path.as_slice())?;
    outcome::warn(&loaded.warnings, args.flags.strict)?;
    let interactive = io::stdout().is_terminal();
    let no_colour = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
    let cells = |[columns, rows]: [u16; 2]| match args.flags.camera.size {
        Some(size) if !interactive => UVec2::from(size),
        _ if columns == 0 || rows == 0 => UVec2::new(80, 24),
        _ => UVec2::new(columns.into(), u32::from(rows).max(2) - 1),
    };
    let mut session = Session {
        renderer: Renderer::new()?,
        world: loaded.scene.world(&loaded.settings.transform),
        cells: cells(terminal::size().ok().filter(|_| interactive).unwrap_or_default().into()),
        ascii: args.ascii || no_colour || loaded.settings.picture.wireframe,
        settings: loaded.settings.clone(),
        camera: None,
    };
    let mut rows = session.draw()?;
    if !interactive {
        return outcome::print(&(rows.join("\n") + "\n"));
    }
    let unusable = |error: io::Error| Failure::Fault(format!("cannot use the terminal: {error}"));
    let _takeover = Takeover::begin().map_err(unusable)?;
    loop {
        rows.push(session.status());
        let lines = (1..)
            .zip(&rows)
            .map(|(line, row)| format!("\x1b[{line};1H{}{row}", if row.contains('▀') { "" } else { "\x1b[2K" }));
        outcome::print(&lines.collect::<String>())?;
        // Everything that is waiting is taken before the next frame, so a slow link never falls behind the keys.
        loop {
            match event::read().map_err(unusable)? {
                Event::Resize(columns, lines) => session.cells = cells([columns, lines]),
                Event::Key(key) if is_quit(key) => return Ok(()),
                Event::Key(key) if key.kind != KeyEventKind::Release => session.press(key.code)?,
                _ => {}
            }
            if !event::poll(Duration::ZERO).map_err(unusable)? {
                break;
            }
        }
        rows = session.draw()?;
    }
}

fn is_quit(key: KeyEvent) -> bool {
    let control = key.modifiers.contains(KeyModifiers::CONTROL);
    matches!((key.code, control), (KeyCode::Char('q' | 'Q') | KeyCode::Esc, _) | (KeyCode::Char('c' | 'd'), true))
}

impl Session<'_> {
    fn style(&self) -> Style {
        // SSH does not pass COLORTERM on, so 24-bit colour is assumed except where it is known to be missing.
        let limited = std::env::var("TERM_PROGRAM").is_ok_and(|program| program == "Apple_Terminal")
            || std::env::var("TERM").is_ok_and(|term| term == "linux" || term == "screen");
        if self.ascii { Style::Ascii } else { Style::Blocks { true_colour: !limited } }
    }

    fn frame_settings(&self) -> Settings {
        let mut settings =
            Settings { size: self.cells.saturating_mul(self.style().cell()).into(), ..self.settings.clone() };
        let picture = &mut settings.picture;
        (picture.wireframe, picture.axes) = (self.ascii, false);
        if self.ascii {
            (picture.edges, picture.grid, picture.samples, picture.shading) = (false, false, 1, Shading::Depth);
            picture.background = Background::Solid(Colour([0; 3]));
        }
        settings
    }

    fn rig(&self) -> Result<Rig, SettingError> {
        let mut rig = self.frame_settings().rig(&self.world.hull)?;
        rig.0[Rig::MAIN] = self.camera.unwrap_or(*rig.main());
        Ok(rig)
    }

    fn draw(&mut self) -> Result<Vec<String>, Failure> {
        let image = self.renderer.render_unlabelled(&self.world, &self.rig()?, &self.frame_settings())?;
        Ok(self.style().rows(&image))
    }

    fn status(&self) -> String {
        let eye = match self.rig().map(|rig| *rig.main()) {
            Ok(camera) if !camera.projection.is_parallel() => format!("eye at {}", figure(camera.distance(), 3)),
            _ => "parallel".to_owned(),
        };
        format!("{KEYS}  ({eye})").chars().take(self.cells.x as usize).collect()
    }

    fn press(&mut self, key: KeyCode) -> Result<(), Failure> {
        let mut camera = *self.rig()?.main();
        let fov = if camera.projection.is_parallel() { 0.0 } else { camera.fov };
        match key {
            KeyCode::Char(letter @ ('x'..='z' | 'X'..='Z')) => {
                // Turning the camera one way about the target looks the same as turning the model the other.
                let axis = DVec3::AXES[letter.to_ascii_lowercase() as usize - 'x' as usize];
                let angle = if letter.is_lowercase() { -TURN } else { TURN };
                camera.set_orientation(DQuat::from_axis_angle(axis, angle.to_radians()) * camera.orientation());
            }
            KeyCode::Left => camera.orbit(TURN, 0.0),
            KeyCode::Right => camera.orbit(-TURN, 0.0),
            KeyCode::Up => camera.orbit(0.0, -TURN),
            KeyCode::Down => camera.orbit(0.0, TURN),
            KeyCode::Char(sign @ ('+' | '=' | '-')) => {
                let view = camera.view(UVec2::ONE, &self.world.hull);
                camera.zoom(
                    &view,
                    glam::DVec2::splat(0.5),
                    None,
                    if sign == '-' { 1.25 } else { 0.8 },
                    self.world.bounds.radius(),
                );
            }
            KeyCode::Char('[') => camera.dolly((fov + 10.0).min(120.0)),
            KeyCode::Char(']') => camera.dolly(fov - 10.0),
            KeyCode::Char('f') => camera.frame(self.frame_settings().viewport(), &self.world.hull),
            KeyCode::Char('w') => self.ascii = !self.ascii,
            KeyCode::Char('b') => {
                self.settings.picture.cull =
                    if self.settings.picture.cull == Cull::None { Cull::Back } else { Cull::None };
            }
            _ => {}
        }
        if camera != *self.rig()?.main() {
            self.camera = Some(camera);
        }
        Ok(())
    }
}
