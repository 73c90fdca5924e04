//! Where each pattern lies in the atlas, an array of pages. Patterns are packed on shelves.
//!
//! A pattern's finer levels are in the atlas's own MIP chain, where the sampler can filter them. For that, its corner
//! and its box are multiples of a texel of the coarsest such level. With every level there, each pattern would need a
//! square power-of-two slot. So the last few, which are under eight texels wide, lie in level 0, stacked on its right.
//!
//! Lavapipe picks one MIP level for four pixels that may be sampling four different sprites. There, every level but
//! the first lies beside it.
#![forbid(unsafe_code)]

use std::cmp::Reverse;

use glam::{UVec2, uvec2};

use crate::abi::patterns::MAX_IMAGE_LEVEL;
use crate::{Error, Result};

const TEXEL_BYTES: u64 = 4;
/// The shorter side of a level in the chain is at least 2 to this power. The sampler is used only several texels inside
/// a pattern's edge, so a smaller level would never serve it.
const MIN_CHAINED_SIDE_LOG2: u32 = 3;
/// An atlas that has grown once is likely to grow again, so it gets this many times the space that it needs.
const GROWTH_HEADROOM: f64 = 1.5;

/// What the device allows.
#[derive(Clone, Copy, Debug)]
pub(super) struct AtlasLimits {
    pub(super) side: u32,
    pub(super) pages: u32,
    pub(super) bytes: u64,
    /// Whether the atlas may have more than one MIP level.
    pub(super) mip_chains: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Pages {
    pub(super) size: UVec2,
    pub(super) count: u32,
    /// Their coarsest MIP level. Their size is a multiple of its texel.
    pub(super) last_level: u32,
}

/// Where an image starts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Place {
    pub(super) page: u32,
    pub(super) corner: UVec2,
    /// The coarsest of its levels that is in the atlas's own chain.
    pub(super) last_chained: u32,
}

impl Place {
    /// The atlas's MIP level that holds one of the image's, and where that starts in it. texsprite_tap computes the same.
    pub(super) fn of_level(self, size: UVec2, level: u32) -> (u32, UVec2) {
        if level <= self.last_chained {
            (level, self.corner >> level)
        } else {
            (0, self.corner + corner_beside(size, level))
        }
    }
}

#[derive(Clone, Copy, Debug)]
struct Shelf {
    page: u32,
    /// The corner of its free part.
    next: UVec2,
    height: u32,
}

#[derive(Clone, Debug, Default)]
pub(super) struct AtlasLayout {
    pub(super) pages: Pages,
    pub(super) places: Vec<Place>,
    shelves: Vec<Shelf>,
}

fn level_size(size: UVec2, level: u32) -> UVec2 {
    ((size - 1) >> level) + 1
}

/// Where a level that is not in the chain starts, from its image's corner. All coarser ones fit above it, though each may
/// be rounded up by one row.
fn corner_beside(size: UVec2, level: u32) -> UVec2 {
    uvec2(size.x, level_size(size, level).y + MAX_IMAGE_LEVEL - level)
}

/// The room that an image takes.
#[derive(Clone, Copy)]
struct Slot {
    /// The box round it and all its levels.
    size: UVec2,
    last_chained: u32,
}

impl Slot {
    fn new(image: UVec2, limits: AtlasLimits) -> Self {
        let last_chained =
            if limits.mip_chains { image.min_element().ilog2().saturating_sub(MIN_CHAINED_SIDE_LOG2) } else { 0 };
        let mut size = image;
        if image.max_element() > 1 << last_chained {
            size = size.max(corner_beside(image, last_chained + 1) + level_size(image, last_chained + 1));
        }
        Self { size: size.map(|side| side.next_multiple_of(1 << last_chained)), last_chained }
    }

    /// The nearest corner that it may have, at or after a point.
    fn aligned(self, corner: UVec2) -> UVec2 {
        corner.map(|part| part.next_multiple_of(1 << self.last_chained))
    }
}

