//! The rectangles that a pattern takes in the atlases.
//!
//! An image's finer levels are in its atlas's own MIP chain, where the sampler can filter them. For that, its corner and
//! its box are multiples of a block of the coarsest such level. With every level there, each image would need a square
//! power-of-two slot. So the last few lie in the atlas's level 0: in the RGBA atlas they are stacked on the image's right,
//! and in a compressed one each is a piece of its own.
//!
//! Lavapipe picks one MIP level for four pixels that may be sampling four different sprites. There, only level 0 is chained.
#![forbid(unsafe_code)]

use std::ops::Range;

use glam::{UVec2, uvec2};

use super::formats::Support;
use super::packing::Slot;
use crate::abi::patterns::{AtlasFormat, MAX_IMAGE_LEVEL};
use crate::sprites::{BLOCK_SIDE, CompressedPicture, Encoding, Image, Map, Source, level_size};

/// The shorter side of a level in the chain is at least 2 to this power. The sampler is used only several texels inside
/// a pattern's edge, so a smaller level would never serve it.
const MIN_CHAINED_SIDE_LOG2: u32 = 3;
/// A compressed image's chain ends where aligning it would waste more than 1 over this of its area.
const MAX_PADDING_DIVISOR: u64 = 16;

pub(super) struct Piece<'a> {
    pub(super) format: AtlasFormat,
    pub(super) slot: Slot,
    pub(super) texels: Texels<'a>,
}

