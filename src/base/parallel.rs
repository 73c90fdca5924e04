//! Using every core for a large job, and no other thread for a small one.

use rayon::prelude::*;

/// Under this many sprites or the like, a job takes about a millisecond. A game's frame should not wait for other threads
/// for that.
const MIN_COST: usize = 20_000;

/// The results of a function for some items, in order. `cost` is about how many sprites they look at in all.
pub(crate) fn map<T: Sync, R: Send>(items: &[T], cost: usize, function: impl Fn(&T) -> R + Sync + Send) -> Vec<R> {
    if cost < MIN_COST { items.iter().map(function).collect() } else { items.par_iter().map(function).collect() }
}
