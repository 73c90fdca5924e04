//! A few words that come back from the device, with no waiting: each frame copies them to a slot of its own.

use std::collections::VecDeque;

use ash::vk;

use super::allocator::MemoryUsage;
use super::barrier::{Access, Commands};
use super::factory::Factory;
use super::objects::Buffer;
use crate::Result;

/// More than any host has frames in flight.
pub(super) const READBACK_SLOTS: usize = 16;

pub(super) struct Readback<T> {
    buffer: Buffer,
    /// The frame of each copy that has not been read, from the oldest on. They fill the slots in turn.
    pending: VecDeque<u64>,
    oldest_slot: usize,
    /// The last that was read, with its frame.
    pub(super) latest: Option<(u64, T)>,
}

impl<T: bytemuck::Pod> Readback<T> {
    /// # Safety
    /// The queue families are the device's, and all different.
    pub(super) unsafe fn new(factory: &mut Factory<'_>, name: &str, families: &[u32]) -> Result<Self> {
        let (size, usage) = (READBACK_SLOTS * size_of::<T>(), vk::BufferUsageFlags::TRANSFER_DST);
        // SAFETY: as the caller promises.
        let buffer = unsafe { factory.shared_buffer(name, size, usage, MemoryUsage::Readback, families) }?;
        Ok(Self { buffer, pending: VecDeque::new(), oldest_slot: 0, latest: None })
    }

    pub(super) fn is_full(&self) -> bool {
        self.pending.len() == READBACK_SLOTS
    }

    /// Copies a `T` from `source`. Later passes may write there again.
    ///
    /// # Safety
    /// It is not full, the commands are those of `frame`, and a barrier has made the source ready for a transfer.
    pub(super) unsafe fn record(&mut self, commands: Commands<'_>, frame: u64, source: vk::Buffer, src_offset: u64) {
        let (slot, size) = ((self.oldest_slot + self.pending.len()) % READBACK_SLOTS, size_of::<T>() as u64);
        let copy = vk::BufferCopy { src_offset, dst_offset: slot as u64 * size, size };
        self.pending.push_back(frame);
        // SAFETY: as the caller promises, and no pending command uses the slot.
        unsafe {
            commands.device.cmd_copy_buffer(commands.buffer, source, self.buffer.handle, &[copy]);
            commands.barrier(Access::TRANSFER, Access::HOST_READ.and(Access::PASS));
        }
    }

    /// Reads what the frames up to `done` have copied.
    ///
    /// # Safety
    /// The device has finished those frames, and the buffer is alive.
    pub(super) unsafe fn collect(&mut self, done: u64) {
        while let Some(frame) = self.pending.pop_front_if(|frame| *frame <= done) {
            // SAFETY: as the caller promises. Later frames write only other slots.
            let value = unsafe { self.buffer.read(self.oldest_slot * size_of::<T>()) };
            self.latest = value.map(|value| (frame, value));
            self.oldest_slot = (self.oldest_slot + 1) % READBACK_SLOTS;
        }
    }
}
