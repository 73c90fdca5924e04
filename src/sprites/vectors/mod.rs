//! The leaf vectors table (section 5.1): for each leaf, its sprites' slots from the top one down.
//!
//! A vector is as long as it needs to be, and leaves with equal vectors share one. A leaf is named by its payload,
//! which is a [`LeafPayload`].

mod piles;

use std::hash::{BuildHasher, Hash, Hasher};
use std::ops::Range;

use hashbrown::{DefaultHashBuilder, HashMap, HashTable};

use crate::abi::sprites::{LAST_ENTRY, LeafPayload, SLAB_WORDS};
use crate::base::pool::{Contents, Pool, PoolId};
use crate::base::ranges::RangeAllocator;

/// The words before a vector: see [`SLAB_WORDS`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct SlabMasks {
    pub(super) bits_log2: u32,
    pub(super) words: [u32; SLAB_WORDS as usize],
}

#[derive(Clone, Debug)]
struct Shared {
    leaf: u32,
    users: u32,
    /// The most that it has had. Their number falls while an edit moves them to another vector one by one.
    peak_users: u32,
    hash: u64,
}

/// A long vector that is edited in place.
#[derive(Clone, Debug)]
struct Pile {
    /// The words that it owns, and those of them that are its vector.
    room: Range<usize>,
    entries: Range<usize>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct LeafVectors {
    pool: Pool<u32>,
    ranges: RangeAllocator,
    shared: HashTable<Shared>,
    hasher: DefaultHashBuilder,
    /// The long vectors that were edited in place, by their leaves. They are never shared.
    piles: HashMap<u32, Pile>,
    /// The words that they own together.
    pile_words: usize,
    /// How many vectors there are of each length, up to the longest.
    lengths: Vec<usize>,
}

impl LeafVectors {
    /// The leaf whose vector holds `slots`, of which there is at least one.
    pub(super) fn acquire(
        &mut self,
        masks: Option<SlabMasks>,
        slots: impl ExactSizeIterator<Item = u32> + Clone,
    ) -> u32 {
        let hash = self.hash(masks, slots.clone());
        let equal = |shared: &Shared| {
            shared.hash == hash
                && read_masks(&self.pool, shared.leaf) == masks
                && read(&self.pool, shared.leaf).eq(slots.clone())
        };
        if let Some(shared) = self.shared.find_mut(hash, equal) {
            shared.users += 1;
            shared.peak_users = shared.peak_users.max(shared.users);
            return shared.leaf;
        }
        let before = masks.as_ref().map_or(&[][..], |masks| &masks.words);
        let range = self.ranges.allocate(before.len() + slots.len());
        let start = (range.start + before.len()) as u32;
        let leaf = LeafPayload { start, mask_bits_log2: masks.map_or(0, |masks| masks.bits_log2) }.pack();
        self.count_length(slots.len());
        let words = self.pool.write(range);
        words.iter_mut().zip(before.iter().copied().chain(slots)).for_each(|(word, value)| *word = value);
        words[words.len() - 1] |= LAST_ENTRY;
        self.shared.insert_unique(hash, Shared { leaf, users: 1, peak_users: 1, hash }, |shared| shared.hash);
        leaf
    }

    /// Undoes one `acquire`.
    pub(super) fn release(&mut self, leaf: u32) {
        if let Some(pile) = self.piles.remove(&leaf) {
            self.uncount_length(pile.entries.len());
            return self.free_room(pile);
        }
        let masks = read_masks(&self.pool, leaf);
        let hash = self.hash(masks, self.slots(leaf));
        let Ok(mut shared) = self.shared.find_entry(hash, |shared| shared.leaf == leaf) else { return };
        shared.get_mut().users -= 1;
        if shared.get().users == 0 {
            shared.remove();
            let (start, length) = (LeafPayload::unpack(leaf).start as usize, self.slots(leaf).count());
            self.ranges.free(start - masks.map_or(0, |masks| masks.words.len())..start + length);
            self.uncount_length(length);
        }
    }

    /// The most leaves that have shared a vector which is not a pile.
    fn peak_users(&self, leaf: u32) -> u32 {
        let hash = self.hash(read_masks(&self.pool, leaf), self.slots(leaf));
        self.shared.find(hash, |shared| shared.leaf == leaf).map_or(0, |shared| shared.peak_users)
    }

    fn count_length(&mut self, length: usize) {
        self.lengths.resize(self.lengths.len().max(length + 1), 0);
        self.lengths[length] += 1;
    }

    fn uncount_length(&mut self, length: usize) {
        self.lengths[length] -= 1;
        while self.lengths.pop_if(|count| *count == 0).is_some() {}
    }

    pub(super) fn slots(&self, leaf: u32) -> impl Iterator<Item = u32> {
        read(&self.pool, leaf)
    }

    pub(super) fn longest(&self) -> usize {
        self.lengths.len().saturating_sub(1)
    }

    /// Slab masks and the spare room of piles count as entries, which is near enough for an estimate.
    pub(super) fn mean_length(&self) -> usize {
        self.ranges.used() / (self.shared.len() + self.piles.len()).max(1)
    }

    pub(super) fn used_bytes(&self) -> usize {
        self.ranges.used() * size_of::<u32>()
    }

    pub(super) fn contents(&self, id: impl Into<PoolId>) -> Contents<'_> {
        self.pool.contents(id)
    }

    pub(super) fn shrink_to_fit(&mut self) {
        self.pool.shrink_to_fit();
    }

    pub(super) fn mark_clean(&mut self) {
        self.pool.mark_clean();
    }

    fn hash(&self, masks: Option<SlabMasks>, slots: impl Iterator<Item = u32>) -> u64 {
        let mut hasher = self.hasher.build_hasher();
        masks.hash(&mut hasher);
        slots.for_each(|slot| hasher.write_u32(slot));
        hasher.finish()
    }
}

fn read_masks(pool: &[u32], leaf: u32) -> Option<SlabMasks> {
    let LeafPayload { start, mask_bits_log2: bits_log2 } = LeafPayload::unpack(leaf);
    if bits_log2 == 0 {
        return None;
    }
    pool[..start as usize].last_chunk().map(|&words| SlabMasks { bits_log2, words })
}

fn read(pool: &[u32], leaf: u32) -> impl Iterator<Item = u32> {
    let mut ended = false;
    let words = pool[LeafPayload::unpack(leaf).start as usize..].iter();
    words.take_while(move |&word| !std::mem::replace(&mut ended, word & LAST_ENTRY != 0)).map(|word| word & !LAST_ENTRY)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn equal_vectors_are_shared_until_the_last_user_leaves() {
        let mut vectors = LeafVectors::default();
        let first = vectors.acquire(None, [3, 1, 2].into_iter());
        let prefix = vectors.acquire(None, [3, 1].into_iter());
        assert_eq!(vectors.acquire(None, [3, 1, 2].into_iter()), first);
        assert_ne!(prefix, first);
        vectors.release(first);
        assert_eq!(vectors.slots(first).collect::<Vec<_>>(), [3, 1, 2]);
        assert_eq!((vectors.used_bytes(), vectors.longest()), (20, 3));
        vectors.release(first);
        assert_eq!((vectors.used_bytes(), vectors.longest()), (8, 2));
    }
}
