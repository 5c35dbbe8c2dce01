//! The WGSL sources, and cutting them down to the features that a pipeline needs.

use std::ops::BitOr;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Features(u64);

macro_rules! features {
    ($($name:ident)+) => {
        #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
        enum Bit { $($name),+ }

        impl Features {
            $(pub const $name: Self = Self(1 << Bit::$name as u32);)+
            const NAMED: &[(&str, Self)] = &[$((stringify!($name), Self::$name)),+];
        }
    };
}

features!(
    SURFACE SPRITE NORMALS UVS COLOURS MAPS DIFFUSE_MAP SPECULAR_MAP EMISSIVE_MAP ALPHA_MAP NORMAL_MAP
    CUTOUT SOLID_ONLY BLEND LIT EMISSIVE SPECULAR MORE_SPECULAR POINT_LIGHTS SECOND_LIGHT THIRD_LIGHT MORE_LIGHTS
    SHOW_NORMALS SHOW_DEPTH FADE CHECKER INK BACK_FACES SECTION CAP OBSERVER GREY ENCODE_SRGB
);

impl BitOr for Features {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl Features {
    pub const NONE: Self = Self(0);

    /// Whether it has any of these.
    pub fn has(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    pub fn when(self, condition: bool) -> Self {
        if condition { self } else { Self::NONE }
    }

    pub fn only(self, kept: Self) -> Self {
        Self(self.0 & kept.0)
    }

    pub fn without(self, removed: Self) -> Self {
        Self(self.0 & !removed.0)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Shader {
    Mesh,
    Overlay,
    Place,
    Occlusion,
}

impl Shader {
    pub fn source(self, features: Features) -> String {
        let body = match self {
            Self::Mesh => concat!(include_str!("../../shaders/lighting.wgsl"), include_str!("../../shaders/mesh.wgsl")),
            Self::Overlay => include_str!("../../shaders/overlay.wgsl"),
            Self::Place => include_str!("../../shaders/place.wgsl"),
            Self::Occlusion => include_str!("../../shaders/occlusion.wgsl"),
        };
        let holds = |name: &str| Features::NAMED.iter().any(|named| named.0 == name && features.has(named.1));
        let (mut source, mut conditions) = (include_str!("../../shaders/prelude.wgsl").to_owned(), Vec::new());
        for line in body.lines() {
            match line.trim().strip_prefix("//#") {
                Some("endif") => _ = conditions.pop(),
                Some(condition) => conditions.push(condition.split(' ').skip(1).any(holds)),
                None if conditions.contains(&false) => {}
                None => source.push_str(line),
            }
            source.push('\n');
        }
        source
    }
}

#[cfg(test)]
mod tests {
    use std::mem::offset_of;

    use wgpu::naga;

    use super::*;
    use crate::render::uniforms::{Frame, Light, Material, Occlusion, Placement};

    const EVERYTHING: Features = Features(u64::MAX);

    fn checked(shader: Shader, features: Features) -> naga::Module {
        let source = shader.source(features);
        let module =
            naga::front::wgsl::parse_str(&source).unwrap_or_else(|error| panic!("{}", error.emit_to_string(&source)));
        let mut validator =
            naga::valid::Validator::new(naga::valid::ValidationFlags::all(), naga::valid::Capabilities::empty());
        validator.validate(&module).unwrap_or_else(|error| panic!("{}", error.emit_to_string(&source)));
        module
    }

    #[test]
    fn every_shader_is_valid_with_each_feature_and_with_all() {
        for shader in [Shader::Mesh, Shader::Overlay, Shader::Place, Shader::Occlusion] {
            assert!(checked(shader, EVERYTHING).entry_points.len() >= 2);
            checked(shader, Features::NONE);
            for (_, feature) in Features::NAMED {
                checked(shader, *feature | Features::UVS | Features::MAPS | Features::LIT);
            }
        }
    }

    #[test]
    fn uniforms_are_laid_out_as_the_shaders_expect() {
        macro_rules! compare {
            ($shader:ident, $name:ident: $($field:ident)+) => {
                let module = checked(Shader::$shader, EVERYTHING);
                let found = module.types.iter().find(|(_, ty)| ty.name.as_deref() == Some(stringify!($name))).unwrap();
                let naga::TypeInner::Struct { members, span } = &found.1.inner else { panic!("not a struct") };
                let wgsl: Vec<_> = members.iter().map(|member| (member.name.as_deref().unwrap(), member.offset as usize)).collect();
                assert_eq!(wgsl, [$((stringify!($field), offset_of!($name, $field))),+]);
                assert_eq!(*span as usize, size_of::<$name>());
            };
        }
        compare!(Mesh, Light: position colour reach specular);
        compare!(Mesh, Placement: world_from_model normal_matrix ink);
        compare!(Mesh, Material: diffuse ambient ambient_scale specular shininess emissive bump_strength mapping);
        compare!(Occlusion, Occlusion: window converging reach shrink unused);
        compare!(Mesh, Frame: view_from_world clip_from_view stage_from_world stage_plane_from_world
            inspected_clip_from_world eye sky section sprite near far unit stage_reach outside_tint back_tint lights);
    }
}
