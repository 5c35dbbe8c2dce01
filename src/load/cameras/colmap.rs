//! What COLMAP's text and binary models share: poses, and joining images to their lenses.

use std::collections::HashMap;
use std::path::Path;

use glam::{DMat4, DQuat, DVec3, dvec3, dvec4};

use super::calibrated::{CalibratedCamera, is_usable};
use super::colmap_models::ColmapLens;
use super::set::CameraSet;
use crate::load::LoadError;
use crate::load::warning::quote;

pub struct ColmapImage {
    pub name: String,
    pub lens: u32,
    pub world_from_view: DMat4,
    /// In a text file.
    pub line: Option<usize>,
}

/// COLMAP stores QW QX QY QZ TX TY TZ: from the world to a camera that looks down +Z, with +Y down.
pub fn world_from_view(pose: [f64; 7]) -> Result<DMat4, String> {
    if !is_usable(&pose) {
        return Err("the pose is not finite".to_owned());
    }
    let [qw, qx, qy, qz, tx, ty, tz] = pose;
    let rotation = dvec4(qx, qy, qz, qw).try_normalize().ok_or("the quaternion is 0, which is no rotation")?;
    let back = DQuat::from_vec4(rotation).inverse();
    let eye = back * -DVec3::new(tx, ty, tz);
    Ok(DMat4::from_scale_rotation_translation(dvec3(1.0, -1.0, -1.0), back, eye))
}

/// A camera for each image, in the order of their names, since COLMAP's own order means nothing.
pub fn join(
    lens_file: &Path,
    lenses: Vec<ColmapLens>,
    image_file: &Path,
    mut images: Vec<ColmapImage>,
) -> Result<CameraSet, LoadError> {
    let mut by_id = HashMap::new();
    for lens in &lenses {
        if by_id.insert(lens.id, lens).is_some() {
            return Err(LoadError::new(lens_file, None, format!("camera {} is defined twice", lens.id)));
        }
    }
    images.sort_by(|a, b| a.name.cmp(&b.name));
    let mut cameras = Vec::new();
    let mut distorted = 0;
    for image in images {
        let Some(lens) = by_id.get(&image.lens) else {
            let name = quote(image.name.as_bytes());
            let problem = format!("{name} uses camera {}, which is not in {}", image.lens, lens_file.display());
            return Err(LoadError::new(image_file, image.line, problem));
        };
        distorted += usize::from(lens.is_distorted);
        cameras.push(CalibratedCamera {
            name: image.name,
            world_from_view: image.world_from_view,
            intrinsics: lens.intrinsics,
            is_orthographic: false,
            near: None,
            far: None,
        });
    }
    let mut set = CameraSet::new(image_file, cameras)?;
    set.add_file(lens_file);
    set.warn_of_distortion(lens_file, distorted);
    Ok(set)
}
