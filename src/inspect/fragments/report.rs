//! A traced pixel in words, the same for the terminal, the viewer and the slide.

use glam::{DVec3, Vec3};

use super::record::{Fate, Fragment, PixelTrace, Radiance, Shaded, srgb_bytes};
use crate::text::printable;

/// A heading, and the figures under it.
pub struct Section {
    pub title: String,
    /// sRGB, where it has a share in the pixel.
    pub colour: Option<[u8; 4]>,
    pub rows: Vec<Row>,
}

pub struct Row {
    pub name: String,
    pub text: String,
}

fn row(name: impl Into<String>, text: impl Into<String>) -> Row {
    Row { name: name.into(), text: text.into() }
}

/// The pixel, and then each of its fragments.
pub fn sections(trace: &PixelTrace) -> Vec<Section> {
    let [red, green, blue, alpha] = trace.colour;
    let mut rows = Vec::new();
    if trace.fragments.is_empty() {
        rows.push(row("fragments", "none: no triangle covers its centre between the near and far planes"));
    } else {
        rows.push(row("fragments", format!("{}, nearest first; their colours are linear", trace.fragments.len())));
    }
    if !trace.left_out.is_empty() {
        let effects = trace.left_out.join(", ").replace("pbr", "PBR (Blinn-Phong stands in)");
        rows.push(row("left out", format!("{effects}, so the picture may differ")));
    }
    let title = format!("Pixel {}, {}: sRGB {red} {green} {blue}, alpha {alpha}", trace.pixel.x, trace.pixel.y);
    let mut sections = vec![Section { title, colour: Some(trace.colour), rows }];
    sections.extend(trace.fragments.iter().map(fragment_section));
    sections
}

fn fragment_section(fragment: &Fragment) -> Section {
    let facing = if fragment.front_facing { "front-facing" } else { "back-facing" };
    let title = format!("Face {} of \"{}\": {}", fragment.face, printable(&fragment.part), fragment.fate.words());
    let mut rows = vec![row("distance", format!("{:.4}, depth {:.6}, {facing}", fragment.distance, fragment.depth))];
    if let Some(shading) = &fragment.shading {
        rows.push(row(
            "weights",
            format!("{}, on screen {}", vector(fragment.weights), vector(fragment.screen_weights)),
        ));
        shading_rows(&mut rows, fragment, shading);
    }
    let colour = fragment.shading.as_ref().map(|shading| srgb_bytes(shading.shaded.extend(1.0)));
    Section { title, colour, rows }
}

fn shading_rows(rows: &mut Vec<Row>, fragment: &Fragment, shading: &Shaded) {
    if let Some(uv) = fragment.uv {
        rows.push(row("uv", format!("{:.4} {:.4}", uv.x, uv.y)));
    }
    if let Some(texel) = shading.texel {
        let place = format!("at {:.1}, {:.1}, mip level {:.2}", texel.place.x, texel.place.y, texel.mip_level);
        rows.push(row("texel", format!("{}, alpha {:.2}, {place}", rgb(texel.colour.truncate()), texel.colour.w)));
    }
    rows.push(row("albedo", rgb(shading.albedo)));
    rows.push(row("normal", vector(fragment.normal)));
    if let Some(radiance) = &shading.radiance {
        radiance_rows(rows, radiance);
    }
    rows.push(row("shaded", rgb(shading.shaded)));
    if fragment.fate == Fate::Blended {
        let alpha = fragment.alpha;
        let behind = rgb(shading.behind.truncate());
        let result = rgb(shading.result.truncate());
        rows.push(row("blend", format!("{alpha:.2} × shaded + {:.2} × ({behind}) = {result}", 1.0 - alpha)));
    }
}

fn radiance_rows(rows: &mut Vec<Row>, radiance: &Radiance) {
    rows.push(row("ambient", rgb(radiance.ambient)));
    if radiance.emissive != Vec3::ZERO {
        rows.push(row("emissive", rgb(radiance.emissive)));
    }
    for (number, light) in (1..).zip(&radiance.lights) {
        rows.push(row(format!("light {number}"), format!("{} diffuse, n·l {:.3}", rgb(light.diffuse), light.n_dot_l)));
        if light.specular != Vec3::ZERO {
            rows.push(row("", format!("{} specular, n·h {:.3}", rgb(light.specular), light.n_dot_h)));
        }
    }
}

fn rgb(colour: Vec3) -> String {
    vector(colour.as_dvec3())
}

fn vector(value: DVec3) -> String {
    // Adding 0 turns -0 into 0.
    let DVec3 { x, y, z } = (value * 1000.0).round() / 1000.0 + 0.0;
    format!("{x:.3} {y:.3} {z:.3}")
}
