//! A layer's ties to its set of patterns.

use super::SpriteLayer;
use crate::Result;
use crate::base::error::ensure;
use crate::sprites::entry::Entry;
use crate::sprites::shared_looks::SharedLooks;
use crate::sprites::{Patterns, SpriteId};

impl SpriteLayer {
    /// Brings the sprites up to date with the patterns that were replaced. An update does this for the layers that it is
    /// given, so call it only if you need [`Self::features`] or [`Self::sprite_at`] to be right before that. No sprite is
    /// refused or discarded, even if its new pattern is larger.
    pub fn follow_patterns(&mut self, patterns: &Patterns) -> Result<()> {
        ensure!(self.uses(patterns), "the layer's sprites take their patterns from another set");
        let replaced = self.replaced_patterns(patterns);
        if !replaced.is_empty() {
            let is_replaced = |index: &u32| replaced.binary_search(index).is_ok();
            let is_behind = |entry: &&Entry| {
                is_replaced(&entry.look.model.pattern.index) || entry.look.frames.iter().any(is_replaced)
            };
            let behind: Vec<SpriteId> = self.table.iter().filter(is_behind).map(|entry| entry.id).collect();
            let mut looks = SharedLooks::default();
            for id in behind {
                let old = self.table.get(id)?;
                let (before, entry) = (old.extent(), looks.share(self.entry(patterns, id, old.sprite())?));
                if before.volume == entry.volume() {
                    self.update_in_place(entry);
                } else {
                    self.table.store(entry);
                    self.reindex(id.slot, Some(before));
                }
            }
        }
        self.followed_replacement = patterns.last_replacement();
        Ok(())
    }

    /// The sorted indices of the patterns that its sprites use, and that were replaced since it last followed them.
    pub(crate) fn replaced_patterns(&self, patterns: &Patterns) -> Vec<u32> {
        if self.followed_replacement == patterns.last_replacement() {
            return Vec::new();
        }
        let is_newer = |index: u32| patterns.at(index).is_some_and(|held| held.replaced > self.followed_replacement);
        let mut replaced = self.table.pattern_uses.filter(is_newer);
        replaced.sort_unstable();
        replaced
    }

    /// Whether any sprite uses a pattern whose index passes a test.
    pub(crate) fn uses_any_pattern(&self, test: impl Fn(u32) -> bool) -> bool {
        !self.table.pattern_uses.filter(test).is_empty()
    }

    /// Whether its sprites take their patterns from this set, or it has had no sprite yet.
    pub(crate) fn uses(&self, patterns: &Patterns) -> bool {
        self.pattern_set.is_none_or(|set| set == patterns.identity())
    }

    /// Notes that it has been given sprites of this set.
    pub(super) fn adopt(&mut self, patterns: &Patterns) {
        if self.pattern_set.replace(patterns.identity()).is_none() {
            self.followed_replacement = patterns.last_replacement();
            let features = self.options().features;
            self.table.pattern_uses.join(patterns.users(), features);
        }
    }
}
