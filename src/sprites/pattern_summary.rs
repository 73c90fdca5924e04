//! What a layer needs to know of a sprite's patterns. With it, a sprite can be fitted while their set is in use elsewhere.

use super::{FlipbookId, PatternId, Patterns, Sprite};
use crate::Result;
use crate::abi::store::Feature;
use crate::base::error::ensure;

/// Of a sprite's own pattern and of its flipbook's together.
#[derive(Clone, Debug)]
pub(super) struct PatternSummary {
    /// The furthest that any of them reaches.
    pub(super) reach: f32,
    pub(super) features: Feature,
    pub(super) is_volume: bool,
    /// That of its own.
    pub(super) mean_alpha: f32,
    /// The indices of its flipbook's.
    pub(super) frames: Box<[u32]>,
}

/// Sprites with the same one have the same summary.
pub(super) type PatternKey = (PatternId, Option<FlipbookId>);

impl Sprite {
    pub(super) fn pattern_key(&self) -> PatternKey {
        (self.pattern, self.animation.flipbook.map(|flipbook| flipbook.frames))
    }
}

impl PatternSummary {
    pub(super) fn new(patterns: &Patterns, (pattern, flipbook): PatternKey) -> Result<Self> {
        let pattern = patterns.get(pattern)?;
        let frames = flipbook.map_or(Ok(&[][..]), |flipbook| patterns.frames(flipbook))?;
        let (mut reach, mut features, is_volume) = (pattern.reach(), pattern.features(), pattern.is_volume());
        for &frame in frames {
            let frame = patterns.get(frame)?;
            ensure!(frame.is_volume() == is_volume, "its pattern and its flipbook's must all be flat, or all 3D");
            reach = reach.max(frame.reach());
            features |= frame.features();
        }
        let frames = frames.iter().map(|frame| frame.index).collect();
        Ok(Self { reach, features, is_volume, mean_alpha: pattern.mean_alpha(), frames })
    }
}
