//! The window's colours and spacing.

use std::sync::Arc;

use egui::{Color32, CornerRadius, FontFamily, FontId, Stroke, TextStyle, vec2};

use super::system_fonts::SystemFonts;
use crate::output::Srgba;
use crate::settings::Colour;

const GROUND: Colour = Colour::hex(0x1c1f25);
pub const CARD: Color32 = Color32::from_rgb(0x26, 0x2a, 0x32);
pub const TEXT: Color32 = Color32::from_rgb(0xe2, 0xe5, 0xeb);
pub const DIM: Color32 = Color32::from_rgb(0xa0, 0xa7, 0xb4);
pub const FAINT: Color32 = Color32::from_rgb(0x5c, 0x63, 0x70);
pub const ACCENT: Color32 = Color32::from_rgb(0xf0, 0xa0, 0x30);
pub const TROUBLE: Color32 = Color32::from_rgb(0xff, 0x85, 0x7d);
pub const MEASURE: Color32 = Color32::from_rgb(0x4f, 0xe0, 0xf0);
pub const DARK: Color32 = Color32::from_rgb(0x14, 0x16, 0x1a);

pub fn colour(Srgba([red, green, blue, alpha]): Srgba) -> Color32 {
    Color32::from_rgba_unmultiplied(red, green, blue, alpha)
}

pub fn clear_colour(format: wgpu::TextureFormat) -> wgpu::Color {
    let [r, g, b] = if format.is_srgb() {
        GROUND.linear().as_dvec3().to_array()
    } else {
        GROUND.0.map(|byte| f64::from(byte) / 255.0)
    };
    wgpu::Color { r, g, b, a: 1.0 }
}

pub fn apply(context: &egui::Context) {
    let mut fonts = egui::FontDefinitions::default();
    // The monospaced face has the arrows and signs that the other lacks.
    fonts.families.entry(FontFamily::Proportional).or_default().push("Hack".to_owned());
    context.set_fonts(fonts);
    context.add_font_provider(Arc::new(SystemFonts::default()));
    context.set_theme(egui::Theme::Dark);
    context.global_style_mut(|style| {
        set_text_sizes(style);
        set_spacing(&mut style.spacing);
        set_visuals(&mut style.visuals);
        style.interaction.selectable_labels = false;
    });
}

fn set_text_sizes(style: &mut egui::Style) {
    style.text_styles.insert(TextStyle::Body, FontId::proportional(13.5));
    style.text_styles.insert(TextStyle::Button, FontId::proportional(13.5));
    style.text_styles.insert(TextStyle::Small, FontId::proportional(11.5));
    style.text_styles.insert(TextStyle::Heading, FontId::proportional(17.0));
    style.text_styles.insert(TextStyle::Monospace, FontId::monospace(11.5));
}

fn set_spacing(spacing: &mut egui::Spacing) {
    spacing.item_spacing = vec2(6.0, 5.0);
    spacing.button_padding = vec2(7.0, 2.0);
    spacing.interact_size.y = 20.0;
    spacing.window_margin = egui::Margin::symmetric(14, 8);
    // A bar that shows only under the pointer would make a long list look complete.
    spacing.scroll = egui::style::ScrollStyle { bar_inner_margin: 2.0, ..egui::style::ScrollStyle::solid() };
}

fn set_visuals(visuals: &mut egui::Visuals) {
    visuals.panel_fill = Color32::TRANSPARENT;
    visuals.window_fill = CARD;
    visuals.extreme_bg_color = DARK;
    visuals.selection.bg_fill = Color32::from_rgb(0x6e, 0x4b, 0x1a);
    visuals.selection.stroke = Stroke::new(1.0, Color32::WHITE);
    visuals.weak_text_color = Some(DIM);
    visuals.slider_trailing_fill = true;
    // A blinking cursor would keep an idle window drawing.
    visuals.text_cursor.blink = false;

    let widgets = &mut visuals.widgets;
    widgets.noninteractive.bg_stroke.color = Color32::from_rgb(0x33, 0x38, 0x42);
    widgets.noninteractive.fg_stroke.color = TEXT;
    widgets.inactive.fg_stroke.color = TEXT;
    set_fill(&mut widgets.inactive, 0x31);
    set_fill(&mut widgets.hovered, 0x41);
    set_fill(&mut widgets.active, 0x4d);
    set_fill(&mut widgets.open, 0x41);
}

/// Fills a widget with a slightly blue grey.
fn set_fill(widget: &mut egui::style::WidgetVisuals, grey: u8) {
    let fill = Color32::from_rgb(grey, grey + 5, grey + 15);
    widget.bg_fill = fill;
    widget.weak_bg_fill = fill;
    widget.corner_radius = CornerRadius::same(4);
}
