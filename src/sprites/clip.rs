//! The box round a bent sprite that is long and thin. Its bounding sphere alone would make every pixel near it project it.

use std::f32::consts::PI;

use glam::{Vec2, Vec3};

use super::{Projector, Sprite};
use crate::abi::sprites::SUB_SPRITE_RANGE;

/// A box is kept only if its area across the sprite is under this fraction of the sphere's.
const MAX_AREA_FRACTION: f32 = 0.6;
/// Covers the rounding of a box to the numbers of its record.
const ROUNDING: f32 = 2.0 * SUB_SPRITE_RANGE / i16::MAX as f32;

/// A box in the sprite's unit frame, in radii of its bounding sphere and from that one's centre.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Clip {
    pub(super) center: Vec3,
    pub(super) half: Vec3,
}

impl Clip {
    /// It holds the whole sphere, with any outline margin.
    pub(super) const NONE: Self = Self { center: Vec3::ZERO, half: Vec3::splat(SUB_SPRITE_RANGE) };

    /// The box between two corners, unless it would save little.
    pub(super) fn between(min: Vec3, max: Vec3) -> Option<Self> {
        let half = ((max - min) / 2.0 + ROUNDING).min(Self::NONE.half);
        (4.0 * half.x * half.y < MAX_AREA_FRACTION * PI).then_some(Self { center: (min + max) / 2.0, half })
    }

    /// For a still sprite with a perspective, cylindrical or spherical projector. Each of those moves a point no
    /// further along x or y than the sprite's depth stretches it.
    pub(super) fn of_curved(sprite: &Sprite, radius: f32, margin: f32) -> Option<Self> {
        let (Projector::Perspective { distance: bend }
        | Projector::Cylindrical { radius: bend }
        | Projector::Spherical { radius: bend }) = sprite.projector
        else {
            return None;
        };
        let to_frame = sprite.unit_frame().transpose();
        let extent = [sprite.l, sprite.h, sprite.n].iter().map(|&side| (to_frame * side).abs()).sum::<Vec3>();
        let extent = extent * (1.0 + margin);
        let across: Vec2 = extent.truncate() * (1.0 + extent.z / bend.abs()) / radius;
        let half = across.extend(1.0 + margin);
        Self::between(-half, half)
    }

    /// The same box as the tree must take it, with room for its rounding.
    pub(super) fn outer_half(self) -> Vec3 {
        self.half + ROUNDING
    }
}
