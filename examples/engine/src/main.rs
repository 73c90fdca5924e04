//! A shooting range. The left button shoots, the right one sets off a blast, and the middle one repairs. F5 saves the marks
//! to range.save, F9 loads them, and Escape ends it.
//!
//! Read game.rs, decals.rs, shaders/object.frag and shaders/sparks.comp. The folder `vulkan` is what any engine has already.

mod art;
mod decals;
mod game;
mod vulkan;
mod world;

use game::{Action, Game};
use texsprite::glam::Vec2;
use winit::application::ApplicationHandler;
use winit::dpi::PhysicalSize;
use winit::event::{ElementState, MouseButton, WindowEvent};
use winit::event_loop::{ActiveEventLoop, EventLoop};
use winit::keyboard::{Key, NamedKey};
use winit::window::{Window, WindowId};

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

fn start(events: &ActiveEventLoop) -> Result<Game> {
    Game::new(events.create_window(Window::default_attributes().with_inner_size(PhysicalSize::new(800, 450)))?)
}

fn handle(game: &mut Game, event: WindowEvent, events: &ActiveEventLoop) -> Result {
    match event {
        WindowEvent::RedrawRequested => game.draw()?,
        WindowEvent::CursorMoved { position, .. } => game.cursor = Vec2::new(position.x as f32, position.y as f32),
        WindowEvent::MouseInput { state: ElementState::Pressed, button, .. } => match button {
            MouseButton::Left => game.act(Action::Shoot)?,
            MouseButton::Right => game.act(Action::Blast)?,
            _ => game.act(Action::Repair)?,
        },
        WindowEvent::KeyboardInput { event, .. } if event.state.is_pressed() => match event.logical_key {
            Key::Named(NamedKey::F5) => game.save().unwrap_or_else(|error| eprintln!("cannot save: {error}")),
            Key::Named(NamedKey::F9) => game.load().unwrap_or_else(|error| eprintln!("cannot load: {error}")),
            Key::Named(NamedKey::Escape) => events.exit(),
            _ => {}
        },
        WindowEvent::CloseRequested => events.exit(),
        _ => {}
    }
    Ok(())
}

struct App(Result<Option<Game>>);

impl ApplicationHandler for App {
    fn resumed(&mut self, events: &ActiveEventLoop) {
        self.0 = start(events).map(Some).inspect_err(|_| events.exit());
    }

    fn window_event(&mut self, events: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        if let Ok(Some(game)) = &mut self.0
            && let Err(error) = handle(game, event, events)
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
