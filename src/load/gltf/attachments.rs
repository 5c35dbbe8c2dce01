//! Cameras, lights, skins and copies of a mesh: what hangs on a node besides its mesh.

use std::f32::consts::{FRAC_PI_2, FRAC_PI_4};
use std::f64::consts::PI;

use glam::{DMat4, DQuat, Mat4, Vec3, Vec4};
use gltf::json::{self, accessor::Type};

use super::faults::Faults;
use super::hierarchy::Hierarchy;
use super::names::tidy_name;
use super::views::Views;
use super::{accessor, schema};
use crate::load::warning::quote;
use crate::scene::animation::Skin;
use crate::scene::tree::{LightShape, TreeCamera, TreeLens, TreeLight};

pub fn read_camera(index: usize, camera: &schema::Camera) -> Result<TreeCamera, String> {
    let is_orthographic = camera.kind == "orthographic" || camera.perspective.is_none();
    let projection = if is_orthographic { &camera.orthographic } else { &camera.perspective };
    let projection = projection.as_ref().ok_or("it has no projection")?;
    let lens = if is_orthographic {
        let width = 2.0 * projection.xmag.abs();
        let height = 2.0 * projection.ymag.abs();
        if !width.is_normal() || !height.is_normal() {
            return Err("xmag and ymag must not be 0".to_owned());
        }
        TreeLens::Orthographic { width, height }
    } else {
        if projection.yfov <= 0.0 || projection.yfov >= PI {
            return Err(format!("yfov is {}, but must lie between 0 and π", projection.yfov));
        }
        let aspect = projection.aspect_ratio.filter(|&aspect| aspect > 0.0);
        TreeLens::Perspective { fov: projection.yfov.to_degrees(), aspect }
    };
    let near = projection.znear.max(0.0);
    Ok(TreeCamera { index, name: tidy_name(&camera.name), lens, near, far: projection.zfar.filter(|&far| far > near) })
}

pub fn read_light(light: &schema::Light) -> Result<TreeLight, String> {
    let shape = match light.kind.as_str() {
        "directional" => LightShape::Directional,
        "point" => LightShape::Point,
        "spot" => {
            let outer = light.spot.outer_cone_angle.unwrap_or(FRAC_PI_4).clamp(0.0, FRAC_PI_2);
            let inner = light.spot.inner_cone_angle.clamp(0.0, outer);
            LightShape::Spot { inner_angle: inner.to_degrees(), outer_angle: outer.to_degrees() }
        }
        other => return Err(format!("its type {} is unknown", quote(other.as_bytes()))),
    };
    let colour = light.color.map_or(Vec3::ONE, Vec3::from).max(Vec3::ZERO);
    let intensity = light.intensity.unwrap_or(1.0).max(0.0);
    if !(colour * intensity).is_finite() {
        return Err("its colour or intensity is too large".to_owned());
    }
    let range = light.range.filter(|range| *range > 0.0 && range.is_finite());
    Ok(TreeLight { name: tidy_name(&light.name), shape, colour, intensity, range })
}

pub fn read_skin(
    skin: &json::Skin,
    views: &Views<'_>,
    hierarchy: &Hierarchy,
    faults: &mut Faults,
) -> Result<Skin, String> {
    let joints = skin.joints.iter().map(|joint| hierarchy.place_of(joint.value())).collect::<Result<Vec<_>, _>>()?;
    if joints.is_empty() {
        return Err("it has no joints".to_owned());
    }
    let mut inverse_bind_matrices = vec![DMat4::IDENTITY; joints.len()];
    if let Some(index) = skin.inverse_bind_matrices {
        let mut elements = accessor::open(views, index.value(), &[Type::Mat4], faults)?;
        if elements.count < joints.len() {
            return Err(format!("it has {} joints, but {} inverse bind matrices", joints.len(), elements.count));
        }
        elements.count = joints.len();
        for (matrix, written) in inverse_bind_matrices.iter_mut().zip(elements.read_all(views.budget)?) {
            *matrix = Mat4::from_cols_array(&written).as_dmat4();
        }
    }
    if !inverse_bind_matrices.iter().all(DMat4::is_finite) {
        return Err("an inverse bind matrix is not finite".to_owned());
    }
    Ok(Skin { joints, inverse_bind_matrices })
}

/// The matrices of EXT_mesh_gpu_instancing, if there are at most `most`.
pub fn read_copies(
    instancing: &schema::Instancing,
    most: usize,
    views: &Views<'_>,
    faults: &mut Faults,
) -> Result<Vec<DMat4>, String> {
    let mut read = |name: &str, shape: Type| -> Result<Vec<Vec4>, String> {
        let Some(&index) = instancing.attributes.get(name) else { return Ok(Vec::new()) };
        let elements = accessor::open(views, index, &[shape], faults)?;
        if elements.count > most {
            return Err(format!("{} instances would pass the limit, which leaves {most}", elements.count));
        }
        Ok(elements.read_all(views.budget)?.into_iter().map(Vec4::from_array).collect())
    };
    let translations = read("TRANSLATION", Type::Vec3)?;
    let rotations = read("ROTATION", Type::Vec4)?;
    let scales = read("SCALE", Type::Vec3)?;

    let counts = [translations.len(), rotations.len(), scales.len()];
    let count = counts.into_iter().filter(|&count| count > 0).min().unwrap_or(0);
    if counts.iter().any(|&other| other > count) {
        return Err("its attributes differ in their counts".to_owned());
    }
    let mut copies = Vec::with_capacity(count);
    for copy in 0..count {
        let translation = translations.get(copy).unwrap_or(&Vec4::ZERO).truncate().as_dvec3();
        let rotation = unit_quaternion(rotations.get(copy).unwrap_or(&Vec4::W).as_dvec4().to_array());
        let scale = scales.get(copy).unwrap_or(&Vec4::ONE).truncate().as_dvec3();
        let matrix = DMat4::from_scale_rotation_translation(scale, rotation, translation);
        if !matrix.is_finite() {
            return Err(format!("instance {copy} is not finite"));
        }
        copies.push(matrix);
    }
    Ok(copies)
}

/// Files round their quaternions, and some write all zeros for no rotation.
pub fn unit_quaternion(components: [f64; 4]) -> DQuat {
    glam::DVec4::from_array(components).try_normalize().map_or(DQuat::IDENTITY, DQuat::from_vec4)
}
