//! The window's colours and spacing.

use egui::{Color32, CornerRadius, FontFamily, FontId, Stroke, TextStyle, vec2};

use crate::output::Srgba;
use crate::settings::Colour;

const GROUND: Colour = Colour::hex(0x1c1f25);
pub const CARD: Color32 = Color32::from_rgb(0x26, 0x2a, 0x32);
pub const TEXT: Color32 = Color32::from_rgb(0xe2, 0xe5, 0xeb);
pub const DIM: Color32 = Color32::from_rgb(0xa0, 0xa7, 0xb4);
pub const FAINT: Color32 = Color32::from_rgb(0x5c, 0x63, 0x70);
pub const ACCENT: Color32 = Color32::from_rgb(0xf0, 0xa0, 0x30);
pub const TROUBLE: Color32 = Color32::from_rgb(0xff, 0x85, 0x7d);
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
    context.set_theme(egui::Theme::Dark);
    context.global_style_mut(|style| {
        for (text, size) in
            [(TextStyle::Body, 13.5), (TextStyle::Button, 13.5), (TextStyle::Small, 11.5), (TextStyle::Heading, 17.0)]
        {
            style.text_styles.insert(text, FontId::proportional(size));
        }
        style.text_styles.insert(TextStyle::Monospace, FontId::monospace(11.5));
        style.spacing.item_spacing = vec2(6.0, 5.0);
        style.spacing.button_padding = vec2(7.0, 2.0);
        style.spacing.interact_size.y = 20.0;
        style.spacing.window_margin = egui::Margin::symmetric(14, 8);
        // A bar that shows only under the pointer would make a long list look complete.
        style.spacing.scroll = egui::style::ScrollStyle { bar_inner_margin: 2.0, ..egui::style::ScrollStyle::solid() };
        style.interaction.selectable_labels = false;
        let visuals = &mut style.visuals;
        (visuals.panel_fill, visuals.window_fill, visuals.extreme_bg_color) = (Color32::TRANSPARENT, CARD, DARK);
        (visuals.selection.bg_fill, visuals.selection.stroke) =
            (Color32::from_rgb(0x6e, 0x4b, 0x1a), Stroke::new(1.0, Color32::WHITE));
        (visuals.weak_text_color, visuals.slider_trailing_fill) = (Some(DIM), true);
        // A blinking cursor would keep an idle window drawing.
        visuals.text_cursor.blink = false;
        let widgets = &mut visuals.widgets;
        widgets.noninteractive.bg_stroke.color = Color32::from_rgb(0x33, 0x38, 0x42);
        (widgets.noninteractive.fg_stroke.color, widgets.inactive.fg_stroke.color) = (TEXT, TEXT);
        for (widget, grey) in [
            (&mut widgets.inactive, 0x31),
            (&mut widgets.hovered, 0x41),
            (&mut widgets.active, 0x4d),
            (&mut widgets.open, 0x41),
        ] {
            let fill = Color32::from_rgb(grey, grey + 5, grey + 15);
            (widget.bg_fill, widget.weak_bg_fill, widget.corner_radius) = (fill, fill, CornerRadius::same(4));
        }
    });
}
