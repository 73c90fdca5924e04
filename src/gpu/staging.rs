//! Host memory through which uploads pass, and the objects that wait for a frame to end.

use std::borrow::Cow;

use ash::vk;

use super::allocator::{DeviceAllocator, MemoryUsage};
use super::debug::Names;
use super::objects::{Buffer, Maker, Objects};
use crate::Result;

const SMALLEST_BUFFER: usize = 64 << 10;
/// A larger staging buffer serves one load and is not kept.
const LARGEST_KEPT: usize = 16 << 20;
const MOST_KEPT: usize = 4;

/// The bytes that one update sends.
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

    pub(super) fn size(&self) -> usize {
        self.size
    }
}

/// Resources that frames in flight may still use.
#[derive(Default)]
pub(super) struct InFlight {
    retired: Vec<(u64, Objects)>,
    /// Each staging buffer with the frame that reads it, or none if it is free.
    staging: Vec<(Option<u64>, Buffer, Objects)>,
}

impl InFlight {
    /// Keeps `objects` until `frame` is done.
    pub(super) fn retire(&mut self, frame: u64, objects: Objects) {
        self.retired.push((frame, objects));
    }

    /// Writes `upload` to a buffer that is left alone until `frame` is done.
    pub(super) fn stage(
        &mut self,
        (device, names): (&ash::Device, &Names),
        allocator: &mut dyn DeviceAllocator,
        frame: u64,
        upload: &Upload<'_>,
    ) -> Result<vk::Buffer> {
        let free = self.staging.iter().position(|(user, buffer, _)| user.is_none() && buffer.size >= upload.size);
        let (_, mut buffer, objects) = match free {
            Some(index) => self.staging.remove(index),
            None => {
                let roomy = upload.size.max(SMALLEST_BUFFER).next_power_of_two();
                let size = if roomy > LARGEST_KEPT { upload.size } else { roomy };
                let (buffer, objects) = Maker::all_or_nothing(device, allocator, |maker| {
                    maker.buffer("texsprite's staging", size, vk::BufferUsageFlags::TRANSFER_SRC, MemoryUsage::Upload)
                })?;
                // SAFETY: it was made on this device.
                unsafe { objects.name(names, "staging") };
                (None, buffer, objects)
            }
        };
        // SAFETY: the buffer is new, or the host has said that the frame that read it is done.
        let bytes = unsafe { buffer.bytes() };
        let mut offset = 0;
        for piece in &upload.pieces {
            bytes[offset..offset + piece.len()].copy_from_slice(piece);
            offset += piece.len();
        }
        self.staging.push((Some(frame), buffer, objects));
        Ok(buffer.handle)
    }

    /// # Safety
    /// The device has finished every frame up to `done`, and the allocator is the usual one.
    pub(super) unsafe fn release(
        &mut self,
        device: &ash::Device,
        allocator: &mut dyn DeviceAllocator,
        done: u64,
        keep_staging: bool,
    ) {
        let mut room = if keep_staging { MOST_KEPT } else { 0 };
        // The most recently used stay.
        for index in (0..self.staging.len()).rev() {
            let (user, buffer, _) = &mut self.staging[index];
            user.take_if(|frame| *frame <= done);
            if user.is_none() && buffer.size <= LARGEST_KEPT && room > 0 {
                room -= 1;
            } else if user.is_none() {
                self.retired.push((done, self.staging.remove(index).2));
            }
        }
        for (_, mut objects) in self.retired.extract_if(.., |(frame, _)| *frame <= done) {
            // SAFETY: the last frame that could use them is done.
            unsafe { objects.destroy(device, allocator) };
        }
    }

    pub(super) fn bytes(&self) -> u64 {
        let retired = self.retired.iter().map(|(_, objects)| objects);
        retired.chain(self.staging.iter().map(|(_, _, objects)| objects)).map(Objects::bytes).sum()
    }
}
