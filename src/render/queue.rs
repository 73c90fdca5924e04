//! One command buffer that is recorded, submitted and waited for.

use ash::vk;

use super::Device;
use crate::Result;
use crate::gpu::Checked;
use crate::gpu::barrier::Commands;
use crate::gpu::factory::Factory;

/// Records commands, submits them to the device's queue, and waits for them.
#[derive(Clone, Copy)]
pub struct Submitter<'d> {
    pub(super) device: &'d Device,
    pool: vk::CommandPool,
    commands: vk::CommandBuffer,
    fence: vk::Fence,
}

impl<'d> Submitter<'d> {
    pub(crate) fn new(device: &'d Device, factory: &mut Factory<'_>) -> Result<Self> {
        let info = vk::CommandPoolCreateInfo::default().queue_family_index(device.queue_family());
        // SAFETY: the family is the device's, and the buffer comes from the pool made here.
        unsafe {
            let pool = factory.objects.keep(device.raw.create_command_pool(&info, None), "a command pool")?;
            let request = vk::CommandBufferAllocateInfo::default().command_pool(pool).command_buffer_count(1);
            let commands = device.raw.allocate_command_buffers(&request).or_cannot("allocate a command buffer")?[0];
            let fence = factory.objects.keep(device.raw.create_fence(&Default::default(), None), "a fence")?;
            Ok(Self { device, pool, commands, fence })
        }
    }

    /// Puts `bytes` in a staging buffer, and runs the copies from it that `record` records.
    ///
    /// # Safety
    /// The commands that it records are valid, and no copy of `self` is running.
    pub unsafe fn upload(
        self,
        factory: &mut Factory<'_>,
        bytes: &[u8],
        record: impl FnOnce(Commands<'_>, vk::Buffer),
    ) -> Result<()> {
        let mut staging = Factory::all_or_nothing(factory.device, factory.allocator, |factory| {
            factory.staging_buffer("staging", bytes.len(), self.device.memory_limits)
        })?;
        // SAFETY: the buffer is new, and is destroyed after the copies were waited for.
        unsafe {
            staging.value.bytes().copy_from_slice(bytes);
            let done = self.run(|commands| {
                record(commands, staging.value.handle);
                Ok(())
            });
            staging.objects.destroy(factory.device, factory.allocator);
            done
        }
    }

    /// Runs what `record` records, and waits for it. If `record` fails, nothing is submitted.
    ///
    /// # Safety
    /// The commands that it records are valid, and no copy of `self` is running.
    pub(crate) unsafe fn run<T>(self, record: impl FnOnce(Commands<'_>) -> Result<T>) -> Result<T> {
        // SAFETY: as the caller promises.
        unsafe { self.start(record).and_then(|result| self.wait().map(|()| result)) }
    }

    /// The same without waiting.
    ///
    /// # Safety
    /// As for [`Self::run`]. If it succeeds, [`Self::wait`] comes before the next.
    pub(super) unsafe fn start<T>(self, record: impl FnOnce(Commands<'_>) -> Result<T>) -> Result<T> {
        // SAFETY: as the caller promises.
        unsafe {
            let result = record(self.begin()?)?;
            self.submit().map(|()| result)
        }
    }

    /// Runs what has been recorded so far, waits for it, and goes on recording into the same command buffer. Nothing
    /// stays bound.
    ///
    /// # Safety
    /// It is called while [`Self::start`] records, outside any render pass, query or debug label.
    pub(super) unsafe fn flush(self) -> Result<()> {
        // SAFETY: as the caller promises.
        unsafe {
            self.submit()?;
            self.wait()?;
            self.begin().map(drop)
        }
    }

    /// # Safety
    /// The previous run was waited for, so the pool and the fence are free.
    unsafe fn begin(self) -> Result<Commands<'d>> {
        let device = &self.device.raw;
        let once = vk::CommandBufferBeginInfo::default().flags(vk::CommandBufferUsageFlags::ONE_TIME_SUBMIT);
        // SAFETY: as the caller promises.
        unsafe {
            device.reset_command_pool(self.pool, Default::default()).or_cannot("reset a command pool")?;
            device.reset_fences(&[self.fence]).or_cannot("reset a fence")?;
            device.begin_command_buffer(self.commands, &once).or_cannot("begin a frame")?;
        }
        Ok(Commands::new(device, self.commands))
    }

    /// # Safety
    /// It was begun, and what was recorded is valid.
    unsafe fn submit(self) -> Result<()> {
        // SAFETY: as the caller promises.
        unsafe {
            self.device.raw.end_command_buffer(self.commands).or_cannot("record a frame")?;
            self.device.submit(self.commands, self.fence)
        }
    }

    /// # Safety
    /// Something was started.
    pub(super) unsafe fn wait(self) -> Result<()> {
        // SAFETY: as the caller promises, so the fence will be signalled.
        unsafe { self.device.raw.wait_for_fences(&[self.fence], true, u64::MAX) }.or_cannot("finish a frame")?;
        self.device.instance.log.check()
    }
}
