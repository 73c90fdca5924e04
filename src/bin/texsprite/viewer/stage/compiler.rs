//! Compiling a renderer's pipelines on another thread, so that the window stays alive.

use std::sync::mpsc::{Receiver, Sender, TryRecvError, channel};
use std::thread::Scope;

use texsprite::render::Renderer;
use texsprite::render::hook::MissingPipelines;
use texsprite::{Error, Result};

/// A renderer that has come back, and whether its pipelines could be made.
type Compiled<'d> = (Renderer<'d>, Result<()>);

/// The thread has the renderer for as long as it compiles, and ends when this is dropped.
pub struct Compiler<'d> {
    jobs: Sender<(Renderer<'d>, MissingPipelines)>,
    done: Receiver<Compiled<'d>>,
    busy: bool,
}

impl<'d> Compiler<'d> {
    pub fn new<'scope>(scope: &'scope Scope<'scope, '_>) -> Self
    where
        'd: 'scope,
    {
        let ((jobs, waiting), (finished, done)) = (channel::<(Renderer<'d>, MissingPipelines)>(), channel());
        scope.spawn(move || {
            for (mut renderer, missing) in waiting {
                let made = renderer.make_pipelines(missing);
                // If the window has closed, the renderer is dropped here.
                let _ = finished.send((renderer, made));
            }
        });
        Self { jobs, done, busy: false }
    }

    pub fn is_busy(&self) -> bool {
        self.busy
    }

    pub fn start(&mut self, renderer: Renderer<'d>, missing: MissingPipelines) {
        // If the thread has crashed, `poll` says so.
        let _ = self.jobs.send((renderer, missing));
        self.busy = true;
    }

    /// None until a compilation has ended.
    pub fn poll(&mut self) -> Result<Option<Compiled<'d>>> {
        match self.done.try_recv() {
            Ok(compiled) => {
                self.busy = false;
                Ok(Some(compiled))
            }
            Err(TryRecvError::Empty) => Ok(None),
            Err(TryRecvError::Disconnected) => {
                Err(Error::vulkan("the thread that compiles shaders has crashed".into()))
            }
        }
    }
}
