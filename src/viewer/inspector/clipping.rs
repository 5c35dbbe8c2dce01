//! The Clipping and culling tab.

use egui::{Align2, RichText, Ui, vec2};

use super::{Inspector, Target, trace};
use crate::inspect::{BACK_COLOUR, CLIPPED_COLOUR, Census, FaceTrace, OUTSIDE_COLOUR, Observer, Probe, Subject};
use crate::text::{figure, grouped};
use crate::viewer::canvas::Area;
use crate::viewer::session::Session;
use crate::viewer::{theme, widgets};

/// Counting more faces than this waits until a drag ends.
const COUNTED_LIVE: usize = 500_000;
const LISTED_CORNERS: usize = 64;

pub fn legend(ui: &Ui, area: Area, observer: &Observer) {
    let entries = [
        (observer.tint_back, BACK_COLOUR, "■ facing away"),
        (observer.tint_outside, OUTSIDE_COLOUR, "■ outside the frustum"),
    ];
    for (line, (_, ink, text)) in
        (0u8..).zip(entries.into_iter().filter(|entry| entry.0 && area.rect().width() > 370.0))
    {
        let at = area.rect().right_top() + vec2(-10.0, 8.0 + f32::from(line) * 18.0);
        widgets::tag(&ui.painter_at(area.rect()), at, Align2::RIGHT_TOP, text.to_owned(), 12.0, theme::colour(ink));
    }
}

pub fn show(ui: &mut Ui, inspector: &mut Inspector, session: &mut Session) {
    let world = session.world();
    let faces: usize = world.instances.iter().map(|instance| instance.model.mesh.faces.count()).sum();
    if inspector.census.is_none() && (faces < COUNTED_LIVE || !ui.input(|input| input.pointer.any_down())) {
        inspector.census = Some(Census::of(&inspector.pipeline(session, &world)));
    }
    ui.horizontal_top(|ui| {
        ui.vertical(|ui| {
            ui.set_width(180.0);
            let count =
                |count: fn(Census) -> usize| inspector.census.map_or("…".to_owned(), |census| grouped(count(census)));
            let rows = [
                ("Faces inside", count(|census| census.inside)),
                ("cut", count(|census| census.cut)),
                ("outside", count(|census| census.outside)),
                ("facing away", count(|census| census.back_facing)),
                ("culled", count(|census| census.culled)),
            ];
            widgets::table(ui, "census", rows);
            ui.checkbox(&mut inspector.observer.tint_outside, "Tint what is outside");
            ui.checkbox(&mut inspector.observer.tint_back, "Tint what faces away");
        });
        ui.vertical(|ui| {
            ui.set_width(230.0);
            widgets::row(ui, "Cull", |ui| widgets::segments_of(ui, &mut session.settings.picture.cull));
            trace::numbered(ui, inspector, Target::Face);
            if matches!(inspector.probe, None | Some(Probe::Face(_))) {
                trace::verdict(ui, inspector);
            } else {
                ui.weak("Click a face in either view.");
            }
        });
        if let Some(Subject::Face(face)) = inspector.traced() {
            ui.add_space(8.0);
            details(ui, face);
        }
    });
}

fn details(ui: &mut Ui, face: &FaceTrace) {
    let list = |ui: &mut Ui, title: &str, width: f32, lines: Vec<RichText>| {
        ui.vertical(|ui| {
            ui.set_width(width);
            ui.weak(title);
            ui.spacing_mut().item_spacing.y = 3.0;
            egui::ScrollArea::vertical().id_salt(title).max_height(126.0).show(ui, |ui| {
                lines.into_iter().for_each(|line| _ = ui.add(egui::Label::new(line.monospace()).truncate()));
            });
        });
    };
    let outcodes = (1..=LISTED_CORNERS).zip(&face.corners).map(|(number, corner)| {
        RichText::new(format!("{number} {}", corner.outcode_text())).color(if corner.outcode.0 == 0 {
            theme::TEXT
        } else {
            theme::TROUBLE
        })
    });
    list(ui, "Outcodes", 170.0, outcodes.collect());
    let intervals = face.edges.iter().take(LISTED_CORNERS).map(|edge| {
        let kept = edge
            .interval
            .map_or("dropped".to_owned(), |[enter, leave]| format!("{} to {}", figure(enter, 3), figure(leave, 3)));
        RichText::new(format!("{}-{} {kept}", edge.corners[0], edge.corners[1]))
    });
    list(ui, "Liang-Barsky t", 140.0, intervals.collect());
    let corners = face.clipped.iter().take(LISTED_CORNERS).map(|corner| {
        let (window, name) =
            (corner.window.unwrap_or_default(), corner.vertex.map_or("new".to_owned(), |vertex| format!("v{vertex}")));
        let text = RichText::new(format!("{name:7}{:6.1},{:6.1}", window.x.abs(), window.y.abs()));
        text.color(if corner.vertex.is_some() { theme::TEXT } else { theme::colour(CLIPPED_COLOUR) })
    });
    list(
        ui,
        if face.clipped.is_empty() { "Nothing is left" } else { "Clipped polygon, in pixels" },
        165.0,
        corners.collect(),
    );
}
