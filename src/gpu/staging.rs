//! Host memory through which uploads pass, and the objects that wait for a frame to end.

use std::borrow::Cow;

use ash::vk;

use super::MemoryLimits;
use super::allocator::DeviceAllocator;
use super::debug::DebugNames;
use super::factory::Factory;
use super::objects::{Buffer, Objects, Owned};
use crate::Result;

const SMALLEST_BUFFER: usize = 64 << 10;
/// A larger staging buffer serves one load and is not kept.
const LARGEST_KEPT: usize = 16 << 20;
/// How many free staging buffers are kept for later updates.
const MOST_KEPT: usize = 4;

/// The bytes that one update uploads.
#[derive(Default)]
pub(super) struct Upload<'a> {
    pieces: Vec<Cow<'a, [u8]>>,
    size: usize,
}

impl<'a> Upload<'a> {
    /// Adds whole 32-bit words, and returns their offset in the staging buffer.
    pub(super) fn push(&mut self, bytes: impl Into<Cow<'a, [u8]>>) -> u64 {
        let (bytes, offset) = (bytes.into(), self.size);
        self.size += bytes.len();
        self.pieces.push(bytes);
        offset as u64
    }

    /// Adds zeros until the next offset is a multiple of `bytes`.
    pub(super) fn align(&mut self, bytes: usize) {
        if !self.size.is_multiple_of(bytes) {
            self.push(vec![0; bytes - self.size % bytes]);
        }
    }

    pub(super) fn size(&self) -> usize {
        self.size
    }
}

struct Staging {
    buffer: Owned<Buffer>,
    /// The frame that reads it, or none if it is free.
    frame: Option<u64>,
}

/// Resources that frames in flight may still use.
#[derive(Default)]
pub(super) struct InFlight {
    /// Each with the last frame that may use them.
    retired: Vec<(u64, Objects)>,
    /// From the least recently used on.
    staging: Vec<Staging>,
}

impl InFlight {
    /// Keeps `objects` until `frame` is done.
    pub(super) fn retire(&mut self, frame: u64, objects: Objects) {
        self.retired.push((frame, objects));
    }

    /// Writes `upload` to a buffer that is left alone until `frame` is done.
    pub(super) fn stage(
        &mut self,
        device: &ash::Device,
        names: &DebugNames,
        allocator: &mut dyn DeviceAllocator,
        limits: MemoryLimits,
        frame: u64,
        upload: &Upload<'_>,
    ) -> Result<vk::Buffer> {
        let fits = |staging: &Staging| staging.frame.is_none() && staging.buffer.value.size >= upload.size;
        let mut buffer = match self.staging.iter().position(fits) {
            Some(index) => self.staging.remove(index).buffer,
            None => {
                let rounded = upload.size.max(SMALLEST_BUFFER).next_power_of_two();
                let size = if rounded > LARGEST_KEPT { upload.size } else { rounded };
                let buffer = Factory::all_or_nothing(device, allocator, |factory| {
                    factory.staging_buffer("texsprite's staging", size, limits)
                })?;
                // SAFETY: it was made on this device.
                unsafe { buffer.objects.name(names, "staging") };
                buffer
            }
        };
        // SAFETY: the buffer is new, or the host has said that the frame that read it is done.
        let bytes = unsafe { buffer.value.bytes() };
        let mut offset = 0;
        for piece in &upload.pieces {
            bytes[offset..offset + piece.len()].copy_from_slice(piece);
            offset += piece.len();
        }
        let handle = buffer.value.handle;
        self.staging.push(Staging { buffer, frame: Some(frame) });
        Ok(handle)
    }

    /// Destroys what only the frames up to `done` used, except for a few staging buffers.
    ///
    /// # Safety
    /// The device has finished those frames, and the allocator is the one that made the objects.
    pub(super) unsafe fn release(&mut self, device: &ash::Device, allocator: &mut dyn DeviceAllocator, done: u64) {
        let mut kept = 0;
        for index in (0..self.staging.len()).rev() {
            let staging = &mut self.staging[index];
            if staging.frame.is_some_and(|frame| frame > done) {
                continue;
            }
            staging.frame = None;
            if staging.buffer.value.size <= LARGEST_KEPT && kept < MOST_KEPT {
                kept += 1;
            } else {
                self.retired.push((done, self.staging.remove(index).buffer.objects));
            }
        }
        for (_, mut objects) in self.retired.extract_if(.., |(frame, _)| *frame <= done) {
            // SAFETY: the last frame that could use them is done.
            unsafe { objects.destroy(device, allocator) };
        }
    }

    /// Takes all the objects out.
    pub(super) fn drain(&mut self) -> impl Iterator<Item = Objects> {
        let retired = self.retired.drain(..).map(|(_, objects)| objects);
        retired.chain(self.staging.drain(..).map(|staging| staging.buffer.objects))
    }

    pub(super) fn bytes(&self) -> u64 {
        let retired = self.retired.iter().map(|(_, objects)| objects);
        retired.chain(self.staging.iter().map(|staging| &staging.buffer.objects)).map(Objects::bytes).sum()
    }
}
