//! How large an atlas is, and where each rectangle lies in it.
#![forbid(unsafe_code)]

use std::cmp::Reverse;

use glam::{UVec2, uvec2};

use super::formats::AtlasLimits;
use super::free_space::{FreeSpace, Place};
use crate::{Error, Result};

/// An atlas is packed at these multiples of a square's width, and the smallest result is taken.
const WIDTHS: [f64; 7] = [1.0, 0.85, 1.2, 0.7, 1.4, 0.5, 2.0];
/// With more slots than this, any width packs well.
const MAX_SLOTS_FOR_SEARCH: usize = 1000;

/// The room that something takes in level 0 of an atlas. It has the same part of the levels up to `last_chained`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Slot {
    pub(super) size: UVec2,
    pub(super) last_chained: u32,
    /// Its corner and its size are multiples of this, so that it is whole blocks in each of those levels.
    alignment: u32,
}

impl Slot {
    pub(super) fn new(size: UVec2, last_chained: u32, block_side: u32) -> Self {
        let alignment = block_side << last_chained;
        Self { size: size.map(|side| side.next_multiple_of(alignment)), last_chained, alignment }
    }

    pub(super) fn area(self) -> u64 {
        self.size.as_u64vec2().element_product()
    }
}

/// The array layers of an atlas.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Pages {
    pub(super) size: UVec2,
    pub(super) count: u32,
    /// Their coarsest MIP level. Their size is a multiple of its texel.
    pub(super) last_level: u32,
}

impl Pages {
    /// That of level 0.
    pub(super) fn area(self) -> u64 {
        self.size.as_u64vec2().element_product() * u64::from(self.count)
    }

    pub(super) fn bytes(self, limits: AtlasLimits) -> u64 {
        let page: u64 = (0..=self.last_level).map(|level| limits.format.bytes(self.size >> level) as u64).sum();
        page * u64::from(self.count)
    }
}

/// Room to spare in a new atlas.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Headroom {
    /// Its area may be raised up to this,
    pub(super) area: u64,
    /// by rows of this height. Less would only be wasted.
    pub(super) row: u32,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Packing {
    pub(super) pages: Pages,
    /// The area of its slots, and the greatest that this has been.
    pub(super) used: u64,
    pub(super) most_used: u64,
    free: FreeSpace,
}

impl Packing {
    /// The smallest atlas that was found for some slots, and the place of each.
    pub(super) fn new(slots: &[Slot], headroom: Headroom, limits: AtlasLimits) -> Result<(Self, Vec<Place>)> {
        let last_level = slots.iter().map(|slot| slot.last_chained).max().unwrap_or(0);
        let step = limits.format.block_side().max(1 << last_level);
        let side = limits.side / step * step;
        let largest = slots.iter().map(|slot| slot.size).fold(UVec2::ONE, UVec2::max);
        if largest.max_element() > side {
            let UVec2 { x, y } =
                slots.iter().map(|slot| slot.size).max_by_key(|size| size.max_element()).unwrap_or(largest);
            return Err(Error::Limit(format!(
                "a pattern takes {x}×{y} texels with its MIP levels, but this device allows {side}×{side}"
            )));
        }
        let area = slots.iter().map(|slot| slot.area()).sum::<u64>() as f64;
        let width = |factor: f64| {
            let columns = (factor * area.sqrt()).max(area / f64::from(side)) / f64::from(largest.x);
            let width = (columns.round() as u32).clamp(1, side / largest.x) * largest.x;
            width.next_multiple_of(step)
        };
        let attempt = |size: UVec2| Self::cropped(slots, Pages { size, count: 0, last_level }, step, headroom);
        let tried = if slots.len() > MAX_SLOTS_FOR_SEARCH { &WIDTHS[..1] } else { &WIDTHS };
        let attempts = tried.iter().map(|&factor| {
            let (packing, places) = attempt(uvec2(width(factor), side));
            // The last of several pages may be nearly empty, so the rows are also tried spread evenly over them.
            let Pages { size, count, .. } = packing.pages;
            let even = (area / f64::from(size.x * count.max(1))) as u32 + largest.y;
            let spread = (count > 1 && even < side).then(|| attempt(size.with_y(even.next_multiple_of(step))));
            spread.filter(|(other, _)| other.pages.area() < packing.pages.area()).unwrap_or((packing, places))
        });
        let (packing, places) = attempts.min_by_key(|(packing, _)| packing.pages.area()).unwrap_or_default();

        let (bytes, count) = (packing.pages.bytes(limits), packing.pages.count);
        if count <= limits.pages && bytes <= limits.bytes {
            Ok((packing, places))
        } else if headroom.area > 0 {
            Self::new(slots, Headroom::default(), limits)
        } else {
            Err(Error::Limit(format!(
                "the patterns need {} MiB in {count} atlas pages, but this device allows {} MiB in {} pages: \
                 use fewer or smaller patterns",
                bytes.div_ceil(1 << 20),
                limits.bytes >> 20,
                limits.pages,
            )))
        }
    }

