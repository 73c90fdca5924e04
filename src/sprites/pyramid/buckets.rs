//! The hash table through which a shader finds a cell of the pyramid without descending to it.

use glam::UVec3;

use crate::abi::pyramid::{BUCKET_FACTORS, FINGERPRINT_FACTORS, HASH_MULTIPLIER, HASH_SHIFTS};
use crate::base::pool::{Contents, Pool};
use crate::sprites::SpritePool;

const MIN_BUCKETS: usize = 16;

/// A cell's bucket, before it is masked, and its fingerprint, which is never 0.
pub(super) fn hash(at: UVec3, level: u32) -> [u32; 2] {
    let dot = |factors: [u32; 4]| {
        at.extend(level).wrapping_mul(factors.into()).to_array().into_iter().fold(0, u32::wrapping_add)
    };
    let bucket = dot(BUCKET_FACTORS);
    let bucket = (bucket ^ bucket >> HASH_SHIFTS[0]).wrapping_mul(HASH_MULTIPLIER);
    [bucket ^ bucket >> HASH_SHIFTS[1], dot(FINGERPRINT_FACTORS) | 1]
}

/// Open addressing with linear probing. It is never more than half full, so every probe ends.
#[derive(Clone, Debug, Default)]
pub(super) struct Buckets {
    /// A fingerprint, or 0, and a payload.
    pool: Pool<[u32; 2]>,
    /// For each entry, the bucket that its probe starts at, before it is masked.
    homes: Vec<u32>,
    len: usize,
}

impl Buckets {
    pub(super) fn mask(&self) -> usize {
        self.homes.len().saturating_sub(1)
    }

    pub(super) fn insert(&mut self, [home, fingerprint]: [u32; 2], payload: u32) {
        if 2 * (self.len + 1) > self.homes.len() {
            let size = (2 * self.homes.len()).max(MIN_BUCKETS);
            let old = std::mem::replace(self, Self { pool: Pool::default(), homes: vec![0; size], len: 0 });
            self.pool.write(0..size);
            for (&[fingerprint, payload], home) in old.pool.iter().zip(old.homes).filter(|(bucket, _)| bucket[0] != 0) {
                self.insert([home, fingerprint], payload);
            }
        }
        let index = self.probe(home, 0);
        self.pool.set(index, [fingerprint, payload]);
        self.homes[index] = home;
        self.len += 1;
    }

    /// Removes an entry that is there. Later ones move up, so that no probe stops at the hole.
    pub(super) fn remove(&mut self, [home, fingerprint]: [u32; 2]) {
        let (mask, mut hole) = (self.mask(), self.probe(home, fingerprint));
        let mut next = (hole + 1) & mask;
        while self.pool[next][0] != 0 {
            if next.wrapping_sub(self.homes[next] as usize) & mask >= next.wrapping_sub(hole) & mask {
                self.pool.set(hole, self.pool[next]);
                self.homes[hole] = self.homes[next];
                hole = next;
            }
            next = (next + 1) & mask;
        }
        self.pool.set(hole, [0; 2]);
        self.len -= 1;
    }

    pub(super) fn contents(&self) -> Contents<'_> {
        self.pool.contents(SpritePool::Buckets)
    }

    pub(super) fn mark_clean(&mut self) {
        self.pool.mark_clean();
    }

    /// The first bucket from `home` on that has this fingerprint or is empty.
    fn probe(&self, home: u32, fingerprint: u32) -> usize {
        let mut index = home as usize & self.mask();
        while ![0, fingerprint].contains(&self.pool[index][0]) {
            index = (index + 1) & self.mask();
        }
        index
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn entries_are_found_after_growth_and_after_their_neighbours_go() {
        let mut buckets = Buckets::default();
        let key = |number: u32| hash(UVec3::new(number % 50, number / 50, 7), 9);
        (0..2000).for_each(|number| buckets.insert(key(number), number + 1));
        (0..2000).step_by(3).for_each(|number| buckets.remove(key(number)));
        for number in 0..2100 {
            let [home, fingerprint] = key(number);
            let expected = if number % 3 == 0 || number >= 2000 { 0 } else { number + 1 };
            assert_eq!(buckets.pool[buckets.probe(home, fingerprint)][1], expected);
        }
    }
}
