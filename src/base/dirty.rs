//! Which items of an array were written. Noting one costs the same however many were noted before.

use std::ops::Range;

const WORD_BITS: usize = u64::BITS as usize;

#[derive(Clone, Debug, Default)]
pub(crate) struct Dirty {
    /// A bit for each item.
    bits: Vec<u64>,
    /// The indices of the words that have any.
    words: Vec<usize>,
}

impl Dirty {
    pub(crate) fn insert(&mut self, items: Range<usize>) {
        let mut start = items.start;
        while start < items.end {
            let (word, offset) = (start / WORD_BITS, start % WORD_BITS);
            let count = (items.end - start).min(WORD_BITS - offset);
            if word >= self.bits.len() {
                self.bits.resize(items.end.div_ceil(WORD_BITS), 0);
            }
            if self.bits[word] == 0 {
                self.words.push(word);
            }
            self.bits[word] |= u64::MAX >> (WORD_BITS - count) << offset;
            start += count;
        }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.words.is_empty()
    }

    pub(crate) fn clear(&mut self) {
        self.words.drain(..).for_each(|word| self.bits[word] = 0);
    }

    /// The items in order, as ranges that are more than `gap` apart.
    pub(crate) fn ranges(&self, gap: usize) -> Vec<Range<usize>> {
        let (mut words, mut ranges) = (self.words.clone(), Vec::<Range<usize>>::new());
        words.sort_unstable();
        for word in words {
            let (mut bits, mut end) = (self.bits[word], word * WORD_BITS);
            while bits != 0 {
                let skipped = bits.trailing_zeros();
                let count = (bits >> skipped).trailing_ones();
                let start = end + skipped as usize;
                (bits, end) = (bits.unbounded_shr(skipped + count), start + count as usize);
                match ranges.last_mut() {
                    Some(last) if start <= last.end + gap => last.end = end,
                    _ => ranges.push(start..end),
                }
            }
        }
        ranges
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn the_ranges_hold_what_was_written_and_only_short_gaps_besides(
            writes in prop::collection::vec((0..600usize, 0..150usize), 0..8),
            gap in prop::sample::select(vec![0, 1, 40]),
        ) {
            let mut dirty = Dirty::default();
            dirty.insert(5..700);
            dirty.clear();
            writes.iter().for_each(|&(start, length)| dirty.insert(start..start + length));
            let written = (0..750).filter(|item| writes.iter().any(|&(start, length)| (start..start + length).contains(item)));
            let written = Vec::from_iter(written);
            let runs = written.chunk_by(|a, b| b - a <= gap + 1).map(|run| run[0]..run[run.len() - 1] + 1);
            prop_assert_eq!(dirty.ranges(gap), Vec::from_iter(runs));
        }
    }
}