impl AtlasLayout {
    /// A layout for images of these `sizes`, of which this layout already holds the first ones. Also returns how many
    /// images keep their places: all of those, or none if the atlas must be replaced by a larger one.
    pub(super) fn extended(&self, sizes: &[UVec2], limits: AtlasLimits) -> Result<(Self, usize)> {
        let (mut layout, kept) = (self.clone(), self.places.len());
        if self.pages.count > 0 && layout.pack(&sizes[kept..], limits) {
            return Ok((layout, kept));
        }
        if kept > 0
            && let Ok(layout) = Self::new(sizes, limits, GROWTH_HEADROOM)
        {
            return Ok((layout, 0));
        }
        Ok((Self::new(sizes, limits, 1.0)?, 0))
    }

    /// `headroom` multiplies the space that the images need.
    fn new(sizes: &[UVec2], limits: AtlasLimits, headroom: f64) -> Result<Self> {
        let slots: Vec<Slot> = sizes.iter().map(|&size| Slot::new(size, limits)).collect();
        let last_level = slots.iter().map(|slot| slot.last_chained).max().unwrap_or(0);
        let side = limits.side >> last_level << last_level;
        if let Some((size, slot)) = sizes.iter().zip(&slots).find(|(_, slot)| slot.size.max_element() > side) {
            return Err(Error::Limit(format!(
                "a {}×{} pattern takes {}×{} texels with its MIP levels, but this device allows {side}×{side}",
                size.x, size.y, slot.size.x, slot.size.y
            )));
        }
        let largest = slots.iter().map(|slot| slot.size).fold(UVec2::ONE, UVec2::max);
        let area: f64 = slots.iter().map(|slot| slot.size.as_dvec2().element_product()).sum();
        // One page, about square, as far as the device allows.
        let width = ((area * headroom).sqrt() as u32).clamp(largest.x, side) / largest.x * largest.x;
        let width = if area > f64::from(width) * f64::from(side) { side } else { width };
        let pages = Pages { size: uvec2(width.next_multiple_of(1 << last_level), side), count: u32::MAX, last_level };
        let mut layout = Self { pages, ..Self::default() };
        layout.pack(sizes, limits);

        let (page, bottom) = layout.bottom();
        let with_headroom = |amount: u32| (f64::from(amount.max(1)) * headroom).ceil() as u32;
        let height = with_headroom(bottom).next_multiple_of(1 << last_level).min(side);
        layout.pages = match page {
            0 => Pages { size: pages.size.with_y(height), count: 1, last_level },
            _ => Pages { count: with_headroom(page + 1), ..pages },
        };
        let Pages { size, count, .. } = layout.pages;
        let texels: u64 = (0..=last_level).map(|level| (size >> level).as_u64vec2().element_product()).sum();
        let bytes = TEXEL_BYTES * texels * u64::from(count);
        if count > limits.pages || bytes > limits.bytes {
            return Err(Error::Limit(format!(
                "the patterns need {} MiB in {count} atlas pages, but this device allows {} MiB in {} pages: \
                 use fewer or smaller patterns",
                bytes.div_ceil(1 << 20),
                limits.bytes >> 20,
                limits.pages,
            )));
        }
        Ok(layout)
    }

    /// Adds patterns, the tallest first. False if one does not fit.
    fn pack(&mut self, sizes: &[UVec2], limits: AtlasLimits) -> bool {
        let first = self.places.len();
        self.places.resize(first + sizes.len(), Place::default());
        let mut slots: Vec<(usize, Slot)> = sizes.iter().map(|&size| Slot::new(size, limits)).enumerate().collect();
        slots.sort_by_key(|(_, slot)| Reverse(slot.size.y));
        for (index, slot) in slots {
            let Some(place) = self.place(slot) else { return false };
            self.places[first + index] = place;
        }
        true
    }

    /// Puts a slot on the lowest shelf that it fits on, or else on a new one.
    fn place(&mut self, slot: Slot) -> Option<Place> {
        if slot.last_chained > self.pages.last_level {
            return None;
        }
        let fits = |shelf: &Shelf| {
            let end = slot.aligned(shelf.next) + slot.size;
            end.x <= self.pages.size.x && end.y <= shelf.next.y + shelf.height
        };
        let lowest = (0..self.shelves.len())
            .filter(|&index| fits(&self.shelves[index]))
            .min_by_key(|&index| self.shelves[index].height);
        let index = lowest.or_else(|| self.add_shelf(slot))?;
        let shelf = &mut self.shelves[index];
        let place = Place { page: shelf.page, corner: slot.aligned(shelf.next), last_chained: slot.last_chained };
        shelf.next.x = place.corner.x + slot.size.x;
        Some(place)
    }

