//! Estimates of how long the device takes, by which work is split so that no submission meets a driver's watchdog.
//!
//! One unit of work is about 700 instructions or 100 bytes of memory traffic, which is 3.5 ns on a slow integrated GPU.
#![forbid(unsafe_code)]

use std::ops::Range;

/// The default limit on the work of one submission: about half a second on a slow integrated GPU. Windows resets a
/// driver after two.
pub const DEFAULT_WORK_LIMIT: u64 = 1 << 27;

/// A dispatch with its barrier, however small it is.
pub(crate) const DISPATCH_WORK: u64 = 4096;
/// Testing this many sprites at a pixel is one unit.
pub(crate) const CANDIDATES_PER_WORK: u64 = 8;

/// The work that one update may still take on.
pub(super) struct Budget {
    limit: u64,
    spent: u64,
    /// How many times work that could have waited was granted. The first always is, so that every update gets further.
    grants: u32,
}

impl Budget {
    pub(super) fn new(limit: u64) -> Self {
        Self { limit, spent: 0, grants: 0 }
    }

    pub(super) fn spent(&self) -> u64 {
        self.spent
    }

    pub(super) fn remaining(&self) -> u64 {
        self.limit.saturating_sub(self.spent)
    }

    pub(super) fn grants(&self) -> u32 {
        self.grants
    }

    /// Counts work that cannot wait.
    pub(super) fn spend(&mut self, work: u64) {
        self.spent = self.spent.saturating_add(work);
    }

    /// How many of `count` items may be done now, if each is this much work.
    pub(super) fn take(&mut self, count: u64, each: u64) -> u64 {
        self.take_with_overhead(count, each, 0)
    }

    /// The same, if doing any of them also takes `overhead`.
    pub(super) fn take_with_overhead(&mut self, count: u64, each: u64, overhead: u64) -> u64 {
        let fitting = self.remaining().saturating_sub(overhead) / each.max(1);
        let taken = fitting.max(u64::from(self.grants == 0)).min(count);
        if taken > 0 {
            self.grants += 1;
            self.spend(taken * each + overhead);
        }
        taken
    }

    /// Whether one piece of work may be done now.
    pub(super) fn take_whole(&mut self, work: u64) -> bool {
        self.take(1, work) == 1
    }
}

/// An image cut into bands of whole rows, each within a limit on work. A band has at least one row.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bands {
    height: u32,
    rows: u32,
    row_work: u64,
}

impl Bands {
    pub(crate) fn new(height: u32, row_work: u64, limit: u64) -> Self {
        let most = (limit / row_work.max(1)).clamp(1, height.into()) as u32;
        Self { height, rows: height.div_ceil(height.div_ceil(most)), row_work }
    }

    pub(crate) fn count(self) -> u32 {
        self.height.div_ceil(self.rows)
    }

    /// The work of one band.
    pub(crate) fn work(self) -> u64 {
        self.row_work.saturating_mul(self.rows.into())
    }

    pub(crate) fn rows(self, band: u32) -> Range<u32> {
        band * self.rows..((band + 1) * self.rows).min(self.height)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_budget_grants_what_fits_and_always_the_first_item() {
        let mut budget = Budget::new(100);
        budget.spend(30);
        assert_eq!([budget.take(3, 10), budget.take(9, 10), budget.take(1, 1)], [3, 4, 0]);
        let mut empty = Budget::new(0);
        assert_eq!([empty.take(0, 10), empty.take(5, 10), empty.take(5, 10)], [0, 1, 0]);
    }

    #[test]
    fn bands_cover_every_row_once_within_the_limit() {
        for (height, limit) in [(1, 0), (7, 0), (600, 1000), (600, 5999), (600, 6000), (601, 3000)] {
            let bands = Bands::new(height, 10, limit);
            let all: Vec<_> = (0..bands.count()).map(|band| bands.rows(band)).collect();
            assert_eq!(all.iter().cloned().flatten().collect::<Vec<_>>(), Vec::from_iter(0..height));
            assert!(all.iter().all(|rows| 10 * rows.len() as u64 <= limit.max(10)), "{all:?} for {limit}");
        }
    }
}
