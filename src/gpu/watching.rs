//! Telling the surface caches of a store where its layers have changed.
#![forbid(unsafe_code)]

use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};

use crate::surface::Changes;

/// It collects the changes of the layers that it was added for, until it is dropped.
#[derive(Default)]
pub(super) struct Watcher(Arc<Mutex<Changes>>);

impl Watcher {
    pub(super) fn changes(&self) -> MutexGuard<'_, Changes> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// The watchers of each layer that has any.
pub(super) struct Watchers<Id>(HashMap<Id, Vec<Weak<Mutex<Changes>>>>);

impl<Id: std::hash::Hash + Eq> Watchers<Id> {
    pub(super) fn new() -> Self {
        Self(HashMap::new())
    }

    pub(super) fn add(&mut self, layer: Id, watcher: &Watcher) {
        let watchers = self.0.entry(layer).or_default();
        watchers.retain(|own| own.strong_count() > 0);
        watchers.push(Arc::downgrade(&watcher.0));
    }

    pub(super) fn remove_layer(&mut self, layer: &Id) {
        self.0.remove(layer);
    }

    /// Calls `add` with the changes of each of a layer's watchers.
    pub(super) fn tell(&self, layer: &Id, add: impl Fn(&mut Changes)) {
        for watcher in self.0.get(layer).into_iter().flatten().filter_map(Weak::upgrade) {
            add(&mut Watcher(watcher).changes());
        }
    }
}
