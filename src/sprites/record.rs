//! Packing a sprite as the shader reads it.

use glam::Vec3;
use half::f16;

use super::Sprite;
use super::volume::reach_code;
use crate::abi::sprites::{DIRECTION_BITS, DIRECTION_MAX, SUB_SPRITE_RANGE, SpriteFacing, SpritePattern, SpriteRecord};
use crate::base::color::premultiply;

impl SpriteRecord {
    /// `reach` is that of its patterns. `facing` has the flags, and gets its direction here.
    pub(super) fn new(sprite: &Sprite, reach: f32, facing: SpriteFacing) -> Self {
        let rows = sprite.rows();
        Self {
            rows: [0, 1, 2].map(|row| rows[row].extend(sprite.center[row]).to_array()),
            facing: SpriteFacing { direction: pack_direction(sprite.n), ..facing }.pack(),
            pattern: SpritePattern { index: sprite.pattern.index, reach: reach_code(reach).into() }.pack(),
            tint: premultiply(sprite.tint).to_array().map(|part| f16::from_f32(part).to_bits()),
        }
    }
}

/// A direction as three signed normalized numbers.
pub(crate) fn pack_direction(direction: Vec3) -> u32 {
    let mask = (1 << DIRECTION_BITS) - 1;
    let [x, y, z] = direction.normalize().to_array().map(|part| (part * DIRECTION_MAX).round() as i32 as u32 & mask);
    x | y << DIRECTION_BITS | z << (2 * DIRECTION_BITS)
}

/// Four numbers of a `ProjectorRecord` or a `SubSpriteRecord`.
pub(super) fn projector_numbers(vector: Vec3, last: f32) -> [i16; 4] {
    vector.extend(last).to_array().map(|number| (number / SUB_SPRITE_RANGE * f32::from(i16::MAX)).round() as i16)
}
