//! Costly facts about models, worked out when they are first wanted. The models keep the results.

use std::collections::HashSet;
use std::sync::Arc;
use std::time::Instant;

use super::event::{EventSender, TaskEvent, spawn};
use crate::geometry::Primitive;
use crate::scene::{Model, Node, Scene};
use crate::viewer::state::document::{Document, PoseKey};

const MANY_POINTS: usize = 100_000;

pub struct Analysis {
    sender: EventSender,
    /// The addresses of the models that have been sent off to be simplified.
    simplified: HashSet<usize>,
    /// The pose whose topology has been asked for.
    topology_pose: Option<PoseKey>,
}

impl Analysis {
    pub fn new(sender: EventSender) -> Self {
        Self { sender, simplified: HashSet::new(), topology_pose: None }
    }

    /// Starts making coarser meshes for the models that have none on the way.
    pub fn simplify(&mut self, document: &Document) {
        let mut models = Vec::new();
        // A variant has models of its own.
        let world = document.world();
        for model in models_of(document.scene()).chain(world.distinct_assets().flat_map(|placed| placed.asset.models()))
        {
            if self.simplified.insert(address(model)) {
                models.push(Arc::clone(model));
            }
        }
        if !models.is_empty() {
            self.start(move || simplify_all(&models));
        }
    }

    /// Starts sorting the points of large clouds, so that the first tick of the wheel need not.
    pub fn prepare_picking(&self, scene: &Scene) {
        let clouds: Vec<_> = models_of(scene).filter(|model| model.mesh.points.len() > MANY_POINTS).cloned().collect();
        if clouds.is_empty() {
            return;
        }
        self.start(move || {
            for cloud in clouds {
                cloud.bvh(Primitive::Point);
            }
        });
    }

    fn start(&self, work: impl FnOnce() + Send + 'static) {
        spawn(&self.sender, move || {
            // Threads of its own keep the work that a frame shares out from queueing behind this.
            match rayon::ThreadPoolBuilder::new().build() {
                Ok(threads) => threads.install(work),
                Err(_) => work(),
            }
            TaskEvent::AnalysisDone
        });
    }

    /// Forgets the models that are gone, since new ones may get their addresses.
    pub fn retain_models_of(&mut self, scene: &Scene) {
        let present: HashSet<usize> = models_of(scene).map(address).collect();
        self.simplified.retain(|address| present.contains(address));
    }

    pub fn check_topology(&mut self, document: &Document) {
        self.topology_pose = Some(document.pose_key());
        let scene = document.scene().clone();
        let settings = document.settings().clone();
        spawn(&self.sender, move || {
            scene.world(&settings).soundness();
            TaskEvent::AnalysisDone
        });
    }

    pub fn is_checking_topology(&self, document: &Document) -> bool {
        self.topology_pose == Some(document.pose_key())
    }
}

fn simplify_all(models: &[Arc<Model>]) {
    let started = Instant::now();
    for model in models {
        model.simplify_roughly();
    }
    log::debug!("rough levels of detail after {:.2?}", started.elapsed());
    for model in models {
        model.simplify();
    }
    log::debug!("all levels of detail after {:.2?}", started.elapsed());
}

fn models_of(scene: &Scene) -> impl Iterator<Item = &Arc<Model>> {
    scene.nodes().iter().filter_map(Node::asset).flat_map(|asset| asset.models())
}

fn address(model: &Arc<Model>) -> usize {
    Arc::as_ptr(model).addr()
}
