//! Sessions driven without a window.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, mpsc};
use std::time::Duration;

use glam::DVec3;

use super::action::Action;
use super::commands::perform::perform;
use super::commands::{answer, camera, edit, events, open};
use super::document::EditKind;
use super::launch::Opener;
use super::question::Answer;
use super::session::Session;
use super::tasks::event::TaskEvent;
use super::tools::selection::Selection;
use crate::load::{self, Loaded, Loader, Progress};
use crate::scene::NodeId;
use crate::scene::Piece;
use crate::settings::{Light, Transform};
use crate::viewing::StandardView;

/// Only a broken test waits this long.
const PATIENCE: Duration = Duration::from_secs(60);

/// A session, and the events that its tasks send.
pub struct Harness {
    pub session: Session,
    events: mpsc::Receiver<TaskEvent>,
}

impl Harness {
    pub fn new(opener: Opener) -> Self {
        let (sender, events) = mpsc::channel();
        let send = move |event| {
            let _ = sender.send(event);
        };
        Self { session: Session::new(opener, Default::default(), Arc::new(send)), events }
    }

    pub fn with_triangle() -> Self {
        let mut harness = Self::new(Arc::new(|paths, _| Ok(triangle(&paths[0]))));
        open::open_paths(&mut harness.session, &["first.obj".into()]);
        harness.deliver_next_event();
        camera::frame_if_new(&mut harness.session);
        harness
    }

    fn next_event(&self) -> TaskEvent {
        self.events.recv_timeout(PATIENCE).unwrap()
    }

    pub fn deliver_next_event(&mut self) {
        let event = self.next_event();
        events::receive(&mut self.session, event);
    }
}

fn triangle(path: &Path) -> Loaded {
    load::load_from("v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n".as_bytes(), path).unwrap()
}

#[test]
fn opening_another_file_calls_off_the_first_and_ignores_its_late_result() {
    for late_result_comes_first in [false, true] {
        let (release, gate) = mpsc::channel();
        let (report, reports) = mpsc::channel();
        let gate = Mutex::new(gate);
        let mut harness = Harness::new(Arc::new(move |paths: &[PathBuf], progress: &Progress| {
            if paths[0] == Path::new("slow.obj") {
                gate.lock().unwrap().recv_timeout(PATIENCE).unwrap();
                let stopped = Loader::new(progress).open(Path::new(load::COURTYARD)).is_err();
                report.send(stopped).unwrap();
            }
            Ok(triangle(&paths[0]))
        }));
        open::open_paths(&mut harness.session, &["slow.obj".into()]);
        open::open_paths(&mut harness.session, &["quick.obj".into()]);
        let quick = harness.next_event();
        release.send(()).unwrap();
        let slow = harness.next_event();
        assert!(reports.recv_timeout(PATIENCE).unwrap(), "the first load was left to read on");

        let session = &mut harness.session;
        if late_result_comes_first {
            events::receive(session, slow);
            assert!(session.document.is_empty() && session.tasks.loading.pending().is_some());
            events::receive(session, quick);
        } else {
            events::receive(session, quick);
            events::receive(session, slow);
        }
        assert_eq!(session.document.scene().nodes()[0].name, "quick.obj");
        assert_eq!(session.title(), "quick.obj - Frusta");
        assert!(session.tasks.loading.pending().is_none() && session.notices.current().is_none());
    }
}

#[test]
fn an_edit_counts_only_if_it_is_valid_and_changes_something() {
    let mut document = Harness::with_triangle().session.document;
    let revision = document.revision();
    let scene_revision = document.scene_revision();

    assert!(!document.edit(EditKind::Visibility, |content| content.scene.show_all()).unwrap());
    assert!(document.edit(EditKind::Settings, |content| content.settings.picture.samples = 3).is_err());
    let flattened =
        document.edit(EditKind::MoveNode, |content| content.scene.nodes_mut()[0].transform.scale = DVec3::ZERO);
    assert!(flattened.is_err());
    assert_ne!(document.settings().picture.samples, 3);
    assert_eq!(document.scene().nodes()[0].transform.scale, DVec3::ONE);
    assert_eq!(document.revision(), revision);
    assert!(!document.is_changed());

    assert!(document.edit(EditKind::Settings, |content| content.settings.picture.edges = true).unwrap());
    assert!(!document.is_changed() && document.settings().picture.edges);
    assert_eq!(document.revision(), revision + 1);
    assert_eq!(document.scene_revision(), scene_revision);

    assert!(document.edit(EditKind::Visibility, |content| content.scene.set_shown(0, Piece::Part(0), false)).unwrap());
    assert_eq!(document.revision(), revision + 2);
    assert_eq!(document.scene_revision(), scene_revision + 1);
}

#[test]
fn looking_about_and_reloading_are_not_edits() {
    let mut session = Harness::with_triangle().session;
    let looking = [Action::Look(StandardView::Top), Action::Parallel, Action::UpAxis, Action::Frame, Action::Inspector];
    for action in looking {
        perform(&mut session, action);
    }
    let revision = session.document.scene_revision();
    let reread = triangle(Path::new("first.obj"));
    session.document.replace_asset(Path::new("first.obj"), reread.scene.nodes()[0].asset().unwrap(), Vec::new());
    assert!(session.document.scene_revision() > revision);
    assert!(!session.document.is_changed());
}

#[test]
fn each_kind_of_edit_marks_the_document_until_another_is_opened() {
    let edits: [fn(&mut Harness); 5] = [
        |harness| {
            edit::move_node(
                &mut harness.session,
                NodeId::default(),
                Transform { translate: DVec3::X, ..Transform::default() },
            )
        },
        |harness| {
            let light = Light { direction: Some(DVec3::Y), ..Light::default() };
            harness.session.edit(EditKind::Settings, |content| content.settings.lights.push(light));
        },
        |harness| edit::set_shown(&mut harness.session, Selection { node: 0, piece: Piece::Whole }, false),
        |harness| edit::remove_node(&mut harness.session, 0),
        |harness| {
            open::add_paths(&mut harness.session, &["added.obj".into()]);
            harness.deliver_next_event();
        },
    ];
    for (index, edit) in edits.into_iter().enumerate() {
        let mut harness = Harness::with_triangle();
        edit(&mut harness);
        assert!(harness.session.document.is_changed(), "edit {index}");
        open::open_paths(&mut harness.session, &["second.obj".into()]);
        answer::give(&mut harness.session, Answer::Discard);
        harness.deliver_next_event();
        assert!(!harness.session.document.is_changed(), "edit {index}");
    }
}

#[test]
fn what_the_command_line_adds_is_not_added_again_with_a_model() {
    let mut harness = Harness::with_triangle();
    let with_extra_node: Opener = Arc::new(|paths, _| {
        let mut loaded = triangle(&paths[0]);
        loaded.scene.append(triangle(Path::new("extra.obj")).scene);
        Ok(loaded)
    });
    let paths = [PathBuf::from("first.obj")];
    harness.session.tasks.loading.set_first(paths.to_vec(), with_extra_node);
    let mut nodes_after = |command: fn(&mut Session, &[PathBuf])| {
        command(&mut harness.session, &paths);
        while harness.session.tasks.loading.pending().is_some() {
            harness.deliver_next_event();
        }
        harness.session.document.scene().nodes().len()
    };
    assert_eq!(nodes_after(open::open_paths), 2);
    assert_eq!(nodes_after(open::add_paths), 3);
}
