//! The aids drawn with a model: grid, axes, vanishing points, section border and highlights.

use glam::{DVec2, DVec3, DVec4, dvec2};

use super::context::ViewContext;
use super::highlights::draw_highlights;
use super::overlay::{Overlay, Pen};
use crate::output::Srgba;
use crate::scene::World;
use crate::viewing::clip::clip_polygon;
use crate::viewing::{DepthRange, UpAxis, View};

pub const AXIS_COLOURS: [Srgba; 3] = [Srgba::hex(0xf0605d), Srgba::hex(0x74c95a), Srgba::hex(0x5b9cf5)];
pub const AXIS_NAMES: [&str; 3] = ["x", "y", "z"];
pub const SECTION_COLOUR: Srgba = Srgba::hex(0xf08a4b);
/// From the bottom left corner to the middle of the gizmo, each way, in pixels of an ordinary screen.
pub const GIZMO_INSET: f64 = 46.0;
pub const GIZMO_ARM: f64 = 30.0;

pub fn guides(context: &ViewContext<'_>, up_axis: UpAxis) -> Overlay {
    let picture = context.picture();
    let world = context.world;
    let mut overlay = Overlay::new(&context.view, picture.depth_buffer.range(), context.options.pixel_ratio);
    let plain = Srgba::contrasting(picture.background.is_light());
    if picture.grid {
        grid(&mut overlay, world, up_axis, plain);
    }
    if let Some(plane) = picture.section_plane()
        && (picture.grid || context.options.is_window)
        && !world.bounds.is_empty()
    {
        section_border(&mut overlay, world, plane);
    }
    draw_highlights(&mut overlay, world, picture);
    if picture.vanishing {
        vanishing_points(&mut overlay, world, up_axis, plain);
    }
    if picture.axes && !context.options.is_window {
        gizmo(&mut overlay);
    }
    overlay
}

/// A grid under the model, in steps of a power of ten, that fades toward its rim.
fn grid(overlay: &mut Overlay, world: &World, up_axis: UpAxis, colour: Srgba) {
    const PIECES: i32 = 8;
    let bounds = world.bounds;
    let up = up_axis.vector().abs().max_position();
    if bounds.is_empty() {
        return;
    }
    let radius = bounds.radius() * 1.7;
    let centre = bounds.centre() - up_axis.vector() * (bounds.size()[up] / 2.0 + radius * 1e-3);
    let step = 10f64.powf((radius / 4.0).log10().floor());
    for (along, across) in [((up + 1) % 3, (up + 2) % 3), ((up + 2) % 3, (up + 1) % 3)] {
        let first = ((centre[across] - radius) / step).ceil();
        for index in (0..=(radius * 2.0 / step) as u32).map(|count| first + f64::from(count)) {
            let offset = index * step - centre[across];
            let half = (radius * radius - offset * offset).max(0.0).sqrt();
            let pen = match index % 10.0 {
                _ if index == 0.0 => Pen::new(AXIS_COLOURS[along].faded(0.55), 1.3),
                0.0 => Pen::new(colour.faded(0.13), 1.0),
                _ => Pen::new(colour.faded(0.05), 1.0),
            };
            let pen = if colour.0[0] < 128 { Pen { colour: pen.colour.faded(3.0), ..pen } } else { pen };
            let point = |piece: i32| {
                centre
                    + DVec3::AXES[across] * offset
                    + DVec3::AXES[along] * half * (f64::from(piece * 2) / f64::from(PIECES) - 1.0)
            };
            let strength = |piece: i32| (2.0 - 2.0 * point(piece).distance(centre) / radius).clamp(0.0, 1.0);
            for piece in 0..PIECES {
                overlay.fading_line(point(piece), point(piece + 1), pen, [strength(piece), strength(piece + 1)]);
            }
        }
    }
}

fn section_border(overlay: &mut Overlay, world: &World, plane: DVec4) {
    let normal = plane.truncate();
    let radius = world.bounds.radius();
    let centre = world.bounds.centre() - normal * plane.dot(world.bounds.centre().extend(1.0));
    let (across, along) = normal.any_orthonormal_pair();
    let sheet = [across, along, -across, -along].map(|corner| (centre + corner * radius * 2.0).extend(1.0));
    let low = world.bounds.min - radius * 0.04;
    let high = world.bounds.max + radius * 0.04;
    let sides = [0, 1, 2].map(|axis| [DVec3::AXES[axis].extend(-low[axis]), (-DVec3::AXES[axis]).extend(high[axis])]);
    let border: Vec<DVec3> = clip_polygon(sides.as_flattened(), &sheet).into_iter().map(DVec4::truncate).collect();
    overlay.line_loop(&border, Pen::new(SECTION_COLOUR, 1.5));
}

