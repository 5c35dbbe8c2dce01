//! The one table of actions that drives the keys, the menus and the help sheet.

use winit::keyboard::ModifiersState;

use crate::viewer::state::action::Action;
use crate::viewing::StandardView;

const ON_MACOS: bool = cfg!(target_os = "macos");

pub struct Binding {
    pub action: Action,
    /// Empty where there is no key.
    pub keys: &'static str,
    pub name: &'static str,
}

pub struct Menu {
    pub title: &'static str,
    pub bindings: &'static [Binding],
}

const fn bind(action: Action, keys: &'static str, name: &'static str) -> Binding {
    Binding { action, keys, name }
}

pub const MENUS: [Menu; 5] = [FILE_MENU, EDIT_MENU, CAMERA_MENU, VIEW_MENU, TOOLS_MENU];

pub const FILE_MENU: Menu = Menu {
    title: "File",
    bindings: &[
        bind(Action::Open, "Ctrl+O", "Open…"),
        bind(Action::OpenFolder, "Ctrl+Shift+O", "Open a folder…"),
        bind(Action::Add, "Ctrl+I", "Add to the scene…"),
        bind(Action::OpenSample, "", "Open the sample"),
        bind(Action::Previous, "Left", "Previous file"),
        bind(Action::Next, "Right", "Next file"),
        bind(Action::Reload, "F5", "Reload"),
        bind(Action::Save, "Ctrl+S", "Save scene"),
        bind(Action::SaveAs, "Ctrl+Shift+S", "Save scene as…"),
        bind(Action::Screenshot, "F12", "Screenshot"),
        bind(Action::CopyCommand, "Ctrl+Shift+C", "Copy as command"),
        bind(Action::Quit, "Ctrl+Q", "Quit"),
    ],
};

pub const EDIT_MENU: Menu = Menu {
    title: "Edit",
    bindings: &[bind(Action::Undo, "Ctrl+Z", "Undo"), bind(Action::Redo, "Ctrl+Shift+Z", "Redo")],
};

/// Second keys, which the menus do not list.
const ALTERNATIVES: &[Binding] = &[bind(Action::Redo, "Ctrl+Y", "Redo")];

pub const CAMERA_MENU: Menu = Menu {
    title: "Camera",
    bindings: &[
        bind(Action::Frame, "F", "Frame"),
        bind(Action::FrameAll, "Shift+F", "Frame all, with strays"),
        bind(Action::Look(StandardView::Front), "1", "Front"),
        bind(Action::Look(StandardView::Back), "Ctrl+1", "Back"),
        bind(Action::Look(StandardView::Right), "3", "Right"),
        bind(Action::Look(StandardView::Left), "Ctrl+3", "Left"),
        bind(Action::Look(StandardView::Top), "7", "Top"),
        bind(Action::Look(StandardView::Bottom), "Ctrl+7", "Bottom"),
        bind(Action::Look(StandardView::Iso), "9", "Isometric"),
        bind(Action::Parallel, "5", "Orthographic"),
        bind(Action::UpAxis, "U", "Z is up"),
        bind(Action::FreeOrbit, "R", "Free orbit"),
        bind(Action::Upright, "Shift+R", "Stand upright"),
        bind(Action::Fly, "Tab", "Fly mode"),
        bind(Action::Spin, "T", "Turntable"),
        bind(Action::PreviousCamera, "PageUp", "Previous camera"),
        bind(Action::NextCamera, "PageDown", "Next camera"),
        bind(Action::AllCameras, "Home", "See all cameras"),
    ],
};

