//! The event loop. It sleeps until there is input, a message from a worker, or a repaint that has come due.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use winit::application::ApplicationHandler;
use winit::dpi::{LogicalSize, PhysicalSize, Size};
use winit::event::{KeyEvent, WindowEvent};
use winit::event_loop::{ActiveEventLoop, ControlFlow, EventLoopProxy};
use winit::keyboard::{Key, KeyCode, ModifiersState, NamedKey, PhysicalKey};
use winit::window::{Window, WindowId};

use super::actions::{Action, action_for};
use super::screen::Screen;
use super::session::{Message, Session};
use super::{Launch, ViewerError};
use crate::render::RenderError;

/// A device that is lost more often than this within a minute is not coming back.
const MOST_RESTARTS: usize = 5;

pub struct App {
    session: Session,
    size: Size,
    window: Option<Arc<Window>>,
    screen: Option<Screen>,
    title: String,
    modifiers: ModifiersState,
    dropped: Vec<PathBuf>,
    next_repaint: Option<Instant>,
    restarts: Vec<Instant>,
    pub failure: Option<ViewerError>,
}

impl App {
    pub fn new(launch: Launch, proxy: EventLoopProxy<Message>) -> Self {
        let size =
            launch.size.map_or(LogicalSize::new(1280, 720).into(), |size| PhysicalSize::<u32>::from(size).into());
        Self {
            session: Session::start(launch, Arc::new(move |message| _ = proxy.send_event(message))),
            size,
            window: None,
            screen: None,
            title: String::new(),
            modifiers: ModifiersState::empty(),
            dropped: Vec::new(),
            next_repaint: None,
            restarts: Vec::new(),
            failure: None,
        }
    }

    fn open_window(&mut self, event_loop: &ActiveEventLoop) -> Result<(), ViewerError> {
        let PhysicalSize::<u32> { width, height } = self.size.to_physical(1.0);
        if width.max(height) > 16_384 {
            return Err(
                RenderError::from(crate::settings::SettingError::new("size", "is too large for a window")).into()
            );
        }
        let attributes = Window::default_attributes().with_title(self.session.title()).with_inner_size(self.size);
        // The name ties the window to its desktop entry.
        #[cfg(target_os = "linux")]
        let attributes = winit::platform::x11::WindowAttributesExtX11::with_name(attributes, "frusta", "frusta");
        let window =
            Arc::new(event_loop.create_window(attributes).map_err(|error| ViewerError::Window(error.to_string()))?);
        self.screen = Some(Screen::new(self.window.insert(window), event_loop)?);
        Ok(())
    }

    fn redraw(&mut self, event_loop: &ActiveEventLoop) -> Result<(), ViewerError> {
        let (Some(window), Some(screen)) = (&self.window, &mut self.screen) else { return Ok(()) };
        self.next_repaint = match screen.frame(window, &mut self.session) {
            Ok(delay) => Instant::now().checked_add(delay),
            Err(error) => {
                self.restarts.retain(|restart| restart.elapsed() < Duration::from_secs(60));
                self.restarts.push(Instant::now());
                if self.restarts.len() > MOST_RESTARTS {
                    return Err(error.into());
                }
                // A window can have only one surface at a time.
                self.screen = None;
                self.screen = Some(Screen::new(window, event_loop)?);
                self.session.tell(format!("The graphics were restarted: {error}."));
                Some(Instant::now())
            }
        };
        Ok(())
    }

    fn request_redraw(&self) {
        self.window.iter().for_each(|window| window.request_redraw());
    }

