//! A sprite as the shader reads it.

use bytemuck::{Pod, Zeroable};
use glam::Vec3;
use half::f16;

use super::Sprite;
use super::volume::reach_code;
use crate::base::color::premultiply;

/// One row of the sprite parameter table. It is `TexspriteRecord` in GLSL.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Pod, Zeroable)]
pub(crate) struct SpriteRecord {
    /// A row of (l h n)⁻¹ and, last, one coordinate of the centre. Subtracting the centre before
    /// projecting keeps small sprites exact far from the origin.
    pub(crate) rows: [[f32; 4]; 3],
    /// The direction of n, as three signed 10-bit fractions, and the flags of its details.
    pub(crate) facing: u32,
    /// The pattern's index in the low 24 bits, and its reach in the high 8.
    pub(crate) pattern: u32,
    /// Premultiplied half floats.
    pub(crate) tint: [u16; 4],
}

impl SpriteRecord {
    pub(super) fn new(sprite: &Sprite, reach: f32, flags: u32) -> Self {
        let rows = sprite.rows();
        Self {
            rows: [0, 1, 2].map(|row| rows[row].extend(sprite.center[row]).to_array()),
            facing: pack_direction(sprite.n) | flags,
            pattern: sprite.pattern.index | u32::from(reach_code(reach)) << 24,
            tint: premultiply(sprite.tint).to_array().map(|part| f16::from_f32(part).to_bits()),
        }
    }
}

/// A direction as three signed 10-bit fractions.
pub(super) fn pack_direction(direction: Vec3) -> u32 {
    let [x, y, z] = direction.normalize().to_array().map(|part| (part * 511.0).round() as i32 as u32 & 0x3ff);
    x | y << 10 | z << 20
}
