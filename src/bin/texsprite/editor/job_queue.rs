//! Long work, on threads of its own.

use std::sync::{Arc, Mutex, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use texsprite::Result;

/// How often running work is looked at.
pub(super) const POLL: Duration = Duration::from_millis(30);

/// What is left to do on the thread that owns the `T`.
pub(super) type Finish<T> = Box<dyn FnOnce(&mut T) -> Result<()> + Send>;

/// The part of the work that is under way, and the fraction of that which is done, if it can be told.
#[derive(Clone, Default)]
pub struct Progress(Arc<Mutex<(String, Option<f32>)>>);

impl Progress {
    pub fn get(&self) -> (String, Option<f32>) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    pub(super) fn stage(&self, name: &str) {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner) = (name.to_owned(), None);
    }

    pub(super) fn share(&self, share: f32) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).1 = Some(share);
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    /// It will change the draft, which cannot be edited meanwhile. It can be cancelled.
    Build,
    /// These two write files from a copy, and the editor outlives them.
    Save,
    Export,
}

pub struct Job<T> {
    pub name: String,
    pub kind: Kind,
    pub progress: Progress,
    pub started: Instant,
    pub(super) thread: JoinHandle<Result<Finish<T>>>,
}

pub struct Jobs<T>(pub(super) Vec<Job<T>>);

impl<T> Default for Jobs<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T: 'static> Jobs<T> {
    pub fn all(&self) -> &[Job<T>] {
        &self.0
    }

    pub fn builder(&self) -> Option<&Job<T>> {
        self.0.iter().find(|job| job.kind == Kind::Build)
    }

    pub(super) fn next_poll(&self) -> Option<Instant> {
        (!self.0.is_empty()).then(|| Instant::now() + POLL)
    }

    pub(super) fn start(
        &mut self,
        (name, kind): (String, Kind),
        work: impl FnOnce(&Progress) -> Result<Finish<T>> + Send + 'static,
    ) {
        let progress = Progress::default();
        let own = progress.clone();
        let thread = thread::spawn(move || {
            let listener = own.clone();
            let listen = move |stage: &str, share: f32| {
                listener.stage(stage);
                listener.share(share);
            };
            texsprite::with_progress(listen, || work(&own))
        });
        self.0.push(Job { name, kind, progress, started: Instant::now(), thread });
    }
}
