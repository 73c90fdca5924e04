//! Pipeline barriers, named by what comes before and after them.

use ash::vk::{self, AccessFlags, PipelineStageFlags};

use super::objects::whole;

/// Some stages, and what they do to memory.
#[derive(Clone, Copy)]
pub(crate) struct Access(pub(crate) PipelineStageFlags, pub(crate) AccessFlags);

impl Access {
    pub(crate) const TRANSFER: Self = Self(
        PipelineStageFlags::TRANSFER,
        AccessFlags::from_raw(AccessFlags::TRANSFER_READ.as_raw() | AccessFlags::TRANSFER_WRITE.as_raw()),
    );
    /// The host's shaders, calling the lookup.
    pub(crate) const LOOKUP: Self = Self(
        PipelineStageFlags::from_raw(
            PipelineStageFlags::FRAGMENT_SHADER.as_raw() | PipelineStageFlags::COMPUTE_SHADER.as_raw(),
        ),
        AccessFlags::SHADER_READ,
    );

    /// One of the store's compute passes.
    pub(crate) const PASS: Self = Self(
        PipelineStageFlags::COMPUTE_SHADER,
        AccessFlags::from_raw(AccessFlags::SHADER_READ.as_raw() | AccessFlags::SHADER_WRITE.as_raw()),
    );

    /// A render pass, on its attachments.
    pub(crate) const DRAW: Self = Self(
        PipelineStageFlags::from_raw(
            PipelineStageFlags::COLOR_ATTACHMENT_OUTPUT.as_raw()
                | PipelineStageFlags::EARLY_FRAGMENT_TESTS.as_raw()
                | PipelineStageFlags::LATE_FRAGMENT_TESTS.as_raw(),
        ),
        AccessFlags::from_raw(
            AccessFlags::COLOR_ATTACHMENT_READ.as_raw()
                | AccessFlags::COLOR_ATTACHMENT_WRITE.as_raw()
                | AccessFlags::DEPTH_STENCIL_ATTACHMENT_READ.as_raw()
                | AccessFlags::DEPTH_STENCIL_ATTACHMENT_WRITE.as_raw(),
        ),
    );

    pub(crate) fn and(self, other: Self) -> Self {
        Self(self.0 | other.0, self.1 | other.1)
    }
}

/// A command buffer that is recording, outside a render pass.
#[derive(Clone, Copy)]
pub(crate) struct Commands<'a> {
    pub(crate) device: &'a ash::Device,
    pub(crate) buffer: vk::CommandBuffer,
    /// The stages that its queue lacks. They are left out of barriers: a semaphore covers them.
    pub(crate) lacks: PipelineStageFlags,
}

impl Commands<'_> {
    /// # Safety
    /// The command buffer is recording, and its queue has a stage of each access.
    pub(crate) unsafe fn barrier(self, before: Access, after: Access) {
        let memory = [vk::MemoryBarrier::default().src_access_mask(before.1).dst_access_mask(after.1)];
        let flags = vk::DependencyFlags::empty();
        // SAFETY: as the caller promises.
        unsafe {
            self.device.cmd_pipeline_barrier(
                self.buffer,
                before.0 & !self.lacks,
                after.0 & !self.lacks,
                flags,
                &memory,
                &[],
                &[],
            )
        };
    }

    /// Changes the layout of a whole colour image.
    ///
    /// # Safety
    /// As for [`Self::barrier`], and the image is in the first layout.
    pub(crate) unsafe fn transition(
        self,
        image: vk::Image,
        before: (Access, vk::ImageLayout),
        after: (Access, vk::ImageLayout),
    ) {
        // SAFETY: as the caller promises.
        unsafe { self.transition_part(image, whole(vk::ImageAspectFlags::COLOR), before, after) };
    }

    /// # Safety
    /// As for [`Self::transition`], and the image has that part.
    pub(crate) unsafe fn transition_part(
        self,
        image: vk::Image,
        part: vk::ImageSubresourceRange,
        (before, from): (Access, vk::ImageLayout),
        (after, to): (Access, vk::ImageLayout),
    ) {
        let change = [vk::ImageMemoryBarrier::default()
            .image(image)
            .subresource_range(part)
            .src_queue_family_index(vk::QUEUE_FAMILY_IGNORED)
            .dst_queue_family_index(vk::QUEUE_FAMILY_IGNORED)
            .src_access_mask(before.1)
            .dst_access_mask(after.1)
            .old_layout(from)
            .new_layout(to)];
        let flags = vk::DependencyFlags::empty();
        // SAFETY: as the caller promises.
        unsafe {
            self.device.cmd_pipeline_barrier(
                self.buffer,
                before.0 & !self.lacks,
                after.0 & !self.lacks,
                flags,
                &[],
                &[],
                &change,
            )
        };
    }
}
