//! The four directions that light a fragment, for the observer to draw.

use glam::{DMat4, DVec3};

use super::record::{LightShare, PixelTrace};
use crate::output::Srgba;
use crate::render::{Overlay, Pen};

const NORMAL_COLOUR: Srgba = Srgba::hex(0x5aa9ff);
const LIGHT_COLOUR: Srgba = Srgba::hex(0xffd23f);
const EYE_COLOUR: Srgba = Srgba::hex(0x3ddc97);
const HALFWAY_COLOUR: Srgba = Srgba::hex(0xff7ac8);
/// In halves of the observer's height.
const LENGTH: f64 = 0.7;

/// In the world.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ShadingVectors {
    point: DVec3,
    normal: DVec3,
    to_eye: DVec3,
    light: Option<LightVectors>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
struct LightVectors {
    /// From 1.
    number: usize,
    to_light: DVec3,
    halfway: DVec3,
}

impl ShadingVectors {
    /// Those of the nearest fragment that counts, and of the light that gives it most.
    pub fn of(trace: &PixelTrace) -> Option<Self> {
        let fragment = trace.fragments.iter().find(|fragment| fragment.fate.counts())?;
        let shading = fragment.shading.as_ref()?;
        let strength = |light: &LightShare| (light.diffuse + light.specular).element_sum();
        let lights = (1..).zip(shading.radiance.iter().flat_map(|radiance| &radiance.lights));
        let strongest = lights.min_by(|(_, a), (_, b)| strength(b).total_cmp(&strength(a)));
        let light =
            strongest.map(|(number, light)| LightVectors { number, to_light: light.to_light, halfway: light.halfway });
        Some(Self { point: fragment.world, normal: fragment.normal, to_eye: shading.to_eye, light })
    }

    /// `shown_from_world` must keep angles.
    pub fn draw(&self, overlay: &mut Overlay, shown_from_world: DMat4) {
        let start = shown_from_world.project_point3(self.point);
        let mut draw_arrow = |direction: DVec3, name: &str, colour: Srgba| {
            let shown = (shown_from_world * direction.extend(0.0)).truncate().normalize_or_zero();
            arrow(overlay, start, start + shown * LENGTH, name, colour);
        };
        draw_arrow(self.normal, "n, normal", NORMAL_COLOUR);
        draw_arrow(self.to_eye, "v, to the eye", EYE_COLOUR);
        if let Some(light) = self.light {
            draw_arrow(light.to_light, &format!("l, to light {}", light.number), LIGHT_COLOUR);
            draw_arrow(light.halfway, "h, halfway", HALFWAY_COLOUR);
        }
        overlay.dot(start, Srgba::contrasting(true), 10.0);
        overlay.dot(start, Srgba::contrasting(false), 7.0);
    }
}

fn arrow(overlay: &mut Overlay, start: DVec3, end: DVec3, name: &str, colour: Srgba) {
    const WIDTH: f64 = 2.4;
    const HEAD_SHARE: f64 = 0.1;
    let pen = Pen::on_top(colour, WIDTH);
    overlay.line(start, end, pen);
    let back = (start - end) * HEAD_SHARE;
    let sideways = back.cross(overlay.view.eye() - end).normalize_or_zero() * back.length() * 0.4;
    overlay.line(end, end + back + sideways, pen);
    overlay.line(end, end + back - sideways, pen);
    if let Some(tail) = overlay.view.pixel_of(start)
        && let Some(tip) = overlay.view.pixel_of(end)
    {
        overlay.label(tip, tip - tail, name, colour);
    }
}
