//! Following files as they are saved, without ever showing half of one.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError, mpsc};
use std::time::Duration;

use notify::event::{AccessKind, AccessMode, ModifyKind};
use notify::{EventKind, RecursiveMode, Watcher as _};

use super::files::{Purpose, file_name};
use super::session::{Mailbox, Message, Session};
use crate::load::{Loader, Progress, Warning, folder_of};
use crate::output::identity;
use crate::scene::{Model, Node, Scene};

/// Exporters write several files in a burst.
const QUIET: Duration = Duration::from_millis(200);
/// Linux says when a writer closes a file. One that stays open is given this long.
const QUIET_WHILE_OPEN: Duration = Duration::from_secs(5);

pub enum Change {
    Files(HashSet<PathBuf>),
    /// By the user, who will take whatever can be read.
    Requested,
}

pub struct Reloaded {
    serial: u64,
    source: PathBuf,
    outcome: Result<(Arc<Model>, Vec<Warning>), String>,
}

pub struct Watcher {
    system: Option<notify::RecommendedWatcher>,
    files: Arc<Mutex<HashSet<PathBuf>>>,
    folders: HashSet<PathBuf>,
    /// The latest reload of each model; an earlier one may still be on its way.
    serials: std::collections::HashMap<PathBuf, u64>,
    count: u64,
}

impl Watcher {
    pub fn new(mailbox: &Mailbox) -> Self {
        let (files, (sender, events), mailbox) =
            (Arc::<Mutex<HashSet<PathBuf>>>::default(), mpsc::channel(), mailbox.clone());
        let wanted = Arc::clone(&files);
        let system = notify::recommended_watcher(move |event: notify::Result<notify::Event>| {
            let Ok(notify::Event { kind, paths, .. }) = event else { return };
            if !kind.is_access() || kind == EventKind::Access(AccessKind::Close(AccessMode::Write)) {
                let wanted = wanted.lock().unwrap_or_else(PoisonError::into_inner);
                paths.into_iter().filter(|path| wanted.contains(path)).for_each(|path| _ = sender.send((path, kind)));
            }
        });
        std::thread::spawn(move || {
            while let Ok(first) = events.recv() {
                let (mut changed, mut open, mut next) = (HashSet::new(), HashSet::new(), Some(first));
                while let Some((path, kind)) = next {
                    let writing = cfg!(target_os = "linux") && matches!(kind, EventKind::Modify(ModifyKind::Data(_)));
                    _ = if writing { open.insert(path.clone()) } else { open.remove(&path) };
                    changed.insert(path);
                    next = events.recv_timeout(if open.is_empty() { QUIET } else { QUIET_WHILE_OPEN }).ok();
                }
                mailbox(Message::Changed(Change::Files(changed)));
            }
        });
        Self { system: system.ok(), files, folders: HashSet::new(), serials: Default::default(), count: 0 }
    }

    /// Folders are watched, since most programs save by replacing the file.
    pub fn follow(&mut self, scene: &Scene, scene_file: Option<&Path>) {
        let files: HashSet<PathBuf> =
            scene.files().into_iter().chain(scene_file).filter(|file| is_on_disk(file)).map(identity).collect();
        let folders: HashSet<PathBuf> = files.iter().map(|file| folder_of(file).to_owned()).collect();
        *self.files.lock().unwrap_or_else(PoisonError::into_inner) = files;
        if let Some(system) = &mut self.system {
            self.folders.difference(&folders).for_each(|folder| _ = system.unwatch(folder));
            folders.iter().for_each(|folder| _ = system.watch(folder, RecursiveMode::NonRecursive));
        }
        self.folders = folders;
    }
}

fn is_on_disk(path: &Path) -> bool {
    path != Path::new("-") && !crate::load::is_builtin(path)
}

fn reads(node: &Node, mut is_wanted: impl FnMut(&Path) -> bool) -> bool {
    node.source.iter().chain(node.model().iter().flat_map(|model| &model.files)).any(|file| is_wanted(file))
}

/// Why a model that has just been read is probably a broken save of `old`.
fn suspicion(old: &Model, old_warnings: &[Warning], new: &Model, warnings: &[Warning]) -> Option<String> {
    let known: HashSet<_> = old_warnings.iter().filter_map(Warning::damage).collect();
    let (before, after) = (old.mesh.faces.count(), new.mesh.faces.count());
    // The last face may have been cut in the middle of a number.
    let same_start = || {
        old.mesh.positions.starts_with(&new.mesh.positions)
            && (0..after.saturating_sub(1)).all(|face| {
                let corners = |model: &Model| {
                    model.mesh.faces.get(face).iter().map(|&v| model.mesh.position_index(v)).collect::<Vec<_>>()
                };
                corners(old) == corners(new)
            })
    };
    match warnings.iter().find(|warning| warning.damage().is_some_and(|kind| !known.contains(&kind))) {
        Some(fresh) => Some(fresh.to_string()),
        None if before > 0 && after == 0 && new.mesh.segments.is_empty() => Some("it ends before its faces".to_owned()),
        None if after + 50 < before && old.mesh.positions.len() == new.mesh.positions.len() && same_start() => {
            Some(format!("it stops after {after} of its {before} faces"))
        }
        None => None,
    }
}

