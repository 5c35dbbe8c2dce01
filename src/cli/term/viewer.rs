//! The terminal viewer's camera and settings, and what the keys do to them.

use crossterm::event::KeyCode;
use std::sync::Arc;

use glam::{DQuat, DVec2, DVec3, UVec2};

use super::characters::{Style, is_crowded, strokes};
use super::outline::Outline;
use crate::cli::outcome::Failure;
use crate::load::{Loaded, Warning};
use crate::render::{Outputs, RecoveringRenderer, Shot};
use crate::scene::{PictureImages, World};
use crate::settings::{Background, Colour, Cull, Fit, Rig, SettingError, Settings, Shading};
use crate::text::{figure, printable};
use crate::viewing::Camera;

const KEYS: &str = "q quit  x y z turn  arrows orbit  + - zoom  [ ] eye  w wire  b back faces  f frame";
/// Degrees for each press of a key.
const TURN: f64 = 10.0;
const FOV_STEP: f64 = 10.0;
const WIDEST_FOV: f64 = 120.0;
const ZOOM_IN: f64 = 0.8;
const ZOOM_OUT: f64 = 1.25;
/// A scene with no more triangles than this keeps its true edges, however small it is drawn.
const MOST_SPARSE_TRIANGLES: usize = 100;

pub struct TerminalViewer {
    renderer: RecoveringRenderer,
    world: Arc<World>,
    settings: Settings,
    images: PictureImages,
    cells: UVec2,
    ascii: bool,
    /// `None` until a key moves the camera, so that it is framed anew for each size.
    camera: Option<Camera>,
    /// From drawing the last picture.
    warnings: Vec<Warning>,
}

impl TerminalViewer {
    pub fn new(loaded: &Loaded, images: PictureImages, cells: UVec2, ascii: bool) -> Result<Self, Failure> {
        Ok(Self {
            renderer: RecoveringRenderer::open(),
            world: loaded.scene.world(&loaded.settings),
            settings: loaded.settings.clone(),
            images,
            cells,
            ascii,
            camera: None,
            warnings: Vec::new(),
        })
    }

    pub fn resize(&mut self, cells: UVec2) {
        self.cells = cells;
    }

    fn style(&self) -> Style {
        // SSH does not pass COLORTERM on, so 24-bit colour is assumed except where it is known to be missing.
        let limited = std::env::var("TERM_PROGRAM").is_ok_and(|program| program == "Apple_Terminal")
            || std::env::var("TERM").is_ok_and(|term| term == "linux" || term == "screen");
        if self.ascii { Style::Ascii } else { Style::Blocks { true_colour: !limited } }
    }

    fn frame_settings(&self) -> Settings {
        let mut settings =
            Settings { size: self.cells.saturating_mul(self.style().cell()).into(), ..self.settings.clone() };
        let picture = &mut settings.picture;
        picture.wireframe = self.ascii;
        picture.axes = false;
        if self.ascii {
            picture.edges = false;
            picture.line_width = None;
            picture.grid = false;
            picture.samples = 1;
            picture.shading = Shading::Depth;
            picture.background = Background::Solid(Colour([0; 3]));
        }
        settings
    }

    fn rig(&self) -> Result<Rig, SettingError> {
        let mut rig = self.world.rig(&self.frame_settings())?;
        rig.0[Rig::MAIN] = self.camera.unwrap_or(*rig.main());
        Ok(rig)
    }

    fn shot(&self) -> Result<Shot, SettingError> {
        Ok(Shot {
            world: Arc::clone(&self.world),
            rig: self.rig()?,
            settings: self.frame_settings(),
            images: self.images.clone(),
        })
    }

    pub fn draw(&mut self) -> Result<Vec<String>, Failure> {
        let shot = self.shot()?;
        let image = self.renderer.run(|renderer| renderer.capture(&shot, Outputs::COLOUR))?.take_unlabelled_image();
        self.warnings = self.renderer.take_warnings();
        let rows = self.style().rows(&image);
        if self.ascii && self.world.totals.triangles > MOST_SPARSE_TRIANGLES && is_crowded(&rows) {
            return self.draw_outline(shot);
        }
        Ok(rows)
    }

    fn draw_outline(&mut self, mut shot: Shot) -> Result<Vec<String>, Failure> {
        shot.settings.picture.wireframe = false;
        shot.settings.picture.shading = Shading::Normals;
        let mut captured = self.renderer.run(|renderer| renderer.capture(&shot, Outputs::COLOUR | Outputs::DEPTH))?;
        let view = shot.rig.main().view(shot.settings.viewport(), &self.world.hull);
        let outline = Outline { view, depths: &captured.take_depth(), normals: &captured.take_unlabelled_image() };
        Ok(strokes(shot.settings.size.into(), |pixel| outline.passes_through(pixel)))
    }

    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    pub fn status(&self) -> String {
        if let Some(warning) = self.warnings.first() {
            return printable(&warning.message).chars().take(self.cells.x as usize).collect();
        }
        let eye = match self.rig().map(|rig| *rig.main()) {
            Ok(camera) if !camera.projection.is_parallel() => format!("eye at {}", figure(camera.distance(), 3)),
            _ => "parallel".to_owned(),
        };
        format!("{KEYS}  ({eye})").chars().take(self.cells.x as usize).collect()
    }

    pub fn press(&mut self, key: KeyCode) -> Result<(), Failure> {
        let mut camera = *self.rig()?.main();
        let fov = if camera.projection.is_parallel() { 0.0 } else { camera.fov };
        match key {
            KeyCode::Char(letter @ ('x'..='z' | 'X'..='Z')) => {
                // Turning the camera one way about the target looks the same as turning the model the other.
                let axis = DVec3::AXES[letter.to_ascii_lowercase() as usize - 'x' as usize];
                let angle = if letter.is_lowercase() { -TURN } else { TURN };
                camera.set_orientation(DQuat::from_axis_angle(axis, angle.to_radians()) * camera.orientation());
            }
            KeyCode::Left => camera.orbit(TURN, 0.0),
            KeyCode::Right => camera.orbit(-TURN, 0.0),
            KeyCode::Up => camera.orbit(0.0, -TURN),
            KeyCode::Down => camera.orbit(0.0, TURN),
            KeyCode::Char(sign @ ('+' | '=' | '-')) => {
                let view = camera.view(UVec2::ONE, &self.world.hull);
                let factor = if sign == '-' { ZOOM_OUT } else { ZOOM_IN };
                camera.zoom(&view, DVec2::splat(0.5), None, factor, self.world.bounds.radius());
            }
            KeyCode::Char('[') => camera.dolly((fov + FOV_STEP).min(WIDEST_FOV)),
            KeyCode::Char(']') => camera.dolly(fov - FOV_STEP),
            KeyCode::Char(letter @ ('f' | 'F')) => {
                let fit = if letter == 'F' { Fit::All } else { self.settings.camera.fit.unwrap_or_default() };
                camera.frame(self.frame_settings().viewport(), &self.world.tight_hull(fit));
            }
            KeyCode::Char('w') => self.ascii = !self.ascii,
            KeyCode::Char('b') => {
                self.settings.picture.cull =
                    if self.settings.picture.cull == Cull::None { Cull::Back } else { Cull::None };
            }
            _ => {}
        }
        if camera != *self.rig()?.main() {
            self.camera = Some(camera);
        }
        Ok(())
    }
}
