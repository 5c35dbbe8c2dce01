//! The Shadows tab: looking from a light, and causing shadow acne and curing it.

use egui::{ComboBox, RichText, Ui};

use crate::inspect::DepthComparison;
use crate::scene::{LightSource, SceneLight};
use crate::settings::Picture;
use crate::text::figure;
use crate::viewer::state::session::Session;
use crate::viewer::state::tools::inspector::Inspector;
use crate::viewer::state::tools::light_choice::{LightChoice, casting_lights};
use crate::viewer::ui::theme;
use crate::viewer::ui::widgets::{self, row};

const CUBE_FACES: [&str; 6] = ["+x", "-x", "+y", "-y", "+z", "-z"];
const USUAL_BIAS: f64 = 1.0;
const GAPING_BIAS: f64 = 60.0;
const BIASES: [(f64, &str); 3] = [(0.0, "Show acne"), (USUAL_BIAS, "Cure it"), (GAPING_BIAS, "Overdo it")];
/// A surface at 80 degrees to the map changes its depth by about this many texels within half of one.
const SAME_SURFACE_TEXELS: f64 = 4.0;
const EXPLANATION: &str = "A point is in shadow if the light's map holds something nearer. But a texel holds one depth \
    for a whole patch of sloping surface, so half of the patch lies behind it and shadows itself: acne. A bias lifts \
    each point off its surface before the test. Too much lifts it past what stands there, and leaves a gap between \
    each foot and its shadow.";

pub fn show(ui: &mut Ui, session: &mut Session) {
    let document = &session.document;
    let lights = casting_lights(&document.world(), document.images(), document.settings(), session.cameras.main());
    ui.horizontal_top(|ui| {
        ui.vertical(|ui| {
            ui.set_width(330.0);
            if let Some(inspector) = session.tools.inspector_mut() {
                chooser(ui, inspector, &lights);
            }
            session.edit_picture(|picture| bias(ui, picture));
        });
        ui.add_space(12.0);
        ui.vertical(|ui| {
            ui.add(egui::Label::new(EXPLANATION).wrap());
            if let Some(inspector) = session.tools.inspector() {
                let text = if lights.is_empty() { "No light casts a shadow.".to_owned() } else { finding(inspector) };
                ui.add(egui::Label::new(RichText::new(text).color(theme::ACCENT)).wrap());
            }
        });
    });
}

fn chooser(ui: &mut Ui, inspector: &mut Inspector, lights: &[SceneLight]) {
    let mut choice = inspector.light();
    let name = |choice: Option<LightChoice>| match choice {
        Some(LightChoice { light, .. }) if light < lights.len() => light_name(light, &lights[light]),
        Some(_) if !lights.is_empty() => light_name(0, &lights[0]),
        _ => "the camera".to_owned(),
    };
    row(ui, "Look from", |ui| {
        ComboBox::from_id_salt("light").width(180.0).selected_text(name(choice)).show_ui(ui, |ui| {
            ui.selectable_value(&mut choice, None, name(None));
            for light in 0..lights.len() {
                let option = Some(LightChoice { light, face: 0 });
                ui.selectable_value(&mut choice, option, name(option));
            }
        });
    });
    if let Some(choice) = &mut choice
        && inspector.light_view().is_some_and(|view| view.faces > 1)
    {
        row(ui, "Cube face", |ui| widgets::segments(ui, &mut choice.face, CUBE_FACES.into_iter().enumerate()));
    }
    inspector.look_from(choice);
}

fn light_name(index: usize, light: &SceneLight) -> String {
    let kind = match light.source {
        LightSource::Directional { .. } => "directional",
        LightSource::Point { cone: Some(_), .. } => "spot",
        LightSource::Point { .. } => "point",
    };
    format!("light {}: {kind}", index + 1)
}

fn bias(ui: &mut Ui, picture: &mut Picture) {
    row(ui, "Picture", |ui| ui.checkbox(&mut picture.shadows, "with shadows"));
    row(ui, "Bias", |ui| {
        let slider = egui::Slider::new(&mut picture.shadow_bias, 0.0..=100.0);
        ui.add(slider.logarithmic(true).smallest_positive(0.02).max_decimals(2));
    });
    row(ui, "", |ui| {
        for (bias, name) in BIASES {
            if ui.add(egui::Button::new(name).selected(picture.shadows && picture.shadow_bias == bias)).clicked() {
                picture.shadows = true;
                picture.shadow_bias = bias;
            }
        }
    });
}

fn finding(inspector: &Inspector) -> String {
    if inspector.light_view().is_none() {
        return "Look from a light to see its map.".to_owned();
    }
    if inspector.traced_point().is_none() {
        return "Click the model to test a point against the map.".to_owned();
    }
    match inspector.comparison() {
        Some(comparison) => describe(comparison),
        None => "The point is outside this map.".to_owned(),
    }
}

fn describe(comparison: &DepthComparison) -> String {
    let DepthComparison { texel, distance, stored, texel_width } = *comparison;
    let place = format!("The point is {} deep, in texel {}, {}", figure(distance, 6), texel.x, texel.y);
    let Some(stored) = stored else { return format!("{place}, which is empty: it is lit.") };
    let verdict = if distance <= stored {
        "it is lit"
    } else if distance - stored < texel_width * SAME_SURFACE_TEXELS {
        "that is its own surface, which shadows it unless a bias lifts it clear"
    } else {
        "it is in shadow"
    };
    format!("{place}, which is {} wide and holds {}: {verdict}.", figure(texel_width, 2), figure(stored, 6))
}
