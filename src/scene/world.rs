//! A scene, posed and with its transforms accumulated. It never changes, so what is worked out from it can be kept.

use std::collections::{BTreeMap, HashSet};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};

use glam::{DMat4, DVec2, DVec3, UVec2};

use super::catalogue::{Catalogue, chosen_clips, chosen_scene, chosen_variant};
use super::floor::Floor;
use super::framing::tight_hull_of;
use super::hull::hull_of;
use super::model_camera::{ModelCamera, spell_out};
use super::totals::Totals;
use super::underlays::{Underlay, find_underlays};
use super::{
    Asset, Conventions, Facts, Hit, Instance, InstanceId, MaterialOverrides, Moment, Node, PlacedAsset, Soundness, pick,
};
use crate::settings::{
    CameraSettings, Fit, Layout, Picture, Rig, Selector, SettingError, Settings, Shading, ToneMap, Transform,
};
use crate::viewing::{Bounds, Camera, Ray, View};

/// The near and far planes stretch to a stray at most this many picture heights from the target. Any farther, and depth
/// would be too coarse for the bulk.
const FARTHEST_STRAY: f64 = 1e4;

static NEXT_SERIAL: AtomicU64 = AtomicU64::new(0);

/// The settings that a world depends on.
#[derive(PartialEq)]
pub(super) struct WorldKey {
    transform: Transform,
    model_scene: Option<Selector>,
    animation: Option<Selector>,
    time: Option<f64>,
    variant: Option<Selector>,
}

impl WorldKey {
    pub fn of(settings: &Settings) -> Self {
        let Picture { model_scene, animation, time, variant, .. } = &settings.picture;
        Self {
            transform: settings.transform,
            model_scene: model_scene.clone(),
            animation: animation.clone(),
            time: *time,
            variant: variant.clone(),
        }
    }
}

pub struct World {
    /// No other world has the same one. What is kept for a world goes by it.
    pub serial: u64,
    /// The nodes that have an asset and are not hidden.
    pub assets: Vec<PlacedAsset>,
    /// Each copy of each of their meshes that shows anything, in the order of their ids.
    pub instances: Vec<Instance>,
    /// The box around each instance as it is posed, strays and hidden parts included.
    pub instance_bounds: Vec<Bounds>,
    pub totals: Totals,
    /// Those that the assets carry.
    pub cameras: Vec<ModelCamera>,
    /// Points around the instances' boxes, without their strays, over the whole of the chosen clip.
    /// Quick, but too loose for framing: see `tight_hull`.
    pub hull: Vec<DVec3>,
    /// Around `hull`. It sets the scale of the grid, the lights and every step of the camera.
    pub bounds: Bounds,
    /// Those that the chosen clip hides now, and shows at another time. Framing leaves room for them.
    hidden_for_now: Vec<Instance>,
    nodes: Arc<Vec<Node>>,
    /// The index in `assets` of the first use of each file that shows anything.
    first_uses: Vec<usize>,
    underlays: OnceLock<BTreeMap<InstanceId, Vec<Underlay>>>,
}

/// What a node passes down to its children.
#[derive(Clone, Copy)]
struct Inherited {
    world_from_node: DMat4,
    hidden: bool,
}

/// Which scene of an asset these settings show, and when.
fn moment_of(asset: &Asset, picture: &Picture) -> Moment {
    let tree = asset.tree();
    // A time that is not a number is refused when the cameras are worked out.
    let seconds = picture.time.filter(|time| time.is_finite()).unwrap_or(0.0);
    let clips = chosen_clips(tree, picture.animation.as_ref(), picture.time);
    Moment { scene: chosen_scene(tree, picture), clips, seconds }
}

/// The nodes that have an asset and are not hidden.
fn place_assets(nodes: &[Node], settings: &Settings) -> Vec<PlacedAsset> {
    let root = Inherited { world_from_node: settings.transform.matrix(), hidden: false };
    let mut inherited: Vec<Inherited> = Vec::with_capacity(nodes.len());
    let mut assets = Vec::new();
    for (index, node) in nodes.iter().enumerate() {
        let parent = node.parent.map_or(root, |parent| inherited[parent]);
        let world_from_node = parent.world_from_node * node.transform.matrix();
        let hidden = parent.hidden || node.hidden;
        inherited.push(Inherited { world_from_node, hidden });
        if !hidden && let Some(asset) = node.asset() {
            let variant = chosen_variant(asset.tree(), &settings.picture);
            let asset = variant.map_or_else(|| Arc::clone(asset), |variant| asset.in_variant(variant));
            let moment = moment_of(&asset, &settings.picture);
            let pose = asset.pose(moment);
            let sweep = asset.sweep(moment);
            assets.push(PlacedAsset { index, asset, pose, sweep, world_from_asset: world_from_node });
        }
    }
    assets
}

