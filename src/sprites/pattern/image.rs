//! One image of the RGBA atlas, with its MIP levels.

use glam::{UVec2, Vec2, Vec4, uvec2};
use rayon::prelude::*;

use super::encoding::Encoding;
use super::rectangle::Rectangle;
use crate::abi::patterns::MAX_IMAGE_LEVEL;
use crate::base::error::ensure;
use crate::{Error, Result};

/// A level with fewer texels than this takes under a millisecond, which is not worth waiting for other threads.
const MIN_PARALLEL_TEXELS: usize = 1 << 16;
/// An image whose texels were dropped keeps the levels that have no side above this, for picking.
pub(super) const PREVIEW_SIDE: u32 = 128;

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
    /// Rows from the top. A level that was dropped is empty.
    pub(super) levels: Vec<Vec<[u8; 4]>>,
}

impl Image {
    /// `sum` gives each texel's weighted sum by its index, and `store` the texel for a mean of such sums. Each level comes
    /// from the unrounded one below it, so errors do not add up.
    pub(super) fn new(
        extent: UVec2,
        sum: impl Fn(usize) -> Vec4 + Sync,
        store: impl Fn(Vec4) -> [u8; 4] + Sync,
    ) -> Self {
        let (finest, mut means) = store_and_halve(extent, 0, sum, &store);
        let mut levels = vec![finest];
        for level in 1..=last_level(extent) {
            let (texels, coarser) = store_and_halve(extent, level, |index| means[index], &store);
            levels.push(texels);
            means = coarser;
        }
        Self { extent, levels }
    }

    /// An image of given texels, all of the same weight.
    pub(super) fn of_texels(extent: UVec2, texels: &[[u8; 4]], encoding: Encoding) -> Self {
        Self::new(extent, |index| encoding.sum(texels[index]), |sum| encoding.store(sum))
    }

    /// One opaque white texel.
    pub(super) fn white() -> Self {
        Self { extent: UVec2::ONE, levels: vec![vec![[u8::MAX; 4]]] }
    }

    /// Each level's size and texels. A texel of level k stands for 2ᵏ×2ᵏ of level 0, counted from
    /// the top left, so the last row and column may overhang the image.
    pub(crate) fn levels(&self) -> impl ExactSizeIterator<Item = (UVec2, &[[u8; 4]])> {
        let sized = self.levels.iter().enumerate();
        sized.map(|(level, texels)| (level_size(self.extent, level as u32), texels.as_slice()))
    }

    /// The finest level that is there and has no side above `side`, or else the last.
    pub(super) fn level_within(&self, side: u32) -> (UVec2, &[[u8; 4]]) {
        let last = self.levels.len() - 1;
        let suits = |(size, texels): (UVec2, &[[u8; 4]])| size.max_element() <= side && !texels.is_empty();
        let level = self.levels().position(suits).unwrap_or(last);
        (level_size(self.extent, level as u32), &self.levels[level])
    }

    /// The mean of its alpha, from the last level.
    pub(super) fn mean_alpha(&self) -> f32 {
        f32::from(self.level_within(1).1[0][3]) / 255.0
    }

    /// Frees the levels that have a side above `side`.
    pub(super) fn drop_levels_above(&mut self, side: u32) {
        for (level, texels) in (0..).zip(&mut self.levels) {
            if level_size(self.extent, level).max_element() > side {
                *texels = Vec::new();
            }
        }
    }

    /// Overwrites a rectangle, and makes the coarser levels again where they cover it. `sum` is as for [`Self::new`],
    /// with indices within the rectangle.
    pub(super) fn write(&mut self, area: Rectangle, sum: impl Fn(usize) -> Vec4, encoding: Encoding) {
        for (index, at) in coordinates(area.size()).enumerate() {
            self.levels[0][index_of(area.min + at, self.extent)] = encoding.store(sum(index));
        }
        for level in 1..self.levels.len() as u32 {
            let [finer_size, size] = [level - 1, level].map(|level| level_size(self.extent, level));
            let (finer, coarser) = self.levels.split_at_mut(level as usize);
            let (finer, area) = (&finer[level as usize - 1], area.at_level(level));
            for at in coordinates(area.size()).map(|at| area.min + at) {
                let child = |child: UVec2| encoding.restore(finer[index_of(child, finer_size)]);
                coarser[0][index_of(at, size)] = encoding.store(mean_of_children(self.extent, level - 1, at, child));
            }
        }
    }

