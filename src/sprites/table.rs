//! The sprite parameter table (section 5.1). A slot is reused, but a handle is not.

use super::centers::Centers;
use super::details_table::DetailsTable;
use super::entry::Entry;
use super::eviction::{EvictionOrder, EvictionRank};
use super::features::FeatureCounts;
use super::motion::Motion;
use super::pattern::PatternUses;
use super::timeline::Timeline;
use super::{SpriteId, SpritePool};
use crate::abi::sprites::SpriteRecord;
use crate::abi::store::Feature;
use crate::base::pool::{Contents, Pool};
use crate::surface::{Changes, PartSet};
use crate::{Error, Result};

#[derive(Clone, Debug, Default)]
pub(super) struct Table {
    entries: Vec<Option<Entry>>,
    records: Pool<SpriteRecord>,
    free: Vec<u32>,
    pub(super) motion: Motion,
    pub(super) details: DetailsTable,
    pub(super) feature_counts: FeatureCounts,
    pub(super) pattern_uses: PatternUses,
    pub(super) timeline: Timeline,
    pub(super) eviction: EvictionOrder,
    pub(super) centers: Centers,
    /// Since the last upload.
    pub(super) changes: Changes,
    /// Whether a sprite has ever had a tint above 1.
    pub(super) has_bright_tints: bool,
}

impl Table {
    pub(super) fn new(layer_parts: Option<&PartSet>) -> Self {
        Self { details: DetailsTable::new(layer_parts), ..Self::default() }
    }

    pub(super) fn len(&self) -> usize {
        self.entries.len() - self.free.len()
    }

    /// The slots that new entries will fill, in order.
    pub(super) fn vacant_slots(&self) -> impl Iterator<Item = u32> {
        self.free.iter().rev().copied().chain(self.entries.len() as u32..)
    }

    /// Makes a freed slot the next to be filled. Returns false if it is not free.
    pub(super) fn reuse_next(&mut self, slot: u32) -> bool {
        let Some(index) = self.free.iter().rposition(|&free| free == slot) else { return false };
        self.free[index..].rotate_left(1);
        true
    }

    /// Makes room for so many more entries, and for no more.
    pub(super) fn reserve(&mut self, count: usize) {
        let added = count.saturating_sub(self.free.len());
        self.entries.reserve_exact(added);
        self.records.reserve_exact(added);
    }

    /// Stores an entry in the first vacant slot, or over an earlier version of itself.
    pub(super) fn store(&mut self, mut entry: Entry) {
        let phase = self.timeline.phase_of(entry.look.model.animation.lifetime);
        if phase != entry.look.phase {
            entry.own_look().phase = phase;
        }
        let slot = entry.id.slot as usize;
        // On the device, a vacant slot holds whatever a pass last wrote there.
        let reused = self.at(entry.id.slot).is_none();
        if slot == self.entries.len() {
            self.entries.push(None);
        } else if self.entries[slot].is_none() {
            self.free.pop();
        }
        self.has_bright_tints |= entry.tint().max_element() > 1.0;
        let record = entry.record();
        let was_animated = self.motion.replace(entry.id.slot, Some(&entry));
        if was_animated || reused || self.records.get(slot) != Some(&record) {
            self.records.set(slot, record);
        }
        self.details.replace(entry.id.slot, entry.look.details.as_deref());
        self.feature_counts.replace(self.features_at(entry.id.slot), entry.look.features);
        let before = self.at(entry.id.slot).map(Entry::pattern_indices).unwrap_or_default();
        self.pattern_uses.replace(&before, &entry.pattern_indices());
        let old = self.entries[slot].take();
        self.relist(old.as_ref(), Some(&entry));
        self.entries[slot] = Some(entry);
    }

    /// Keeps the lists by time, by importance and by place, and that of changes, up to date with a change of one slot.
    fn relist(&mut self, before: Option<&Entry>, after: Option<&Entry>) {
        for (entry, listed) in [(before, false), (after, true)] {
            if let Some(entry) = entry {
                self.timeline.set(entry.id.slot, entry.look.model.animation.lifetime, entry.look.phase, listed);
                self.eviction.set(entry, listed);
                self.changes.add(entry.volume().rounded_bounds());
            }
        }
        self.centers.replace(before, after);
    }

    pub(super) fn next_to_evict(&mut self) -> Option<EvictionRank> {
        self.eviction.next(self.entries.iter().flatten())
    }

    /// The slot's record is left as it is. Nothing points to it any more, so it needs no upload.
    pub(super) fn remove(&mut self, slot: u32) -> Option<Entry> {
        self.motion.replace(slot, None);
        self.details.replace(slot, None);
        self.feature_counts.replace(self.features_at(slot), Feature::empty());
        let entry = self.entries.get_mut(slot as usize)?.take()?;
        self.pattern_uses.replace(&entry.pattern_indices(), &[]);
        self.relist(Some(&entry), None);
        self.free.push(slot);
        Some(entry)
    }

    pub(super) fn get(&self, id: SpriteId) -> Result<&Entry> {
        self.at(id.slot).filter(|entry| entry.id == id).ok_or(Error::StaleHandle)
    }

    pub(super) fn at(&self, slot: u32) -> Option<&Entry> {
        self.entries.get(slot as usize)?.as_ref()
    }

    fn features_at(&self, slot: u32) -> Feature {
        self.at(slot).map(|entry| entry.look.features).unwrap_or_default()
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &Entry> + Clone {
        self.entries.iter().flatten()
    }

    pub(super) fn contents(&self) -> Contents<'_> {
        let contents = self.records.contents(SpritePool::Records);
        // The passes write the records of animated sprites.
        if self.motion.animated() == 0 { contents.merging() } else { contents }
    }

    pub(super) fn mark_clean(&mut self) {
        self.changes = Changes::default();
        self.records.mark_clean();
        self.motion.mark_clean();
        self.details.mark_clean();
    }
}
