//! What a world's shadows depend on, besides the lights. Shadows are kept for as long as it stays the same.

use crate::render::context::ViewContext;
use crate::scene::{Lod, MaterialOverrides};
use crate::settings::Picture;

#[derive(PartialEq)]
pub struct Casters {
    world_serial: u64,
    /// Only the settings that decide where surfaces are. Both sides of a face stop light.
    pub picture: Picture,
    /// They hold the image itself, which changes when its file is written again.
    overrides: MaterialOverrides,
    /// How many times a texture with alpha has had new levels.
    alpha_arrivals: u64,
}

impl Casters {
    pub fn of(context: &ViewContext<'_>, alpha_arrivals: u64) -> Self {
        let seen = context.picture();
        let picture = Picture {
            two_sided: true,
            shading: seen.shading,
            section: seen.section,
            texture: seen.texture.clone(),
            filter: seen.filter,
            alpha: seen.alpha,
            colour_space: seen.colour_space,
            ..Picture::default()
        };
        Self { world_serial: context.world.serial, picture, overrides: context.overrides(), alpha_arrivals }
    }
}

/// The level of detail of one instance. A hierarchy is known by its address.
#[derive(PartialEq)]
pub enum CasterDetail {
    Exact,
    Level(usize, usize),
    Clusters(usize, Vec<u32>),
}

impl CasterDetail {
    /// For each of the world's instances. Empty where the view has no budget.
    pub fn of_all(context: &ViewContext<'_>) -> Vec<Self> {
        let Some(plan) = context.options.plan else { return Vec::new() };
        (0..context.world.instances.len()).map(|instance| Self::of(plan.lod_of(instance))).collect()
    }

    fn of(lod: Lod<'_>) -> Self {
        let Some(cut) = lod else { return Self::Exact };
        let address = std::ptr::from_ref(cut.hierarchy).addr();
        match cut.level {
            Some(level) => Self::Level(address, level),
            None => Self::Clusters(address, cut.clusters.to_vec()),
        }
    }
}