impl World {
    pub(super) fn new(nodes: &Arc<Vec<Node>>, settings: &Settings) -> Self {
        log::debug!("building the world");
        let assets = place_assets(nodes, settings);
        let mut instances = Vec::new();
        let mut hidden_for_now = Vec::new();
        let mut boxes = Vec::new();
        let mut first_uses = Vec::new();
        let mut used_assets = HashSet::new();
        for (index, placed) in assets.iter().enumerate() {
            let earlier_instances = instances.len();
            for (number, placement) in placed.pose.placements.iter().enumerate() {
                let instance = Instance::new(&nodes[placed.index], placed, number);
                if let Some(corners) = instance.framed_corners(Fit::Bulk)
                    && instance.world_from_model.is_finite()
                    && (!placement.is_hidden || instance.reach().is_some())
                {
                    boxes.push(corners);
                    let list = if placement.is_hidden { &mut hidden_for_now } else { &mut instances };
                    list.push(instance);
                }
            }
            if instances.len() > earlier_instances && used_assets.insert(Arc::as_ptr(&placed.asset)) {
                first_uses.push(index);
            }
        }
        let hull = hull_of(&boxes);
        let bounds_of = |instance: &Instance| instance.model.bounds.transformed(instance.world_from_model);
        Self {
            serial: NEXT_SERIAL.fetch_add(1, Ordering::Relaxed),
            instance_bounds: instances.iter().map(bounds_of).collect(),
            totals: Totals::of(&instances),
            cameras: assets.iter().flat_map(ModelCamera::all_of).collect(),
            bounds: Bounds::around(hull.iter().copied()),
            nodes: Arc::clone(nodes),
            assets,
            instances,
            hull,
            hidden_for_now,
            first_uses,
            underlays: OnceLock::new(),
        }
    }

    /// By its index in the scene.
    pub fn node(&self, index: usize) -> &Node {
        &self.nodes[index]
    }

    /// The first use of each file that has anything to show.
    pub fn distinct_assets(&self) -> impl Iterator<Item = &PlacedAsset> {
        self.first_uses.iter().map(|&index| &self.assets[index])
    }

    /// Points whose convex hull closely holds what is to be framed. The first call passes over each model.
    pub fn tight_hull(&self, fit: Fit) -> Vec<DVec3> {
        tight_hull_of(self.instances.iter().chain(&self.hidden_for_now), fit)
    }

    /// [`Self::tight_hull`], with room for the shadow on the ground if the settings have one.
    pub fn tight_hull_with_ground(&self, fit: Fit, settings: &Settings) -> Vec<DVec3> {
        let mut tight_hull = self.tight_hull(fit);
        if settings.picture.ground
            && let Some(floor) = Floor::under(&tight_hull, settings.camera.implied_up_axis().vector())
        {
            tight_hull.extend(floor.room_around(&tight_hull));
        }
        tight_hull
    }

    /// The same camera, without naming one of the model's own, or its own up axis.
    pub fn spell_out(&self, camera: &CameraSettings) -> Result<CameraSettings, SettingError> {
        let mut camera = camera.clone();
        camera.resolve_up_axis(Conventions::of_first(self.nodes.iter().filter_map(Node::asset)).up_axis);
        spell_out(&camera, &self.cameras, &self.bounds)
    }

    /// [`Self::spell_out`] for the main camera and the panes, with their matrices taken apart.
    pub fn spell_out_cameras(&self, settings: &Settings) -> Result<Settings, SettingError> {
        settings.validate()?;
        let mut spelled = settings.clone();
        for camera in spelled.panes.iter_mut().chain([&mut spelled.camera]) {
            *camera = self.spell_out(&settings.matrix_check(camera, &self.hull).restated()?)?;
        }
        Ok(spelled)
    }

    /// Why the main camera's matrices show nothing, if it has any and they do not.
    pub fn matrix_warning(&self, settings: &Settings) -> Option<String> {
        if !settings.camera.has_matrices() {
            return None;
        }
        settings.matrix_check(&settings.camera, &self.tight_hull(Fit::All)).warning()
    }

    /// The cameras that `settings` state, framed on this world. It refuses settings that choose what no model has.
    pub fn rig(&self, settings: &Settings) -> Result<Rig, SettingError> {
        Catalogue::of(&self.nodes).check(&settings.picture)?;
        let settings = &self.spell_out_cameras(settings)?;
        if settings.picture.layout == Layout::Single && !settings.camera.needs_framing() {
            return settings.rig(&self.hull);
        }
        self.rig_for_any_layout(settings)
    }

