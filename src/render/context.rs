//! Everything that one view of the world depends on.

use glam::{DMat4, DVec3, UVec2};

use super::environment::ViewEnvironment;
use crate::scene::{
    DetailPlan, Lod, MaterialOverrides, PictureImages, Piece, SceneLight, World, scene_lights, uses_preset_lights,
};
use crate::settings::{Picture, Settings, ToneMap};
use crate::viewing::{Camera, View};

/// Unless a size is given, more points than this are each one pixel; they cover the surface anyway, and far quicker.
pub const MOST_SPRITES: usize = 400_000;
/// The diameter of a disc with the area of one pixel.
const ONE_PIXEL_DISC: f64 = std::f64::consts::FRAC_2_SQRT_PI;

/// In pixels. Points of a thinned cloud that are no farther apart than this leave no holes to speak of.
const WIDEST_UNSEEN_GAP: f64 = 1.2;
/// Discs as wide as the gaps between them would still leave holes, since the points are not on a grid.
const POINT_OVERLAP: f64 = 1.6;
/// In pixels of an ordinary screen.
const LARGEST_GROWN_POINT: f64 = 10.0;

/// How to draw, for every view of a frame.
#[derive(Clone, Copy)]
pub struct DrawOptions<'a> {
    pub picture: &'a Picture,
    pub images: &'a PictureImages,
    /// Pixels for each pixel of an ordinary screen; lines and points grow with it.
    pub pixel_ratio: f64,
    /// The share of the world's triangles and points that a view may draw, of the models that have been simplified.
    pub detail: f64,
    /// How the view spends that share. The renderer fills it in.
    pub plan: Option<&'a DetailPlan<'a>>,
    /// Whether translucent surfaces are put in order in each pixel, and not only by triangle.
    pub exact_translucency: bool,
    /// A moving picture never waits for the device. It will be drawn again at rest.
    pub is_moving: bool,
    /// A node and one of its parts.
    pub selection: Option<(usize, Piece)>,
    /// The window paints axes of its own over the picture, and has a handle that needs the section's border.
    pub is_window: bool,
    /// Set where the view is supersampled, or is only a part of its picture.
    pub tile: Option<TileContext<'a>>,
}

impl<'a> DrawOptions<'a> {
    pub fn exact(picture: &'a Picture, images: &'a PictureImages) -> Self {
        Self {
            picture,
            images,
            pixel_ratio: 1.0,
            detail: 1.0,
            plan: None,
            exact_translucency: true,
            is_moving: false,
            selection: None,
            is_window: false,
            tile: None,
        }
    }
}

/// What a tile knows of its picture. Sizes are in supersampled pixels.
#[derive(Clone, Copy)]
pub struct TileContext<'a> {
    /// The tile's own.
    pub view: View,
    pub whole: View,
    /// The tile's top left corner in `whole`.
    pub origin: UVec2,
    pub supersample: u32,
    /// The distances that ambient occlusion looks at, for the whole picture but perhaps coarser.
    pub occluders: Option<&'a wgpu::Texture>,
    /// Likewise what lies behind glass, with its blurred mip levels.
    pub behind_glass: Option<&'a wgpu::Texture>,
}

/// Carries the world into a stage of another camera's pipeline, for an observer to look at.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Warp {
    /// Projective, with the result about a unit across.
    pub stage_from_world: DMat4,
    pub inspected: View,
    /// Nothing is drawn farther than this from the stage's middle, along any axis.
    pub reach: f64,
    pub tint_outside: bool,
    pub tint_back: bool,
}

/// A space with another origin and unit, chosen so that its coordinates fit f32.
#[derive(Clone, Copy, PartialEq)]
pub struct LocalSpace {
    pub origin: DVec3,
    pub unit: f64,
}

impl LocalSpace {
    pub const IDENTITY: Self = Self { origin: DVec3::ZERO, unit: 1.0 };

    /// Its unit is the scene's radius, and its origin is near the view's target. The origin moves in steps about as
    /// large as what the view shows there, so that the instance data outlasts most moves of the camera.
    pub fn for_view(world: &World, view: &View) -> Self {
        let distance = view.eye().distance(view.target);
        let step = distance.min(view.height_at(distance).abs()).log2().floor().exp2();
        let centre = world.bounds.centre();
        let origin = centre + ((view.target - centre) / step).round() * step;
        Self { origin: if origin.is_finite() { origin } else { view.target }, unit: world.bounds.radius() }
    }

    pub fn global_from_local(&self) -> DMat4 {
        DMat4::from_translation(self.origin) * DMat4::from_scale(DVec3::splat(self.unit))
    }

    pub fn local_from_global(&self) -> DMat4 {
        DMat4::from_scale(DVec3::splat(1.0 / self.unit)) * DMat4::from_translation(-self.origin)
    }
}

#[derive(Clone)]
pub struct ViewContext<'a> {
    pub world: &'a World,
    pub view: View,
    pub options: DrawOptions<'a>,
    pub lights: Vec<SceneLight>,
    pub environment: Option<ViewEnvironment>,
    /// Where the ambient light comes from.
    pub up: DVec3,
    pub warp: Option<Warp>,
    pub tone_map: ToneMap,
    /// The world as the GPU has it. The views that serve this one, such as those of its lights, share it.
    pub gpu_space: LocalSpace,
}

