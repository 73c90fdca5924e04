//! Using every core for a large job, and no other thread for a small one.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Mutex;

use rayon::prelude::*;

/// Under this many sprites or the like, a job takes about a millisecond. A game's frame should not wait for other threads
/// for that.
const MIN_COST: usize = 20_000;

/// A host's scheduler gets at most this many jobs for one loop.
const MAX_JOBS: usize = 64;

/// Runs jobs 0 to `count` − 1, on any threads, and returns when all are done.
pub(crate) type Scheduler = Rc<dyn Fn(usize, &(dyn Fn(usize) + Sync))>;

thread_local! {
    /// It takes rayon's place.
    static SCHEDULER: RefCell<Option<Scheduler>> = const { RefCell::new(None) };
}

/// Runs `work`, whose loops go to `scheduler` if there is one.
#[cfg(feature = "capi")]
pub(crate) fn with_scheduler<T>(scheduler: Option<Scheduler>, work: impl FnOnce() -> T) -> T {
    /// Puts the earlier one back, also after a panic.
    struct Restore(Option<Scheduler>);

    impl Drop for Restore {
        fn drop(&mut self) {
            SCHEDULER.set(self.0.take());
        }
    }

    let _restore = Restore(SCHEDULER.replace(scheduler));
    work()
}

/// The results of a function for some items, in order. `cost` is about how many sprites they look at in all.
pub(crate) fn map<T: Sync, R: Send>(items: &[T], cost: usize, function: impl Fn(&T) -> R + Sync + Send) -> Vec<R> {
    if cost < MIN_COST {
        return items.iter().map(function).collect();
    }
    let Some(scheduler) = SCHEDULER.with_borrow(Clone::clone) else { return items.par_iter().map(function).collect() };
    let chunks: Vec<&[T]> = items.chunks(items.len().div_ceil(MAX_JOBS).max(1)).collect();
    let run = |job: usize| -> Vec<R> { chunks[job].iter().map(&function).collect() };
    let results: Vec<Mutex<Option<Vec<R>>>> = chunks.iter().map(|_| Mutex::new(None)).collect();
    scheduler(chunks.len(), &|job| {
        if let Some(Ok(mut result)) = results.get(job).map(Mutex::lock) {
            *result = Some(run(job));
        }
    });
    // A job that the scheduler has left out, or that has panicked there, runs here.
    let finished = results.into_iter().map(|result| result.into_inner().ok().flatten());
    finished.enumerate().flat_map(|(job, result)| result.unwrap_or_else(|| run(job))).collect()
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
