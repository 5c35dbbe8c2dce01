//! How much of the sky the world hides from its floor, into a texture of its own.
//!
//! The world is seen from below and from above. What it fills of each band of heights is blurred by about that height,
//! in one level of a pyramid, and the levels are summed from the coarsest down.

use bytemuck::{Pod, Zeroable};
use glam::{DMat3, DMat4, DVec2, DVec3, UVec2};

use super::casters::Casters;
use crate::render::context::{DrawOptions, ViewContext};
use crate::render::gpu::{FullScreenShader, Gpu, Input, RenderError};
use crate::scene::Floor;
use crate::settings::Fit;
use crate::viewing::{Frustum, Sight, View};

const FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::R16Float;
const TEXELS: u32 = 768;
/// The optical depth that each level adds where its band is full, finest first.
const LEVEL_WEIGHTS: [f32; 7] = [0.7, 0.6, 0.55, 0.55, 0.6, 0.6, 0.2];
/// How far the map reaches past the model on each side, as a share of [`Floor::size`].
const REACH: f64 = 0.75;

/// Mirrors `Level` in contact_shadow.wgsl.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct ContactLevelUniform {
    pub texels: f32,
    pub weight: f32,
    pub inverse_side: f32,
    pub height: f32,
}

/// A square of the floor, and the optical depth of the shadow on it.
#[derive(Clone)]
pub struct ContactShadow {
    pub floor: Floor,
    pub side: f64,
    pub map: Input,
}

/// All that the shadow depends on.
#[derive(PartialEq)]
struct Key {
    casters: Casters,
    up: DVec3,
}

/// A shadow that has to be worked out, from the distances in two views.
pub struct Survey {
    key: Key,
    floor: Floor,
    side: f64,
}

impl Survey {
    pub fn below<'a>(&'a self, context: &ViewContext<'a>) -> ViewContext<'a> {
        self.looking(context, self.floor.centre, -self.floor.up(), TEXELS)
    }

    /// Its size differs from that of the view from below, so the two do not share a target.
    pub fn above<'a>(&'a self, context: &ViewContext<'a>) -> ViewContext<'a> {
        self.looking(context, self.floor.centre + self.floor.up() * self.floor.height, self.floor.up(), TEXELS / 2)
    }

    /// The eye is one side of the map back from `target`.
    fn looking<'a>(&'a self, context: &ViewContext<'a>, target: DVec3, back: DVec3, texels: u32) -> ViewContext<'a> {
        let right = self.floor.axes.x_axis;
        let axes = DMat3::from_cols(right, back.cross(right), back);
        let world_from_view = DMat4::from_mat3_translation(axes, target + back * self.side);
        let frustum = Frustum {
            low: DVec2::splat(-self.side / 2.0),
            high: DVec2::splat(self.side / 2.0),
            near: self.side * 0.9,
            far: self.side * 1.1 + self.floor.height,
            sight: Sight::Parallel { slant: DVec2::ZERO, plane: self.side },
        };
        let size = UVec2::splat(texels);
        let view = View { world_from_view, view_from_world: world_from_view.inverse(), frustum, size, target };
        ViewContext {
            view,
            options: DrawOptions::exact(&self.key.casters.picture, context.options.images),
            ..context.clone()
        }
    }
}

pub struct ContactShadowPass {
    shader: FullScreenShader,
    /// It has no key if it was recorded but not drawn.
    kept: Option<(Option<Key>, ContactShadow)>,
}

impl ContactShadowPass {
    pub fn new(gpu: &Gpu) -> Self {
        Self { shader: FullScreenShader::new(gpu, "contact_shadow.wgsl"), kept: None }
    }

    /// That of the last survey. `None` for an empty world.
    pub fn shadow(&self) -> Option<&ContactShadow> {
        self.kept.as_ref().map(|(_, shadow)| shadow)
    }

    /// `None` while [`Self::shadow`] still holds.
    pub fn survey(&mut self, context: &ViewContext<'_>, casters: Casters) -> Option<Survey> {
        let key = Key { casters, up: context.up };
        if self.kept.as_ref().is_some_and(|(kept, _)| kept.as_ref() == Some(&key)) {
            return None;
        }
        self.kept = None;
        let floor = Floor::under(&context.world.tight_hull(Fit::Bulk), context.up)?;
        Some(Survey { key, floor, side: floor.width + floor.size() * REACH * 2.0 })
    }

    pub fn draw(&mut self, survey: Survey, below: &wgpu::Texture, above: &wgpu::Texture) -> Result<(), RenderError> {
        let Survey { key, floor, side } = survey;
        let gpu = &self.shader.gpu.clone();
        let mut encoder = gpu.encoder("contact shadow");
        // A new texture holds zeros.
        let mut sum = Input::texture(&gpu.target("no contact shadow", UVec2::ONE, FORMAT, 1));
        for (level, weight) in LEVEL_WEIGHTS.into_iter().enumerate().rev() {
            let texels = TEXELS >> level;
            let inverse_side = (1.0 / side) as f32;
            let height = (floor.height / side) as f32;
            let uniform = ContactLevelUniform { texels: texels as f32, weight, inverse_side, height };
            let uniform = Input::uniform(gpu, "contact shadow", uniform)?;
            for entry_point in ["add_main", "blur_main"] {
                let target = gpu.target("contact shadow", UVec2::splat(texels), FORMAT, 1);
                let inputs =
                    [uniform.clone(), Input::texture(below), Input::texture(above), sum, Input::linear_sampler(gpu)];
                self.shader.draw(&mut encoder, &target, entry_point, &inputs);
                sum = Input::texture(&target);
            }
        }
        gpu.submit(encoder);
        self.kept = Some(((!gpu.compiler.skips_drawing()).then_some(key), ContactShadow { floor, side, map: sum }));
        Ok(())
    }
}
