//! The layers of a cached surface, and what a store knows of them.
#![forbid(unsafe_code)]

use super::batches::MAX_LAYERS;
use crate::base::error::ensure;
use crate::gpu::fill_needs::FillNeeds;
use crate::gpu::watching::Watcher;
use crate::gpu::{LayerId, Store};
use crate::surface::Changes;
use crate::{Error, Result};

pub(super) struct Stack {
    /// As in its `SurfaceId`.
    pub(super) serial: u64,
    pub(super) layers: Vec<LayerId>,
    /// It is told where they change.
    pub(super) watcher: Watcher,
}

/// A stack as the store's last update has left it.
#[derive(Clone, Copy)]
pub(super) struct StackState {
    pub(super) needs: FillNeeds,
    /// That of a lookup in every layer.
    pub(super) work: u64,
    /// Whether all of them have their patterns and their MIP levels.
    pub(super) is_settled: bool,
}

impl Stack {
    /// It counts as changed everywhere.
    pub(super) fn new(store: &mut Store, serial: u64, layers: &[LayerId]) -> Result<Self> {
        ensure!(
            layers.len() <= MAX_LAYERS,
            "there are {} layers: a cached surface has at most {MAX_LAYERS}",
            layers.len()
        );
        let stack = Self { serial, layers: layers.to_vec(), watcher: Watcher::default() };
        stack.state(store)?;
        layers.iter().for_each(|&id| store.watchers.add(id, &stack.watcher));
        stack.watcher.changes().add(Changes::EVERYWHERE);
        Ok(stack)
    }

    pub(super) fn state(&self, store: &Store) -> Result<StackState> {
        let mut state = StackState { needs: FillNeeds::default(), work: 1, is_settled: true };
        for id in &self.layers {
            let mirror = store.layers.get(id).ok_or(Error::StaleHandle)?;
            let needs = mirror.fill_needs.unwrap_or(Ok(FillNeeds::default())).map_err(|cause| {
                Error::Invalid(format!(
                    "layer {} cannot be cached, since it {cause}: look it up live, over the cache",
                    id.index()
                ))
            })?;
            state.needs = state.needs.union(needs);
            state.work += mirror.lookup_work;
            state.is_settled &= mirror.is_settled;
        }
        Ok(state)
    }
}
