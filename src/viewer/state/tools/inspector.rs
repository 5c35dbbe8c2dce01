//! The state of the pipeline inspector: its stage, its observer, and what it traces.

use std::cell::OnceCell;
use std::time::Instant;

use glam::{DVec3, UVec2};

use super::light_choice::LightChoice;
use super::matrix_cards::{MatrixCards, MatrixPage};
use super::pixel_probe::PixelProbe;
use crate::inspect::{
    Census, DepthComparison, LightView, Observer, Pipeline, Probe, Raster, Step, Subject, Trace, instance_probed,
};
use crate::scene::{Hit, InstanceId, World};
use crate::viewer::state::cameras::Cameras;
use crate::viewer::state::document::Document;
use crate::viewer::state::motion::smoothstep;
use crate::viewer::state::viewport_key::ObserverKey;
use crate::viewing::Camera;

/// For a morph from one step to the next.
const MORPH_SECONDS: f64 = 0.9;

#[derive(Clone, Copy, PartialEq)]
pub enum InspectorTab {
    Matrices,
    Trace,
    Clipping,
    Depth,
    Shadows,
}

#[derive(Clone, Copy, PartialEq)]
pub enum ProbeKind {
    Vertex,
    Face,
    Point,
}

/// A move of the observer between two moments of the pipeline.
#[derive(Clone, Copy)]
struct Morph {
    start: f64,
    goal: f64,
    began: Instant,
}

/// All that the trace and the census depend on.
#[derive(PartialEq)]
struct TraceKey {
    revision: u64,
    camera: Camera,
    picture_size: UVec2,
    probe: Option<Probe>,
    followed: Option<InstanceId>,
    light: Option<LightChoice>,
}

pub struct Inspector {
    pub matrix_cards: MatrixCards,
    pub pixel_probe: PixelProbe,
    /// Only matters in a window too short to show the tabs all the time.
    pub tabs_unfolded: bool,
    /// Whether the observer boxes what is occluded, while the Clipping tab shows.
    pub boxes_occluded: bool,
    tab: InspectorTab,
    observer: Observer,
    morph: Option<Morph>,
    probe_kind: ProbeKind,
    /// Until the user chooses a kind, a click picks a vertex near it, or else the face under it.
    probe_kind_chosen: bool,
    probe: Option<Probe>,
    followed: Option<InstanceId>,
    trace: Option<Result<Trace, String>>,
    census: Option<Census>,
    raster: OnceCell<Option<Raster>>,
    /// Set where it is a light that is inspected, and not the camera.
    light: Option<LightChoice>,
    light_view: Option<LightView>,
    comparison: Option<DepthComparison>,
    trace_key: Option<TraceKey>,
}

impl Inspector {
    pub fn new(camera: &Camera, step: Step) -> Self {
        Self {
            tab: InspectorTab::Matrices,
            matrix_cards: MatrixCards::default(),
            pixel_probe: PixelProbe::default(),
            observer: Observer::new(camera, step),
            morph: None,
            probe_kind: ProbeKind::Vertex,
            probe_kind_chosen: false,
            probe: None,
            followed: None,
            trace: None,
            census: None,
            raster: OnceCell::new(),
            tabs_unfolded: false,
            boxes_occluded: true,
            light: None,
            light_view: None,
            comparison: None,
            trace_key: None,
        }
    }

    /// Starts afresh for another scene, at the same stage.
    pub fn restart(&mut self, camera: &Camera) {
        *self = Self {
            tab: self.tab,
            tabs_unfolded: self.tabs_unfolded,
            light: self.light,
            ..Self::new(camera, Step::nearest(self.goal()))
        };
    }

    pub fn tab(&self) -> InspectorTab {
        self.tab
    }

    /// The Shadows tab begins at the key light. The Depth tab edits the camera's planes, so it goes back to that.
    pub fn show_tab(&mut self, tab: InspectorTab) {
        if tab == InspectorTab::Shadows && self.tab != tab {
            self.light.get_or_insert_default();
        } else if tab == InspectorTab::Depth {
            self.light = None;
        }
        self.tab = tab;
    }

