//! The WGSL files inside the binary.

use std::fmt::Write;

use super::Features;
use super::preprocess::preprocess;

macro_rules! embed {
    ($($name:literal,)+) => { &[$(($name, include_str!(concat!("../../../shaders/", $name)))),+] };
}

const FILES: &[(&str, &str)] = embed![
    "attributes.wgsl",
    "blit.wgsl",
    "blur_chain.wgsl",
    "contact_shadow.wgsl",
    "count.wgsl",
    "distance.wgsl",
    "downsample.wgsl",
    "edges.wgsl",
    "glass.wgsl",
    "ground.wgsl",
    "mask.wgsl",
    "occlusion.wgsl",
    "outline.wgsl",
    "overdraw.wgsl",
    "overlay.wgsl",
    "peel.wgsl",
    "shadow.wgsl",
    "sky.wgsl",
    "solidify.wgsl",
    "stencil.wgsl",
    "surface.wgsl",
    "common/colour.wgsl",
    "common/far_plane.wgsl",
    "common/fullscreen.wgsl",
    "common/heat.wgsl",
    "common/maths.wgsl",
    "common/panorama.wgsl",
    "common/tone_map.wgsl",
    "mesh/anisotropy.wgsl",
    "mesh/blinn_phong.wgsl",
    "mesh/cutout.wgsl",
    "mesh/diagnostics.wgsl",
    "mesh/discard.wgsl",
    "mesh/environment.wgsl",
    "mesh/iridescence.wgsl",
    "mesh/layers.wgsl",
    "mesh/light_falloff.wgsl",
    "mesh/lights.wgsl",
    "mesh/material.wgsl",
    "mesh/microfacet.wgsl",
    "mesh/pbr.wgsl",
    "mesh/physical_surface.wgsl",
    "mesh/refraction.wgsl",
    "mesh/shading_point.wgsl",
    "mesh/shadow_receiver.wgsl",
    "mesh/shadows.wgsl",
    "mesh/uniforms.wgsl",
    "mesh/vertex.wgsl",
    "mesh/vertex_light.wgsl",
    "mesh/wide_line.wgsl",
];

/// One variant of a WGSL file.
pub struct Shader {
    pub file: &'static str,
    pub features: Features,
    /// What `//#include texture_slots` puts in: see [`texture_declarations`].
    pub texture_slots: String,
}

impl Shader {
    pub fn new(file: &'static str, features: Features) -> Self {
        Self { file, features, texture_slots: String::new() }
    }

    pub fn source(&self) -> String {
        let read = |name: &str| match name {
            "texture_slots" => Some(self.texture_slots.as_str()),
            _ => FILES.iter().find(|(own, _)| *own == name).map(|(_, text)| *text),
        };
        preprocess(self.file, self.features, &read).expect("the tests preprocess every built-in shader")
    }
}

/// WGSL for a list of slots, each a name and whether it is bound: `NAME_SLOT` is its index in the list, and
/// `name_map` and `name_sampler` are the next two bindings of `group`.
pub fn texture_declarations(group: u32, slots: &[(&str, bool)]) -> String {
    let mut text = format!("const TEXTURE_SLOT_COUNT = {};\n", slots.len());
    let mut binding = 0;
    for (index, (name, is_bound)) in slots.iter().enumerate() {
        // Writing to a string cannot fail.
        let _ = writeln!(text, "const {}_SLOT = {index};", name.to_uppercase());
        if *is_bound {
            let _ = writeln!(text, "@group({group}) @binding({binding}) var {name}_map: texture_2d<f32>;");
            let _ = writeln!(text, "@group({group}) @binding({}) var {name}_sampler: sampler;", binding + 1);
            binding += 2;
        }
    }
    text
}

/// Parses and validates a shader with no GPU.
#[cfg(test)]
pub fn validated_module(shader: &Shader) -> wgpu::naga::Module {
    use wgpu::naga::valid::{Capabilities, ValidationFlags, Validator};
    let source = shader.source();
    let parsed = wgpu::naga::front::wgsl::parse_str(&source);
    let module = parsed.unwrap_or_else(|error| panic!("{}", error.emit_to_string(&source)));
    if let Err(error) = Validator::new(ValidationFlags::all(), Capabilities::default()).validate(&module) {
        panic!("{}", error.emit_to_string(&source));
    }
    module
}
