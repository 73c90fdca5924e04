//! Saving a layer's sprites, and loading them again.

use std::sync::Arc;

use super::{Placed, SpriteLayer};
use crate::Result;
use crate::sprites::file::{self, SpriteFile};
use crate::sprites::{Patterns, Ribbon, Sprite, SpriteId};

impl SpriteLayer {
    /// The sprites and ribbons as a file's bytes: compressed, with a version and a checksum, and with patterns by their names.
    /// Sprites that a budget has evicted are left out.
    pub fn to_bytes(&self, patterns: &Patterns) -> Result<Vec<u8>> {
        let ribbons: Vec<Ribbon> = self.ribbons().map(|(_, ribbon)| ribbon.clone()).collect();
        file::encode(
            self.staying_sprites().map(|(_, sprite)| sprite),
            &ribbons,
            patterns,
            self.surface().map(Arc::as_ref),
        )
    }

    /// Replaces all of the layer's sprites and ribbons with those of such a file, in the order that they had. The set must have
    /// patterns of their names. `time_shift` is added to the start of each lifetime: give the time now less the time of the save, or
    /// 0 if the clock goes on from there.
    pub fn load(&mut self, patterns: &mut Patterns, bytes: &[u8], time_shift: f64) -> Result<Placed<Vec<SpriteId>>> {
        let file = SpriteFile::open(bytes, Self::MAX_SPRITES)?;
        let tables = file.tables(patterns, self.surface().map(Arc::as_ref))?;
        let mut loaded = self.emptied()?;
        let placed = loaded.insert_stored(patterns, Some(&file.sprites(&tables, time_shift)?), &[])?;
        file.ribbons(&tables)?.into_iter().try_for_each(|ribbon| loaded.insert_ribbon(patterns, ribbon).map(drop))?;
        self.take_sprites_of(loaded);
        Ok(placed)
    }

    /// Those that no budget has evicted, from the bottom one up.
    pub(crate) fn staying_sprites(&self) -> impl ExactSizeIterator<Item = (SpriteId, Sprite)> + Clone {
        let mut entries = self.entries_in_order();
        entries.retain(|entry| !entry.look.is_evicted);
        let entries = Arc::new(entries);
        (0..entries.len()).map(move |number| (entries[number].id, entries[number].sprite()))
    }

    /// A layer like this one, with no sprites.
    pub(crate) fn emptied(&self) -> Result<Self> {
        let mut empty = Self::new(self.index.rule.bounds, self.surface().cloned(), *self.options())?;
        empty.table.timeline.time = self.table.timeline.time;
        Ok(empty)
    }

    /// Becomes a layer that came from [`Self::emptied`], but keeps its own settings, budget and pose.
    pub(crate) fn take_sprites_of(&mut self, mut other: Self) {
        other.table.motion.set_pose(&self.table.motion.pose());
        let (upkeep, settings) = (std::mem::take(&mut self.upkeep), std::mem::take(&mut self.settings));
        *self = Self { identity: self.identity, upkeep, settings, ..other };
    }
}