    pub fn light(&self) -> Option<LightChoice> {
        self.light
    }

    /// `None` is the camera. It takes effect at the next `refresh`.
    pub fn look_from(&mut self, light: Option<LightChoice>) {
        self.light = light;
    }

    pub fn light_view(&self) -> Option<&LightView> {
        self.light_view.as_ref()
    }

    pub fn comparison(&self) -> Option<&DepthComparison> {
        self.comparison.as_ref()
    }

    pub fn inspected<'a>(&'a self, cameras: &'a Cameras) -> &'a Camera {
        self.light_view.as_ref().map_or(cameras.main(), |light| &light.camera)
    }

    fn inspected_size(&self, cameras: &Cameras) -> UVec2 {
        self.light_view.map_or(cameras.picture_size(), |light| light.view.size)
    }

    pub fn observer(&self) -> &Observer {
        &self.observer
    }

    pub fn observer_mut(&mut self) -> &mut Observer {
        &mut self.observer
    }

    pub fn reframe(&mut self, camera: &Camera) {
        self.observer.camera = Observer::new(camera, Step::World).camera;
    }

    pub fn observer_key(&self, cameras: &Cameras) -> ObserverKey {
        let picture_size = self.inspected_size(cameras);
        if self.step() == Step::Fragment {
            let observer = self.observer.of_shading(self.pixel_probe.vectors());
            return ObserverKey { observer, picture_size, followed: self.followed, traced: None };
        }
        let mut observer = self.observer;
        observer.box_occluded = self.boxes_occluded && self.tab == InspectorTab::Clipping;
        ObserverKey { observer, picture_size, followed: self.followed, traced: self.traced().cloned() }
    }

    /// The step nearest to what the observer shows now.
    pub fn step(&self) -> Step {
        Step::nearest(self.observer.moment)
    }

    fn goal(&self) -> f64 {
        self.morph.map_or(self.observer.moment, |morph| morph.goal)
    }

    pub fn morph_to(&mut self, step: Step) {
        self.morph = Some(Morph { start: self.observer.moment, goal: step.moment(), began: Instant::now() });
        self.matrix_cards.page = MatrixPage::leading_to(step);
    }

    pub fn advance(&mut self, steps: f64) {
        self.morph_to(Step::nearest(self.goal() + steps));
    }

    pub fn scrub_to(&mut self, moment: f64) {
        self.observer.moment = moment;
        self.morph = None;
    }

    /// Moves a morph on to now. Gives whether there was one.
    pub fn animate(&mut self) -> bool {
        let Some(Morph { start, goal, began }) = self.morph else { return false };
        let seconds = (MORPH_SECONDS * (goal - start).abs().sqrt()).max(0.01);
        let t = began.elapsed().as_secs_f64() / seconds;
        if t < 1.0 {
            self.observer.moment = start + (goal - start) * smoothstep(t);
        } else {
            self.scrub_to(goal);
        }
        true
    }

    pub fn probe(&self) -> Option<Probe> {
        self.probe
    }

    pub fn probe_kind(&self) -> ProbeKind {
        self.probe_kind
    }

    pub fn set_probe(&mut self, kind: ProbeKind, probe: Option<Probe>) {
        self.probe_kind = kind;
        self.probe = probe;
    }

    /// A typed point starts from what was being traced.
    pub fn choose_probe_kind(&mut self, kind: ProbeKind) {
        let point = match self.traced() {
            Some(Subject::Point(point)) => point.model,
            Some(Subject::Face(face)) => face.corners[0].model,
            None => DVec3::ZERO,
        };
        self.probe_kind_chosen = true;
        self.set_probe(kind, (kind == ProbeKind::Point).then_some(Probe::Point(point)));
    }

