//! Block-compressed pictures, with their own MIP levels.

use std::sync::Arc;

use glam::{UVec2, uvec2};
use rayon::prelude::*;

use super::encoding::Encoding;
use super::image::{Image, checked_size, coordinates, index_of, level_size};
use crate::abi::patterns::{AlphaMode, AtlasFormat};
use crate::base::color::{encode_straight, straighten};
use crate::base::error::ensure;
use crate::{Picture, Result};

/// A block is this many texels wide and high.
pub(crate) const BLOCK_SIDE: u32 = 4;
/// Fewer are not worth another thread.
const MIN_PARALLEL_BLOCKS: usize = 4096;

/// How blocks of 4×4 texels are compressed. All are unsigned.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum BlockFormat {
    /// DXT1: colour and one bit of alpha, in 8 bytes.
    Bc1,
    /// DXT5: colour and alpha, in 16 bytes.
    Bc3,
    /// One linear channel, in 8 bytes. As a colour it is grey.
    Bc4,
    /// Two linear channels, as for normals, in 16 bytes.
    Bc5,
    /// Colour and alpha at a higher quality, in 16 bytes.
    Bc7,
}

impl BlockFormat {
    /// The bytes that one MIP level of this size takes.
    pub fn level_bytes(self, size: UVec2) -> usize {
        let blocks = size.map(|side| side.div_ceil(BLOCK_SIDE));
        let block_bytes = if matches!(self, Self::Bc1 | Self::Bc4) { 8 } else { 16 };
        (blocks.x as usize).saturating_mul(blocks.y as usize).saturating_mul(block_bytes)
    }

    fn decode_block(self, block: &[u8]) -> [[u8; 4]; 16] {
        let mut texels = [[0; 4]; 16];
        let row = BLOCK_SIDE as usize;
        match self {
            Self::Bc1 => bcdec_rs::bc1(block, texels.as_flattened_mut(), 4 * row),
            Self::Bc3 => bcdec_rs::bc3(block, texels.as_flattened_mut(), 4 * row),
            Self::Bc7 => bcdec_rs::bc7(block, texels.as_flattened_mut(), 4 * row),
            Self::Bc4 => {
                let mut values = [0; 16];
                bcdec_rs::bc4(block, &mut values, row, false);
                texels = values.map(|value| [value, value, value, u8::MAX]);
            }
            Self::Bc5 => {
                let mut pairs = [[0; 2]; 16];
                bcdec_rs::bc5(block, pairs.as_flattened_mut(), 2 * row, false);
                texels = pairs.map(|[red, green]| [red, green, 0, u8::MAX]);
            }
        }
        texels
    }
}

/// A picture that stays compressed on the device. Clones share the blocks.
#[derive(Clone, PartialEq, Eq)]
pub struct CompressedPicture {
    format: BlockFormat,
    size: UVec2,
    level_count: u32,
    /// Empty once they were dropped.
    blocks: Arc<Vec<u8>>,
    alpha: AlphaMode,
    is_linear: bool,
}

impl CompressedPicture {
    /// `blocks` has `level_count` MIP levels one after another, from the largest on, each with its rows from the top. As in
    /// Vulkan, a level is half as large as the one before, rounded down. A pattern makes the levels that are missing, and
    /// keeps those uncompressed.
    pub fn new(format: BlockFormat, size: UVec2, level_count: u32, blocks: Vec<u8>) -> Result<Self> {
        check_level_count(checked_size(size)?, level_count)?;
        let picture =
            Self { format, size, level_count, blocks: blocks.into(), alpha: AlphaMode::Straight, is_linear: false };
        let (expected, given) = (picture.level_start(level_count), picture.blocks.len());
        ensure!(
            given == expected,
            "a {}×{} {format:?} picture with {level_count} MIP levels takes {expected} bytes, not {given}",
            size.x,
            size.y
        );
        Ok(picture)
    }

    /// Says what its alpha means, where it is a pattern's colour or mask. Default: straight.
    #[must_use]
    pub fn with_alpha(self, alpha: AlphaMode) -> Self {
        Self { alpha, ..self }
    }

    /// Says that it is linear even as colour or emission. Those are otherwise sRGB, and the other maps are always linear.
    #[must_use]
    pub fn with_linear_color(self, is_linear: bool) -> Self {
        Self { is_linear, ..self }
    }

    /// How it is compressed.
    pub fn format(&self) -> BlockFormat {
        self.format
    }

    /// Width and height of its first level.
    pub fn size(&self) -> UVec2 {
        self.size
    }

    /// How many MIP levels it has.
    pub fn level_count(&self) -> u32 {
        self.level_count
    }

    /// All its levels, as [`Self::new`] takes them.
    pub fn blocks(&self) -> &[u8] {
        &self.blocks
    }

    /// Its first level, with the numbers that it stores.
    pub fn decode(&self) -> Picture {
        Picture::from_pixels(self.size, self.decode_level(0))
    }

    /// Its first level as a colour: sRGB with straight alpha, whatever it stores.
    pub(crate) fn decode_color(&self) -> Picture {
        let (encoding, mut texels) = (self.color_encoding(), self.decode_level(0));
        if self.is_linear() || !matches!(self.alpha, AlphaMode::Straight | AlphaMode::Padded) {
            texels.iter_mut().for_each(|texel| *texel = encode_straight(straighten(encoding.sum(*texel))));
        }
        Picture::from_pixels(self.size, texels)
    }

