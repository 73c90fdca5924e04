//! The sprite parameter table (section 5.1), behind handles that never come to mean another sprite.

use super::SpriteRecord;
use super::details::DetailsTable;
use super::entry::Entry;
use super::features::{Census, Features};
use super::motion::Motion;
use crate::base::pool::{Contents, Pool};
use crate::{Error, Result};

/// A sprite in one layer. It holds until the sprite is removed, whatever else is edited.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct SpriteId {
    /// Unique in the process, and higher for a later sprite.
    pub(super) serial: u64,
    pub(super) slot: u32,
}

impl SpriteId {
    /// The place of its record.
    pub(crate) fn slot(self) -> u32 {
        self.slot
    }

    /// A number that no other sprite ever has, and that is never 0.
    #[cfg(feature = "capi")]
    pub(crate) fn number(self) -> u64 {
        self.serial
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Table {
    entries: Vec<Option<Entry>>,
    records: Pool<SpriteRecord>,
    free: Vec<u32>,
    pub(super) motion: Motion,
    pub(super) details: DetailsTable,
    pub(super) census: Census,
}

impl Table {
    pub(super) fn len(&self) -> usize {
        self.entries.len() - self.free.len()
    }

    /// The slots that new entries will fill, in order.
    pub(super) fn vacant_slots(&self) -> impl Iterator<Item = u32> {
        self.free.iter().rev().copied().chain(self.entries.len() as u32..)
    }

    /// Makes a slot the first of those. False unless an entry has left it vacant.
    pub(super) fn offer_first(&mut self, slot: u32) -> bool {
        self.free.iter().rposition(|&free| free == slot).map(|index| self.free[index..].rotate_left(1)).is_some()
    }

    /// Stores an entry in the first vacant slot, or over an earlier version of itself.
    pub(super) fn store(&mut self, entry: Entry) {
        let slot = entry.id.slot as usize;
        // On the device, a vacant slot holds whatever a pass last wrote there.
        let reused = self.at(entry.id.slot).is_none();
        if slot == self.entries.len() {
            self.entries.push(None);
        } else if self.entries[slot].is_none() {
            self.free.pop();
        }
        let (record, was_animated) = (entry.record(), self.motion.replace(entry.id.slot, Some(&entry)));
        if was_animated || reused || self.records.get(slot) != Some(&record) {
            self.records.set(slot, record);
        }
        self.details.replace(entry.id.slot, entry.details.as_deref());
        self.census.replace(self.features_at(entry.id.slot), entry.features);
        self.entries[slot] = Some(entry);
    }

    /// The record stays behind: nothing points to it, so it needs no upload.
    pub(super) fn remove(&mut self, slot: u32) -> Option<Entry> {
        self.motion.replace(slot, None);
        self.details.replace(slot, None);
        self.census.replace(self.features_at(slot), Features::default());
        self.entries.get_mut(slot as usize)?.take().inspect(|_| self.free.push(slot))
    }

    pub(super) fn get(&self, id: SpriteId) -> Result<&Entry> {
        self.at(id.slot).filter(|entry| entry.id == id).ok_or(Error::StaleHandle)
    }

    pub(super) fn at(&self, slot: u32) -> Option<&Entry> {
        self.entries.get(slot as usize)?.as_ref()
    }

    fn features_at(&self, slot: u32) -> Features {
        self.at(slot).map(|entry| entry.features).unwrap_or_default()
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &Entry> + Clone {
        self.entries.iter().flatten()
    }

    pub(super) fn contents(&self) -> Contents<'_> {
        self.records.contents()
    }

    pub(super) fn mark_clean(&mut self) {
        self.records.mark_clean();
        self.motion.mark_clean();
        self.details.mark_clean();
    }
}