    /// Starts a shelf for a slot, and returns its index. None if the pages are full.
    fn add_shelf(&mut self, slot: Slot) -> Option<usize> {
        let ((page, bottom), size) = (self.bottom(), slot.size);
        let bottom = slot.aligned(uvec2(0, bottom)).y;
        let (page, top) = if bottom + size.y <= self.pages.size.y { (page, bottom) } else { (page + 1, 0) };
        if page >= self.pages.count || size.cmpgt(self.pages.size).any() {
            return None;
        }
        self.shelves.push(Shelf { page, next: uvec2(0, top), height: size.y });
        Some(self.shelves.len() - 1)
    }

    /// The last page in use, and the first free row in it.
    fn bottom(&self) -> (u32, u32) {
        self.shelves.last().map_or((0, 0), |shelf| (shelf.page, shelf.next.y + shelf.height))
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    const LIMITS: AtlasLimits = AtlasLimits { side: 2048, pages: 256, bytes: 1 << 31, mip_chains: false };

    fn assert_no_overlap(sizes: &[UVec2], step: usize, limits: AtlasLimits) {
        let mut layout = AtlasLayout::default();
        for count in (0..sizes.len()).step_by(step).chain([sizes.len()]) {
            let (next, kept) = layout.extended(&sizes[..count], limits).unwrap();
            assert_eq!(&next.places[..kept], &layout.places[..kept]);
            layout = next;
        }
        let pages = layout.pages;
        assert_eq!(pages.size % (1 << pages.last_level), UVec2::ZERO);
        let mut taken: Vec<([u32; 2], UVec2, UVec2)> = Vec::new();
        for (place, &size) in layout.places.iter().zip(sizes) {
            assert_eq!(place.corner % (1 << place.last_chained), UVec2::ZERO);
            for level in 0..=size.max_element().next_power_of_two().ilog2() {
                let (atlas_level, min) = place.of_level(size, level);
                let (image, max) = ([place.page, atlas_level], min + level_size(size, level));
                assert!(place.page < pages.count && atlas_level <= pages.last_level, "{place:?} in {pages:?}");
                assert!(max.cmple(pages.size >> atlas_level).all(), "{max} in {pages:?}");
                let apart = |other: &(_, UVec2, UVec2)| {
                    other.0 != image || min.cmpge(other.2).any() || max.cmple(other.1).any()
                };
                assert!(taken.iter().all(apart), "level {level} of {size} overlaps another");
                taken.push((image, min, max));
            }
        }
    }

    proptest! {
        #[test]
        fn no_two_levels_overlap(
            sizes in prop::collection::vec((1..1300u32, 1..1300u32, 0..9u32), 1..30),
            step in 1..30usize,
            mip_chains: bool,
        ) {
            let sizes: Vec<UVec2> = sizes.iter().map(|&(x, y, shrink)| (uvec2(x, y) >> shrink).max(UVec2::ONE)).collect();
            assert_no_overlap(&sizes, step, AtlasLimits { mip_chains, ..LIMITS });
        }
    }

    #[test]
    fn a_chain_holds_the_levels_down_to_eight_texels() {
        let limits = AtlasLimits { mip_chains: true, ..LIMITS };
        let (layout, _) = AtlasLayout::default().extended(&[UVec2::splat(1024), uvec2(200, 3)], limits).unwrap();
        assert_eq!(layout.places.iter().map(|place| place.last_chained).collect::<Vec<_>>(), [7, 0]);
        assert_eq!(layout.pages.last_level, 7);
    }

    #[test]
    fn a_device_limit_is_an_error_with_both_sizes() {
        let refusal = |sizes: &[UVec2]| AtlasLayout::default().extended(sizes, LIMITS).unwrap_err().to_string();
        let message = refusal(&[uvec2(2000, 2)]);
        assert!(message.contains("2000×2 "), "{message}");
        assert!(message.contains("2048×2048"), "{message}");
        let message = refusal(&[UVec2::splat(1024); 1000]);
        assert!(message.contains("1000 atlas pages"), "{message}");
        assert!(message.contains("2048 MiB in 256 pages"), "{message}");
    }
}
