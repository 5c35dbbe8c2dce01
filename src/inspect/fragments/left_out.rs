//! Naming the effects that may change a pixel, but that tracing it does not work out.

use super::record::{Fate, Fragment};
use crate::render::ViewContext;
use crate::scene::{Instance, Material, MaterialOverrides};
use crate::settings::{Background, Highlight, Interpolation, Layout, Shading};
use crate::viewing::{Camera, DepthBuffer, Ray};

/// Whether the picture lights it by the physical model. The trace lights it by Blinn-Phong.
pub fn is_physical(material: &Material, shading: Shading) -> bool {
    let is_by_material = matches!(shading, Shading::Lit | Shading::Flat);
    material.lit && (shading == Shading::Pbr || (is_by_material && material.physical.is_some()))
}

/// What was found on a pixel.
pub struct Findings<'a> {
    pub ray: Ray,
    pub fragments: &'a [Fragment],
    pub shows_physical: bool,
}

pub fn left_out(
    context: &ViewContext<'_>,
    camera: &Camera,
    overrides: &MaterialOverrides,
    findings: &Findings<'_>,
) -> Vec<&'static str> {
    let picture = context.picture();
    let &Findings { ref ray, fragments, shows_physical } = findings;
    let has = |fate: Fate| fragments.iter().any(|fragment| fragment.fate == fate);
    let is_lit = fragments.iter().flat_map(|fragment| &fragment.shading).any(|shading| shading.radiance.is_some());
    let is_shaded = !picture.shading.is_data();
    let environment = context.environment.as_ref();
    let has_environment = environment.is_some_and(|environment| shows_physical || environment.lights_phong());
    let shows_sky = picture.skybox && picture.background != Background::Transparent && is_shaded && !has(Fate::Kept);
    let meets_cap = || context.world.cast(ray, picture, overrides).is_some_and(|hit| hit.is_cap);
    let has_marks = |instance: &Instance| {
        let mesh = &instance.model.mesh;
        !mesh.segments.is_empty() || !mesh.points.is_empty()
    };
    let has_highlights = picture.highlight.iter().any(|&highlight| highlight != Highlight::BackFaces);
    let effects = [
        ("environment", (is_lit && has_environment) || shows_sky),
        ("pbr", shows_physical),
        ("gouraud", picture.shading == Shading::Gouraud && is_lit),
        ("overdraw", picture.shading == Shading::Overdraw),
        ("mip-level", picture.shading == Shading::MipLevel),
        ("affine", picture.interpolation == Interpolation::Affine && !fragments.is_empty()),
        ("shadows", picture.shadows && is_lit),
        ("occlusion", picture.occlusion && is_shaded && has(Fate::Kept)),
        ("ground", picture.ground && is_shaded),
        ("section-caps", picture.section.is_some() && (has(Fate::Blended) || meets_cap())),
        ("lines-and-points", context.world.instances.iter().any(has_marks)),
        ("edges", picture.edges || picture.wireframe),
        ("guides", picture.grid || picture.axes || picture.vanishing || has_highlights),
        ("z-fighting", picture.depth_buffer != DepthBuffer::default() && has(Fate::Hidden)),
        ("supersampling", picture.supersample > 1),
        ("stereo", camera.stereo.is_some()),
        ("other-panes", picture.layout == Layout::Quad),
    ];
    effects.into_iter().filter(|&(_, is_in_play)| is_in_play).map(|(name, _)| name).collect()
}