    pub(crate) fn level_size(&self, level: u32) -> UVec2 {
        (self.size >> level).max(UVec2::ONE)
    }

    pub(crate) fn level(&self, level: u32) -> &[u8] {
        &self.blocks[self.level_start(level)..self.level_start(level + 1)]
    }

    fn level_start(&self, level: u32) -> usize {
        (0..level).map(|finer| self.format.level_bytes(self.level_size(finer))).sum()
    }

    pub(super) fn decode_level(&self, level: u32) -> Vec<[u8; 4]> {
        let size = self.level_size(level);
        let mut texels = vec![[0; 4]; size.element_product() as usize];
        let blocks = self.level(level).chunks(self.format.level_bytes(UVec2::ONE));
        for (place, block) in coordinates(size.map(|side| side.div_ceil(BLOCK_SIDE))).zip(blocks) {
            let (corner, decoded) = (place * BLOCK_SIDE, self.format.decode_block(block));
            let width = (size.x - corner.x).min(BLOCK_SIDE) as usize;
            for (y, row) in (corner.y..size.y).zip(decoded.chunks(BLOCK_SIDE as usize)) {
                texels[index_of(uvec2(corner.x, y), size)..][..width].copy_from_slice(&row[..width]);
            }
        }
        texels
    }

    /// That of its first level, as a colour.
    pub(super) fn least_alpha(&self) -> f32 {
        if matches!(self.color_encoding(), Encoding::Light { alpha: AlphaMode::Opaque, .. }) {
            return 1.0;
        }
        let channel = if self.alpha == AlphaMode::Red { 0 } else { 3 };
        let least = |block: &[u8]| self.format.decode_block(block).map(|texel| texel[channel]).into_iter().min();
        let blocks = self.level(0).par_chunks(self.format.level_bytes(UVec2::ONE));
        f32::from(blocks.with_min_len(MIN_PARALLEL_BLOCKS).filter_map(least).min().unwrap_or(0)) / 255.0
    }

    /// For a device that lacks its format. Its own levels are kept for as long as they halve exactly, since the RGBA atlas
    /// rounds sizes up.
    pub(crate) fn to_image(&self, encoding: Encoding) -> Image {
        let halves_exactly = |&level: &u32| self.level_size(level) == level_size(self.size, level);
        let last = (0..self.level_count).take_while(halves_exactly).last().unwrap_or(0);
        let stored = |level: u32| self.decode_level(level).into_iter().map(|texel| encoding.store(encoding.sum(texel)));
        let mut levels: Vec<Vec<[u8; 4]>> = (0..last).map(|level| stored(level).collect()).collect();
        levels.extend(self.image_from(last, encoding).levels);
        Image { extent: self.size, levels }
    }

    /// One level, decoded, with all coarser ones made from it.
    pub(super) fn image_from(&self, level: u32, encoding: Encoding) -> Image {
        Image::of_texels(self.level_size(level), &self.decode_level(level), encoding)
    }

    fn is_linear(&self) -> bool {
        self.is_linear || matches!(self.format, BlockFormat::Bc4 | BlockFormat::Bc5) || self.alpha == AlphaMode::Red
    }

    pub(super) fn color_encoding(&self) -> Encoding {
        let alpha = match (self.format, self.alpha) {
            (_, AlphaMode::Red | AlphaMode::Opaque) => self.alpha,
            (BlockFormat::Bc4 | BlockFormat::Bc5, _) => AlphaMode::Opaque,
            // Its clear texels are black, and the others opaque.
            (BlockFormat::Bc1, _) => AlphaMode::Premultiplied,
            (BlockFormat::Bc3 | BlockFormat::Bc7, alpha) => alpha,
        };
        Encoding::Light { alpha, is_linear: self.is_linear() }
    }

    pub(super) fn emission_encoding(&self) -> Encoding {
        Encoding::Light { alpha: AlphaMode::Opaque, is_linear: self.is_linear() }
    }

    /// The atlas that holds it as a map with this encoding.
    pub(crate) fn atlas_format(&self, encoding: Encoding) -> AtlasFormat {
        let is_srgb = matches!(encoding, Encoding::Light { is_linear: false, .. });
        let either = |linear: AtlasFormat, srgb: AtlasFormat| if is_srgb { srgb } else { linear };
        match self.format {
            BlockFormat::Bc1 => either(AtlasFormat::Bc1, AtlasFormat::Bc1Srgb),
            BlockFormat::Bc3 => either(AtlasFormat::Bc3, AtlasFormat::Bc3Srgb),
            BlockFormat::Bc4 => AtlasFormat::Bc4,
            BlockFormat::Bc5 => AtlasFormat::Bc5,
            BlockFormat::Bc7 => either(AtlasFormat::Bc7, AtlasFormat::Bc7Srgb),
        }
    }

    pub(super) fn drop_blocks(&mut self) {
        self.blocks = Arc::default();
    }
}

impl std::fmt::Debug for CompressedPicture {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mut fields = out.debug_struct("CompressedPicture");
        fields.field("format", &self.format).field("size", &self.size).finish_non_exhaustive()
    }
}

/// The size must not be zero.
pub(crate) fn check_level_count(size: UVec2, count: u32) -> Result<()> {
    let (UVec2 { x: width, y: height }, most) = (size, size.max_element().ilog2() + 1);
    ensure!((1..=most).contains(&count), "a {width}×{height} texture has from 1 to {most} MIP levels, not {count}");
    Ok(())
}
