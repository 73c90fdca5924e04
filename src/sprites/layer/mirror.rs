//! What a store needs of a layer to keep a copy of it on the device.

use super::SpriteLayer;
use crate::abi::pyramid::AVERAGE_MAP_FEATURES;
use crate::base::pool::{Contents, PerPool};
use crate::base::serial;
use crate::sprites::motion::MotionChanges;
use crate::sprites::pyramid::{Pyramid, PyramidShape};
use crate::sprites::{Patterns, SpritePool};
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

    /// Whether the averages of its MIP levels hold more than colour.
    pub(crate) fn has_average_maps(&self) -> bool {
        self.features().0.bits() & AVERAGE_MAP_FEATURES != 0
    }

    /// Lays out the MIP levels' cells if the layer can have them and lacks them, and gives new cells their samples.
    pub(crate) fn prepare_pyramid(&mut self) {
        if self.pyramid.is_none() && self.may_filter() && self.table.len() > 0 {
            let surface = self.index.rule.surface.clone();
            self.pyramid = surface.map(|mesh| Pyramid::new(mesh, self.domain(), self.table.iter()));
        }
        if let Some(pyramid) = &mut self.pyramid {
            pyramid.sample_new_leaves();
        }
    }

    /// Frees the MIP levels, until a frame asks for them again.
    pub(crate) fn drop_pyramid(&mut self) {
        // A clone of this layer may still have them, so the two must no longer have the same version.
        if self.pyramid.take().is_some() {
            self.version = serial();
        }
    }

    pub(crate) fn pyramid_shape(&self) -> Option<PyramidShape> {
        self.pyramid.as_ref().map(Pyramid::shape)
    }

    pub(crate) fn pools(&self) -> PerPool<Contents<'_>> {
        let mut pools = PerPool::from_iter([
            self.index.tree.contents(SpritePool::Nodes),
            self.index.vectors.contents(SpritePool::Vectors),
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

    /// Notes that the pools were uploaded as they are now, and whether the edited cells were `filtered` too.
    pub(crate) fn mark_clean(&mut self, filtered: bool) {
        let filtered_any = filtered && self.pyramid_shape().is_some_and(|shape| shape.edited > 0);
        if !filtered_any && !self.pools().iter().any(Contents::is_dirty) {
            return;
        }
        self.index.tree.mark_clean();
        self.index.vectors.mark_clean();
        self.table.mark_clean();
        if let Some(pyramid) = &mut self.pyramid {
            pyramid.mark_clean();
            if filtered {
                pyramid.mark_filtered();
            }
        }
        self.version = serial();
    }
}
