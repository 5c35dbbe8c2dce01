//! Opening, stepping through, and saving.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::Opener;
use super::session::{Message, Session};
use crate::load::{self, Loaded, Progress, folder_of, is_builtin, is_scene_file};
use crate::output::{self, identity};
use crate::render::Renderer;
use crate::settings::{Rig, Settings};
use crate::text::printable;

#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    Open,
    Folder,
    Add,
    Save,
    /// Another file of the playlist: the picture settings stay.
    Step,
    /// The z-fighting scene, with a camera that shows it.
    Demonstrate,
}

pub struct Loading {
    pub paths: Vec<PathBuf>,
    pub progress: Arc<Progress>,
    purpose: Purpose,
}

pub struct Files {
    opener: Opener,
    /// What is on screen.
    current: Option<PathBuf>,
    /// Where Ctrl+S writes, once that is known, and what it held when it was last read or written.
    scene_file: Option<(PathBuf, Vec<u8>)>,
    /// Whether models were added since then.
    assembled: bool,
    pub playlist: Vec<PathBuf>,
    pub place: usize,
    pub loading: Option<Loading>,
    serial: u64,
    /// A path being typed, where the system has no file dialog.
    pub prompt: Option<(Purpose, String)>,
}

impl Files {
    pub fn new(opener: Opener) -> Self {
        Self {
            opener,
            current: None,
            scene_file: None,
            assembled: false,
            playlist: Vec::new(),
            place: 0,
            loading: None,
            serial: 0,
            prompt: None,
        }
    }

    pub fn scene_path(&self) -> Option<&Path> {
        self.scene_file.as_ref().map(|(path, _)| path.as_path())
    }

    /// The scene file, if another program has changed it.
    pub fn edited_scene(&self) -> Option<PathBuf> {
        let (path, known) = self.scene_file.as_ref()?;
        std::fs::read(path).is_ok_and(|contents| contents != *known).then(|| path.clone())
    }

    fn adopt_scene_file(&mut self, path: Option<&PathBuf>) {
        self.scene_file = path.map(|path| (path.clone(), std::fs::read(path).unwrap_or_default()));
        self.assembled = false;
    }

    fn stem(&self) -> String {
        let stem = self.current.as_deref().map(|path| load::stem(path).to_string_lossy().replace("builtin:", ""));
        stem.filter(|stem| stem != "-").unwrap_or("frusta".to_owned())
    }

    fn folder(&self) -> &Path {
        self.current.as_deref().map_or(Path::new("."), folder_of)
    }
}

pub fn file_name(path: &Path) -> String {
    printable(&path.file_name().unwrap_or(path.as_os_str()).to_string_lossy())
}

impl Session {
    pub fn title(&self) -> String {
        let files = &self.files;
        let shown = files.current.as_ref().or(files.playlist.get(files.place));
        shown.map_or("Frusta".to_owned(), |path| format!("{} - Frusta", file_name(path)))
    }

    /// Files or folders from the command line, a dialog or a drop. None at all means the sample.
    pub fn take_files(&mut self, paths: Vec<PathBuf>, add: bool) {
        let paths = match load::expand_folders(&paths) {
            Ok(paths) if paths.is_empty() => vec![PathBuf::from(load::COURTYARD)],
            Ok(paths) => paths,
            Err(error) => return self.complain(error.to_string()),
        };
        if add {
            return self.open(paths, Purpose::Add);
        }
        self.open(paths[..1].to_vec(), Purpose::Open);
        (self.files.playlist, self.files.place) = (paths, 0);
    }

    pub fn open(&mut self, paths: Vec<PathBuf>, purpose: Purpose) {
        let files = &mut self.files;
        files.loading.iter().for_each(|loading| loading.progress.cancel());
        files.serial += 1;
        let loading = files.loading.insert(Loading { paths: paths.clone(), progress: Arc::default(), purpose });
        let (opener, mailbox, progress, serial) =
            (files.opener.clone(), self.mailbox.clone(), loading.progress.clone(), files.serial);
        std::thread::spawn(move || mailbox(Message::Opened(serial, Box::new(opener(&paths, &progress)))));
    }

    /// With a single file open, its neighbours in the folder are the playlist.
    pub fn step_file(&mut self, by: isize) {
        if std::mem::take(&mut self.files.assembled) {
            return self
                .tell("The models that you added are not saved. Ctrl+S saves them; the same key again leaves them.");
        }
        let files = &mut self.files;
        if let [only] = &files.playlist[..]
            && !is_builtin(only)
            && let Ok(neighbours) = load::models_in(folder_of(only))
            && let Some(place) = neighbours.iter().position(|path| path.file_name() == only.file_name())
        {
            (files.playlist, files.place) = (neighbours, place);
        }
        if files.playlist.len() < 2 {
            return self.tell("There is no other file to step to.");
        }
        files.place = (files.place as isize + by).rem_euclid(files.playlist.len() as isize) as usize;
        let path = files.playlist[files.place].clone();
        self.open(vec![path], Purpose::Step);
    }

    pub fn finish_opening(&mut self, serial: u64, outcome: Result<Loaded, String>) {
        let Some(Loading { paths, purpose, .. }) = self.files.loading.take_if(|_| serial == self.files.serial) else {
            return;
        };
        let loaded = match outcome {
            Ok(loaded) => loaded,
            Err(reason) => return self.complain(reason),
        };
        self.notice = None;
        if purpose == Purpose::Add && !self.scene.nodes.is_empty() {
            self.warnings.extend(loaded.warnings);
            self.scene.append(loaded.scene);
            self.scene.share_models();
            (self.selection, self.files.assembled) = (None, true);
            self.perform(super::actions::Action::Frame);
        } else {
            self.replace_scene(loaded, paths, purpose);
        }
        self.models_changed();
    }

