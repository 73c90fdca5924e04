//! Colours in an octree: their encoding, and the lookup as glsl/include/texsprite/octree.glsl does it.

use glam::{DVec3, Vec3, Vec4};

use super::Shell;
use super::brick::octant;
use crate::base::color::straighten;

/// From premultiplied colour to a byte for the square root of each straight component, and one for
/// alpha. That is within one sRGB code, and costs a shader a product instead of a power.
pub(super) fn encode(color: Vec4) -> u32 {
    let straight = straighten(color).clamp(Vec4::ZERO, Vec4::ONE);
    let bytes = (straight.truncate().map(f32::sqrt).extend(straight.w) * 255.0 + 0.5).as_u8vec4();
    if bytes.w == 0 { 0 } else { u32::from_le_bytes(bytes.into()) }
}

pub(super) fn decode(word: u32) -> Vec4 {
    let roots = Vec4::from(word.to_le_bytes().map(f32::from)) / 255.0;
    (roots * roots * roots.w).with_w(roots.w)
}

impl Shell {
    /// The weighted sum of the samples round a point in the cells of a level, and the weight of those that are there.
    pub(super) fn corners(&self, tree: u32, level: u32, point: DVec3, normal: Vec3) -> (Vec4, f32) {
        let at = (point - 0.5).max(DVec3::ZERO).min(DVec3::splat(f64::from((1u32 << level) - 1)));
        let (mut color, mut found) = (Vec4::ZERO, 0.0);
        for step in (0..8).map(octant) {
            if let Some(value) = self.value(tree, level, at.as_uvec3() + step, normal) {
                let weight = (1.0 - (at.fract() - step.as_dvec3()).abs()).element_product() as f32;
                (color, found) = (color + decode(value) * weight, found + weight);
            }
        }
        (color, found)
    }

    /// The premultiplied colour at a point in the cells of `level`, from the painted levels down to
    /// that one. Where a finer one has no sample, its weight goes to the next.
    pub(super) fn color(&self, tree: u32, level: u32, point: DVec3, normal: Vec3) -> Option<Vec4> {
        let (mut sum, mut left) = (Vec4::ZERO, 1.0);
        for read in (self.base..=level).rev() {
            let (color, found) = self.corners(tree, read, point / f64::from(1u32 << (level - read)), normal);
            let scale = if read == self.base && found > 0.0 { left / found } else { left };
            (sum, left) = (sum + color * scale, left - found * scale);
            if left < 1e-4 {
                break;
            }
        }
        (left < 1.0).then(|| sum / (1.0 - left))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::color::{linear_to_srgb, srgb_to_linear};

    #[test]
    fn a_colour_keeps_its_srgb_code_within_one_and_its_word_for_good() {
        for code in 0..=255 {
            let word = encode(Vec3::splat(srgb_to_linear(code)).extend(1.0));
            assert!(linear_to_srgb(decode(word).x).abs_diff(code) <= 1);
            let faint = u32::from_le_bytes([code, 255 - code, 7, code.max(1)]);
            assert_eq!(encode(decode(faint)), faint);
        }
    }
}
