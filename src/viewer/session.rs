//! What the user has set up, and what each action does to it.

use std::collections::HashSet;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use glam::{DVec3, UVec2};

use super::Launch;
use super::actions::Action;
use super::files::{Files, Purpose};
use super::inspector::Inspector;
use super::motion::Motion;
use super::panels::Panel;
use super::reload::{Change, Reloaded, Watcher};
use crate::inspect::Step;
use crate::load::{Loaded, Warning};
use crate::scene::{Part, Scene, World};
use crate::settings::{Layout, Rig, Settings};
use crate::text::printable;
use crate::viewing::{Camera, Projection, UpAxis};

/// From a worker thread.
pub enum Message {
    /// The request's serial number, and its outcome.
    Opened(u64, Box<Result<Loaded, String>>),
    /// What a file dialog gave; `None` where there is no dialog to be had.
    Chosen(Purpose, Option<Vec<PathBuf>>),
    Changed(Change),
    Reloaded(Reloaded),
    /// Something that was being worked out is ready.
    Ready,
}

pub type Mailbox = Arc<dyn Fn(Message) + Send + Sync>;

pub struct Notice {
    pub text: String,
    /// `None` for a problem, which stays until it is dismissed or put right.
    pub until: Option<Instant>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Selection {
    pub node: usize,
    /// `None` for the whole node.
    pub part: Option<u32>,
}

pub struct Session {
    pub scene: Scene,
    /// Changes whenever `scene` does.
    pub revision: u64,
    /// Its cameras and size are those that were opened; `rig` and `picture_size` are the live ones.
    pub settings: Settings,
    pub rig: Rig,
    /// Set until the cameras have been worked out for the window's size.
    pub unframed: bool,
    pub picture_size: UVec2,
    /// The pane that keys and the panel act on.
    pub active: usize,
    pub warnings: Vec<Warning>,
    pub selection: Option<Selection>,
    /// The ends picked so far, each a node and a point of its model. `None` when not measuring.
    pub measure: Option<Vec<(usize, DVec3)>>,
    pub motion: Motion,
    pub inspector: Option<Inspector>,
    pub panel: Panel,
    pub files: Files,
    pub watcher: Watcher,
    pub notice: Option<Notice>,
    pub help: bool,
    pub mailbox: Mailbox,
    /// Requests for the frame or the event loop to carry out.
    pub clipboard: Option<String>,
    pub screenshot: bool,
    pub restart_graphics: bool,
    pub quitting: bool,
    /// The addresses of the models that have been sent off to be simplified.
    simplifying: HashSet<usize>,
}

impl Session {
    pub fn start(launch: Launch, mailbox: Mailbox) -> Self {
        let settings = Settings::default();
        let mut session = Self {
            scene: Scene::default(),
            revision: 0,
            rig: settings.rig(&[]).expect("the default settings are valid"),
            unframed: false,
            picture_size: settings.size.into(),
            settings,
            active: Rig::MAIN,
            warnings: Vec::new(),
            selection: None,
            measure: None,
            motion: Motion::default(),
            inspector: None,
            panel: Panel::default(),
            files: Files::new(launch.open),
            watcher: Watcher::new(&mailbox),
            notice: None,
            help: false,
            mailbox,
            clipboard: None,
            screenshot: false,
            restart_graphics: false,
            quitting: false,
            simplifying: HashSet::new(),
        };
        session.inspector = launch.stage.map(|stage| Inspector::new(session.rig.main(), stage.into()));
        if launch.together || launch.paths.is_empty() {
            session.open(launch.paths, Purpose::Open)
        } else {
            session.take_files(launch.paths, false)
        };
        session
    }

    pub fn world(&self) -> World<'_> {
        self.scene.world(&self.settings.transform)
    }

    pub fn tell(&mut self, text: impl AsRef<str>) {
        self.notice =
            Some(Notice { text: printable(text.as_ref()), until: Some(Instant::now() + Duration::from_secs(5)) });
    }

    pub fn complain(&mut self, text: impl AsRef<str>) {
        self.notice = Some(Notice { text: printable(text.as_ref()), until: None });
    }

    pub fn receive(&mut self, message: Message) {
        match message {
            Message::Opened(serial, outcome) => self.finish_opening(serial, *outcome),
            Message::Chosen(purpose, paths) => self.use_choice(purpose, paths),
            Message::Changed(change) => self.reload(change),
            Message::Reloaded(reloaded) => self.finish_reloading(reloaded),
            Message::Ready => {}
        }
    }

