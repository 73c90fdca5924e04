//! Using every core for a large job, and no other thread for a small one.

use rayon::prelude::*;

/// Under this many sprites or the like, a job takes about a millisecond. A game's frame should not wait for other threads
/// for that.
const MIN_COST: usize = 20_000;

/// The results of a function for some items, in order. `cost` is about how many sprites they look at in all.
pub(crate) fn map<T: Sync, R: Send>(items: &[T], cost: usize, function: impl Fn(&T) -> R + Sync + Send) -> Vec<R> {
    if cost < MIN_COST { items.iter().map(function).collect() } else { items.par_iter().map(function).collect() }
}

/// How many items to take together, given their sizes, so that their results fit in memory: up to and including the one
/// with which the sizes reach `limit`.
pub(crate) fn batch_length(sizes: impl Iterator<Item = usize>, limit: usize) -> usize {
    let mut sum = 0;
    sizes
        .take_while(|size| {
            let has_room = sum < limit;
            sum += size;
            has_room
        })
        .count()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_batch_ends_with_the_item_that_fills_it_and_is_never_empty() {
        let lengths = [&[4, 5, 1, 1][..], &[99, 1], &[1, 1]].map(|sizes| batch_length(sizes.iter().copied(), 10));
        assert_eq!(lengths, [3, 1, 2]);
    }
}
