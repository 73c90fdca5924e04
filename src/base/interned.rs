//! A pool in which equal runs of items are stored once.

use std::hash::Hash;
use std::ops::Deref;

use bytemuck::Pod;
use hashbrown::HashMap;

use super::pool::Pool;
use super::ranges::RangeAllocator;

#[derive(Clone, Debug, Default)]
pub(crate) struct Interned<T> {
    pool: Pool<T>,
    ranges: RangeAllocator,
    /// Where each run starts, and how many users it has.
    runs: HashMap<Box<[T]>, (usize, usize)>,
}

impl<T: Pod + Eq + Hash> Interned<T> {
    /// Where a run lies, which has one more user.
    pub(crate) fn acquire(&mut self, run: &[T]) -> usize {
        if !self.runs.contains_key(run) {
            let place = self.ranges.allocate(run.len());
            self.pool.write(place.clone()).copy_from_slice(run);
            self.runs.insert(run.into(), (place.start, 0));
        }
        self.runs.get_mut(run).map_or(0, |(start, users)| {
            *users += 1;
            *start
        })
    }

    /// Undoes one `acquire` of the run that lies at `start`.
    pub(crate) fn release(&mut self, start: usize, length: usize) {
        let run = &self.pool[start..start + length];
        let Some((_, users)) = self.runs.get_mut(run) else { return };
        *users -= 1;
        if *users == 0 {
            self.runs.remove(run);
            self.ranges.free(start..start + length);
        }
    }

    pub(crate) fn used_bytes(&self) -> usize {
        self.ranges.used() * size_of::<T>()
    }

    pub(crate) fn mark_clean(&mut self) {
        self.pool.mark_clean();
    }
}

impl<T> Deref for Interned<T> {
    type Target = Pool<T>;

    fn deref(&self) -> &Pool<T> {
        &self.pool
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_run_stays_until_its_last_user_leaves() {
        let mut pool = Interned::<u32>::default();
        let places = [&[1, 2][..], &[1], &[1, 2]].map(|run| pool.acquire(run));
        assert_eq!((places, pool.used_bytes()), ([0, 2, 0], 12));
        pool.release(0, 2);
        assert_eq!((&pool[..2], pool.used_bytes()), (&[1, 2][..], 12));
        pool.release(0, 2);
        assert_eq!((pool.acquire(&[7, 8]), pool.used_bytes()), (0, 12));
    }
}
