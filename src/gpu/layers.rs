//! Many layers, of which few change in a frame.

use std::collections::{BTreeSet, HashMap};

use super::{DeviceAllocator, Frame, LayerId, Store, UpdateStats};
use crate::sprites::Patterns;
use crate::{Error, Layer, Result};

/// The layers of one [`Store`], such as one for each object of a level. It notes which are edited or
/// animated, so that an update does no work at all for the others.
#[derive(Debug, Default)]
pub struct Layers {
    layers: HashMap<LayerId, Layer>,
    /// The layers that the next update must see.
    pending: BTreeSet<LayerId>,
    /// `Frame::filter` of the last update, which every layer's header follows.
    filter: bool,
    /// The last replacement among the patterns that the layers have followed.
    last_replacement: u64,
}

impl Layers {
    /// No layers.
    pub fn new() -> Self {
        Self::default()
    }

    /// Takes a layer, and gives it a place in the store.
    pub fn insert(&mut self, store: &mut Store, layer: impl Into<Layer>) -> LayerId {
        let id = store.add_layer();
        self.layers.insert(id, layer.into());
        self.pending.insert(id);
        id
    }

    /// Gives a layer back, and frees its place as [`Store::remove_layer`] does.
    pub fn remove(&mut self, store: &mut Store, id: LayerId) -> Result<Layer> {
        self.get(id)?;
        store.remove_layer(id)?;
        self.pending.remove(&id);
        self.layers.remove(&id).ok_or(Error::StaleHandle)
    }

    /// A layer, to look at.
    pub fn get(&self, id: LayerId) -> Result<&Layer> {
        self.layers.get(&id).ok_or(Error::StaleHandle)
    }

    /// A layer, to edit.
    pub fn edit(&mut self, id: LayerId) -> Result<&mut Layer> {
        let layer = self.layers.get_mut(&id).ok_or(Error::StaleHandle)?;
        self.pending.insert(id);
        Ok(layer)
    }

    /// Brings the layers that use a replaced pattern up to date, and notes them for the next update.
    pub(crate) fn follow_patterns(&mut self, patterns: &Patterns) -> Result<()> {
        if self.last_replacement != patterns.last_replacement() {
            for (&id, layer) in &mut self.layers {
                if let Some(layer) =
                    layer.as_sprites_mut().ok().filter(|own| !own.replaced_patterns(patterns).is_empty())
                {
                    self.pending.insert(id);
                    layer.follow_patterns(patterns)?;
                }
            }
            self.last_replacement = patterns.last_replacement();
        }
        Ok(())
    }

    /// [`Store::record_update`] for the layers that were edited, are animated, have work left or use a pattern that was
    /// replaced, or for all when the frame's `filter` has changed. If it fails, the next call tries the same ones again.
    ///
    /// # Safety
    /// As for that function.
    pub unsafe fn record_update(
        &mut self,
        store: &mut Store,
        frame: &mut Frame<'_>,
        allocator: &mut dyn DeviceAllocator,
        patterns: &Patterns,
    ) -> Result<UpdateStats> {
        if std::mem::replace(&mut self.filter, frame.filter) != frame.filter {
            self.pending.extend(self.layers.keys());
        }
        self.follow_patterns(patterns)?;
        // A map cannot lend several entries mutably, so they are taken out and put back.
        let mut pending: Vec<_> = self.pending.iter().filter_map(|id| self.layers.remove_entry(id)).collect();
        // SAFETY: as the caller promises.
        let done = unsafe {
            store.record_update(frame, allocator, patterns, pending.iter_mut().map(|(id, layer)| (*id, layer)))
        };
        if done.is_ok() {
            let stays = |(id, layer): &&(LayerId, Layer)| layer.as_kind().is_animated() || store.needs_update(*id);
            self.pending = pending.iter().filter(stays).map(|(id, _)| *id).collect();
        }
        self.layers.extend(pending);
        if matches!(done, Err(Error::Limit(_))) && self.pending.len() < self.layers.len() {
            // When it is full, the store repacks the layers that it is given. Repacking all of them may make room.
            self.pending.extend(self.layers.keys());
            // SAFETY: as the caller promises, and nothing was recorded.
            return unsafe { self.record_update(store, frame, allocator, patterns) };
        }
        done
    }
}