pub const VIEW_MENU: Menu = Menu {
    title: "View",
    bindings: &[
        bind(Action::Quad, "Q", "Four viewports"),
        bind(Action::Edges, "E", "Edges"),
        bind(Action::Wireframe, "Shift+E", "Wire frame"),
        bind(Action::Grid, "G", "Grid"),
        bind(Action::Occlusion, "O", "Ambient occlusion"),
        bind(Action::Shadows, "Shift+O", "Shadows"),
        bind(Action::UvLayout, "Shift+U", "UV layout"),
        bind(Action::Panel, "N", "Side panel"),
        bind(Action::RestartGraphics, "Ctrl+Shift+R", "Restart the graphics"),
        bind(Action::Help, "H", "Help"),
    ],
};

pub const TOOLS_MENU: Menu = Menu {
    title: "Tools",
    bindings: &[
        bind(Action::Inspector, "P", "Pipeline inspector"),
        bind(Action::LookFromLight, "L", "Look from the light"),
        bind(Action::PreviousStep, ",", "Previous stage"),
        bind(Action::NextStep, ".", "Next stage"),
        bind(Action::Play, "Space", "Play or pause"),
        bind(Action::StepBack, "[", "Step back"),
        bind(Action::StepForward, "]", "Step forward"),
        bind(Action::Measure, "M", "Measure"),
        bind(Action::Section, "K", "Section plane"),
        bind(Action::HideSelected, "Delete", "Hide the selection"),
        bind(Action::Isolate, "I", "Isolate the selection"),
        bind(Action::ShowAll, "Shift+I", "Show everything"),
        bind(Action::Cancel, "Escape", "Deselect, or leave a mode"),
    ],
};

pub fn all() -> impl Iterator<Item = &'static Binding> {
    MENUS.iter().flat_map(|menu| menu.bindings).chain(ALTERNATIVES)
}

/// Whether the key that the table calls Ctrl is down. On macOS, Cmd serves too.
pub fn holds_command(modifiers: ModifiersState) -> bool {
    modifiers.intersects(command_modifiers(ON_MACOS))
}

fn command_modifiers(on_macos: bool) -> ModifiersState {
    if on_macos { ModifiersState::CONTROL | ModifiersState::SUPER } else { ModifiersState::CONTROL }
}

/// Keys from the table, as this platform's keyboard names them.
pub fn key_label(keys: &str) -> String {
    key_label_on(keys, ON_MACOS)
}

fn key_label_on(keys: &str, on_macos: bool) -> String {
    if on_macos { keys.replace("Ctrl+", "Cmd+") } else { keys.to_owned() }
}

/// `key` is spelled as in the table.
pub fn action_for(key: &str, modifiers: ModifiersState) -> Option<Action> {
    if key.is_empty() || modifiers.alt_key() {
        return None;
    }
    let mut chord = String::new();
    if holds_command(modifiers) {
        chord.push_str("Ctrl+");
    }
    // Some keyboards need Shift for digits and punctuation, so it only counts with letters.
    if modifiers.shift_key() && key.starts_with(char::is_alphabetic) {
        chord.push_str("Shift+");
    }
    chord.push_str(key);
    all().find(|binding| binding.keys.eq_ignore_ascii_case(&chord)).map(|binding| binding.action)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cmd_stands_for_ctrl_on_macos_alone() {
        assert!(command_modifiers(true).contains(ModifiersState::SUPER));
        assert!(!command_modifiers(false).contains(ModifiersState::SUPER));
        assert_eq!(key_label_on("Ctrl+Shift+S", true), "Cmd+Shift+S");
        assert_eq!(key_label_on("Ctrl+Shift+S", false), "Ctrl+Shift+S");
    }

    #[test]
    fn every_key_in_the_table_reaches_its_own_action() {
        for binding in all().filter(|binding| !binding.keys.is_empty()) {
            let mut modifiers = ModifiersState::empty();
            modifiers.set(ModifiersState::CONTROL, binding.keys.contains("Ctrl+"));
            modifiers.set(ModifiersState::SHIFT, binding.keys.contains("Shift+"));
            let key = binding.keys.rsplit('+').next().unwrap().to_lowercase();
            assert_eq!(action_for(&key, modifiers), Some(binding.action));
        }
    }
}