    /// Call after any change to `scene`.
    pub fn scene_changed(&mut self) {
        self.revision += 1;
        self.simplifying.retain(|address| {
            self.scene.nodes.iter().filter_map(|node| node.model()).any(|model| Arc::as_ptr(model).addr() == *address)
        });
    }

    /// Call after models were replaced or taken away, since what pointed into them no longer does.
    pub fn models_changed(&mut self) {
        self.selection = None;
        self.measure.iter_mut().for_each(Vec::clear);
        self.scene_changed();
        self.watcher.follow(&self.scene, self.files.scene_path());
    }

    pub fn remove_node(&mut self, node: usize) {
        self.scene.remove(node);
        self.inspector.iter_mut().for_each(|inspector| inspector.adopt(self.rig.main()));
        self.models_changed();
    }

    /// Works out the cameras of a scene that has just been opened.
    pub fn frame_if_new(&mut self) {
        if !std::mem::take(&mut self.unframed) {
            return;
        }
        // Intrinsics are in the pixels of the stated size; everything else is fitted to the window.
        let size =
            if self.settings.camera.intrinsics.is_some() { self.settings.size } else { self.picture_size.into() };
        let (mut settings, hull) = (Settings { size, ..self.settings.clone() }, self.world().hull);
        let rig = settings.rig(&hull).or_else(|error| {
            self.complain(error.to_string());
            (settings.camera, settings.panes) = Default::default();
            settings.rig(&hull)
        });
        self.rig = rig.unwrap_or(self.rig);
        self.inspector.iter_mut().for_each(|inspector| inspector.adopt(self.rig.main()));
    }

    pub fn layout(&self) -> Layout {
        if self.inspector.is_some() { Layout::Single } else { self.settings.picture.layout }
    }

    pub fn viewport(&self) -> UVec2 {
        self.layout().panes(self.picture_size).last().map_or(UVec2::ONE, |pane| pane.size)
    }

    /// The settings that draw what the window shows.
    pub fn snapshot(&self) -> Settings {
        let mut settings = Settings { size: self.picture_size.into(), ..self.settings.clone() };
        settings.picture.layout = self.layout();
        let [panes @ .., camera] =
            self.rig.0.map(|camera| crate::settings::CameraSettings::of(&camera, self.viewport()));
        settings.camera = camera;
        settings.panes = if self.layout() == Layout::Quad { panes.into() } else { Vec::new() };
        settings
    }

    /// Starts making coarser meshes, once a frame has shown that this device needs them.
    pub fn simplify(&mut self) {
        let models = self.scene.nodes.iter().filter_map(|node| node.model());
        let fresh: Vec<_> =
            models.filter(|model| self.simplifying.insert(Arc::as_ptr(model).addr())).cloned().collect();
        if !fresh.is_empty() {
            let mailbox = Arc::clone(&self.mailbox);
            std::thread::spawn(move || {
                fresh.iter().for_each(|model| model.simplify());
                mailbox(Message::Ready);
            });
        }
    }

    /// Glides the active camera to where `change` puts it.
    pub fn glide(&mut self, change: impl FnOnce(&mut Camera)) {
        let mut goal = self.motion.goal(self.active).unwrap_or(self.rig.0[self.active]);
        change(&mut goal);
        self.motion.glide(self.active, self.rig.0[self.active], goal);
    }

    /// The active camera, for changing at once. A glide that is under way ends first.
    pub fn camera(&mut self) -> &mut Camera {
        self.motion.land(&mut self.rig);
        &mut self.rig.0[self.active]
    }

    pub fn set_up_axis(&mut self, up_axis: UpAxis) {
        self.motion.land(&mut self.rig);
        self.rig.0.iter_mut().for_each(|camera| camera.set_up_axis(up_axis));
    }

    fn frame(&mut self) {
        let world = self.world();
        let chosen = |selection: Selection| {
            let within = world.instances.iter().filter(|instance| self.scene.is_within(instance.index, selection.node));
            let corners = within.filter_map(|instance| {
                let bounds = selection
                    .part
                    .map_or(instance.node.visible_bounds(), |part| Some(instance.model.parts[part as usize].bounds));
                Some(instance.world_corners(&bounds?))
            });
            Some(corners.flatten().collect::<Vec<DVec3>>()).filter(|hull| !hull.is_empty())
        };
        let (hull, viewport) = (self.selection.and_then(chosen).unwrap_or(world.hull.clone()), self.viewport());
        self.inspector.iter_mut().for_each(|inspector| inspector.reframe(self.rig.main()));
        if !hull.is_empty() {
            self.glide(|camera| camera.frame(viewport, &hull));
        }
    }

