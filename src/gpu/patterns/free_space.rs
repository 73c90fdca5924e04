//! The free rectangles of an atlas's pages. Each allocation cuts one up, and those that come back merge with their
//! neighbours where a whole edge is shared.
#![forbid(unsafe_code)]

use std::collections::BTreeSet;

use glam::{UVec2, uvec2};
use hashbrown::HashMap;

/// Where something starts in an atlas.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Place {
    pub(super) page: u32,
    pub(super) corner: UVec2,
}

/// They sort by height first, so the lowest that fits is taken, as on shelves.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Gap {
    height: u32,
    width: u32,
    page: u32,
    top: u32,
    left: u32,
}

impl Gap {
    fn new(Place { page, corner }: Place, size: UVec2) -> Self {
        Self { height: size.y, width: size.x, page, top: corner.y, left: corner.x }
    }

    /// The place that is this fraction of its width and height from its top left.
    fn at(self, x: u32, y: u32) -> Place {
        Place { page: self.page, corner: uvec2(self.left + x * self.width, self.top + y * self.height) }
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct FreeSpace {
    gaps: BTreeSet<Gap>,
    /// The same gaps, by two of their corners.
    by_top_left: HashMap<Place, Gap>,
    by_bottom_right: HashMap<Place, Gap>,
}

impl FreeSpace {
    /// Finds room whose corner is a multiple of `alignment`.
    pub(super) fn take(&mut self, size: UVec2, alignment: u32) -> Option<Place> {
        let aligned = |gap: &Gap| gap.at(0, 0).corner.map(|part| part.next_multiple_of(alignment));
        let mut least = Gap { height: size.y, width: size.x, ..Gap::default() };
        let gap = loop {
            let height = self.gaps.range(least..).next()?.height;
            let wide_enough = self.gaps.range(Gap { height, ..least }..).take_while(|gap| gap.height == height);
            match wide_enough.copied().find(|gap| (aligned(gap) + size).cmple(gap.at(1, 1).corner).all()) {
                Some(gap) => break gap,
                None => least.height = height + 1,
            }
        };
        self.remove(gap);
        let ([first, last], start) = ([gap.at(0, 0).corner, gap.at(1, 1).corner], aligned(&gap));
        let end = start + size;
        // What is above and below keeps the gap's whole width.
        for (min, max) in [
            (first, last.with_y(start.y)),
            (first.with_y(end.y), last),
            (first.with_y(start.y), end.with_x(start.x)),
            (start.with_x(end.x), last.with_y(end.y)),
        ] {
            self.insert(Gap::new(Place { page: gap.page, corner: min }, max - min));
        }
        Some(Place { page: gap.page, corner: start })
    }

    pub(super) fn give(&mut self, place: Place, size: UVec2) {
        let mut gap = Gap::new(place, size);
        loop {
            let beside = [self.by_top_left.get(&gap.at(1, 0)), self.by_bottom_right.get(&gap.at(0, 1))];
            let stacked = [self.by_top_left.get(&gap.at(0, 1)), self.by_bottom_right.get(&gap.at(1, 0))];
            let beside = beside.into_iter().flatten().find(|other| other.height == gap.height);
            let Some(&other) = beside.or(stacked.into_iter().flatten().find(|other| other.width == gap.width)) else {
                return self.insert(gap);
            };
            self.remove(other);
            let corner = gap.at(0, 0).corner.min(other.at(0, 0).corner);
            gap = Gap::new(Place { corner, ..place }, gap.at(1, 1).corner.max(other.at(1, 1).corner) - corner);
        }
    }

    /// Forgets all that is below a row of every page.
    pub(super) fn crop(&mut self, height: u32) {
        let low: Vec<Gap> = self.gaps.iter().copied().filter(|gap| gap.top + gap.height > height).collect();
        low.iter().for_each(|&gap| self.remove(gap));
        low.into_iter().for_each(|gap| self.insert(Gap { height: height.saturating_sub(gap.top), ..gap }));
    }

    fn insert(&mut self, gap: Gap) {
        if gap.width > 0 && gap.height > 0 {
            self.gaps.insert(gap);
            self.by_top_left.insert(gap.at(0, 0), gap);
            self.by_bottom_right.insert(gap.at(1, 1), gap);
        }
    }

    fn remove(&mut self, gap: Gap) {
        self.gaps.remove(&gap);
        self.by_top_left.remove(&gap.at(0, 0));
        self.by_bottom_right.remove(&gap.at(1, 1));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rectangles_that_come_back_make_room_for_a_larger_one() {
        let mut space = FreeSpace::default();
        space.give(Place::default(), UVec2::splat(64));
        let quarters = [(); 4].map(|()| space.take(UVec2::splat(32), 1).unwrap());
        assert_eq!(space.take(UVec2::ONE, 1), None);
        quarters.into_iter().for_each(|place| space.give(place, UVec2::splat(32)));
        assert_eq!(space.take(UVec2::splat(64), 1), Some(Place::default()));
    }
}
