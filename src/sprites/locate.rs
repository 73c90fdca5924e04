//! Where a point of the surface lies in a sprite: the lookup's projection, on the CPU.

use std::f64::consts::TAU;

use glam::{Mat3, Vec2, Vec3, vec2};

use super::entry::Entry;
use super::{Projector, Sprite};

/// A point within a sprite's box.
#[derive(Clone, Copy)]
pub(super) struct Located {
    /// From −1 to 1 along l, h and n.
    pub(super) at: Vec3,
    /// Between the surface's normal and the projector's direction.
    pub(super) cosine: f32,
    /// Under 1 where a sprite that follows the surface fades off it.
    pub(super) visibility: f32,
}

impl Entry {
    /// None outside the sprite. Rigidity and the host's own functions play no part.
    pub(super) fn locate(&self, position: Vec3, normal: Vec3, time: f64) -> Option<Located> {
        self.locate_within(position, normal, time, Vec3::ONE)
    }

    /// The same for a box that reaches to `limit` along each of the sprite's axes.
    pub(super) fn locate_within(&self, position: Vec3, normal: Vec3, time: f64, limit: Vec3) -> Option<Located> {
        let sprite = &self.sprite();
        let (straight, cosine, visibility) = match &self.look.wrap {
            Some(wrap) => {
                let (straight, cosine, visibility) = wrap.straighten(position, normal);
                (straight - sprite.center, cosine, visibility)
            }
            None => {
                let (straight, outward) = sprite.straighten(position - sprite.center);
                (straight, outward.normalize_or_zero().dot(normal), 1.0)
            }
        };
        let mut at = sprite.in_box(straight, time);
        if let Some(segment) = &self.look.segment {
            at = segment.in_pattern(at)?;
        }
        (visibility > 0.0 && at.abs().cmple(limit).all()).then_some(Located { at, cosine, visibility })
    }
}

impl Sprite {
    /// An offset from the centre once the projector's bend is undone, and the direction that a surface there must face.
    fn straighten(&self, offset: Vec3) -> (Vec3, Vec3) {
        let frame = self.unit_frame();
        let at = frame.transpose() * offset;
        let (straight, outward) = match self.projector {
            Projector::Perspective { distance } => {
                ((at.truncate() * distance / (distance - at.z).max(0.0)).extend(at.z), Vec3::Z * distance - at)
            }
            Projector::Cylindrical { radius } => {
                let arm = (at.with_y(0.0) + Vec3::Z * radius) / radius;
                (Vec3::new(radius * arm.x.atan2(arm.z), at.y, radius * (arm.length() - 1.0)), arm)
            }
            Projector::Spherical { radius } => {
                let arm = (at + Vec3::Z * radius) / radius;
                (radius * Vec3::new(arm.x.atan2(arm.z), arm.y.atan2(arm.x.hypot(arm.z)), arm.length() - 1.0), arm)
            }
            Projector::Parallel | Projector::Surface { .. } | Projector::Custom { .. } => return (offset, self.n),
        };
        (frame * straight, frame * outward)
    }

    /// From such an offset into the box, as the sprite is animated at a time.
    fn in_box(&self, offset: Vec3, time: f64) -> Vec3 {
        let animation = &self.animation;
        let wave = |hertz: f64, phase: f32| (TAU * (hertz * time + f64::from(phase)).fract()).sin() as f32;
        let shift = animation.oscillation.amplitude * wave(animation.oscillation.hertz, animation.oscillation.phase);
        let scale = 1.0 + animation.pulse.amplitude * wave(animation.pulse.hertz, animation.pulse.phase);
        let radians = (animation.spin_degrees_per_second * time % 360.0).to_radians() as f32;
        let turned =
            Mat3::from_axis_angle(self.n.normalize(), -radians) * (offset - self.l * shift.x - self.h * shift.y);
        Vec3::from(self.rows().map(|row| row.dot(turned))) / Vec2::splat(scale).extend(1.0)
    }

    /// From a point of the box to one of the pattern, through the tiling and the region. Both span −1 to 1.
    pub(super) fn in_pattern(&self, at: Vec3) -> Vec3 {
        let [low, high] = [0, 2].map(|first| Vec2::from_slice(&self.region[first..]));
        let flip = vec2(1.0, -1.0);
        let tiles = (0.5 + 0.5 * at.truncate() * flip) * Vec2::from(self.tiling);
        let in_tile = tiles - (tiles.ceil() - 1.0).max(Vec2::ZERO);
        (((low + (high - low) * in_tile) * 2.0 - 1.0) * flip).extend(at.z)
    }
}
