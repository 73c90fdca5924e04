//! Where each pattern lies in the atlas, an array of pages with one level each.
//!
//! A pattern's MIP levels lie beside it, stacked on its right. The sampler's own levels would force
//! square power-of-two slots, and lavapipe picks one of them for four pixels that may be sampling
//! four different sprites. Patterns are packed on shelves.
#![forbid(unsafe_code)]

use std::cmp::Reverse;

use glam::{UVec2, uvec2};

use crate::{Error, Result};

const TEXEL_BYTES: u64 = 4;
/// An atlas that has grown once is likely to grow again, so it gets this many times the space that it needs.
const GROWTH_HEADROOM: f64 = 1.5;

/// What the device allows.
#[derive(Clone, Copy, Debug)]
pub(super) struct AtlasLimits {
    pub(super) side: u32,
    pub(super) pages: u32,
    pub(super) bytes: u64,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Pages {
    pub(super) size: UVec2,
    pub(super) count: u32,
}

/// Where an image starts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Place {
    pub(super) page: u32,
    pub(super) corner: UVec2,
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

/// Where a MIP level starts, from its pattern's corner. texsprite_tap_uv computes the same.
pub(super) fn level_corner(size: UVec2, level: u32) -> UVec2 {
    // Each level may be rounded up by one row.
    level.checked_sub(1).map_or(UVec2::ZERO, |above| uvec2(size.x, size.y - (size.y >> above) + above))
}

fn last_level(size: UVec2) -> u32 {
    size.max_element().next_power_of_two().ilog2()
}

/// The box round a pattern and all its levels.
fn packed_size(size: UVec2) -> UVec2 {
    uvec2(size.x + size.x.div_ceil(2), size.y + last_level(size))
}

impl AtlasLayout {
    /// A layout for images of these `sizes`, of which this layout already holds the first ones. Also returns how many
    /// images keep their places: all of those, or none if the atlas must be replaced by a larger one.
    pub(super) fn extended(&self, sizes: &[UVec2], limits: AtlasLimits) -> Result<(Self, usize)> {
        let (mut layout, kept) = (self.clone(), self.places.len());
        if self.pages.count > 0 && layout.pack(&sizes[kept..]) {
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
        if let Some(size) = sizes.iter().find(|&&size| packed_size(size).max_element() > limits.side) {
            let (needed, side) = (packed_size(*size), limits.side);
            return Err(Error::Limit(format!(
                "a {}×{} pattern takes {}×{} texels with its MIP levels, but this device allows {side}×{side}",
                size.x, size.y, needed.x, needed.y
            )));
        }
        let largest = sizes.iter().map(|&size| packed_size(size)).fold(UVec2::ONE, UVec2::max);
        let area: f64 = sizes.iter().map(|&size| packed_size(size).as_dvec2().element_product()).sum();
        // One page, about square, as far as the device allows.
        let width = ((area * headroom).sqrt() as u32).clamp(largest.x, limits.side) / largest.x * largest.x;
        let width = if area > f64::from(width) * f64::from(limits.side) { limits.side } else { width };
        let pages = Pages { size: uvec2(width, limits.side), count: u32::MAX };
        let mut layout = Self { pages, ..Self::default() };
        layout.pack(sizes);

        let (page, bottom) = layout.bottom();
        let with_headroom = |amount: u32| (f64::from(amount.max(1)) * headroom).ceil() as u32;
        layout.pages = match page {
            0 => Pages { size: uvec2(width, with_headroom(bottom).min(limits.side)), count: 1 },
            _ => Pages { count: with_headroom(page + 1), ..pages },
        };
        let Pages { size, count } = layout.pages;
        let bytes = TEXEL_BYTES * size.as_u64vec2().element_product() * u64::from(count);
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
    fn pack(&mut self, sizes: &[UVec2]) -> bool {
        let first = self.places.len();
        self.places.resize(first + sizes.len(), Place::default());
        let mut order: Vec<usize> = (0..sizes.len()).collect();
        order.sort_by_key(|&index| Reverse(packed_size(sizes[index]).y));
        for index in order {
            let Some(place) = self.place(packed_size(sizes[index])) else { return false };
            self.places[first + index] = place;
        }
        true
    }

    /// Puts a box on the lowest shelf that it fits on, or else on a new one.
    fn place(&mut self, size: UVec2) -> Option<Place> {
        let fits = |shelf: &Shelf| shelf.height >= size.y && shelf.next.x + size.x <= self.pages.size.x;
        let lowest = (0..self.shelves.len())
            .filter(|&index| fits(&self.shelves[index]))
            .min_by_key(|&index| self.shelves[index].height);
        let index = lowest.or_else(|| self.add_shelf(size))?;
        let shelf = &mut self.shelves[index];
        let place = Place { page: shelf.page, corner: shelf.next };
        shelf.next.x += size.x;
        Some(place)
    }

    /// Starts a shelf for a box, and returns its index. None if the pages are full.
    fn add_shelf(&mut self, size: UVec2) -> Option<usize> {
        let (page, bottom) = self.bottom();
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

    const LIMITS: AtlasLimits = AtlasLimits { side: 2048, pages: 256, bytes: 1 << 31 };

    proptest! {
            #[test]
            fn no_two_levels_overlap(sizes in prop::collection::vec((1..1300u32, 1..1300u32, 0..9u32), 1..30), step in 1..30usize) {
                let sizes: Vec<UVec2> = sizes.iter().map(|&(x, y, shrink)| (uvec2(x, y) >> shrink).max(UVec2::ONE)).collect();
                let mut layout = AtlasLayout::default();
                for count in (0..sizes.len()).step_by(step).chain([sizes.len()]) {
                    let (next, kept) = layout.extended(&sizes[..count], LIMITS).unwrap();
                    prop_assert_eq!(&next.places[..kept], &layout.places[..kept]);
                    layout = next;
                }
                let mut taken: Vec<(u32, UVec2, UVec2)> = Vec::new();
                for (place, &size) in layout.places.iter().zip(&sizes) {
                    for level in 0..=last_level(size) {
                        let min = place.corner + level_corner(size, level);
                        let max = min + ((size - 1) >> level) + 1;
                        prop_assert!(place.page < layout.pages.count, "{place:?} in {:?}", layout.pages);
    prop_assert!(max.cmple(layout.pages.size).all(), "{max} in {:?}", layout.pages);
                        prop_assert!(taken.iter().all(|other| other.0 != place.page || min.cmpge(other.2).any() || max.cmple(other.1).any()));
                        taken.push((place.page, min, max));
                    }
                }
            }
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
