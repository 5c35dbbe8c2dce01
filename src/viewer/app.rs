//! The event loop. It sleeps until there is input, an event from a task, or a repaint that has come due.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use winit::application::ApplicationHandler;
use winit::dpi::{LogicalSize, PhysicalSize, Size};
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, ControlFlow, EventLoop, EventLoopProxy};
use winit::keyboard::ModifiersState;
use winit::window::{Window, WindowId};

use super::error::ViewerError;
use super::remembered::Remembered;
use super::screen::Screen;
use super::state::commands::{depart, dropped, events, open};
use super::state::launch::Launch;
use super::state::session::Session;
use super::state::tasks::event::TaskEvent;
use super::ui::layout::Interface;
use super::{keyboard, monitor};
use crate::render::{RESTART_DELAYS, RenderError};
use crate::settings::SettingError;

const DEFAULT_SIZE: LogicalSize<u32> = LogicalSize::new(1280, 720);
const LONGEST_SIDE: u32 = 16_384;
/// A device that needs every one of the `RESTART_DELAYS` within this time is not coming back.
const RESTART_PERIOD: Duration = Duration::from_secs(60);

pub fn run(launch: Launch) -> Result<(), ViewerError> {
    let mut builder = EventLoop::with_user_event();
    // The default menu would take Cmd+Q, and quit without asking about edits.
    #[cfg(target_os = "macos")]
    winit::platform::macos::EventLoopBuilderExtMacOS::with_default_menu(&mut builder, false);
    let event_loop = builder.build().map_err(ViewerError::no_display)?;
    let mut app = App::new(launch, event_loop.create_proxy());
    let ended = event_loop.run_app(&mut app);
    match app.failure {
        Some(failure) => Err(failure),
        None => ended.map_err(|error| ViewerError::Window(error.to_string())),
    }
}

struct App {
    session: Session,
    interface: Interface,
    initial_size: Size,
    remembered: Remembered,
    /// A size from the command line holds for this run only.
    remembers_size: bool,
    window: Option<Arc<Window>>,
    screen: Option<Screen>,
    /// Passed on from a screen that failed to the next.
    texture_budget: Option<u64>,
    title: String,
    modifiers: ModifiersState,
    /// Files that are dropped together come one event each.
    dropped: Vec<PathBuf>,
    next_repaint: Option<Instant>,
    restarts: Vec<Instant>,
    /// When to open a new device, and why the last one was given up.
    pending_restart: Option<(Instant, RenderError)>,
    failure: Option<ViewerError>,
}

impl App {
    fn new(launch: Launch, proxy: EventLoopProxy<TaskEvent>) -> Self {
        let remembered = Remembered::read();
        let remembers_size = launch.size.is_none();
        let initial_size = match launch.size {
            Some(size) => PhysicalSize::<u32>::from(size).into(),
            None => remembered.size().map_or(DEFAULT_SIZE, LogicalSize::from).into(),
        };
        let send = move |event| {
            // This fails only once the loop has ended.
            let _ = proxy.send_event(event);
        };
        let mut session = open::launch(launch, Arc::new(send));
        remembered.restore(&mut session.workspace);
        Self {
            session,
            remembered,
            remembers_size,
            interface: Interface::default(),
            initial_size,
            window: None,
            screen: None,
            texture_budget: None,
            title: String::new(),
            modifiers: ModifiersState::empty(),
            dropped: Vec::new(),
            next_repaint: None,
            restarts: Vec::new(),
            pending_restart: None,
            failure: None,
        }
    }

    fn open_window(&mut self, event_loop: &ActiveEventLoop) -> Result<(), ViewerError> {
        let PhysicalSize::<u32> { width, height } = self.initial_size.to_physical(1.0);
        if width.max(height) > LONGEST_SIDE {
            return Err(RenderError::from(SettingError::new("size", "is too large for a window")).into());
        }
        let size = match self.initial_size {
            // Only `--size` is in pixels, and it is meant exactly.
            Size::Physical(_) => self.initial_size,
            Size::Logical(_) => monitor::fit(self.initial_size, event_loop),
        };
        let attributes = Window::default_attributes().with_title(self.session.title()).with_inner_size(size);
        // The name ties the window to its desktop entry.
        #[cfg(target_os = "linux")]
        let attributes = winit::platform::x11::WindowAttributesExtX11::with_name(attributes, "frusta", "frusta");
        let window = event_loop.create_window(attributes).map_err(|error| ViewerError::Window(error.to_string()))?;
        let window = self.window.insert(Arc::new(window));
        self.screen = Some(Screen::new(window, event_loop, self.texture_budget)?);
        Ok(())
    }

    fn redraw(&mut self) -> Result<(), ViewerError> {
        let Some(screen) = &mut self.screen else { return Ok(()) };
        match screen.frame(&mut self.session, &mut self.interface) {
            Ok(delay) => self.next_repaint = Instant::now().checked_add(delay),
            Err(error) => self.schedule_restart(error)?,
        }
        Ok(())
    }