    /// Traces what was clicked.
    pub fn pick(&mut self, world: &World, hit: &Hit, near_vertex: bool) {
        let Some(instance) = world.instance(hit.instance) else { return };
        let prefers_face = if self.probe_kind_chosen { self.probe_kind == ProbeKind::Face } else { !near_vertex };
        // A shadow's edge may cross a face, and a face may be too large to magnify, so there the very point counts.
        let wants_point = self.tab == InspectorTab::Shadows || self.step() == Step::Raster;
        let wants_face = (prefers_face && !wants_point) || self.tab == InspectorTab::Clipping;
        if wants_face && let Some(face) = hit.face {
            self.set_probe(ProbeKind::Face, Some(Probe::Face(instance.face_number(face))));
        } else if wants_point || self.probe_kind == ProbeKind::Point {
            self.set_probe(ProbeKind::Point, Some(Probe::Point(hit.local)));
        } else {
            self.set_probe(ProbeKind::Vertex, Some(Probe::Vertex(instance.vertex_number(hit.position))));
        }
        self.followed = Some(hit.instance);
        if !matches!(self.tab, InspectorTab::Clipping | InspectorTab::Shadows) {
            self.tab = InspectorTab::Trace;
        }
    }

    pub fn pipeline<'a>(&self, document: &'a Document, cameras: &'a Cameras, world: &'a World) -> Pipeline<'a> {
        let picture = &document.settings().picture;
        Pipeline::new(
            world,
            self.inspected(cameras),
            self.inspected_size(cameras),
            picture,
            document.images(),
            self.followed,
        )
    }

    pub fn trace(&self) -> Option<&Result<Trace, String>> {
        self.trace.as_ref()
    }

    pub fn traced(&self) -> Option<&Subject> {
        let trace = self.trace.as_ref()?.as_ref().ok()?;
        Some(&trace.subject)
    }

    /// In the world. For a face, the middle of its corners.
    pub fn traced_point(&self) -> Option<DVec3> {
        match self.traced()? {
            Subject::Point(point) => Some(point.world),
            Subject::Face(face) => {
                Some(face.corners.iter().map(|corner| corner.world).sum::<DVec3>() / face.corners.len() as f64)
            }
        }
    }

    /// Traces again, and drops the census, if anything that they depend on has changed. Gives whether it had.
    pub fn refresh(&mut self, document: &Document, cameras: &Cameras) -> bool {
        if self.trace_key == Some(self.trace_key(document, cameras)) {
            return false;
        }
        let world = document.world();
        self.light_view =
            self.light.and_then(|light| light.view(&world, document.images(), document.settings(), cameras.main()));
        if self.trace_key.as_ref().and_then(|key| key.light) != self.light {
            let moment = self.observer.moment;
            self.observer = Observer::new(self.inspected(cameras), Step::World);
            self.observer.moment = moment;
        }
        if let Some(probe) = self.probe {
            self.followed = instance_probed(&world, self.followed, probe);
        }
        self.trace = self.probe.map(|probe| self.pipeline(document, cameras, &world).trace(probe));
        self.comparison = self.compare_with_map(document, &world);
        self.census = None;
        self.raster.take();
        self.trace_key = Some(self.trace_key(document, cameras));
        true
    }

    fn compare_with_map(&self, document: &Document, world: &World) -> Option<DepthComparison> {
        let picture = &document.settings().picture;
        self.light_view?.compare(self.traced_point()?, world, picture, &document.material_overrides())
    }

    fn trace_key(&self, document: &Document, cameras: &Cameras) -> TraceKey {
        TraceKey {
            revision: document.revision(),
            camera: *cameras.main(),
            picture_size: cameras.picture_size(),
            probe: self.probe,
            followed: self.followed,
            light: self.light,
        }
    }

    /// Worked out when first asked for after a `refresh`.
    pub fn raster(&self, document: &Document, cameras: &Cameras) -> Option<&Raster> {
        let find = || Raster::of(&self.pipeline(document, cameras, &document.world()), self.traced());
        self.raster.get_or_init(find).as_ref()
    }

    pub fn census(&self) -> Option<Census> {
        self.census
    }

    /// Counts the faces, unless the count is still good.
    pub fn update_census(&mut self, document: &Document, cameras: &Cameras) {
        if self.census.is_none() {
            let world = document.world();
            self.census = Some(Census::of(&self.pipeline(document, cameras, &world)));
        }
    }
}
