//! Asking before edits are lost, undoing them, and saving them, with real files.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use glam::DVec3;

use super::action::Action;
use super::commands::perform::perform;
use super::commands::{answer, camera, dropped, edit, open, save};
use super::question::Answer;
use super::session::Session;
use super::tests::Harness;
use crate::load::Loader;
use crate::scene::NodeId;
use crate::settings::Transform;

const SCENE: &str = "# Mine\nversion = 1\n\n# First\n[[node]]\nmodel = \"a.obj\" # here\n";
const VIEW_SWITCHES: [Action; 6] =
    [Action::Edges, Action::Grid, Action::Wireframe, Action::Occlusion, Action::Quad, Action::Section];

struct Bench {
    harness: Harness,
    folder: tempfile::TempDir,
}

impl Bench {
    fn open(name: &str) -> Self {
        let harness = Harness::new(Arc::new(|paths, progress| {
            Loader::new(progress).open(&paths[0]).map_err(|error| error.to_string())
        }));
        let mut bench = Self { harness, folder: tempfile::tempdir().unwrap() };
        for model in ["a.obj", "b.obj", "deep/er/c.obj"] {
            bench.write_model(model, 1);
        }
        fs::write(bench.path("s.toml"), SCENE).unwrap();
        bench.ask_to_open(name);
        bench.finish_loading();
        bench
    }

    fn edited(name: &str) -> Self {
        let mut bench = Self::open(name);
        bench.move_to(1.0);
        bench
    }

    fn session(&mut self) -> &mut Session {
        &mut self.harness.session
    }

    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    fn write_model(&self, name: &str, width: u8) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), format!("v 0 0 0\nv {width} 0 0\nv 0 1 0\nf 1 2 3\n")).unwrap();
    }

    fn ask_to_open(&mut self, name: &str) {
        let path = self.path(name);
        open::open_paths(self.session(), &[path]);
    }

    fn perform(&mut self, action: Action) {
        perform(self.session(), action);
    }

    fn answer(&mut self, given: Answer) {
        assert!(self.is_asking());
        answer::give(self.session(), given);
        self.finish_loading();
    }

    fn wait_until(&mut self, is_done: impl Fn(&Self) -> bool) {
        while !is_done(self) {
            self.harness.deliver_next_event();
        }
    }

    fn finish_loading(&mut self) {
        self.wait_until(|bench| bench.harness.session.tasks.loading.pending().is_none());
        camera::frame_if_new(self.session());
    }

    fn move_to(&mut self, x: f64) {
        edit::move_node(
            self.session(),
            NodeId::default(),
            Transform { translate: DVec3::X * x, ..Transform::default() },
        );
    }

    fn x(&self) -> f64 {
        self.harness.session.document.scene().nodes()[0].transform.translate.x
    }

    fn width(&self) -> f64 {
        self.harness.session.document.world().bounds.max.x - self.x()
    }

    fn is_asking(&self) -> bool {
        self.harness.session.workspace.question.is_some()
    }

    fn is_marked(&self) -> bool {
        self.harness.session.title().starts_with('*')
    }
}

#[test]
fn every_way_out_asks_first_and_obeys_the_answer() {
    let ways: [fn(&mut Bench); 7] = [
        |bench| bench.perform(Action::Quit),
        |bench| bench.perform(Action::OpenSample),
        |bench| bench.perform(Action::Next),
        |bench| bench.perform(Action::Previous),
        |bench| bench.ask_to_open("b.obj"),
        |bench| open::open_z_fighting_demo(bench.session()),
        |bench| {
            let paths = vec![bench.path("b.obj")];
            dropped::receive(bench.session(), paths, false);
            bench.answer(Answer::Open);
        },
    ];
    for (index, leave) in ways.into_iter().enumerate() {
        for given in [Answer::Save, Answer::Discard, Answer::Cancel] {
            let mut bench = Bench::edited("a.obj");
            leave(&mut bench);
            bench.answer(given);
            let has_left = bench.session().requests.quit || !bench.session().title().contains("a.obj");
            assert_eq!(has_left, given != Answer::Cancel, "way {index}, {given:?}");
            assert_eq!(bench.path("a.toml").exists(), given == Answer::Save, "way {index}, {given:?}");
            if given == Answer::Cancel {
                assert!(bench.is_marked() && bench.session().playlist.current().unwrap().ends_with("a.obj"));
            }
        }
    }
}

