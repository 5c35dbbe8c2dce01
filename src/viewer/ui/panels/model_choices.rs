//! The menus of a model's own cameras, scenes and variants. Each is shown only where there is a choice.

use egui::{ComboBox, Ui};

use crate::scene::{ModelCamera, find_camera};
use crate::settings::Selector;
use crate::text::printable;
use crate::viewer::state::commands::camera::choose_model_camera;
use crate::viewer::state::commands::timeline::choose_scene;
use crate::viewer::state::session::Session;
use crate::viewer::ui::widgets::row;

const FREE_CAMERA: &str = "Free";
const NO_VARIANT: &str = "Default";

pub fn cameras(ui: &mut Ui, session: &mut Session) {
    let world = session.document.world();
    if world.cameras.is_empty() {
        return;
    }
    let names: Vec<&str> = world.cameras.iter().map(ModelCamera::name).collect();
    let followed = session.cameras.followed().and_then(|settings| settings.camera.as_ref());
    let current = followed.and_then(|selector| find_camera(&world.cameras, selector).ok());
    // The free camera comes first.
    let titles: Vec<&str> = [FREE_CAMERA].into_iter().chain(names.iter().copied()).collect();
    if let Some(chosen) = menu(ui, "Camera", &titles, current.map_or(0, |index| index + 1)) {
        let selector = chosen.checked_sub(1).map(|index| Selector::of(index, &names));
        choose_model_camera(session, selector);
    }
}

pub fn scenes(ui: &mut Ui, session: &mut Session) {
    let catalogue = session.document.scene().catalogue();
    let Some(shown) = catalogue.chosen_scene(&session.document.settings().picture) else { return };
    let scenes = catalogue.scenes();
    let titles: Vec<&str> = scenes.iter().map(|scene| scene.title.as_str()).collect();
    let current = scenes.iter().position(|scene| scene.selector == shown).unwrap_or(0);
    if let Some(chosen) = menu(ui, "Model scene", &titles, current) {
        choose_scene(session, scenes[chosen].selector.clone());
    }
}

pub fn variants(ui: &mut Ui, session: &mut Session) {
    let catalogue = session.document.scene().catalogue();
    let variants = catalogue.variants();
    if variants.is_empty() {
        return;
    }
    let shown = catalogue.chosen_variant(&session.document.settings().picture);
    let current = variants.iter().position(|variant| Some(&variant.selector) == shown.as_ref());
    let titles: Vec<&str> =
        [NO_VARIANT].into_iter().chain(variants.iter().map(|variant| variant.title.as_str())).collect();
    if let Some(chosen) = menu(ui, "Variant", &titles, current.map_or(0, |index| index + 1)) {
        let selector = chosen.checked_sub(1).map(|index| variants[index].selector.clone());
        session.document.adjust_picture(|picture| picture.variant.clone_from(&selector));
        session.models_changed();
    }
}

/// Gives the item that was chosen in place of `current`.
fn menu(ui: &mut Ui, label: &str, titles: &[&str], current: usize) -> Option<usize> {
    let mut chosen = current;
    row(ui, label, |ui| {
        let menu = ComboBox::from_id_salt(label).width(ui.available_width().min(180.0)).truncate();
        menu.show_index(ui, &mut chosen, titles.len(), |index| printable(titles[index]));
    });
    (chosen != current).then_some(chosen)
}
