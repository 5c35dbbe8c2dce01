//! The table of the scene's size and counts.

use egui::Ui;

use crate::scene::Facts;
use crate::settings::Transform;
use crate::text::{figure, grouped};
use crate::viewer::state::document::PoseKey;
use crate::viewer::state::session::Session;
use crate::viewer::ui::widgets::table;
use crate::viewing::Bounds;

#[derive(PartialEq)]
struct FactsKey {
    pose: PoseKey,
    transform: Transform,
}

/// Facts take a pass over every triangle, so they are kept until the scene changes, and while it plays.
#[derive(Default)]
pub struct FactsTable {
    key: Option<FactsKey>,
    facts: Facts,
    bounds: Option<Bounds>,
}

impl FactsTable {
    pub fn show(&mut self, ui: &mut Ui, session: &mut Session, draw_calls: usize) {
        let document = &session.document;
        let world = document.world();
        let key = FactsKey { pose: document.pose_key(), transform: document.settings().transform };
        let dragging = ui.input(|input| input.pointer.any_down());
        let waits = self.key.is_some() && session.playback.is_playing();
        if self.key.as_ref() != Some(&key) && !dragging && !waits {
            self.key = Some(key);
            self.facts = world.facts();
            self.bounds = world.exact_bounds();
        }
        let topology_known = world.instances.iter().all(|instance| instance.knows_topology());

        let mut rows = Vec::new();
        if let Some(bounds) = self.bounds {
            rows.push(("size", bounds.size().to_array().map(|value| figure(value, 4)).join(" × ")));
        }
        rows.extend(self.facts.rows());
        if topology_known {
            rows.extend(world.soundness().rows());
        }
        rows.push(("draw calls", grouped(draw_calls)));
        table(ui, "facts", rows);

        if topology_known {
            return;
        }
        if session.tasks.analysis.is_checking_topology(document) {
            ui.weak("Checking the edges…");
        } else if ui.button("Check volume and edges").clicked() {
            session.tasks.analysis.check_topology(document);
        }
    }
}
