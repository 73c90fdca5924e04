//! Gathering the jobs of all layers into one dispatch for each step of dependency, and recording those.
//!
//! Every dispatch writes to the store's one buffer. With one dispatch for each barrier, synchronization validation still
//! sees any barrier that is missing. It could not tell that two dispatches between barriers keep to their own ranges.

use ash::vk;
use bytemuck::Pod;

use super::Timer;
use super::barrier::{Access, Commands};
use super::debug::DebugNames;
use super::passes::{Needs, Pass, Timing};
use crate::Result;
use crate::abi::passes::{Batch, JOB_QUADS, PASS_GROUP_SIZE, PASS_ROW_GROUPS};
use crate::abi::store::{Quad, WORD_BYTES};

/// A pass whose dispatches are timed one by one leaves this many of the timer's marks to later passes.
const SPARE_MARKS: usize = 32;

/// A job as the shader reads it.
pub(super) type PackedJob = [Quad; JOB_QUADS as usize];

/// One layer's part of a dispatch.
pub(super) struct Job {
    pass: &'static Pass,
    /// Within a pass, a lower step runs first. Jobs of the same step must not depend on each other.
    step: u32,
    needs: Needs,
    invocations: u32,
    packed: PackedJob,
}

impl Job {
    /// `record` is the pass's own.
    pub(super) fn new<T: Pod>(pass: &'static Pass, invocations: u32, record: T) -> Self {
        const { assert!(size_of::<T>() + WORD_BYTES <= size_of::<PackedJob>()) };
        let mut packed = PackedJob::default();
        bytemuck::bytes_of_mut(&mut packed)[..size_of::<T>()].copy_from_slice(bytemuck::bytes_of(&record));
        Self { pass, step: 0, needs: Needs::default(), invocations, packed }
    }

    pub(super) fn needing(self, needs: Needs) -> Self {
        Self { needs, ..self }
    }

    pub(super) fn at_step(self, step: u32) -> Self {
        Self { step, ..self }
    }

    /// For a job that computes a level of a tree from finer ones. Those then run first.
    pub(super) fn for_level(self, level: u32) -> Self {
        self.at_step(u32::MAX - level)
    }
}

struct Dispatch {
    pass: &'static Pass,
    /// Those of all the jobs of its pass.
    needs: Needs,
    pipeline: vk::Pipeline,
    groups: u32,
    /// Its `jobs` counts from the start of the table.
    batch: Batch,
}

/// An update's dispatches, in the order in which they run.
#[derive(Default)]
pub(super) struct Batches {
    dispatches: Vec<Dispatch>,
    /// The jobs of the dispatches that have several. The store's buffer must have them.
    pub(super) table: Vec<PackedJob>,
}

/// Where batches are recorded, and what they run with.
pub(super) struct BatchTarget<'a> {
    pub(super) commands: Commands<'a>,
    pub(super) names: &'a DebugNames,
    pub(super) layout: vk::PipelineLayout,
    pub(super) set: vk::DescriptorSet,
    /// The address of [`Batches::table`], in quads.
    pub(super) table: u32,
}

impl Batches {
    /// `time` is as in a [`Batch`].
    pub(super) fn new(mut jobs: Vec<Job>, time: [u32; 2]) -> Self {
        jobs.retain(|job| job.invocations > 0);
        jobs.sort_by_key(|job| (job.pass.order, job.step));
        let mut batches = Self::default();
        for of_pass in jobs.chunk_by(|a, b| a.pass.order == b.pass.order) {
            let pass = of_pass[0].pass;
            let needs = of_pass.iter().map(|job| job.needs).fold(Needs::default(), Needs::union);
            for of_step in of_pass.chunk_by(|a, b| a.step == b.step) {
                let (first, mut groups) = (batches.table.len() as u32 * JOB_QUADS, 0);
                for job in of_step {
                    if of_step.len() > 1 {
                        let [.., [.., first_group]] = batches.table.push_mut(job.packed);
                        *first_group = groups;
                    }
                    groups += job.invocations.div_ceil(PASS_GROUP_SIZE);
                }
                let batch = Batch { only_job: of_step[0].packed, time, jobs: first, job_count: of_step.len() as u32 };
                batches.dispatches.push(Dispatch { pass, needs, pipeline: vk::Pipeline::null(), groups, batch });
            }
        }
        batches
    }

    /// Gives each dispatch the pipeline that `find` has for it.
    pub(super) fn find_pipelines(
        &mut self,
        mut find: impl FnMut(&'static Pass, Needs) -> Result<vk::Pipeline>,
    ) -> Result<()> {
        for dispatch in &mut self.dispatches {
            dispatch.pipeline = find(dispatch.pass, dispatch.needs)?;
        }
        Ok(())
    }

    /// Records the dispatches, with a barrier before each and after the last, and gives the timer its marks.
    ///
    /// # Safety
    /// The commands are recording, the pipelines were found, and the jobs suit what the set holds.
    pub(super) unsafe fn record(&self, target: &BatchTarget<'_>, mut timer: Option<&mut Timer>) {
        let (Commands { device, buffer, .. }, compute) = (target.commands, vk::PipelineBindPoint::COMPUTE);
        // SAFETY: as the caller promises.
        unsafe {
            for of_pass in self.dispatches.chunk_by(|a, b| a.pass.name == b.pass.name) {
                let Pass { name, timing, .. } = *of_pass[0].pass;
                let mut timed = 0;
                device.cmd_bind_descriptor_sets(buffer, compute, target.layout, 0, &[target.set], &[]);
                target.names.pass(buffer, name, || {
                    for dispatch in of_pass {
                        dispatch.record(target);
                        if let (Some(timer), Timing::EachDispatch { .. }) = (&mut timer, timing)
                            && timer.remaining_marks() > SPARE_MARKS
                        {
                            timer.mark(buffer, name);
                            timed += 1;
                        }
                    }
                });
                if timed < of_pass.len()
                    && let Some(timer) = &mut timer
                {
                    let untimed = match timing {
                        Timing::Whole => name,
                        Timing::EachDispatch { remainder } => remainder,
                    };
                    timer.mark(buffer, untimed);
                }
            }
            if !self.dispatches.is_empty() {
                target.commands.barrier(Access::PASS, Access::LOOKUP.and(Access::TRANSFER));
            }
        }
    }
}

impl Dispatch {
    /// # Safety
    /// As for [`Batches::record`], and the set is bound.
    unsafe fn record(&self, target: &BatchTarget<'_>) {
        let Commands { device, buffer, .. } = target.commands;
        let batch = Batch { jobs: target.table + self.batch.jobs, ..self.batch };
        // SAFETY: as the caller promises.
        unsafe {
            target.commands.barrier(Access::LOOKUP.and(Access::PASS), Access::PASS);
            device.cmd_bind_pipeline(buffer, vk::PipelineBindPoint::COMPUTE, self.pipeline);
            device.cmd_push_constants(
                buffer,
                target.layout,
                vk::ShaderStageFlags::COMPUTE,
                0,
                bytemuck::bytes_of(&batch),
            );
            device.cmd_dispatch(buffer, self.groups.min(PASS_ROW_GROUPS), self.groups.div_ceil(PASS_ROW_GROUPS), 1);
        }
    }
}
