//! Turning key presses into flight and actions.

use winit::event::KeyEvent;
use winit::keyboard::{Key, KeyCode, ModifiersState, NamedKey, PhysicalKey};

use super::state::action::Action;
use super::state::commands::answer;
use super::state::commands::perform::perform;
use super::state::session::Session;
use super::ui::bindings::{action_for, holds_command};

/// Gives whether the key was used up. Keys come here before egui, which would take Tab and the arrows for itself.
pub fn handle(session: &mut Session, event: &KeyEvent, modifiers: ModifiersState, typing: bool) -> bool {
    let pressed = event.state.is_pressed();
    if let Some(question) = &session.workspace.question {
        let given = question.answer_for_key(&key_name(event));
        session.cameras.motion_mut().release_keys();
        // A key that was already down is no answer.
        if pressed
            && !event.repeat
            && let Some(given) = given
        {
            answer::give(session, given);
        }
        return pressed;
    }
    let may_fly = !typing && !holds_command(modifiers);
    if let PhysicalKey::Code(code) = event.physical_key
        && session.cameras.motion_mut().handle_key(code, may_fly && pressed)
    {
        return true;
    }
    if typing && belongs_to_text_field(event, modifiers) {
        return false;
    }
    let Some(action) = action_for(&key_name(event), modifiers) else { return false };
    // A text field has an undo of its own.
    if typing && matches!(action, Action::Undo | Action::Redo) {
        return false;
    }
    let may_repeat = matches!(
        action,
        Action::Previous
            | Action::Next
            | Action::Undo
            | Action::Redo
            | Action::StepBack
            | Action::StepForward
            | Action::PreviousCamera
            | Action::NextCamera
    );
    if pressed && (!event.repeat || may_repeat) {
        perform(session, action);
    }
    // Escape must also reach egui, to close a menu.
    action != Action::Cancel
}

fn belongs_to_text_field(event: &KeyEvent, modifiers: ModifiersState) -> bool {
    !holds_command(modifiers) && !matches!(event.logical_key, Key::Named(NamedKey::F5 | NamedKey::F12))
}

/// Digits go by their position, and so do the letters of other alphabets; so the keys work on every layout.
fn key_name(event: &KeyEvent) -> String {
    let code = if let PhysicalKey::Code(code) = event.physical_key { code } else { KeyCode::Abort };
    let position = format!("{code:?}");
    if let Some(digit) = position.strip_prefix("Digit").or(position.strip_prefix("Numpad"))
        && digit.len() == 1
    {
        return digit.to_owned();
    }
    match &event.logical_key {
        Key::Character(text) if text.is_ascii() => text.to_string(),
        Key::Named(name) => format!("{name:?}").replace("Arrow", ""),
        _ => position.strip_prefix("Key").unwrap_or_default().to_owned(),
    }
}
