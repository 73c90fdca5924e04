//! The requests that a host's shaders write, and their way back to the CPU, which never waits for them.

use std::collections::VecDeque;

use ash::vk::{self, BufferUsageFlags};

use super::format::{FEEDBACK_SLOTS, feedback_length};
use crate::Result;
use crate::abi::cache::{CACHE_HASH_X, CACHE_LEVEL_STEPS};
use crate::abi::store::{QUAD_BYTES, Quad};
use crate::cache::{Key, Pages, Request, hash};
use crate::gpu::MemoryUsage;
use crate::gpu::barrier::{Access, Commands};
use crate::gpu::factory::Factory;
use crate::gpu::objects::Buffer;

/// A shader's index has at least one bit, so even an unused buffer has this many entries.
const MIN_LENGTH: usize = 2;

pub(super) struct Feedback {
    pub(super) buffer: vk::Buffer,
    length: usize,
    /// It has room for several copies of the buffer. None if the host gives no feedback.
    copies: Option<Buffer>,
    /// The frame and the salt of each copy that has not been read, from the oldest on. They fill the slots in turn.
    pending: VecDeque<(u64, u32)>,
    oldest_slot: usize,
    /// The salt that shaders write with. None until the buffer has been cleared.
    salt: Option<u32>,
}

impl Feedback {
    /// # Safety
    /// The queue families are the device's, and all different.
    pub(super) unsafe fn new(factory: &mut Factory<'_>, pages: Pages, is_used: bool, families: &[u32]) -> Result<Self> {
        let length = if is_used { feedback_length(pages) } else { MIN_LENGTH };
        let (name, size, written) = ("texsprite's cache feedback", length * QUAD_BYTES, BufferUsageFlags::TRANSFER_DST);
        let usage = BufferUsageFlags::STORAGE_BUFFER | BufferUsageFlags::TRANSFER_SRC | written;
        // SAFETY: as the caller promises.
        unsafe {
            let buffer = factory.shared_buffer(name, size, usage, MemoryUsage::Device, families)?.handle;
            let copies = is_used
                .then(|| factory.shared_buffer(name, FEEDBACK_SLOTS * size, written, MemoryUsage::Readback, families));
            Ok(Self {
                buffer,
                length,
                copies: copies.transpose()?,
                pending: VecDeque::new(),
                oldest_slot: 0,
                salt: None,
            })
        }
    }

    /// What a hash is shifted right by.
    pub(super) fn shift(&self) -> u32 {
        u32::BITS - self.length.ilog2()
    }

    /// Whether the next update takes the requests. While every slot is in flight, they stay in the buffer.
    fn is_due(&self) -> bool {
        self.copies.is_some() && self.pending.len() < FEEDBACK_SLOTS
    }

    /// The salt after the next update.
    pub(super) fn next_salt(&self) -> u32 {
        self.salt.unwrap_or(0).wrapping_add(if self.is_due() { CACHE_HASH_X } else { 0 })
    }

    /// Copies the requests since the last update, and clears them.
    ///
    /// # Safety
    /// The commands are those of `frame`, and will be submitted.
    pub(super) unsafe fn record(&mut self, commands: Commands<'_>, frame: u64) {
        let Some(copies) = self.copies.filter(|_| self.is_due()) else { return };
        let (size, next_salt) = ((self.length * QUAD_BYTES) as u64, self.next_salt());
        // SAFETY: as the caller promises, and no pending command uses the slot.
        unsafe {
            if let Some(salt) = self.salt {
                let slot = (self.oldest_slot + self.pending.len()) % FEEDBACK_SLOTS;
                let copy = vk::BufferCopy { src_offset: 0, dst_offset: slot as u64 * size, size };
                commands.barrier(Access::SPAWN.and(Access::TRANSFER), Access::TRANSFER);
                commands.device.cmd_copy_buffer(commands.buffer, self.buffer, copies.handle, &[copy]);
                commands.barrier(Access::TRANSFER, Access::TRANSFER.and(Access::HOST_READ));
                self.pending.push_back((frame, salt));
            }
            commands.device.cmd_fill_buffer(commands.buffer, self.buffer, 0, vk::WHOLE_SIZE, 0);
            commands.barrier(Access::TRANSFER, Access::SPAWN);
        }
        self.salt = Some(next_salt);
    }

    /// Passes on what the frames up to `done` have copied.
    ///
    /// # Safety
    /// The device has finished those frames.
    pub(super) unsafe fn collect(&mut self, done: u64, mut take: impl FnMut(Request)) {
        while let Some(((_, salt), copies)) = self.pending.pop_front_if(|(frame, _)| *frame <= done).zip(self.copies) {
            for index in 0..self.length {
                // SAFETY: as the caller promises. Later frames write only other slots.
                let entry: Option<Quad> = unsafe { copies.read((self.oldest_slot * self.length + index) * QUAD_BYTES) };
                let [x, y, z, steps] = entry.unwrap_or_default();
                // Two shaders may each have written a part of it. Its hash then no longer leads here.
                if y != 0 && (hash([x, y, z], salt) >> self.shift()) as usize == index {
                    take(Request { key: Key::from_words([x, y, z]), level: steps as f32 / CACHE_LEVEL_STEPS as f32 });
                }
            }
            self.oldest_slot = (self.oldest_slot + 1) % FEEDBACK_SLOTS;
        }
    }
}
