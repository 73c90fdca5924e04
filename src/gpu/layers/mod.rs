//! Many layers, of which few change in a frame.

mod budgets;
mod groups;
mod marks;
mod sleepers;

use std::collections::{BTreeSet, HashMap};

pub use groups::GroupId;
use groups::Groups;
use sleepers::Sleepers;

use super::{DeviceAllocator, Frame, LayerId, Store, UpdateStats};
use crate::sprites::{Patterns, Removed, SpriteLayer, check_time};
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
    sleepers: Sleepers,
    groups: Groups,
    removed: Vec<(LayerId, Removed)>,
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
        self.sleepers.set(id, None);
        self.groups.leave(id);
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
                if let Some(layer) = layer.pattern_user_mut().filter(|own| !own.replaced_patterns(patterns).is_empty())
                {
                    self.pending.insert(id);
                    layer.follow_patterns(patterns)?;
                }
            }
            self.last_replacement = patterns.last_replacement();
        }
        Ok(())
    }

    /// The sprites that expiry and budgets have removed in the last update, even if it failed afterwards.
    pub fn removed(&self) -> &[(LayerId, Removed)] {
        &self.removed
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
        self.removed.clear();
        check_time("the time", frame.time)?;
        if std::mem::replace(&mut self.filter, frame.filter) != frame.filter {
            self.pending.extend(self.layers.keys());
        }
        self.follow_patterns(patterns)?;
        self.advance_to(frame.time)?;
        // SAFETY: as the caller promises.
        let mut record = |layers: &mut Self| unsafe { layers.record_pending(store, frame, allocator, patterns) };
        match record(self) {
            // When it is full, the store repacks the layers that it is given. Repacking all of them may make room.
            Err(Error::Limit(_)) if self.pending.len() < self.layers.len() => {
                self.pending.extend(self.layers.keys());
                record(self)
            }
            done => done,
        }
    }

    /// Applies expiry and budgets, and notes the layers that time has changed.
    fn advance_to(&mut self, time: f64) -> Result<()> {
        self.pending.extend(self.sleepers.wake(time));
        for id in &self.pending {
            if let Some(Layer::Sprites(layer)) = self.layers.get_mut(id) {
                layer.advance_to(time)?;
                self.removed.extend(layer.removed().iter().map(|removed| (*id, *removed)));
            }
        }
        self.enforce_group_budgets(time)
    }

    /// Lends some layers of sprites, which must all be different, in the order given.
    fn with_sprite_layers<T>(
        &mut self,
        ids: &[LayerId],
        work: impl FnOnce(Vec<&mut SpriteLayer>) -> Result<T>,
    ) -> Result<T> {
        self.with_layers(ids, |layers| {
            work(layers.iter_mut().map(|(_, layer)| layer.as_sprites_mut()).collect::<Result<_>>()?)
        })
    }

    /// A map cannot lend several entries mutably, so they are taken out and put back.
    fn with_layers<T>(&mut self, ids: &[LayerId], work: impl FnOnce(&mut [(LayerId, Layer)]) -> T) -> T {
        let mut taken: Vec<_> = ids.iter().filter_map(|id| self.layers.remove_entry(id)).collect();
        let result = work(&mut taken);
        self.layers.extend(taken);
        result
    }

    /// # Safety
    /// As for [`Self::record_update`].
    unsafe fn record_pending(
        &mut self,
        store: &mut Store,
        frame: &mut Frame<'_>,
        allocator: &mut dyn DeviceAllocator,
        patterns: &Patterns,
    ) -> Result<UpdateStats> {
        let pending = Vec::from_iter(self.pending.iter().copied());
        // SAFETY: as the caller promises.
        let stats = self.with_layers(&pending, |layers| unsafe {
            store.record_update(frame, allocator, patterns, layers.iter_mut().map(|(id, layer)| (*id, layer)))
        })?;
        self.pending.retain(|id| {
            let layer = &self.layers[id];
            let stays = layer.as_kind().is_animated() || store.needs_update(*id);
            let quiet_span =
                if let (Layer::Sprites(layer), false) = (layer, stays) { Some(layer.quiet_span()) } else { None };
            self.sleepers.set(*id, quiet_span);
            stays
        });
        Ok(stats)
    }
}
