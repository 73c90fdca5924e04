//! What a store needs of a layer to keep a copy of it on the device.

use super::SpriteLayer;
use crate::base::pool::Contents;
use crate::base::serial;
use crate::sprites::Patterns;
use crate::sprites::pyramid::{Pyramid, PyramidShape};
use crate::tree::Domain;

/// A layer's pools, in the order of [`SpriteLayer::pools`].
#[derive(Clone, Copy)]
pub(crate) enum Part {
    Nodes,
    Vectors,
    Records,
    Animations,
    Extras,
    Frames,
    Anchors,
    Pose,
    DetailStarts,
    Details,
    Cells,
    Samples,
    Values,
    MoreValues,
    Buckets,
    EditedCells,
    AnimatedCells,
}

pub(crate) const PARTS: usize = Part::AnimatedCells as usize + 1;

/// What a profile calls each. Those that serve one purpose share a name.
pub(crate) const PART_NAMES: [&str; PARTS] = {
    let (motion, details, levels) = ("animations", "details", "MIP cells");
    [
        "nodes",
        "leaf vectors",
        "sprites",
        motion,
        motion,
        motion,
        "anchors",
        "pose",
        details,
        details,
        levels,
        "MIP samples",
        "MIP values",
        "MIP values",
        levels,
        levels,
        levels,
    ]
};

impl From<Part> for usize {
    fn from(part: Part) -> Self {
        part as Self
    }
}

impl SpriteLayer {
    pub(crate) fn domain(&self) -> Domain {
        self.index.rule.domain
    }

    pub(crate) fn uses(&self, patterns: &Patterns) -> bool {
        self.pattern_set.is_none_or(|set| set == patterns.identity())
    }

    /// How many sprites the stretch pass has to do.
    pub(crate) fn anchored(&self) -> usize {
        self.table.motion.anchored()
    }

    /// Whether any animation changes a pattern or a tint.
    pub(crate) fn restyles(&self) -> bool {
        self.table.motion.restyling > 0
    }

    /// Builds the MIP levels' cells if they are wanted and missing, and completes them.
    pub(crate) fn prepare_pyramid(&mut self) {
        if self.pyramid.is_none() && self.may_filter() && self.table.len() > 0 {
            let surface = self.index.rule.surface.clone();
            self.pyramid = surface.map(|mesh| Pyramid::new(mesh, self.domain(), self.table.iter()));
        }
        self.pyramid.iter_mut().for_each(Pyramid::finish);
    }

    /// Gives up the MIP levels, until a frame asks for them again.
    pub(crate) fn drop_pyramid(&mut self) {
        // A clone that still has them must not pass for what the device holds.
        if self.pyramid.take().is_some() {
            self.version = crate::base::serial();
        }
    }

    pub(crate) fn pyramid_shape(&self) -> Option<PyramidShape> {
        self.pyramid.as_ref().map(Pyramid::shape)
    }

    pub(crate) fn pools(&self) -> [Contents<'_>; PARTS] {
        let mut pools = [self.index.tree.contents(), self.index.vectors.contents(), self.table.contents()]
            .into_iter()
            .chain(self.table.motion.contents())
            .chain(self.table.details.contents())
            .chain(self.pyramid.iter().flat_map(|pyramid| pyramid.contents(self.features().widens_averages())));
        std::array::from_fn(|_| pools.next().unwrap_or(Contents::unwritten(0)))
    }

    pub(crate) fn version(&self) -> u64 {
        self.version
    }

    /// Notes that the pools were uploaded as they are now.
    pub(crate) fn mark_clean(&mut self, filtered: bool) {
        if self.pools().iter().any(Contents::is_dirty)
            || filtered && self.pyramid_shape().is_some_and(|shape| shape.edited > 0)
        {
            self.index.tree.mark_clean();
            self.index.vectors.mark_clean();
            self.table.mark_clean();
            self.pyramid.iter_mut().for_each(Pyramid::mark_clean);
            self.pyramid.iter_mut().filter(|_| filtered).for_each(Pyramid::mark_filtered);
            self.version = serial();
        }
    }
}
