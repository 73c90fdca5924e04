//! Which sprite a user means by a point of the surface.

use std::f64::consts::TAU;
use std::sync::Arc;

use glam::{Mat3, Vec2, Vec3, vec2};

use super::SpriteLayer;
use crate::sprites::{Patterns, Projector, Sprite, SpriteId};
use crate::surface::{SurfacePoint, allows};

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
    /// The top sprite that shows at a point at some time, or else the top one whose box holds it.
    /// Fades, rigidity and the host's own functions play no part, and a sprite that follows the
    /// surface is taken to keep distances from its centre.
    pub fn sprite_at(&self, patterns: &Patterns, point: SurfacePoint, time: f64) -> Option<SpriteHit> {
        let hits = self.candidates(point.position).filter_map(|id| {
            let entry = self.table.get(id).ok()?;
            let parts = entry.parts().or(self.parts.as_ref()).map(Arc::as_ref);
            let sprite = allows(parts, point.part).then_some(&entry.sprite)?;
            let pattern = patterns.get(sprite.pattern).ok()?;
            let is_volume = pattern.is_volume();
            let flat = matches!(sprite.projector, Projector::Parallel | Projector::Perspective { .. });
            let facing = is_volume || !flat || self.options().two_sided || sprite.n.dot(point.normal) > 0.0;
            let at = place_in(sprite, point.position, time);
            let [low, high] = [0, 2].map(|first| Vec2::from_slice(&sprite.region[first..]));
            let flip = vec2(1.0, -1.0);
            let tiles = (0.5 + 0.5 * at.truncate() * flip) * Vec2::from(sprite.tiling);
            let texel = (low + (high - low) * (tiles - (tiles.ceil() - 1.0).max(Vec2::ZERO))) * 2.0 - 1.0;
            (facing && at.abs().max_element() <= 1.0)
                .then(|| SpriteHit { id, visible: is_volume || pattern.alpha(texel * flip) >= VISIBLE })
        });
        hits.min_by_key(|hit| !hit.visible)
    }
}

/// Within ±1 for a point that the sprite's box holds.
fn place_in(sprite: &Sprite, position: Vec3, time: f64) -> Vec3 {
    let (frame, animation) = (sprite.unit_frame(), &sprite.animation);
    let at = frame.transpose() * (position - sprite.center);
    let straight = match sprite.projector {
        Projector::Perspective { distance } => (at.truncate() * distance / (distance - at.z).max(0.0)).extend(at.z),
        Projector::Cylindrical { radius } | Projector::Spherical { radius } => {
            let from = (at + Vec3::Z * radius) / radius;
            let (around, ring) = (radius * from.x.atan2(from.z), from.x.hypot(from.z));
            match sprite.projector {
                Projector::Cylindrical { .. } => Vec3::new(around, at.y, radius * (ring - 1.0)),
                _ => Vec3::new(around, radius * from.y.atan2(ring), radius * (from.length() - 1.0)),
            }
        }
        Projector::Surface { .. } => (at.truncate().normalize_or(Vec2::X) * at.length()).extend(0.0),
        Projector::Parallel | Projector::Custom { .. } => at,
    };
    let wave = |hertz: f64, phase: f32| (TAU * (hertz * time + f64::from(phase)).fract()).sin() as f32;
    let offset = animation.oscillation.amplitude * wave(animation.oscillation.hertz, animation.oscillation.phase);
    let scale = 1.0 + animation.pulse.amplitude * wave(animation.pulse.hertz, animation.pulse.phase);
    let radians = (animation.spin_degrees_per_second * time % 360.0).to_radians() as f32;
    let moved = frame * straight - sprite.l * offset.x - sprite.h * offset.y;
    let turned = Mat3::from_axis_angle(sprite.n.normalize(), -radians) * moved;
    Vec3::from(sprite.rows().map(|row| row.dot(turned))) / Vec2::splat(scale).extend(1.0)
}
