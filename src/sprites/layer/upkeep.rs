//! What time does to a layer: sprites start and stop fading, expire, and make room within a budget.

use std::ops::Range;

use super::SpriteLayer;
use crate::Result;
use crate::sprites::entry::Entry;
use crate::sprites::timeline::Phase;
use crate::sprites::{Budget, Lifetime, RemovalCause, Removed, check_time};

impl Budget {
    /// Whether some layers have more sprites together than it allows.
    pub(crate) fn is_exceeded_by<'a>(&self, layers: impl Iterator<Item = &'a SpriteLayer> + Clone) -> bool {
        self.excess(layers) != [0; 2]
    }

    /// How many too many are staying, and fading out.
    fn excess<'a>(&self, layers: impl Iterator<Item = &'a SpriteLayer> + Clone) -> [usize; 2] {
        let all: usize = layers.clone().map(|layer| layer.table.len() - layer.ribbons.segment_count).sum();
        let evicted: usize = layers.map(|layer| layer.table.eviction.evicted_count()).sum();
        [all - evicted, evicted].map(|count| count.saturating_sub(self.max_sprites))
    }

    /// Evicts sprites from layers that were advanced to the same time. Returns whether each has changed.
    pub(crate) fn enforce(&self, layers: &mut [&mut SpriteLayer]) -> Vec<bool> {
        let mut changed = vec![false; layers.len()];
        let [staying, _] = self.excess(layers.iter().map(|layer| &**layer));
        for _ in 0..staying {
            let candidates =
                layers.iter_mut().zip(0..).filter_map(|(layer, at)| Some((layer.table.next_to_evict()?, at)));
            let Some((rank, at)) = candidates.min() else { break };
            layers[at].evict(rank.slot, self.fade_seconds);
            changed[at] = true;
        }
        let [_, fading] = self.excess(layers.iter().map(|layer| &**layer));
        for _ in 0..fading {
            let candidates =
                layers.iter().zip(0..).filter_map(|(layer, at)| Some((layer.table.eviction.first_evicted()?, at)));
            let Some(((_, slot), at)) = candidates.min() else { break };
            layers[at].remove_and_report(slot, RemovalCause::Evicted);
            changed[at] = true;
        }
        changed
    }
}

impl SpriteLayer {
    /// Limits the layer's sprites from the next update on, or lifts the limit. Default: none.
    pub fn set_budget(&mut self, budget: Option<Budget>) -> Result<()> {
        budget.iter().try_for_each(Budget::check)?;
        self.upkeep.budget = budget;
        Ok(())
    }

    /// Whether updates remove the sprites whose lifetime has ended. Otherwise those stay hidden, and show again if the time
    /// is set back. Default: false.
    pub fn set_remove_expired(&mut self, remove: bool) {
        self.upkeep.removes_expired = remove;
    }

    /// Applies expiry and the budget for a time. Every update does this for the layers that it is given, so call it only
    /// for a layer that is never drawn, as on a server.
    pub fn advance_to(&mut self, time: f64) -> Result<()> {
        check_time("the time", time)?;
        self.upkeep.removed.clear();
        self.table.timeline.time = time;
        for slot in self.table.timeline.due() {
            let Some(entry) = self.table.at(slot) else { continue };
            let phase = self.table.timeline.phase_of(entry.look.model.animation.lifetime);
            if entry.look.is_evicted && phase.is_hidden() {
                self.remove_and_report(slot, RemovalCause::Evicted);
            } else if matches!(phase, Phase::FadingIn | Phase::FadingOut) {
                self.pyramid.iter_mut().for_each(|pyramid| pyramid.note_fading(slot));
                self.table.store(entry.clone());
            } else {
                self.update_in_place(entry.clone());
            }
        }
        while self.upkeep.removes_expired
            && let Some(slot) = self.table.timeline.first_expired()
        {
            self.remove_and_report(slot, RemovalCause::Expired);
        }
        if let Some(budget) = self.upkeep.budget {
            budget.enforce(&mut [self]);
        }
        Ok(())
    }

    /// The sprites that the last update of this layer has removed, even if it failed afterwards. For a layer in
    /// [`crate::gpu::Layers`], ask that instead.
    pub fn removed(&self) -> &[Removed] {
        &self.upkeep.removed
    }

    /// The times at which no sprite starts or stops fading.
    pub(crate) fn quiet_span(&self) -> Range<f64> {
        self.table.timeline.quiet_span()
    }

    /// Gives a sprite a lifetime that fades it out from its present opacity, unless its own ends sooner.
    fn evict(&mut self, slot: u32, fade_seconds: f32) {
        let (Some(entry), now) = (self.table.at(slot), self.table.timeline.time) else { return };
        let own = entry.look.model.animation.lifetime;
        let opacity = own.map_or(1.0, |lifetime| lifetime.opacity_at(now));
        let fade = Lifetime::new(now, opacity * fade_seconds, 0.0, fade_seconds);
        if fade.end() <= now {
            let cause = if entry.look.phase == Phase::Expired { RemovalCause::Expired } else { RemovalCause::Evicted };
            return self.remove_and_report(slot, cause);
        }
        let mut entry: Entry = entry.clone();
        let look = entry.own_look();
        (look.model.animation.lifetime, look.is_evicted) =
            (own.filter(|own| own.end() < fade.end()).or(Some(fade)), true);
        self.update_in_place(entry);
    }

    fn remove_and_report(&mut self, slot: u32, cause: RemovalCause) {
        if let Some(entry) = self.vacate(slot) {
            self.upkeep.removed.push(Removed { id: entry.id, tag: entry.look.model.tag, cause });
        }
    }
}
