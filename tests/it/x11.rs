//! The parts of a window manager and a file manager that xdotool cannot play.

use std::path::Path;

use x11rb::connection::Connection;
use x11rb::protocol::Event;
use x11rb::protocol::xproto::{
    ClientMessageEvent, ConnectionExt as _, CreateWindowAux, EventMask, PropMode, SELECTION_NOTIFY_EVENT,
    SelectionNotifyEvent, WindowClass,
};
use x11rb::rust_connection::RustConnection;
use x11rb::wrapper::ConnectionExt as _;

use crate::desktop::Desktop;
use crate::support::wait_for;

const XDND_VERSION: u32 = 5;

/// Another program on a test's own display.
pub struct Neighbour {
    connection: RustConnection,
    viewer: u32,
}

impl Neighbour {
    pub fn on(desktop: &Desktop) -> Self {
        let (connection, _) = RustConnection::connect(Some(&desktop.display)).unwrap();
        Self { connection, viewer: desktop.window.parse().unwrap() }
    }

    fn atom(&self, name: &str) -> u32 {
        self.connection.intern_atom(false, name.as_bytes()).unwrap().reply().unwrap().atom
    }

    fn send(&self, message: &str, data: [u32; 5]) {
        let event = ClientMessageEvent::new(32, self.viewer, self.atom(message), data);
        self.connection.send_event(false, self.viewer, EventMask::NO_EVENT, event).unwrap().check().unwrap();
    }

    pub fn press_close_button(&self) {
        self.send("WM_PROTOCOLS", [self.atom("WM_DELETE_WINDOW"), 0, 0, 0, 0]);
    }

    pub fn drop_file(&self, path: &Path) {
        let connection = &self.connection;
        let source = connection.generate_id().unwrap();
        let root = connection.setup().roots[0].root;
        connection
            .create_window(0, source, root, 0, 0, 1, 1, 0, WindowClass::INPUT_ONLY, 0, &CreateWindowAux::new())
            .unwrap();
        connection.set_selection_owner(source, self.atom("XdndSelection"), x11rb::CURRENT_TIME).unwrap();
        self.send("XdndEnter", [source, XDND_VERSION << 24, self.atom("text/uri-list"), 0, 0]);
        self.send("XdndPosition", [source, 0, 0, x11rb::CURRENT_TIME, self.atom("XdndActionCopy")]);

        let request = wait_for("a request for the file's name", || match connection.poll_for_event().unwrap() {
            Some(Event::SelectionRequest(request)) => Some(request),
            _ => None,
        });
        let list = format!("file://{}\r\n", path.display());
        connection
            .change_property8(PropMode::REPLACE, request.requestor, request.property, request.target, list.as_bytes())
            .unwrap();
        let reply = SelectionNotifyEvent {
            response_type: SELECTION_NOTIFY_EVENT,
            sequence: 0,
            time: request.time,
            requestor: request.requestor,
            selection: request.selection,
            target: request.target,
            property: request.property,
        };
        connection.send_event(false, request.requestor, EventMask::NO_EVENT, reply).unwrap();
        self.send("XdndDrop", [source, 0, x11rb::CURRENT_TIME, 0, 0]);
    }
}
