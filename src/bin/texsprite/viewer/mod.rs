//! The editor's window: its events, and when it draws.

mod device;
mod errors;
mod screen;
mod stage;
mod swapchain;
mod textures;
mod ui;
#[cfg(target_os = "linux")]
mod wayland;

use std::cell::OnceCell;
use std::mem::ManuallyDrop;
use std::time::{Duration, Instant};

use screen::Screen;
use stage::{Compiler, Stage};
use texsprite::render::{Device, DeviceOptions};
use texsprite::{Error, Result};
use winit::application::ApplicationHandler;
use winit::dpi::LogicalSize;
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, ControlFlow, EventLoop};
use winit::raw_window_handle::{HasDisplayHandle, HasWindowHandle};
use winit::window::{Window, WindowId};

use crate::editor::{Editor, Leaving};
use crate::output::tell;
use crate::pipeline_cache::PipelineCache;

const SIZE: LogicalSize<f64> = LogicalSize::new(1280.0, 800.0);
const LEAST_SIZE: LogicalSize<f64> = LogicalSize::new(720.0, 420.0);

/// Runs the editor that `make` makes for a device's capacity, until it is closed.
pub fn run(options: DeviceOptions, make: impl Fn(u64) -> Result<Editor>) -> Result<()> {
    let mut events = EventLoop::with_user_event();
    // That menu's Cmd+Q would end the program with no question about unsaved work. Without it, the key is the editor's own.
    #[cfg(target_os = "macos")]
    winit::platform::macos::EventLoopBuilderExtMacOS::with_default_menu(&mut events, false);
    let events = events.build().map_err(|error| {
        // Its text starts with a place in the window library's source.
        let text = error.to_string();
        let cause =
            text.split_once(".rs:").and_then(|(_, rest)| rest.split_once(": ")).map_or(&*text, |(_, cause)| cause);
        Error::Invalid(format!(
            "there is no display to open a window on ({}). `texsprite render SCENE -o OUT.png` draws without one",
            cause.trim_end_matches('.')
        ))
    })?;
    // The display stays for good, since the thread that listens for drops never ends.
    let _display = ManuallyDrop::new(events.owned_display_handle());
    #[cfg(target_os = "linux")]
    if let Ok(winit::raw_window_handle::RawDisplayHandle::Wayland(own)) =
        events.display_handle().map(|own| own.as_raw())
    {
        // SAFETY: as just said.
        unsafe { wayland::listen(own.display.as_ptr(), events.create_proxy()) };
    }
    // The device must be gone before the window is.
    let window = OnceCell::new();
    let device = OnceCell::new();
    let mut cache = None;
    let ran = std::thread::scope(|scope| {
        let (window, device, compiler) = (&window, &device, Some(Compiler::new(scope)));
        let mut app = App {
            options,
            make: &make,
            window,
            device,
            compiler,
            cache: None,
            open: None,
            failure: None,
            is_rescued: false,
        };
        let ran = app.run(events);
        cache = app.cache.take();
        ran
    });
    if let (Some(cache), Some(device), Ok(())) = (cache, device.get(), &ran) {
        cache.save(device);
    }
    let closed = device.into_inner().map_or(Ok(()), Device::close);
    ran.and(closed)
}

struct App<'a> {
    options: DeviceOptions,
    make: &'a dyn Fn(u64) -> Result<Editor>,
    window: &'a OnceCell<Window>,
    device: &'a OnceCell<Device>,
    /// Until the stage takes it.
    compiler: Option<Compiler<'a>>,
    cache: Option<PipelineCache>,
    open: Option<Open<'a>>,
    failure: Option<Error>,
    is_rescued: bool,
}

struct Open<'a> {
    window: &'a Window,
    /// Before the stage, whose picture its frames read.
    screen: Screen<'a>,
    stage: Stage<'a>,
    input: egui_winit::State,
    panels: ui::Panels,
    editor: Editor,
    title: String,
    occluded: bool,
    /// When the last frame began if it was playing, and when the next is wanted.
    played: Option<Instant>,
    wanted: Option<Instant>,
}

impl<'a> App<'a> {
    fn run(&mut self, events: EventLoop<Vec<WindowEvent>>) -> Result<()> {
        let ran = events.run_app(self).map_err(|error| Error::Invalid(format!("the window has failed: {error}")));
        self.rescue();
        self.failure.take().map_or(ran, Err)
    }

    /// Keeps unsaved work for the next run. It comes before all else, since taking a lost device apart may not end well.
    fn rescue(&mut self) {
        if std::mem::replace(&mut self.is_rescued, true) {
            return;
        }
        match self.open.as_mut().map(|open| open.editor.rescue()) {
            Some(Ok(Some(path))) => {
                tell("note", format_args!("unsaved work is in {}, and the editor will offer it", path.display()))
            }
            Some(Err(error)) => tell("error", format_args!("unsaved work could not be kept: {error}")),
            _ => {}
        }
    }

