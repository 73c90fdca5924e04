//! The order in which a budget takes a layer's sprites.

use std::collections::BTreeSet;

use super::entry::Entry;
use super::timeline::{Phase, set_member, time_key};

/// The least goes first: one that has expired, then the least important, then the oldest. Serials are those of the whole
/// process, so the sprites of several layers compare too.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct EvictionRank {
    is_live: bool,
    importance: i32,
    serial: u64,
    pub(super) slot: u32,
}

impl EvictionRank {
    fn of(entry: &Entry) -> Self {
        let (is_live, importance) = (entry.look.phase != Phase::Expired, entry.look.model.importance);
        Self { is_live, importance, serial: entry.id.serial, slot: entry.id.slot }
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct EvictionOrder {
    /// The sprites that are not evicted. Only a layer that has been over a budget keeps this.
    staying: Option<BTreeSet<EvictionRank>>,
    /// Those that are: when each will have faded out, and its slot.
    evicted: BTreeSet<(u64, u32)>,
}

impl EvictionOrder {
    /// Lists a sprite, or takes it off the lists again.
    pub(super) fn set(&mut self, entry: &Entry, listed: bool) {
        match entry.look.model.animation.lifetime {
            _ if entry.id.is_segment => {}
            Some(lifetime) if entry.look.is_evicted => {
                set_member(&mut self.evicted, (time_key(lifetime.end()), entry.id.slot), listed);
            }
            _ => self.staying.iter_mut().for_each(|staying| set_member(staying, EvictionRank::of(entry), listed)),
        }
    }

    /// The next sprite to evict, of a layer that has these entries.
    pub(super) fn next<'a>(&mut self, entries: impl Iterator<Item = &'a Entry>) -> Option<EvictionRank> {
        let rank_all =
            || entries.filter(|entry| !entry.look.is_evicted && !entry.id.is_segment).map(EvictionRank::of).collect();
        self.staying.get_or_insert_with(rank_all).first().copied()
    }

    pub(super) fn evicted_count(&self) -> usize {
        self.evicted.len()
    }

    /// The evicted sprite that is nearest to its end: that time as a key, and its slot.
    pub(super) fn first_evicted(&self) -> Option<(u64, u32)> {
        self.evicted.first().copied()
    }
}
