//! texsprite in an engine with its own window, device and swapchain. A left click shoots the crate,
//! and a right click ends it. All that concerns texsprite is in decals.rs and shaders/crate.frag.

mod decals;
mod gpu;
mod pipeline;
mod screen;
mod swapchain;
mod textures;
mod world;

use std::time::Instant;

use decals::Decals;
use gpu::Gpu;
use pipeline::Pipeline;
use texsprite::glam::Vec2;
use textures::Textures;
use winit::application::ApplicationHandler;
use winit::dpi::PhysicalSize;
use winit::event::{ElementState, MouseButton, WindowEvent};
use winit::event_loop::{ActiveEventLoop, EventLoop};
use winit::window::{Window, WindowId};
use world::World;

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

struct Game {
    decals: Decals,
    textures: Textures,
    pipeline: Pipeline,
    gpu: Gpu,
    window: Window,
    start: Instant,
    /// As it was last drawn.
    world: World,
    cursor: Vec2,
}

impl Game {
    fn new(events: &ActiveEventLoop) -> Result<Self> {
        let attributes = Window::default_attributes().with_title("texsprite: click to shoot");
        let window = events.create_window(attributes.with_inner_size(PhysicalSize::new(640, 480)))?;
        let mut gpu = Gpu::new(&window)?;
        let decals = Decals::new(&mut gpu)?;
        let textures = Textures::new(&mut gpu)?;
        eprintln!("textures are chosen by {}", if gpu.bindless { "descriptor indexing" } else { "a branch" });
        let pipeline =
            Pipeline::new(&gpu, [decals.store.descriptor_set_layout(), textures.layout], &decals.constants.info())?;
        Ok(Self {
            decals,
            textures,
            pipeline,
            gpu,
            window,
            start: Instant::now(),
            world: World::at(0.0, Vec2::ONE),
            cursor: Vec2::ZERO,
        })
    }

    fn draw(&mut self) -> Result {
        self.window.request_redraw();
        let Some(frame) = self.gpu.begin_frame(self.window.inner_size())? else { return Ok(()) };
        let time = self.start.elapsed().as_secs_f64();
        self.world = World::at(time, Vec2::new(frame.extent.width as f32, frame.extent.height as f32));
        // SAFETY: the frame's commands are recording.
        unsafe { self.textures.update(&self.gpu.device, frame.commands, time) };
        self.decals.update(&mut self.gpu, &frame, time)?;
        self.pipeline.draw(
            &self.gpu,
            &frame,
            [self.decals.store.descriptor_set(), self.textures.set],
            &self.world,
            self.decals.layer.index(),
        );
        self.gpu.end_frame(frame)
    }

    fn handle(&mut self, event: WindowEvent, events: &ActiveEventLoop) -> Result {
        match event {
            WindowEvent::RedrawRequested => self.draw()?,
            WindowEvent::CursorMoved { position, .. } => self.cursor = Vec2::new(position.x as f32, position.y as f32),
            WindowEvent::MouseInput { state: ElementState::Pressed, button: MouseButton::Left, .. } => {
                if let Some((point, normal)) = self.world.pick(self.cursor) {
                    self.decals.shoot(point, normal, self.start.elapsed().as_secs_f32())?;
                }
            }
            WindowEvent::CloseRequested | WindowEvent::MouseInput { button: MouseButton::Right, .. } => events.exit(),
            _ => {}
        }
        Ok(())
    }
}

impl Drop for Game {
    fn drop(&mut self) {
        // SAFETY: once the device is idle, or lost, nothing is in use.
        unsafe {
            let _ = self.gpu.device.device_wait_idle();
            self.decals.store.destroy(&mut *self.gpu.allocator);
            self.textures.destroy(&mut self.gpu);
            self.pipeline.destroy(&self.gpu.device);
        }
    }
}

struct App(Result<Option<Game>>);

impl ApplicationHandler for App {
    fn resumed(&mut self, events: &ActiveEventLoop) {
        self.0 = Game::new(events).map(Some).inspect_err(|_| events.exit());
    }

    fn window_event(&mut self, events: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        if let Ok(Some(game)) = &mut self.0
            && let Err(error) = game.handle(event, events)
        {
            self.0 = Err(error);
            events.exit();
        }
    }

    fn exiting(&mut self, _: &ActiveEventLoop) {
        // The surface must go while its display is still open.
        self.0.iter_mut().for_each(|game| *game = None);
    }
}

fn main() -> Result {
    let mut app = App(Ok(None));
    EventLoop::new()?.run_app(&mut app)?;
    app.0.map(drop)
}
