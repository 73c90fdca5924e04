//! Editing a long leaf vector in place.
//!
//! Where sprites pile up, the newest goes on top and the oldest is taken from the bottom. Such a vector has room before its
//! first entry, so that either writes one word however long it is.

use std::ops::Range;

use super::LeafVectors;
use crate::abi::sprites::{LAST_ENTRY, LeafPayload};

#[derive(Clone, Debug)]
pub(super) struct Pile {
    /// The words that it owns, and those of them that are its vector.
    pub(super) room: Range<usize>,
    pub(super) entries: Range<usize>,
}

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

    /// Gives a leaf that has no slab masks a vector of its own, if it has none yet.
    pub(in crate::sprites) fn open(&mut self, leaf: u32) -> OpenPile<'_> {
        let pile = self.piles.remove(&leaf).unwrap_or_else(|| {
            let start = LeafPayload::unpack(leaf).start as usize;
            let pile = self.copy_with_room(start..start + self.slots(leaf).count());
            self.count_length(pile.entries.len());
            self.release(leaf);
            pile
        });
        OpenPile { length_before: pile.entries.len(), vectors: self, pile }
    }

    /// A copy of some words, with as much room again before it.
    fn copy_with_room(&mut self, words: Range<usize>) -> Pile {
        let room = self.ranges.allocate(2 * words.len());
        let (entries, words) = (room.end - words.len()..room.end, self.pool[words].to_vec());
        self.pool.write(entries.clone()).copy_from_slice(&words);
        Pile { room, entries }
    }
}

impl OpenPile<'_> {
    fn words(&self) -> &[u32] {
        &self.vectors.pool[self.pile.entries.clone()]
    }

    /// The slot at a place in the vector.
    pub(in crate::sprites) fn get(&self, place: usize) -> Option<u32> {
        self.words().get(place).map(|word| word & !LAST_ENTRY)
    }

    /// The place of a slot. The search goes from both ends inward.
    pub(in crate::sprites) fn find(&self, slot: u32) -> Option<usize> {
        let length = self.pile.entries.len();
        (0..length.div_ceil(2)).flat_map(|step| [length - 1 - step, step]).find(|&place| self.get(place) == Some(slot))
    }

    /// How many entries at the start are `above`.
    pub(in crate::sprites) fn partition_point(&self, above: impl Fn(u32) -> bool) -> usize {
        let above = |word: &u32| above(word & !LAST_ENTRY);
        if above(&self.words()[0]) { self.words().partition_point(above) } else { 0 }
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
            self.vectors.ranges.free(std::mem::replace(&mut self.pile, moved).room);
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
                    pile.remove(pile.find(gone).unwrap());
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
        pile.remove(pile.find(0).unwrap());
        assert_eq!(pile.close(), leaf - 1);
        assert_eq!(vectors.contents(SpritePool::Vectors).changed().iter().map(Range::len).sum::<usize>(), 12);
    }
}