    /// Whether the key was used. Keys go to the session before egui, which would take Tab and the arrows for itself.
    fn key(&mut self, event: &KeyEvent) -> bool {
        let typing = self.screen.as_ref().is_some_and(Screen::is_typing);
        let plain = !typing && !self.modifiers.control_key();
        if let PhysicalKey::Code(code) = event.physical_key
            && self.session.motion.key(code, plain && event.state.is_pressed())
        {
            return true;
        }
        let action =
            action_for(&key_name(event), self.modifiers).filter(|_| !plain_text(event, typing, self.modifiers));
        if let Some(action) = action.filter(|action| {
            event.state.is_pressed() && (!event.repeat || matches!(action, Action::Previous | Action::Next))
        }) {
            self.session.perform(action);
        }
        // Escape must also reach egui, to close a menu.
        action.is_some_and(|action| action != Action::Cancel)
    }

    fn stop_on(&mut self, outcome: Result<(), ViewerError>, event_loop: &ActiveEventLoop) {
        if let Err(failure) = outcome {
            self.failure = Some(failure);
            event_loop.exit();
        }
    }
}

/// Whether a key belongs to the text field that is being typed in.
fn plain_text(event: &KeyEvent, typing: bool, modifiers: ModifiersState) -> bool {
    typing && !modifiers.control_key() && !matches!(event.logical_key, Key::Named(NamedKey::F5 | NamedKey::F12))
}

/// Digits go by their place, and so do the letters of other alphabets; so the keys work on every layout.
fn key_name(event: &KeyEvent) -> String {
    let code = if let PhysicalKey::Code(code) = event.physical_key { code } else { KeyCode::Abort };
    let place = format!("{code:?}");
    let digit = place.strip_prefix("Digit").or(place.strip_prefix("Numpad")).filter(|digit| digit.len() == 1);
    match (digit, &event.logical_key) {
        (Some(digit), _) => digit.to_owned(),
        (_, Key::Character(text)) if text.is_ascii() => text.to_string(),
        (_, Key::Named(name)) => format!("{name:?}").replace("Arrow", ""),
        _ => place.strip_prefix("Key").unwrap_or_default().to_owned(),
    }
}

impl ApplicationHandler<Message> for App {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        if self.window.is_none() {
            let opened = self.open_window(event_loop);
            self.stop_on(opened, event_loop);
        }
    }

    fn user_event(&mut self, _: &ActiveEventLoop, message: Message) {
        self.session.receive(message);
        self.request_redraw();
    }

    fn window_event(&mut self, event_loop: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        match &event {
            WindowEvent::CloseRequested | WindowEvent::Destroyed => return event_loop.exit(),
            WindowEvent::RedrawRequested => {
                let drawn = self.redraw(event_loop);
                return self.stop_on(drawn, event_loop);
            }
            WindowEvent::ModifiersChanged(modifiers) => self.modifiers = modifiers.state(),
            WindowEvent::Focused(false) => self.session.motion.release_keys(),
            WindowEvent::DroppedFile(path) => self.dropped.push(path.clone()),
            WindowEvent::KeyboardInput { event, is_synthetic: false, .. } if self.key(event) => {
                return self.request_redraw();
            }
            _ => {}
        }
        if let (Some(window), Some(screen)) = (&self.window, &mut self.screen)
            && screen.input(window, &event)
        {
            window.request_redraw();
        }
    }

    fn about_to_wait(&mut self, event_loop: &ActiveEventLoop) {
        if !self.dropped.is_empty() {
            self.session.take_files(std::mem::take(&mut self.dropped), self.modifiers.shift_key());
            self.request_redraw();
        }
        if self.session.quitting {
            event_loop.exit();
        }
        let title = self.session.title();
        if let Some(window) = self.window.as_ref().filter(|_| title != self.title) {
            window.set_title(&title);
            self.title = title;
        }
        if self.next_repaint.take_if(|due| *due <= Instant::now()).is_some() {
            self.request_redraw();
        }
        event_loop.set_control_flow(self.next_repaint.map_or(ControlFlow::Wait, ControlFlow::WaitUntil));
    }

    fn exiting(&mut self, _: &ActiveEventLoop) {
        // The surface and the clipboard must go before the connection to the display does.
        (self.screen, self.window) = (None, None);
    }
}
