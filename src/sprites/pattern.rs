//! An image with its premultiplied MIP chain.

use glam::{UVec2, Vec2, Vec3, Vec4, uvec2};

use crate::base::color::{linear_to_srgb, premultiply, srgb_to_linear, unorm8};
use crate::base::error::ensure;
use crate::{Error, Result};

/// An image that sprites show. Any size will do: texels are kept as given, never resampled.
#[derive(Clone)]
pub struct Pattern {
    size: UVec2,
    /// Rows from the top. Colour is premultiplied in linear light, then stored as sRGB.
    levels: Vec<Vec<[u8; 4]>>,
    mean_alpha: f32,
    reach: f32,
    /// The slopes of its bumps, each coded from 0 to 1 in red and green, and the slope of code 1.
    bumps: Option<(Box<Self>, f32)>,
}

impl Pattern {
    /// The longest side that a pattern may have. A device may allow less.
    pub const MAX_SIDE: u32 = 8192;

    /// A pattern from sRGB bytes with straight alpha, four for each texel, rows from the top.
    pub fn from_rgba8(width: u32, height: u32, rgba: &[u8]) -> Result<Self> {
        let size = checked_size(width, height)?;
        let expected = 4 * width as usize * height as usize;
        ensure!(rgba.len() == expected, "a {width}×{height} pattern takes {expected} bytes, not {}", rgba.len());
        let texels: &[[u8; 4]] = bytemuck::cast_slice(rgba);
        let linear = |index: usize| {
            let [r, g, b, a] = texels[index];
            premultiply(Vec3::from([r, g, b].map(srgb_to_linear)).extend(f32::from(a) / 255.0))
        };

        let stored = |index: usize| if texels[index][3] == 255 { texels[index] } else { encode(linear(index)) };
        let mut levels = vec![(0..texels.len()).map(stored).collect::<Vec<_>>()];
        // Each level comes from the unrounded one below it, so errors do not add up.
        let mut exact: Vec<Vec4> = Vec::new();
        for level in 0..size.max_element().next_power_of_two().ilog2() {
            exact = if level == 0 { halve(size, level, linear) } else { halve(size, level, |index| exact[index]) };
            levels.push(exact.iter().copied().map(encode).collect());
        }
        let mean_alpha = exact.first().map_or(linear(0).w, |mean| mean.w);
        Ok(Self { size, levels, mean_alpha, reach: reach(size, texels), bumps: None })
    }

    /// A pattern from a function that gives linear colour with straight alpha. It is called at
    /// each texel's centre, with x from −1 (left) to 1 (right) and y from −1 (bottom) to 1 (top).
    pub fn from_fn(width: u32, height: u32, color: impl Fn(Vec2) -> Vec4) -> Result<Self> {
        let size = checked_size(width, height)?;
        let texel = |at: UVec2| {
            let [r, g, b, a] = color(texel_center(size, at)).to_array();
            [linear_to_srgb(r), linear_to_srgb(g), linear_to_srgb(b), unorm8(a)]
        };
        Self::from_rgba8(width, height, &coordinates(size).flat_map(texel).collect::<Vec<u8>>())
    }

    /// Gives the pattern bumps, which tilt the normal under the blend `over`. `heights` has one for
    /// each texel, rows from the top, as a share of the sprite's shorter half extent.
    pub fn with_heights(mut self, heights: &[f32]) -> Result<Self> {
        let (size, last) = (self.size, self.size - 1);
        ensure!(
            heights.len() == self.levels[0].len(),
            "there are {} heights for {}×{} texels",
            heights.len(),
            size.x,
            size.y
        );
        ensure!(heights.iter().all(|height| height.abs() <= 4.0), "a height must be a number within ±4");
        let height = |at: UVec2| heights[(at.y * size.x + at.x) as usize];
        let slope = |at: UVec2| {
            let along = |step: UVec2| {
                let (before, after) = (at.saturating_sub(step), (at + step).min(last));
                (height(after) - height(before)) / (after - before).max_element().max(1) as f32
            };
            // Past 76°, bumps look no steeper, and the code would be too coarse for gentle ones.
            (Vec2::new(along(UVec2::X), -along(UVec2::Y)) * size.as_vec2() / 2.0).clamp_length_max(4.0)
        };
        let steepest = coordinates(size).map(|at| slope(at).abs().max_element()).fold(1e-3, f32::max);
        let code = |(at, texel): (UVec2, &[u8; 4])| {
            let [x, y] = (slope(at) / steepest * 0.5 + 0.5).to_array().map(linear_to_srgb);
            [x, y, 0, texel[3]]
        };
        let coded: Vec<u8> = coordinates(size).zip(&self.levels[0]).flat_map(code).collect();
        self.bumps = Some((Box::new(Self::from_rgba8(size.x, size.y, &coded)?), steepest));
        Ok(self)
    }

    /// The image of the bumps' slopes, and the slope of its code 1.
    pub(crate) fn bumps(&self) -> Option<(&Self, f32)> {
        self.bumps.as_ref().map(|(slopes, steepest)| (&**slopes, *steepest))
    }