    fn replace_scene(&mut self, loaded: Loaded, paths: Vec<PathBuf>, purpose: Purpose) {
        let (mut settings, is_scene) = (loaded.settings, paths.first().is_some_and(|path| is_scene_file(path)));
        if !is_scene && !self.scene.nodes.is_empty() {
            // How the user likes to look at things carries over; what was fitted to the last model does not.
            let depth_buffer = settings.picture.depth_buffer;
            settings.picture =
                crate::settings::Picture { section: None, depth_buffer, ..self.settings.picture.clone() };
            if purpose == Purpose::Step && settings.camera.up.is_none() {
                settings.camera.up_axis = Some(self.rig.main().up_axis);
            }
        }
        if purpose == Purpose::Demonstrate {
            settings = super::inspector::z_fighting(Settings { picture: settings.picture, ..Settings::default() });
        }
        self.files.adopt_scene_file(paths.first().filter(|_| is_scene && paths.len() == 1));
        self.files.current =
            paths.into_iter().next().or_else(|| loaded.scene.nodes.iter().find_map(|node| node.source.clone()));
        self.motion.land(&mut self.rig);
        (self.scene, self.settings, self.warnings) = (loaded.scene, settings, loaded.warnings);
        (self.active, self.unframed) = (Rig::MAIN, true);
    }

    pub fn choose(&mut self, purpose: Purpose) {
        let dialog = rfd::AsyncFileDialog::new().set_directory(identity(self.files.folder()));
        let models = dialog
            .clone()
            .add_filter("Models and scenes", &["obj", "OBJ", "gz", "toml"])
            .add_filter("All files", &["*"]);
        let (mailbox, name) = (self.mailbox.clone(), format!("{}.toml", self.files.stem()));
        std::thread::spawn(move || {
            let asked = Instant::now();
            let chosen = pollster::block_on(async {
                match purpose {
                    Purpose::Save => dialog.set_file_name(name).save_file().await.map(|file| vec![file]),
                    Purpose::Folder => dialog.pick_folder().await.map(|folder| vec![folder]),
                    _ => models.pick_files().await,
                }
            });
            // Nobody cancels this fast: the dialog never opened.
            let missing = chosen.is_none() && asked.elapsed() < Duration::from_millis(400);
            let paths = chosen.iter().flatten().map(|file| file.path().to_owned()).collect();
            mailbox(Message::Chosen(purpose, (!missing).then_some(paths)));
        });
    }

    pub fn use_choice(&mut self, purpose: Purpose, paths: Option<Vec<PathBuf>>) {
        match (purpose, paths) {
            (_, None) => self.files.prompt = Some((purpose, String::new())),
            (_, Some(paths)) if paths.is_empty() => {}
            (Purpose::Save, Some(mut paths)) => {
                // Under any other name it would not open as a scene, and might replace a model.
                let mut path = paths.swap_remove(0);
                if !is_scene_file(&path) {
                    path.as_mut_os_string().push(".toml");
                    if path.exists() {
                        return self.complain(format!("{} exists. Name it in full to replace it.", path.display()));
                    }
                }
                self.save_to(path);
            }
            (_, Some(paths)) => self.take_files(paths, purpose == Purpose::Add),
        }
    }

    /// The first save goes beside the model, under a name that is free. So does one that would undo an edit.
    pub fn save(&mut self) {
        let (stem, folder) = (self.files.stem(), self.files.folder());
        let names = (1..).map(|number| {
            folder.join(if number == 1 { format!("{stem}.toml") } else { format!("{stem}-{number}.toml") })
        });
        let free = || names.into_iter().find(|name| name.symlink_metadata().is_err());
        let own = self.files.scene_path().filter(|_| self.files.edited_scene().is_none());
        own.map(Path::to_owned).or_else(free).into_iter().for_each(|path| self.save_to(path));
    }

    fn save_to(&mut self, path: PathBuf) {
        if self.scene.nodes.is_empty() {
            return self.tell("There is nothing to save.");
        }
        self.motion.land(&mut self.rig);
        match output::save_scene(&path, &self.scene, &self.snapshot()) {
            Ok(()) => {
                self.tell(format!("Saved {}", identity(&path).display()));
                self.files.adopt_scene_file(Some(&path));
                self.watcher.follow(&self.scene, Some(&path));
            }
            Err(error) => self.complain(format!("{error}. Use File, Save scene as, to put it elsewhere.")),
        }
    }

    pub fn copy_command(&mut self) {
        self.motion.land(&mut self.rig);
        match output::render_command(&self.scene, &self.snapshot(), &format!("{}-view.png", self.files.stem())) {
            Ok(command) => {
                self.clipboard = Some(command);
                self.tell("Copied the frusta render command for this picture.");
            }
            Err(problem) => self.complain(format!("No command can draw this: {problem}.")),
        }
    }

    /// Into the working folder, under the first number that is free.
    pub fn take_screenshot(&mut self, renderer: &mut Renderer) {
        let stem = self.files.stem();
        let name = |number: u32| PathBuf::from(format!("{stem}-{number:03}.png"));
        let image = match &self.inspector {
            Some(inspector) => inspector.screenshot(self, renderer),
            None => renderer.render_rig(&self.world(), &self.rig, &self.snapshot()),
        };
        let image = image.map_err(|error| error.to_string());
        let write = |image: crate::Image| image.encode_to(Path::new("screenshot.png"))?.commit_as_new((1..).map(name));
        match image.and_then(|image| write(image).map_err(|error| error.to_string())) {
            Ok(path) => self.tell(format!("Saved {}", identity(&path).display())),
            Err(problem) => self.complain(problem),
        }
    }
}
