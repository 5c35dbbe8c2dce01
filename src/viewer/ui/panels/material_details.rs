//! One material's colours, textures and parts.

use egui::{Button, Color32, Label, RichText, Sense, Ui, Vec2};
use glam::Vec3;

use super::previews::{Preview, Previews};
use crate::choice::Choice;
use crate::scene::{Material, Piece, TextureFile, TextureStatus};
use crate::settings::{AlphaMode, byte_of_linear};
use crate::text::{figure, grouped, printable};
use crate::viewer::state::action::Action;
use crate::viewer::state::session::Session;
use crate::viewer::state::tools::material_choice::{MaterialChoice, material_name};
use crate::viewer::state::tools::selection::Selection;
use crate::viewer::ui::action_button::action_button;
use crate::viewer::ui::theme;
use crate::viewer::ui::widgets::heading;

const BALL_SIZE: f32 = 72.0;
const THUMBNAIL_SIZE: f32 = 52.0;
const SWATCH_SIZE: f32 = 12.0;
const MOST_PARTS_LISTED: usize = 40;

pub fn show(ui: &mut Ui, session: &mut Session, choice: MaterialChoice, parts: &[u32]) {
    let Some(asset) = choice.asset_in(session.document.scene()).cloned() else { return };
    let entry = &asset.materials()[choice.material as usize];
    let overrides = session.document.material_overrides();
    let previews = Previews { asset: &asset, overrides: &overrides };
    let material = overrides.apply(&asset, choice.material, asset.has_uvs());

    egui::Sides::new().shrink_left().truncate().show(
        ui,
        |ui| ui.label(RichText::new(material_name(entry)).color(Color32::WHITE)),
        |ui| action_button(ui, session, Action::UvLayout, "UV layout"),
    );
    if !entry.is_defined {
        ui.colored_label(theme::TROUBLE, "No file that was found defines it, so it is plain grey.");
    }
    ui.horizontal_top(|ui| {
        let (rect, _) = ui.allocate_exact_size(Vec2::splat(BALL_SIZE), Sense::hover());
        previews.paint(ui, rect, choice.material, Preview::Ball);
        ui.add_space(6.0);
        ui.vertical(|ui| values(ui, &material));
    });

    if !entry.texture_files().is_empty() {
        heading(ui, "Textures");
    }
    for file in entry.texture_files() {
        ui.horizontal_top(|ui| {
            let (rect, _) = ui.allocate_exact_size(Vec2::splat(THUMBNAIL_SIZE), Sense::hover());
            ui.painter().rect_filled(rect, 2.0, theme::DARK);
            let is_drawn = material.map(file.slot).is_some();
            if is_drawn && matches!(file.status, TextureStatus::Found { .. }) {
                previews.paint(ui, rect, choice.material, Preview::Map(file.slot));
            }
            ui.vertical(|ui| describe_texture(ui, file, is_drawn));
        });
    }

    heading(ui, "Used by");
    if parts.is_empty() {
        ui.weak("Nothing");
    }
    ui.horizontal_wrapped(|ui| {
        for &part in parts.iter().take(MOST_PARTS_LISTED) {
            let selection = Some(Selection { node: choice.node, piece: Piece::Part(part) });
            let name = shortened(&asset.parts()[part as usize].full_name());
            if ui.add(Button::new(name).selected(session.tools.selection() == selection)).clicked() {
                session.tools.select(selection);
                session.tools.choose_material(choice);
            }
        }
        if parts.len() > MOST_PARTS_LISTED {
            ui.weak(format!("and {} more", grouped(parts.len() - MOST_PARTS_LISTED)));
        }
    });
}

/// A name that fits on a button in the panel.
fn shortened(name: &str) -> String {
    const LONGEST: usize = 24;
    let name = printable(name);
    match name.char_indices().nth(LONGEST) {
        Some((end, _)) => format!("{}…", &name[..end]),
        None => name,
    }
}

fn values(ui: &mut Ui, material: &Material) {
    ui.spacing_mut().interact_size.y = 17.0;
    egui::Grid::new("material values").spacing([10.0, 1.0]).show(ui, |ui| {
        colour_row(ui, "colour", material.base_colour);
        if let Some(physical) = &material.physical {
            text_row(ui, "metallic", &figure(physical.metallic.into(), 3));
            text_row(ui, "roughness", &figure(physical.roughness.into(), 3));
            if physical.transmission > 0.0 {
                text_row(ui, "transmission", &figure(physical.transmission.into(), 3));
            }
        } else if material.lit {
            colour_row(ui, "specular", material.specular);
            text_row(ui, "shininess", &figure(material.shininess.into(), 4));
        } else {
            text_row(ui, "shading", "unlit");
        }
        if material.emissive != Vec3::ZERO {
            colour_row(ui, "emissive", material.emissive);
        }
        let alpha = material.stated_alpha();
        text_row(ui, "opacity", &figure(alpha.opacity.into(), 3));
        if alpha.mode != AlphaMode::Opaque {
            text_row(ui, "alpha", alpha.mode.name());
        }
        if material.single_sided {
            text_row(ui, "sides", "front only");
        }
    });
}

fn text_row(ui: &mut Ui, name: &str, value: &str) {
    ui.weak(name);
    ui.label(value);
    ui.end_row();
}

fn colour_row(ui: &mut Ui, name: &str, linear: Vec3) {
    let [red, green, blue] = linear.to_array().map(byte_of_linear);
    ui.weak(name);
    ui.horizontal(|ui| {
        let (rect, _) = ui.allocate_exact_size(Vec2::splat(SWATCH_SIZE), Sense::hover());
        ui.painter().rect(
            rect,
            2.0,
            Color32::from_rgb(red, green, blue),
            (1.0, theme::FAINT),
            egui::StrokeKind::Outside,
        );
        ui.label(format!("#{red:02x}{green:02x}{blue:02x}"));
    });
    ui.end_row();
}

fn describe_texture(ui: &mut Ui, file: &TextureFile, is_drawn: bool) {
    ui.spacing_mut().item_spacing.y = 2.0;
    ui.add(Label::new(printable(&file.name)).truncate());
    let mut status = format!("{}: {}", file.slot.name().replace('_', " "), printable(&file.status.in_words()));
    let mut colour = theme::DIM;
    match file.status {
        TextureStatus::Missing | TextureStatus::Unreadable { .. } => colour = theme::TROUBLE,
        TextureStatus::Found { .. } if !is_drawn => status += ", not needed",
        TextureStatus::Found { .. } | TextureStatus::Skipped => {}
    }
    ui.add(Label::new(RichText::new(status).small().color(colour)).wrap());
    if let Some(path) = &file.path {
        ui.add(Label::new(RichText::new(printable(&path.to_string_lossy())).small().color(theme::DIM)).truncate());
    }
}