#[test]
fn a_failed_load_a_failed_save_and_an_edit_during_a_load_lose_nothing() {
    let mut bench = Bench::edited("deep/er/c.obj");
    fs::write(bench.path("bad.obj"), "<html>").unwrap();
    bench.ask_to_open("bad.obj");
    bench.answer(Answer::Discard);
    assert!(bench.is_marked() && bench.x() == 1.0);

    bench.ask_to_open("b.obj");
    answer::give(bench.session(), Answer::Discard);
    bench.move_to(2.0);
    bench.finish_loading();
    bench.answer(Answer::Cancel);

    fs::remove_dir_all(bench.path("deep")).unwrap();
    bench.perform(Action::Quit);
    bench.answer(Answer::Save);
    assert!(bench.is_marked() && bench.x() == 2.0 && !bench.session().requests.quit);
}

#[test]
fn a_scene_changed_on_disk_asks_and_both_versions_are_kept() {
    let mut bench = Bench::edited("s.toml");
    fs::write(bench.path("s.toml"), format!("{SCENE}translate = [5, 0, 0]\n")).unwrap();
    bench.wait_until(Bench::is_asking);
    bench.answer(Answer::Save);
    assert_eq!(bench.x(), 5.0);
    bench.ask_to_open("s-2.toml");
    bench.finish_loading();
    assert_eq!(bench.x(), 1.0);
}

#[test]
fn view_switches_are_edits_only_to_a_scene_file() {
    for action in VIEW_SWITCHES {
        for name in ["a.obj", "s.toml"] {
            let mut bench = Bench::open(name);
            bench.session().document.adjust_picture(|picture| picture.samples = 1);
            assert!(!bench.is_marked());
            bench.perform(action);
            assert_eq!(bench.is_marked(), name == "s.toml", "{action:?}");
        }
    }
}

#[test]
fn a_drag_is_one_step_and_the_mark_follows_the_saved_state() {
    let mut bench = Bench::open("a.obj");
    bench.session().document.begin_drag();
    for x in [1.0, 2.0, 3.0] {
        bench.move_to(x);
    }
    bench.session().document.end_drag();
    bench.perform(Action::Edges);
    bench.perform(Action::Undo);
    assert!(bench.x() == 0.0 && !bench.is_marked() && bench.session().document.settings().picture.edges);
    bench.perform(Action::Redo);
    assert!(bench.x() == 3.0 && bench.is_marked());
    bench.perform(Action::Save);
    bench.perform(Action::Undo);
    assert!(bench.is_marked());
    bench.perform(Action::Redo);
    assert!(!bench.is_marked());
}

#[test]
fn undo_brings_back_no_old_model() {
    let mut bench = Bench::edited("a.obj");
    bench.write_model("a.obj", 2);
    bench.wait_until(|bench| bench.width() == 2.0);
    bench.perform(Action::Undo);
    assert!(bench.width() == 2.0 && !bench.is_marked());

    edit::remove_node(bench.session(), 0);
    bench.write_model("a.obj", 3);
    bench.perform(Action::Undo);
    bench.wait_until(|bench| bench.width() == 3.0);
    assert!(!bench.is_marked());
}

#[test]
fn comments_outlive_saving_here_and_elsewhere() {
    let mut bench = Bench::edited("s.toml");
    bench.perform(Action::Save);
    let elsewhere = bench.path("deep/t.toml");
    save::save_as(bench.session(), elsewhere.clone());
    for (path, model) in [(bench.path("s.toml"), "a.obj"), (elsewhere, "../a.obj")] {
        let text = fs::read_to_string(&path).unwrap();
        assert!(text.starts_with("# Mine\nversion = 1\n"), "{text}");
        assert!(text.contains(&format!("# First\n[[node]]\nmodel = \"{model}\" # here\n")), "{text}");
        assert_eq!(crate::load(&path).unwrap().scene.nodes()[0].transform.translate, DVec3::X);
    }
}

#[test]
fn reloading_goes_on_in_a_folder_that_is_made_again() {
    let removals: [fn(&Path); 3] = [
        |root| fs::remove_dir_all(root.join("deep/er")).unwrap(),
        |root| fs::remove_dir_all(root.join("deep")).unwrap(),
        |root| fs::rename(root.join("deep"), root.join("old")).unwrap(),
    ];
    let mut bench = Bench::open("deep/er/c.obj");
    let mut width = 1;
    for remove in removals {
        remove(bench.folder.path());
        for _ in 0..3 {
            width += 1;
            bench.write_model("deep/er/c.obj", width);
            bench.wait_until(|bench| bench.width() == f64::from(width));
        }
    }
}
