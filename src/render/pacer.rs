//! Splitting a long frame into several submissions, so that none meets a driver's watchdog.

use std::ops::Range;

use ash::vk;

use super::queue::Submitter;
use super::statistics::Statistics;
use crate::gpu::bake::BakePasses;
use crate::gpu::barrier::Commands;
use crate::gpu::{Bake, DEFAULT_WORK_LIMIT, Store, Timer};
use crate::{Error, Result};

/// A frame that fills more submissions than this would take minutes on a slow GPU, so it is taken for a mistake.
pub(super) const MAX_SUBMISSIONS: u32 = 256;
const MAX_FRAME_WORK: u64 = MAX_SUBMISSIONS as u64 * DEFAULT_WORK_LIMIT;

/// Refuses too much work. `what` says what it is, and `advice` how to lessen it.
pub(super) fn check_work(work: u64, what: impl FnOnce() -> String, advice: &str) -> Result<()> {
    if work > MAX_FRAME_WORK {
        let times = work as f64 / MAX_FRAME_WORK as f64;
        return Err(Error::Limit(format!(
            "{}, which is {times:.1} times the work that a frame may take: {advice}",
            what()
        )));
    }
    Ok(())
}

/// Counts the work that a frame has recorded since its last submission.
///
/// For all its functions, the submitter must be recording `commands` outside a render pass, and the query of
/// `statistics` must have been begun, and the timer started.
pub(super) struct Pacer<'a> {
    pub(super) commands: Commands<'a>,
    submitter: Submitter<'a>,
    statistics: Option<Statistics>,
    pub(super) timer: Option<&'a mut Timer>,
    /// The pipeline statistics of the earlier submissions.
    pub(super) counted: Vec<(&'static str, u64)>,
    pub(super) limit: u64,
    spent: u64,
    /// How many submissions came before the one that is being recorded.
    pub(super) flushes: u32,
}

impl<'a> Pacer<'a> {
    pub(super) fn new(
        submitter: Submitter<'a>,
        commands: Commands<'a>,
        statistics: Option<Statistics>,
        limit: u64,
    ) -> Self {
        Self { commands, submitter, statistics, timer: None, counted: Vec::new(), limit, spent: 0, flushes: 0 }
    }

    /// Counts work that has been recorded.
    pub(super) fn spend(&mut self, work: u64) {
        self.spent = self.spent.saturating_add(work);
    }

    /// Counts work that is about to be recorded, and first flushes if it would not fit.
    ///
    /// # Safety
    /// See the struct.
    pub(super) unsafe fn make_room(&mut self, work: u64) -> Result<()> {
        if self.spent > 0 && self.spent.saturating_add(work) > self.limit {
            // SAFETY: as the caller promises.
            unsafe { self.flush() }?;
        }
        self.spend(work);
        Ok(())
    }

    /// As [`Submitter::flush`].
    ///
    /// # Safety
    /// See the struct.
    pub(super) unsafe fn flush(&mut self) -> Result<()> {
        // SAFETY: as the caller promises. A query cannot span submissions, so it is read and begun again.
        unsafe {
            self.statistics.inspect(|statistics| statistics.end(self.commands));
            match &mut self.timer {
                Some(timer) => timer.pause_for(self.commands.buffer, || self.submitter.flush())?,
                None => self.submitter.flush()?,
            }
            if let Some(statistics) = self.statistics {
                statistics.add_to(self.commands.device, &mut self.counted)?;
                statistics.begin(self.commands);
            }
        }
        (self.spent, self.flushes) = (0, self.flushes + 1);
        Ok(())
    }

    /// Records every part of a bake.
    ///
    /// # Safety
    /// See the struct, and as for [`BakePasses::record`].
    pub(super) unsafe fn bake(
        &mut self,
        passes: &mut BakePasses,
        store: &Store,
        bake: Bake<'_>,
        runs: &[(Range<usize>, vk::DescriptorSet)],
    ) -> Result<()> {
        let bake = Bake { work_limit: self.limit, ..bake };
        let parts = passes.parts(store, &bake)?;
        for part in 0..parts.count() {
            // SAFETY: as the caller promises.
            unsafe {
                self.make_room(parts.work())?;
                passes.record(store, self.commands, &bake, (parts, part), runs);
            }
        }
        Ok(())
    }
}
