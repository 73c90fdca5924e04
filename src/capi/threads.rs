//! Long work on the host's job system.

use std::ffi::c_void;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;

use crate::base::parallel::Scheduler;

/// One of the jobs of a loop. Any thread may run it.
pub type TexspriteJob = Option<unsafe extern "C" fn(data: *mut c_void, number: u32)>;

/// Calls `job` with `data` and each number from 0 to `count` - 1, on any threads, and returns on its own thread when all
/// are done. The context is not locked meanwhile, so it may run other work that uses texsprite.
pub type TexspriteParallelFor =
    Option<unsafe extern "C" fn(user: *mut c_void, count: u32, job: TexspriteJob, data: *mut c_void)>;

type Job<'a> = &'a (dyn Fn(usize) + Sync);

/// The host's job system, if it has given one.
#[derive(Clone, Copy)]
pub(super) struct HostThreads {
    pub(super) parallel_for: TexspriteParallelFor,
    pub(super) user: *mut c_void,
}

// SAFETY: the host's function may be called with its pointer from any thread.
unsafe impl Send for HostThreads {}
// SAFETY: as above.
unsafe impl Sync for HostThreads {}

impl HostThreads {
    /// For work that is done while the context is not locked.
    pub(super) fn scheduler(self) -> Option<Scheduler> {
        let parallel_for = self.parallel_for?;
        Some(Rc::new(move |count: usize, mut job: Job<'_>| {
            // SAFETY: the job outlives the call, which returns when all are done.
            unsafe { parallel_for(self.user, count as u32, Some(run), (&raw mut job).cast()) }
        }))
    }

    /// For work that is done while it is. A job system that waits may run other jobs, which would wait for the lock for ever.
    /// So this one leaves all jobs to the calling thread.
    pub(super) fn scheduler_while_locked(self) -> Option<Scheduler> {
        self.parallel_for.map(|_| Rc::new(|_: usize, _: Job<'_>| ()) as Scheduler)
    }
}

/// # Safety
/// `data` points to a [`Job`].
unsafe extern "C" fn run(data: *mut c_void, number: u32) {
    // SAFETY: as the caller promises.
    let job = unsafe { *data.cast::<Job<'_>>() };
    // A job that panics is run again on the calling thread, which reports it.
    let _ = catch_unwind(AssertUnwindSafe(|| job(number as usize)));
}
