//! Block-compressed pictures, without an encoder.

use rand::{RngExt, SeedableRng};
use texsprite::glam::UVec2;
use texsprite::sprites::{BlockFormat, CompressedPicture};

pub fn full_chain(size: UVec2) -> u32 {
    size.max_element().ilog2() + 1
}

/// A BC7 block of one colour, in mode 6. All four channels get the lowest bit of alpha.
pub fn solid_bc7(color: [u8; 4]) -> [u8; 16] {
    let endpoints = (0..8).map(|index| u128::from(color[index / 2] >> 1) << (7 + 7 * index)).sum::<u128>();
    (1 << 6 | endpoints | (u128::from(color[3] & 1) * (3 << 63))).to_le_bytes()
}

/// `color` gives each block's, from its level and its place.
pub fn bc7(size: UVec2, levels: u32, color: impl Fn(u32, UVec2) -> [u8; 4]) -> CompressedPicture {
    let mut blocks = Vec::new();
    for level in 0..levels {
        let count = ((size >> level).max(UVec2::ONE) + 3) / 4;
        blocks.extend(
            (0..count.element_product())
                .flat_map(|index| solid_bc7(color(level, UVec2::new(index % count.x, index / count.x)))),
        );
    }
    CompressedPicture::new(BlockFormat::Bc7, size, levels, blocks).unwrap()
}

/// Any bits are a valid block.
pub fn noise(format: BlockFormat, size: UVec2, levels: u32, seed: u64) -> CompressedPicture {
    let mut random = rand_pcg::Pcg64Mcg::seed_from_u64(seed);
    let length = (0..levels).map(|level| format.level_bytes((size >> level).max(UVec2::ONE))).sum();
    CompressedPicture::new(format, size, levels, (0..length).map(|_| random.random::<u8>() | 1 << 6).collect()).unwrap()
}
