//! Which sprite a user means by a point of the surface.

use super::SpriteLayer;
use crate::sprites::{Patterns, Projector, SpriteId};
use crate::surface::SurfacePoint;

/// A sprite shows where its pattern has this much alpha.
const VISIBLE: f32 = 0.2;

/// The sprite at a point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SpriteHit {
    /// Its handle.
    pub id: SpriteId,
    /// Whether its pattern shows there. If not, only its box holds the point.
    pub visible: bool,
}

impl SpriteLayer {
    /// The top sprite that shows at a point at some time, or else the top one whose box holds it. It suits an editor: fades,
    /// rigidity and the host's own functions play no part. [`Self::sample`] says what is seen.
    pub fn sprite_at(&self, patterns: &Patterns, point: SurfacePoint, time: f64) -> Option<SpriteHit> {
        let hits = self.entries_at(point).filter_map(|entry| {
            let (sprite, pattern) = (&entry.sprite(), patterns.get(entry.look.model.pattern).ok()?);
            let is_volume = pattern.is_volume();
            let flat = matches!(sprite.projector, Projector::Parallel | Projector::Perspective { .. });
            let facing = is_volume || !flat || self.options().two_sided || sprite.n.dot(point.normal) > 0.0;
            let located = entry.locate(point.position, self.facing_normal(point), time).filter(|_| facing)?;
            let visible = is_volume || pattern.color(sprite.in_pattern(located.at)).w >= VISIBLE;
            Some(SpriteHit { id: entry.id, visible })
        });
        hits.min_by_key(|hit| !hit.visible)
    }
}
