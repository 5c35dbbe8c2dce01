//! The Depth tab: what the depth buffer stores, and what it can tell apart.

use egui::{Align2, FontId, Rect, RichText, Sense, Ui, pos2, vec2};
use glam::dvec3;

use super::Inspector;
use crate::settings::{CameraSettings, Settings};
use crate::text::figure;
use crate::viewer::files::Purpose;
use crate::viewer::session::Session;
use crate::viewer::{panels, theme, widgets};
use crate::viewing::{DepthBuffer, Frustum};

/// Each format, standard and reversed.
const FORMATS: [(&str, [DepthBuffer; 2]); 3] = [
    ("16-bit", [DepthBuffer::Bits16, DepthBuffer::Bits16Reversed]),
    ("24-bit", [DepthBuffer::Bits24, DepthBuffer::Bits24Reversed]),
    ("float", [DepthBuffer::Float, DepthBuffer::FloatReversed]),
];

/// The settings under which the z-fighting sample fights: an ordinary buffer, and a near plane far too near.
pub fn z_fighting(mut settings: Settings) -> Settings {
    let (eye, target) = (Some(dvec3(2.0, 7.0, 20.0)), Some(dvec3(0.0, 2.0, -12.0)));
    settings.camera =
        CameraSettings { eye, target, fov: Some(40.0), near: Some(0.002), far: Some(80.0), ..Default::default() };
    settings.picture.depth_buffer = DepthBuffer::Bits24;
    settings
}

pub fn show(ui: &mut Ui, inspector: &Inspector, session: &mut Session) {
    let world = session.world();
    let (view, buffer) = (inspector.pipeline(session, &world).view, session.settings.picture.depth_buffer);
    let frustum = view.frustum;
    let distances = world.hull.iter().map(|&point| view.distance_of(point).clamp(frustum.near, frustum.far));
    let model = [distances.clone().fold(frustum.far, f64::min), distances.fold(frustum.near, f64::max)];
    ui.horizontal_top(|ui| {
        ui.vertical(|ui| {
            ui.set_width(330.0);
            controls(ui, session);
            let [best, worst] = model.map(|distance| figure(buffer.resolution(&frustum, distance), 3));
            ui.label(RichText::new(format!("Smallest gap at the model: {best} to {worst} units")).color(theme::ACCENT));
            if ui.button("Open a scene that z-fights").clicked() {
                session.open(vec![crate::load::Z_FIGHT.into()], Purpose::Demonstrate);
            }
        });
        ui.add_space(8.0);
        let size = vec2((ui.available_width() - 6.0) / 2.0, 150.0);
        let stored = Plot { title: "Stored depth, by distance", frustum, model, range: [0.0, 1.0] };
        stored.show(ui, size, |distance| buffer.stored(&frustum, distance), |value| figure(value, 2));
        // The scale is the same for every buffer, so that switching shows as the curve moving.
        let top = (frustum.far - frustum.near).log10().ceil();
        let gap = Plot { title: "Smallest gap that it resolves", frustum, model, range: [top - 10.0, top] };
        gap.show(
            ui,
            size,
            |distance| buffer.resolution(&frustum, distance).log10(),
            |exponent| format!("1e{exponent}"),
        );
    });
}

fn controls(ui: &mut Ui, session: &mut Session) {
    let buffer = &mut session.settings.picture.depth_buffer;
    let mut format = FORMATS.iter().position(|format| format.1.contains(buffer)).unwrap_or(0);
    let mut reversed = FORMATS[format].1[1] == *buffer;
    widgets::row(ui, "Buffer", |ui| {
        widgets::segments(ui, &mut format, FORMATS.iter().map(|format| format.0).enumerate());
        ui.checkbox(&mut reversed, "reversed");
    });
    *buffer = FORMATS[format].1[usize::from(reversed)];
    panels::planes(ui, session);
}

struct Plot {
    title: &'static str,
    frustum: Frustum,
    /// The nearest and farthest distances of the model.
    model: [f64; 2],
    range: [f64; 2],
}

impl Plot {
    fn show(&self, ui: &mut Ui, size: egui::Vec2, value_at: impl Fn(f64) -> f64, spell: impl Fn(f64) -> String) {
        let (card, _) = ui.allocate_exact_size(size, Sense::hover());
        let (painter, Frustum { near, far, .. }, [low, high]) = (ui.painter_at(card), self.frustum, self.range);
        let inner = Rect::from_min_max(card.min + vec2(42.0, 28.0), card.max - vec2(12.0, 22.0));
        let x_of = |distance: f64| inner.left() + inner.width() * ((distance - near) / (far - near)) as f32;
        let y_of = |value: f64| inner.bottom() - inner.height() * ((value - low) / (high - low)).clamp(0.0, 1.0) as f32;
        let text = |at, anchor, text: &str, colour| painter.text(at, anchor, text, FontId::proportional(11.5), colour);
        painter.rect_filled(card, 5.0, theme::CARD);
        painter.text(
            card.min + vec2(10.0, 13.0),
            Align2::LEFT_CENTER,
            self.title,
            FontId::proportional(13.0),
            theme::TEXT,
        );
        let blue = theme::colour(crate::render::AXIS_COLOURS[2]);
        let band = Rect::from_x_y_ranges(
            x_of(self.model[0])..=x_of(self.model[1]).max(x_of(self.model[0]) + 1.5),
            inner.y_range(),
        );
        painter.rect_filled(band, 0.0, blue.gamma_multiply(0.2));
        text(pos2(card.right() - 12.0, card.top() + 13.0), Align2::RIGHT_CENTER, "■ the model", blue);
        for value in [low, (low + high) / 2.0, high] {
            painter.hline(inner.x_range(), y_of(value), (1.0, theme::FAINT.gamma_multiply(0.6)));
            text(pos2(inner.left() - 5.0, y_of(value)), Align2::RIGHT_CENTER, &spell(value), theme::DIM);
        }
        text(inner.left_bottom() + vec2(0.0, 4.0), Align2::LEFT_TOP, &format!("near {}", figure(near, 3)), theme::DIM);
        text(inner.right_bottom() + vec2(0.0, 4.0), Align2::RIGHT_TOP, &format!("far {}", figure(far, 3)), theme::DIM);
        // The samples crowd toward the near plane, where the curve bends.
        let distances = (0..=160).map(|step| near + (far - near) * (f64::from(step) / 160.0).powi(3));
        painter.line(
            distances.map(|distance| pos2(x_of(distance), y_of(value_at(distance)))).collect(),
            (2.0, theme::ACCENT),
        );
    }
}