    /// Like [`Self::rig`], but the side panes are framed closely even where the layout has none.
    pub fn rig_for_any_layout(&self, settings: &Settings) -> Result<Rig, SettingError> {
        let settings = self.spell_out_cameras(settings)?;
        let mut rig = settings.rig(&self.tight_hull_with_ground(settings.camera.fit.unwrap_or_default(), &settings))?;
        for (camera, pane) in rig.0.iter_mut().zip(&settings.panes) {
            if let Some(fit) = pane.fit {
                *camera = pane.resolve(settings.viewport(), &self.tight_hull_with_ground(fit, &settings))?;
            }
        }
        Ok(rig)
    }

    /// A camera's view. Automatic near and far planes hug the bulk, and those strays that are in sight.
    pub fn view(&self, camera: &Camera, size: UVec2) -> View {
        let view = camera.view(size, &self.hull);
        let reach = view.height_at(view.distance_of(view.target)) * FARTHEST_STRAY;
        let mut in_sight = Vec::new();
        for corners in &self.totals.strays {
            if Bounds::around(*corners).distance_to(view.target) < reach && view.may_see(corners) {
                in_sight.extend(corners);
            }
        }
        if in_sight.is_empty() {
            return view;
        }
        in_sight.extend(&self.hull);
        camera.view(size, &in_sight)
    }

    /// `None` while it is hidden.
    pub fn instance(&self, id: InstanceId) -> Option<&Instance> {
        let index = self.instances.binary_search_by_key(&id, |instance| instance.id).ok()?;
        Some(&self.instances[index])
    }

    /// The runs of an instance that later surfaces lie exactly on, in the order of their parts. Slow on first use.
    pub fn underlays(&self, id: InstanceId) -> &[Underlay] {
        let all = self.underlays.get_or_init(|| find_underlays(&self.instances, &self.bounds));
        all.get(&id).map_or(&[], Vec::as_slice)
    }

    /// The instances of one scene node that are shown.
    pub fn instances_of(&self, node: usize) -> &[Instance] {
        let before = |node: usize| self.instances.partition_point(|instance| instance.id.node < node);
        &self.instances[before(node)..before(node + 1)]
    }

    /// `None` while the scene node is hidden, or has no asset.
    pub fn asset_of(&self, node: usize) -> Option<&PlacedAsset> {
        let index = self.assets.binary_search_by_key(&node, |placed| placed.index).ok()?;
        Some(&self.assets[index])
    }

    /// The box around the vertices themselves. `bounds` is quicker, but loose around a rotated model.
    pub fn exact_bounds(&self) -> Option<Bounds> {
        self.instances.iter().map(Instance::exact_bounds).reduce(Bounds::union)
    }

    /// In pixels. The more points there are, the smaller each is.
    pub fn automatic_point_size(&self) -> f64 {
        (600.0 / (self.totals.points as f64).sqrt()).clamp(2.0, 6.0)
    }

    /// The triangles and points of all its instances.
    pub fn element_count(&self) -> usize {
        self.totals.triangles + self.totals.points
    }

    /// Whether this shading lights anything here by the physical model.
    pub fn uses_pbr(&self, shading: Shading) -> bool {
        match shading {
            Shading::Pbr => true,
            Shading::Lit | Shading::Flat => self.distinct_assets().any(|placed| placed.asset.has_physical_materials()),
            _ => false,
        }
    }

    /// Unless the picture names a curve, only physical lighting gets one: its highlights are many times white.
    pub fn tone_map(&self, picture: &Picture) -> ToneMap {
        let automatic = if self.uses_pbr(picture.shading) { ToneMap::Neutral } else { ToneMap::None };
        picture.tone_map.unwrap_or(automatic)
    }

    pub fn facts(&self) -> Facts {
        Facts::of(&self.instances)
    }

    pub fn soundness(&self) -> Soundness {
        Soundness::of(&self.instances)
    }

    /// The first face along a ray, leaving out what `picture` does not draw.
    pub fn cast(&self, ray: &Ray, picture: &Picture, overrides: &MaterialOverrides) -> Option<Hit> {
        let in_the_way = self.instances.iter().zip(&self.instance_bounds).filter(|(_, bounds)| bounds.is_hit_by(ray));
        let faces = in_the_way.filter_map(|(instance, _)| pick::face_along(instance, ray, picture, overrides));
        let caps = self.instances.iter().filter_map(|instance| pick::cap_along(instance, ray, picture));
        pick::nearest(caps.chain(faces))
    }

    /// What is seen at a pixel position.
    pub fn pick(&self, view: &View, pixel: DVec2, picture: &Picture, overrides: &MaterialOverrides) -> Option<Hit> {
        let points = self.instances.iter().filter_map(|instance| pick::point_near(instance, view, pixel, picture));
        let face = self.cast(&view.ray(pixel), picture, overrides);
        pick::nearest(points.chain(face))
    }
}
