//! The store's compute passes: their pipelines, and recording a frame's dispatches. Each kind of layer defines its own.

use ash::vk;
use bytemuck::Pod;
use smallvec::SmallVec;

use super::allocator::DeviceAllocator;
use super::barrier::{Access, Commands};
use super::debug::DebugNames;
use super::factory::{Factory, push_constants_of};
use super::objects::{Objects, Owned};
use super::{Specialization, Timer};
use crate::Result;
use crate::abi::store::{PASS_GROUP_SIZE, TEXEL_WRITES};

/// Specialization constants, as ids and values. There is room for two, the most that any job has, without allocating.
type JobConstants = SmallVec<[(u32, u32); 2]>;

/// All passes have one pipeline layout, with room for the largest job's push constants.
type PushConstants = [u8; 32];
/// Every device can dispatch this many workgroups along one axis.
const MAX_GROUPS: u32 = 65535;
/// A pass whose dispatches are timed one by one leaves this many of the timer's marks to later passes.
const SPARE_MARKS: usize = 32;

/// A compute shader that updates the store.
pub(super) struct Pass {
    /// What timers and debug labels call it. No two passes have the same name.
    pub(super) name: &'static str,
    /// Passes run in this order. It matters only between the passes of one layer.
    pub(super) order: u32,
    pub(super) shader: Shader,
    pub(super) timing: Timing,
}

#[derive(Clone, Copy)]
pub(super) enum Shader {
    Own(&'static [u8]),
    /// `StoreDesc::animation_shader`, or this if the host gave none.
    HostAnimationOr(&'static [u8]),
}

/// What a timer measures of a pass.
#[derive(Clone, Copy)]
pub(super) enum Timing {
    Whole,
    /// Each dispatch, while the timer has marks to spare. The remaining ones are measured together, under this name.
    EachDispatch {
        remainder: &'static str,
    },
}

/// One dispatch of a pass.
pub(super) struct Job {
    pass: &'static Pass,
    /// Within a pass, a lower step runs first. Jobs of the same step run in the order in which they were added.
    step: u32,
    /// The specialization constants that it has beyond the store's.
    constants: JobConstants,
    invocations: u32,
    push_constants: PushConstants,
}

impl Job {
    pub(super) fn new<T: Pod>(pass: &'static Pass, invocations: u32, push_constants: T) -> Self {
        const { assert!(size_of::<T>() <= size_of::<PushConstants>()) };
        let mut bytes = PushConstants::default();
        bytes[..size_of::<T>()].copy_from_slice(bytemuck::bytes_of(&push_constants));
        Self { pass, step: 0, constants: JobConstants::new(), invocations, push_constants: bytes }
    }

    /// Sets a specialization constant.
    pub(super) fn with(mut self, constant_id: u32, value: u32) -> Self {
        self.constants.push((constant_id, value));
        self
    }

    /// For a job that computes one level of a tree from the next finer one. Finer levels then run first.
    pub(super) fn for_level(self, level: u32) -> Self {
        Self { step: u32::MAX - level, ..self }
    }
}

struct Pipeline {
    pass_name: &'static str,
    constants: JobConstants,
    texel_writes: bool,
    handle: Owned<vk::Pipeline>,
}

/// How a store's passes are built.
pub(super) struct PassesDesc<'a> {
    pub(super) set_layout: vk::DescriptorSetLayout,
    pub(super) cache: vk::PipelineCache,
    pub(super) names: DebugNames,
    pub(super) constants: Specialization,
    pub(super) host_animation: Option<&'a [u8]>,
}

/// A frame's jobs, each with its pipeline, in the order in which they run.
#[derive(Default)]
pub(super) struct Dispatches(Vec<(Job, vk::Pipeline)>);

/// The pipelines, each made when it is first needed.
pub(super) struct Passes {
    layout: vk::PipelineLayout,
    pub(super) cache: vk::PipelineCache,
    names: DebugNames,
    constants: Specialization,
    host_animation: Option<Vec<u8>>,
    pipelines: Vec<Pipeline>,
}

impl Passes {
    pub(super) fn new(factory: &mut Factory<'_>, desc: PassesDesc<'_>) -> Result<Self> {
        let PassesDesc { set_layout, cache, names, constants, host_animation } = desc;
        let push_constants = push_constants_of::<PushConstants>(vk::ShaderStageFlags::COMPUTE);
        // SAFETY: the set layout is alive, and the push constants are within every device's limit.
        let layout = unsafe { factory.pipeline_layout(&[set_layout], Some(push_constants)) }?;
        Ok(Self {
            layout,
            cache,
            names,
            constants,
            host_animation: host_animation.map(Vec::from),
            pipelines: Vec::new(),
        })
    }

