//! The leaf vectors table (section 5.1): for each leaf, its sprites' slots from the top one down.
//!
//! A vector is as long as it needs to be, and leaves with equal vectors share one.

use std::collections::BTreeMap;
use std::hash::{BuildHasher, Hasher};

use hashbrown::{DefaultHashBuilder, HashTable};

use crate::abi::sprites::LAST_ENTRY;
use crate::base::pool::{Contents, Pool, PoolId};
use crate::base::ranges::RangeAllocator;

#[derive(Clone, Debug)]
struct Shared {
    start: u32,
    users: u32,
    hash: u64,
}

#[derive(Clone, Debug, Default)]
pub(super) struct LeafVectors {
    pool: Pool<u32>,
    ranges: RangeAllocator,
    shared: HashTable<Shared>,
    hasher: DefaultHashBuilder,
    /// How many vectors there are of each length.
    lengths: BTreeMap<usize, usize>,
}

impl LeafVectors {
    /// The start of a vector that holds `slots`, of which there is at least one.
    pub(super) fn acquire(&mut self, slots: impl ExactSizeIterator<Item = u32> + Clone) -> u32 {
        let hash = self.hash(slots.clone());
        let equal = |shared: &Shared| shared.hash == hash && read(&self.pool, shared.start).eq(slots.clone());
        if let Some(shared) = self.shared.find_mut(hash, equal) {
            shared.users += 1;
            return shared.start;
        }
        let range = self.ranges.allocate(slots.len());
        let start = range.start as u32;
        let words = self.pool.write(range);
        words.iter_mut().zip(slots).for_each(|(word, slot)| *word = slot);
        words[words.len() - 1] |= LAST_ENTRY;
        *self.lengths.entry(words.len()).or_default() += 1;
        self.shared.insert_unique(hash, Shared { start, users: 1, hash }, |shared| shared.hash);
        start
    }

    /// Undoes one `acquire`.
    pub(super) fn release(&mut self, start: u32) {
        let hash = self.hash(self.slots(start));
        let Ok(mut shared) = self.shared.find_entry(hash, |shared| shared.start == start) else { return };
        shared.get_mut().users -= 1;
        if shared.get().users == 0 {
            shared.remove();
            let length = self.slots(start).count();
            self.ranges.free(start as usize..start as usize + length);
            if let Some(count) = self.lengths.remove(&length).filter(|&count| count > 1) {
                self.lengths.insert(length, count - 1);
            }
        }
    }

    pub(super) fn slots(&self, start: u32) -> impl Iterator<Item = u32> {
        read(&self.pool, start)
    }

    pub(super) fn longest(&self) -> usize {
        self.lengths.last_key_value().map_or(0, |(&length, _)| length)
    }

    pub(super) fn used_bytes(&self) -> usize {
        self.ranges.used() * size_of::<u32>()
    }

    pub(super) fn contents(&self, id: impl Into<PoolId>) -> Contents<'_> {
        self.pool.contents(id)
    }

    pub(super) fn mark_clean(&mut self) {
        self.pool.mark_clean();
    }

    fn hash(&self, slots: impl Iterator<Item = u32>) -> u64 {
        let mut hasher = self.hasher.build_hasher();
        slots.for_each(|slot| hasher.write_u32(slot));
        hasher.finish()
    }
}

fn read(pool: &[u32], start: u32) -> impl Iterator<Item = u32> {
    let rest = &pool[start as usize..];
    let vector = rest.split_inclusive(|word| word & LAST_ENTRY != 0).next().unwrap_or_default();
    vector.iter().map(|word| word & !LAST_ENTRY)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn equal_vectors_are_shared_until_the_last_user_leaves() {
        let mut vectors = LeafVectors::default();
        let first = vectors.acquire([3, 1, 2].into_iter());
        let prefix = vectors.acquire([3, 1].into_iter());
        assert_eq!(vectors.acquire([3, 1, 2].into_iter()), first);
        assert_ne!(prefix, first);
        vectors.release(first);
        assert_eq!(vectors.slots(first).collect::<Vec<_>>(), [3, 1, 2]);
        assert_eq!((vectors.used_bytes(), vectors.longest()), (20, 3));
        vectors.release(first);
        assert_eq!((vectors.used_bytes(), vectors.longest()), (8, 2));
    }
}