    /// Width and height in texels.
    pub fn size(&self) -> UVec2 {
        self.size
    }

    /// Each level's size and texels, down to 1×1. A texel of level k stands for 2ᵏ×2ᵏ of level 0,
    /// counted from the top left, so the last row and column may overhang the image.
    pub(crate) fn levels(&self) -> impl Iterator<Item = (UVec2, &[[u8; 4]])> {
        (0..).zip(&self.levels).map(|(level, texels)| (level_size(self.size, level), texels.as_slice()))
    }

    pub(super) fn mean_alpha(&self) -> f32 {
        self.mean_alpha
    }

    /// The radius of the circle outside which the pattern is clear, where its edges are at ±1.
    pub(super) fn reach(&self) -> f32 {
        self.reach
    }
}

impl std::fmt::Debug for Pattern {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_struct("Pattern").field("size", &self.size).finish_non_exhaustive()
    }
}

fn checked_size(width: u32, height: u32) -> Result<UVec2> {
    ensure!(width > 0 && height > 0, "a {width}×{height} pattern has no texels");
    if width.max(height) > Pattern::MAX_SIDE {
        let limit = Pattern::MAX_SIDE;
        return Err(Error::Limit(format!("a {width}×{height} pattern is too large: a side may be {limit} at most")));
    }
    Ok(uvec2(width, height))
}

pub(super) fn coordinates(size: UVec2) -> impl Iterator<Item = UVec2> {
    (0..size.y).flat_map(move |y| (0..size.x).map(move |x| uvec2(x, y)))
}

pub(super) fn texel_center(size: UVec2, at: UVec2) -> Vec2 {
    ((at.as_vec2() + 0.5) / size.as_vec2() * 2.0 - 1.0) * Vec2::new(1.0, -1.0)
}

fn level_size(size: UVec2, level: u32) -> UVec2 {
    ((size - 1) >> level) + 1
}

/// Box-filters `level` into the next. Texels weigh by how much of the image they stand for.
fn halve(size: UVec2, level: u32, texel: impl Fn(usize) -> Vec4) -> Vec<Vec4> {
    let below = level_size(size, level);
    let mean = |at: UVec2| {
        let (mut sum, mut total) = (Vec4::ZERO, 0.0);
        for step in [UVec2::ZERO, UVec2::X, UVec2::Y, UVec2::ONE] {
            let child = at * 2 + step;
            if child.cmplt(below).all() {
                let weight = (size - (child << level)).min(UVec2::splat(1 << level)).element_product() as f32;
                sum += texel((child.y * below.x + child.x) as usize) * weight;
                total += weight;
            }
        }
        sum / total
    };
    coordinates(level_size(size, level + 1)).map(mean).collect()
}

/// Colour is premultiplied by the rounded alpha, so that white stays white.
fn encode(premultiplied: Vec4) -> [u8; 4] {
    let alpha = unorm8(premultiplied.w);
    if alpha == 0 {
        return [0; 4];
    }
    let color = premultiplied.truncate() * (f32::from(alpha) / 255.0 / premultiplied.w);
    let [r, g, b] = color.to_array().map(linear_to_srgb);
    [r, g, b, alpha]
}

fn reach(size: UVec2, texels: &[[u8; 4]]) -> f32 {
    // Bilinear filtering spreads a texel as far as its neighbours' centres.
    let spread = 2.0 / size.as_vec2();
    let visible = coordinates(size).zip(texels).filter(|(_, texel)| texel[3] > 0);
    visible.map(|(at, _)| (texel_center(size, at).abs() + spread).length_squared()).fold(0.0, f32::max).sqrt()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_last_level_is_the_mean_in_linear_light_at_any_size() {
        // One white column in five.
        let pattern = Pattern::from_fn(5, 3, |at| if at.x > 0.7 { Vec4::ONE } else { Vec4::W }).unwrap();
        let sizes: Vec<_> = pattern.levels().map(|(size, _)| size.to_array()).collect();
        assert_eq!(sizes, [[5, 3], [3, 2], [2, 1], [1, 1]]);
        assert_eq!(pattern.levels[3], [[124, 124, 124, 255]]);
    }

    #[test]
    fn clear_texels_add_no_colour() {
        let pattern = Pattern::from_rgba8(2, 1, &[255, 0, 0, 255, 0, 255, 0, 0]).unwrap();
        assert_eq!(pattern.levels, [vec![[255, 0, 0, 255], [0; 4]], vec![[188, 0, 0, 128]]]);
    }

    #[test]
    fn wrong_sizes_are_refused() {
        assert!(matches!(Pattern::from_rgba8(0, 1, &[]), Err(Error::Invalid(_))));
        assert!(matches!(Pattern::from_rgba8(2, 2, &[0; 15]), Err(Error::Invalid(_))));
        assert!(matches!(Pattern::from_fn(1, 8193, |_| Vec4::ONE), Err(Error::Limit(_))));
    }
}