    /// Packs slots that each fit a page into as many pages as they need, and cuts those to a multiple of `step` rows.
    fn cropped(slots: &[Slot], pages: Pages, step: u32, headroom: Headroom) -> (Self, Vec<Place>) {
        let mut packing = Self { pages, ..Self::default() };
        let (mut places, mut bottom) = (vec![Place::default(); slots.len()], 0);
        for index in tallest_first(slots) {
            places[index] = loop {
                if let Some(place) = packing.allocate(slots[index]) {
                    break place;
                }
                packing.free.give(Place { page: packing.pages.count, corner: UVec2::ZERO }, pages.size);
                packing.pages.count += 1;
            };
            bottom = bottom.max(places[index].corner.y + slots[index].size.y);
        }
        let (most, row) = (headroom.area / u64::from(pages.size.x * packing.pages.count.max(1)), headroom.row.max(1));
        let spare = (most.min(pages.size.y.into()) as u32).saturating_sub(bottom) / row * row;
        packing.pages.size.y = (bottom + spare).next_multiple_of(step);
        packing.free.crop(packing.pages.size.y);
        (packing, places)
    }

    /// Places for all of some slots. If one does not fit, the packing is of no further use.
    pub(super) fn allocate_all(&mut self, slots: &[Slot]) -> Option<Vec<Place>> {
        let mut places = vec![Place::default(); slots.len()];
        for index in tallest_first(slots) {
            places[index] = self.allocate(slots[index])?;
        }
        Some(places)
    }

    fn allocate(&mut self, slot: Slot) -> Option<Place> {
        if slot.last_chained > self.pages.last_level {
            return None;
        }
        let place = self.free.take(slot.size, slot.alignment)?;
        self.used += slot.area();
        self.most_used = self.most_used.max(self.used);
        Some(place)
    }

    pub(super) fn free(&mut self, slot: Slot, place: Place) {
        self.used -= slot.area();
        self.free.give(place, slot.size);
    }
}

fn tallest_first(slots: &[Slot]) -> Vec<usize> {
    let mut order: Vec<usize> = (0..slots.len()).collect();
    order.sort_by_key(|&index| Reverse((slots[index].size.y, slots[index].size.x)));
    order
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::abi::patterns::AtlasFormat;
    use crate::sprites::Rectangle;

    const LIMITS: AtlasLimits = AtlasLimits { format: AtlasFormat::Rgba, side: 2048, pages: 256, bytes: 1 << 31 };

    proptest! {
        #[test]
        fn slots_stay_aligned_apart_and_inside_as_they_come_and_go(
            sizes in prop::collection::vec((1..1300u32, 1..1300u32, 0..9u32, 0..4u32), 2..40),
            spare in 0..4_000_000u64,
        ) {
            let slot = |&(x, y, shrink, chained): &(u32, u32, u32, u32)| Slot::new((uvec2(x, y) >> shrink).max(UVec2::ONE), chained, 4);
            let slots: Vec<Slot> = sizes.iter().map(slot).collect();
            let (first, later) = slots.split_at(slots.len() / 2);
            let (mut packing, places) = Packing::new(first, Headroom { area: spare, row: 100 }, LIMITS).unwrap();
            let mut live: Vec<(Slot, Place)> = first.iter().copied().zip(places).collect();
            for &slot in later {
                if slot.size.x % 3 == 0 && !live.is_empty() {
                    let (slot, place) = live.remove(0);
                    packing.free(slot, place);
                }
                live.extend(packing.allocate(slot).map(|place| (slot, place)));
            }
            let pages = packing.pages;
            prop_assert_eq!(pages.size % (1 << pages.last_level), UVec2::ZERO);
            prop_assert_eq!(packing.used, live.iter().map(|(slot, _)| slot.area()).sum::<u64>());
            for (number, (slot, place)) in live.iter().enumerate() {
                let own = Rectangle::new(place.corner, slot.size);
                prop_assert_eq!(place.corner % slot.alignment, UVec2::ZERO);
                prop_assert!(place.page < pages.count && own.max.cmple(pages.size).all(), "{:?} in {:?}", own, pages);
                for (other, at) in &live[..number] {
                    prop_assert!(at.page != place.page || !own.overlaps(Rectangle::new(at.corner, other.size)));
                }
            }
        }
    }

    #[test]
    fn a_device_limit_is_an_error_with_both_sizes() {
        let refusal = |slots: &[Slot]| Packing::new(slots, Headroom::default(), LIMITS).unwrap_err().to_string();
        let message = refusal(&[Slot::new(uvec2(3000, 2), 0, 1)]);
        assert!(message.contains("3000×2 "), "{message}");
        assert!(message.contains("2048×2048"), "{message}");
        let message = refusal(&[Slot::new(UVec2::splat(1536), 0, 1); 1000]);
        assert!(message.contains("1000 atlas pages"), "{message}");
        assert!(message.contains("2048 MiB in 256 pages"), "{message}");
    }
}