pub(super) enum Texels<'a> {
    /// With all its levels.
    Image(&'a Image),
    /// The same, once it has been decoded.
    Decoded(&'a CompressedPicture, Encoding),
    /// Some levels, of which the first goes to the atlas's level 0.
    Blocks(&'a CompressedPicture, Range<u32>),
    /// One level that a compressed picture came without.
    Level(&'a Image, u32),
    /// A clear texel, and a magenta one on its right.
    Placeholders,
}

impl<'a> Piece<'a> {
    /// What a pattern shows while it is not on the device, or to a shader that cannot read it.
    pub(super) fn placeholders() -> Self {
        Self { format: AtlasFormat::Rgba, slot: Slot::new(uvec2(2, 1), 0, 1), texels: Texels::Placeholders }
    }

    /// An image of this size with all its levels, in the RGBA atlas.
    fn rgba(size: UVec2, texels: Texels<'a>, support: &Support) -> Self {
        let last_chained = last_chained(size, support);
        let mut room = size;
        if size.max_element() > 1 << last_chained {
            room = room.max(corner_beside(size, last_chained + 1) + level_size(size, last_chained + 1));
        }
        Self { format: AtlasFormat::Rgba, slot: Slot::new(room, last_chained, 1), texels }
    }
}

/// The pieces of one map. Those of a compressed one go from its finest level to its coarsest.
pub(super) fn of_map<'a>(map: &'a Map, support: &Support) -> Vec<Piece<'a>> {
    let whole =
        |size: UVec2, texels: Texels<'a>| Piece { format: AtlasFormat::Rgba, slot: Slot::new(size, 0, 1), texels };
    match &map.source {
        Source::Plain | Source::Host { has_stand_in: true, .. } => {
            vec![Piece::rgba(map.image.extent, Texels::Image(&map.image), support)]
        }
        Source::Host { has_stand_in: false, .. } => Vec::new(),
        Source::Slices { .. } => vec![whole(map.image.extent, Texels::Image(&map.image))],
        Source::Compressed { picture, coarser } => {
            let format = picture.atlas_format(map.encoding);
            if support.limits[format as usize].is_none() {
                return vec![Piece::rgba(picture.size(), Texels::Decoded(picture, map.encoding), support)];
            }
            let blocks = |levels: Range<u32>| Piece {
                format,
                slot: Slot::new(picture.level_size(levels.start), levels.len() as u32 - 1, BLOCK_SIDE),
                texels: Texels::Blocks(picture, levels),
            };
            let chained = compressed_chain_length(picture, support);
            let given = (chained..picture.level_count()).map(|level| blocks(level..level + 1));
            let made = (0..)
                .zip(coarser.levels())
                .skip(1)
                .map(|(level, (size, _))| whole(size, Texels::Level(coarser, level)));
            [blocks(0..chained)].into_iter().chain(given).chain(made).collect()
        }
    }
}

fn last_chained(size: UVec2, support: &Support) -> u32 {
    if support.mip_chains { size.min_element().ilog2().saturating_sub(MIN_CHAINED_SIDE_LOG2) } else { 0 }
}

/// A level whose size was rounded would not line up with the atlas's.
fn compressed_chain_length(picture: &CompressedPicture, support: &Support) -> u32 {
    let size = picture.size();
    let most = last_chained(size, support).min(picture.level_count() - 1).min((size.x | size.y).trailing_zeros());
    let area = |last: u32| Slot::new(size, last, BLOCK_SIDE).area();
    1 + (0..=most).rfind(|&last| area(last) - area(0) <= area(0) / MAX_PADDING_DIVISOR).unwrap_or(0)
}

/// Where a level of an RGBA image that is not in the chain starts, from the image's corner. All coarser ones fit above it,
/// though each may be rounded up by one row. texsprite_tap and texsprite_level compute the same.
pub(super) fn corner_beside(size: UVec2, level: u32) -> UVec2 {
    uvec2(size.x, level_size(size, level).y + MAX_IMAGE_LEVEL - level)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::abi::patterns::AtlasFormat;
    use crate::gpu::patterns::formats::AtlasLimits;
    use crate::gpu::patterns::packing::{Headroom, Packing};
    use crate::sprites::{BlockFormat, Pattern, Rectangle, Texture, last_level};

    fn support(mip_chains: bool) -> Support {
        let limits =
            AtlasFormat::ALL.map(|format| Some(AtlasLimits { format, side: 16384, pages: 256, bytes: 1 << 32 }));
        Support { limits, mip_chains }
    }

    proptest! {
        #[test]
        fn the_levels_beside_an_image_stay_apart_and_in_its_slot(x in 1..1300u32, y in 1..1300u32, shrink in 0..9u32, chains: bool) {
            let size = (uvec2(x, y) >> shrink).max(UVec2::ONE);
            let slot = Piece::rgba(size, Texels::Placeholders, &support(chains)).slot;
            let mut taken = vec![Rectangle::new(UVec2::ZERO, size)];
            for level in slot.last_chained + 1..=last_level(size) {
                let own = Rectangle::new(corner_beside(size, level), level_size(size, level));
                prop_assert!(own.max.cmple(slot.size).all());
                prop_assert!(!taken.iter().any(|other| other.overlaps(own)));
                taken.push(own);
            }
        }
    }

    #[test]
    fn a_chain_holds_the_levels_down_to_eight_texels() {
        assert_eq!([UVec2::splat(1024), uvec2(200, 3)].map(|size| last_chained(size, &support(true))), [7, 0]);
    }

    #[test]
    fn bc7_takes_at_most_1_6_bytes_a_texel_with_and_without_a_chain() {
        let square = |side: u32| vec![UVec2::splat(side)];
        let mixed = [square(2048), square(1024).repeat(3), square(256).repeat(9), vec![uvec2(1024, 256); 2]].concat();
        let sets = [square(512), square(512).repeat(7), square(1024).repeat(16), vec![uvec2(640, 480); 12], mixed];
        for (sizes, support) in sets.iter().flat_map(|sizes| [false, true].map(|chains| (sizes, support(chains)))) {
            let slots = sizes.iter().flat_map(|&size| {
                let count = size.max_element().ilog2() + 1;
                let bytes = (0..count).map(|level| BlockFormat::Bc7.level_bytes((size >> level).max(UVec2::ONE))).sum();
                let picture = CompressedPicture::new(BlockFormat::Bc7, size, count, vec![0; bytes]).unwrap();
                let pattern = Pattern::new(&Texture::from(picture).into()).unwrap();
                of_map(&pattern.maps()[0], &support).iter().map(|piece| piece.slot).collect::<Vec<_>>()
            });
            let limits = support.limits[AtlasFormat::Bc7Srgb as usize].unwrap();
            let (packing, _) = Packing::new(&slots.collect::<Vec<_>>(), Headroom::default(), limits).unwrap();
            let each = packing.pages.bytes(limits) as f32
                / sizes.iter().map(|size| size.element_product()).sum::<u32>() as f32;
            assert!(each <= 1.6, "{each} bytes for {} of {}, chained: {}", sizes.len(), sizes[0], support.mip_chains);
        }
    }
}