impl<'a> ViewContext<'a> {
    pub fn new(world: &'a World, camera: &Camera, view: View, settings: &Settings, options: DrawOptions<'a>) -> Self {
        // Both eyes of a stereo pair must see the same shadows.
        let followed = if options.picture.shadows { camera.view(UVec2::ONE, &[]) } else { view };
        let mut lights = scene_lights(world, settings, camera, followed.world_from_view);
        let environment = ViewEnvironment::of(
            world,
            options.picture,
            options.images,
            camera.up_axis,
            uses_preset_lights(world, settings),
        );
        if let Some(environment) = &environment {
            environment.adjust(&mut lights);
        }
        let tone_map = world.tone_map(options.picture);
        Self {
            world,
            view,
            options,
            lights,
            environment,
            up: camera.up_axis.vector(),
            warp: None,
            tone_map,
            gpu_space: LocalSpace::for_view(world, &view),
        }
    }

    /// For working out where things fall, with no need to shade them.
    pub fn unlit(world: &'a World, view: View, options: DrawOptions<'a>) -> Self {
        Self {
            world,
            view,
            options,
            lights: Vec::new(),
            environment: None,
            up: DVec3::Y,
            warp: None,
            tone_map: ToneMap::None,
            gpu_space: LocalSpace::for_view(world, &view),
        }
    }

    pub fn picture(&self) -> &'a Picture {
        self.options.picture
    }

    pub fn overrides(&self) -> MaterialOverrides {
        self.options.images.overrides(self.picture())
    }

    /// What light is multiplied by before it is tone mapped.
    pub fn exposure(&self) -> f32 {
        self.picture().exposure.exp2() as f32
    }

    /// Whether anything in the view is lit by the physical model.
    pub fn uses_pbr(&self) -> bool {
        self.world.uses_pbr(self.picture().shading)
    }

    /// To the space that this view looks at: the world itself, unless the view is an observer's.
    pub fn stage_from_world(&self) -> DMat4 {
        self.warp.as_ref().map_or(DMat4::IDENTITY, |warp| warp.stage_from_world)
    }

    /// `None` also where a tile's options were handed on to another view, such as a light's.
    pub fn tile(&self) -> Option<&TileContext<'a>> {
        self.options.tile.as_ref().filter(|tile| tile.view == self.view)
    }

    /// The view of the whole picture, where `view` is one tile of it. What must not show the tiles goes by this.
    pub fn whole_view(&self) -> &View {
        self.tile().map_or(&self.view, |tile| &tile.whole)
    }

    /// The top left corner of `view` in [`Self::whole_view`].
    pub fn tile_origin(&self) -> UVec2 {
        self.tile().map_or(UVec2::ZERO, |tile| tile.origin)
    }

    /// Pixels of this view along one pixel of the finished picture.
    pub fn supersample(&self) -> f64 {
        self.tile().map_or(1.0, |tile| tile.supersample.into())
    }

    /// What lies outside it can be left out. Wide points and lines reach into a tile from around it.
    pub fn culling_view(&self) -> View {
        let Some(tile) = self.tile() else { return self.view };
        let reach = (self.point_size().max(self.line_width().unwrap_or(1.0)) / 2.0).ceil() as u32;
        let low = tile.origin.saturating_sub(UVec2::splat(reach));
        let high = (tile.origin + self.view.size + reach).min(tile.whole.size);
        tile.whole.cropped(low, high - low)
    }

    /// In pixels. Unless a size is given, the more points there are, the smaller each is.
    pub fn point_size(&self) -> f64 {
        let is_dense = self.world.totals.most_points_in_a_model > MOST_SPRITES;
        if self.supersample() > 1.0 && self.picture().point_size.is_none() && is_dense {
            return ONE_PIXEL_DISC * self.supersample();
        }
        let automatic = || self.world.automatic_point_size();
        let usual = self.picture().point_size.unwrap_or_else(automatic) * self.options.pixel_ratio;
        self.grown_point_size().map_or(usual, |grown| grown.max(usual))
    }

    /// In pixels: the size that closes the gaps in a thinned cloud. `None` where there are none.
    pub fn grown_point_size(&self) -> Option<f64> {
        let gap = self.options.plan?.point_gap();
        (gap > WIDEST_UNSEEN_GAP).then(|| (gap * POINT_OVERLAP).min(LARGEST_GROWN_POINT * self.options.pixel_ratio))
    }

    /// `instance` is an index in the world.
    pub fn lod_of(&self, instance: usize) -> Lod<'a> {
        self.options.plan?.lod_of(instance)
    }

    /// In pixels. `None` where the hardware's own lines serve, which are one pixel wide.
    pub fn line_width(&self) -> Option<f64> {
        let width = self.picture().line_width.map_or(self.supersample(), |width| width * self.options.pixel_ratio);
        // With one sample, a thinner line would break up.
        let can_be_thinner = self.picture().samples > 1;
        (width > 1.0 || (width < 1.0 && can_be_thinner)).then_some(width)
    }
}
