//! A ball, seen as the camera sees the model, on which the key light is dragged about.

use std::f64::consts::{FRAC_PI_2, TAU};

use egui::{Color32, Mesh, Pos2, Sense, Ui, Vec2, vec2};
use glam::{DVec2, DVec3, dvec2};

use crate::settings::{Settings, byte_of_linear};
use crate::viewer::state::key_light::KeyLight;
use crate::viewer::ui::theme;
use crate::viewer::ui::viewports::area::Area;
use crate::viewer::ui::viewports::gesture::Gesture;

const BALL_RADIUS: f32 = 27.0;
/// In radii of the ball. Between the ball and this ring, the light is behind the model.
const RING: f64 = 1.4;
/// How far behind the ring puts it, in radians past the side. Straight behind, it would have no one place on the ring.
const FARTHEST_BEHIND: f64 = 1.4;
/// With no lights, a drag turns the environment, this many times as fast as one in a viewport.
const ENVIRONMENT_SPEED: f64 = 6.0;
const AMBIENT: f64 = 0.03;

pub fn show(ui: &mut Ui, settings: &mut Settings, key_light: &KeyLight<'_>) {
    let ring_radius = BALL_RADIUS * RING as f32;
    let (id, rect) = ui.allocate_space(Vec2::splat(ring_radius * 2.0 + 6.0));
    let response = ui.interact(rect.intersect(ui.clip_rect()), id, Sense::drag());
    let area = Area::of(rect, ui.pixels_per_point());
    let gesture = Gesture::read(ui, &response, area);
    let centre = rect.center();
    let world_from_view = key_light.camera.basis();
    if let Some(pixel) = gesture.turned_to.or(gesture.grabbed) {
        let offset = (area.position(pixel) - centre) / BALL_RADIUS;
        let direction = world_from_view * direction_at(dvec2(offset.x.into(), (-offset.y).into()));
        match key_light.direction(settings) {
            Some(_) => key_light.aim(settings, direction),
            None => key_light.drag(settings, gesture.turn * ENVIRONMENT_SPEED),
        }
    }
    response.on_hover_cursor(egui::CursorIcon::Grab);

    let toward_light = key_light.direction(settings).map(|direction| world_from_view.transpose() * direction);
    let painter = ui.painter();
    painter.circle(centre, ring_radius, theme::DARK, (1.0, theme::FAINT));
    painter.add(ball(centre, toward_light.unwrap_or(DVec3::Y)));
    painter.circle_stroke(centre, BALL_RADIUS, (1.0, theme::FAINT));
    if let Some(direction) = toward_light {
        painter.circle(position(centre, place_of(direction)), 4.5, theme::ACCENT, (1.0, theme::DARK));
    }
}

fn position(centre: Pos2, place: DVec2) -> Pos2 {
    centre + vec2(place.x as f32, -place.y as f32) * BALL_RADIUS
}

/// In view space, for a place in radii of the ball, with y up.
fn direction_at(place: DVec2) -> DVec3 {
    let radius = place.length().min(RING);
    let behind = (radius - 1.0) / (RING - 1.0);
    let angle = if radius <= 1.0 { radius.asin() } else { FRAC_PI_2 + behind * FARTHEST_BEHIND };
    (place.normalize_or_zero() * angle.sin()).extend(angle.cos())
}

fn place_of(direction: DVec3) -> DVec2 {
    if direction.z >= 0.0 {
        return direction.truncate();
    }
    let behind = ((-direction.z).min(1.0).asin() / FARTHEST_BEHIND).min(1.0);
    direction.truncate().normalize_or(DVec2::Y) * (1.0 + behind * (RING - 1.0))
}

fn ball(centre: Pos2, toward_light: DVec3) -> Mesh {
    const RINGS: u32 = 16;
    const SPOKES: u32 = 48;
    let mut mesh = Mesh::default();
    for ring in 0..=RINGS {
        let (radius, height) = (FRAC_PI_2 * f64::from(ring) / f64::from(RINGS)).sin_cos();
        for spoke in 0..SPOKES {
            let place = DVec2::from_angle(TAU * f64::from(spoke) / f64::from(SPOKES)) * radius;
            let light = AMBIENT + 0.75 * place.extend(height).dot(toward_light).max(0.0);
            mesh.colored_vertex(position(centre, place), Color32::from_gray(byte_of_linear(light as f32)));
            if ring > 0 {
                let here = ring * SPOKES + spoke;
                let next = ring * SPOKES + (spoke + 1) % SPOKES;
                mesh.add_triangle(here, next, here - SPOKES);
                mesh.add_triangle(next, next - SPOKES, here - SPOKES);
            }
        }
    }
    mesh
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_mark_stays_under_the_pointer_in_front_and_behind() {
        for place in [DVec2::ZERO, dvec2(-0.5, 0.6), dvec2(1.0, 0.0), dvec2(0.9, -0.9), dvec2(0.0, RING)] {
            let direction = direction_at(place);
            assert!(direction.is_normalized());
            assert_eq!(direction.z < -1e-9, place.length() > 1.0);
            assert!(place_of(direction).abs_diff_eq(place, 1e-9), "{place}");
        }
    }
}
