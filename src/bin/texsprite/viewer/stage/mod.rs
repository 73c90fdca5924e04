//! The scene's picture in the window, which is drawn only when something in it has changed.

mod baseline;
mod compiler;
mod liquids;
mod truth;

use std::collections::VecDeque;
use std::time::Duration;

use baseline::Baseline;
pub use compiler::Compiler;
use liquids::Liquids;
use texsprite::Result;
use texsprite::ash::vk;
use texsprite::glam::UVec2;
use texsprite::gpu::{CacheDesc, CacheStats, Memory};
use texsprite::render::{Device, DeviceInfo, DeviceKind, FrameStats, RenderOptions, Renderer};
use texsprite::scene::{Camera, Scene};
use truth::Truth;

use super::errors::cannot;
use super::screen::Picture;
use crate::editor::{Editor, Preview};
use crate::methods::Method;
use crate::setup::Setup;
use crate::views::View;

/// How many frames the plot shows.
pub const HISTORY: usize = 120;

/// How often the window asks whether another thread has finished.
const POLL_INTERVAL: Duration = Duration::from_millis(20);

/// What the user has chosen to see.
#[derive(Clone, Copy, PartialEq)]
pub struct Settings {
    pub method: Method,
    pub view: View,
    pub msaa: bool,
}

/// All that a picture depends on, besides its renderer.
#[derive(Clone, Copy, PartialEq)]
struct Shown {
    revision: u64,
    camera: Option<Camera>,
    time: f64,
    size: UVec2,
    preview: Option<Preview>,
}

/// What a renderer is for: the settings, the count of opened scenes, and that of baselines.
type Purpose = (Settings, u64, u64);

pub struct Stage<'d> {
    pub settings: Settings,
    /// The picture's top left and its size, in pixels.
    pub area: [UVec2; 2],
    /// Whether frames are drawn without a cause, and whether their times are on view.
    pub continuous: bool,
    pub profiled: bool,
    /// The latest frames, and how many there have been.
    pub frames: VecDeque<FrameStats>,
    pub count: u64,
    /// Why there are no times, and why there is no picture.
    pub untimed: Option<String>,
    pub trouble: Option<String>,
    device: &'d Device,
    /// None while the compiler has it.
    renderer: Option<Renderer<'d>>,
    purpose: Option<Purpose>,
    compiler: Compiler<'d>,
    shown: Option<Shown>,
    /// The renderer's image and its size, once it has drawn to it.
    image: Option<(vk::Image, UVec2)>,
    baseline: Baseline,
    liquids: Liquids,
    truth: Truth,
}

impl<'d> Stage<'d> {
    pub fn new(device: &'d Device, compiler: Compiler<'d>) -> Self {
        Self {
            settings: Settings {
                method: Method::Tree,
                view: View::Shaded,
                msaa: device.info().kind != DeviceKind::Software,
            },
            area: [UVec2::ZERO, UVec2::ONE],
            continuous: false,
            profiled: false,
            frames: VecDeque::new(),
            count: 0,
            untimed: None,
            trouble: None,
            device,
            renderer: None,
            purpose: None,
            compiler,
            shown: None,
            image: None,
            baseline: Baseline::default(),
            liquids: Liquids::default(),
            truth: Truth::default(),
        }
    }

    pub fn device(&self) -> &DeviceInfo {
        self.device.info()
    }

    /// With the mesh's bytes.
    pub fn memory(&self) -> Option<(Memory, u64)> {
        self.renderer.as_ref().map(|renderer| (renderer.memory(), renderer.mesh_bytes()))
    }

    /// What the surface cache did for the last frame, and its bytes. None unless it is switched on.
    pub fn cache(&self) -> Option<(Option<CacheStats>, u64)> {
        let renderer = self.renderer.as_ref().filter(|_| self.settings.method == Method::Cached)?;
        Some((renderer.cache_stats(), renderer.cache_bytes()))
    }

    /// The scene that is drawn, which a baseline has rebuilt.
    pub fn scene<'a>(&'a self, editor: &'a Editor) -> &'a Scene {
        self.baseline.ready.as_ref().map_or(editor.scene(), |(scene, _)| scene)
    }

    /// What draws the picture, before a baseline changes it.
    pub fn setup(&self) -> Setup {
        let mut options = RenderOptions::new(self.area[1]);
        options.msaa = if self.settings.msaa && self.settings.view != View::Truth { 4 } else { 1 };
        options.cache = (self.settings.method == Method::Cached).then(CacheDesc::default);
        self.settings.view.apply(options)
    }

    pub fn picture(&self) -> Option<Picture> {
        let (image, size) = self.image?;
        Some(Picture { image, size, corner: self.area[0] })
    }

    /// The mean of the samples so far, to be shown over the picture.
    pub fn truth(&self) -> Option<egui::TextureId> {
        self.truth.texture.as_ref().map(egui::TextureHandle::id)
    }

    /// What the picture is waiting for, and how far that is.
    pub fn work(&self) -> Option<(String, Option<f32>)> {
        let baseline =
            self.baseline.is_building().then(|| (format!("Building for {}", self.settings.method.name()), None));
        let liquids = self.liquids.behind.map(|share| ("Running the liquid".into(), Some(share)));
        let truth = self.truth.share().filter(|_| self.settings.view == View::Truth);
        let compiling = self.compiler.is_busy().then(|| ("Compiling shaders".into(), None));
        baseline.or(compiling).or(liquids).or(truth.map(|share| ("Sampling".into(), Some(share))))
    }

