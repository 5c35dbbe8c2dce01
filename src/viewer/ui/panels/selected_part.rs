//! The card at the foot of the side panel, which describes the selected part.

use egui::{Button, Label, RichText, Sense, Ui, Vec2};

use super::previews::{Preview, Previews};
use crate::scene::{Instance, Piece};
use crate::text::{figure, grouped, printable};
use crate::viewer::state::session::Session;
use crate::viewer::state::tools::material_choice::{MaterialChoice, material_name};
use crate::viewer::state::tools::part_facts::PartFacts;
use crate::viewer::state::tools::selection::Selection;
use crate::viewer::state::workspace::PanelTab;
use crate::viewer::ui::{theme, widgets};
use crate::viewing::Bounds;

const MOST_MATERIALS_LISTED: usize = 3;

#[derive(PartialEq)]
struct FactsKey {
    selection: Selection,
    scene_revision: u64,
    world_from_model: glam::DMat4,
    /// In the model. They change when it is deformed.
    bounds: Bounds,
}

/// The facts take a pass over the part, so they are kept until it changes.
#[derive(Default)]
pub struct SelectedPart {
    key: Option<FactsKey>,
    facts: PartFacts,
}

impl SelectedPart {
    pub fn show(&mut self, ui: &mut Ui, session: &mut Session) {
        let Some(selection @ Selection { node, piece: Piece::Part(part) }) = session.tools.selection() else { return };
        let world = session.document.world();
        let instances = world.instances_of(node);
        let skipped =
            instances.partition_point(|instance| instance.first.part + instance.model.parts.len() as u32 <= part);
        let copies = &instances[skipped..instances.partition_point(|instance| instance.first.part <= part)];
        let Some(instance) = copies.first() else { return };
        let scene_revision = session.document.scene_revision();
        let key = FactsKey {
            selection,
            scene_revision,
            world_from_model: instance.world_from_model,
            bounds: instance.model.bounds,
        };
        let only_moved =
            self.key.as_ref().is_some_and(|old| old.selection == selection && old.scene_revision == scene_revision);
        let is_being_dragged = only_moved && ui.input(|input| input.pointer.any_down());
        if self.key.as_ref() != Some(&key) && !is_being_dragged {
            self.key = Some(key);
            self.facts = PartFacts::of(copies, part);
        }

        let card = egui::Panel::bottom("selected part").frame(widgets::padding(0, 5)).resizable(false);
        let clicked = card.show(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 2.0;
            let name = printable(&instance.asset.parts()[part as usize].full_name());
            ui.add(Label::new(RichText::new(name).color(theme::ACCENT)).truncate());
            ui.label(counts(&self.facts));
            ui.label(format!("size {}", self.facts.size.to_array().map(|value| figure(value, 4)).join(" × ")));
            self.materials(ui, session, instance)
        });
        if let Some(material) = clicked.inner {
            session.tools.choose_material(MaterialChoice { node, material });
            session.workspace.panel_tab = PanelTab::Materials;
        }
    }

    /// Gives the one that was clicked.
    fn materials(&self, ui: &mut Ui, session: &Session, instance: &Instance) -> Option<u32> {
        let overrides = session.document.material_overrides();
        let previews = Previews { asset: &instance.asset, overrides: &overrides };
        let materials = &self.facts.materials;
        let mut clicked = None;
        for &material in materials.iter().take(MOST_MATERIALS_LISTED) {
            ui.horizontal(|ui| {
                let (rect, _) = ui.allocate_exact_size(Vec2::splat(widgets::ROW_HEIGHT), Sense::hover());
                previews.paint(ui, rect, material, Preview::Ball);
                let name = material_name(&instance.model.materials[material as usize]);
                if ui.add(Button::new(name).truncate()).on_hover_text("Show the material").clicked() {
                    clicked = Some(material);
                }
            });
        }
        if materials.len() > MOST_MATERIALS_LISTED {
            let others = &materials[MOST_MATERIALS_LISTED..];
            ui.menu_button(format!("and {} more", grouped(others.len())), |ui| {
                egui::ScrollArea::vertical().show_rows(ui, widgets::ROW_HEIGHT, others.len(), |ui, in_view| {
                    for &material in &others[in_view] {
                        if ui.button(material_name(&instance.model.materials[material as usize])).clicked() {
                            clicked = Some(material);
                        }
                    }
                });
            });
        }
        clicked
    }
}

fn counts(facts: &PartFacts) -> String {
    let mut words = Vec::new();
    let mut add = |count: usize, one: &str, many: &str| match count {
        0 => {}
        1 => words.push(format!("1\u{a0}{one}")),
        _ => words.push(format!("{}\u{a0}{many}", grouped(count))),
    };
    add(facts.vertices, "vertex", "vertices");
    if facts.faces != facts.triangles {
        add(facts.faces, "face", "faces");
    }
    add(facts.triangles, "triangle", "triangles");
    add(facts.lines, "line", "lines");
    add(facts.points, "point", "points");
    words.join(", ")
}