    /// The radius of the circle outside which a rectangle of it is clear, where the image's edges are at ±1.
    pub(super) fn reach(&self, area: Rectangle) -> f32 {
        // Bilinear filtering spreads a texel as far as its neighbours' centres.
        let spread = 2.0 / self.extent.as_vec2();
        let outermost = (area.min.y..area.max.y).flat_map(|y| {
            let is_visible = move |at: &UVec2| self.levels[0][index_of(*at, self.extent)][3] > 0;
            let mut row = (area.min.x..area.max.x).map(move |x| uvec2(x, y));
            [row.find(is_visible), row.rfind(is_visible)]
        });
        let squares = outermost.flatten().map(|at| (texel_center(self.extent, at).abs() + spread).length_squared());
        squares.fold(0.0, f32::max).sqrt()
    }
}

pub(super) fn coordinates(size: UVec2) -> impl Iterator<Item = UVec2> {
    (0..size.y).flat_map(move |y| (0..size.x).map(move |x| uvec2(x, y)))
}

pub(super) fn texel_center(size: UVec2, at: UVec2) -> Vec2 {
    ((at.as_vec2() + 0.5) / size.as_vec2() * 2.0 - 1.0) * Vec2::new(1.0, -1.0)
}

pub(super) fn index_of(at: UVec2, size: UVec2) -> usize {
    (at.y * size.x + at.x) as usize
}

pub(crate) fn level_size(size: UVec2, level: u32) -> UVec2 {
    ((size - 1) >> level) + 1
}

/// The level that has one texel.
pub(crate) fn last_level(size: UVec2) -> u32 {
    size.max_element().next_power_of_two().ilog2()
}

/// The texels of one level of an image of this size, and the sums of the next.
fn store_and_halve(
    size: UVec2,
    level: u32,
    sum: impl Fn(usize) -> Vec4 + Sync,
    store: &(impl Fn(Vec4) -> [u8; 4] + Sync),
) -> (Vec<[u8; 4]>, Vec<Vec4>) {
    let [own, next] = [level, level + 1].map(|level| level_size(size, level));
    let mut texels = vec![[0; 4]; own.element_product() as usize];
    let mut means = vec![Vec4::ZERO; next.element_product() as usize];
    let do_row = |(y, (two_rows, means)): (usize, (&mut [[u8; 4]], &mut [Vec4]))| {
        let first = 2 * y * own.x as usize;
        for (x, mean) in (0..).zip(means) {
            *mean = mean_of_children(size, level, uvec2(x, y as u32), |child| {
                let index = index_of(child, own);
                let sum = sum(index);
                two_rows[index - first] = store(sum);
                sum
            });
        }
    };
    let (two_rows, row) = (2 * own.x as usize, next.x as usize);
    if texels.len() < MIN_PARALLEL_TEXELS {
        texels.chunks_mut(two_rows).zip(means.chunks_mut(row)).enumerate().for_each(do_row);
    } else {
        texels.par_chunks_mut(two_rows).zip(means.par_chunks_mut(row)).enumerate().for_each(do_row);
    }
    (texels, means)
}

/// The box filter for the texel `at` of the level after `level`. A texel at the edge may overhang the image, so each child
/// is weighted by its area within it.
#[inline]
fn mean_of_children(size: UVec2, level: u32, at: UVec2, mut sum_at: impl FnMut(UVec2) -> Vec4) -> Vec4 {
    let (mut sum, mut total) = (Vec4::ZERO, 0.0);
    for y in (2 * at.y..2 * at.y + 2).take_while(|y| y << level < size.y) {
        for x in (2 * at.x..2 * at.x + 2).take_while(|x| x << level < size.x) {
            let weight = ((size.x - (x << level)).min(1 << level) * (size.y - (y << level)).min(1 << level)) as f32;
            sum += sum_at(uvec2(x, y)) * weight;
            total += weight;
        }
    }
    sum / total
}
