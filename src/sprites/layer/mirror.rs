//! What a store needs of a layer to keep a copy of it on the device.

use super::SpriteLayer;
use crate::base::pool::{Contents, PerPool, PoolId};
use crate::base::serial;
use crate::sprites::motion::MotionChanges;
use crate::sprites::{QueueLengths, SpritePool};
use crate::surface::{Bounds, Changes};
use crate::tree::Domain;

impl SpriteLayer {
    pub(crate) fn domain(&self) -> Domain {
        self.index.rule.domain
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

    /// Where edits have changed it since the last upload.
    pub(crate) fn changes(&self) -> &Changes {
        &self.table.changes
    }

    /// The box that each animated sprite stays in.
    pub(crate) fn animated_bounds(&self) -> impl Iterator<Item = Bounds> {
        self.table.motion.slots().filter_map(|slot| self.table.at(slot)).map(|entry| entry.volume().rounded_bounds())
    }

    pub(crate) fn has_bright_tints(&self) -> bool {
        self.table.has_bright_tints
    }

    /// The corners of the box in which it may be looked up.
    pub(crate) fn lookup_bounds(&self) -> [glam::DVec3; 2] {
        let rule = &self.index.rule;
        [rule.bounds.min.as_dvec3() - rule.tolerance, rule.bounds.max.as_dvec3() + rule.tolerance]
    }

    /// The pools of its sprites' records and details.
    pub(crate) fn record_pools(&self) -> impl Iterator<Item = Contents<'_>> {
        [self.table.contents()].into_iter().chain(self.table.details.contents())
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

    /// Notes that the pools were uploaded as they are now. If the update used the MIP levels, `left` is how many of the
    /// edited tiles it has not computed.
    pub(crate) fn mark_clean(&mut self, left: Option<QueueLengths>) {
        let has_edited_tiles = |layer: &Self| layer.pyramid_shape().is_some_and(|shape| !shape.edited.is_empty());
        let filtered_any = left.zip(self.pyramid_shape()).is_some_and(|(left, shape)| left != shape.edited);
        let edited_tile_lists = [SpritePool::EditedLeaves, SpritePool::EditedNodes].map(PoolId::from);
        let dirty: PerPool<PoolId> = self.pools().iter().filter(|pool| pool.is_dirty()).map(|pool| pool.id).collect();
        // Replacing a pattern changes its sprites, and perhaps none of their pools.
        let has_changes = !self.changes().boxes().is_empty();
        if !filtered_any && dirty.is_empty() && !has_changes {
            return;
        }
        self.index.tree.mark_clean();
        self.index.vectors.mark_clean();
        self.table.mark_clean();
        if let Some(pyramid) = &mut self.pyramid {
            pyramid.mark_clean();
            left.into_iter().for_each(|left| pyramid.mark_filtered(left));
        }
        // A store that is new to the layer lists all tiles as edited, and computes them. That leaves the pools as they
        // were, so the version stays, and other stores that hold the layer have nothing to do.
        let is_as_before = dirty.iter().all(|pool| edited_tile_lists.contains(pool))
            && !has_changes
            && !self.had_edited_tiles
            && !has_edited_tiles(self);
        if !is_as_before {
            self.version = serial();
        }
        self.had_edited_tiles = has_edited_tiles(self);
    }
}
