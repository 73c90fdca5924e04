//! One image of the atlas, with its MIP levels.

use glam::{UVec2, Vec2, Vec4, uvec2};

use crate::abi::patterns::{ImageFlag, MAX_IMAGE_LEVEL};
use crate::base::color::{linear_to_srgb, unorm8};
use crate::base::error::ensure;
use crate::{Error, Result};

pub(super) const MAX_SIDE: u32 = 1 << MAX_IMAGE_LEVEL;

pub(super) fn checked_size(size: UVec2) -> Result<UVec2> {
    let UVec2 { x: width, y: height } = size;
    ensure!(width > 0 && height > 0, "a {width}×{height} pattern has no texels");
    if width.max(height) > MAX_SIDE {
        return Err(Error::Limit(format!("a {width}×{height} pattern is too large: a side may be {MAX_SIDE} at most")));
    }
    Ok(size)
}

#[derive(Clone)]
pub(crate) struct Image {
    pub(crate) extent: UVec2,
    /// Rows from the top. Values are premultiplied, and then stored as sRGB whatever they mean.
    pub(super) levels: Vec<Vec<[u8; 4]>>,
    pub(crate) strength: f32,
    /// The size of one slice, and how many there are. An ordinary image is its own one slice.
    pub(crate) slice: UVec2,
    pub(crate) depth: u16,
    /// How many coarser levels there are. Those of a 3D pattern are in the images that follow this one.
    pub(crate) last_level: u8,
    pub(crate) flags: ImageFlag,
}

impl Image {
    /// Returns an image of the premultiplied texels, and their mean. `finish` turns a mean of texels into the value
    /// that is stored. Each level comes from the unrounded one below it, so errors do not add up.
    pub(super) fn new(
        size: UVec2,
        strength: f32,
        texel: impl Fn(usize) -> Vec4,
        finish: impl Fn(Vec4) -> Vec4,
    ) -> (Self, Vec4) {
        let stored = |mean: Vec4| if mean.w > 0.0 { encode(finish(mean)) } else { [0; 4] };
        let mut levels = vec![(0..size.element_product() as usize).map(&texel).map(stored).collect::<Vec<_>>()];
        let last_level = size.max_element().next_power_of_two().ilog2();
        let mut exact: Vec<Vec4> = Vec::new();
        for level in 0..last_level {
            exact = if level == 0 { halve(size, level, &texel) } else { halve(size, level, |index| exact[index]) };
            levels.push(exact.iter().copied().map(stored).collect());
        }
        let mean = exact.first().copied().unwrap_or_else(|| texel(0));
        (
            Self {
                extent: size,
                levels,
                strength,
                slice: size,
                depth: 1,
                last_level: last_level as u8,
                flags: ImageFlag::empty(),
            },
            mean,
        )
    }

    /// Each level's size and texels. A texel of level k stands for 2ᵏ×2ᵏ of level 0, counted from
    /// the top left, so the last row and column may overhang the image.
    pub(crate) fn levels(&self) -> impl Iterator<Item = (UVec2, &[[u8; 4]])> {
        (0..).zip(&self.levels).map(|(level, texels)| (level_size(self.extent, level), texels.as_slice()))
    }

    /// The radius of the circle outside which it is clear, where its edges are at ±1.
    pub(super) fn reach(&self) -> f32 {
        // Bilinear filtering spreads a texel as far as its neighbours' centres.
        let spread = 2.0 / self.extent.as_vec2();
        let visible = coordinates(self.extent).zip(&self.levels[0]).filter(|(_, texel)| texel[3] > 0);
        visible
            .map(|(at, _)| (texel_center(self.extent, at).abs() + spread).length_squared())
            .fold(0.0, f32::max)
            .sqrt()
    }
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

/// Box-filters `level` into the next. A texel at the edge may overhang the image, so each is weighted by its area within it.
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
pub(super) fn encode(premultiplied: Vec4) -> [u8; 4] {
    let alpha = unorm8(premultiplied.w);
    if alpha == 0 {
        return [0; 4];
    }
    let color = premultiplied.truncate() * (f32::from(alpha) / 255.0 / premultiplied.w);
    let [r, g, b] = color.to_array().map(linear_to_srgb);
    [r, g, b, alpha]
}