    fn start(&mut self, events: &ActiveEventLoop, compiler: Compiler<'a>) -> Result<Open<'a>> {
        let fail = |error: &dyn std::fmt::Display| Error::Invalid(format!("cannot open a window: {error}"));
        let room = events.primary_monitor().map(|monitor| monitor.size().to_logical::<f64>(monitor.scale_factor()));
        let room = room.filter(|room| room.width > 0.0).unwrap_or(SIZE);
        let attributes = Window::default_attributes()
            .with_title("texsprite")
            .with_inner_size(LogicalSize::new(SIZE.width.min(room.width), SIZE.height.min(room.height)))
            .with_min_inner_size(LEAST_SIZE);
        #[cfg(target_os = "linux")]
        let attributes =
            winit::platform::wayland::WindowAttributesExtWayland::with_name(attributes, "texsprite", "texsprite");
        let window = events.create_window(attributes).map_err(|error| fail(&error))?;
        let window = self.window.get_or_init(|| window);

        let display = window.display_handle().map_err(|error| fail(&error))?.as_raw();
        let handle = window.window_handle().map_err(|error| fail(&error))?.as_raw();
        // SAFETY: the window outlives the device, and the screen destroys the surface before either.
        let (device, functions, surface) = unsafe { device::open(&self.options, display, handle) }?;
        let device = self.device.get_or_init(|| device);
        self.cache = Some(PipelineCache::load(device));
        // SAFETY: the surface is that device's.
        let screen = unsafe { Screen::new(device, functions, surface) }?;
        let (context, scale) = (ui::context(), Some(window.scale_factor() as f32));
        Ok(Open {
            window,
            input: egui_winit::State::new(
                context,
                egui::ViewportId::ROOT,
                window,
                scale,
                None,
                Some(screen.largest_side()),
            ),
            screen,
            stage: Stage::new(device, compiler),
            panels: ui::Panels::default(),
            editor: (self.make)(device.capacity())?,
            title: String::new(),
            occluded: false,
            played: None,
            wanted: None,
        })
    }

    fn fail(&mut self, events: &ActiveEventLoop, error: Error) {
        self.failure.get_or_insert(error);
        events.exit();
    }
}

impl ApplicationHandler<Vec<WindowEvent>> for App<'_> {
    fn user_event(&mut self, events: &ActiveEventLoop, drops: Vec<WindowEvent>) {
        drops.into_iter().for_each(|event| self.window_event(events, WindowId::dummy(), event));
    }

    fn resumed(&mut self, events: &ActiveEventLoop) {
        if let Some(compiler) = self.compiler.take() {
            match self.start(events, compiler) {
                Ok(open) => self.open = Some(open),
                Err(error) => self.fail(events, error),
            }
        }
    }

    fn window_event(&mut self, events: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        let Some(open) = self.open.as_mut().filter(|_| !events.exiting()) else { return };
        match event {
            WindowEvent::RedrawRequested => return open.draw().unwrap_or_else(|error| self.fail(events, error)),
            WindowEvent::Destroyed => return events.exit(),
            WindowEvent::CloseRequested => {
                open.editor.leave(Leaving::Close);
                // The question must be seen.
                open.window.set_minimized(false);
            }
            WindowEvent::Occluded(occluded) => open.occluded = occluded,
            _ => {}
        }
        if open.input.on_window_event(open.window, &event).repaint {
            open.window.request_redraw();
        }
    }

    /// On macOS, quitting from the Dock or logging out ends the process after this, and `run_app` never returns.
    fn exiting(&mut self, _: &ActiveEventLoop) {
        self.rescue();
    }

    fn about_to_wait(&mut self, events: &ActiveEventLoop) {
        let Some(open) = &mut self.open else { return };
        let (news, next) = open.editor.poll();
        if open.editor.closed {
            return events.exit();
        }
        if open.wanted.take_if(|wanted| *wanted <= Instant::now()).is_some() || news {
            open.window.request_redraw();
        }
        if open.title != open.editor.title() {
            open.title = open.editor.title();
            open.window.set_title(&open.title);
        }
        events.set_control_flow(
            next.into_iter().chain(open.wanted).min().map_or(ControlFlow::Wait, ControlFlow::WaitUntil),
        );
    }
}

impl Open<'_> {
    fn draw(&mut self) -> Result<()> {
        let (size, now, played) = (self.window.inner_size(), Instant::now(), self.played.take());
        if size.width == 0 || size.height == 0 || self.occluded || self.window.is_minimized() == Some(true) {
            // Not every system says when a window is back.
            self.wanted = Some(now + Duration::from_millis(250));
            return Ok(());
        }
        self.editor.attempt(|editor| editor.tick(played.map_or(0.0, |last| (now - last).as_secs_f64())));

        let (context, input) = (self.input.egui_ctx().clone(), self.input.take_egui_input(self.window));
        let mut output = context.run_ui(input, |ui| self.panels.show(ui, &mut self.editor, &mut self.stage));
        // A grid that is new has only been measured.
        let measured = output.platform_output.requested_discard();
        self.input.handle_platform_output(self.window, output.platform_output);
        self.screen.update_textures(&mut output.textures_delta)?;
        let shapes = context.tessellate(output.shapes, output.pixels_per_point);

        let again = self.stage.draw(&mut self.editor, &context)?;
        let shown = self.screen.draw(self.window, self.stage.picture(), (&shapes, output.pixels_per_point))?;

        let asked = output.viewport_output.get(&egui::ViewportId::ROOT).map(|viewport| viewport.repaint_delay);
        let at_once = (self.editor.timeline.playing || measured || !shown).then_some(Duration::ZERO);
        self.wanted = [asked, again, at_once].into_iter().flatten().min().and_then(|delay| now.checked_add(delay));
        self.played = self.editor.timeline.playing.then_some(now);
        Ok(())
    }
}
