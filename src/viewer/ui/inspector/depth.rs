//! The Depth tab: what the depth buffer stores, and what it can tell apart.

use egui::{RichText, Ui, vec2};

use super::plot::DistancePlot;
use crate::text::figure;
use crate::viewer::state::commands::open::open_z_fighting_demo;
use crate::viewer::state::session::Session;
use crate::viewer::ui::panels::clip_planes;
use crate::viewer::ui::{theme, widgets};
use crate::viewing::{DepthBuffer, DepthRange, Frustum};

struct Format {
    name: &'static str,
    standard: DepthBuffer,
    reversed: DepthBuffer,
}

const FORMATS: [Format; 3] = [
    Format { name: "16-bit", standard: DepthBuffer::Bits16, reversed: DepthBuffer::Bits16Reversed },
    Format { name: "24-bit", standard: DepthBuffer::Bits24, reversed: DepthBuffer::Bits24Reversed },
    Format { name: "float", standard: DepthBuffer::Float, reversed: DepthBuffer::FloatReversed },
];
/// The powers of ten that the plot of gaps spans.
const GAP_DECADES: f64 = 10.0;

pub fn show(ui: &mut Ui, session: &mut Session) {
    let Some(inspector) = session.tools.inspector() else { return };
    let world = session.document.world();
    let view = inspector.pipeline(&session.document, &session.cameras, &world).view;
    let frustum = view.frustum;
    let buffer = session.document.settings().picture.depth_buffer;
    let mut nearest = frustum.far;
    let mut farthest = frustum.near;
    for &point in &world.hull {
        let distance = view.distance_of(point).clamp(frustum.near, frustum.far);
        nearest = nearest.min(distance);
        farthest = farthest.max(distance);
    }
    let model = [nearest, farthest];

    ui.horizontal_top(|ui| {
        ui.vertical(|ui| {
            ui.set_width(330.0);
            session.edit_picture(|picture| buffer_chooser(ui, &mut picture.depth_buffer));
            clip_planes::show(ui, session);
            let [best, worst] = model.map(|distance| figure(buffer.resolution(&frustum, distance), 3));
            ui.label(RichText::new(format!("Smallest gap at the model: {best} to {worst} units")).color(theme::ACCENT));
            if ui.button("Open a scene that z-fights").clicked() {
                open_z_fighting_demo(session);
            }
        });
        ui.add_space(8.0);
        ui.vertical(|ui| {
            let shown = session.document.settings().picture.depth_range;
            ui.add(egui::Label::new(RichText::new(stored_and_shown(buffer, shown)).small()).wrap());
            ui.horizontal_top(|ui| plots(ui, buffer, frustum, model));
        });
    });
}

fn stored_and_shown(buffer: DepthBuffer, shown: DepthRange) -> String {
    let ends = |range: DepthRange| {
        let (near, far) = range.ends();
        format!("near {near}, far {far}")
    };
    format!(
        "Stored by the GPU, and plotted here: {}. Shown as z in the observer: {}.",
        ends(buffer.range()),
        ends(shown)
    )
}

fn buffer_chooser(ui: &mut Ui, buffer: &mut DepthBuffer) {
    let is_chosen = |format: &Format| format.standard == *buffer || format.reversed == *buffer;
    let mut index = FORMATS.iter().position(is_chosen).unwrap_or(0);
    let mut reversed = FORMATS[index].reversed == *buffer;
    widgets::row(ui, "Stored as", |ui| {
        widgets::segments(ui, &mut index, FORMATS.iter().map(|format| format.name).enumerate());
        ui.checkbox(&mut reversed, "near at 1");
    });
    *buffer = if reversed { FORMATS[index].reversed } else { FORMATS[index].standard };
}

fn plots(ui: &mut Ui, buffer: DepthBuffer, frustum: Frustum, model: [f64; 2]) {
    let size = vec2((ui.available_width() - 6.0) / 2.0, ui.available_height().clamp(110.0, 132.0));
    let stored = DistancePlot { title: "Stored depth, by distance", frustum, model, range: [0.0, 1.0] };
    stored.show(ui, size, |distance| buffer.stored(&frustum, distance), |value| figure(value, 2));

    // The scale is the same for every buffer, so that switching shows as the curve moving.
    let top = (frustum.far - frustum.near).log10().ceil();
    let gap = DistancePlot { title: "Smallest gap that it resolves", frustum, model, range: [top - GAP_DECADES, top] };
    gap.show(ui, size, |distance| buffer.resolution(&frustum, distance).log10(), |exponent| format!("1e{exponent}"));
}
