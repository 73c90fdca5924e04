//! A set of parts' numbers.

use std::ops::Range;

use crate::abi::parts::{PARTS_PER_QUAD, PartSetRecord};
use crate::abi::store::Quad;

/// At least one part.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct PartSet {
    /// In order. None is empty, and no two touch.
    ranges: Vec<Range<u32>>,
}

impl PartSet {
    /// The union of some ranges, unless that is empty.
    pub(crate) fn new(ranges: impl IntoIterator<Item = Range<u32>>) -> Option<Self> {
        let mut ranges: Vec<Range<u32>> = ranges.into_iter().filter(|range| !range.is_empty()).collect();
        ranges.sort_unstable_by_key(|range| range.start);
        ranges.dedup_by(|later, kept| {
            let touches = later.start <= kept.end;
            if touches {
                kept.end = kept.end.max(later.end);
            }
            touches
        });
        (!ranges.is_empty()).then_some(Self { ranges })
    }

    pub(crate) fn ranges(&self) -> &[Range<u32>] {
        &self.ranges
    }

    pub(crate) fn contains(&self, part: u32) -> bool {
        let next = self.ranges.partition_point(|range| range.end <= part);
        self.ranges.get(next).is_some_and(|range| range.start <= part)
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = u32> {
        self.ranges.iter().cloned().flatten()
    }

    /// From its first part to its last.
    pub(crate) fn span(&self) -> Range<u32> {
        self.ranges[0].start..self.ranges[self.ranges.len() - 1].end
    }

    /// The parts that both have, if there are any.
    pub(crate) fn intersection(&self, other: &Self) -> Option<Self> {
        Self::new(self.ranges.iter().flat_map(|own| {
            let first = other.ranges.partition_point(|range| range.end <= own.start);
            let meeting = other.ranges[first..].iter().take_while(|range| range.start < own.end);
            meeting.map(|range| range.start.max(own.start)..range.end.min(own.end))
        }))
    }

    /// A bit for each part of its span, as a shader reads them. Empty if it has them all.
    pub(crate) fn bits(&self) -> Vec<Quad> {
        if self.ranges.len() == 1 {
            return Vec::new();
        }
        let span = self.span();
        let mut quads = vec![[0u32; 4]; span.len().div_ceil(PARTS_PER_QUAD as usize)];
        for offset in self.iter().map(|part| part - span.start) {
            quads.as_flattened_mut()[(offset / u32::BITS) as usize] |= 1 << (offset % u32::BITS);
        }
        quads
    }

    /// `bits_offset` is how many quads its [`Self::bits`] lie after the record, or before it.
    pub(crate) fn record(&self, bits_offset: i32) -> Quad {
        let span = self.span();
        let bits = if self.ranges.len() == 1 { 0 } else { bits_offset };
        bytemuck::cast(PartSetRecord { first: span.start, count: span.len() as u32, bits, padding: 0 })
    }

    /// Its record, followed by its bits.
    pub(crate) fn quads(&self) -> Vec<Quad> {
        [vec![self.record(1)], self.bits()].concat()
    }
}

/// Whether a part is in a set. No set stands for all parts.
pub(crate) fn allows(set: Option<&PartSet>, part: u32) -> bool {
    set.is_none_or(|set| set.contains(part))
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use proptest::prelude::*;

    use super::*;

    fn both(ranges: &[(u32, u32)]) -> (PartSet, BTreeSet<u32>) {
        let ranges = || ranges.iter().map(|&(start, length)| start..start + length);
        (PartSet::new(ranges()).unwrap(), ranges().flatten().collect())
    }

    proptest! {
        #[test]
        fn it_is_the_set_of_its_ranges(
            a in prop::collection::vec((0..400u32, 1..30u32), 1..12),
            b in prop::collection::vec((0..400u32, 1..30u32), 1..12),
        ) {
            let ((set, expected), (other, other_expected)) = (both(&a), both(&b));
            prop_assert!(set.iter().eq(expected.iter().copied()));
            prop_assert!((0..450).all(|part| set.contains(part) == expected.contains(&part)));
            let common = Vec::from_iter(set.intersection(&other).iter().flat_map(PartSet::iter));
            prop_assert_eq!(common, Vec::from_iter(expected.intersection(&other_expected).copied()));
            let bits = set.bits();
            for (offset, part) in set.span().enumerate().filter(|_| !bits.is_empty()) {
                prop_assert_eq!(bits.as_flattened()[offset / 32] >> (offset % 32) & 1 == 1, expected.contains(&part));
            }
        }
    }
}
