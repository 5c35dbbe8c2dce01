//! Checks of the shaders that need no GPU.

use std::mem::offset_of;

use wgpu::naga;

use super::draw::instance_data::InstanceRecord;
use super::draw::uniforms::{FrameUniform, LightUniform};
use super::gpu::{Features, Shader, validated_module};
use super::passes::contact_shadow::ContactLevelUniform;
use super::passes::shadow_atlas::{ShadowMapUniform, ShadowsUniform};
use super::passes::{
    environment::EnvironmentUniform, ground::GroundUniform, occlusion::OcclusionUniform, sky::SkyUniform,
};
use super::resources::material::{MaterialUniform, UvTransform};
use super::resources::{MAP_FEATURES, glass::GlassUniform, physical::PhysicalUniform, texture_slot_declarations};

fn module(file: &'static str, features: Features) -> naga::Module {
    validated_module(&Shader { file, features, texture_slots: texture_slot_declarations(features & MAP_FEATURES) })
}

#[test]
fn every_shader_is_valid_with_each_feature_and_with_all() {
    let mut checked = 0;
    for entry in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/shaders")).unwrap() {
        let name: &str = entry.unwrap().file_name().into_string().unwrap().leak();
        if name.ends_with(".wgsl") {
            assert!(module(name, Features::all()).entry_points.len() >= 2);
            module(name, Features::empty());
            for feature in Features::all() {
                module(name, feature | Features::UVS | Features::LIT);
                if name == "surface.wgsl" {
                    module(name, feature | Features::UVS | Features::LIT | Features::PBR);
                }
            }
            checked += 1;
        }
    }
    assert!(checked >= 6);
}

#[test]
fn uniforms_are_laid_out_as_the_shaders_expect() {
    macro_rules! compare {
        ($file:literal, $wgsl:literal, $rust:ident: $($field:ident)+) => {
            let module = module($file, Features::all());
            let found = module.types.iter().find(|(_, ty)| ty.name.as_deref() == Some($wgsl)).unwrap();
            let naga::TypeInner::Struct { members, span } = &found.1.inner else { panic!("not a struct") };
            let wgsl: Vec<_> = members.iter().map(|member| (member.name.as_deref().unwrap(), member.offset as usize)).collect();
            assert_eq!(wgsl, [$((stringify!($field), offset_of!($rust, $field))),+]);
            assert_eq!(*span as usize, size_of::<$rust>());
        };
    }
    compare!("surface.wgsl", "Light", LightUniform: position colour reference_distance_squared specular cone_axis
        angular_radius cone_scale cone_offset inverse_range_squared index);
    compare!("surface.wgsl", "ShadowMap", ShadowMapUniform: atlas_from_world atlas_plane_from_world near_plane centre
        depth_span texel_width);
    compare!("surface.wgsl", "Shadows", ShadowsUniform: half_map_size widest_filter bias padding lights maps);
    compare!("surface.wgsl", "Instance", InstanceRecord: world_from_model normal_matrix mesh_unit part_id);
    compare!("surface.wgsl", "UvTransform", UvTransform: columns offset uv_set padding);
    compare!("surface.wgsl", "Material", MaterialUniform: base_colour ambient_scale least_vertex_alpha ambient_colour
        trusts_normals specular shininess emissive normal_strength physical glass uv_transforms);
    compare!("surface.wgsl", "Physical", PhysicalUniform: specular_tint specular_strength sheen_colour sheen_roughness
        metallic roughness f0 occlusion_strength clear_coat clear_coat_roughness clear_coat_normal_strength iridescence
        anisotropy iridescence_thickness iridescence_ior padding);
    compare!("glass.wgsl", "Glass", GlassUniform: absorption transmission thickness ior opacity padding);
    compare!("surface.wgsl", "Frame", FrameUniform: view_from_world clip_from_view stage_from_world
        stage_plane_from_world inspected_clip_from_world eye up ambient section point_radius line_radius near far unit
        stage_reach outside_tint back_tint eye_section_height light_count exposure world_unit bulk_distances
        edge_colour lights);
    compare!("contact_shadow.wgsl", "Level", ContactLevelUniform: texels weight inverse_side height);
    compare!("ground.wgsl", "Ground", GroundUniform: map_from_ndc world_from_map tile_origin dither exponent);
    compare!("occlusion.wgsl", "Occlusion", OcclusionUniform: window whole_size tile_origin perspective radius inverse_unit padding);
    compare!("surface.wgsl", "Environment", EnvironmentUniform: map_from_world scale phong_gain levels);
    compare!("sky.wgsl", "Sky", SkyUniform: map_from_ndc scale);
}