    /// Starts a frame of the scene if one is needed, and says when to be called again. Only a failure of the
    /// device is an error.
    pub fn draw(&mut self, editor: &mut Editor, context: &egui::Context) -> Result<Option<Duration>> {
        if editor.opened == 0 {
            return Ok(None);
        }
        if let Err(error) = self.baseline.follow(editor, self.settings.method, self.device.info(), self.setup()) {
            editor
                .errors
                .push(format!("The method {} cannot draw this scene.\n\n{error}", self.settings.method.name()));
            self.settings.method = Method::Tree;
            return Ok(Some(Duration::ZERO));
        }
        let waiting = self.baseline.is_building().then_some(POLL_INTERVAL);
        if !self.settings.method.is_product() && self.baseline.ready.is_none() {
            return Ok(waiting);
        }
        match self.draw_scene(editor, context) {
            Err(error) if !error.spares_device() => Err(error),
            Err(error) => {
                let news = self.trouble.replace(error.to_string()) != Some(error.to_string());
                Ok(news.then_some(Duration::ZERO))
            }
            Ok(_) if self.compiler.is_busy() => Ok(Some(POLL_INTERVAL)),
            Ok(again) => Ok(again.then_some(Duration::ZERO).or(waiting)),
        }
    }

    /// It says whether the panels have anything new to show, or there is more to draw.
    fn draw_scene(&mut self, editor: &mut Editor, context: &egui::Context) -> Result<bool> {
        if let Some((renderer, made)) = self.compiler.poll()? {
            self.renderer = Some(renderer);
            made?;
            self.shown = None;
        }
        if self.compiler.is_busy() {
            return Ok(false);
        }
        self.renew(editor.opened)?;
        let (live, sampled) = (self.baseline.ready.is_none(), self.settings.view == View::Truth);
        self.continuous &= self.profiled;
        let preview = (live && !sampled && !self.continuous).then(|| editor.preview()).flatten();
        let (camera, time, size) = (editor.scene().camera, editor.scene().time(), self.area[1]);
        let revision = if live { editor.draft.revision } else { 0 };
        let now = Shown { revision, camera, time, size, preview };
        let changed = self.shown.replace(now) != Some(now) || self.liquids.behind.is_some();
        if changed {
            self.truth.restart();
        }
        let due =
            changed || self.trouble.is_none() && if sampled { self.truth.share().is_some() } else { self.continuous };

        let Some(renderer) = &mut self.renderer else { return Ok(false) };
        // Only here does the host wait for the scene's last frame, so it has prepared this one meanwhile.
        let finished = if due || self.profiled { renderer.finish()? } else { None };
        let news = finished.is_some() && self.profiled;
        self.count += u64::from(finished.is_some());
        self.frames.extend(finished);
        self.frames.drain(..self.frames.len().saturating_sub(HISTORY));
        if !due {
            return Ok(news);
        }
        if renderer.image().1 != size {
            idle(self.device)?;
            // SAFETY: the device is idle.
            unsafe { renderer.resize(size) }?;
            self.image = None;
        }

        let (restarts, software) =
            (if live { editor.draft.restarts } else { 0 }, self.device.info().kind == DeviceKind::Software);
        let mut missing = None;
        let mut draw = |scene: &mut Scene| {
            missing = renderer.missing_pipelines(scene)?;
            if missing.is_some() {
                return Ok(());
            }
            self.liquids.pace(scene, restarts, software, |scene| match sampled {
                true => self.truth.add(renderer, scene, context),
                false => renderer.submit(scene),
            })
        };
        match &mut self.baseline.ready {
            Some((scene, _)) => {
                scene.camera = camera;
                scene.set_time(time).and_then(|()| draw(scene))?;
            }
            None => editor.with_preview(preview, draw)?,
        }
        if let Some(missing) = missing {
            if let Some(renderer) = self.renderer.take() {
                self.compiler.start(renderer, missing);
            }
            return Ok(false);
        }
        self.image = Some(renderer.image());
        Ok(self.trouble.take().is_some()
            || self.profiled
            || self.continuous
            || sampled
            || self.liquids.behind.is_some())
    }

    /// Makes a renderer for other settings or another scene.
    fn renew(&mut self, scene: u64) -> Result<()> {
        let purpose = (self.settings, scene, self.baseline.count);
        if self.renderer.is_some() && self.purpose == Some(purpose) {
            return Ok(());
        }
        idle(self.device)?;
        (self.renderer, self.shown, self.image, self.liquids, self.truth) = Default::default();
        self.frames.clear();
        let own = self.setup();
        let mut setup = self.baseline.ready.as_ref().map_or(own.clone(), |(_, setup)| setup.clone());
        let options = &mut setup.options;
        (options.size, options.msaa, options.timed) = (own.options.size, own.options.msaa, self.untimed.is_none());
        let renderer = setup.renderer(self.device).or_else(|error| {
            setup.options.timed = false;
            setup.renderer(self.device).inspect(|_| self.untimed = Some(error.to_string()))
        })?;
        (self.renderer, self.purpose) = (Some(renderer), Some(purpose));
        Ok(())
    }
}

/// The window's frames may still be reading the picture.
fn idle(device: &Device) -> Result<()> {
    // SAFETY: only this thread uses the device's queue.
    unsafe { device.store_desc().device.device_wait_idle() }.map_err(cannot("finish a frame"))
}
