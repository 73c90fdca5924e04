//! The buffers into which a host's shaders spawn sprites. Each update copies them to the store and empties them. They are
//! apart from the store, so that a host can spawn and look up at once, with no barrier between.

use ash::vk::{self, BufferUsageFlags};

use super::MemoryUsage;
use super::barrier::{Access, Commands};
use super::factory::Factory;
use super::readback::Readback;
use crate::Result;
use crate::abi::spawn::SpawnState;
use crate::abi::store::WORD_BYTES;
use crate::base::error::ensure;

/// Where a layer has its copy of the queue and its state, in bytes of the store's buffer.
#[derive(Clone, Copy)]
pub(super) struct QueuePlace {
    pub(super) queue: u64,
    pub(super) queue_bytes: usize,
    pub(super) state: u64,
}

pub(super) struct SpriteQueue {
    pub(super) buffer: vk::Buffer,
    size: usize,
    /// Until an update has emptied it, its count is whatever its memory held.
    pub(super) is_ready: bool,
    pub(super) states: Readback<SpawnState>,
}

impl SpriteQueue {
    /// # Safety
    /// The queue families are the device's, and it allows `host_usage`.
    pub(super) unsafe fn new(
        factory: &mut Factory<'_>,
        size: usize,
        families: &[u32],
        host_usage: BufferUsageFlags,
    ) -> Result<Self> {
        let usage = host_usage
            | BufferUsageFlags::STORAGE_BUFFER
            | BufferUsageFlags::TRANSFER_SRC
            | BufferUsageFlags::TRANSFER_DST;
        // SAFETY: as the caller promises.
        unsafe {
            let buffer = factory
                .shared_buffer("texsprite's queue of sprites", size, usage, MemoryUsage::Device, families)?
                .handle;
            let states = Readback::new(factory, "texsprite's counts of sprites", families)?;
            Ok(Self { buffer, size, is_ready: false, states })
        }
    }

    pub(super) fn check_size(&self, bytes: usize) -> Result<()> {
        ensure!(bytes == self.size, "the layer's queue was made for another queue_length");
        Ok(())
    }

    /// Copies some queues to their places, and empties them.
    ///
    /// # Safety
    /// The commands are recording, and each place lies within `store` and has its queue's size.
    pub(super) unsafe fn drain<'a>(
        queues: impl Iterator<Item = (&'a Self, QueuePlace)> + Clone,
        commands: Commands<'_>,
        store: vk::Buffer,
    ) {
        // SAFETY: as the caller promises.
        unsafe {
            commands.barrier(Access::SPAWN.and(Access::TRANSFER), Access::TRANSFER);
            for (queue, place) in queues.clone().filter(|(queue, _)| queue.is_ready) {
                let copy = vk::BufferCopy { src_offset: 0, dst_offset: place.queue, size: queue.size as u64 };
                commands.device.cmd_copy_buffer(commands.buffer, queue.buffer, store, &[copy]);
            }
            commands.barrier(Access::TRANSFER, Access::TRANSFER);
            for (queue, _) in queues {
                commands.device.cmd_fill_buffer(commands.buffer, queue.buffer, 0, WORD_BYTES as u64, 0);
            }
            commands.barrier(Access::TRANSFER, Access::SPAWN);
        }
    }

    /// Has the layer's state sent back, unless the host has not said for many frames that any is done.
    ///
    /// # Safety
    /// As for [`Self::drain`], and the passes' last barrier has been recorded.
    pub(super) unsafe fn finish_update(
        &mut self,
        commands: Commands<'_>,
        frame: u64,
        store: vk::Buffer,
        place: QueuePlace,
    ) {
        self.is_ready = true;
        if !self.states.is_full() {
            // SAFETY: as the caller promises.
            unsafe { self.states.record(commands, frame, store, place.state) };
        }
    }
}
