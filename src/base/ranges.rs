//! Hands out ranges of an array that may grow without bound: best fit, and neighbours merge.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

#[derive(Clone, Debug, Default)]
pub(crate) struct RangeAllocator {
    /// Start to length, for each gap below `end`.
    gaps: BTreeMap<usize, usize>,
    /// The same gaps as (length, start).
    by_length: BTreeSet<(usize, usize)>,
    end: usize,
    used: usize,
}

impl RangeAllocator {
    pub(crate) fn allocate(&mut self, length: usize) -> Range<usize> {
        if length == 0 {
            return 0..0;
        }
        self.used += length;
        let start = match self.by_length.range((length, 0)..).next() {
            Some(&(gap, start)) => {
                self.close(start, gap);
                if gap > length {
                    self.open(start + length, gap - length);
                }
                start
            }
            None => {
                self.end += length;
                self.end - length
            }
        };
        start..start + length
    }

    pub(crate) fn free(&mut self, mut range: Range<usize>) {
        if range.is_empty() {
            return;
        }
        self.used -= range.len();
        if let Some((&start, &length)) = self.gaps.range(..range.start).next_back()
            && start + length == range.start
        {
            self.close(start, length);
            range.start = start;
        }
        if let Some(&length) = self.gaps.get(&range.end) {
            self.close(range.end, length);
            range.end += length;
        }
        if range.end == self.end {
            self.end = range.start;
        } else {
            self.open(range.start, range.len());
        }
    }

    /// How long the array must be.
    pub(crate) fn end(&self) -> usize {
        self.end
    }

    /// The total length of the ranges in use.
    pub(crate) fn used(&self) -> usize {
        self.used
    }

    fn open(&mut self, start: usize, length: usize) {
        self.gaps.insert(start, length);
        self.by_length.insert((length, start));
    }

    fn close(&mut self, start: usize, length: usize) {
        self.gaps.remove(&start);
        self.by_length.remove(&(length, start));
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn neighbouring_gaps_serve_one_larger_request() {
        let mut ranges = RangeAllocator::default();
        let [a, b, c, _] = [3, 4, 5, 1].map(|length| ranges.allocate(length));
        for range in [a, c, b] {
            ranges.free(range);
        }
        assert_eq!(ranges.allocate(12), 0..12);
    }

    proptest! {
        #[test]
        fn ranges_never_overlap_and_all_come_back(steps in prop::collection::vec((0..20usize, any::<bool>()), 0..200)) {
            let mut ranges = RangeAllocator::default();
            let mut live: Vec<Range<usize>> = Vec::new();
            for (number, free) in steps {
                if free && !live.is_empty() {
                    ranges.free(live.swap_remove(number % live.len()));
                } else {
                    let new = ranges.allocate(number + 1);
                    prop_assert!(live.iter().all(|old| old.end <= new.start || new.end <= old.start));
                    prop_assert!(new.end <= ranges.end());
                    live.push(new);
                }
            }
            live.into_iter().for_each(|range| ranges.free(range));
            prop_assert_eq!((ranges.end(), ranges.used()), (0, 0));
        }
    }
}