    pub fn selected_part(&self) -> Option<&Part> {
        let Selection { node, part } = self.selection?;
        self.scene.nodes[node].model()?.parts.get(part? as usize)
    }

    /// Whether a switch is on; `None` for an action that is no switch.
    pub fn is_on(&self, action: Action) -> Option<bool> {
        let (picture, camera) = (&self.settings.picture, &self.rig.0[self.active]);
        Some(match action {
            Action::Parallel => camera.projection.is_parallel(),
            Action::UpAxis => camera.up_axis == UpAxis::Z,
            Action::Fly => self.motion.flying,
            Action::Spin => self.motion.spinning,
            Action::Quad => self.layout() == Layout::Quad,
            Action::Edges => picture.edges,
            Action::Wireframe => picture.wireframe,
            Action::Grid => picture.grid,
            Action::Occlusion => picture.occlusion,
            Action::Panel => !self.panel.hidden,
            Action::Inspector => self.inspector.is_some(),
            Action::Measure => self.measure.is_some(),
            Action::Section => picture.section.is_some(),
            Action::Help => self.help,
            _ => return None,
        })
    }

    pub fn perform(&mut self, action: Action) {
        let (on, picture) = (self.is_on(action) == Some(false), &mut self.settings.picture);
        match action {
            Action::Open => self.choose(Purpose::Open),
            Action::OpenFolder => self.choose(Purpose::Folder),
            Action::Add => self.choose(Purpose::Add),
            Action::SaveAs => self.choose(Purpose::Save),
            Action::OpenSample => self.take_files(Vec::new(), false),
            Action::Previous => self.step_file(-1),
            Action::Next => self.step_file(1),
            Action::Reload => self.reload(Change::Requested),
            Action::Save => self.save(),
            Action::Screenshot => self.screenshot = true,
            Action::CopyCommand => self.copy_command(),
            Action::Quit => self.quitting = true,
            Action::Frame => self.frame(),
            Action::Look(view) => self.glide(|camera| camera.look_from(view)),
            Action::Parallel => {
                self.camera().set_projection(if on { Projection::Orthographic } else { Projection::Perspective })
            }
            Action::UpAxis => self.set_up_axis(if on { UpAxis::Z } else { UpAxis::Y }),
            Action::Fly => {
                self.motion.flying = on;
                self.motion.release_keys();
                if on && self.camera().projection.is_parallel() {
                    self.camera().set_projection(Projection::Perspective);
                }
            }
            Action::Spin => self.motion.spinning = on,
            Action::Quad => {
                picture.layout = if on { Layout::Quad } else { Layout::Single };
                (self.active, self.inspector) = (Rig::MAIN, None);
            }
            Action::Edges => (picture.edges, picture.wireframe) = (on, false),
            Action::Wireframe => (picture.wireframe, picture.edges) = (on, false),
            Action::Grid => picture.grid = on,
            Action::Occlusion => picture.occlusion = on,
            Action::Panel => self.panel.hidden = !on,
            Action::RestartGraphics => self.restart_graphics = true,
            Action::Inspector => {
                (self.inspector, self.active) = (on.then(|| Inspector::new(self.rig.main(), Step::World)), Rig::MAIN)
            }
            Action::PreviousStep => self.inspector.iter_mut().for_each(|inspector| inspector.advance(-1.0)),
            Action::NextStep => self.inspector.iter_mut().for_each(|inspector| inspector.advance(1.0)),
            Action::Measure => self.measure = on.then(Vec::new),
            Action::Section => {
                let (back, centre) = (self.rig.0[self.active].aim().z_axis, self.world().bounds.centre());
                let axis = back.abs().max_position();
                let normal = DVec3::AXES[axis] * back[axis].signum();
                self.settings.picture.section = on.then(|| normal.extend(normal.dot(centre)).to_array());
                self.panel.tab = if on { super::panels::Tab::Model } else { self.panel.tab };
            }
            Action::HideSelected | Action::Isolate | Action::ShowAll => {
                match (action, self.selection) {
                    (Action::ShowAll, _) => self.scene.show_all(),
                    (Action::Isolate, Some(Selection { node, part })) => self.scene.isolate(node, part),
                    (_, Some(Selection { node, part })) => self.scene.set_shown(node, part, false),
                    (_, None) => self.tell("Nothing is selected. Click a part first."),
                }
                self.selection = None;
                self.scene_changed();
            }
            Action::Cancel if self.help => self.help = false,
            Action::Cancel => {
                (self.selection, self.measure, self.notice, self.files.prompt) = (None, None, None, None);
                (self.motion.flying, self.motion.spinning) = (false, false);
            }
            Action::Help => self.help = on,
        }
    }
}