/// The edges of the model's box, carried on to where they meet, and the horizon.
fn vanishing_points(overlay: &mut Overlay, world: &World, up_axis: UpAxis, plain: Srgba) {
    let view = overlay.view;
    let corners = world.bounds.corners();
    let size = view.size.as_dvec2();
    let forward = -view.world_from_view.z_axis.truncate();
    if view.frustum.is_parallel() || world.bounds.is_empty() {
        return;
    }
    for (axis, direction) in DVec3::AXES.into_iter().enumerate() {
        let colour = AXIS_COLOURS[axis];
        let Some(point) = view.vanishing_point(direction) else { continue };
        let away = direction
            * direction.dot(forward).signum()
            * (world.bounds.radius() + view.eye().distance(view.target))
            * 1e5;
        for index in (0..8).filter(|index| (index >> axis & 1 == 0) == (away[axis] > 0.0)) {
            overlay.line(corners[index], corners[index] + away, Pen::new(colour.faded(0.55), 1.0));
        }
        overlay.pixel_dot(point, colour, 9.0);
        // One that lies outside the picture is named at the border, on the way to it.
        let outside = ((point - size / 2.0) / (size / 2.0 - 1.0)).abs().max_element().max(1.0);
        let text = format!("{} vanishes at {:.1}, {:.1}", AXIS_NAMES[axis], point.x, point.y);
        overlay.label(size / 2.0 + (point - size / 2.0) / outside, DVec2::NEG_Y, text, colour);
    }
    // The horizon is where the level directions vanish: a line through the picture's homogeneous coordinates.
    let clip_from_world = view.clip_from_world(DepthRange::WebGpu);
    let [a, b] = [up_axis.frame().x_axis, up_axis.frame().z_axis].map(|level| clip_from_world * level.extend(0.0));
    let line = DVec3::new(a.x, a.y, a.w).cross(DVec3::new(b.x, b.y, b.w));
    if let Some(normal) = line.truncate().try_normalize() {
        let nearest = -normal * line.z / line.truncate().length();
        let [start, end] =
            [-2.0, 2.0].map(|t| view.pixel_of_clip((nearest + normal.perp() * t).extend(0.0).extend(1.0)));
        if nearest.length() < 2.0 {
            overlay.pixel_line(start, end, plain.faded(0.7), 1.2);
            overlay.label(start.lerp(end, 0.5) + (end - start) * 0.12, DVec2::Y, "horizon", plain);
        }
    }
}

/// The gizmo's arm for a world direction: pixels right and down, and how far it points toward the eye, up to 1.
pub fn gizmo_arm(view: &View, direction: DVec3) -> DVec3 {
    let toward_eye = view.frustum.centre_of_projection();
    let slant = if view.frustum.is_parallel() { dvec2(toward_eye.x, toward_eye.y) / toward_eye.z } else { DVec2::ZERO };
    let seen = view.view_from_world.transform_vector3(direction);
    ((seen.truncate() - slant * seen.z) * dvec2(GIZMO_ARM, -GIZMO_ARM)).extend(seen.z)
}

/// The three axes in the bottom left corner. Their letters are strokes, so they need no font.
fn gizmo(overlay: &mut Overlay) {
    const LETTERS: [&[[f64; 4]]; 3] = [
        &[[-1.0, -1.0, 1.0, 1.0], [-1.0, 1.0, 1.0, -1.0]],
        &[[-1.0, -1.0, 0.0, 0.1], [1.0, -1.0, 0.0, 0.1], [0.0, 0.1, 0.0, 1.1]],
        &[[-1.0, -1.0, 1.0, -1.0], [1.0, -1.0, -1.0, 1.0], [-1.0, 1.0, 1.0, 1.0]],
    ];
    let view = overlay.view;
    let ratio = overlay.pixel_ratio;
    let origin = dvec2(GIZMO_INSET * ratio, f64::from(view.size.y) - GIZMO_INSET * ratio);
    let mut axes = [0, 1, 2].map(|axis| (axis, gizmo_arm(&view, DVec3::AXES[axis])));
    axes.sort_by(|a, b| a.1.z.total_cmp(&b.1.z));
    for (axis, arm) in axes {
        let tip = origin + arm.truncate() * ratio;
        overlay.pixel_line(origin, tip, AXIS_COLOURS[axis], 2.0);
        overlay.pixel_dot(tip, AXIS_COLOURS[axis], 16.0);
        for &[x0, y0, x1, y1] in LETTERS[axis] {
            let [start, end] = [dvec2(x0, y0), dvec2(x1, y1)].map(|point| tip + point * dvec2(2.8, 3.4) * ratio);
            overlay.pixel_line(start, end, Srgba::hex(0x14161a), 1.6);
        }
    }
}
