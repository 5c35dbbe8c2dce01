//! What `Pr`, `Pm` and the other statements of MTL's physical extension come to.

use glam::Vec3;

use super::map_statement::MapKind;
use super::parse::Definition;
use crate::load::obj::tobj_float::single;
use crate::scene::{Material, Physical};

/// MTL has no statement for it. This is Blender's default.
const SHEEN_ROUGHNESS: f32 = 0.5;

/// For a material whose maps are attached. `None` unless it states a roughness or how metallic it is.
pub fn read_physical(material: &Material, definition: &Definition) -> Option<Physical> {
    let share = |keyword: &str| {
        let value: f32 = definition.parsed.unknown_param.get(keyword)?.parse().ok()?;
        value.is_finite().then_some(value.clamp(0.0, 1.0))
    };
    let is_stated = |keyword: &str, kind: MapKind| share(keyword).is_some() || definition.map(kind).is_some();
    if !material.lit || !(is_stated("Pr", MapKind::Roughness) || is_stated("Pm", MapKind::Metallic)) {
        return None;
    }
    // A factor of 0 beside a map is a placeholder, and would blot it out.
    let factor = |keyword: &str, kind: MapKind| match material.map(kind.slot()) {
        Some(_) => Some(share(keyword).filter(|&factor| factor > 0.0).unwrap_or(1.0)),
        None => share(keyword),
    };
    let plain = Physical::default();
    // Exporters write 0 or 1 where they have no index to give.
    let ior = definition.parsed.optical_density.map(single).filter(|&ior| ior > 1.0 && ior.is_finite());
    Some(Physical {
        metallic: factor("Pm", MapKind::Metallic).unwrap_or(0.0),
        roughness: factor("Pr", MapKind::Roughness).unwrap_or(material.as_physical().roughness),
        ior: ior.unwrap_or(plain.ior),
        clear_coat: share("Pc").unwrap_or(0.0),
        clear_coat_roughness: share("Pcr").unwrap_or(0.0),
        sheen_colour: Vec3::splat(share("Ps").unwrap_or(0.0)),
        sheen_roughness: SHEEN_ROUGHNESS,
        ..plain
    })
}
