//! Putting a pixel's fragments in order, deciding their fates and blending them.

use std::cell::RefCell;

use glam::{UVec2, Vec4};

use super::cover::covers;
use super::left_out::{Findings, is_physical, left_out};
use super::lighting::{shade, shading_normal};
use super::record::{Fate, Fragment, PixelTrace, srgb_bytes};
use super::surface::Surface;
use crate::inspect::pipeline::Pipeline;
use crate::render::{CpuTextures, DrawOptions, ViewContext};
use crate::scene::UvSet;
use crate::settings::{AlphaMode, Background, Cull, SettingError, Settings};

/// As in shaders/mesh/discard.wgsl.
const LEAST_ALPHA: f32 = 0.01;
const OPAQUE_ALPHA: f32 = 0.98;
/// In scene radii. Fragments this close are at the same depth.
const SAME_DEPTH: f64 = 1e-7;
/// In scene radii. Faces that lie in the section plane are kept.
const SECTION_TOLERANCE: f64 = 1e-6;

pub fn check_pixel(pixel: UVec2, size: UVec2) -> Result<(), SettingError> {
    if pixel.cmplt(size).all() {
        return Ok(());
    }
    let last = size - 1;
    let problem = format!(
        "{},{} is outside the {}x{} picture, whose pixels run from 0,0 to {},{}",
        pixel.x, pixel.y, size.x, size.y, last.x, last.y
    );
    Err(SettingError::new("pixel", problem))
}

/// `textures` keeps the mipmaps for the next pixel.
pub fn trace_pixel(
    pipeline: &Pipeline<'_>,
    settings: &Settings,
    pixel: UVec2,
    textures: &RefCell<CpuTextures>,
) -> PixelTrace {
    let Pipeline { world, camera, view, picture, .. } = *pipeline;
    let overrides = pipeline.overrides();
    let context = ViewContext::new(world, &camera, view, settings, DrawOptions::exact(picture, pipeline.images));

    let mut found = Vec::new();
    for instance in &world.instances {
        for cover in covers(instance, &view, pixel) {
            let run = instance.model.run_of_face(instance.model.mesh.faces.face_of_triangle(cover.triangle));
            if instance.shows_part(run.part) && !picture.wireframe {
                let material = overrides.apply(&instance.asset, run.material, run.has_uvs);
                let surface = Surface { context: &context, instance, material, cover, overrides: &overrides, textures };
                found.push((fragment_of(&surface), surface));
            }
        }
    }
    sort_nearest_first(&mut found, world.bounds.radius() * SAME_DEPTH);

    let mut fragments = Vec::new();
    let mut is_covered = false;
    let mut shows_physical = false;
    for (mut fragment, surface) in found {
        if fragment.fate.counts() && is_covered {
            fragment.fate = Fate::Hidden;
        } else if fragment.fate.counts() {
            fragment.shading = Some(shade(&surface, fragment.normal));
            is_covered = fragment.fate == Fate::Kept;
            shows_physical |= is_physical(&surface.material, picture.shading);
        }
        fragments.push(fragment);
    }
    let colour = srgb_bytes(blend(&mut fragments, picture.background));
    let findings = Findings { ray: view.ray(pixel.as_dvec2() + 0.5), fragments: &fragments, shows_physical };
    let left_out = left_out(&context, &camera, &overrides, &findings);
    PixelTrace { pixel, colour, fragments, left_out }
}

/// At the same depth, what is drawn later lies on top. But of two faces back to back, the front one wins.
fn sort_nearest_first(found: &mut [(Fragment, Surface<'_>)], tolerance: f64) {
    found.sort_by(|(a, _), (b, _)| a.distance.total_cmp(&b.distance));
    for level in found.chunk_by_mut(|(a, _), (b, _)| b.distance - a.distance <= tolerance) {
        level.sort_by_key(|(fragment, surface)| {
            let drawn = std::cmp::Reverse((surface.instance.id, surface.cover.triangle));
            (fragment.fate != Fate::Blended, !fragment.front_facing, drawn)
        });
    }
}

/// As it is before the depth test.
fn fragment_of(surface: &Surface<'_>) -> Fragment {
    let Surface { context, instance, cover, .. } = surface;
    let face = instance.model.mesh.faces.face_of_triangle(cover.triangle);
    let run = instance.model.run_of_face(face);
    let world = cover.point();
    let range = context.picture().depth_range;
    let window_from_world = context.view.window_from_ndc(range) * context.view.clip_from_world(range);
    let alpha = surface.alpha();
    Fragment {
        face: instance.face_number(face),
        part: instance.part_name(run.part),
        fate: fate_of(surface, alpha),
        front_facing: cover.front_facing,
        world,
        distance: context.view.distance_of(world),
        depth: window_from_world.project_point3(world).z,
        weights: cover.weights(),
        screen_weights: cover.screen_weights(),
        uv: run.has_uvs.then(|| surface.uv(cover.weights(), UvSet::First)),
        normal: shading_normal(surface),
        alpha,
        shading: None,
    }
}

fn fate_of(surface: &Surface<'_>, alpha: f32) -> Fate {
    let Surface { context, instance, material, cover, .. } = surface;
    let picture = context.picture();
    let blends = material.alpha_mode == AlphaMode::Blend && !picture.shading.is_data();
    let is_solid = !blends || (material.opacity == 1.0 && alpha >= OPAQUE_ALPHA);
    // Of two faces back to back, only the one that faces the eye may blend.
    let is_spare_back = !is_solid
        && !cover.front_facing
        && picture.cull == Cull::None
        && instance.model.doubled_triangles().contains(&surface.vertices());
    let height = picture.section_plane().map_or(0.0, |plane| plane.dot(cover.point().extend(1.0)));
    if picture.cull_for(material.single_sided).removes(cover.front_facing) || is_spare_back {
        Fate::Culled
    } else if height > context.world.bounds.radius() * SECTION_TOLERANCE {
        Fate::CutAway
    } else if alpha < LEAST_ALPHA {
        Fate::FailedAlphaTest
    } else if is_solid {
        Fate::Kept
    } else {
        Fate::Blended
    }
}

/// From back to front, noting each step. The result is premultiplied.
fn blend(fragments: &mut [Fragment], background: Background) -> Vec4 {
    let mut colour = match background {
        Background::Solid(colour) => colour.linear().extend(1.0),
        Background::Transparent => Vec4::ZERO,
    };
    for fragment in fragments.iter_mut().rev() {
        let Some(shading) = &mut fragment.shading else { continue };
        let alpha = if fragment.fate == Fate::Blended { fragment.alpha } else { 1.0 };
        shading.behind = colour;
        colour = colour.lerp(shading.shaded.extend(1.0), alpha);
        shading.result = colour;
    }
    colour
}