    /// Sorts the jobs, and makes the pipelines that are missing.
    pub(super) fn prepare(
        &mut self,
        device: &ash::Device,
        allocator: &mut dyn DeviceAllocator,
        mut jobs: Vec<Job>,
        texel_writes: bool,
    ) -> Result<Dispatches> {
        jobs.sort_by_key(|job| (job.pass.order, job.pass.name, job.step));
        let with_pipeline = |job: Job| self.pipeline(device, allocator, &job, texel_writes).map(|handle| (job, handle));
        jobs.into_iter().map(with_pipeline).collect::<Result<_>>().map(Dispatches)
    }

    fn pipeline(
        &mut self,
        device: &ash::Device,
        allocator: &mut dyn DeviceAllocator,
        job: &Job,
        texel_writes: bool,
    ) -> Result<vk::Pipeline> {
        let suits = |known: &&Pipeline| {
            known.pass_name == job.pass.name && known.constants == job.constants && known.texel_writes == texel_writes
        };
        if let Some(known) = self.pipelines.iter().find(suits) {
            return Ok(known.handle.value);
        }
        let spirv = match job.pass.shader {
            Shader::Own(spirv) => spirv,
            Shader::HostAnimationOr(spirv) => self.host_animation.as_deref().unwrap_or(spirv),
        };
        let mut constants = self.constants.clone().with(TEXEL_WRITES, texel_writes.into());
        for &(id, value) in &job.constants {
            constants = constants.with(id, value);
        }
        // SAFETY: the shader is ours, or one that the host vouched for, and is built for this layout.
        let handle = Factory::all_or_nothing(device, allocator, |factory| unsafe {
            factory.compute_pipeline(self.cache, self.layout, spirv, &constants)
        })?;
        // SAFETY: they were made on this device.
        unsafe { handle.objects.name(&self.names, job.pass.name) };
        let pipeline = handle.value;
        self.pipelines.push(Pipeline {
            pass_name: job.pass.name,
            constants: job.constants.clone(),
            texel_writes,
            handle,
        });
        Ok(pipeline)
    }

    /// Records the dispatches, with a barrier before each and after the last, and gives the timer its marks.
    ///
    /// # Safety
    /// The commands are recording, and the jobs suit what `set` holds.
    pub(super) unsafe fn record(
        &self,
        commands: Commands<'_>,
        set: vk::DescriptorSet,
        Dispatches(dispatches): &Dispatches,
        mut timer: Option<&mut Timer>,
    ) {
        let Commands { device, buffer, .. } = commands;
        // SAFETY: as the caller promises.
        unsafe {
            for of_one_pass in dispatches.chunk_by(|(a, _), (b, _)| a.pass.name == b.pass.name) {
                let Pass { name, timing, .. } = *of_one_pass[0].0.pass;
                let mut timed = 0;
                device.cmd_bind_descriptor_sets(buffer, vk::PipelineBindPoint::COMPUTE, self.layout, 0, &[set], &[]);
                self.names.pass(buffer, name, || {
                    for (job, pipeline) in of_one_pass {
                        self.dispatch(commands, job, *pipeline);
                        if let (Some(timer), Timing::EachDispatch { .. }) = (&mut timer, timing)
                            && timer.remaining_marks() > SPARE_MARKS
                        {
                            timer.mark(buffer, name);
                            timed += 1;
                        }
                    }
                });
                if timed < of_one_pass.len()
                    && let Some(timer) = &mut timer
                {
                    let untimed = match timing {
                        Timing::Whole => name,
                        Timing::EachDispatch { remainder } => remainder,
                    };
                    timer.mark(buffer, untimed);
                }
            }
            if !dispatches.is_empty() {
                commands.barrier(Access::PASS, Access::LOOKUP.and(Access::TRANSFER));
            }
        }
    }

    /// # Safety
    /// As for [`Self::record`], and the set is bound.
    unsafe fn dispatch(&self, commands: Commands<'_>, job: &Job, pipeline: vk::Pipeline) {
        let Commands { device, buffer, .. } = commands;
        let groups = job.invocations.div_ceil(PASS_GROUP_SIZE);
        // SAFETY: as the caller promises.
        unsafe {
            // Even independent jobs get a barrier. They write to one buffer, and synchronization validation cannot tell
            // that their ranges differ.
            commands.barrier(Access::LOOKUP.and(Access::PASS), Access::PASS);
            device.cmd_bind_pipeline(buffer, vk::PipelineBindPoint::COMPUTE, pipeline);
            device.cmd_push_constants(buffer, self.layout, vk::ShaderStageFlags::COMPUTE, 0, &job.push_constants);
            device.cmd_dispatch(buffer, groups.min(MAX_GROUPS), groups.div_ceil(MAX_GROUPS), 1);
        }
    }

    /// Takes all the pipelines' objects out.
    pub(super) fn drain(&mut self) -> impl Iterator<Item = Objects> {
        self.pipelines.drain(..).map(|pipeline| pipeline.handle.objects)
    }
}
