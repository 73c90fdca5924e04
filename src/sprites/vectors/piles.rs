//! Editing a long leaf vector in place.
//!
//! Where sprites pile up, the newest goes on top and the oldest is taken from the bottom. Such a vector has room before its
//! first entry, so that either writes one word however long it is.

use std::ops::Range;

use super::{LeafVectors, Pile};
use crate::abi::sprites::{LAST_ENTRY, LeafPayload};

/// Up to this many leaves that share a vector may each get a copy. Impacts on one spot fill about this many.
const MAX_COPIES: u32 = 64;
/// No shared vector is copied once the piles take this many words.
const MAX_PILE_WORDS: usize = 1 << 22;

/// A vector that is being edited in place. It must keep at least one entry.
pub(in crate::sprites) struct OpenPile<'a> {
    vectors: &'a mut LeafVectors,
    pile: Pile,
    length_before: usize,
}

impl LeafVectors {
    /// Whether a leaf has more entries than this.
    pub(in crate::sprites) fn is_longer(&self, leaf: u32, length: usize) -> bool {
        self.slots(leaf).nth(length).is_some()
    }

    /// The words of a leaf's vector.
    fn words_of(&self, leaf: u32) -> Range<usize> {
        let start = LeafPayload::unpack(leaf).start as usize;
        self.piles.get(&leaf).map_or_else(|| start..start + self.slots(leaf).count(), |pile| pile.entries.clone())
    }

    pub(in crate::sprites) fn entries(&self, leaf: u32) -> Entries<'_> {
        Entries(&self.pool[self.words_of(leaf)])
    }

    /// Whether a leaf that has no slab masks may be edited in place. That ends the sharing of its vector, which must not
    /// take too much memory.
    pub(in crate::sprites) fn may_open(&self, leaf: u32) -> bool {
        let most_users = if self.pile_words < MAX_PILE_WORDS { MAX_COPIES } else { 1 };
        self.piles.contains_key(&leaf) || self.peak_users(leaf) <= most_users
    }

    /// Gives a leaf that has no slab masks a vector of its own, if it has none yet.
    pub(in crate::sprites) fn open(&mut self, leaf: u32) -> OpenPile<'_> {
        let pile = self.piles.remove(&leaf).unwrap_or_else(|| {
            let pile = self.copy_with_room(self.words_of(leaf));
            self.count_length(pile.entries.len());
            self.release(leaf);
            pile
        });
        OpenPile { length_before: pile.entries.len(), vectors: self, pile }
    }

    /// A copy of some words, with as much room again before it.
    fn copy_with_room(&mut self, words: Range<usize>) -> Pile {
        let room = self.ranges.allocate(2 * words.len());
        self.pile_words += room.len();
        let (entries, words) = (room.end - words.len()..room.end, self.pool[words].to_vec());
        self.pool.write(entries.clone()).copy_from_slice(&words);
        Pile { room, entries }
    }

    pub(super) fn free_room(&mut self, pile: Pile) {
        self.pile_words -= pile.room.len();
        self.ranges.free(pile.room);
    }
}

/// A leaf's vector, to be searched.
#[derive(Clone, Copy)]
pub(in crate::sprites) struct Entries<'a>(&'a [u32]);

impl Entries<'_> {
    /// The slot at a place in the vector.
    pub(in crate::sprites) fn get(self, place: usize) -> Option<u32> {
        self.0.get(place).map(|word| word & !LAST_ENTRY)
    }

    /// The place of a slot. The search goes from both ends inward.
    pub(in crate::sprites) fn find(self, slot: u32) -> Option<usize> {
        let length = self.0.len();
        (0..length.div_ceil(2)).flat_map(|step| [length - 1 - step, step]).find(|&place| self.get(place) == Some(slot))
    }

    /// How many entries at the start are `above`.
    pub(in crate::sprites) fn partition_point(self, above: impl Fn(u32) -> bool) -> usize {
        let above = |word: &u32| above(word & !LAST_ENTRY);
        if above(&self.0[0]) { self.0.partition_point(above) } else { 0 }
    }
}

