//! What a store needs of a layer to keep a copy of it on the device.

use super::SpriteLayer;
use crate::base::pool::{Contents, PerPool};
use crate::base::serial;
use crate::sprites::motion::MotionChanges;
use crate::sprites::{Patterns, QueueLengths, SpritePool};
use crate::tree::Domain;

impl SpriteLayer {
    pub(crate) fn domain(&self) -> Domain {
        self.index.rule.domain
    }

    /// Whether its sprites take their patterns from this set, or it has had no sprite yet.
    pub(crate) fn uses(&self, patterns: &Patterns) -> bool {
        self.pattern_set.is_none_or(|set| set == patterns.identity())
    }

    /// The mean number of sprites in its different leaf vectors.
    pub(crate) fn mean_leaf_length(&self) -> usize {
        self.index.vectors.mean_length()
    }

    /// How many of the animated sprites have rows that change.
    pub(crate) fn movers(&self) -> usize {
        self.table.motion.movers()
    }

    /// How many sprites the stretch pass has to do.
    pub(crate) fn anchored(&self) -> usize {
        self.table.motion.anchored()
    }

    /// Whether any animation changes a pattern or a tint.
    pub(crate) fn has_styled_animations(&self) -> bool {
        self.table.motion.styled > 0
    }

    pub(crate) fn motion_changes(&self) -> MotionChanges {
        self.table.motion.changes()
    }

    pub(crate) fn pools(&self) -> PerPool<Contents<'_>> {
        let mut pools = PerPool::from_iter([
            self.index.tree.contents(SpritePool::Nodes).merging(),
            self.index.vectors.contents(SpritePool::Vectors).merging(),
            self.table.contents(),
        ]);
        pools.extend(self.table.motion.contents());
        pools.extend(self.table.details.contents());
        if let Some(pyramid) = &self.pyramid {
            pools.extend(pyramid.contents(self.has_average_maps()));
        }
        pools
    }

    pub(crate) fn version(&self) -> u64 {
        self.version
    }

    /// Notes that the pools were uploaded as they are now. If edited tiles were computed, so many are `left`.
    pub(crate) fn mark_clean(&mut self, left: Option<QueueLengths>) {
        let filtered_any = left.zip(self.pyramid_shape()).is_some_and(|(left, shape)| left != shape.edited);
        if !filtered_any && !self.pools().iter().any(Contents::is_dirty) {
            return;
        }
        self.index.tree.mark_clean();
        self.index.vectors.mark_clean();
        self.table.mark_clean();
        if let Some(pyramid) = &mut self.pyramid {
            pyramid.mark_clean();
            left.into_iter().for_each(|left| pyramid.mark_filtered(left));
        }
        self.version = serial();
    }
}
