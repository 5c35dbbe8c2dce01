//! Saying where a traced point or face is seen, or why it is not.

use rayon::prelude::*;

use super::trace::{FaceTrace, PointTrace};
use crate::scene::{Instance, MaterialOverrides, World};
use crate::settings::{Cull, Picture};
use crate::text::figure;
use crate::viewing::clip::Outcode;
use crate::viewing::{Ray, View};

const BEHIND_THE_EYE: &str = "it is behind the eye";
const SWITCHED_OFF: &str = "its part is switched off";

/// Where something is seen, or why it is not, in words.
pub type Sighting = Result<String, String>;

/// A point of a face, and where on the face it is, in words.
pub struct FaceSample {
    pub point: PointTrace,
    pub place: String,
}

pub struct Visibility<'a> {
    pub world: &'a World,
    pub view: &'a View,
    pub picture: &'a Picture,
    pub overrides: MaterialOverrides,
}

impl Visibility<'_> {
    pub fn of_point(&self, point: &PointTrace) -> Sighting {
        let window = point.window.ok_or(BEHIND_THE_EYE)?;
        if point.outcode.0 != 0 {
            return Err(self.outside(point.outcode));
        }
        if self.picture.cuts_away(point.world) {
            return Err("the section plane cuts it away".to_owned());
        }
        // The ray stops just short, or the point's own faces would hide it.
        let far = -point.view.z - self.world.bounds.radius() * 1e-6;
        if let Some(occluder) = self.occluder(&Ray { far, ..self.view.ray(window.truncate()) }) {
            return Err(format!("it is hidden by {occluder}"));
        }
        let pixel = window.truncate().floor().min(self.view.size.as_dvec2() - 1.0);
        Ok(format!("at pixel {}, {}", pixel.x, pixel.y))
    }

    /// A vertex also goes unseen when all the faces around it do.
    pub fn of_vertex(
        &self,
        instance: &Instance,
        position: u32,
        point: &PointTrace,
        is_front_facing: impl Fn(usize) -> bool,
    ) -> Sighting {
        let is_single_sided = instance.asset.materials().iter().any(|entry| entry.material.single_sided);
        let draws_every_face =
            self.picture.cull_for(is_single_sided) == Cull::None && instance.hidden_parts().is_empty();
        if point.outcode.0 != 0 || draws_every_face {
            return self.of_point(point);
        }
        let mesh = &instance.model.mesh;
        let touches =
            |face: &usize| mesh.faces.get(*face).iter().any(|&vertex| mesh.position_index(vertex) == position);
        let mut around: Vec<usize> = (0..mesh.faces.count()).into_par_iter().filter(touches).collect();
        if around.is_empty() {
            return self.of_point(point);
        }
        around.retain(|&face| shows_face(instance, face));
        if around.is_empty() {
            return Err(SWITCHED_OFF.to_owned());
        }
        if around.iter().all(|&face| self.cull_of(instance, face).removes(is_front_facing(face))) {
            return Err(self.culled());
        }
        self.of_point(point)
    }

    /// A face is seen if any of the `samples` on it is.
    pub fn of_face(&self, instance: &Instance, face: usize, traced: &FaceTrace, samples: &[FaceSample]) -> Sighting {
        if !shows_face(instance, face) {
            return Err(SWITCHED_OFF.to_owned());
        }
        if traced.corners.iter().all(|corner| corner.window.is_none()) {
            return Err(BEHIND_THE_EYE.to_owned());
        }
        if traced.clipped.len() < 3 {
            return Err(self.outside(rejecting_planes(&traced.corners)));
        }
        if self.cull_of(instance, face).removes(traced.front_facing) {
            return Err(self.culled());
        }
        let sighting = self.of_any(samples);
        if traced.front_facing {
            return sighting;
        }
        match sighting {
            Ok(place) => Ok(format!("{place}, from behind: it is facing away, but faces are two-sided")),
            Err(reason) => Err(format!("it is facing away, and {reason}")),
        }
    }

    /// Where the first point that is seen is, or else why the very first is not.
    fn of_any(&self, samples: &[FaceSample]) -> Sighting {
        let first = samples.first().ok_or("it has no area inside the frustum")?;
        for sample in samples {
            if let Ok(pixel) = self.of_point(&sample.point) {
                return Ok(format!("{pixel} ({})", sample.place));
            }
        }
        self.of_point(&first.point)
    }

    /// Names the face that a ray meets.
    fn occluder(&self, ray: &Ray) -> Option<String> {
        if self.picture.wireframe {
            return None;
        }
        let hit = self.world.cast(ray, self.picture, &self.overrides)?;
        let instance = self.world.instance(hit.instance)?;
        let part = instance.asset.parts()[hit.part as usize].full_name();
        let node = self.world.node(instance.id.node);
        let within = if self.world.assets.len() > 1 { format!(" in {}", node.name) } else { String::new() };
        if hit.is_cap {
            return Some(format!("the section's cap on part \"{part}\"{within}"));
        }
        let face = instance.face_number(hit.face.unwrap_or(0));
        Some(format!("part \"{part}\"{within}, face {face}"))
    }

    fn outside(&self, outcode: Outcode) -> String {
        let frustum = &self.view.frustum;
        let describe = |name: &str| match name {
            "near" => format!("the near plane (at {})", figure(frustum.near, 4)),
            "far" => format!("the far plane (at {})", figure(frustum.far, 4)),
            side => format!("the {side} plane"),
        };
        let planes: Vec<String> = outcode.names().into_iter().map(describe).collect();
        format!("it is outside {}", planes.join(" and "))
    }

    fn cull_of(&self, instance: &Instance, face: usize) -> Cull {
        let material = instance.asset.material(instance.model.run_of_face(face).material);
        self.picture.cull_for(material.single_sided)
    }

    fn culled(&self) -> String {
        match self.picture.cull {
            Cull::Front => "it is facing the camera, and front faces are culled".to_owned(),
            Cull::None => "it is facing away, and its material is single-sided".to_owned(),
            Cull::Back => "it is facing away, and back faces are culled".to_owned(),
        }
    }
}

fn shows_face(instance: &Instance, face: usize) -> bool {
    instance.shows_part(instance.model.run_of_face(face).part)
}

/// The planes that every corner is outside, or failing those, the planes that any is.
fn rejecting_planes(corners: &[PointTrace]) -> Outcode {
    let mut any = 0;
    let mut all = u8::MAX;
    for corner in corners {
        any |= corner.outcode.0;
        all &= corner.outcode.0;
    }
    Outcode(if all != 0 { all } else { any })
}