impl OpenPile<'_> {
    pub(in crate::sprites) fn entries(&self) -> Entries<'_> {
        Entries(&self.vectors.pool[self.pile.entries.clone()])
    }

    /// The entries on its shorter side close the gap.
    pub(in crate::sprites) fn remove(&mut self, place: usize) {
        let Range { start, end } = self.pile.entries;
        if place < (end - start) / 2 {
            self.vectors.pool.write(start..start + place + 1).rotate_right(1);
            self.pile.entries.start += 1;
        } else {
            let words = self.vectors.pool.write(start + place - 1..end);
            words[1..].rotate_left(1);
            words[words.len() - 2] |= LAST_ENTRY;
            self.pile.entries.end -= 1;
        }
    }

    pub(in crate::sprites) fn insert(&mut self, place: usize, slot: u32) {
        if self.pile.entries.start == self.pile.room.start {
            let moved = self.vectors.copy_with_room(self.pile.entries.clone());
            self.vectors.free_room(std::mem::replace(&mut self.pile, moved));
        }
        let is_last = place == self.pile.entries.len();
        self.pile.entries.start -= 1;
        let words = self.vectors.pool.write(self.pile.entries.start..self.pile.entries.start + place + 1);
        words.rotate_left(1);
        words[place] = slot;
        if is_last {
            words[place - 1] &= !LAST_ENTRY;
            words[place] |= LAST_ENTRY;
        }
    }

    /// Returns the leaf, which takes the place of the one that was opened.
    #[must_use]
    pub(in crate::sprites) fn close(self) -> u32 {
        let leaf = LeafPayload { start: self.pile.entries.start as u32, mask_bits_log2: 0 }.pack();
        self.vectors.count_length(self.pile.entries.len());
        self.vectors.uncount_length(self.length_before);
        self.vectors.piles.insert(leaf, self.pile);
        leaf
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::sprites::SpritePool;

    proptest! {
        #[test]
        fn a_pile_holds_what_a_vector_would_and_leaves_a_shared_one_alone(steps in prop::collection::vec((any::<usize>(), any::<bool>()), 0..300)) {
            let (mut vectors, mut expected) = (LeafVectors::default(), vec![7, 8, 9]);
            let [shared, mut leaf] = [(); 2].map(|()| vectors.acquire(None, expected.iter().copied()));
            for (slot, (place, removes)) in (10..).zip(steps) {
                let mut pile = vectors.open(leaf);
                if removes && expected.len() > 1 {
                    let gone = expected.remove(place % expected.len());
                    pile.remove(pile.entries().find(gone).unwrap());
                } else {
                    pile.insert(place % (expected.len() + 1), slot);
                    expected.insert(place % (expected.len() + 1), slot);
                }
                leaf = pile.close();
                prop_assert_eq!(&Vec::from_iter(vectors.slots(leaf)), &expected);
                prop_assert_eq!(vectors.longest(), expected.len().max(3));
            }
            vectors.release(leaf);
            prop_assert_eq!(Vec::from_iter(vectors.slots(shared)), [7, 8, 9]);
            prop_assert_eq!(vectors.used_bytes(), 12);
        }
    }

    #[test]
    fn replacing_the_oldest_of_a_long_pile_writes_a_few_words() {
        let mut vectors = LeafVectors::default();
        let leaf = vectors.acquire(None, (0..10_000).rev());
        let leaf = vectors.open(leaf).close();
        vectors.mark_clean();
        let mut pile = vectors.open(leaf);
        pile.insert(0, 10_000);
        pile.remove(pile.entries().find(0).unwrap());
        assert_eq!(pile.close(), leaf - 1);
        assert_eq!(vectors.contents(SpritePool::Vectors).changed().iter().map(Range::len).sum::<usize>(), 12);
    }
}