    fn schedule_restart(&mut self, cause: RenderError) -> Result<(), ViewerError> {
        // A window can have only one surface at a time, and a driver may hold back new devices until the old has gone.
        if let Some(screen) = self.screen.take() {
            self.texture_budget = Some(screen.close(cause.clone()));
        }
        self.restarts.retain(|restart| restart.elapsed() < RESTART_PERIOD);
        let Some(&delay) = RESTART_DELAYS.get(self.restarts.len()) else { return Err(cause.into()) };
        self.restarts.push(Instant::now());
        self.pending_restart = Some((Instant::now() + delay, cause));
        Ok(())
    }

    fn restart_if_due(&mut self, event_loop: &ActiveEventLoop) -> Result<(), ViewerError> {
        let Some(window) = &self.window else { return Ok(()) };
        let Some((_, cause)) = self.pending_restart.take_if(|(due, _)| *due <= Instant::now()) else { return Ok(()) };
        match Screen::new(window, event_loop, self.texture_budget) {
            Ok(screen) => self.screen = Some(screen),
            Err(_) => return self.schedule_restart(cause),
        }
        self.session.notices.info(format!("The graphics were restarted: {cause}."));
        self.request_redraw();
        Ok(())
    }

    fn request_redraw(&self) {
        if let Some(window) = &self.window {
            window.request_redraw();
        }
    }

    fn open_dropped_files(&mut self) {
        let paths = std::mem::take(&mut self.dropped);
        dropped::receive(&mut self.session, paths, self.modifiers.shift_key());
        self.present_question();
    }

    /// Brings the window forward if it has something to ask, since it may be hidden or lack the keyboard.
    fn present_question(&self) {
        if let Some(window) = &self.window
            && self.session.workspace.question.is_some()
        {
            window.set_minimized(false);
            window.focus_window();
        }
        self.request_redraw();
    }

    fn remember(&mut self) {
        let mut size = None;
        if let Some(window) = &self.window
            && self.remembers_size
            && !window.is_maximized()
            && window.is_minimized() != Some(true)
        {
            size = Some(window.inner_size().to_logical::<u32>(window.scale_factor()).into());
        }
        self.remembered.update(&self.session.workspace, size);
    }

    fn update_title(&mut self) {
        let title = self.session.title();
        if let Some(window) = &self.window
            && title != self.title
        {
            window.set_title(&title);
            self.title = title;
        }
    }

    fn fail(&mut self, failure: ViewerError, event_loop: &ActiveEventLoop) {
        self.failure = Some(failure);
        event_loop.exit();
    }
}

impl ApplicationHandler<TaskEvent> for App {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        if self.window.is_none()
            && let Err(failure) = self.open_window(event_loop)
        {
            self.fail(failure, event_loop);
        }
    }

    fn user_event(&mut self, _: &ActiveEventLoop, event: TaskEvent) {
        events::receive(&mut self.session, event);
        self.request_redraw();
    }

    fn window_event(&mut self, event_loop: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        match &event {
            WindowEvent::CloseRequested => {
                depart::quit(&mut self.session);
                self.present_question();
                return;
            }
            WindowEvent::Destroyed => {
                // A window that is gone cannot be asked for its size.
                self.remembers_size = false;
                event_loop.exit();
                return;
            }
            WindowEvent::RedrawRequested => {
                if let Err(failure) = self.redraw() {
                    self.fail(failure, event_loop);
                }
                return;
            }
            WindowEvent::KeyboardInput { event, is_synthetic: false, .. } => {
                let typing = self.screen.as_ref().is_some_and(Screen::is_typing);
                if keyboard::handle(&mut self.session, event, self.modifiers, typing) {
                    self.request_redraw();
                    return;
                }
            }
            WindowEvent::ModifiersChanged(modifiers) => self.modifiers = modifiers.state(),
            WindowEvent::Focused(false) => self.session.cameras.motion_mut().release_keys(),
            WindowEvent::DroppedFile(path) => self.dropped.push(path.clone()),
            _ => {}
        }
        if let Some(screen) = &mut self.screen
            && screen.input(&event)
        {
            self.request_redraw();
        }
    }

    fn about_to_wait(&mut self, event_loop: &ActiveEventLoop) {
        if !self.dropped.is_empty() {
            self.open_dropped_files();
        }
        if self.session.requests.quit || self.remembered.is_behind(&self.session.workspace) {
            self.remember();
        }
        if self.session.requests.quit {
            event_loop.exit();
        }
        if let Err(failure) = self.restart_if_due(event_loop) {
            self.fail(failure, event_loop);
        }
        self.update_title();
        if self.next_repaint.is_some_and(|due| due <= Instant::now()) {
            self.next_repaint = None;
            self.request_redraw();
        }
        let wake_up = self.pending_restart.as_ref().map(|(due, _)| *due).or(self.next_repaint);
        event_loop.set_control_flow(wake_up.map_or(ControlFlow::Wait, ControlFlow::WaitUntil));
    }

    fn exiting(&mut self, _: &ActiveEventLoop) {
        // The surface and the clipboard must go before the connection to the display does.
        self.screen = None;
        self.window = None;
    }
}
