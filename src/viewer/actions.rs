//! Everything that a key or a menu can do. One table drives the keys, the menus and the help sheet.

use winit::keyboard::ModifiersState;

use crate::viewing::StandardView;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Action {
    Open,
    OpenFolder,
    Add,
    OpenSample,
    Previous,
    Next,
    Reload,
    Save,
    SaveAs,
    Screenshot,
    CopyCommand,
    Quit,
    Frame,
    Look(StandardView),
    Parallel,
    UpAxis,
    Fly,
    Spin,
    Quad,
    Edges,
    Wireframe,
    Grid,
    Occlusion,
    Panel,
    RestartGraphics,
    Inspector,
    PreviousStep,
    NextStep,
    Measure,
    Section,
    HideSelected,
    Isolate,
    ShowAll,
    Cancel,
    Help,
}

/// The action, its key, and its name.
pub type Binding = (Action, &'static str, &'static str);

pub const MENUS: [(&str, &[Binding]); 4] = [
    (
        "File",
        &[
            (Action::Open, "Ctrl+O", "Open…"),
            (Action::OpenFolder, "Ctrl+Shift+O", "Open a folder…"),
            (Action::Add, "Ctrl+I", "Add to the scene…"),
            (Action::OpenSample, "", "Open the sample"),
            (Action::Previous, "Left", "Previous file"),
            (Action::Next, "Right", "Next file"),
            (Action::Reload, "F5", "Reload"),
            (Action::Save, "Ctrl+S", "Save scene"),
            (Action::SaveAs, "Ctrl+Shift+S", "Save scene as…"),
            (Action::Screenshot, "F12", "Screenshot"),
            (Action::CopyCommand, "Ctrl+Shift+C", "Copy as command"),
            (Action::Quit, "Ctrl+Q", "Quit"),
        ],
    ),
    (
        "Camera",
        &[
            (Action::Frame, "F", "Frame"),
            (Action::Look(StandardView::Front), "1", "Front"),
            (Action::Look(StandardView::Back), "Ctrl+1", "Back"),
            (Action::Look(StandardView::Right), "3", "Right"),
            (Action::Look(StandardView::Left), "Ctrl+3", "Left"),
            (Action::Look(StandardView::Top), "7", "Top"),
            (Action::Look(StandardView::Bottom), "Ctrl+7", "Bottom"),
            (Action::Look(StandardView::Iso), "9", "Isometric"),
            (Action::Parallel, "5", "Orthographic"),
            (Action::UpAxis, "U", "Z is up"),
            (Action::Fly, "Tab", "Fly mode"),
            (Action::Spin, "T", "Turntable"),
        ],
    ),
    (
        "View",
        &[
            (Action::Quad, "Q", "Four viewports"),
            (Action::Edges, "E", "Edges"),
            (Action::Wireframe, "Shift+E", "Wire frame"),
            (Action::Grid, "G", "Grid"),
            (Action::Occlusion, "O", "Ambient occlusion"),
            (Action::Panel, "N", "Side panel"),
            (Action::RestartGraphics, "Ctrl+Shift+R", "Restart the graphics"),
            (Action::Help, "H", "Help"),
        ],
    ),
    (
        "Tools",
        &[
            (Action::Inspector, "P", "Pipeline inspector"),
            (Action::PreviousStep, ",", "Previous stage"),
            (Action::NextStep, ".", "Next stage"),
            (Action::Measure, "M", "Measure"),
            (Action::Section, "K", "Section plane"),
            (Action::HideSelected, "Delete", "Hide the selection"),
            (Action::Isolate, "I", "Isolate the selection"),
            (Action::ShowAll, "Shift+I", "Show everything"),
            (Action::Cancel, "Escape", "Deselect, or leave a mode"),
        ],
    ),
];

pub const POINTER_HELP: [(&str, &str); 6] = [
    ("Left drag", "Orbit"),
    ("Right or middle drag", "Pan (also Shift+left)"),
    ("Wheel, pinch", "Zoom toward the cursor"),
    ("Double click", "Orbit about that point"),
    ("Click", "Select, measure or trace"),
    ("Drop a file", "Open it (with Shift: add)"),
];

pub const FLY_HELP: [(&str, &str); 5] = [
    ("W A S D", "Move (Shift: faster)"),
    ("Space, C", "Rise, sink"),
    ("Left drag", "Look around"),
    ("Arrows", "Yaw and pitch"),
    ("Z, X", "Roll"),
];

/// `key` is spelled as in the table.
pub fn action_for(key: &str, modifiers: ModifiersState) -> Option<Action> {
    let command = modifiers.control_key() || (cfg!(target_os = "macos") && modifiers.super_key());
    // Some keyboards need Shift for digits and punctuation, so it only counts with letters.
    let shift = modifiers.shift_key() && key.starts_with(char::is_alphabetic);
    let chord = format!("{}{}{key}", if command { "Ctrl+" } else { "" }, if shift { "Shift+" } else { "" });
    let bound = MENUS.iter().flat_map(|menu| menu.1).find(|binding| binding.1.eq_ignore_ascii_case(&chord));
    bound.filter(|_| !modifiers.alt_key() && !key.is_empty()).map(|binding| binding.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_key_in_the_table_reaches_its_own_action() {
        for &(action, chord, _) in MENUS.iter().flat_map(|menu| menu.1).filter(|binding| !binding.1.is_empty()) {
            let mut modifiers = ModifiersState::empty();
            modifiers.set(ModifiersState::CONTROL, chord.contains("Ctrl+"));
            modifiers.set(ModifiersState::SHIFT, chord.contains("Shift+"));
            assert_eq!(action_for(&chord.rsplit('+').next().unwrap().to_lowercase(), modifiers), Some(action));
        }
    }
}