impl Session {
    pub fn reload(&mut self, change: Change) {
        if let Some(edited) = self.files.edited_scene() {
            self.open(vec![edited], Purpose::Open);
        }
        let (mut started, requested) = (HashSet::new(), matches!(change, Change::Requested));
        for node in &self.scene.nodes {
            let affected = reads(node, |file| {
                if let Change::Files(changed) = &change { changed.contains(&identity(file)) } else { true }
            });
            let Some(source) =
                node.source.clone().filter(|source| affected && is_on_disk(source) && started.insert(identity(source)))
            else {
                continue;
            };
            self.watcher.count += 1;
            self.watcher.serials.insert(source.clone(), self.watcher.count);
            let old_warnings: Vec<Warning> =
                self.warnings.iter().filter(|warning| reads(node, |file| file == warning.file)).cloned().collect();
            let (old, mailbox, serial) =
                (node.model().cloned().filter(|_| !requested), self.mailbox.clone(), self.watcher.count);
            std::thread::spawn(move || {
                let mut warnings = Vec::new();
                let outcome =
                    Loader::new(&Progress::default()).model(&source, &mut warnings).map_err(|error| error.to_string());
                let outcome =
                    outcome.and_then(|new| match old.and_then(|old| suspicion(&old, &old_warnings, &new, &warnings)) {
                        Some(reason) => Err(format!("{reason}. F5 shows it anyway")),
                        None => Ok((new, warnings)),
                    });
                mailbox(Message::Reloaded(Reloaded { serial, source, outcome }));
            });
        }
    }

    pub fn finish_reloading(&mut self, Reloaded { serial, source, outcome }: Reloaded) {
        let file = identity(&source);
        let is_its = |node: &Node| node.source.as_deref().is_some_and(|own| identity(own) == file);
        let first = self.scene.nodes.iter().find(|node| is_its(node));
        let Some(first) = first.filter(|_| self.watcher.serials.get(&source) == Some(&serial)) else { return };
        let (model, warnings) = match outcome {
            Ok(read) => read,
            Err(reason) => {
                return self.complain(format!(
                    "The new {} is broken or half written, so the last good one is kept: {reason}.",
                    file_name(&source)
                ));
            }
        };
        let was_missing = |warning: &Warning| first.model().is_none() && warning.message.contains(&file_name(&source));
        self.warnings.retain(|warning| !reads(first, |file| file == warning.file) && !was_missing(warning));
        self.warnings.extend(warnings);
        self.scene.nodes.iter_mut().filter(|node| is_its(node)).for_each(|node| node.set_model(Arc::clone(&model)));
        self.models_changed();
        self.tell(format!("Reloaded {}", file_name(&source)));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn judge(old: &str, new: &str) -> Option<String> {
        let [old, new] = [old, new].map(|text| crate::load_from(text.as_bytes(), "model.obj").unwrap());
        suspicion(
            old.scene.nodes[0].model().unwrap(),
            &old.warnings,
            new.scene.nodes[0].model().unwrap(),
            &new.warnings,
        )
    }

    #[test]
    fn a_save_that_is_cut_short_is_told_from_an_edit() {
        let vertices: String = (0..202).map(|index| format!("v {index} {} 0\n", index % 2)).collect();
        let whole = vertices.clone()
            + &(1..=200).map(|index| format!("f {index} {} {}\n", index + 1, index + 2)).collect::<String>();
        for cut in (12..whole.len() - 800).step_by(7) {
            assert!(judge(&whole, &whole[..cut]).is_some(), "cut at {cut}");
        }
        assert!(judge(&whole, &whole.replace("f 7 8 9", "f 7 8 999")).unwrap().contains("999"));
        assert_eq!(judge(&whole, &whole.replace("v 7 1 0", "v 7 5 0")), None);
        assert_eq!(judge(&whole, &whole.replace("f 200 201 202\n", "")), None);
        assert_eq!(judge(&whole, "v 0 0 0\nv 1 0 0\nv 0 2 0\nf 1 2 3\n"), None);
    }
}
