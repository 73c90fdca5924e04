//! Pipeline barriers, named by what comes before and after them.

use ash::vk::{self, AccessFlags, PipelineStageFlags};

use super::factory::all_subresources;

/// Some pipeline stages, and their accesses to memory.
#[derive(Clone, Copy)]
pub struct Access {
    pub(crate) stages: PipelineStageFlags,
    pub(crate) memory: AccessFlags,
    /// Whether the host's shaders are among them, in whichever stages its commands say.
    has_host_shaders: bool,
}

impl Access {
    pub const TRANSFER: Self =
        Self::of(&[PipelineStageFlags::TRANSFER], &[AccessFlags::TRANSFER_READ, AccessFlags::TRANSFER_WRITE]);
    /// The host's shaders, calling the lookup.
    pub const LOOKUP: Self = Self::host_shaders(&[AccessFlags::SHADER_READ]);
    /// The host's shaders, spawning sprites.
    pub(super) const SPAWN: Self = Self::host_shaders(&[AccessFlags::SHADER_READ, AccessFlags::SHADER_WRITE]);
    /// A compute pass.
    pub const PASS: Self =
        Self::of(&[PipelineStageFlags::COMPUTE_SHADER], &[AccessFlags::SHADER_READ, AccessFlags::SHADER_WRITE]);
    /// A render pass, on its attachments.
    pub const DRAW: Self = Self::of(
        &[
            PipelineStageFlags::COLOR_ATTACHMENT_OUTPUT,
            PipelineStageFlags::EARLY_FRAGMENT_TESTS,
            PipelineStageFlags::LATE_FRAGMENT_TESTS,
        ],
        &[
            AccessFlags::COLOR_ATTACHMENT_READ,
            AccessFlags::COLOR_ATTACHMENT_WRITE,
            AccessFlags::DEPTH_STENCIL_ATTACHMENT_READ,
            AccessFlags::DEPTH_STENCIL_ATTACHMENT_WRITE,
        ],
    );
    /// The CPU, reading mapped memory.
    pub const HOST_READ: Self = Self::of(&[PipelineStageFlags::HOST], &[AccessFlags::HOST_READ]);

    /// The union of the flags. ash's `|` cannot be used in a constant.
    pub(crate) const fn of(stages: &[PipelineStageFlags], accesses: &[AccessFlags]) -> Self {
        let (mut stage_bits, mut access_bits) = (0, 0);
        let (mut stages, mut accesses) = (stages, accesses);
        while let [stage, rest @ ..] = stages {
            stage_bits |= stage.as_raw();
            stages = rest;
        }
        while let [access, rest @ ..] = accesses {
            access_bits |= access.as_raw();
            accesses = rest;
        }
        let (stages, memory) = (PipelineStageFlags::from_raw(stage_bits), AccessFlags::from_raw(access_bits));
        Self { stages, memory, has_host_shaders: false }
    }

    const fn host_shaders(accesses: &[AccessFlags]) -> Self {
        let stages = [PipelineStageFlags::FRAGMENT_SHADER, PipelineStageFlags::COMPUTE_SHADER];
        Self { has_host_shaders: true, ..Self::of(&stages, accesses) }
    }

    #[must_use]
    pub fn and(self, other: Self) -> Self {
        Self {
            stages: self.stages | other.stages,
            memory: self.memory | other.memory,
            has_host_shaders: self.has_host_shaders || other.has_host_shaders,
        }
    }

    /// The same accesses, to an image in this layout.
    pub(crate) fn in_layout(self, layout: vk::ImageLayout) -> ImageAccess {
        ImageAccess { access: self, layout }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct ImageAccess {
    access: Access,
    layout: vk::ImageLayout,
}

/// A command buffer that is recording, outside a render pass.
#[derive(Clone, Copy)]
pub struct Commands<'a> {
    pub device: &'a ash::Device,
    pub buffer: vk::CommandBuffer,
    /// The stages that its queue does not have. Barriers leave them out, and the host's semaphores cover them.
    pub(crate) missing_stages: PipelineStageFlags,
    /// Where the host's shaders run, besides the fragment and compute stages.
    pub(crate) more_host_stages: PipelineStageFlags,
}

impl<'a> Commands<'a> {
    /// For a queue with graphics and compute.
    pub(crate) fn new(device: &'a ash::Device, buffer: vk::CommandBuffer) -> Self {
        Self {
            device,
            buffer,
            missing_stages: PipelineStageFlags::empty(),
            more_host_stages: PipelineStageFlags::empty(),
        }
    }

    /// # Safety
    /// The command buffer is recording, and its queue has a stage of each access.
    pub unsafe fn barrier(self, before: Access, after: Access) {
        let memory = vk::MemoryBarrier::default().src_access_mask(before.memory).dst_access_mask(after.memory);
        // SAFETY: as the caller promises.
        unsafe { self.record_barrier(before, after, &[memory], &[]) };
    }

    /// Changes the layout of a whole colour image.
    ///
    /// # Safety
    /// As for [`Self::barrier`], and the image is in the first layout.
    pub(crate) unsafe fn transition(self, image: vk::Image, before: ImageAccess, after: ImageAccess) {
        // SAFETY: as the caller promises.
        unsafe { self.transition_part(image, all_subresources(vk::ImageAspectFlags::COLOR), before, after) };
    }

    /// # Safety
    /// As for [`Self::transition`], and the image has that part.
    pub(crate) unsafe fn transition_part(
        self,
        image: vk::Image,
        part: vk::ImageSubresourceRange,
        before: ImageAccess,
        after: ImageAccess,
    ) {
        let change = vk::ImageMemoryBarrier::default()
            .image(image)
            .subresource_range(part)
            .src_queue_family_index(vk::QUEUE_FAMILY_IGNORED)
            .dst_queue_family_index(vk::QUEUE_FAMILY_IGNORED)
            .src_access_mask(before.access.memory)
            .dst_access_mask(after.access.memory)
            .old_layout(before.layout)
            .new_layout(after.layout);
        // SAFETY: as the caller promises.
        unsafe { self.record_barrier(before.access, after.access, &[], &[change]) };
    }

    /// # Safety
    /// As for [`Self::barrier`], and the barriers are valid for these stages.
    unsafe fn record_barrier(
        self,
        before: Access,
        after: Access,
        memory: &[vk::MemoryBarrier<'_>],
        images: &[vk::ImageMemoryBarrier<'_>],
    ) {
        let [source, destination] = [before, after].map(|access| {
            let more = if access.has_host_shaders { self.more_host_stages } else { PipelineStageFlags::empty() };
            (access.stages | more) & !self.missing_stages
        });
        let flags = vk::DependencyFlags::empty();
        // SAFETY: as the caller promises.
        unsafe { self.device.cmd_pipeline_barrier(self.buffer, source, destination, flags, memory, &[], images) };
    }
}
